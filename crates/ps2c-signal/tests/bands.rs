//! Energies in frequency bands.

use std::f64::consts::TAU;

use ps2c_signal::{Bands, Error};

fn tone(hertz: f64, rate: f64, points: usize) -> Vec<f64> {
    (0..points).map(|point| (TAU * hertz * point as f64 / rate).sin()).collect()
}

#[test]
fn a_tone_is_loudest_in_the_band_that_peaks_there() {
    for (count, rate) in [(16, 8000.0), (40, 44100.0), (4, 50.0), (1, 1e6)] {
        let bands = Bands::new(count, Some(rate)).unwrap();
        for (band, &centre) in bands.centres().iter().enumerate() {
            let energies = bands.log_energies(&tone(centre, rate, 1500));
            let loudest = (0..count).max_by(|&a, &b| energies[a][0].total_cmp(&energies[b][0]));
            assert_eq!((loudest, energies[0].len()), (Some(band), bands.frames(1500)), "{rate}");
        }
    }
}

/// Each band's energy in one frame, by the sums that define the Fourier transform.
fn plain_energies(bands: &Bands, frame: &[f64]) -> Vec<f64> {
    let size = bands.window().len().next_power_of_two() as f64;
    let level = frame.iter().sum::<f64>() / frame.len() as f64;
    let part = |bin: usize, wave: fn(f64) -> f64| {
        let points = frame.iter().zip(bands.window()).enumerate();
        points.map(|(t, (x, w))| (x - level) * w * wave(TAU * (bin * t) as f64 / size)).sum::<f64>()
    };
    let power = |bin: usize| part(bin, f64::cos).powi(2) + part(bin, f64::sin).powi(2);
    let energy = |(first, weights): &(usize, Vec<f64>)| {
        (*first..).zip(weights).map(|(bin, weight)| power(bin) * weight).sum()
    };
    bands.filters().iter().map(energy).collect()
}

#[test]
fn energies_are_those_of_the_plain_transform() {
    // Sizes of 8 to 512, with frames that fill the lanes, leave some over, or lack points.
    for (count, rate, points) in
        [(1, 1.0, 14), (2, 1.0, 41), (3, 50.0, 17), (8, 8000.0, 700), (5, 11025.0, 600)]
    {
        let bands = Bands::new(count, Some(rate)).unwrap();
        let signal = Vec::from_iter((0..points).map(|t| ((t * t) as f64).sin() + 2.0));
        let frame =
            |k: usize| &signal[k * bands.hop()..points.min(k * bands.hop() + bands.window().len())];
        let plain =
            Vec::from_iter((0..bands.frames(points)).map(|k| plain_energies(&bands, frame(k))));
        let found = bands.log_energies(&signal);
        for (k, energies) in plain.iter().enumerate() {
            for (band, energy) in energies.iter().enumerate() {
                let gap = found[band][k] - found[0][0] - (energy / plain[0][0]).ln();
                assert!(gap.abs() < 1e-5, "{count} bands, frame {k}, band {band}: {gap}");
            }
        }
    }
}

#[test]
fn level_and_scale_change_nothing_and_silence_is_zero() {
    let bands = Bands::new(8, Some(8000.0)).unwrap();
    let signal = [tone(300.0, 8000.0, 800), vec![0.0; 800], tone(2000.0, 8000.0, 800)].concat();
    let moved = Vec::from_iter(signal.iter().map(|value| 9.81 * value + 3.0));
    let [before, after] = [signal, moved].map(|signal| bands.log_energies(&signal).concat());
    assert!(before.iter().zip(&after).all(|(a, b)| (a - b).abs() < 1e-6));
    assert!(before.iter().any(|energy| energy.abs() > 5.0));
    for (points, frames) in [(0, 1), (1, 1), (335, 1), (336, 2)] {
        assert_eq!(bands.log_energies(&vec![0.7; points]), vec![vec![0.0; frames]; 8]);
    }
}

#[test]
fn counts_and_rates_out_of_range_are_refused() {
    for count in [0, 129] {
        assert_eq!(Bands::new(count, None).unwrap_err(), Error::Bands(count));
    }
    assert_eq!(Bands::new(4, Some(0.0)).unwrap_err(), Error::Rate(0.0));
}
