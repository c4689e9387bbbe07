//! Centred segments against a plain twin that pads the whole signal.

use ps2c_signal::Segmenter;

#[test]
fn they_are_windows_of_the_mirrored_signal() {
    for (points, length, hop) in
        [(50, 8, 3), (50, 9, 1), (7, 12, 2), (6, 12, 2), (40, 4, 11), (300, 64, 4)]
    {
        let signal = Vec::from_iter((0..points).map(|t| (t * t % 17) as f64));
        let reversed = |part: &[f64]| Vec::from_iter(part.iter().rev().copied());
        let padded =
            [reversed(&signal[1..]), signal.clone(), reversed(&signal[..points - 1])].concat();
        let middles = (0..points).step_by(hop).filter(|_| points > length / 2);
        let window = |middle: usize| padded[points - 1 + middle - length / 2..][..length].to_vec();
        let expected = Vec::from_iter(middles.map(|middle| (middle, window(middle))));

        let mut segmenter = Segmenter::new(1, Some(length), hop, None).unwrap().centred(true);
        (0..points).for_each(|t| segmenter.push(t as f64, &[signal[t]], 0).unwrap());
        segmenter.finish().unwrap();
        let found = segmenter.take().map(|one| (one.middle.unwrap().0, one.channels[0].clone()));
        assert_eq!(Vec::from_iter(found), expected, "{points} points, {length} every {hop}");
    }
}
