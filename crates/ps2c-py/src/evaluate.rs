//! Cross-validation and pairs, of a PS2C model or of any estimator.

use std::sync::Mutex;

use numpy::PyReadonlyArray2;
use ps2c::data::Extent;
use ps2c::{Error, Evaluation, Evaluator, LearnerOutput};
use ps2c_report::Scorecard;
use ps2c_sources::{Loader, Source};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::collection::Collection;
use crate::decide::columns;
use crate::model::params;
use crate::read::{Input, Item, Notes};
use crate::rules::Rules;

const FOLDS: usize = 5;

/// The keywords of `ps2c.evaluate` that are not for reading.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    folds: Option<usize>,
    blocks: bool,
    test: Option<Item>,
    resamples: Option<String>,
    preset: String,
    settings: Vec<(String, String)>,
    threads: usize,
    interval: Option<f64>,
    rules: Rules,
    tolerance: Option<String>,
    /// The name of another library's estimator, and a function from a training set and a test set to its answers.
    learner: Option<(String, Py<PyAny>)>,
}

/// The JSON of an evaluation, its report as a page and as an iframe, and the held-out predictions.
type Outputs<'py> = ([String; 3], Bound<'py, PyDict>);

#[pyfunction]
pub(crate) fn evaluate(
    py: Python<'_>,
    input: Input,
    options: Options,
) -> PyResult<(Outputs<'_>, Notes)> {
    let Options { folds, blocks, test, interval, learner, .. } = options;
    let (params, deciding) =
        (params(&options.preset, &options.settings)?, options.rules.deciding());
    let tolerance = options.tolerance.map(|text| text.parse::<Extent>()).transpose();
    let tolerance =
        tolerance.map_err(|error| PyValueError::new_err(format!("tolerance: {error}")))?;
    let resamples = options.resamples.map(|text| ps2c_cli::resamples(&text)).transpose();
    let resamples =
        resamples.map_err(|error| PyValueError::new_err(format!("resamples: {error}")))?;

    // An exception of the estimator's is raised as it is.
    let exception = Mutex::new(None);
    let learn = |train: &ps2c::Collection, test: &ps2c::Collection| {
        let function = &learner.as_ref().ok_or(Error::Cancelled)?.1;
        Python::attach(|py| answers(function.bind(py), [train, test])).map_err(|error| {
            exception.lock().into_iter().next().map(|mut slot| slot.replace(error));
            Error::Cancelled
        })
    };
    let outcome = input.load(py, options.threads, |loader, mut sources, wanted, notes| {
        let progress = |_, _, _| wanted();
        let evaluator =
            Evaluator::new(&params).for_report(true).interval(interval).progress(&progress);
        let evaluator = evaluator.deciding(&deciding).tolerance(tolerance);
        let evaluator =
            learner.iter().fold(evaluator, |own, (name, _)| own.with_learner(name, &learn));
        let pair = match (&input.0[..], &test) {
            (_, Some(test)) => sources.pop().map(|train| [train, test.source()]),
            ([Item::Path(folder)], None) if folds.is_none() && !blocks => {
                Loader::pair_in(folder)?.map(|pair| pair.map(Source::from))
            }
            _ => None,
        };
        let evaluation = match (pair, resamples) {
            (Some(pair), resamples) => {
                loader.evaluate_pair(pair, &resamples.unwrap_or(vec![0]), &evaluator, notes)
            }
            (None, None) => {
                loader.blocks(blocks).evaluate(sources, folds.unwrap_or(FOLDS), &evaluator, notes)
            }
            (None, Some(_)) => Err(Error::Folds(
                "⟦resamples=⟧ needs ⟦test=⟧ as well; to cross-validate, use ⟦folds=⟧".into(),
            )),
        }?;
        let card = Scorecard::of("Held-out scores", &evaluation);
        let json = serde_json::to_string(&evaluation).map_err(std::io::Error::from)?;
        Ok(([json, card.html(), card.iframe()], evaluation))
    });
    let ((texts, evaluation), notes) =
        outcome.map_err(|error| exception.into_inner().ok().flatten().unwrap_or(error))?;
    Ok(((texts, predictions(py, &evaluation)?), notes))
}

fn answers(learner: &Bound<'_, PyAny>, sets: [&ps2c::Collection; 2]) -> PyResult<LearnerOutput> {
    let [train, test] = sets.map(|series| Collection(series.clone()));
    let given = learner.call1((train, test))?;
    if sets[0].targets().is_some() {
        return given.extract().map(LearnerOutput::Values);
    }
    let (classes, probabilities): (Vec<usize>, PyReadonlyArray2<'_, f64>) = given.extract()?;
    let shape = probabilities.as_array().dim();
    let cells = probabilities.as_array().iter().copied().collect();
    let probabilities = ps2c::ndarray::Array2::from_shape_vec(shape, cells).unwrap_or_default();
    Ok(LearnerOutput::Labels(classes, probabilities))
}

/// The columns of `evaluate -o`. None stands for an empty cell.
fn predictions<'py>(py: Python<'py>, evaluation: &Evaluation) -> PyResult<Bound<'py, PyDict>> {
    let number = |run: usize| evaluation.runs[run].fold.unwrap_or(evaluation.runs[run].resample);
    if let Some(scans) = &evaluation.scans {
        let each = |scan| scans.outcomes(scan).into_iter().map(move |outcome| (scan, outcome));
        let rows = Vec::from_iter(scans.rows.iter().flat_map(each));
        return Ok(columns! { py, rows, |row|
            "source" => row.0.source,
            "id" => &row.0.id,
            "point" => row.1.0,
            "run" => number(row.0.run),
            "actual" => row.1.1,
            "label" => row.1.2.map(|peak| &peak.label),
            "score" => row.1.2.map_or(f64::NAN, |peak| peak.score),
        });
    }
    if let Some(residuals) = &evaluation.residuals {
        return Ok(columns! { py, residuals.rows(), |row|
            "source" => row.source,
            "id" => &row.id,
            "start" => row.span.as_ref().map(|span| span.points.start),
            "group" => &row.group,
            "run" => number(row.run),
            "actual" => row.actual,
            "value" => row.value,
            "low" => row.margin.map(|margin| row.value - margin),
            "high" => row.margin.map(|margin| row.value + margin),
        });
    }
    let classes = evaluation.outcomes.confusion().classes();
    Ok(columns! { py, evaluation.outcomes.rows(), |row|
        "source" => row.source,
        "id" => &row.id,
        "start" => row.span.as_ref().map(|span| span.points.start),
        "group" => &row.group,
        "run" => number(row.run),
        "actual" => row.actual.map(|class| &classes[class]),
        "label" => &classes[row.predicted],
        "probability" => row.probabilities[row.predicted],
    })
}
