//! Each step against known values.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ps2c_sax::{Breakpoints, Error, Sax, paa, spell, z_normalise};

#[test]
fn gaussian_breakpoints_are_the_normal_quartiles() {
    let breakpoints = Breakpoints::gaussian(4).unwrap();
    for (cut, expected) in breakpoints.cuts().iter().zip([-0.674_489_75, 0.0, 0.674_489_75]) {
        assert!((cut - expected).abs() < 1e-8);
    }
    assert_eq!([-1.0, -0.1, 0.0, 1.0].map(|value| breakpoints.symbol(value)), [0, 1, 2, 3]);
}

#[test]
fn quantile_breakpoints_never_split_equal_values() {
    let cuts = |sample: &[f64]| Breakpoints::quantiles(3, sample, 1e-6).unwrap().cuts().to_vec();
    assert_eq!(cuts(&[6.0, 5.0, 4.0, 3.0, 2.0, 1.0]), [2.5, 4.5]);
    assert_eq!(cuts(&[-2.0, 0.0, 1e-16, -1e-16, 0.0, 0.0, 0.0, 0.0, 2.0])[0].round(), -1.0);
    assert_eq!(cuts(&[1.0, 1.0 + 1e-15, 1.0]), [f64::INFINITY; 2]);
    assert_eq!(cuts(&[]), [f64::INFINITY; 2]);
}

#[test]
fn a_tail_counts_from_half_a_window() {
    assert_eq!(paa(&[1.0, 2.0, 3.0, 6.0, 9.0], 4).unwrap(), [3.0]);
    assert_eq!(paa(&[1.0, 2.0, 3.0, 6.0, 9.0, 7.0], 4).unwrap(), [3.0, 8.0]);
    assert!(paa(&[1.0], 4).unwrap().is_empty());
}

#[test]
fn rounding_noise_is_flat() {
    assert_eq!(z_normalise(&[0.3, 0.1 + 0.2, 0.3]), [0.0; 3]);
    assert_eq!(z_normalise(&[0.0; 2]), [0.0; 2]);
    assert!(z_normalise(&[]).is_empty());
}

#[test]
fn parameters_are_checked() {
    assert_eq!(Sax::new(1, 2), Err(Error::Alphabet(1)));
    assert_eq!(Sax::new(27, 2), Err(Error::Alphabet(27)));
    assert_eq!(Sax::new(2, 0), Err(Error::EmptyWindow));
    assert_eq!(spell(&[0, 25, 26]), "az?");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn normalising_undoes_offset_and_scale(
        mut series in prop::collection::vec(-1.0..1.0f64, 1..50),
        (scale, offset) in prop::sample::select(
            vec![(1e-3, 1e6), (1e-12, 0.0), (1e25, 0.0), (1e300, 0.0), (1e-300, 0.0)]
        ),
    ) {
        series.push(2.0);
        let clean = z_normalise(&series);
        let squares: f64 = clean.iter().map(|value| value * value).sum();
        prop_assert!((squares / clean.len() as f64 - 1.0).abs() < 1e-12);
        prop_assert!(clean.iter().sum::<f64>().abs() < 1e-12);
        let moved: Vec<f64> = series.iter().map(|value| value * scale + offset).collect();
        for (got, expected) in z_normalise(&moved).iter().zip(clean) {
            prop_assert!((got - expected).abs() < 1e-5);
        }
    }
}

#[test]
fn the_reverse_lookup_stays_within_the_series() {
    use ps2c_sax::Discretiser;

    // Ten points give three symbols, of which the last stands for only two points.
    let (sax, series) = (Sax::new(3, 4).unwrap(), Vec::from_iter((0..10).map(f64::from)));
    assert_eq!(sax.word(&series).len(), 3);
    for (start, symbols, span) in [
        (0, 2, 0..8),
        (1, 1, 4..8),
        (1, 2, 2..10),
        (2, 1, 6..10),
        (0, 3, 0..10),
        (usize::MAX, usize::MAX, 0..10),
    ] {
        assert_eq!(sax.reverse_lookup(&series, start, symbols), &series[span]);
    }
    assert!(sax.reverse_lookup(&[], 1, 2).is_empty());
}
