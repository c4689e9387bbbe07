//! How much each training series counts.

use std::borrow::Cow;

use ps2c_data::find_class;

use crate::params::Weighting;
use crate::{Collection, Error, Params};

/// The training series that count at all, each with its own weight times its class's.
pub(crate) struct Weighted<'a> {
    pub(crate) data: Cow<'a, Collection>,
    /// Their rows among all that were given, if any were left out.
    pub(crate) rows: Option<Vec<usize>>,
}

pub(crate) fn apply<'a>(params: &Params, data: &'a Collection) -> Result<Weighted<'a>, Error> {
    let by_label =
        if let Weighting::ByLabel(weights) = &params.class_weight { &weights[..] } else { &[] };
    let Some(labels) = data.labels().filter(|_| data.weights().is_some() || !by_label.is_empty())
    else {
        return Ok(Weighted { data: Cow::Borrowed(data), rows: None });
    };
    let (mut by_class, mut unknown) = (vec![None; labels.classes().len()], None);
    for (label, weight) in by_label {
        match find_class(labels.classes(), label) {
            Some(class) => by_class[class] = Some(*weight),
            None => unknown = Some(label),
        }
    }
    // A fold may lack a class. A label that is misspelt also leaves its class without a weight.
    if let Some(label) = unknown.filter(|_| by_class.contains(&None)) {
        let expected = "weights for labels that the data has".into();
        return Err(Error::Parameter { name: "class_weight", expected, got: format!("{label:?}") });
    }
    let weight = |row: usize| {
        data.weights().map_or(1.0, |weights| weights[row])
            * by_class[labels.indices()[row]].unwrap_or(1.0)
    };
    let rows = Vec::from_iter((0..data.len()).filter(|&row| weight(row) > 0.0));
    if rows.is_empty() && !data.is_empty() {
        return Err(Error::ZeroWeights);
    }
    let kept = data.select(&rows).with_weights(rows.iter().map(|&row| weight(row)))?;
    Ok(Weighted { data: Cow::Owned(kept), rows: (rows.len() < data.len()).then_some(rows) })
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
