//! Reports and scorecards as text or as pages. Only this file asks which task a model has.

use crate::detections::Detections;
use crate::digest::Digest;
use crate::outline::Outline;
use crate::scorecard::{Results, Scorecard};
use crate::{Report, html, sentences, text};
use ps2c::data::Cutting;
use ps2c::{Collection, Error, Evaluation, Metrics, Task};

const HTML_ROWS: usize = 18;
const TEXT_ROWS: usize = 4;

impl Report<'_> {
    /// A short summary with sparklines, for a terminal. It has no control characters but newlines.
    ///
    /// # Errors
    /// If the model cannot [take](ps2c::Model::prepare) the data.
    pub fn text(&self) -> Result<String, Error> {
        self.render(TEXT_ROWS, text::summary, |digest| digest.text())
    }

    /// A whole HTML page, with no scripts and nothing to fetch.
    ///
    /// # Errors
    /// As [`text`](Self::text).
    pub fn html(&self) -> Result<String, Error> {
        self.render(HTML_ROWS, html::page, html::regressor_page)
    }

    /// Explains, in sentences, the prediction for the series at `index` of the
    /// [data](Self::data), counted from 0. If that series is the window of a detected `event`, give its label.
    ///
    /// # Errors
    /// As [`text`](Self::text), and if there is no such series.
    pub fn sentences(&self, index: usize, event: Option<&str>) -> Result<Vec<String>, Error> {
        let missing = || Error::Recording(format!("the data has no series {index}"));
        let series =
            self.data.filter(|data| index < data.len()).ok_or_else(missing)?.select(&[index]);
        let series = (&*self.model.prepare(&series)?, 0);
        match self.model.task() {
            Task::Regression => sentences::of_value(self, series),
            _ => sentences::of_label(self, series, event),
        }
    }

    /// Series are drawn as the model sees them.
    fn render(
        &self,
        rows: usize,
        draw: fn(&Outline<'_>) -> String,
        draw_regressor: fn(&Digest<'_>) -> String,
    ) -> Result<String, Error> {
        let scan = |(recordings, given): &(&Collection, Cutting)| {
            Detections::new(self.model, recordings, given, self.rows.unwrap_or(rows))
        };
        let detections = self.recordings.as_ref().map(scan).transpose()?;
        let windows = detections.as_ref().map(|own| &own.windows).filter(|all| !all.is_empty());
        let data = self.data.or(windows).map(|data| self.model.prepare(data)).transpose()?;
        Ok(match self.model.task() {
            Task::Regression => draw_regressor(&Digest::new(self, data.as_deref(), rows)?),
            _ => draw(&Outline::new(self, data.as_deref(), detections.as_ref(), rows)?),
        })
    }

    /// The page inside an `<iframe>`, so that a notebook can show it without mixing their styles.
    ///
    /// # Errors
    /// As [`text`](Self::text).
    pub fn iframe(&self) -> Result<String, Error> {
        Ok(html::iframe(&self.html()?))
    }
}

impl Scorecard {
    /// A card with this heading, and the facts and the predictions of an evaluation.
    pub fn of(title: impl Into<String>, evaluation: &Evaluation) -> Self {
        let results = match &evaluation.metrics {
            Metrics::Regression(metrics) => Results::Regression(
                metrics.clone().into(),
                evaluation.residuals.clone().unwrap_or_default(),
            ),
            Metrics::Events(_) => Results::Events(evaluation.scans.clone().unwrap_or_default()),
            Metrics::Classification(metrics) => Results::Classification(metrics.beats_chance),
            _ => Results::default(),
        };
        Self::with_results(title.into(), evaluation, results)
    }

    /// A whole HTML page, with no scripts and nothing to fetch.
    pub fn html(&self) -> String {
        match &self.results {
            Results::Classification(verdict) => html::classification_scorecard(self, *verdict),
            Results::Regression(metrics, residuals) => {
                html::regression_scorecard(self, metrics, residuals)
            }
            Results::Events(scans) => html::events_scorecard(self, scans),
        }
    }

    /// The page inside an `<iframe>`, so that a notebook can show it without mixing their styles.
    pub fn iframe(&self) -> String {
        html::iframe(&self.html())
    }
}
