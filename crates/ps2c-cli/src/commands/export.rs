use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use indicatif::HumanBytes;
use ps2c::Model;
use ps2c::words::{self, count};

use crate::exit::Usage;
use crate::input::Input;
use crate::output::{self, Output};
use crate::terminal;

/// Write a model as a C header for a device, or as a model file without its training series
#[derive(Args)]
#[command(after_help = "\
Examples:
  ps2c export model.ps2c -o model.h --example
  ps2c export model.ps2c -o wrist.h --prefix wrist --familiarity
  ps2c export model.ps2c -o small.ps2c")]
pub(crate) struct Export {
    /// A model saved by `ps2c fit`
    #[arg(value_hint = ValueHint::FilePath)]
    model: Input,
    /// A name that ends in .h, for C, or in .ps2c; - is C on standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What the names in the C start with [default: ps2c]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
    /// Let the C tell familiarity too
    #[arg(long)]
    familiarity: bool,
    /// The most points in a series [default: the longest in training]
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Also write main.c beside the header: a program that classifies a CSV
    #[arg(long)]
    example: bool,
}

type Facts = Vec<(&'static str, String)>;

impl Export {
    pub(super) fn run(&self) -> Result<()> {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let is_c = extension == "h" || self.output.as_os_str() == "-";
        ensure!(
            is_c || extension == "ps2c",
            Usage("-o needs a name that ends in .h or .ps2c".into())
        );
        let has_c_flags =
            self.prefix.is_some() || self.max_length.is_some() || self.familiarity || self.example;
        ensure!(
            is_c || !has_c_flags,
            Usage("--prefix, --familiarity, --max-length and --example need -o FILE.h".into())
        );
        let output = Output::create(&self.output, [&self.model])?;
        let standard_is_taken = output.is_standard();
        ensure!(!(standard_is_taken && self.example), Usage("--example needs -o FILE.h".into()));
        let model = self.model.model()?;
        let facts = if is_c { self.write_c(&model, output) } else { write_model(model, output) }?;
        output::print_summary(&terminal::facts(facts), standard_is_taken)
    }

    fn write_c(&self, model: &Model, output: Output) -> Result<Facts> {
        let export = ps2c_export::Export::new(model)
            .familiarity(self.familiarity)
            .max_length(self.max_length);
        let export = self.prefix.iter().fold(export, ps2c_export::Export::prefix);
        let header = export.header()?;
        let example = self.example.then(|| self.prepare_example(&export)).transpose()?;
        let mut facts = vec![("wrote", output.name().to_owned())];
        output.save(&header.text)?;
        if let Some((output, text)) = example {
            facts.push(("example", output.name().to_owned()));
            output.save(text)?;
        }
        let bytes = |bytes: usize| HumanBytes(bytes as u64);
        let rate =
            header.rate.map(|rate| format!("{}; the C does not resample", words::hertz(rate)));
        let names = model.channel_names().map(|names| format!(" ({})", names.join(", ")));
        let channels = count(model.channels(), "channel") + &names.unwrap_or_default();
        facts.extend([
            ("flash", format!("{}, with an allowance for the code", bytes(header.flash))),
            (
                "RAM",
                format!("{}, and {} for a stream", bytes(header.ram), bytes(header.stream_ram)),
            ),
            ("rate", rate.unwrap_or("not known; sample as the training data was sampled".into())),
            ("series", format!("{channels}, of up to {}", count(header.max_length, "point"))),
            (
                "stream",
                format!(
                    "answers after {}, then every {}",
                    count(header.segment, "sample"),
                    header.hop
                ),
            ),
        ]);
        Ok(facts)
    }

    /// A `main.c` that is not an example, or was edited, is somebody's work.
    fn prepare_example(&self, export: &ps2c_export::Export<'_>) -> Result<(Output, String)> {
        let name = self.output.file_name().and_then(|name| name.to_str());
        let text = export.example(name.context("the header's name must be UTF-8")?)?;
        let path = self.output.with_file_name("main.c");
        let is_free =
            !path.exists() || std::fs::read(&path).is_ok_and(|old| old == text.as_bytes());
        ensure!(
            is_free,
            "cannot write {}: another is there; move it, or leave out --example",
            path.display()
        );
        Ok((Output::create(&path, [&self.model])?, text))
    }
}

fn write_model(model: Model, output: Output) -> Result<Facts> {
    let bytes = model.without_examples().to_bytes()?;
    let wrote = format!("{} ({})", output.name(), HumanBytes(bytes.len() as u64));
    output.save(bytes)?;
    Ok(vec![
        ("wrote", wrote),
        ("left out", "the training series and their ids".into()),
        ("still there", "the shapelets, which are short stretches of those series; labels, channel names and sums of features".into()),
    ])
}
