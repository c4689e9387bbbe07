//! Gaps, dead channels and broken lines, in files and on live streams.

use ps2c_data::{BadLines, Clock, Collection, Hints, ReadOptions};

use crate::check::{notes, plain, reads, refuses, show};
use crate::recordings::{Trickle, cut, log, read};
use crate::remembering::after;

/// The log `time_ms,x,y`, with the cells that `is_lost(point, channel)` empty.
fn with_gaps(is_lost: impl Fn(usize, usize) -> bool) -> String {
    let cell = |p: usize, c: usize, value: f64| {
        if is_lost(p, c) { String::new() } else { value.to_string() }
    };
    "time_ms,x,y\n".to_owned()
        + &log(|p, _, x, y| format!("{},{},{}", 20 * p, cell(p, 0, x), cell(p, 1, y)))
}

/// The file without the rows of these points.
fn without(file: &str, points: std::ops::Range<usize>) -> String {
    let lines =
        file.lines().enumerate().filter(|(line, _)| *line == 0 || !points.contains(&(line - 1)));
    lines.map(|(_, line)| format!("{line}\n")).collect()
}

fn predicting() -> ReadOptions {
    cut().hints(Hints::of(&read(&cut(), &with_gaps(|_, _| false))))
}

/// After each batch of a live stream: the points so far, and the notes.
fn live(options: &ReadOptions, file: &[u8]) -> (Vec<Collection>, Vec<(usize, String)>) {
    let mut reader = options.clone().live(8).open_from(Trickle(file, 7), "f").unwrap();
    let (mut batches, mut states, mut points) = (Vec::new(), Vec::new(), 0);
    while let Some(batch) = reader.next() {
        batches.push(batch.unwrap());
        points += batches[batches.len() - 1].max_length();
        states.push((points, reader.layout().notes().join("\n")));
    }
    states.push((points, reader.layout().notes().join("\n")));
    (batches, states)
}

fn channel(batches: &[Collection], channel: usize) -> Vec<f64> {
    batches.iter().flat_map(|batch| batch.series(0).channel(channel)).copied().collect()
}

#[test]
fn a_long_gap_is_as_if_its_rows_were_absent() {
    let file = with_gaps(|p, _| (30..35).contains(&p));
    let reversed = format!(
        "time_ms,x,y\n{}",
        Vec::from_iter(file.lines().skip(1).collect::<Vec<_>>().into_iter().rev()).join("\n")
    );
    for options in [cut(), predicting(), plain().recordings(true)] {
        let absent = read(&options, &without(&file, 30..35));
        for data in [read(&options, &file), read(&options, &reversed)] {
            assert_eq!((&data, data.recordings()), (&absent, absent.recordings()));
        }
        notes(&options, &[(&file, "left out 5 rows in 1 gap, from line 32 on")]);
    }
    assert_eq!(
        channel(&live(&cut(), file.as_bytes()).0, 1),
        read(&cut(), &file).series(0).channel(1)
    );
    let short = read(&cut(), &with_gaps(|p, _| (30..34).contains(&p)));
    assert_eq!((short.max_length(), short.missing()), (96, 8));
}

#[test]
fn without_a_clock_the_rows_are_counted_across_a_gap() {
    let file = log(|p, _, x, _| if (30..40).contains(&p) { "NaN".into() } else { x.to_string() });
    let counts = (0..30).chain(40..96).map(f64::from).collect();
    assert_eq!(read(&cut(), &file).recordings().unwrap()[0].clock, Some(Clock::Counts(counts)));
}

#[test]
fn a_slow_channel_has_no_gaps_to_leave_out() {
    let file = with_gaps(|p, c| c == 1 && p % 40 != 0);
    let data = read(&cut(), &file);
    assert_eq!((data.max_length(), data.missing()), (96, 93));
    notes(&cut(), &[(&file, "")]);
}

#[test]
fn a_dead_channel_is_a_break_in_training_and_stops_no_prediction() {
    let file = with_gaps(|p, c| c == 1 && (20..70).contains(&p));
    assert_eq!(read(&cut(), &file), read(&cut(), &without(&file, 20..70)));

    let whole = read(&predicting(), &file);
    assert_eq!(whole.series(0).channel(1)[20..70], [whole.series(0).channel(1)[19]; 50]);
    let (batches, states) = live(&predicting(), file.as_bytes());
    assert_eq!(channel(&batches, 1), whole.series(0).channel(1));
    let first_with = |note: &str| states.iter().find(|state| state.1.contains(note)).unwrap().0;
    assert_eq!(
        [first_with("line 22: `y` has a long gap"), first_with("line 72: `y` has values")],
        [53, 71]
    );

    let never = with_gaps(|_, c| c == 1);
    assert!(live(&predicting(), never.as_bytes()).1[0].1.contains("filled with 0"));
    refuses(&predicting(), &[(never, "a channel with no values")]);
}

