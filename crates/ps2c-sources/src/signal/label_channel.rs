//! A signal that holds the label or the target of each point, and so is no channel.

use ps2c_data::message::Mention;
use ps2c_data::{
    Collection, Column, Error, Provenance, ReadOptions, Recording, Role, Run, limits, mean_target,
    message, note,
};

use super::decoder::Header;
use super::selection::{ChannelRequest, find};
use crate::wording::{listed, malformed, quoted};

/// Stands for a missing label or target while points are buffered, so that it makes no gap in the
/// channels.
pub(super) const NO_LABEL: f64 = f64::MAX;

pub(super) struct LabelChannel {
    pub(super) channel: usize,
    pub(super) name: String,
    holds_targets: bool,
}

impl LabelChannel {
    /// The signal that `options` name, or that the model's did, or else one that is called a label.
    /// What is wanted but cannot be had gets an error or a note.
    pub(super) fn find(
        header: &mut Header,
        options: &ReadOptions,
        request: ChannelRequest<'_>,
    ) -> Result<Option<Self>, Error> {
        let Header { channels, notes, format, .. } = header;
        if options.stated_group().is_some_and(|group| *group != Column::None) {
            notes.push(note!(
                "group-unused",
                "{} is not used, since `{format}` has no columns; {} or {} give groups",
                [group.name],
                [names],
                [labels]
            ));
        }
        let holds_targets = options.reads_targets();
        let (setting, what) =
            if holds_targets { ("target", "targets") } else { ("label", "labels") };
        let setting = Mention::name_only(setting);
        let known = request.trained.and_then(|it| it.target.as_ref().or(it.label_signal.as_ref()));
        let is_free = |&channel: &usize| {
            let name = &channels[channel].name;
            let mut taken =
                [request.given, request.ignored, request.expected].into_iter().flatten();
            !taken.any(|text| text.eq_ignore_ascii_case(name))
        };
        let is_usual = |&channel: &usize| {
            !channels[channel].optional && Column::is_label_name(&channels[channel].name)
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
                notes.push(note!("label-absent", "{setting} finds no {}", quoted(name)));
                return Ok(None);
            }
            ([], _) => return Ok(None),
            _ => {
                let names = listed(found.iter().map(|&channel| &channels[channel].name), 6);
                let problem = format!("the {what} could be any of {names}");
                return Err(Error::ambiguous(problem, message!("give one of them to {setting}")));
            }
        };
        let name = channels[channel].name.clone();
        match options.stated_label() {
            Some(Column::None) => {
                channels[channel].optional = true;
                return Ok(None);
            }
            None if known.is_none() => notes.push(note!(
                "label-guessed",
                "the {what} are taken from {}; {setting} changes that",
                quoted(&name)
            )),
            _ => {}
        }
        Ok(Some(Self { channel, name, holds_targets }))
    }

    pub(super) fn role(&self) -> Role {
        if self.holds_targets { Role::Target } else { Role::Label }
    }

    /// Lets a model find this signal in new files.
    pub(super) fn remember(&self, provenance: &mut Provenance) {
        let Provenance { target, label_signal, .. } = provenance;
        *(if self.holds_targets { target } else { label_signal }) = Some(self.name.clone());
    }

    /// Gives one series the labels or targets of its points. Unless the series will be `cut` into
    /// segments, it must have one label throughout.
    pub(super) fn give(
        &self,
        mut values: Vec<f64>,
        (series, recording): (Collection, &mut Recording),
        cut: bool,
    ) -> Result<Collection, Error> {
        let name = quoted(&self.name);
        values.truncate(series.max_length());
        if self.holds_targets {
            for value in &mut values {
                *value = if *value == NO_LABEL { f64::NAN } else { *value };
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
                    message!("give {} for regression, or {}", [target], [label = "none"]),
                ));
            }
            // Adding 0 turns −0 into 0.
            let label = (run[0] != NO_LABEL).then(|| (run[0] + 0.0).to_string());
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
                Err(Error::ambiguous(problem, message!("give {}", [segment])).of_recording())
            }
        }
    }
}
