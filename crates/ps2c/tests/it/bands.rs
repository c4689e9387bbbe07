//! Models of frequency bands.

use ps2c::data::{Axis, Cutting, Provenance};
use ps2c::explain::Explainer;
use ps2c::{Collection, Error, Evaluator, Folds, Model, Params, Preset};

/// Tones that rise or fall, beside a hum, each a quarter of a second long.
fn chirps(rate: f64, sound: bool) -> Collection {
    let series = |n: usize| {
        let (from, slope) = [(300.0, 2000.0), (1300.0, -2000.0)][n % 2];
        let wave = |from: f64, slope: f64| {
            let times = (0..(rate / 4.0) as usize).map(|point| point as f64 / rate);
            let cycles = times.map(|time| (from + 7.0 * n as f64 + slope * time) * time);
            Vec::from_iter(cycles.map(|cycles| (cycles * std::f64::consts::TAU).sin()))
        };
        [wave(from, slope), wave(100.0, 0.0)]
    };
    let mut provenance = Provenance::default();
    (provenance.axis, provenance.sound) = (Some(Axis::Time { rate }), sound);
    let data = Collection::from_channels((0..12).map(series)).unwrap().with_provenance(provenance);
    let data = data.with_labels((0..12).map(|n| ["up", "down"][n % 2])).unwrap();
    data.with_channel_names(["left", "right"]).unwrap()
}

fn small(preset: Preset) -> Params {
    Params::new(preset).shapelets(24).candidates(None).trees(5).alphabets([4]).windows([2])
}

#[test]
fn only_sound_gets_bands_unasked() {
    for (params, rate, sound, bands) in [
        (small(Preset::Default), 8000.0, true, 16),
        (small(Preset::Default), 8000.0, false, 0),
        (small(Preset::Default), 3000.0, true, 0),
        (small(Preset::Default).bands(0), 8000.0, true, 0),
        (small(Preset::Compact).bands(5), 3000.0, false, 5),
        (small(Preset::Paper), 8000.0, true, 0),
    ] {
        assert_eq!(params.fit(&chirps(rate, sound)).unwrap().bands(), bands);
    }
    let refused = small(Preset::Default).bands(128).fit(&chirps(3000.0, true));
    assert!(matches!(refused, Err(Error::Parameter { name: "bands", .. })));
}

#[test]
fn folds_that_share_their_bands_score_as_fits_of_their_own() {
    let (params, sound) = (small(Preset::Default), chirps(8000.0, true));
    let pitches = sound.clone().with_targets((0..12).map(f64::from)).unwrap();
    for data in [sound, pitches] {
        let folds = Folds::new(data, &Cutting::new(), 2, 0).unwrap();
        let shared = &Evaluator::new(&params).folds(&folds).unwrap().runs[1];
        let fold = folds.fold(1).unwrap();
        let alone = params.clone().seed(1);
        let alone = &Evaluator::new(&alone).pair(&fold.train, &fold.test, &[0]).unwrap().runs[0];
        assert_eq!(shared.log_loss.to_bits(), alone.log_loss.to_bits());
        assert_eq!(shared.errors, alone.errors);
    }
}

#[test]
fn a_saved_model_takes_raw_sound_at_any_rate() {
    let train = chirps(8000.0, true);
    let fitted = small(Preset::Default).fit(&train).unwrap();
    let model = Model::from_bytes(&fitted.to_bytes().unwrap()).unwrap();
    assert_eq!((model.channels(), model.lengths()), (2, 2000..=2000));
    assert_eq!(model.channel_names(), train.channel_names());
    assert_eq!(model.shapelet_channel_names().unwrap()[16], "right 82.97 Hz");
    assert_eq!(model.assess(&train).unwrap(), fitted.assess(&train).unwrap());
    assert_eq!(model.predict(&chirps(11025.0, true)).unwrap(), ["up", "down"].repeat(6));

    let prepared = model.prepare(&train).unwrap();
    assert_eq!((prepared.channels(), prepared.max_length()), (32, 22));
    assert_eq!(model.classify(&prepared).unwrap(), model.classify(&train).unwrap());
    let row = Explainer::new(&model).row(&train, 3).unwrap();
    assert_eq!((row.row, row.saliency.len(), row.saliency[0].len()), (4, 32, 22));
}
