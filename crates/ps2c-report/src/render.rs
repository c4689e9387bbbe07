//! A report as text or as a page.

use crate::digest::Digest;
use crate::outline::Outline;
use crate::{Report, html, text};
use ps2c::Error;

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
        Ok(match self.model.regressor() {
            Some(_) => draw_regressor(&Digest::new(self, data.as_deref(), rows)?),
            None => draw(&Outline::new(self, data.as_deref(), rows)?),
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
