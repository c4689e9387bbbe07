//! What a fold's training part may see, and what a model keeps of how it was made.

use ps2c::data::{Clock, Cutting, Extent, Recording, Segmenting};
use ps2c::{Collection, Cutter, Error, Folds, Head, HeldOut, Model, Params};

/// Ten seconds of each class in turn, at each of these rates: a recording for each pair.
fn recordings(rates: &[f64]) -> Collection {
    let each = || rates.iter().flat_map(|&rate| [(rate, 1.0), (rate, 3.0)]);
    let wave = |(rate, pace): (f64, f64)| {
        Vec::from_iter((0..10 * rate as usize).map(|t| (pace * 6.0 * t as f64 / rate).sin()))
    };
    let recording = |(row, (rate, _)): (usize, (f64, f64))| {
        let mut recording = Recording::default();
        (recording.clock, recording.file) = (Some(Clock::Rate(rate)), Some(row.to_string()));
        recording
    };
    let data = Collection::from_rows(each().map(wave)).unwrap();
    let data = data.with_labels(each().map(|(_, pace)| pace.to_string())).unwrap();
    data.with_recordings(each().enumerate().map(recording).collect()).unwrap()
}

fn seconds(length: f64, hop: f64) -> Cutting {
    Cutting::new().segment(Segmenting::Every(Extent::Seconds(length))).hop(Extent::Seconds(hop))
}

#[test]
fn the_rate_is_that_of_the_training_fold() {
    let data = recordings(&[20.0, 40.0]).with_groups(["slow", "slow", "fast", "fast"]).unwrap();
    for cutting in [Cutting::new(), seconds(2.0, 2.0)] {
        let folds = Folds::new(data.clone(), &cutting, 2, 0).unwrap();
        for fold in [0, 1].map(|number| folds.fold(number).unwrap()) {
            let is_slow = fold.train.groups().unwrap()[0] == "slow";
            let rate = Some(if is_slow { 20.0 } else { 40.0 });
            assert_eq!([&fold.train, &fold.test].map(|part| part.provenance().rate()), [rate; 2]);
            assert_eq!(fold.test.max_length(), fold.train.max_length());
            assert!(fold.sources.iter().all(|&source| (source >= 2) == is_slow));
        }
    }
}

#[test]
fn no_training_segment_overlaps_a_stretch_that_is_held_out() {
    let folds = Folds::within_recordings(recordings(&[20.0]), &seconds(1.0, 0.1), 4, 0).unwrap();
    assert_eq!(folds.units().kind(), HeldOut::Stretches);
    let mut tested = 0;
    for fold in (0..4).map(|number| folds.fold(number).unwrap()) {
        let (train, test) = (fold.train.spans().unwrap(), fold.test.spans().unwrap());
        for (a, b) in train.iter().flat_map(|a| test.iter().map(move |b| (a, b))) {
            assert!(
                a.recording != b.recording
                    || a.points.end <= b.points.start
                    || b.points.end <= a.points.start
            );
        }
        assert!(train.len() >= folds.series().len() - test.len() - 4 * 9);
        tested += test.len();
    }
    assert_eq!(tested, folds.series().len());
}

#[test]
fn a_saved_model_keeps_its_rate_its_weights_and_its_familiarity() {
    let raw = recordings(&[20.0, 20.0]).with_weights([1.0, 3.0, 0.0, 2.0]).unwrap();
    let train = Cutter::for_training(&seconds(2.0, 1.0), &raw).unwrap().cut(raw).unwrap();
    let new = recordings(&[50.0]);
    for &head in Head::ALL {
        let model = Params::default().shapelets(16).head(head).trees(5).fit(&train).unwrap();
        let loaded = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        assert_eq!(
            (loaded.provenance(), loaded.estimate()),
            (train.provenance(), model.estimate())
        );
        assert_eq!(loaded.assess(&new).unwrap(), model.assess(&new).unwrap());
        assert_eq!(loaded.prepare(&new).unwrap().max_length(), 200);
        assert_eq!(loaded.class_sizes(), [9, 18]);
        let explainer = ps2c::explain::Explainer::new(&loaded);
        assert!(explainer.examples().all(|(row, _, series)| train.series(row - 1) == series));
    }
    let nothing = train.clone().with_weights(vec![0.0; train.len()]).unwrap();
    assert!(matches!(Params::default().fit(&nothing), Err(Error::ZeroWeights)));
}
