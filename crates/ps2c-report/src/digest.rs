//! What both forms of a report on a regressor say, and the form for a terminal.

use std::collections::BTreeMap;

use ps2c::data::Series;
use ps2c::explain::{Contrast, Explainer, Mover, Reasons, Reckoning};
use ps2c::words::{self, number};
use ps2c::{Collection, Error, Model};

use crate::Report;
use crate::outline::picture;
use crate::ruler::Ruler;
use crate::text::sparkline;
use crate::wording::{self, count, name};

/// The most stretches that are named, for the model and for one series.
const STRETCHES: usize = 5;
/// A stretch stands out if it does so many times its even share.
const STANDS_OUT: f64 = 1.5;
/// Channels are named in place of intervals if the largest intervals have less than this share of the total.
/// One channel that counts evenly along its 16 intervals gives 5/16.
const LOCALISED: f64 = 0.4;

pub(crate) struct Digest<'a> {
    pub(crate) model: &'a Model,
    pub(crate) title: Option<&'a str>,
    pub(crate) reasons: Reasons,
    /// The target's name, safe to show.
    pub(crate) target: String,
    pub(crate) ruler: Ruler,
    /// The kept training series, by their rows from 1.
    pub(crate) examples: BTreeMap<usize, Series<'a>>,
    /// The series that are explained: the largest errors, and then some from along the range.
    pub(crate) rows: Vec<(Series<'a>, Reckoning)>,
}

/// An amount with its sign.
pub(crate) fn signed(amount: f64) -> String {
    format!("{}{}", if amount < 0.0 { '−' } else { '+' }, number(amount.abs()))
}

/// The channel and the place of each stretch, with its amount, by falling size.
fn ranked(stretches: impl Iterator<Item = Vec<f64>>) -> Vec<(usize, usize, f64)> {
    let each = |(channel, own): (usize, Vec<f64>)| {
        own.into_iter().enumerate().map(move |(place, amount)| (channel, place, amount))
    };
    let mut all = Vec::from_iter(stretches.enumerate().flat_map(each));
    all.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    all
}

/// The channels with their sums, by falling size, if there are several and no intervals stand out.
/// That is so where summary statistics decide, since those have no position.
fn by_channel(intervals: &[(usize, usize, f64)]) -> Option<Vec<(usize, f64)>> {
    let size = |most: usize| intervals.iter().take(most).map(|own| own.2.abs()).sum::<f64>();
    let mut sums = BTreeMap::new();
    intervals.iter().for_each(|&(channel, _, amount)| *sums.entry(channel).or_default() += amount);
    let mut sums = Vec::<(usize, f64)>::from_iter(sums);
    sums.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    (sums.len() > 1 && size(STRETCHES) < LOCALISED * size(usize::MAX)).then_some(sums)
}

/// What each interval adds for high targets, minus what it adds for low ones.
fn gaps([low, high]: &[Contrast; 2]) -> Vec<(usize, usize, f64)> {
    let channels = high.stretches.iter().zip(&low.stretches);
    ranked(channels.map(|(high, low)| high.iter().zip(low).map(|(a, b)| a - b).collect()))
}

impl<'a> Digest<'a> {
    /// `data` is prepared.
    pub(crate) fn new(
        report: &'a Report<'a>,
        data: Option<&'a Collection>,
        rows: usize,
    ) -> Result<Self, Error> {
        let (model, most) = (report.model, report.rows.unwrap_or(rows));
        let explainer = Explainer::new(model).matches(0);
        let explainer = explainer.shapelets_per_class(report.shapelets_per_class.unwrap_or(3));
        let reasons = explainer.reasons_in_brief(data)?;
        let mut rows = Vec::new();
        if let Some((data, regressor)) =
            data.zip(model.regressor()).filter(|_| reasons.beats_chance)
        {
            for row in picks(data, &regressor.predict(data)?, most) {
                rows.push((data.series(row), explainer.reckoning(data, row)?));
            }
        }
        let examples =
            BTreeMap::from_iter(explainer.examples().map(|(row, _, series)| (row, series)));
        let first = examples.values().next().map(Series::len);
        let length = first.filter(|_| model.lengths().start() == model.lengths().end());
        let (target, ruler) = (name(&reasons.target), Ruler::new(model, length));
        Ok(Self { model, title: report.title.as_deref(), reasons, target, ruler, examples, rows })
    }

