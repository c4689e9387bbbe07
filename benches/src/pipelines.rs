//! Workloads that run whole fits, and those that use a fitted model.

use anyhow::{Result, bail};
use ps2c::data::{Cutting, Extent, Segmenting};
use ps2c::explain::Explainer;
use ps2c::{Collection, Cutter, Deciding, Params, Preset, Timeline};

use crate::series::{generate, multivariate, with_events};
use crate::workloads::{Job, Size, job};

/// The cases of the stage `pipeline` beside the presets, and those of the stage `model`.
pub(crate) const FITS: [&str; 4] = ["multivariate", "bands", "events", "regression"];
pub(crate) const USES: [&str; 3] = ["predict", "stream", "explain"];

/// A fit, and predictions for as much new data.
pub(crate) fn fit(case: &str, Size { series, points }: Size) -> Result<Job> {
    let both = |make: &dyn Fn(u64) -> Result<Collection>| anyhow::Ok((make(0)?, make(1)?));
    let (params, (train, test)) = match case {
        "multivariate" => (Params::default(), both(&|seed| multivariate(series, 6, points, seed))?),
        "bands" => (
            Params::new(Preset::Fast).bands(16),
            both(&|seed| generate(series, 16 * points, seed))?,
        ),
        "events" => {
            let (train, test) = both(&|seed| with_events(series / 3, 2 * points, seed))?;
            let cutting = segments_of(points / 2).events(true);
            return job(move || {
                let windows = Cutter::for_training(&cutting, &train)?.cut(train.clone())?;
                let model = Params::default().shapelets(64).fit(&windows)?;
                Ok(model.events(test.clone(), &Deciding::new())?)
            });
        }
        "regression" => {
            let (train, test) = both(&|seed| with_targets(&generate(series, points, seed)?))?;
            return job(move || {
                let regressor = Params::default().fit_regressor(&train)?;
                Ok((regressor.predict(&test)?, regressor.intervals(0.9)?))
            });
        }
        preset => (Params::new(preset.parse()?), both(&|seed| generate(series, points, seed))?),
    };
    job(move || Ok(params.fit(&train)?.classify(&test)?))
}

/// Work with a default model, whose fit is not measured.
pub(crate) fn with_model(case: &str, Size { series, points }: Size) -> Result<Job> {
    let model = Params::default().fit(&generate(series, points, 0)?)?;
    let test = generate(series, points, 1)?;
    match case {
        "predict" => job(move || Ok(model.classify(&test)?)),
        "explain" => {
            let some = test.select(&Vec::from_iter(0..series / 6));
            job(move || Ok(Explainer::new(&model).explain(Some(&some))?))
        }
        "stream" => {
            let values = Vec::from_iter(test.iter().flat_map(|series| series.channel(0).to_vec()));
            let recording = Collection::from_rows([values])?;
            let cutting = segments_of(points).hop(Extent::Points(points / 4));
            job(move || {
                let mut timeline =
                    Timeline::new().deciding(&model, &Deciding::new().smooth(true), true);
                let segments = model.cutter(&cutting)?.cut(recording.clone())?;
                Ok((timeline.push(&segments, &model.assess(&segments)?)?, timeline.finish()))
            })
        }
        _ => bail!("there is no workload model/{case}"),
    }
}

fn segments_of(points: usize) -> Cutting {
    Cutting::new().segment(Segmenting::Every(Extent::Points(points)))
}

/// The same series, each with its greatest value as its target.
fn with_targets(data: &Collection) -> Result<Collection> {
    let rows = || data.iter().map(|series| series.channel(0));
    let peaks = rows().map(|values| values.iter().copied().fold(f64::MIN, f64::max));
    Ok(Collection::from_rows(rows())?.with_targets(peaks)?)
}
