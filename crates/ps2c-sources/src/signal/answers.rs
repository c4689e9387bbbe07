//! A signal that holds the label or the target of each point, and so is no channel.

use ps2c_data::{Collection, Column, Error, ReadOptions, Recording, Run, limits, mean_target};

use super::choose::{Wish, find};
use super::decoder::Header;
use crate::message::{listed, malformed, quoted};

/// What stands for a missing answer while points are held, so that it makes no gap in the channels.
pub(super) const NO_ANSWER: f64 = f64::MAX;

pub(super) struct Answers {
    pub(super) channel: usize,
    pub(super) name: String,
    pub(super) numeric: bool,
}

impl Answers {
    /// The signal that `options` name, or that the model's did, or else one that is called a label.
    /// What is wanted but cannot be had gets an error or a note.
    pub(super) fn find(
        header: &mut Header,
        options: &ReadOptions,
        wish: Wish<'_>,
    ) -> Result<Option<Self>, Error> {
        let Header { channels, notes, format, .. } = header;
        if options.stated_group().is_some_and(|group| *group != Column::None) {
            notes.push(format!(
                "--group is not used, since `{format}` has no columns; --names or --labels give groups"
            ));
        }
        let numeric = options.reads_targets();
        let flag = if numeric { "--target" } else { "--label" };
        let known = wish.trained.and_then(|it| it.target.as_ref().or(it.label_signal.as_ref()));
        let is_free = |&channel: &usize| {
            let name = &channels[channel].name;
            let mut taken = [wish.given, wish.ignored, wish.expected].into_iter().flatten();
            !taken.any(|text| text.eq_ignore_ascii_case(name))
        };
        let is_usual = |&channel: &usize| {
            !channels[channel].spare && Column::is_label_name(&channels[channel].name)
        };
        let found = match (options.stated_label(), known) {
            _ if channels.len() < 2 || channels[0].name.is_empty() => Vec::new(),
            (Some(Column::Name(name)), _) => find(channels, name),
            (Some(Column::First), _) => vec![0],
            (Some(Column::Last), _) => vec![channels.len() - 1],
            (None, Some(name)) => find(channels, name).into_iter().filter(is_free).collect(),
            _ => (0..channels.len()).filter(is_usual).filter(is_free).collect(),
        };
        let channel = match (&found[..], options.stated_label()) {
            (&[channel], _) => channel,
            ([], Some(Column::Name(name))) if !channels[0].name.is_empty() => {
                notes.push(format!("{flag} finds no {}", quoted(name)));
                return Ok(None);
            }
            ([], _) => return Ok(None),
            _ => {
                let names = listed(found.iter().map(|&channel| &channels[channel].name), 6);
                let problem = format!("the answers could be any of {names}");
                return Err(Error::ambiguous(problem, format!("give one of them to {flag}")));
            }
        };
        let name = channels[channel].name.clone();
        match options.stated_label() {
            Some(Column::None) => {
                channels[channel].spare = true;
                return Ok(None);
            }
            None if known.is_none() => notes
                .push(format!("the answers are taken from {}; {flag} changes that", quoted(&name))),
            _ => {}
        }
        Ok(Some(Self { channel, name, numeric }))
    }

    /// Gives one series the answers of its points. Unless it will be `cut`, it must have one label.
    pub(super) fn give(
        &self,
        mut values: Vec<f64>,
        (series, recording): (Collection, &mut Recording),
        cut: bool,
    ) -> Result<Collection, Error> {
        let name = quoted(&self.name);
        values.truncate(series.max_length());
        if self.numeric {
            for value in &mut values {
                *value = if *value == NO_ANSWER { f64::NAN } else { *value };
                if value.abs() > limits::MAX_TARGET {
                    return Err(malformed(format!(
                        "the target {name} has {value:e}, which is too large"
                    )));
                }
            }
            recording.targets = values;
            return series.with_targets([mean_target(recording.targets.iter().copied())]);
        }
        let mut start = 0;
        for run in values.chunk_by(|a, b| a == b) {
            if run[0].fract() != 0.0 {
                return Err(Error::ambiguous(
                    format!("{name} has {}, and labels must be whole numbers", run[0]),
                    "give --target for a number to estimate, or --label none",
                ));
            }
            // Adding 0 turns −0 into 0.
            let label = (run[0] != NO_ANSWER).then(|| (run[0] + 0.0).to_string());
            recording.runs.push(Run { start, label });
            start += run.len();
        }
        if cut {
            return Ok(series);
        }
        match &std::mem::take(&mut recording.runs)[..] {
            [Run { label: Some(label), .. }] => series.with_labels([label]),
            [_] => Ok(series),
            _ => {
                let problem = format!("the label in {name} changes along the recording");
                Err(Error::ambiguous(problem, "give --segment").of_recording())
            }
        }
    }
}
