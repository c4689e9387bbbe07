//! Why one series got its label.

use ndarray::{Axis, aview1};
use ps2c_data::find_class;
use serde::Serialize;

use super::breakdown::Breakdown;
use super::lines::{self, Ledger, Line};
use super::locate::{Attribution, Located, Match};
use super::statistics::{Figure, figures};
use super::{Explainer, Neighbour};
use crate::features::statistics::by_column;
use crate::heads::first_highest;
use crate::prepare::Prepared;
use crate::{Error, Family, familiarity};

/// Why a series got its label and not the runner-up.
///
/// The margin is decomposed in three ways, each exact up to rounding:
///
/// - by shapelet: `margin` = `intercept` + the contributions of `matches` + `remainder`;
/// - by time: `margin` = `intercept` + all of `saliency` + `unplaced`;
/// - by channel: `margin` = `intercept` + all of `by_channel`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The series' place in the data, from 1.
    pub row: usize,
    /// Its id, if the data has ids.
    pub id: Option<String>,
    /// The predicted class.
    pub label: String,
    /// The probability of that class.
    pub probability: f64,
    /// The class with the next highest score.
    pub runner_up: String,
    /// The probability of that class.
    pub runner_up_probability: f64,
    /// The label in the data, if it has labels, spelled as in the model if the model knows it.
    pub actual: Option<String>,
    /// The predicted class's score minus the runner-up's. For trees, scores are probabilities.
    pub margin: f64,
    /// The part of the margin that does not depend on the series.
    pub intercept: f64,
    /// What `matches` leaves out: any shapelets that are not listed, and all other features.
    pub remainder: f64,
    /// The contributions of shapelets that are absent from the series, and so have no position in it.
    pub unplaced: f64,
    /// For each channel, a value for each time point: positive for evidence in favour of `label`, and
    /// negative for evidence in favour of `runner_up`.
    pub saliency: Vec<Vec<f64>>,
    /// The shapelets' matches, by falling size of contribution.
    pub matches: Vec<Match>,
    /// The contribution of each channel's features, including those in `unplaced`.
    pub by_channel: Vec<f64>,
    /// Its [familiarity](crate::Model::familiarity), if the model has that.
    pub familiarity: Option<f64>,
    /// A short summary of the same decision. For a misclassified series, it compares the predicted
    /// class with the true class.
    pub account: Account,
}

/// A summary of the margin of the predicted class over one other class: `lead` = `intercept` + the
/// contributions of `lines` + `rest`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// The class to compare with: the true class if the series is misclassified and the model knows
    /// that class, and otherwise the runner-up.
    pub rival: String,
    /// The probability of that class.
    pub rival_probability: f64,
    /// The margin: the predicted class's score minus the score of `rival`.
    pub lead: f64,
    /// The part of the margin that does not depend on the series.
    pub intercept: f64,
    /// The largest contributions, at most eight, in decreasing order.
    pub lines: Vec<Line>,
    /// The sum of the contributions that are not listed in `lines`.
    pub rest: f64,
    /// The share of `lines` in the absolute contributions of all such lines: at least 0.8.
    pub coverage: f64,
    /// `lead` minus `intercept`, broken down in four more ways. In JSON, its fields are flattened into
    /// this object.
    #[serde(flatten)]
    pub breakdown: Breakdown,
    /// Each statistic that the model reads, by falling size of contribution.
    pub statistics: Vec<Figure>,
    /// The nearest training series of the predicted class and of `rival`, among those that the model
    /// keeps.
    pub nearest: Vec<Neighbour>,
    /// As [`Row::saliency`], against `rival`. It is not in the JSON.
    #[serde(skip)]
    pub saliency: Vec<Vec<f64>>,
}

