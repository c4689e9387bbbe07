//! Every SIMD level against plain `f64` loops.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ps2c_transform::Feature::{self, Distance};
use ps2c_transform::{
    Error, Frame, Scale, Scaling, Shapelet, Signal, SimdLevel, Transform, View, Windows,
};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn standardise(values: &[f64], flat: f64, softness: f64) -> Vec<f64> {
    let centred: Vec<f64> = values.iter().map(|value| value - mean(values)).collect();
    let deviation = mean(&centred.iter().map(|value| value * value).collect::<Vec<_>>()).sqrt();
    centred
        .iter()
        .map(|value| if deviation > flat { value / deviation.hypot(softness) } else { 0.0 })
        .collect()
}

fn plain_windows(series: &[f64], frame: Frame) -> Vec<Vec<f64>> {
    let mut view = match frame.view {
        View::Differences if series.len() == 1 => vec![0.0],
        View::Differences => series.windows(2).map(|pair| pair[1] - pair[0]).collect(),
        _ => series.to_vec(),
    };
    if frame.normalised {
        view = standardise(&view, 0.0, 0.0);
    }
    let averages = (0..view.len()).step_by(frame.step).map(|start| {
        let centre = (start + (frame.step - 1) / 2).min(view.len() - 1);
        let low = centre.saturating_sub((frame.smoothing - 1) / 2);
        mean(&view[low..view.len().min(centre + frame.smoothing / 2 + 1)])
    });
    let averages: Vec<f64> = averages.collect();
    let spacing = frame.dilation / frame.step;
    let span = (frame.length - 1) * spacing + 1;
    let zeros = if frame.padded { span - 1 } else { span.saturating_sub(averages.len()) };
    let padded = [vec![0.0; zeros / 2], averages, vec![0.0; zeros - zeros / 2]].concat();
    let windows = padded.windows(span).map(|span| span.iter().step_by(spacing).copied().collect());
    windows
        .map(|w: Vec<f64>| if frame.normalised { standardise(&w, 1e-3, 0.1) } else { w })
        .collect()
}

fn plain_distances(windows: &[Vec<f64>], values: &[f32]) -> Vec<f64> {
    let squares = |w: &Vec<f64>| -> f64 {
        w.iter().zip(values).map(|(a, &b)| (a - f64::from(b)).powi(2)).sum()
    };
    windows.iter().map(squares).map(f64::sqrt).collect()
}

/// The farthest distance, the strength and the drift.
fn plain_strengths(distances: &[f64], threshold: f64, home: f64) -> [f64; 3] {
    let count = distances.len() as f64;
    let (mut weight, mut moment) = (0.0, 0.0);
    for (t, distance) in distances.iter().enumerate().filter(|entry| *entry.1 < threshold) {
        let own = threshold.powi(2) - distance.powi(2);
        weight += own;
        moment += own * ((t as f64 + 0.5) / count - home).powi(2);
    }
    let drift = if weight > 0.0 { (moment / weight).sqrt() } else { 0.5 };
    [distances.iter().copied().fold(0.0, f64::max), (weight / count).sqrt(), drift]
}

/// A threshold in the widest gap among the nearer distances, so that rounding decides no match.
fn clear_threshold(distances: &[f64]) -> f32 {
    let mut sorted = distances.to_vec();
    sorted.sort_by(f64::total_cmp);
    let pairs = sorted[..sorted.len().div_ceil(2)].windows(2).filter(|p| p[1] - p[0] > 0.01);
    let widest = pairs.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(0.0, |pair| mean(pair) as f32)
}

