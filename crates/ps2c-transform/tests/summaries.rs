//! Counts, levels and whitening, beside their plain twins.

use ps2c_transform::{
    Counter, Feature, Frame, Level, SimdLevel, Spelling, Transform, View, Whitening,
};

fn wobble(length: usize, seed: usize) -> Vec<f64> {
    (0..length).map(|t| (((t + 1) * (t + seed) * 7919) % 101) as f64 / 25.0 - 2.0).collect()
}

fn row(counters: Vec<Counter>, levels: Vec<Level>, simd: SimdLevel, values: &[f64]) -> Vec<f32> {
    let transform = Transform::new(Vec::new(), &[Feature::Distance]).unwrap();
    transform.with_summaries(counters, levels).with_simd(simd).unwrap().row(&[values]).unwrap()
}

#[test]
fn counts_are_those_of_a_plain_search_at_any_length() {
    const CUTS: [f32; 2] = [-0.51, 0.49];
    for (length, dilation, slopes) in
        [(1, 1, true), (6, 2, false), (7, 2, true), (203, 3, true), (64, 1, false)]
    {
        let (values, mut frame) = (wobble(length, 3), Frame::new(3 + usize::from(slopes)));
        frame.dilation = dilation;
        let spelling = Spelling::new(frame, slopes, CUTS.into()).unwrap();
        let symbol = |at: usize| {
            let value = if slopes { values[at + dilation] - values[at] } else { values[at] };
            CUTS.iter().filter(|&&cut| value >= cut.into()).count() as u8
        };
        let windows = length.saturating_sub((frame.length - 1) * dilation);
        let share = |code: u8| {
            let spells =
                |&at: &usize| (0..3).map(|j| symbol(at + j * dilation)).eq(spelling.symbols(code));
            (0..windows).filter(spells).count() as f32 / windows.max(1) as f32
        };
        for simd in SimdLevel::available() {
            let counter = Counter::new(spelling.clone(), (0..27).collect()).unwrap();
            for (code, feature) in (0..).zip(row(vec![counter], Vec::new(), simd, &values)) {
                assert!((feature - share(code).sqrt()).abs() < 1e-6, "{length} {code}");
            }
        }
    }
}

#[test]
fn a_level_is_the_mean_of_its_part_of_its_view() {
    let level = |view, part| Level::new(0, view, part).unwrap();
    let levels = vec![
        level(View::Values, 0.5..1.0),
        level(View::Differences, 0.0..0.1),
        level(View::Activity, 0.0..1.0),
    ];
    let features = row(Vec::new(), levels, SimdLevel::current(), &[1.0, 5.0, -4.0, -4.0, 5.0]);
    assert!(
        features.iter().zip([-1.0, 4.0, 2.0]).all(|(got, wanted)| (got - wanted).abs() < 1e-5),
        "{features:?}"
    );
}

#[test]
fn whitened_channels_are_uncorrelated_and_keep_their_names() {
    let (a, b) = (wobble(500, 1), wobble(500, 40));
    let mixed = Vec::from_iter(a.iter().zip(&b).map(|(a, b)| 1e6 + 30.0 * (a + b)));
    let series = [&a[..], &mixed, &[7.0; 500]];
    let whitening = Whitening::fit(&[series]).unwrap();
    let [x, y, constant] = [0, 1, 2].map(|channel| whitening.channel(&series, channel).unwrap());
    let product = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>() / 500.0;
    assert!((product(&x, &x) - 1.0).abs() < 0.03 && product(&x, &y).abs() < 0.03);
    assert!(product(&x, &a) > 2.0 * product(&y, &a).abs() && product(&constant, &constant) < 1e-20);
}

#[test]
fn malformed_parts_are_errors() {
    assert!(Spelling::new(Frame::new(9), false, vec![0.0]).is_err());
    assert!(Spelling::new(Frame::new(1), true, vec![0.0]).is_err());
    assert!(
        Counter::new(Spelling::new(Frame::new(2), false, vec![0.0]).unwrap(), vec![4]).is_err()
    );
    assert!(Level::new(0, View::Values, 0.5..0.5).is_err());
    assert!(Whitening::new(vec![0.0; 2], vec![vec![1.0]; 2]).is_err());
    let whitening = Whitening::fit(&[[&[1.0, 2.0][..], &[2.0, 0.0]]]).unwrap();
    assert!(
        whitening.channel(&[&[1.0]], 0).is_err()
            && whitening.channel(&[&[1.0], &[1.0, 2.0]], 0).is_err()
    );
}
