//! Cross-validation: folds that hold units out whole, and one loop over splits for every task.

mod evaluator;
mod folds;

pub use self::evaluator::Evaluator;
pub use self::folds::{Fold, Folds};
