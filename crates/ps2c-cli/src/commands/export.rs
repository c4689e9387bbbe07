use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Arg, Args, ValueHint};
use indicatif::HumanBytes;
use ps2c::data::Cutting;
use ps2c::words::{self, count};
use ps2c::{Collection, Deciding, Model};
use ps2c_export::{File, Header};
use ps2c_sources::Loader;

use crate::data::{self, Data};
use crate::describe::RATE;
use crate::exit::Usage;
use crate::flags::ReadFlags;
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::tasks::Facts;
use crate::terminal;

/// Export a model as C for a device, or as a model file without its training series
#[derive(Args)]
#[command(after_long_help = "\
Examples:
  ps2c export model.ps2c -o model.h --example --self-test
  ps2c export model.ps2c -o wrist.h --prefix wrist --familiarity
  ps2c export model.ps2c --samples new.wav -o - | ./classify
  ps2c export model.ps2c --arduino -o Wrist
  ps2c export model.ps2c -o small.ps2c", mut_args = only_with_samples)]
pub(crate) struct Export {
    /// A model saved by `ps2c fit`
    #[arg(value_hint = ValueHint::FilePath)]
    model: Input,
    /// A C header (.h) or a model file (.ps2c); - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The prefix of the C identifiers [default: ps2c]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
    /// Also compute familiarity, an out-of-distribution score
    #[arg(long)]
    familiarity: bool,
    /// The maximum length of a series, in points [default: the longest in training]
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Also write main.c beside the header: a program that runs the model on a CSV
    #[arg(long)]
    example: bool,
    /// Add ps2c_self_test, which checks that a compiler and a board reproduce ps2c's prediction
    #[arg(long)]
    self_test: bool,
    /// Smooth a stream's predictions over neighbouring segments, at the cost of a short delay
    #[arg(long)]
    smooth: bool,
    /// The detection threshold for events, or the probability below which a prediction is rejected
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// Return PS2C_REJECTED, with this label, for predictions below --threshold or with familiarity 0
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    reject: Option<String>,
    /// For regression: add the half-width of a prediction interval with this coverage, such as 0.9
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    interval: Option<f64>,
    /// Write an Arduino library, with a sketch, into the folder that -o names
    #[arg(long, conflicts_with = "example")]
    arduino: bool,
    /// Instead of exporting the model, convert this data into input for main.c or the sketch
    #[arg(long, value_name = "DATA", num_args = 1.., value_hint = ValueHint::AnyPath)]
    samples: Vec<Input>,
    #[command(flatten)]
    read: ReadFlags,
}

/// Nothing else here reads data, but a stream may cut in its own way.
fn only_with_samples(flag: Arg) -> Arg {
    let is_of_data = Loader::settings().any(|setting| flag.get_id() == setting.name);
    let is_of_data = is_of_data && !["segment", "hop"].contains(&flag.get_id().as_str());
    if is_of_data { flag.requires("samples") } else { flag }
}

impl Export {
    pub(super) fn run(&self) -> Result<()> {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let is_standard = self.output.as_os_str() == "-";
        let is_c = self.samples.is_empty() && (extension == "h" || is_standard || self.arduino);
        let has_c_flags = self.prefix.is_some()
            || self.max_length.is_some()
            || self.interval.is_some()
            || self.deciding() != Deciding::new()
            || [self.familiarity, self.example, self.self_test, self.arduino].contains(&true);
        let need = |holds: bool, text: &str| -> Result<()> {
            ensure!(holds, Usage(text.into()));
            Ok(())
        };
        if !self.samples.is_empty() {
            need(
                !has_c_flags,
                "--samples writes no C, so it cannot be combined with flags for C, such as --prefix",
            )?;
            need(extension != "h" && extension != "ps2c", "--samples needs -o FILE.csv, or -o -")?;
            return self.write_samples();
        }
        need(is_c || extension == "ps2c", "-o needs a name that ends in .h or .ps2c")?;
        need(
            is_c || (!has_c_flags && self.read.loader.cutting()? == Cutting::new()),
            "the flags for C, such as --prefix and --example, need -o FILE.h",
        )?;
        if self.arduino {
            need(!is_standard, "--arduino needs -o FOLDER")?;
            return output::print(&terminal::facts(self.write_arduino(&self.model.model()?)?));
        }
        let output = Output::create(&self.output, [&self.model])?;
        let standard_is_taken = output.is_standard();
        need(!(standard_is_taken && self.example), "--example needs -o FILE.h")?;
        let model = self.model.model()?;
        let facts = if is_c { self.write_c(&model, output) } else { write_model(model, output) }?;
        output::print_summary(&terminal::facts(facts), standard_is_taken)
    }

    fn deciding(&self) -> Deciding {
        Deciding::new().smooth(self.smooth).threshold(self.threshold).reject(self.reject.clone())
    }

