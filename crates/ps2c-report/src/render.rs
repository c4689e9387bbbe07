//! Reports and scorecards as text or as pages. Only this file asks which task a model has.

use crate::digest::Digest;
use crate::outline::Outline;
use crate::scorecard::{Results, Scorecard};
use crate::{Report, html, text};
use ps2c::{Error, Evaluation, Metrics, Task};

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

    /// Series are drawn as the model sees them.
    fn render(
        &self,
        rows: usize,
        draw: fn(&Outline<'_>) -> String,
        draw_regressor: fn(&Digest<'_>) -> String,
    ) -> Result<String, Error> {
        let data = self.data.map(|data| self.model.prepare(data)).transpose()?;
        Ok(match self.model.task() {
            Task::Regression => draw_regressor(&Digest::new(self, data.as_deref(), rows)?),
            _ => draw(&Outline::new(self, data.as_deref(), rows)?),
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
