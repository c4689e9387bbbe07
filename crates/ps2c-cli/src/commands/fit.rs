use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use ps2c::{Collection, Model, Outcomes, words};
use ps2c_sources::Fitted;

use super::describe;
use crate::data::{self, Data};
use crate::exit::Usage;
use crate::flags::{ParamFlags, ReadFlags};
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::parts::Parts;
use crate::{confusion, progress, terminal};

/// The summary scores about this many training series at most, so that it adds little to a fit.
const SCORED_SERIES: usize = 500;

/// Train a model on series with labels or targets, and save it
#[derive(Args)]
#[command(after_help = "\
Examples:
  ps2c fit train.csv -o model.ps2c
  ps2c fit recordings/ -o model.ps2c --segment 2s --hop 1s
  ps2c fit train.csv -o model.ps2c --label state --preset compact
  ps2c fit spectra.csv -o model.ps2c --target Brix
  ps2c fit train.csv -o model.ps2c --preset paper -K 8 --tau 0.33 --alphabets 2-6")]
pub(crate) struct Fit {
    #[arg(value_hint = ValueHint::AnyPath, required = true, help = crate::data::training_help())]
    train: Vec<Input>,
    /// Where to save the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Whether to read the files in parts, three times over, so that they need not fit in memory.
    /// auto does if they are over 256 MiB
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
        let binary = "a model is not text; give -o a file, or redirect standard output";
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
        let mut facts = [vec![("train", all)], reading].concat();
        facts.extend(
            describe::preparation(model.provenance()).into_iter().filter(|fact| fact.0 != "rate"),
        );
        facts.extend([
            ("model", words::model(&model)),
            ("saved to", saved),
            ("fit time", terminal::seconds(seconds)),
            ("SIMD", describe::machine()),
        ]);
        if let Some(regressor) = model.regressor() {
            facts.extend(describe::held_out_errors(regressor.target()));
            return output::print_summary(&terminal::facts(facts), standard_is_taken);
        }
        let outcomes = score(&model, bands.as_ref().unwrap_or(&train))?;
        let accuracy = confusion::accuracy(outcomes.confusion()).unwrap_or_default();
        let held_out = model.estimate().map(describe::estimate);
        let held_out = held_out.unwrap_or("none from this model".into());
        facts
            .push(("held-out estimate", format!("{held_out}; `ps2c evaluate` gives a full score")));
        let sample = if outcomes.rows().len() < train.len() { "a sample of " } else { "" };
        facts.push((
            "training accuracy",
            format!("{accuracy}, on {sample}the series that it learned"),
        ));
        let facts = terminal::facts(facts);
        output::print_summary(
            &format!("{facts}\n{}", confusion::table(outcomes.confusion())),
            standard_is_taken,
        )
    }
}

/// Classifies every n-th training series of each class.
fn score(model: &Model, train: &Collection) -> Result<Outcomes> {
    let _spinner = progress::spinner("scoring".into());
    let labels = train.labels().context("the training series have no labels")?;
    let stride = train.len().div_ceil(SCORED_SERIES);
    let mut seen = vec![0; labels.classes().len()];
    let rows = (0..train.len()).filter(|&row| {
        let seen = &mut seen[labels.indices()[row]];
        *seen += 1;
        (*seen - 1) % stride == 0
    });
    let sample = &train.select(&rows.collect::<Vec<_>>());
    let mut outcomes = Outcomes::new(model.classes());
    outcomes.add(model, sample, &model.classify(sample)?);
    Ok(outcomes)
}