#[test]
fn a_word_or_a_number_can_mean_no_value_in_any_format() {
    let options = plain().missing(["Unavailable", "-999"]);
    let arff = "@relation r\n@attribute t0 real\n@attribute t1 real\n@attribute t2 real\n@data\n";
    let cases = [
        ("a,1.5,unavailable,2.5\n".to_owned(), "a=1.5 2 2.5"),
        ("-999,1.5,-999.0,2.5\n1,0.5,2,1\n".into(), "-999=1.5 2 2.5; 1=0.5 2 1"),
        ("id,time,v\np,0,1\np,1,unavailable\np,2,3\n".into(), "p#1 2 3"),
        ("@classLabel true a\n@data\n1,unavailable,3:a\n".into(), "a=1 2 3"),
        (format!("{arff}1,-999,3\n"), "1 2 3"),
    ];
    reads(&options, &cases);
    for (file, expected) in &cases {
        reads(&after(options.clone(), file), &[(file, *expected)]);
    }
    refuses(&plain(), &[(&cases[2].0, "--missing"), (&cases[3].0, "--missing")]);
}

#[test]
fn a_cut_first_or_last_line_of_a_recording_is_skipped() {
    let rows = log(|p, _, x, y| format!("10:00:{:02}.{},{x},{y}", p / 10, p % 10));
    let clean = show(&read(&cut(), &rows));
    for (first, last) in
        [("37,0.981\n", ""), ("9,0.5,0.1\n", ""), ("", "10:00:09.6,0."), ("", "10:00:09.6,1,-\n")]
    {
        let file = [first, &rows, last].concat();
        reads(&cut(), &[(&file, &*clean)]);
        reads(&plain().recordings(true), &[(&file, &*clean)]);
        notes(&cut(), &[(&file, "is cut short")]);
        assert_eq!(channel(&live(&cut(), file.as_bytes()).0, 0).len(), 96);
    }
    let goes_on = format!("{rows}10:00:09.6,0.\n10:00:09.7,1,2\n");
    let mut reader = cut().live(8).open_from(Trickle(goes_on.as_bytes(), 1), "f").unwrap();
    assert!(reader.find_map(Result::err).unwrap().to_string().contains("line 97: the file has 3"));
}

#[test]
fn other_broken_lines_are_skipped_and_counted_when_asked() {
    let (clean, skip) = (with_gaps(|_, _| false), cut().bad_lines(BadLines::Skip));
    let broken: [&[u8]; 7] = [
        b"5,0.1,0.220,0.3,0.4",
        b"5,0.1",
        b"5,ovf,1",
        b"\"5,1,1",
        b"\x81\xFE\xC3,\x90",
        b"time_ms,x,y",
        b"10:00,1,1",
    ];
    let with = |broken: &[&[u8]]| {
        let mut lines = Vec::from_iter(clean.lines().map(str::as_bytes));
        broken.iter().zip(1..).for_each(|(line, place)| lines.insert(10 * place, line));
        lines.join(&b'\n')
    };
    for line in broken.into_iter().filter(|line| line[0] != b'"') {
        refuses(&cut(), &[(with(&[line]), "line 11"), (with(&[line]), "--bad-lines skip")]);
    }
    let (file, expected) = (with(&broken), read(&cut(), &clean));
    for options in [skip.clone(), after(skip.clone(), &clean).segmented(true)] {
        reads(&options, &[(&file, &*show(&expected))]);
        let (batches, states) = live(&options, &file);
        assert_eq!(channel(&batches, 0), expected.series(0).channel(0));
        let notes_at = |points| states.iter().rfind(|state| state.0 == points).unwrap().1.lines();
        assert_eq!(
            notes_at(10).chain(notes_at(90)).map(|note| &note[..18]).collect::<Vec<_>>(),
            ["line 11 is skipped"; 2]
        );
        assert_eq!(notes_at(96).last(), Some("skipped 7 broken lines in all"));
    }
    reads(
        &plain().bad_lines(BadLines::Skip),
        &[("label,t0,t1\na,1,2\nb,1,x\nb,3,4\n", "a=1 2; b=3 4")],
    );
}
