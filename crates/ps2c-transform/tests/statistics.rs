//! Statistics against their plain definitions.

use ps2c_transform::{Gauge, Statistic};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

fn plain(statistic: Statistic, x: &[f64]) -> f64 {
    let centre = mean(x.iter().copied());
    let moment = |power| mean(x.iter().map(|x| (x - centre).powi(power)));
    let over_deviation = |value: f64, power| value / moment(2).sqrt().powi(power).max(1e-300);
    let quantile = |share: f64, step: usize| {
        let mut sorted = Vec::from_iter(x.iter().copied().step_by(step));
        sorted.sort_by(f64::total_cmp);
        let at = share * (sorted.len() - 1) as f64;
        sorted[at as usize] * (1.0 - at.fract()) + sorted[at.ceil() as usize] * at.fract()
    };
    let step = if x.len() > 1024 { 3 } else { 1 };
    let time = |t: usize| t as f64 - (x.len() - 1) as f64 / 2.0;
    match statistic {
        Statistic::Mean => centre,
        Statistic::Least => quantile(0.0, 1),
        Statistic::LowerQuartile => quantile(0.25, step),
        Statistic::Median => quantile(0.5, step),
        Statistic::UpperQuartile => quantile(0.75, step),
        Statistic::Greatest => quantile(1.0, 1),
        Statistic::Deviation => moment(2).sqrt(),
        Statistic::Trend => {
            let spread = mean((0..x.len()).map(|t| time(t).powi(2))).max(1e-300);
            mean((0..x.len()).map(|t| time(t) * x[t])) / spread * (x.len() - 1) as f64
        }
        Statistic::Change => mean(x.windows(2).map(|pair| (pair[1] - pair[0]).abs())),
        Statistic::Range => quantile(1.0, 1) - quantile(0.0, 1),
        Statistic::QuartileRange => quantile(0.75, step) - quantile(0.25, step),
        Statistic::Skew => over_deviation(moment(3), 3),
        Statistic::Kurtosis => over_deviation(moment(4), 4),
        Statistic::Crossings => {
            mean(x.windows(2).map(|pair| f64::from((pair[0] > centre) != (pair[1] > centre))))
        }
        Statistic::Amplitude(octave) => {
            let gaps = x.chunks_exact(2 << octave).map(|both| {
                let (first, second) = both.split_at(1 << octave);
                (mean(first.iter().copied()) - mean(second.iter().copied())) / 2.0
            });
            mean(gaps.map(|gap| gap * gap)).sqrt()
        }
        Statistic::RelativeAmplitude(k) => over_deviation(plain(Statistic::Amplitude(k), x), 1),
        Statistic::TrendEnd => centre + plain(Statistic::Trend, x) / 2.0,
        Statistic::FirstMean => mean(x.iter().copied().take(x.len().div_ceil(4))),
        Statistic::LastMean => mean(x.iter().copied().rev().take(x.len().div_ceil(4))),
        other => panic!("{other} has no twin"),
    }
}

#[test]
fn each_is_its_definition_at_any_length() {
    let (mut random, all) = (Xoshiro256PlusPlus::seed_from_u64(0), Statistic::with_ends());
    for length in [1, 2, 3, 7, 8, 9, 30, 257, 1024, 1025, 3000] {
        let x = Vec::from_iter((0..length).map(|_| random.random_range(-2.0..1.0_f64).powi(3)));
        for x in [x, vec![4.0; length]] {
            for (&statistic, got) in all.iter().zip(Statistic::measure(&all, &x).unwrap()) {
                let wanted = plain(statistic, &x);
                assert!((got - wanted).abs() < 1e-9, "{statistic} of {length}: {got}, {wanted}");
            }
        }
    }
    assert!(Statistic::measure(&all, &[]).is_err() && Statistic::measure(&all, &[1e101]).is_err());
}

#[test]
fn a_gauge_keeps_a_small_change_on_a_large_offset() {
    let gauge = Gauge::new(0, Statistic::Mean, 1e9, 0.5).unwrap();
    assert_eq!((gauge.feature(1e9 + 0.25), gauge.figure(0.5)), (0.5, 1e9 + 0.25));
    assert!(gauge.feature(-1e100).is_finite());
    assert!(Gauge::new(0, Statistic::Mean, 0.0, 0.0).is_err());
}
