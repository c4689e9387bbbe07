//! End-to-end tests of the `ps2c` binary.

mod anchors;
mod bad_input;
mod commands;
mod compare;
mod detectors;
mod events;
mod explain;
mod export;
mod files;
mod flags;
mod folds;
mod formats;
#[cfg(unix)]
mod interrupt;
mod labels;
mod live;
mod loggers;
mod logs;
mod parts;
mod pitfalls;
mod recordings;
mod regression;
mod sandbox;
mod series;
mod shapes;
mod steady;
mod variables;
