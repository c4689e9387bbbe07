//! Which column is the clock, how it is spelled, and what a jump back in it means.

use ps2c_data::{Clock, Collection, DateOrder, Format, Hints, ReadOptions, TimeUnit};

use crate::check::{notes, plain, reads, refuses};
use crate::recordings::{cut, read};
use crate::remembering::after;

const ROWS: usize = 40;

/// The time of each point, as it is written.
type Spelled<'a> = &'a dyn Fn(usize) -> String;

/// A value for each point that neither keeps time nor repeats.
fn value(point: usize) -> f64 {
    (point * point % 83) as f64 + 0.5
}

/// The rows `time(point),x` under `header`.
fn timed(header: &str, time: impl Fn(usize) -> String) -> String {
    let rows = (0..ROWS).map(|point| format!("{},{}\n", time(point), value(point)));
    format!("{header},x\n{}", String::from_iter(rows))
}

/// The different steps of the first clock in seconds, once the values are known to be in order.
#[track_caller]
fn steps(data: &Collection) -> Vec<f64> {
    assert_eq!(
        (data.channels(), data.series(0).channel(0)),
        (1, &*Vec::from_iter((0..ROWS).map(value)))
    );
    let Some(Clock::Seconds { times, .. }) = &data.recordings().unwrap()[0].clock else {
        return Vec::new();
    };
    let mut steps = Vec::from_iter(times.windows(2).map(|t| ((t[1] - t[0]) * 1e6).round() / 1e6));
    steps.sort_by(f64::total_cmp);
    steps.dedup();
    steps
}

fn clock(seconds: usize) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

