//! Resampling against tones whose values are known, and segments against plain slicing.

use std::f64::consts::TAU;

use ps2c_signal::{Change, Error, Pace, Segment, Segmenter, Target};

fn even(rate: f64, points: usize) -> Vec<f64> {
    (0..points).map(|point| point as f64 / rate).collect()
}

fn tone(hertz: f64, times: &[f64]) -> Vec<f64> {
    times.iter().map(|time| (TAU * hertz * time).sin()).collect()
}

/// The widest gap, away from the ends.
fn gap(got: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(got.len(), expected.len());
    let gaps = got.iter().zip(expected).map(|(a, b)| (a - b).abs());
    gaps.take(got.len() - 40).skip(40).fold(0.0, f64::max)
}

fn convert(rate: f64, times: &[f64], values: &[f64]) -> Vec<f64> {
    Target::new(rate).unwrap().on_grid(true).convert(times, &[values]).unwrap().remove(0)
}

fn cut(mut segmenter: Segmenter, times: &[f64], values: &[f64]) -> (Vec<Segment>, Segmenter) {
    times.iter().zip(values).for_each(|(&time, &v)| segmenter.push(time, &[v], 0).unwrap());
    segmenter.finish().unwrap();
    (segmenter.take().collect(), segmenter)
}

#[test]
fn a_slow_tone_keeps_its_values_at_any_rate() {
    for (from, to) in [(100, 50), (25, 50), (52, 50), (441, 80), (30, 100)] {
        let (old, new) = (even(from.into(), 10 * from as usize), even(to.into(), 10 * to as usize));
        let gap = gap(&convert(to.into(), &old, &tone(4.0, &old)), &tone(4.0, &new));
        assert!(gap < 1e-3, "from {from} to {to}: {gap}");
    }
}

#[test]
fn a_tone_too_fast_for_the_new_rate_is_removed() {
    let times = even(200.0, 2000);
    for hertz in [27.0, 40.0, 51.0, 99.0] {
        assert!(gap(&convert(50.0, &times, &tone(hertz, &times)), &[0.0; 500]) < 2e-3, "{hertz}");
    }
}

#[test]
fn a_flat_signal_stays_exactly_flat_however_short() {
    for points in 2..40 {
        let (times, flat) = (even(30.0, points), vec![9.81; points]);
        assert_eq!(convert(60.0, &times, &flat), vec![9.81; 2 * points]);
        assert_eq!(convert(10.0, &times, &flat), vec![9.81; points.div_ceil(3)]);
    }
}

#[test]
fn uneven_times_are_put_on_the_grid() {
    let jitter = |(row, time): (usize, f64)| time + 0.003 * ((row * row) % 5) as f64 / 4.0;
    let mut times: Vec<_> = even(100.0, 501).into_iter().enumerate().map(jitter).collect();
    times.remove(200);
    let gap = gap(&convert(100.0, &times, &tone(2.0, &times)), &tone(2.0, &even(100.0, 501)));
    assert!(gap < 0.01, "{gap}");
}

#[test]
fn rounded_times_give_their_rate_and_change_no_value() {
    let times: Vec<_> = even(52.0, 400).iter().map(|time| (time * 1e3).round() / 1e3).collect();
    assert_eq!(Pace::of(times.iter().copied()).unwrap().rate(), 52.0);
    assert_eq!(convert(52.0, &times, &tone(7.0, &times)), tone(7.0, &times));
}

#[test]
fn segments_are_slices_of_the_whole_signal() {
    let times = even(100.0, 1003);
    let values = tone(3.0, &times);
    for (rate, length, hop) in [(100.0, 64, 64), (100.0, 9, 200), (40.0, 50, 7), (250.0, 2, 1)] {
        let target = Some(Target::new(rate).unwrap());
        let (segments, _) =
            cut(Segmenter::new(1, Some(length), hop, target).unwrap(), &times, &values);
        let whole = convert(rate, &times, &values);
        assert_eq!(segments.len(), (whole.len() - length) / hop + 1);
        for (segment, slice) in segments.iter().zip(whole.windows(length).step_by(hop)) {
            assert!(segment.channels[0].iter().zip(slice).all(|(a, b)| (a - b).abs() < 1e-9));
            assert!((segment.rows.start as f64 - segment.times.start * 100.0).abs() <= 1.0);
            assert!((segment.rows.end as f64 - segment.times.end * 100.0).abs() <= 1.0);
        }
    }
}

