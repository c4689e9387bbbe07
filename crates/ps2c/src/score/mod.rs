//! From predictions to figures: one table of outcomes, one loop over splits, one test against chance.

mod chance;
mod evaluation;
mod evaluator;
mod outcomes;

pub use chance::Score;
pub use evaluation::{Evaluation, Run};
pub use evaluator::Evaluator;
pub use outcomes::{Outcome, Outcomes};
