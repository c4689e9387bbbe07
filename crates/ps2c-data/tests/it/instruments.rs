//! The role of a file, and what instruments write around their rows.

use ps2c_data::{Clock, Format, Hints};

use crate::check::{column, plain, reads, refuses, show};
use crate::recordings::{cut, log, read};

/// A whole number below `end` that says nothing of its neighbours.
fn noise(seed: usize, end: usize) -> usize {
    (seed * seed * 7919 + seed * 31) % 1009 % end
}

#[test]
fn rows_are_time_points_wherever_recordings_are_expected() {
    for end in [3, 64] {
        let file = log(|p, _, _, _| {
            Vec::from_iter((0..3).map(|c| noise(3 * p + c, end).to_string())).join(" ")
        });
        let first = read(&plain().recordings(true), &file);
        for options in [plain().recordings(true), cut(), plain().hints(Hints::of(&first))] {
            let data = read(&options, &file);
            assert_eq!((data.len(), data.channels(), data.max_length()), (1, 3, 96));
        }
    }
    let counted =
        "sample_id,a,b\n".to_owned() + &log(|p, _, x, _| format!("{p},{x},{}", noise(p, 50)));
    assert_eq!(read(&plain().recordings(true), &counted).channel_names().unwrap(), ["a", "b"]);
}

#[test]
fn a_plain_sign_makes_them_series_even_so() {
    let values = |p: usize, count: usize| {
        Vec::from_iter((0..count).map(|t| format!("{}.5", noise(count * p + t, 90)))).join(",")
    };
    for (header, file) in [
        ("t0,t1,t2\n", log(|p, _, _, _| values(p, 3))),
        ("900.5,902,903.5,label\n", log(|p, _, _, _| format!("{},a", values(p, 3)))),
        ("id,a,b,c\n", log(|p, _, _, _| format!("s{p},{}", values(p, 3)))),
        ("", log(|p, _, _, _| format!("{},{}", p % 3, values(p, 3)))),
        ("", log(|p, _, _, _| values(p, 30))),
        ("", log(|p, _, _, _| values(p, 8 + p % 5))),
    ] {
        for options in [plain().recordings(true), cut()] {
            assert_eq!(read(&options, &format!("{header}{file}")).len(), 96, "{header}{file:.80}");
        }
    }
}

#[test]
fn an_absurd_reading_is_refused_unless_it_is_asked_for() {
    let files = [
        log(|p, _, _, _| {
            format!("{} {} {}", noise(3 * p, 30), noise(3 * p + 1, 30), noise(3 * p + 2, 30))
        }),
        "f1,f2,f3\n".to_owned() + &log(|_, _, x, y| format!("{x},{y},{}", x + y)),
        "v,label\n".to_owned() + &log(|p, _, x, _| format!("{x},{}", p % 2)),
    ];
    for file in files {
        refuses(&plain(), &[(&file, "--segment")]);
        assert_eq!(read(&plain().format(Format::Wide), &file).len(), 96);
    }
}

#[test]
fn what_instruments_write_above_and_beside_their_rows() {
    let expected = show(&read(&cut(), &log(|_, _, x, y| format!("{x},{y}"))));
    let stamp = |p: usize| format!("09:00:{:02}.{:03}", p / 50, p % 50 * 20);
    let labview = "LabVIEW Measurement\t\n***End_of_Header***\t\n\t\nChannels\t2\t\nSamples\t96\t96\t\n\
                   X_Dimension\tTime\tTime\t\nDelta_X\t0.02\t0.02\t\n***End_of_Header***\nX_Value\ta\tb\tComment\n";
    let campbell =
        "TOA5,Rig,CR1000,1,1,prog,1,Fast\nTIMESTAMP,RECORD,a,b\nTS,RN,Volts,Deg C\n,,Smp,Avg\n";
    for (top, rows, names) in [
        (
            "X,a,b,Start,Increment,\nSequence,Volt,Volt,-6e-1,2e-2,\n",
            log(|p, _, x, y| format!("{p},{x},{y},")),
            "a b",
        ),
        (
            "X,a,b,\nSecond,Volt,Volt,\n",
            log(|p, _, x, y| format!("{},{x},{y},", p as f64 / 50.0)),
            "a b",
        ),
        (labview, log(|_, _, x, y| format!("\t{x}\t{y}")), "a b"),
        (campbell, log(|p, _, x, y| format!("2024-03-01 {},{p},{x},{y}", stamp(p))), "a b"),
        (
            "Subject,Ann\nGain,1,1\ntime_ms,a,b\n",
            log(|p, _, x, y| format!("{},{x},{y}", 20 * p)),
            "a b",
        ),
        ("1709284600.0, 1709284600.0\n50.0, 50.0\n", log(|_, _, x, y| format!("{x},{y}")), ""),
        ("", log(|p, _, x, y| format!("{} -> {x},{y}", stamp(p))), ""),
        ("ready\n", log(|p, _, x, y| format!("{} -> a:{x},b:{y}", stamp(p))), "a b"),
        ("", log(|p, _, x, y| format!("time={} a={x} b={y}", 20 * p)), "a b"),
    ] {
        let file = format!("{top}{rows}");
        match plain().read_from(file.as_bytes(), "f") {
            Ok(data) => assert_eq!(show(&data), expected),
            Err(error) => assert!(error.is_recording(), "{error}"),
        }
        for options in [cut(), plain().recordings(true)] {
            let data = read(&options, &file);
            assert_eq!(
                (show(&data), data.channel_names().unwrap_or_default().join(" ")),
                (expected.clone(), names.into())
            );
            let clock = &data.recordings().unwrap()[0].clock;
            assert!(
                matches!(clock, Some(Clock::Seconds { times, .. }) if (times[50] - 1.0).abs() < 1e-9),
                "{file:.200}"
            );
        }
    }
    let swapped =
        log(|p, _, x, y| if p == 50 { format!("b:{y},a:{x}") } else { format!("a:{x},b:{y}") });
    refuses(&cut(), &[(swapped, "line 51")]);
}

#[test]
fn sensors_that_take_turns_are_not_one_signal() {
    for (name, sensors) in
        [("sensor", ["acc", "gyro"]), ("source", ["acc", "gyro"]), ("device", ["1", "2"])]
    {
        let rows = log(|p, _, x, y| format!("{},{},{x},{y}", 10 * p, sensors[p % 2]));
        let file = format!("time_ms,{name},a,b\n{rows}");
        refuses(&cut(), &[(&file, &*format!("judging by `{name}`; give --id"))]);
        assert_eq!(read(&cut().id(column(name)), &file).len(), 2);
        assert_eq!(read(&cut().ignore([name]), &file).max_length(), 96);
    }
}

#[test]
fn a_mismatch_of_many_channels_names_those_that_differ() {
    let names = "a,b,c,d,e,f,g,h,i";
    let file = |more: &str, cell: &str| {
        format!("time,{names}{more}\n0,{0}{cell}\n1,{0}{cell}\n", "1,".repeat(8) + "1")
    };
    let model = cut().hints(Hints::new(["u"], 2..=2).channel_names(names.split(',')));
    reads(&model, &[(file("", ""), &*["1 1"; 9].join("/"))]);
    refuses(
        &model,
        &[(file(",anomaly", ",0"), "the file has `anomaly`, which the training data did not")],
    );
}
