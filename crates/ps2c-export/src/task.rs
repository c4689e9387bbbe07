//! The tables from which the C turns scores into answers, which depend on the model's task.

use ps2c::{Chain, Collection, Finding, Model};

use crate::export::Shape;
use crate::source::{self, Part};
use crate::tables::{Tables, double, float, string};
use crate::{Error, Export};

/// The most floats that a stream keeps of its past segments.
const MOST: usize = 1 << 26;

/// How far a probability may be off, or an estimate in deviations of its target. The logarithms of the
/// odds may be off by four times as much.
const SLACK: f64 = 0.005;

pub(crate) struct Answers {
    /// Whether the C has the functions that take one whole series.
    pub(crate) predicts_whole_series: bool,
    pub(crate) scores: usize,
    pub(crate) warnings: Vec<String>,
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
) -> Result<Answers, Error> {
    let Export { model, deciding, interval, .. } = export;
    tables.heading("The outputs");
    tables.define("ESTIMATES", u8::from(model.regressor().is_some()));
    tables.define("EVENTS", u8::from(model.finds_events()));
    tables.define("REJECTS", u8::from(deciding.reject.is_some()));
    let mut task = Answers {
        predicts_whole_series: true,
        warnings: Vec::new(),
        scores: model.classes().len(),
        part: source::PLAIN,
        stream: 0,
        delay: 0,
    };
    if let Some((regressor, [mean, deviation])) = model.regressor().zip(model.stages().scale) {
        if *deciding != Default::default() {
            return Err(Error::NoLabels);
        }
        let margin = interval.map(|share| regressor.margin(share)).transpose()?;
        tables.define("TARGET_MEAN", format!("({})", double(mean)));
        tables.define("TARGET_DEVIATION", double(deviation));
        tables.define("INTERVAL", double(interval.unwrap_or(0.0)));
        tables.define("HALF_RANGE", float(margin.unwrap_or(0.0)));
        let intervals = interval.map(|share| regressor.intervals(share)).transpose()?;
        let (edges, margins) =
            intervals.map_or((Vec::new(), vec![0.0]), |own| (own.edges, own.margins));
        tables.define("INTERVAL_BINS", margins.len());
        tables.floats("interval_edges", edges.into_iter().chain([f64::from(f32::MAX)]));
        tables.floats("interval_margins", margins);
        task.warnings.extend(precision_warning(regressor.target().range()));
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
        task = Answers {
            predicts_whole_series: false,
            part: source::EVENTS,
            stream: edge + 6,
            delay: reach,
            ..task
        };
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
        task = Answers { part: source::SMOOTHING, delay, ..task };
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

/// Says so if a `float` has under a thousand values within the target's range.
fn precision_warning([least, greatest]: [f64; 2]) -> Option<String> {
    let size = least.abs().max(greatest.abs());
    let is_held = (f64::from(f32::MIN_POSITIVE)..f64::from(f32::MAX)).contains(&size)
        && 1e3 * f64::from(f32::EPSILON) * size < greatest - least;
    (!is_held).then(|| {
        format!(
            "a C float has about seven digits, and cannot hold predictions from {least} to {greatest} \
             precisely; subtract an offset from the target, or rescale it, and fit again"
        )
    })
}

/// What the library gives for the series of the self-test.
pub(crate) struct Expected {
    pub(crate) scores: Vec<f64>,
    /// The probabilities, or the predicted value.
    pub(crate) answer: Vec<f64>,
    /// How far the C may be from the scores, and from the answer.
    pub(crate) slacks: [f64; 2],
}

pub(crate) fn expected(model: &Model, data: &Collection) -> Result<Expected, Error> {
    let stages = model.stages();
    let (scores, answer, slacks) = match model.regressor().zip(stages.scale) {
        Some((regressor, [mean, deviation])) => {
            let value = regressor.predict(data)?[0];
            let rounding = f64::from(f32::EPSILON) * value.abs();
            (vec![(value - mean) / deviation], vec![value], [SLACK, SLACK * deviation + rounding])
        }
        None => {
            let found = model.classify(data)?;
            let slack = stages.ridge.map_or(SLACK, |ridge| 4.0 * SLACK / ridge.temperature());
            (found.scores().row(0).to_vec(), found.probabilities().row(0).to_vec(), [slack, SLACK])
        }
    };
    Ok(Expected { scores, answer, slacks })
}