impl Row {
    /// A `pair` of classes takes the place of the predicted class and the runner-up.
    pub(super) fn of(
        explainer: &Explainer<'_>,
        data: &Prepared<'_>,
        index: usize,
        pair: Option<[usize; 2]>,
    ) -> Result<Self, Error> {
        let (model, columns, series) = (explainer.model, explainer.columns(), data.series(index));
        let x = model.features.row(data, index)?;
        let (scores, intercepts) = (model.head.scores(&x)?, model.head.intercepts());
        let ranked = || scores.iter().copied().enumerate();
        let winner = first_highest(ranked());
        let second = first_highest(ranked().filter(|entry| entry.0 != winner));
        let [winner, second] = pair.unwrap_or([winner, second]);
        let known = data.known_label(index).and_then(|label| find_class(model.classes(), label));
        let rival = known.filter(|&class| class != winner && pair.is_none()).unwrap_or(second);
        let probabilities =
            model.head.probabilities(&aview1(&scores).insert_axis(Axis(0)).to_owned());

        let excesses =
            x.main.iter().zip(explainer.neutral()).map(|(&x, neutral)| f64::from(x) - neutral);
        let excesses = &Vec::from_iter(excesses);
        let contributions = |class| model.head.contributions(&x, class);
        let against = |class: usize| {
            let pairs = contributions(winner)?.into_iter().zip(contributions(class)?);
            let figures = figures(model, (data, index), &x, &[(winner, 1.0), (class, -1.0)])?;
            let further = by_column(&model.input, figures.iter().map(|figure| figure.contribution));
            let contributions = pairs.map(|(gain, loss)| gain - loss).chain(further).collect();
            Attribution { model, columns, series, contributions, excesses }.locate()
        };
        let Located { matches, saliency, unplaced, pieces } = against(second)?;
        let breakdown = |pieces| Breakdown::of(model, series.channels(), columns, pieces);
        let (saliency, by_channel) = (saliency.finish(), breakdown(&pieces).by_channel);
        let summaries = &pieces[model.columns_of(Family::Shapelets).end..];
        let remainder =
            summaries.iter().flat_map(|piece| piece.amounts).fold(0.0, |sum, part| sum + part);

        let other = (rival != second).then(|| against(rival)).transpose()?;
        let (pieces, curves) = match other {
            Some(other) => (other.pieces, other.saliency.finish()),
            None => (pieces.clone(), saliency.clone()),
        };
        let mut statistics = figures(model, (data, index), &x, &[(winner, 1.0), (rival, -1.0)])?;
        statistics.sort_by(|a, b| b.contribution.abs().total_cmp(&a.contribution.abs()));
        let ledger = Ledger {
            model,
            columns,
            pieces: &pieces,
            statistics: &statistics,
            length: series.len(),
            classes: [winner, rival],
        };
        let (lines, rest, coverage) = lines::gather(&ledger);
        let (lead, intercept) =
            (scores[winner] - scores[rival], intercepts[winner] - intercepts[rival]);
        let account = Account {
            rival: model.classes()[rival].clone(),
            rival_probability: probabilities[[0, rival]],
            lead,
            intercept,
            rest,
            lines,
            coverage,
            breakdown: breakdown(&pieces),
            statistics,
            nearest: explainer.neighbours()?.nearest(model, &x.main, [winner, rival]),
            saliency: curves,
        };
        let assessment =
            model.familiarity.as_ref().map(|known| familiarity::assess(known, &x.main, series));
        let actual = data.labels().map(|labels| labels.label(index)).or(data.known_label(index));
        let spelled =
            |label| find_class(model.classes(), label).map_or(label, |c| &model.classes()[c]);
        Ok(Self {
            row: index + 1,
            id: data.ids().map(|ids| ids[index].clone()),
            label: model.classes()[winner].clone(),
            probability: probabilities[[0, winner]],
            runner_up: model.classes()[second].clone(),
            runner_up_probability: probabilities[[0, second]],
            actual: actual.map(|label| spelled(label).to_owned()),
            margin: scores[winner] - scores[second],
            intercept: intercepts[winner] - intercepts[second],
            remainder,
            unplaced,
            saliency,
            matches,
            by_channel,
            familiarity: assessment.transpose()?.map(|assessment| assessment.familiarity),
            account,
        })
    }

    /// Keeps the `most` largest matches.
    pub(super) fn keep(&mut self, most: usize) {
        let dropped = self.matches.drain(most.min(self.matches.len())..);
        self.remainder = dropped.fold(self.remainder, |sum, found| sum + found.contribution);
        self.matches.shrink_to_fit();
    }
}
