//! Generated series and fixed workloads, shared by the criterion benchmarks and
//! `cargo xtask bench`.

mod series;
mod workloads;

pub use series::{generate, random_shapelets, write_tsv};
pub use workloads::{Job, Size, prepare, workloads};
