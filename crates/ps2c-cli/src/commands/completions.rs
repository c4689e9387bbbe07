use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{Arg, Args};
use clap_complete::Shell;
use ps2c::{ClassWeight, Distance, Feature, Head, Sampling, Scheme, View};

use crate::output::Output;

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(ps2c completions bash)
  ps2c completions zsh > \"${fpath[1]}/_ps2c\"
  ps2c completions fish > ~/.config/fish/completions/ps2c.fish")]
pub(crate) struct Completions {
    /// The shell that will run the script
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self, whole: clap::Command) -> Result<()> {
        let mut command = whole.mut_subcommands(|command| command.mut_args(offer_values));
        // The generator panics if a write fails, as it would on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "ps2c", &mut script);
        Output::standard().save(script)
    }
}

/// These flags have parsers of their own, which take more spellings than are worth offering.
fn offer_values(argument: Arg) -> Arg {
    fn names<T: Copy>(all: &[T], name: fn(T) -> &'static str) -> Vec<&'static str> {
        all.iter().copied().map(name).collect()
    }
    let values = match argument.get_id().as_str() {
        "head" => names(Head::ALL, Head::name),
        "sampling" => names(Sampling::ALL, Sampling::name),
        "scheme" => names(Scheme::ALL, Scheme::name),
        "distance" => names(Distance::ALL, Distance::name),
        "views" => names(View::ALL, View::name),
        "features" => names(Feature::ALL, Feature::name),
        "class_weight" => names(ClassWeight::ALL, ClassWeight::name),
        "format" => vec!["ucr", "wide", "long", "ts", "arff"],
        "label" => vec!["first", "last", "none"],
        "delimiter" => vec!["comma", "semicolon", "tab", "pipe", "space"],
        "decimal" => vec!["point", "comma"],
        "header" => vec!["yes", "no"],
        "bad_lines" => vec!["error", "skip"],
        "date_order" => vec!["dmy", "mdy", "ymd"],
        _ => return argument,
    };
    argument.value_parser(PossibleValuesParser::new(values))
}
