//! The tables from which the C turns scores into answers.

use ps2c::{Chain, Finding};

use crate::export::Shape;
use crate::source::{self, Part};
use crate::tables::{Tables, double, float, string};
use crate::{Error, Export};

/// The most floats that a stream keeps of its past segments.
const MOST: usize = 1 << 26;

pub(crate) struct Task {
    pub(crate) scores: usize,
    /// The code that answers on a stream, and the words that it adds to one.
    pub(crate) part: Part,
    pub(crate) stream: usize,
    /// The hops by which its answers are late.
    pub(crate) delay: usize,
}

pub(crate) fn write(
    export: &Export<'_>,
    shape: &Shape,
    mirrors: bool,
    tables: &mut Tables,
) -> Result<Task, Error> {
    let Export { model, deciding, interval, .. } = export;
    tables.heading("The answers");
    tables.define("ESTIMATES", u8::from(model.regressor().is_some()));
    tables.define("EVENTS", u8::from(model.finds_events()));
    tables.define("REJECTS", u8::from(deciding.reject.is_some()));
    let mut task = Task { scores: model.classes().len(), part: source::PLAIN, stream: 0, delay: 0 };
    if let Some((regressor, [mean, deviation])) = model.regressor().zip(model.stages().scale) {
        if *deciding != Default::default() {
            return Err(Error::NoLabels);
        }
        let margin = interval.map(|share| regressor.margin(share)).transpose()?;
        tables.define("TARGET_MEAN", format!("({})", double(mean)));
        tables.define("TARGET_DEVIATION", double(deviation));
        tables.define("INTERVAL", double(interval.unwrap_or(0.0)));
        tables.define("HALF_RANGE", float(margin.unwrap_or(0.0)));
        task.scores = 1;
    } else if interval.is_some() {
        return Err(Error::NoTarget);
    } else {
        deciding.check(&shape.cutting)?;
        tables.define("CLASSES", task.scores);
        tables.strings("classes", model.classes())?;
    }
    if let Some(label) = &deciding.reject {
        tables.define("REJECT_LABEL", string(label)?);
    }

    let (mut rows, mut width, mut threshold) = (0, 0, 0.0);
    if model.finds_events() {
        let Finding { threshold: own, reach, weights, background, .. } =
            model.finding(Some(shape.hop))?;
        tables.define("BACKGROUND", background);
        tables.define("REACH", reach);
        tables.floats("event_weights", weights);
        let edge = if mirrors { (shape.segment / 2 + 1) * shape.channels } else { 0 };
        (rows, width, threshold) = (2 * reach + 1, 1 + task.scores, own);
        task = Task { part: source::EVENTS, stream: edge + 6, delay: reach, ..task };
    } else if deciding.smooth {
        let mut cut = model.provenance().clone();
        cut.cutting = shape.cutting.clone();
        let Chain { transitions, divisors, power, delay, .. } = model.chain(&cut)?;
        tables.define("DELAY", delay);
        tables.define("POWER", float(power));
        tables.define("LEAST_PROBABILITY", float(Chain::FLOOR));
        tables.floats("transitions", transitions);
        tables.floats("divisors", divisors);
        (rows, width) = (delay + 1, 1 + 2 * task.scores);
        task = Task { part: source::SMOOTHING, delay, ..task };
    }
    if rows.saturating_mul(width) > MOST {
        return Err(Error::Stream);
    }
    tables.define("THRESHOLD", float(deciding.threshold.unwrap_or(threshold)));
    tables.define("SCORES", task.scores);
    tables.define("PAST", rows);
    tables.define("PAST_WIDTH", width);
    task.stream += if rows > 0 { rows * width + 2 } else { 0 };
    Ok(task)
}
