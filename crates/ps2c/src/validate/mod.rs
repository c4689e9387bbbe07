//! Honest scores: what must be held out together, and folds that hold it out.

mod assign;
mod cases;
mod folds;
mod units;

pub(crate) use self::cases::{Case, cases};
pub use folds::{Fold, Folds};
pub use units::{Estimate, HeldOut, Units};
