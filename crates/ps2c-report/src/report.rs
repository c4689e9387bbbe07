use ps2c::data::Cutting;
use ps2c::{Collection, Model};

/// A report on a model and, optionally, on its predictions for some data.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    pub(crate) model: &'a Model,
    pub(crate) data: Option<&'a Collection>,
    pub(crate) recordings: Option<(&'a Collection, Cutting)>,
    pub(crate) title: Option<String>,
    pub(crate) rows: Option<usize>,
    pub(crate) shapelets_per_class: Option<usize>,
}

impl<'a> Report<'a> {
    /// A report on the model alone.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            data: None,
            recordings: None,
            title: None,
            rows: None,
            shapelets_per_class: None,
        }
    }

    /// Adds the predictions for `data`. If the data has labels, misclassified series come first.
    #[must_use]
    pub fn data(self, data: impl Into<Option<&'a Collection>>) -> Self {
        Self { data: data.into(), recordings: None, ..self }
    }

    /// For an event detector, in place of `data`: adds and explains the detections in whole `recordings`. If
    /// the recordings have annotations, false alarms and misses come first. `given` is as for [`Model::cutter`].
    #[must_use]
    pub fn recordings(self, recordings: &'a Collection, given: &Cutting) -> Self {
        Self { data: None, recordings: Some((recordings, given.clone())), ..self }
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
}
