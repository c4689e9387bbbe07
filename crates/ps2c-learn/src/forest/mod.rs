//! Decision trees and forests of them.

mod explain;
mod extra;
mod model;
mod parts;
mod single;
mod tree;

pub use extra::ExtraTreesParams;
pub use model::Forest;
pub use parts::TreeParts;
pub use single::TreeParams;
pub use tree::{Node, Tree};

use ndarray::ArrayView2;

use crate::error::check_size;
use crate::labels::Labels;
use crate::matrix::{check_feature_count, check_finite};
use crate::{ClassWeight, Error};

fn check_training_set(
    x: ArrayView2<f32>,
    labels: &[usize],
    classes: usize,
    class_weight: ClassWeight,
) -> Result<Labels, Error> {
    check_size("labels", x.nrows(), labels.len())?;
    check_feature_count(x.ncols())?;
    let labels = Labels::new(labels, classes, class_weight)?;
    check_finite(x, |row| row)?;
    Ok(labels)
}
