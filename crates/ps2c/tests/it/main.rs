//! The pipeline as a whole, on generated data and the bundled datasets.

mod awkward_data;
mod bands;
mod claims;
mod deciding;
mod distance;
mod explain;
mod features;
mod fitting;
mod folds;
mod model_file;
mod null;
mod params;
mod parts;
mod regression;
mod regression_trees;
mod released_files;
mod scores;
mod shapes;
mod statistics;
