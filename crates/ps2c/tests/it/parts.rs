//! Fits to series that come in parts.

use std::collections::BTreeMap;

use ps2c::{ClassWeight, Collection, Error, Head, Model, Params, Preset, Sums};
use rand::{RngExt, SeedableRng};

use crate::shapes::{Random, accuracy, noise, plain};

/// A faint step that is early, late or absent, so that more series teach more. The classes come one
/// after another, and the last is rare.
fn faint(rows: usize, seed: u64) -> Collection {
    let mut random = Random::seed_from_u64(seed);
    let class = |row: usize| [0, 0, 0, 0, 0, 1, 1, 1, 1, 2][row * 10 / rows];
    let series = (0..rows).map(|row| {
        let mut values = noise(random.random_range(20..=24), &mut random);
        values[class(row) * 8..].iter_mut().take(4).for_each(|value| *value += 0.25);
        values
    });
    let labels = (0..rows).map(|row| ["early", "middle", "late"][class(row)]);
    Collection::from_rows(series).unwrap().with_labels(labels).unwrap()
}

fn in_parts(params: &Params, data: &Collection, size: usize) -> Result<Model, Error> {
    let rows = Vec::from_iter(0..data.len());
    let mut read = |each: &mut dyn FnMut(Collection) -> Result<(), Error>| {
        rows.chunks(size).try_for_each(|rows| each(data.select(rows)))
    };
    Ok(params.fit_parts(&mut read, &|_| true)?.0)
}

fn small() -> Params {
    Params::default().shapelets(48)
}

#[test]
fn the_model_is_as_good_as_that_of_the_whole_and_knows_every_series() {
    let (train, test) = (faint(9000, 1), faint(3000, 2));
    let compact = Params::new(Preset::Compact).candidates(96).shapelets(8);
    for params in [small(), small().class_weight(ClassWeight::Balanced), compact] {
        let (model, whole) = (in_parts(&params, &train, 700).unwrap(), params.fit(&train).unwrap());
        assert!((accuracy(&model, &test) - accuracy(&whole, &test)).abs() < 0.03);
        assert_eq!((model.class_sizes(), model.lengths()), (whole.class_sizes(), 20..=24));
        assert!((model.estimate().unwrap().accuracy - accuracy(&model, &test)).abs() < 0.05);
        let late = |model: &Model| model.predict_proba(&test).unwrap().column(1).mean().unwrap();
        assert!((late(&model) - late(&whole)).abs() < 0.03);
        let saved = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        assert_eq!(saved.classify(&test).unwrap(), model.classify(&test).unwrap());
    }
}

#[test]
fn the_size_of_the_parts_changes_nothing() {
    let train = faint(5000, 1);
    let [few, many] = [3000, 37].map(|size| in_parts(&small(), &train, size).unwrap().to_bytes());
    assert!(few.unwrap() == many.unwrap());
    let train = plain(90, 1);
    let parts = in_parts(&small(), &train, 7).unwrap().to_bytes().unwrap();
    assert!(parts == small().fit(&train).unwrap().to_bytes().unwrap());
}

#[test]
fn sums_from_elsewhere_count_once_and_only_for_their_own_model() {
    let (train, test) = (faint(3000, 1), faint(300, 2));
    let labels = train.labels().unwrap();
    let sizes = BTreeMap::from_iter(labels.classes().iter().cloned().zip(labels.counts()));
    let rows = Vec::from_iter((0..3000).step_by(10));
    let sample = train.select(&rows);
    let first = small().fit(&sample).unwrap();
    let of = |first: &Model, range: std::ops::Range<usize>| {
        let mut sums = Sums::new(first, &sizes).unwrap();
        sums.add(&train.select(&Vec::from_iter(range))).unwrap();
        sums
    };
    let scores = |sums: Sums| sums.finish(&sample, &rows)?.predict_proba(&test);

    let (mut sums, rest) = (of(&first, 0..1234), of(&first, 1234..3000).into_bytes());
    assert!(scores(sums.clone()).unwrap_err().to_string().contains("3000 were counted, and 1234"));
    sums.merge(&rest).unwrap();
    let gaps = scores(sums.clone()).unwrap() - scores(of(&first, 0..3000)).unwrap();
    assert!(gaps.iter().all(|gap| gap.abs() < 1e-3));

    let other = of(&small().seed(1).fit(&sample).unwrap(), 0..9).into_bytes();
    for bytes in [&other[..], &rest[..rest.len() - 1], &[]] {
        assert!(sums.merge(bytes).is_err());
    }
    assert!(sums.clone().finish(&sample, &rows[1..]).is_err());
    sums.merge(&rest).unwrap();
    assert!(scores(sums).is_err());
}

#[test]
fn a_class_of_weight_zero_is_left_out_and_trees_are_refused() {
    let (train, mut params) = (faint(3000, 1), small());
    params.set("class_weight", "late=0").unwrap();
    assert_eq!(in_parts(&params, &train, 500).unwrap().class_sizes(), [1500, 1200]);
    let error = in_parts(&small().head(Head::Tree), &train, 500).unwrap_err();
    assert!(error.to_string().contains("ridge or discriminant"), "{error}");
}

#[test]
fn series_of_weight_zero_change_nothing() {
    let (train, test) = (faint(6000, 1), faint(300, 2));
    // Nine in ten of the first class.
    let counts = |row: &usize| *row >= 3000 || row.is_multiple_of(10);
    let kept = train.select(&Vec::from_iter((0..6000).filter(counts)));
    let train = train.with_weights((0..6000).map(|row| f64::from(counts(&row)))).unwrap();
    let params = small().class_weight(ClassWeight::Balanced);
    let [with, without] = [&train, &kept].map(|data| in_parts(&params, data, 700).unwrap());
    assert_eq!(with.class_sizes(), [300, 600, 2400]);
    let gaps = with.predict_proba(&test).unwrap() - without.predict_proba(&test).unwrap();
    assert!(gaps.iter().all(|gap| gap.abs() < 1e-3));

    let none = kept.with_weights(vec![0.0; 3300]).unwrap();
    assert!(matches!(in_parts(&params, &none, 700), Err(Error::ZeroWeights)));
}

#[test]
fn a_part_without_weights_weighs_1_and_a_tiny_weight_is_taken() {
    let weights = |row: usize| if row < 1000 { [1e-25, 3.0][row % 2] } else { 1.0 };
    let plain = faint(3000, 1);
    let weighted = plain.clone().with_weights((0..3000).map(weights)).unwrap();
    let mut read = |each: &mut dyn FnMut(Collection) -> Result<(), Error>| {
        each(weighted.select(&Vec::from_iter(0..1000)))?;
        each(plain.select(&Vec::from_iter(1000..3000)))
    };
    let mixed = small().fit_parts(&mut read, &|_| true).unwrap().0;
    assert!(
        mixed.to_bytes().unwrap()
            == in_parts(&small(), &weighted, 1000).unwrap().to_bytes().unwrap()
    );
}
