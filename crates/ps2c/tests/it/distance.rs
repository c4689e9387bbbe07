//! The distances of the SAX scheme.

use ndarray::s;
use ps2c::explain::Explainer;
use ps2c::{Distance, Model, Params, Preset, Sampling, Scheme};

use crate::shapes::{accuracy, plain};

fn paper() -> Params {
    Params::new(Preset::Paper).trees(20)
}

#[test]
fn both_gives_the_raw_and_the_normalised_feature_of_each_subsequence() {
    let (train, test) = (plain(18, 1), plain(30, 2));
    for &sampling in Sampling::ALL {
        let [raw, normalised, both] =
            [Distance::Raw, Distance::Normalised, Distance::Both].map(|distance| {
                let model = paper().sampling(sampling).distance(distance).fit(&train).unwrap();
                assert!(accuracy(&model, &test) > 0.9, "{sampling} {distance}");
                model.transform(&test).unwrap()
            });
        assert_ne!(raw, normalised);
        assert_eq!(both.slice(s![.., ..;2]), raw);
        assert_eq!(both.slice(s![.., 1..;2]), normalised);
    }
}

#[test]
fn the_normalised_distance_is_that_of_the_formula() {
    let (train, test) = (plain(18, 1), plain(3, 2));
    let model = paper().distance(Distance::Normalised).fit(&train).unwrap();
    let normalise = |window: &[f64]| {
        let mean = window.iter().sum::<f64>() / window.len() as f64;
        let variance = window.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / window.len() as f64;
        Vec::from_iter(window.iter().map(|x| (x - mean) / (variance + 0.01).sqrt()))
    };
    let (features, explainer) = (model.transform(&test).unwrap(), Explainer::new(&model));
    for ((row, column), &got) in features.indexed_iter() {
        let shapelet = explainer.shapelet(column);
        assert!(shapelet.normalised && shapelet.pattern.is_some());
        let source = ps2c_sax::z_normalise(train.series(shapelet.source_row - 1).channel(0));
        let shape = normalise(&source[shapelet.start..shapelet.end]);
        let squared = |window: &[f64]| -> f64 {
            normalise(window).iter().zip(&shape).map(|(a, b)| (a - b).powi(2)).sum()
        };
        let series = ps2c_sax::z_normalise(test.series(row).channel(0));
        let least = series.windows(shape.len()).map(squared).fold(f64::INFINITY, f64::min);
        assert!((f64::from(got).powi(2) - least).abs() < 1e-2, "{got}² against {least}");
    }
}

#[test]
fn a_model_file_names_the_distance_only_if_it_was_changed() {
    let data = plain(18, 1);
    for &distance in Distance::ALL {
        let model = paper().distance(distance).fit(&data).unwrap();
        let bytes = model.to_bytes().unwrap();
        let loaded = Model::from_bytes(&bytes).unwrap();
        assert_eq!(loaded.params(), model.params());
        assert_eq!(loaded.predict_proba(&data).unwrap(), model.predict_proba(&data).unwrap());
        let name = distance.name();
        let entry = format!("distance{}{name}", char::from(name.len() as u8));
        let is_named = bytes.windows(entry.len()).any(|text| text == entry.as_bytes());
        assert_eq!(is_named, distance != Distance::Raw);
    }
}

#[test]
fn a_distance_is_refused_outside_the_sax_scheme() {
    for &distance in Distance::ALL {
        let message = Params::default().distance(distance).check().unwrap_err().to_string();
        assert!(message.contains("distance must be none unless the scheme is sax"), "{message}");
        Params::default().scheme(Scheme::Sax).distance(distance).check().unwrap();
    }
    paper().scheme(Scheme::Dilated).check().unwrap();
    assert!(paper().scheme(Scheme::Dilated).distance(Distance::Both).check().is_err());
}
