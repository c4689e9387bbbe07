//! End-to-end tests of the `ps2c` binary.

mod bad_input;
mod commands;
mod compare;
mod explain;
mod files;
mod flags;
mod sandbox;
mod series;
mod shapes;
