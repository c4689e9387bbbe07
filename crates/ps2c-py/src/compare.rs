//! Ranks of classifiers over datasets.

use std::fmt::Display;

use ps2c_eval::{CompareParams, PostHoc, Table};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

fn refuse(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

#[pyclass(frozen, module = "ps2c._core")]
pub(crate) struct Comparison {
    comparison: ps2c_eval::Comparison,
    /// That of `ps2c compare --json`.
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Comparison {
    /// Each table has its name and its text.
    #[new]
    fn new(
        tables: Vec<(String, Vec<u8>)>,
        alpha: f64,
        lower_is_better: bool,
        post_hoc: &str,
    ) -> PyResult<Self> {
        let parse = |(name, text): (String, Vec<u8>)| match Table::parse(&text) {
            Ok(table) => Ok((table, name)),
            Err(error) => Err(refuse(format!("{name}: {error}"))),
        };
        let tables = tables.into_iter().map(parse).collect::<PyResult<Vec<_>>>()?;
        let (scores, notes) = ps2c_cli::comparison::join(&tables).map_err(refuse)?;
        let params = CompareParams::new().alpha(alpha).lower_is_better(lower_is_better);
        let comparison = params
            .post_hoc(post_hoc.parse::<PostHoc>().map_err(refuse)?)
            .compare(&scores)
            .map_err(refuse)?;
        Ok(Self {
            json: ps2c_cli::comparison::json(&comparison, alpha).to_string(),
            comparison,
            notes,
        })
    }

    fn text(&self) -> String {
        self.comparison.to_string()
    }

    fn diagram(&self, caption: &str) -> String {
        self.comparison.diagram_svg(caption)
    }

    /// None unless they are two of the classifiers.
    fn scatter(&self, first: &str, second: &str, caption: &str) -> Option<String> {
        self.comparison.scatter_svg(first, second, caption)
    }
}
