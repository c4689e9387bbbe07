//! Tests of the heads through their public interface.

mod clusters;
mod every_head;
mod familiarity;
mod forest;
mod groups;
mod refinements;
mod ridge;
mod ridge_twin;
mod single_tree;
mod sums;
mod values;
mod weights;
