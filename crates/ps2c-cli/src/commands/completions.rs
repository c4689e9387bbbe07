use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::Cli;
use crate::output::Output;

/// Print a script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(ps2c completions bash)
  ps2c completions zsh > \"${fpath[1]}/_ps2c\"
  ps2c completions fish > ~/.config/fish/completions/ps2c.fish")]
pub(crate) struct Completions {
    /// The shell to write it for
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self) -> Result<()> {
        // The generator panics if a write fails, as it would on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "ps2c", &mut script);
        Output::standard().save(script)
    }
}
