//! From predictions to figures: one table of outcomes, one loop over splits, one test against chance.

mod chance;
mod errors;
mod evaluation;
mod evaluator;
mod events;
mod outcomes;
mod regression;
mod residuals;

pub use chance::Score;
pub use errors::Errors;
pub use evaluation::{Evaluation, Run};
pub use evaluator::Evaluator;
pub use events::{EventScores, Peak, Scan, Scans};
pub use outcomes::{Outcome, Outcomes};
pub use residuals::{Residual, Residuals};