fn frames() -> impl Strategy<Value = Frame> {
    (3..24usize, 1..9usize, 1..4usize, 1..4usize, any::<[bool; 3]>()).prop_map(
        |(length, smoothing, step, spacing, [differences, normalised, padded])| {
            let mut frame = Frame::new(length);
            frame.view = if differences { View::Differences } else { View::Values };
            (frame.smoothing, frame.step, frame.dilation) = (smoothing, step, step * spacing);
            (frame.normalised, frame.padded) = (normalised, padded);
            frame
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn every_level_matches_the_plain_loops(
        frame in frames(),
        length in prop_oneof![4 => 1..40usize, 4 => 40..300usize, 1 => 1000..2200usize],
        count in 1..20usize,
        seed: u64,
    ) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let series: Vec<f64> = (0..length).map(|_| random.random_range(-2.0..2.0)).collect();
        let plain = plain_windows(&series, frame);
        let signal = Signal::new(&series, frame.view, Scale::default())?;
        let windows = Windows::new(&signal, frame)?;
        prop_assert_eq!(windows.count(), plain.len());

        let (mut shapelets, mut profiles) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let values: Vec<f32> = (0..frame.length).map(|_| random.random_range(-1.0..1.0)).collect();
            let profile = plain_distances(&plain, &values);
            for (got, expected) in windows.distances(&values)?.into_iter().zip(&profile) {
                prop_assert!((f64::from(got) - expected).abs() < 1e-3);
            }
            let shapelet = Shapelet::new(frame, values)?.with_home(random.random())?;
            shapelets.push(shapelet.with_threshold(clear_threshold(&profile))?);
            profiles.push(profile);
        }
        let mut fused = Vec::new();
        for level in SimdLevel::available() {
            let row = |features| {
                Transform::new(shapelets.clone(), features)?.with_simd(level)?.row(&[&series])
            };
            let (alone, all) = (row(&[Distance])?, row(Feature::ALL)?);
            for (s, profile) in profiles.iter().enumerate() {
                let least = profile.iter().copied().fold(f64::INFINITY, f64::min);
                prop_assert!((f64::from(alone[s]) - least).abs() < 1e-3, "{level}");
                prop_assert!((f64::from(all[s]) - least).abs() < 1e-3, "{level}");
                // A lone shapelet has another kernel, on whose bits saved models depend.
                if frame.normalised {
                    let lone = Transform::new(vec![shapelets[s].clone()], &[Distance])?;
                    prop_assert_eq!(lone.with_simd(level)?.row(&[&series])?, [all[s]], "{}", level);
                }
                let threshold = f64::from(shapelets[s].threshold());
                let rest = plain_strengths(profile, threshold, shapelets[s].home().into());
                for (f, expected) in (1..).zip(rest) {
                    prop_assert!((f64::from(all[f * count + s]) - expected).abs() < 2e-3, "{level} {f}");
                }
            }
            if level != SimdLevel::Scalar {
                fused.push((alone, all));
            }
        }
        prop_assert!(fused.windows(2).all(|pair| pair[0] == pair[1]));
    }

    #[test]
    fn shapelets_do_not_disturb_each_other(
        frames in prop::collection::vec(prop_oneof![frames(), (1..150usize).prop_map(Frame::new)], 1..30),
        length in 1..400usize,
        seed: u64,
    ) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let series: Vec<f64> = (0..length).map(|_| random.random()).collect();
        let shapelet = |frame: Frame| Shapelet::new(frame, (0..frame.length).map(|_| random.random()).collect());
        let shapelets = frames.into_iter().map(shapelet).collect::<Result<Vec<_>, _>>()?;
        let together = Transform::new(shapelets.clone(), &[Distance])?.row(&[&series])?;
        for (shapelet, got) in shapelets.into_iter().zip(together) {
            prop_assert_eq!(Transform::new(vec![shapelet], &[Distance])?.row(&[&series])?, [got]);
        }
    }

    #[test]
    fn a_footprint_is_what_a_window_reads(mut frame in frames(), length in 2..60usize, seed: u64) {
        frame.normalised = false;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let series: Vec<f64> = (0..length).map(|_| random.random()).collect();
        for (t, window) in plain_windows(&series, frame).into_iter().enumerate() {
            for (span, point) in frame.footprint(length, t).into_iter().zip(window) {
                let read = match (&series[span], frame.view) {
                    ([], _) => 0.0,
                    (values, View::Values) => mean(values),
                    (values, _) => (values[values.len() - 1] - values[0]) / (values.len() - 1) as f64,
                };
                prop_assert!((read - point).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn rounding_noise_has_no_shape() {
    let mut frame = Frame::new(3);
    frame.normalised = true;
    let jitter = [1e-16, -1e-16, 0.0, 2e-16];
    let flat_stretch = [&jitter[..], &[1.0, 3.0]].concat();
    for series in [&jitter[..], &jitter.map(|noise| 0.3 + noise), &flat_stretch] {
        let signal = Signal::new(series, View::Values, Scale::default()).unwrap();
        assert_eq!(Windows::new(&signal, frame).unwrap().get(0).unwrap(), [0.0; 3]);
    }
}

#[test]
fn each_scaling_takes_out_what_it_says() {
    let series: [&[f64]; 2] = [&[0.0, 2.0], &[3.0, 17.0]];
    let first = |scaling| {
        let scale = Scale::fit(scaling, View::Values, series).unwrap();
        Signal::new(series[0], View::Values, scale).unwrap().values()[0]
    };
    assert!((first(Scaling::Shared) + 5.5 / 45.25_f64.sqrt()).abs() < 1e-12);
    assert!((first(Scaling::Centred) + 0.2).abs() < 1e-12);
    assert!((first(Scaling::PerSeries) + 1.0).abs() < 1e-12);
}

#[test]
fn bad_input_is_refused() {
    let mut frame = Frame::new(2);
    assert!(Shapelet::new(frame, vec![0.0]).is_err());
    assert!(Shapelet::new(frame, vec![0.0, f32::NAN]).is_err());
    assert!(Shapelet::from_subsequence(&[]).is_err());
    assert!(Shapelet::from_subsequence(&[1e300]).is_err());
    frame.channel = 1;
    let transform = Transform::new(vec![Shapelet::new(frame, vec![0.0; 2]).unwrap()], &[Distance]);
    let row = |series: &[&[f64]]| transform.as_ref().unwrap().matrix(&[series]).unwrap_err();
    assert!(matches!(row(&[&[1.0]]), Error::MissingChannel { channel: 1, channels: 1, .. }));
    assert_eq!(row(&[&[1.0], &[]]), Error::EmptySeries);
    assert_eq!(row(&[&[1.0], &[1e200]]), Error::Magnitude(1e200));
    assert!(matches!(row(&[&[1.0], &[f64::NAN]]), Error::Magnitude(_)));
    frame.step = 0;
    assert!(Shapelet::new(frame, vec![0.0; 2]).is_err());
}
