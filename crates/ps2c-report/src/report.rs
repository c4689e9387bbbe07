use ps2c::{Collection, Error, Model};

use crate::digest::Digest;
use crate::outline::Outline;
use crate::{html, text};

const HTML_ROWS: usize = 18;
const TEXT_ROWS: usize = 4;

/// A report on a model and, optionally, on its predictions for some data.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    pub(crate) model: &'a Model,
    pub(crate) data: Option<&'a Collection>,
    pub(crate) title: Option<String>,
    pub(crate) rows: Option<usize>,
    pub(crate) shapelets_per_class: Option<usize>,
}

impl<'a> Report<'a> {
    /// A report on the model alone.
    pub fn new(model: &'a Model) -> Self {
        Self { model, data: None, title: None, rows: None, shapelets_per_class: None }
    }

    /// Adds the predictions for `data`. If it has labels, mistakes come first.
    #[must_use]
    pub fn data(self, data: impl Into<Option<&'a Collection>>) -> Self {
        Self { data: data.into(), ..self }
    }

    /// Sets the heading, such as the name of the dataset.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// The most predictions to explain: by default, 18 in HTML and 4 in text.
    #[must_use]
    pub fn rows(self, rows: impl Into<Option<usize>>) -> Self {
        Self { rows: rows.into(), ..self }
    }

    /// The most shapelets to show for a class: by default 3, and fewer if there are many classes.
    #[must_use]
    pub fn shapelets_per_class(self, most: impl Into<Option<usize>>) -> Self {
        Self { shapelets_per_class: most.into(), ..self }
    }

    /// A short summary with sparklines, for a terminal. It has no control characters but newlines.
    ///
    /// # Errors
    /// If the model cannot [take](Model::prepare) the data.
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
