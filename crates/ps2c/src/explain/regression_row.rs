//! Why one series got its predicted value.

use serde::Serialize;

use super::breakdown::{Breakdown, STRETCHES};
use super::locate::{Attribution, Located};
use super::statistics::{Figure, figures};
use super::{Explainer, Match};
use crate::features::FeatureRow;
use crate::features::statistics::by_column;
use crate::prepare::Prepared;
use crate::{Collection, Error, Family, familiarity};

/// A regression model's prediction for one series, decomposed in three ways. All amounts are in the
/// units of the target, and each decomposition is exact up to rounding:
///
/// - by shapelet: `value` = `intercept` + the contributions of `matches` + `remainder`;
/// - by time: `value` = `intercept` + all of `saliency` + `unplaced`;
/// - by interval: `value` = `intercept` + all of `stretches`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reckoning {
    /// The series' place in the data, from 1.
    pub row: usize,
    /// Its id, if the data has ids.
    pub id: Option<String>,
    /// The prediction.
    pub value: f64,
    /// Its target, if it has one.
    pub actual: Option<f64>,
    /// The part of the prediction that does not depend on the series.
    pub intercept: f64,
    /// What `matches` leaves out: any shapelets that are not listed, and all other features.
    pub remainder: f64,
    /// The contributions of shapelets that are absent from the series, and so have no position in it.
    pub unplaced: f64,
    /// For each channel, the contribution of each time point to the prediction.
    pub saliency: Vec<Vec<f64>>,
    /// For each channel, the contributions of 16 equal intervals. An absent shapelet counts at the
    /// position that it was extracted from.
    pub stretches: Vec<Vec<f64>>,
    /// The shapelets' matches, by falling size of contribution.
    pub matches: Vec<Match>,
    /// Each statistic that the model reads, by falling size of contribution. They are part of `remainder`.
    pub statistics: Vec<Figure>,
    /// `value` minus `intercept`, broken down in four more ways. In JSON, its fields are flattened into
    /// this object.
    #[serde(flatten)]
    pub breakdown: Breakdown,
    /// Its [familiarity](crate::Model::familiarity).
    pub familiarity: Option<f64>,
}

impl Explainer<'_> {
    /// For a regressor: explains the prediction for the series at `index`, counted from 0.
    ///
    /// # Panics
    ///
    /// Unless `index` is below the number of series.
    pub fn reckoning(&self, data: &Collection, index: usize) -> Result<Reckoning, Error> {
        let mut all = self.reckon(&self.model.prepared(&data.select(&[index]))?, 0)?;
        let dropped =
            all.matches.drain(self.matches.unwrap_or(usize::MAX).min(all.matches.len())..);
        let remainder = dropped.fold(all.remainder, |sum, found| sum + found.contribution);
        all.matches.shrink_to_fit();
        Ok(Reckoning { row: index + 1, remainder, ..all })
    }

    /// With every match, for a series that is prepared.
    pub(super) fn reckon(&self, data: &Prepared<'_>, index: usize) -> Result<Reckoning, Error> {
        let (model, columns, series) = (self.model, self.columns(), data.series(index));
        let [mean, deviation] = model.checked_regressor()?.target().scale;
        let x = match data.has_statistics() {
            true => model.features.row(data, index)?,
            // The model's own spectrograms are only compared by their shapes, at the usual statistics.
            false => FeatureRow {
                main: model.features.main_row(series)?,
                statistics: vec![0.0; model.statistics()],
            },
        };
        let excesses =
            x.main.iter().zip(self.neutral()).map(|(&x, neutral)| f64::from(x) - neutral);
        let excesses = &Vec::from_iter(excesses);
        let mut statistics = figures(model, (data, index), &x, &[(0, deviation)])?;
        let further = by_column(&model.input, statistics.iter().map(|own| own.contribution));
        let contributions =
            model.head.contributions(&x, 0)?.iter().map(|c| c * deviation).chain(further).collect();
        statistics.sort_by(|a, b| b.contribution.abs().total_cmp(&a.contribution.abs()));
        let Located { matches, saliency, unplaced, pieces } =
            Attribution { model, columns, series, contributions, excesses }.locate()?;

        let mut stretches = vec![vec![0.0; STRETCHES]; series.channels()];
        for (column, piece) in columns.iter().zip(&pieces) {
            let sums = stretches[column.channel].iter_mut();
            sums.zip(piece.amounts).for_each(|(sum, part)| *sum += part);
        }
        let summaries = &pieces[model.columns_of(Family::Shapelets).end..];
        let assessment =
            model.familiarity.as_ref().map(|known| familiarity::assess(known, &x.main, series));
        Ok(Reckoning {
            row: index + 1,
            id: data.ids().map(|ids| ids[index].clone()),
            value: mean + deviation * model.head.scores(&x)?[0],
            actual: data.known_target(index),
            intercept: mean + deviation * model.head.intercepts()[0],
            remainder: summaries.iter().flat_map(|piece| piece.amounts).fold(0.0, |a, b| a + b),
            unplaced,
            saliency: saliency.finish(),
            stretches,
            matches,
            statistics,
            breakdown: Breakdown::of(model, series.channels(), columns, &pieces),
            familiarity: assessment.transpose()?.map(|assessment| assessment.familiarity),
        })
    }
}
