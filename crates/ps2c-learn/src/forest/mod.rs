//! Decision trees and forests of them.

mod explain;
mod extra;
mod model;
mod parts;
mod purity;
mod single;
mod tree;
pub(crate) mod values;

pub use extra::ExtraTreesParams;
pub use model::Forest;
pub use parts::TreeParts;
pub use single::TreeParams;
pub use tree::{Node, Tree};
pub use values::RegressionForest;

use ndarray::{ArrayView2, CowArray, Ix2};

use crate::error::check_size;
use crate::labels::Labels;
use crate::matrix::{check_feature_count, check_finite, select_rows};
use crate::{ClassWeight, Error, Targets};

/// The rows whose weight is not 0, and their labels.
fn check_training_set<'x>(
    x: ArrayView2<'x, f32>,
    targets: Targets,
    class_weight: ClassWeight,
) -> Result<(CowArray<'x, f32, Ix2>, Labels), Error> {
    check_size("labels", x.nrows(), targets.rows())?;
    check_feature_count(x.ncols())?;
    let (kept, labels) = targets.check(class_weight)?;
    let x: CowArray<_, _> =
        if kept.len() == x.nrows() { x.into() } else { select_rows(x, &kept).into() };
    check_finite(x.view(), |row| kept[row])?;
    Ok((x, labels))
}
