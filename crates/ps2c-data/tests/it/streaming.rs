use std::cell::Cell;
use std::io::{self, Read};

use crate::check::{plain, refuses, show};

const ROWS: usize = 20_000;

fn large() -> String {
    (0..ROWS).map(|row| format!("{},{row}.5,0.25\n", row % 3)).collect()
}

#[test]
fn batches_add_up_to_the_whole_file() {
    let file = large();
    let reader = plain().open_from(file.as_bytes(), "f").unwrap();
    let batches: Vec<_> = reader.map(|batch| show(&batch.unwrap())).collect();
    let expected: Vec<_> = (0..ROWS).map(|row| format!("{}={row}.5 0.25", row % 3)).collect();
    assert!(batches.len() > 1);
    assert!(batches.join("; ") == expected.join("; "));
}

#[test]
fn a_late_fault_has_its_place_in_the_file_and_ends_the_batches() {
    let file = format!("\n{}1,NaN,NaN\n{}", large(), large());
    let mut reader = plain().open_from(file.as_bytes(), "f").unwrap();
    let error = reader.find_map(Result::err).unwrap();
    assert_eq!(error.to_string(), "f, line 20002: row 20001 has no values: every point is missing");
    assert!(reader.next().is_none());
}

#[test]
fn a_late_row_that_contradicts_the_layout_is_refused() {
    let rows = |row: &str, last: &str| row.repeat(3000) + last;
    refuses(
        &plain(),
        &[
            (rows("1,0.5,0.25\n", "0.7,0.5,0.25"), "line 3001: `0.7` looks like a value"),
            (rows("0.1,0.5,0.25\n", "a,0.5,0.25"), "line 3001: `a` in column 1 is not a number"),
            (rows("a;1;5\n", "a;1,5;2"), "--decimal"),
            (rows(",0.5,0.25\n", "0.1,0.5,0.25"), "line 3001: column 1 holds `0.1`"),
        ],
    );
}

/// Repeats a row without end, a few bytes at a time, and counts what it gives.
struct Endless<'a>(&'a Cell<usize>);

impl Read for Endless<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let row = b"a,0.5,1.5\r\n";
        let count = (&row[self.0.get() % row.len()..]).read(buffer)?;
        self.0.set(self.0.get() + count);
        Ok(count)
    }
}

#[test]
fn reading_stays_a_bounded_way_ahead() {
    let given = Cell::new(0);
    let reader = plain().open_from(Endless(&given), "f").unwrap();
    let rows: usize = reader.take(4).map(|batch| batch.unwrap().len()).sum();
    assert!(given.get() < rows * 11 + (256 << 10));
}
