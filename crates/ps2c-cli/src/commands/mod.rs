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

use clap::Arg;

/// The flags that `-h` shows, by subcommand. It must fit in 40 lines of 100 columns.
const COMMON_FLAGS: [(&str, &str); 8] = [
    ("fit", "output label target group labels names segment hop target-at events preset seed"),
    ("predict", "output with-ids proba familiarity merge interval smooth threshold reject hop"),
    ("transform", "output with-ids with-labels"),
    (
        "evaluate",
        "folds output report label target group labels names segment hop target-at events preset",
    ),
    ("inspect", "json label target group labels names segment hop events"),
    ("explain", "output json title rows shapelets-per-class labels"),
    ("export", "output prefix familiarity example self-test smooth interval arduino samples"),
    ("compare", "lower-is-better alpha post-hoc svg scatter pair json"),
];

/// One line for `-h`, for the flags whose full help comes from a library.
const BRIEF_HELP: [(&str, &str); 11] = [
    ("label", "The column of class labels: first, last, a name or a position"),
    ("target", "The column of the target, for regression"),
    ("group", "The column of groups, such as subjects, to hold out together"),
    ("labels", "A separate file of labels or annotations"),
    ("names", "A regex that takes the label or the group from each file's path"),
    ("segment", "The length of a segment (window), such as 128 points or 2.5s"),
    ("hop", "The hop (stride) from one segment to the next, such as 64 or 500ms"),
    ("target-at", "A segment's target: its mean (mean), or its last value (end)"),
    ("events", "Treat the labels as brief events, for event detection"),
    ("preset", "The preset of parameters"),
    ("seed", "The random seed [default: 0]"),
];

/// Derives a subcommand's `-h` from its `--help`: the arguments, the [`COMMON_FLAGS`] and the first
/// three examples.
pub(crate) fn with_short_help(command: clap::Command) -> clap::Command {
    let name = command.get_name().to_owned();
    let Some(&(_, common)) = COMMON_FLAGS.iter().find(|entry| entry.0 == name) else {
        return command;
    };
    let long = command.get_after_long_help().map(ToString::to_string).unwrap_or_default();
    let examples = Vec::from_iter(long.lines().skip_while(|line| *line != "Examples:").take(4));
    let short = format!("{}\n\n`ps2c {name} --help` lists all the flags.", examples.join("\n"));
    command.after_help(short).mut_args(|arg: Arg| {
        let Some(flag) = arg.get_long().map(str::to_owned) else { return arg };
        let arg = arg.hide_short_help(!common.split(' ').any(|shown| shown == flag));
        match (BRIEF_HELP.iter().find(|entry| entry.0 == flag), arg.get_help().cloned()) {
            (Some(&(_, brief)), Some(full)) => arg.help(brief).long_help(full),
            _ => arg,
        }
    })
}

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