#[test]
fn no_segment_spans_a_break_and_the_rest_is_counted() {
    let stretches = [(0.0, 25), (100.0, 7), (50.0, 20)];
    let times: Vec<_> = stretches
        .iter()
        .flat_map(|&(t, n)| even(10.0, n).into_iter().map(move |s| s + t))
        .collect();
    let (segments, done) = cut(Segmenter::new(1, Some(10), 10, None).unwrap(), &times, &times);
    let places: Vec<_> = segments.iter().map(|s| (s.rows.clone(), s.follows)).collect();
    assert_eq!(places, [(0..10, false), (10..20, true), (32..42, false), (42..52, true)]);
    assert_eq!((done.breaks(), done.short_stretches(), done.points_left_over()), (2, 1, 12));

    let (whole, _) = cut(Segmenter::new(1, None, 1, None).unwrap(), &times, &times);
    assert_eq!(Vec::from_iter(whole.into_iter().map(|s| s.rows)), [0..25, 25..32, 32..52]);
}

#[test]
fn each_stretch_has_its_own_rate() {
    let times =
        [even(50.0, 100), even(25.0, 100).iter().map(|time| time + 60.0).collect()].concat();
    let segmenter = Segmenter::new(1, Some(100), 100, Some(Target::new(50.0).unwrap())).unwrap();
    let (segments, done) = cut(segmenter, &times, &times);
    assert_eq!(Vec::from_iter(segments.into_iter().map(|s| s.rows)), [0..100, 100..150, 150..200]);
    assert_eq!(done.change(), Some(Change::Rate(25.0)));
}

#[test]
fn a_segment_is_ready_with_its_last_point_and_has_the_commonest_tag() {
    let target = Target::new(50.0).unwrap().on_grid(true);
    let mut segmenter = Segmenter::new(1, Some(20), 20, Some(target)).unwrap();
    for (row, time) in even(50.0, 60).into_iter().enumerate() {
        segmenter.push(time, &[time], usize::from(row >= 27)).unwrap();
        let tags: Vec<_> = segmenter.take().map(|segment| segment.tag).collect();
        assert_eq!(tags, Vec::from_iter((row % 20 == 19).then_some(usize::from(row > 20))));
    }
}

#[test]
fn what_cannot_be_resampled_is_refused() {
    let target = Target::new(1000.0).unwrap();
    let refusal = |times: &[f64]| target.convert(times, &[times]).unwrap_err();
    assert!(matches!(refusal(&even(1.0, 9)), Error::Ratio { .. }));
    assert!(matches!(refusal(&[0.0, 0.001, 0.002, 1e9]), Error::Ratio { .. }));
    assert_eq!(refusal(&[0.0, 0.0, 0.0, 1.0, 1.0]), Error::Stalled);
    assert!(Target::new(0.0).is_err() && Segmenter::new(1, Some(0), 1, None).is_err());
}

#[test]
fn a_rate_gives_what_its_times_give() {
    let values = Vec::from_iter((0..900).map(|point| (f64::from(point) / 7.0).sin()));
    for (from, to) in [(44_100.0, 16_000.0), (50.0, 120.0), (51.99, 20.0), (0.25, 0.1), (8.0, 8.0)]
    {
        let times = Vec::from_iter((0..900).map(|point| f64::from(point) / from));
        let target = Target::new(to).unwrap();
        let wanted = target.convert(&times, &[&values]).unwrap().remove(0);
        let found = target.convert_even(from, &[&values]).unwrap().remove(0);
        assert_eq!(found.len(), wanted.len(), "{from}");
        assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-9), "{from}");
    }
    for rate in [0.0, -1.0, f64::NAN, 1e-9] {
        assert!(Target::new(50.0).unwrap().convert_even(rate, &[&values]).is_err(), "{rate}");
    }
}
