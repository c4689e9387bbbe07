//! Tries a claim about a shapelet on series that did not choose it.

use ps2c_data::find_class;

use super::evidence::{Check, Class, Speaks};
use super::significance::{chance_of_share, lower_share, thinned};
use crate::prepare::Prepared;
use crate::{Collection, Error, Model};

/// The chance that any claim at all holds where classes do not differ.
const LUCK: f64 = 0.02;
/// A claim that is right less often than this is not worth making.
const USEFUL: f64 = 0.7;
/// The most new series of one class that are tried.
const MAX_PER_CLASS: usize = 200;

/// Fills in the checks of `classes`: on the labelled series of `new` if it has any of the class
/// and of another, or else on the model's witnesses.
pub(super) fn fill(
    model: &Model,
    classes: &mut [Class],
    new: Option<&Prepared<'_>>,
    may_hold: bool,
) -> Result<(), Error> {
    let claims: usize = classes.iter().map(|class| class.shapelets.len()).sum();
    let named = classes.iter().flat_map(|class| &class.shapelets).map(|e| e.shapelet.index);
    let named = Vec::from_iter(named);
    let kept = (0..model.record.examples.len()).filter(|&example| model.record.witnesses[example]);
    let kept = Vec::from_iter(kept.map(|example| (model.record.example_strata[example], example)));
    // The head saw the witnesses, and so they helped to pick these shapelets out of all that were
    // found. Each of those therefore counts as a claim that was tried.
    let found = model.params.candidates.unwrap_or(0).max(model.shapelets());
    let mut juries = vec![(false, &model.record.examples, kept, 2 * found * classes.len())];
    juries.extend(new.map(|data| (true, data, labelled(model, data), claims)));
    for (on_new_series, data, members, tried) in juries {
        let x = model.features.distances(&named, data, members.iter().map(|member| member.1))?;
        let all = classes
            .iter_mut()
            .enumerate()
            .flat_map(|(c, class)| class.shapelets.iter_mut().map(move |e| (c, e)));
        for ((class, evidence), distances) in all.zip(x.columns()) {
            let side = |own: bool| {
                let side = members.iter().zip(distances).filter(|(m, _)| (m.0 == class) == own);
                let mut side = Vec::from_iter(side.map(|(_, &distance)| f64::from(distance)));
                side.sort_by(f64::total_cmp);
                side
            };
            let (own, others) = (side(true), side(false));
            if own.is_empty() || others.is_empty() {
                continue;
            }
            let nearer = lower_share(&own, &others);
            let separation = if evidence.speaks == Speaks::For { nearer } else { 1.0 - nearer };
            let beyond_chance =
                chance_of_share(separation, own.len(), others.len()) * (tried as f64) < LUCK;
            evidence.check = Some(Check {
                on_new_series,
                series: members.len(),
                separation,
                holds: may_hold && separation >= USEFUL && beyond_chance,
                own_distances: thinned(&own),
                other_distances: thinned(&others),
            });
        }
    }
    Ok(())
}

/// Pairs of a class and a row, spread evenly over each class.
fn labelled(model: &Model, data: &Collection) -> Vec<(usize, usize)> {
    let class = |row| Some((find_class(model.classes(), data.known_label(row)?)?, row));
    super::survey::evenly(model, (0..data.len()).filter_map(class), MAX_PER_CLASS)
}
