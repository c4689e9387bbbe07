//! Generated series and fixed workloads, shared by the criterion benchmarks and
//! `cargo xtask bench`.

mod pipelines;
mod series;
mod workloads;

pub use series::{generate, multivariate, random_shapelets, with_events, write_tsv};
pub use workloads::{Job, Size, prepare, workloads};