#[test]
fn times_in_their_rarer_spellings() {
    let day = |point: usize| format!("2024{:02}{:02}", 1 + point / 31, 1 + point % 31);
    let spellings: [(Spelled<'_>, f64); 14] = [
        (&|p| format!("2024-01-31T10:{p:02}:00+01:00[Europe/Paris]"), 60.0),
        (&|p| format!("2024-07-01 09:00:{p:02}.000+0100 [Europe/London]"), 1.0),
        (&|p| format!("2024-10-27 02:{:02}:00 {}", (40 + p) % 60, ["CEST", "CET"][p / 20]), 60.0),
        (&|p| format!("10:00:00:{:03}", 20 * p), 0.02),
        (&|p| format!("20240131T10{p:02}"), 60.0),
        (&|p| format!("2024-01-{}T{:02}", 10 + p / 24, p % 24), 3600.0),
        (&|p| format!("2024-01-31T10:{:02}.{}", p / 10, p % 10), 6.0),
        (&|p| format!("\"1/31/2024, 1:00:{p:02}\u{202F}PM\""), 1.0),
        (&|p| if p < 9 { clock(86_391 + p) } else { format!("\"1 day, {}\"", clock(p - 9)) }, 1.0),
        (&day, 86_400.0),
        (&|p| format!("{}{:02}", day(30 + p / 24), p % 24), 3600.0),
        (&|p| format!("20240131{}", clock(3590 + p).replace(':', "")), 1.0),
        // Microseconds, though each is also the first of January.
        (&|p| (20_100_101 + 10_000 * p).to_string(), 0.01),
        (&|p| format!("{:.3}", p as f64 * 7.8125).replace(".812", ".813"), 0.007813),
    ];
    for (time, step) in spellings {
        let file = timed("time", time);
        assert_eq!(steps(&read(&cut(), &file)).last(), Some(&step), "{file:.80}");
        assert!(steps(&read(&cut(), &file))[0] > 0.999 * step, "{file:.80}");
    }
    refuses(&cut(), &[("time,x\n10:00:00:01,1\n10:00:00:02,2\n", "--time none")]);
}

#[test]
fn a_clock_that_wraps_runs_on() {
    let clocks: [(&str, Spelled<'_>, f64); 6] = [
        ("micros", &|p| ((4_294_800_000 + 10_000 * p) % (1 << 32)).to_string(), 0.01),
        ("time_ms", &|p| ((65_300 + 20 * p) % 65_536).to_string(), 0.02),
        ("time", &|p| format!("{:02}:{:02}.0", (3590 + p) / 60 % 60, (3590 + p) % 60), 1.0),
        ("time", &|p| clock(3600 + (43_190 + p) % 43_200), 1.0),
        ("time", &|p| clock((86_390 + p) % 86_400), 1.0),
        ("time", &|p| format!("2024-10-27 {}", clock(7200 + (3500 + 7 * p) % 3600)), 7.0),
    ];
    for (name, time, step) in clocks {
        let file = timed(&format!("id,{name}"), |p| format!("a,{}", time(p)));
        for options in [plain(), cut()] {
            assert_eq!(steps(&read(&options, &file)), [step], "{file:.80}");
            notes(&options, &[(&file, "wrap around")]);
        }
    }
}

#[test]
fn a_clock_that_restarts_is_no_reason_to_sort() {
    for (first, again) in [(0, 7), (0, 0), (400, 0)] {
        let file = timed("time_ms", |p| (20 * (p % 20) + [first, again][p / 20]).to_string());
        for options in [plain().recordings(true), plain().format(Format::Long), cut()] {
            assert!(matches!(steps(&read(&options, &file))[..], [..0.0, 0.02]));
            notes(&options, &[(&file, "keep the file's order")]);
        }
    }
    let keyed = |p: usize| format!("a,{0},u,{p}\na,{0},v,-{p}\n", (65_500 + 2 * p) % 65_536);
    let data = read(
        &plain(),
        &format!("id,time,channel,value\n{}", String::from_iter((1..=ROWS).map(keyed))),
    );
    assert!(data.series(0).channel(0).is_sorted() && data.series(0).channel(1)[0] == -1.0);
    // Beside ids, the same times again are more likely another trial.
    refuses(&plain(), &[(timed("id,time", |p| format!("a,{}", p % 20)), "check --id")]);
}

#[test]
fn rows_that_only_came_late_are_put_in_their_places() {
    let in_order = |p: usize| format!("2024-{:02}-{:02}", 1 + p / 31, 1 + p % 31);
    let mut as_text = Vec::from_iter(0..ROWS);
    as_text.sort_by_key(usize::to_string);
    let orders: [(Vec<usize>, Spelled<'_>); 4] = [
        ((0..20).chain([21, 20]).chain(22..ROWS).collect(), &|p| p.to_string()),
        ((1..9).chain([0]).chain(9..ROWS).collect(), &|p| p.to_string()),
        (as_text, &|p| p.to_string()),
        ((31..ROWS).chain(0..31).collect(), &in_order),
    ];
    let expected =
        format!("a#{}", Vec::from_iter((0..ROWS).map(|p| value(p).to_string())).join(" "));
    for (order, time) in orders {
        let rows = order.iter().map(|&p| format!("a,{},{}\n", time(p), value(p)));
        reads(&plain(), &[(format!("id,time,x\n{}", String::from_iter(rows)), &*expected)]);
    }
}

#[test]
fn real_time_goes_before_a_counter() {
    let row = |p: usize| format!("{},{}", p + 1, 5_000_000 + 10_000 * p);
    for header in ["PacketCounter,SampleTimeFine", "frame,uptime", "index,Zeit", "Nr,Tid"] {
        let file = timed(header, row);
        assert_eq!(steps(&read(&cut(), &file)), [0.01], "{header}");
        assert_eq!(steps(&read(&cut(), file.split_once('\n').unwrap().1)), [0.01]);
    }
    assert!(steps(&read(&cut(), &timed("frame,voltage", row))).is_empty());
}

#[test]
fn a_stated_unit_is_never_guessed_again() {
    let file = |first: usize| timed("timestamp", |p| (first + 500 * p).to_string());
    let model = after(cut().time_unit(TimeUnit::Microseconds), file(0));
    for first in [1_200_000_000, 1_700_000_000_000] {
        assert_eq!(steps(&read(&model, &file(first))), [0.0005]);
    }
    assert_eq!(steps(&read(&model, &timed("timestamp_ms", |p| (2 * p).to_string()))), [0.002]);
}

#[test]
fn a_unit_in_doubt_is_noted_and_gives_way_to_an_expected_rate() {
    let since_boot = timed("timestamp", |p| (1_036_800_000 + 20 * p).to_string());
    let fractions = timed("timestamp", |p| format!("{}.25", 20 * p));
    let short = timed("time", |p| format!("{:02}:{:02}", (50 + p) / 60, (50 + p) % 60));
    for file in [&since_boot, &fractions] {
        notes(&cut(), &[(file, "--time-unit")]);
        assert_eq!(steps(&read(&cut(), file)), [20.0]);
        assert_eq!(steps(&read(&cut().near_rate(50.0), file)), [0.02]);
    }
    notes(
        &cut(),
        &[
            (&short, "--time-unit s"),
            (&timed("time", |p| (1_700_000_040 + 60 * p).to_string()), ""),
        ],
    );
    assert_eq!(steps(&read(&cut(), &short)), [60.0]);
    assert_eq!(steps(&read(&after(cut().time_unit(TimeUnit::Seconds), &short), &short)), [1.0]);
}

#[test]
fn dates_that_leave_out_most_of_each_year_as_days_are_months() {
    let days =
        |options: &ReadOptions, file: &str| steps(&read(options, file)).last().unwrap() / 86_400.0;
    let months_first = timed("time", |p| format!("{:02}/01/{}", 1 + p % 12, 2000 + p / 12));
    let days_first = timed("time", |p| format!("01/{:02}/{}", 1 + p % 12, 2000 + p / 12));
    assert_eq!([days(&cut(), &months_first), days(&cut(), &days_first)], [31.0; 2]);
    notes(&cut(), &[(&months_first, "--date-order dmy")]);
    assert_eq!(days(&cut().date_order(DateOrder::Dmy), &months_first), 355.0);
}

#[test]
fn the_summary_marks_what_was_guessed() {
    let file = timed("n,timestamp,pose", |p| format!("{p},{},sit", (65_300 + 20 * p) % 65_536));
    let summary = |options: ReadOptions| {
        let mut reader = options.open_from(file.as_bytes(), "f").unwrap();
        reader.read_all().unwrap();
        Vec::from_iter(
            reader.layout().summary().iter().map(|(name, text)| format!("{name}: {text}")),
        )
    };
    assert_eq!(
        summary(cut()),
        [
            "clock: `timestamp`, in ms (guessed), 1 wrap",
            "labels: `pose` (guessed)",
            "left out: `n`"
        ]
    );
    let model = plain().hints(Hints::of(&read(&cut().time_unit(TimeUnit::Milliseconds), &file)));
    assert_eq!(summary(model)[..2], ["clock: `timestamp`, in ms, 1 wrap", "labels: `pose`"]);
}
