//! The time to predict one series with a loaded model.

use anyhow::Result;
use ps2c::{Collection, Model, Params, Preset};
use ps2c_benches::generate;

use super::report::{Measure, Section, figure, table};
use super::timing::{median, on_one_thread, quantile, time};

const POINTS: usize = 500;

pub(super) fn measure(quick: bool) -> Result<Section> {
    let (series, calls) = if quick { (15, 50) } else { (150, 2_000) };
    let (train, test) = (generate(series, POINTS, 0)?, generate(calls, POINTS, 1)?);
    let (mut rows, mut measures) = (Vec::new(), Vec::new());
    for &preset in Preset::ALL {
        let model = Model::from_bytes(&Params::new(preset).fit(&train)?.to_bytes()?)?;
        let milliseconds = |values: &[f64]| {
            let (seconds, _) = time(|| Ok(model.predict(&Collection::from_rows([values])?)?))?;
            Ok(1e3 * seconds)
        };
        let times: Vec<f64> =
            on_one_thread(|| test.iter().map(|series| milliseconds(series.channel(0))).collect())?;
        rows.push(vec![preset.to_string(), figure(median(&times)), figure(quantile(&times, 0.99))]);
        if preset == Preset::Default {
            let name = format!("Predicting one {POINTS}-point series");
            measures.push(Measure::at_most(&name, median(&times), " ms", 1.0, Some(0.3)));
        }
    }
    let details = table(&["Preset", "Median, ms", "99th percentile, ms"], rows);
    Ok(Section { title: "Latency".into(), measures, details })
}
