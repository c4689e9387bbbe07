//! The training series that count, and how much each one does.

use ndarray::Array2;
use ps2c_data::{Labels, find_class};

use crate::params::Weighting;
use crate::prepare::Prepared;
use crate::{Collection, Error, Params};

/// Turns a matrix of weighted stratum indicators, with a row for each of some training rows, into
/// the responses that forward selection should predict.
pub(crate) type Responses = fn(&Collection, &[usize], Array2<f32>) -> Array2<f32>;

/// The series of positive weight, with what their task wants the features to tell apart.
pub(crate) struct TrainingSet<'a> {
    pub(crate) series: Prepared<'a>,
    /// The row of each series among all that were given.
    pub(crate) given_rows: Vec<usize>,
    /// The number of series that were given, but have no weight.
    pub(crate) left_out: usize,
    /// The classes, or the bins of the target.
    pub(crate) strata: Labels,
    /// For each series, the class that must remain in training when a unit is held out.
    pub(crate) required: Vec<usize>,
    pub(crate) responses: Responses,
    /// Whether the head is to be tested on held-out series.
    pub(crate) holds_out: bool,
}

/// The series whose weight times their `factor` is above 0, with that product as their weight, and
/// their rows. Without weights or a factor, those are all the series.
pub(crate) fn weighted<'a>(
    data: &'a Prepared<'_>,
    factor: Option<&dyn Fn(usize) -> f64>,
) -> Result<(Prepared<'a>, Vec<usize>), Error> {
    if data.weights().is_none() && factor.is_none() {
        return Ok((data.borrowed(), Vec::from_iter(0..data.len())));
    }
    let weight = |row: usize| of_row(data, row) * factor.map_or(1.0, |factor| factor(row));
    let rows = Vec::from_iter((0..data.len()).filter(|&row| weight(row) > 0.0));
    if rows.is_empty() && !data.is_empty() {
        return Err(Error::ZeroWeights);
    }
    let kept = data.select(&rows).with_weights(rows.iter().map(|&row| weight(row)))?;
    Ok((kept, rows))
}

/// The weight of each of `classes`, if the parameters give weights by label.
pub(crate) fn of_classes(params: &Params, classes: &[String]) -> Result<Option<Vec<f64>>, Error> {
    let Weighting::ByLabel(by_label) = &params.class_weight else { return Ok(None) };
    let (mut by_class, mut unknown) = (vec![None; classes.len()], None);
    for (label, weight) in by_label {
        match find_class(classes, label) {
            Some(class) => by_class[class] = Some(*weight),
            None => unknown = Some(label),
        }
    }
    // A fold may lack a class. A label that is misspelt also leaves its class without a weight.
    if let Some(label) = unknown.filter(|_| by_class.contains(&None)) {
        let expected = "weights for labels that the data has".into();
        return Err(Error::Parameter { name: "class_weight", expected, got: format!("{label:?}") });
    }
    Ok(Some(by_class.into_iter().map(|weight| weight.unwrap_or(1.0)).collect()))
}

/// A series' own weight, which is 1 if the data has no weights.
pub(crate) fn of_row(data: &Collection, row: usize) -> f64 {
    data.weights().map_or(1.0, |weights| weights[row])
}

/// The weight that the parameters give to a label by name, or else 1.
pub(crate) fn of_label(params: &Params, label: &str) -> f64 {
    let Weighting::ByLabel(weights) = &params.class_weight else { return 1.0 };
    let class = [label.to_owned()];
    weights
        .iter()
        .rfind(|given| find_class(&class, &given.0).is_some())
        .map_or(1.0, |given| given.1)
}

/// The weights of the series, unless they are all the same.
pub(crate) fn differing(data: &Collection) -> Option<&[f64]> {
    data.weights().filter(|weights| weights.iter().any(|weight| *weight != weights[0]))
}