    /// Whether to believe the model, and why.
    pub(crate) fn trust(&self) -> (String, Vec<String>) {
        let Reasons { estimate, score, seen_in_training, beats_chance, .. } = &self.reasons;
        let verdict = match beats_chance {
            true => {
                format!(
                    "The model predicts {} better than the mean baseline (always predicting the mean).",
                    self.target
                )
            }
            false => format!(
                "The model does not predict {} significantly better than the mean baseline (always predicting the mean) \
                 on the available series, so its predictions are not explained.",
                self.target
            ),
        };
        let caution = if *seen_in_training {
            " This data includes training series, so the errors are optimistic."
        } else {
            ""
        };
        let reasons = [
            score.map(|all| {
                format!(
                    "On these {} the model has {}.{caution}",
                    count(all.series, "series"),
                    words::errors(&all)
                )
            }),
            estimate.map(|all| {
                format!(
                    "On {}, each held out when the regressor was fitted, the model has {}.",
                    count(all.series, "training series"),
                    words::errors(&all)
                )
            }),
            Some(wording::model(self.model, None)),
        ];
        (verdict, reasons.into_iter().flatten().collect())
    }

    fn of_channel(&self, channel: usize) -> String {
        wording::channel(self.model, channel).map(|name| format!(" of {name}")).unwrap_or_default()
    }

    /// The stretches that do most to part high targets from low ones, each with what it adds to those.
    pub(crate) fn stretches(&self) -> Vec<(String, [f64; 2])> {
        let Some(ends @ [low, high]) = &self.reasons.contrast else { return Vec::new() };
        let all = gaps(ends);
        if let Some(channels) = by_channel(&all) {
            let named = |&(channel, _): &(usize, f64)| {
                let sums = [high, low].map(|end| end.stretches[channel].iter().sum());
                (wording::channel(self.model, channel).unwrap_or_default(), sums)
            };
            return channels.iter().take(STRETCHES).map(named).collect();
        }
        let even = all.iter().map(|stretch| stretch.2.abs()).sum::<f64>() / all.len() as f64;
        let parts = low.stretches[0].len() as f64;
        let named = |&(channel, k, _): &(usize, usize, f64)| {
            let place = self.ruler.part(&(k as f64 / parts..(k + 1) as f64 / parts));
            (place + &self.of_channel(channel), [high, low].map(|end| end.stretches[channel][k]))
        };
        all.iter()
            .filter(|stretch| stretch.2 > STANDS_OUT * even)
            .take(STRETCHES)
            .map(named)
            .collect()
    }

    /// What those amounts are.
    pub(crate) fn contrast(&self) -> Option<String> {
        let ends = self.reasons.contrast.as_ref()?;
        let [low, high] = ends.each_ref().map(|end| number(end.target));
        let part = if by_channel(&gaps(ends)).is_some() { "channel" } else { "interval" };
        Some(format!(
            "Contribution of each {part} to the prediction, for high {} (about {high}) and for low (about {low}).",
            self.target
        ))
    }

    /// Where a shape was cut from.
    pub(crate) fn source(&self, Mover { shapelet, .. }: &Mover) -> String {
        let (place, channel) =
            (self.ruler.stretch(shapelet.start..shapelet.end), self.of_channel(shapelet.channel));
        format!("{place}{channel}, from training row {}", shapelet.source_row)
    }

    /// Such as "Row 7: predicted 14.2, true value 13.8".
    pub(crate) fn heading(row: &Reckoning) -> String {
        let id = row.id.as_deref().map(|id| format!(" ({})", name(id))).unwrap_or_default();
        let actual = row.actual.map(|actual| format!(", true value {}", number(actual)));
        format!(
            "Row {}{id}: predicted {}{}",
            row.row,
            number(row.value),
            actual.unwrap_or_default()
        )
    }

