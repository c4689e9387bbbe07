//! Tests of the public interface.

mod metrics;
mod pictures;
mod statistics;
mod tables;

use ps2c_eval::{Scores, Table};

#[track_caller]
fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance, "got {got}, expected {expected}");
}

fn scores(names: &[&str], rows: impl IntoIterator<Item = Vec<f64>>) -> Scores {
    let mut table = Table::of_classifiers(names.iter().copied()).unwrap();
    for (at, row) in rows.into_iter().enumerate() {
        table.push(&format!("d{at}"), row).unwrap();
    }
    Scores::join([("test", &table)]).unwrap()
}

fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 128,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
