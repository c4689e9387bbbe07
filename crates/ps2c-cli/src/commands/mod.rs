//! The subcommands. Each module holds its arguments, its help and its `run`.

mod compare;
mod completions;
mod evaluate;
mod explain;
mod export;
mod fit;
mod inspect;
mod predict;
mod transform;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Fit(fit::Fit),
    Predict(predict::Predict),
    Transform(transform::Transform),
    Evaluate(evaluate::Evaluate),
    Inspect(inspect::Inspect),
    Explain(explain::Explain),
    Export(export::Export),
    Compare(compare::Compare),
    Completions(completions::Completions),
}

impl Command {
    /// `whole` describes the whole command line.
    pub(crate) fn run(&self, whole: fn() -> clap::Command) -> anyhow::Result<()> {
        match self {
            Self::Fit(command) => command.run(),
            Self::Predict(command) => command.run(),
            Self::Transform(command) => command.run(),
            Self::Evaluate(command) => command.run(),
            Self::Inspect(command) => command.run(),
            Self::Explain(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Completions(command) => command.run(whole()),
        }
    }
}
