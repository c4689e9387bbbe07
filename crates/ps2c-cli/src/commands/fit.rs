use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use ps2c::words;
use ps2c_sources::Fitted;

use crate::data::{self, Data};
use crate::describe;
use crate::exit::Usage;
use crate::flags::{ParamFlags, ReadFlags};
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::parts::Parts;
use crate::{progress, tasks, terminal};

/// Train a classifier, a regression model or an event detector, and save it
#[derive(Args)]
#[command(after_long_help = "\
Examples:
  ps2c fit train.csv -o model.ps2c
  ps2c fit recordings/ -o model.ps2c --segment 2s --hop 1s
  ps2c fit spectra.csv -o model.ps2c --target Brix
  ps2c fit knocks/ -o model.ps2c --labels events.csv --events --segment 500ms
  ps2c fit train.csv -o model.ps2c --label state --preset compact
  ps2c fit train.csv -o model.ps2c --preset paper -K 8 --tau 0.33 --alphabets 2-6")]
pub(crate) struct Fit {
    /// Files or folders of labelled series or recordings; - is standard input
    #[arg(value_hint = ValueHint::AnyPath, required = true, long_help = data::training_help())]
    train: Vec<Input>,
    /// Where to save the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Whether to read the files in parts, in three passes, so that they need not fit in memory.
    /// With auto, files of over 256 MiB in all are read in parts
    #[arg(long, value_enum, default_value = "auto", value_name = "WHEN")]
    parts: Parts,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    params: ParamFlags,
}

impl Fit {
    pub(super) fn run(&self) -> Result<()> {
        let params = self.params.params()?;
        let data = Data { inputs: &self.train, flags: &self.read };
        input::check_distinct(&self.train)?;
        let output = Output::create(&self.output, &data.files())?;
        let binary =
            "cannot write a binary model to a terminal; give -o FILE, or redirect standard output";
        ensure!(!output.is_terminal(), Usage(binary.into()));
        let in_parts = self.parts.applies(data, &params)?;
        let fitted = progress::by_stage(data.is_typed(), |watch| {
            let progress = &|progress| watch(0, 1, progress);
            data.loader().fit(&|| data.sources(), &params, in_parts, progress, &mut data::show)
        });
        let Fitted { model, series: train, bands, facts: reading, seconds, .. } =
            fitted.map_err(|error| data.blame(error))?;

        let bytes = model.to_bytes()?;
        let saved = format!("{} ({})", output.name(), indicatif::HumanBytes(bytes.len() as u64));
        let standard_is_taken = output.is_standard();
        output.save(bytes)?;

        let all = match in_parts {
            true => words::training(&model, &train) + ", read in parts",
            false => words::data(&train),
        };
        let all = match &model.provenance().events {
            Some(events) => {
                let events = words::count(events.counts.values().sum(), "event");
                format!("{events}, in {all}")
            }
            None => all,
        };
        let mut facts = [vec![("train", all)], reading].concat();
        facts.extend(
            describe::preparation(model.provenance())
                .into_iter()
                .filter(|fact| fact.0 != describe::RATE),
        );
        facts.extend([
            ("model", words::model(&model)),
            ("saved to", saved),
            ("fit time", terminal::seconds(seconds)),
            ("SIMD", describe::machine()),
        ]);
        let own =
            tasks::presenter(model.task()).fit_summary(&model, bands.as_ref().unwrap_or(&train))?;
        let facts = terminal::facts(facts.into_iter().chain(own.facts));
        let table = own.table.map(|table| format!("\n{table}")).unwrap_or_default();
        output::print_summary(&(facts + &table), standard_is_taken)
    }
}
