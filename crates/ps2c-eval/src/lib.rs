//! Scores classifiers and compares them over many datasets, as Demšar (JMLR 7, 2006) recommends.
//!
//! - [`Predictions`] gives the metrics of one run, and writes the file that tsml-eval loads.
//! - [`Table`] reads and writes results tables, and [`Scores`] joins them.
//! - [`CompareParams`] ranks the classifiers and tests their differences. The [`Comparison`] it
//!   returns draws critical difference diagrams and scatter plots as SVG.
//!
//! ```
//! use ps2c_eval::{CompareParams, Scores, Table};
//!
//! let table = Table::parse(b"dataset,forest,tree\nA,0.9,0.8\nB,0.7,0.6\nC,0.8,\n")?;
//! let scores = Scores::join([("results", &table)])?;
//! assert_eq!(scores.left_out()[0].dataset, "C");
//!
//! let comparison = CompareParams::new().compare(&scores)?;
//! assert_eq!(comparison.standings()[0].classifier, "forest");
//! assert_eq!(comparison.cliques(), [["forest", "tree"]]);
//! assert!(comparison.diagram_svg("Accuracy").starts_with("<svg"));
//! # Ok::<(), ps2c_eval::Error>(())
//! ```

mod comparison;
mod error;
mod friedman;
mod nemenyi;
mod post_hoc;
mod predictions;
mod ranks;
mod read;
mod scores;
mod summary;
mod svg;
mod table;
mod tsml;
mod wilcoxon;

pub use comparison::{CompareParams, Comparison, Pair, Standing};
pub use error::Error;
pub use friedman::Friedman;
pub use nemenyi::critical_difference;
pub use post_hoc::PostHoc;
pub use predictions::Predictions;
pub use scores::{LeftOut, Scores};
pub use table::Table;
pub use tsml::RunInfo;
pub use wilcoxon::{Wilcoxon, holm, wilcoxon};
