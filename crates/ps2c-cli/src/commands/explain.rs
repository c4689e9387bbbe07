use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueHint};
use ps2c::Model;
use ps2c::explain::Explainer;
use ps2c_report::Report;

use crate::data::Data;
use crate::flags::ReadFlags;
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::{progress, terminal};

/// Show what a model learned, and the reasons for its predictions
#[derive(Args)]
#[command(after_long_help = "\
Without -o or --json, the command prints a short summary. For a model fitted with --head tree, the \
summary includes the tree's rules.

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
    /// The maximum number of predictions to show. Errors and narrow margins come first
    /// [default: 18 in the report, 4 in the summary]
    #[arg(long, value_name = "N")]
    rows: Option<usize>,
    /// The maximum number of shapelets to show for each class
    ///
    /// The JSON may also list the same number of shapelets that count against the class.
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
        let loader = self.data().loader().for_model(&model);
        let cutting = loader.cutting().map_err(|error| self.data().blame(error))?;
        // An event detector is given whole recordings, and the report cuts only the windows that it shows.
        let read = match cutting.events {
            true => Data::recordings_to_scan,
            false => Data::series,
        };
        let data = (!self.data.is_empty()).then(|| read(&self.data(), &loader)).transpose()?;
        let given = self.read.loader.cutting()?;
        let report = match data.as_ref().filter(|_| cutting.events) {
            Some(recordings) => self.report(&model).recordings(recordings, &given),
            None => self.report(&model).data(data.as_ref()),
        };

        if html.is_none() && json.is_none() {
            return output::print(&self.compute(|| report.text())?);
        }
        if let Some(html) = html {
            let note = (!html.is_standard()).then(|| format!("wrote {}", html.name()));
            html.save(self.compute(|| report.html())?)?;
            note.into_iter().for_each(terminal::note);
        }
        if let Some(json) = json {
            json.save_json(&self.compute(|| {
                let cut =
                    |all| if cutting.events { model.cutter(&given)?.cut(all) } else { Ok(all) };
                self.explainer(&model).for_task(data.clone().map(cut).transpose()?.as_ref(), true)
            })?)?;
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

    fn report<'a>(&self, model: &'a Model) -> Report<'a> {
        let report = Report::new(model).rows(self.rows);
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
