use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueHint};
use ps2c::explain::Explainer;
use ps2c::{Collection, Model};
use ps2c_report::Report;

use crate::data::Data;
use crate::flags::ReadFlags;
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::{progress, terminal};

/// Show what a model learned, and why each series got its label
#[derive(Args)]
#[command(after_help = "\
Without -o or --json, it prints a short summary. For a model with --head tree, that includes the \
tree's rules.

Examples:
  ps2c explain model.ps2c
  ps2c explain model.ps2c test.csv -o report.html
  ps2c explain model.ps2c test.csv --json --matches 10")]
pub(crate) struct Explain {
    /// A model saved by `ps2c fit`
    #[arg(value_hint = ValueHint::FilePath)]
    model: Input,
    /// Files or folders of series whose predictions to explain, with or without labels; - is
    /// standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    data: Vec<Input>,
    /// Write an HTML report to this file, or the JSON if its name ends in .json
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the explanations as JSON, with the saliency and the matches of every series
    #[arg(long)]
    json: bool,
    /// The report's heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The most predictions in the report or the summary. Mistakes and close calls come first
    /// [default: 18 in the report, 4 in the summary]
    #[arg(long, value_name = "N")]
    rows: Option<usize>,
    /// The most shapelets to show for each class; the JSON may list as many again against it
    /// [default: 3, or fewer in a report of many classes]
    #[arg(long, value_name = "N")]
    shapelets_per_class: Option<usize>,
    /// In the JSON, keep only the N largest matches of each series [default: all]
    #[arg(long, value_name = "N")]
    matches: Option<usize>,
    #[command(flatten)]
    read: ReadFlags,
}

impl Explain {
    pub(super) fn run(&self) -> Result<()> {
        let files = self.data().files();
        let inputs = || [&self.model].into_iter().chain(&files);
        input::check_distinct(inputs())?;
        let file = self.output.as_ref().map(|path| Output::create(path, inputs())).transpose()?;
        let (html, json) = match file {
            Some(file) if self.names_json() || (self.json && file.is_standard()) => {
                (None, Some(file))
            }
            file => (file, self.json.then(Output::standard)),
        };
        if self.matches.is_some() && json.is_none() {
            terminal::note("--matches has no effect without JSON output");
        }
        let model = self.model.model()?;
        let data = (!self.data.is_empty())
            .then(|| self.data().series(&self.data().loader().for_model(&model)));
        let data = data.transpose()?;

        if html.is_none() && json.is_none() {
            return output::print(&self.compute(|| self.report(&model, data.as_ref()).text())?);
        }
        if let Some(html) = html {
            let note = (!html.is_standard()).then(|| format!("wrote {}", html.name()));
            html.save(self.compute(|| self.report(&model, data.as_ref()).html())?)?;
            note.into_iter().for_each(terminal::note);
        }
        if let Some(json) = json {
            let (explainer, data) = (self.explainer(&model), data.as_ref());
            json.save_json(&self.compute(|| explainer.for_task(data, true))?)?;
        }
        Ok(())
    }

    fn data(&self) -> Data<'_> {
        Data { inputs: &self.data, flags: &self.read }
    }

    fn names_json(&self) -> bool {
        let extension = self.output.as_ref().and_then(|path| path.extension());
        extension.is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
    }

    fn compute<T>(&self, work: impl FnOnce() -> Result<T, ps2c::Error>) -> Result<T> {
        let _spinner = progress::spinner("explaining".into());
        work().map_err(|error| {
            if self.data.is_empty() { self.model.blame(error) } else { self.data().blame(error) }
        })
    }

    fn report<'a>(&self, model: &'a Model, data: Option<&'a Collection>) -> Report<'a> {
        let report = Report::new(model).data(data).rows(self.rows);
        let report = report.shapelets_per_class(self.shapelets_per_class);
        match &self.title {
            Some(title) => report.title(title),
            None => report,
        }
    }

    fn explainer<'a>(&self, model: &'a Model) -> Explainer<'a> {
        let explainer = Explainer::new(model).matches(self.matches);
        match self.shapelets_per_class {
            Some(most) => explainer.shapelets_per_class(most),
            None => explainer,
        }
    }
}
