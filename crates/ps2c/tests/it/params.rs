//! Parameters by name, and their ranges.

use ps2c::{Collection, Error, Params, Preset};

use crate::shapes::plain;

#[test]
fn values_read_back_as_they_were_written() {
    for &preset in Preset::ALL {
        let mut params = Params::new(Preset::Compact).seed(9);
        let wanted = Params::new(preset).temperature(1e-300).values();
        wanted.iter().for_each(|(name, value)| params.set(name, value).unwrap());
        assert_eq!(params.values(), wanted);
    }
}

#[test]
fn the_paper_preset_is_the_papers_setting() {
    let mut paper = Params::new(Preset::Paper);
    let setting = "alphabets=2-8 windows=2-6 max-pattern-length=20 min_quality=0.05 \
                   temperature=0.5 patterns=4 shapelets=None head=extra_trees";
    for (name, value) in setting.split(' ').filter_map(|pair| pair.split_once('=')) {
        paper.set(name, value).unwrap();
    }
    assert_eq!(paper, Params::new(Preset::Paper));
}

#[test]
fn an_error_names_the_parameter_its_range_and_the_value() {
    for (name, value, expected) in [
        ("alphabets", "1-4", "alphabets must be from 2 to 26, got 1"),
        ("windows", "0", "windows must be from 1 to 1000000, got 0"),
        ("windows", "1-999999999999", "of at most 1000 numbers"),
        ("min_quality", "NaN", "min_quality must be from 0.0 to 1.0, got NaN"),
        ("temperature", "0", "temperature must be finite and above 0, got 0.0"),
        ("shapelets", "99999999999", "shapelets must be from 1 to 100000"),
        ("features", "drift,drift", "without repeats, got drift,drift"),
        ("head", "svm", "head must be one of ridge, extra-trees, tree, discriminant, got \"svm\""),
        ("colour", "red", "no parameter named \"colour\""),
    ] {
        let mut params = Params::default();
        let outcome = params.set(name, value).and_then(|()| params.fit(&plain(6, 1)));
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_fit_that_would_exhaust_memory_is_refused() {
    let rows = (0..20_000).map(|row| [f64::from(row), 0.0]);
    let data = Collection::from_rows(rows).unwrap().with_labels(["a", "b"].repeat(10_000)).unwrap();
    for params in [Params::default().shapelets(100_000), Params::new(Preset::Paper).trees(100_000)]
    {
        assert!(matches!(params.fit(&data), Err(Error::TooLarge { .. })));
    }
}
