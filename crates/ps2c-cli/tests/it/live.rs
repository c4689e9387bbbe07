//! What is said while a pipe is still open.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::logs::{HEADER, columns, minute, rows};
use crate::sandbox::Sandbox;

/// Feeds each part to `predict`, and waits for a note with its words before the next. Returns all notes.
fn converse(flags: &str, parts: &[(String, &str)]) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", minute(50.0, 0.0));
    sandbox.fit("log.csv --segment 2s");
    let mut child = sandbox.command(&format!("predict model - {flags}")).spawn().unwrap();
    let (mut stdin, stderr) = (child.stdin.take().unwrap(), child.stderr.take().unwrap());
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(stderr).lines().try_for_each(|l| sender.send(l.unwrap()))
    });
    let mut notes = Vec::<String>::new();
    for (text, words) in parts {
        stdin.write_all(text.as_bytes()).unwrap();
        while !notes.iter().any(|note| note.contains(words)) {
            // The limit only keeps a failure from hanging.
            let note = receiver.recv_timeout(Duration::from_secs(120));
            notes.push(note.unwrap_or_else(|_| panic!("no {words:?} in {notes:?}")));
        }
    }
    drop(stdin);
    assert!(child.wait_with_output().unwrap().status.success(), "{notes:?}");
    notes.into_iter().chain(receiver).collect()
}

/// Rows of walking in which `x` is always `cell`.
fn with_x(start: f64, seconds: f64, cell: &str) -> String {
    let rest = columns(&rows(50.0, start, &[("walk", seconds)]), &[0, 2, 3]);
    rest.lines().map(|line| line.replacen(',', &format!(",{cell},"), 1) + "\n").collect()
}

fn times(notes: &[String], words: &str) -> usize {
    notes.iter().filter(|note| note.contains(words)).count()
}

#[test]
fn a_dead_sensor_is_told_once_and_so_is_its_return() {
    let parts = [
        (
            HEADER.to_owned() + &rows(50.0, 0.0, &[("walk", 4.0)]) + &with_x(4.0, 10.0, "0.0"),
            "`x` is flat",
        ),
        (rows(50.0, 14.0, &[("walk", 20.0)]), "like the training data again"),
    ];
    assert_eq!(times(&converse("", &parts), "now unlike"), 1);
}

#[test]
fn resampling_and_a_break_are_told_when_they_come() {
    let parts = [
        (HEADER.to_owned() + &rows(25.0, 0.0, &[("walk", 6.0)]), "from 25 Hz to 50 Hz"),
        (rows(25.0, 50.0, &[("walk", 6.0)]), "1 break"),
        (rows(25.0, 90.0, &[("walk", 6.0)]) + &rows(25.0, 130.0, &[("walk", 6.0)]), ""),
    ];
    let notes = converse("", &parts);
    assert_eq!(["resampled", "break", "3 breaks"].map(|words| times(&notes, words)), [1, 2, 1]);
}
