//! `ps2c fit --parts`.

use crate::sandbox::{Sandbox, assert_has};

/// 60,000 points at 10 Hz, in runs of 200 that are slow, unlabelled and fast in turn.
fn log() -> String {
    let row = |t: u32| {
        let (label, period) = [("slow", 4.0), ("-", 2.0), ("fast", 1.0)][(t / 200 % 3) as usize];
        format!("{},{:.3},{label}\n", f64::from(t) / 10.0, (f64::from(t) / period).sin())
    };
    format!("time,x,label\n{}", (0..60_000).map(row).collect::<String>())
}

#[test]
fn a_log_is_cut_and_summed_as_it_is_read() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", log());
    let flags = "--segment 1s --unlabelled - --shapelets 16";
    let outcome = sandbox.ok(&format!("fit log.csv -o m.ps2c --parts yes {flags}"));
    let train = "4000 series of 10 points at 10 Hz, 1 channel, 2 classes, read in parts";
    assert_has(&outcome.squeezed(), &[train, "on held-out time blocks"]);
    assert_eq!(outcome.stderr, sandbox.ok(&format!("fit log.csv -o n.ps2c {flags}")).stderr);
    let labels = sandbox.ok("predict m.ps2c log.csv").column("label");
    assert!(labels[..20].iter().all(|l| l == "slow") && labels[40..60].iter().all(|l| l == "fast"));
}

#[test]
fn what_cannot_be_read_in_parts_is_refused_and_a_bad_row_is_named() {
    let sandbox = Sandbox::new();
    let rows = (0..3000).map(|row| format!("{}\t{row}.5\t2.5\t0.25\n", ["a", "b"][row % 2]));
    sandbox.write("bad.tsv", rows.collect::<String>() + "a\t1\tx\t2\n");
    sandbox.refuses("fit - -o m.ps2c --parts yes", 2, &["read only once"]);
    sandbox.refuses("fit bad.tsv -o m.ps2c --parts yes --preset paper", 2, &["--head ridge"]);
    sandbox.refuses("fit bad.tsv -o m.ps2c --parts yes", 1, &["bad.tsv", "3001"]);
}

#[test]
fn a_rate_that_only_later_files_have_must_be_given() {
    let sandbox = Sandbox::new();
    for (file, rate) in [("a1", 0.0), ("a2", 10.0), ("b3", 10.0), ("b4", 20.0)] {
        let (header, step) = if rate > 0.0 { ("time", 1.0 / rate) } else { ("step", 1.0) };
        let row = |t: u32| format!("{},{:.3}\n", f64::from(t) * step, f64::from(t).sin());
        let rows = String::from_iter((0..40).map(row));
        sandbox.write(&format!("{file}.csv"), format!("{header},x\n{rows}"));
    }
    let fit = "fit a1.csv a2.csv b3.csv b4.csv --names (?P<label>[ab]) -o m.ps2c --parts yes --shapelets 16";
    sandbox.refuses(fit, 1, &["the first recording has no sampling rate", "--rate"]);
    assert_has(&sandbox.ok(&format!("{fit} --rate 10")).squeezed(), &["20 to 40 points at 10 Hz"]);
}