    fn export<'a>(&self, model: &'a Model) -> Result<ps2c_export::Export<'a>> {
        let export = ps2c_export::Export::new(model)
            .familiarity(self.familiarity)
            .self_test(self.self_test)
            .max_length(self.max_length)
            .cutting(&self.read.loader.cutting()?)
            .deciding(&self.deciding())
            .interval(self.interval);
        Ok(self.prefix.iter().fold(export, ps2c_export::Export::prefix))
    }

    fn name(&self) -> Result<&str> {
        let name = self.output.file_name().context("-o needs a name")?;
        name.to_str().context("the name after -o must be UTF-8")
    }

    fn write_c(&self, model: &Model, output: Output) -> Result<Facts> {
        let export = self.export(model)?;
        let header = export.header()?;
        let mut facts = vec![("wrote", output.name().to_owned())];
        let mut example = None;
        if self.example {
            let file = export.example_file(self.name()?)?;
            let path = self.output.with_file_name(&file.path);
            check_free(&file, &path, "leave out --example")?;
            example = Some((Output::create(&path, [&self.model])?, file.text));
        }
        output.save(&header.text)?;
        if let Some((output, text)) = example {
            facts.push(("example", output.name().to_owned()));
            output.save(text)?;
        }
        facts.extend(needs(model, &header));
        Ok(facts)
    }

    fn write_arduino(&self, model: &Model) -> Result<Facts> {
        let export = self.export(model)?;
        let files = export.arduino(self.name()?)?;
        for file in &files {
            check_free(file, &self.output.join(&file.path), "name another folder")?;
        }
        for File { path, text, .. } in files {
            let path = self.output.join(path);
            let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
            made.with_context(|| format!("cannot write {}", path.display()))?;
            Output::create(&path, [&self.model])?.save(text)?;
        }
        let wrote = format!("{}; move it into Arduino's libraries folder", self.output.display());
        Ok([vec![("wrote", wrote)], needs(model, &export.header()?)].concat())
    }

    fn write_samples(&self) -> Result<()> {
        let data = Data { inputs: &self.samples, flags: &self.read };
        input::check_distinct(self.samples.iter().chain([&self.model]))?;
        let mut output = Output::create(&self.output, data.files().iter().chain([&self.model]))?;
        output.note_if_named_html("give -o a name that ends in .csv");
        let model = self.model.model()?;
        let mut samples = self.export(&model)?.samples()?.rate(self.read.loader.cutting()?.rate);
        let mut loader = data.loader().for_model(&model);
        samples.hop().map(|hop| loader.set("hop", hop.to_string())).transpose()?;
        let show = &mut data::show;
        let mut feed = loader.open(data.sources(), show).map_err(|error| data.blame(error))?;
        if model.finds_events() {
            let made = feed.recordings().and_then(|all| samples.push_recordings(all));
            let (text, notes) = made.map_err(|error| data.blame(error))?;
            notes.into_iter().for_each(|note| data.note(note));
            output.write(text.as_bytes())?;
        } else {
            let mut each = |part: Collection| output.write(samples.push(&part)?.as_bytes());
            feed.stream(&mut each).map_err(|error| data.reword(error))?;
        }
        output.save(samples.finish())
    }
}

fn check_free(file: &File, path: &Path, remedy: &str) -> Result<()> {
    let shown = path.display();
    ensure!(
        file.may_replace(path),
        "cannot write {shown}: a different file already exists there; move it, or {remedy}"
    );
    Ok(())
}

fn needs(model: &Model, header: &Header) -> Facts {
    let bytes = |bytes: usize| HumanBytes(bytes as u64);
    let rate =
        header.rate.map(|rate| format!("{}; the C code does not resample", words::hertz(rate)));
    let names =
        model.channel_names().map(|all| format!(" ({})", all[..header.channels].join(", ")));
    let channels = count(header.channels, "channel") + &names.unwrap_or_default();
    let (flash, segment) = (bytes(header.flash), count(header.segment, "sample"));
    let (ram, stream) = (bytes(header.ram), bytes(header.stream_ram));
    let (hop, delay) = (header.hop, count(header.delay, "sample"));
    let timing = match (header.delay, header.anchor) {
        (_, Some(offset)) => {
            format!(
                "the caller passes the {segment} that start {offset} samples after each annotation"
            )
        }
        (0, _) => format!("predicts after {segment}, then every {hop}"),
        _ if model.finds_events() => {
            let late = count(header.delay + (header.segment - 1) / 2, "sample");
            format!(
                "scores a window of {segment} every {hop}, and reports an event {late} after its centre"
            )
        }
        _ => format!("predicts from {segment} every {hop}, with a delay of {delay}"),
    };
    let facts = [
        ("flash", format!("{flash} on a 32-bit device, with an allowance for the code")),
        ("RAM", format!("{ram} on a 32-bit device, and {stream} for a stream")),
        (RATE, rate.unwrap_or("unknown; use the sampling rate of the training data".into())),
        ("series", format!("{channels}, of up to {}", count(header.max_length, "point"))),
        ("stream", timing),
    ];
    let warnings = header.warnings.iter().map(|text| ("warning", terminal::spelled(text)));
    facts
        .into_iter()
        .chain(warnings)
        .chain(header.savings.iter().map(|text| ("to save", terminal::spelled(text))))
        .collect()
}

fn write_model(model: Model, output: Output) -> Result<Facts> {
    let bytes = model.without_examples().to_bytes()?;
    let wrote = format!("{} ({})", output.name(), HumanBytes(bytes.len() as u64));
    output.save(bytes)?;
    Ok(vec![
        ("wrote", wrote),
        ("left out", "the training series and their ids".into()),
        ("kept", "the shapelets (short subsequences of the training series), labels, channel names and sums of features".into()),
    ])
}