    /// Lines that add up to a series' estimate.
    pub(crate) fn ledger(&self, length: usize, row: &Reckoning) -> Vec<(String, f64)> {
        let (all, parts) = (ranked(row.stretches.iter().cloned()), row.stretches[0].len());
        let line = |&(channel, k, amount): &(usize, usize, f64)| {
            let start = k * length / parts;
            let place = self.ruler.stretch(start..((k + 1) * length / parts).max(start + 1));
            (place + &self.of_channel(channel), amount)
        };
        let whole = |(channel, amount)| (self.whole_channel(row, channel), amount);
        let (mut lines, others) = match by_channel(&all) {
            Some(channels) => {
                (Vec::from_iter(channels.into_iter().map(whole)), "all other channels")
            }
            None => (all.iter().map(line).collect(), "all other intervals"),
        };
        let rest = lines.split_off(STRETCHES.min(lines.len()));
        lines.extend(
            (!rest.is_empty()).then(|| (others.into(), rest.iter().map(|own| own.1).sum())),
        );
        lines.push(("intercept (the same for every series)".into(), row.intercept));
        lines
    }

    /// A channel's name, with its summary statistic that adds most to this prediction.
    fn whole_channel(&self, row: &Reckoning, channel: usize) -> String {
        let name = wording::channel(self.model, channel).unwrap_or_default();
        // Statistics are of the channels as they were given, and not of frequency bands.
        let mut figures = row.statistics.iter().filter(|_| self.model.bands() == 0);
        match figures.find(|figure| figure.bounds.channel == channel) {
            Some(figure) => {
                let what = wording::statistic(self.model, channel, figure.bounds.statistic);
                format!("{name}, whose {what} is {}", number(figure.value))
            }
            None => name,
        }
    }

    pub(crate) fn text(&self) -> String {
        let (verdict, reasons) = self.trust();
        let mut lines =
            Vec::from_iter(self.title.map(name).into_iter().chain([verdict]).chain(reasons));
        if let Some(contrast) = self.contrast() {
            lines.extend([String::new(), contrast]);
            let line = |(place, [high, low]): (String, [f64; 2])| {
                format!("  {:>10} {:>10}  {place}", signed(high), signed(low))
            };
            let stretches = Vec::from_iter(self.stretches().into_iter().map(line));
            lines.extend(
                stretches.is_empty().then(|| format!("  {EVEN}")).into_iter().chain(stretches),
            );
        }
        for (verb, movers) in [("raise", &self.reasons.raising), ("lower", &self.reasons.lowering)]
        {
            lines.extend(
                (!movers.is_empty())
                    .then(|| format!("\nShapelets that {verb} the predicted {}", self.target)),
            );
            lines.extend(movers.iter().map(|mover| {
                let shape = sparkline(&picture(&mover.shapelet), 16);
                format!("  {:>10}  {shape:16}  {}", signed(mover.amount), self.source(mover))
            }));
        }
        for (series, row) in &self.rows {
            lines.extend([String::new(), Self::heading(row)]);
            let ledger = self.ledger(series.len(), row).into_iter();
            lines.extend(ledger.map(|(text, amount)| format!("  {:>10}  {text}", signed(amount))));
        }
        lines.join("\n") + "\n"
    }
}

/// What stands in place of the stretches if there are none.
pub(crate) const EVEN: &str =
    "No interval stands out: the contributions are spread over the whole series.";

/// At `most` so many rows: half by their errors, and the others evenly from the lowest estimate up.
fn picks(data: &Collection, values: &[f64], most: usize) -> Vec<usize> {
    let error =
        |row: usize| data.known_target(row).map_or(0.0, |actual| (actual - values[row]).abs());
    let mut rows = Vec::from_iter(0..values.len());
    rows.sort_by(|&a, &b| error(b).total_cmp(&error(a)));
    let mut rest =
        rows.split_off(rows.iter().take(most / 2).filter(|&&row| error(row) > 0.0).count());
    rest.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let more = (most - rows.len()).min(rest.len());
    rows.extend((0..more).map(|k| rest[k * (rest.len() - 1) / (more - 1).max(1)]));
    rows
}
