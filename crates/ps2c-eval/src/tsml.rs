//! The predictions file of the Python package tsml-eval.

use std::path::PathBuf;
use std::time::Duration;

use crate::Predictions;

/// Which run some predictions came from, for the head of a tsml-eval file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RunInfo {
    classifier: String,
    dataset: String,
    resample: u32,
    parameters: String,
    times: Option<(Duration, Duration)>,
}

impl RunInfo {
    /// Describes a run. The format has no quoting and the names become folders, so commas, slashes
    /// and control characters in them become underscores.
    pub fn new(classifier: &str, dataset: &str, resample: u32) -> Self {
        let plain = |name: &str| match name {
            "" | "." | ".." => "_".to_owned(),
            _ => name.replace(|c: char| c.is_control() || matches!(c, ',' | '/' | '\\'), "_"),
        };
        let (classifier, dataset) = (plain(classifier), plain(dataset));
        Self { classifier, dataset, resample, parameters: String::new(), times: None }
    }

    /// Sets the line of free text, which is empty by default.
    #[must_use]
    pub fn parameters(mut self, text: &str) -> Self {
        self.parameters = text.replace(char::is_control, " ");
        self
    }

    /// Sets the times, which are unknown by default.
    #[must_use]
    pub fn times(mut self, fit: Duration, predict: Duration) -> Self {
        self.times = Some((fit, predict));
        self
    }

    /// Where tsml-eval looks for the file, below its results folder.
    pub fn path(&self) -> PathBuf {
        let file = format!("testResample{}.csv", self.resample);
        [&self.classifier, "Predictions", &self.dataset, &file].iter().collect()
    }
}

impl Predictions {
    /// The text of the file that tsml-eval loads from [`RunInfo::path`].
    pub fn to_tsml(&self, run: &RunInfo) -> String {
        // The format numbers classes in the order of their labels as text: "10" precedes "2".
        let mut order: Vec<usize> = (0..self.classes.len()).collect();
        order.sort_by_key(|&class| &self.classes[class]);
        let mut number = vec![0; order.len()];
        for (place, &class) in order.iter().enumerate() {
            number[class] = place;
        }

        let milliseconds = |time: Duration| time.as_micros() as f64 / 1e3;
        let (fit, predict) =
            run.times.map_or((-1.0, -1.0), |times| (milliseconds(times.0), milliseconds(times.1)));
        let RunInfo { classifier, dataset, resample, parameters, .. } = run;
        let mut text = format!("{dataset},{classifier},TEST,{resample},MILLISECONDS,ps2c-eval\n");
        text += &format!("{parameters}\n");
        text += &format!("{},{fit},{predict},-1,-1,{},,-1,-1\n", self.accuracy(), order.len());
        for series in 0..self.truth.len() {
            text += &format!("{},{},", number[self.truth[series]], number[self.predicted[series]]);
            for &class in &order {
                text += &format!(",{:?}", self.probability(series, class));
            }
            text.push('\n');
        }
        text
    }
}
