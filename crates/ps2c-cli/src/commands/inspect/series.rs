//! What `inspect` says of data.

use std::collections::{BTreeMap, BTreeSet};

use ps2c::data::{ColumnRole, Layout};
use ps2c::words;
use ps2c::{Collection, Timing};
use serde_json::{Value, json};

use super::recordings;
use crate::describe;
use crate::terminal;

/// So many series, and so many values at each end of one, show whether a column was misread.
const PREVIEW: usize = 3;

pub(super) struct Contents {
    /// What `fit` would train on or, if they are `uncut`, the recordings that it would have to cut.
    pub(super) series: Collection,
    pub(super) uncut: bool,
    /// None for files that are no tables.
    pub(super) layout: Option<Layout>,
    pub(super) missing: usize,
    /// Where the labels and the times came from, and what was left out.
    pub(super) reading: Vec<(&'static str, String)>,
    /// The first data file, and any file of labels, each with the roles of its columns.
    pub(super) columns: Vec<(String, Vec<ColumnRole>)>,
    /// The number of recordings and what they show, if the series are or come from any.
    pub(super) timing: Option<(usize, Timing)>,
    pub(super) has_runs: bool,
    pub(super) fit_command: Option<String>,
    /// Where `fit_command` would find events: the command for marks whose places will always be known.
    pub(super) anchor_command: Option<String>,
}

impl Contents {
    pub(super) fn json(&self) -> Value {
        let data = &self.series;
        let classes = data.labels().into_iter().flat_map(|l| l.classes().iter().zip(l.counts()));
        let facts = json!({
            "kind": "data",
            "series": data.len(),
            "channels": data.channels(),
            "channel_names": data.channel_names(),
            "min_length": data.min_length(),
            "max_length": data.max_length(),
            "missing": self.missing,
            "classes": classes.collect::<BTreeMap<_, _>>(),
            "target": data.targets().map(|_| data.target_name()),
            "target_range": data.target_range(),
            "groups": self.groups(),
            "recordings": self.timing.as_ref().map(|timing| timing.0),
            "duration": null,
            "breaks": null,
            "runs": null,
            "fit_command": self.fit_command,
            "columns": self.columns_json(),
            "layout": layout_json(self.layout.as_ref(), data),
        });
        let facts = describe::joined(facts, describe::preparation_json(data.provenance()));
        let timing = self.timing.as_ref().map(|timing| recordings::json(&timing.1));
        describe::joined(facts, timing.unwrap_or_default())
    }

    fn columns_json(&self) -> Vec<Value> {
        let columns =
            self.columns.iter().flat_map(|(file, all)| all.iter().map(move |c| (file, c)));
        let entry = |(file, column): (_, &ColumnRole)| json!({"file": file, "name": column.name, "role": column.role.to_string(), "stated": column.stated});
        columns.map(entry).collect()
    }

    fn groups(&self) -> Option<usize> {
        self.series.groups().map(|groups| BTreeSet::from_iter(groups).len())
    }

    pub(super) fn summary(&self) -> String {
        let data = &self.series;
        let mut facts = vec![
            (if self.uncut { "recordings" } else { "series" }, data.len().to_string()),
            ("length", words::points(data.min_length()..=data.max_length())),
            ("channels", data.channels().to_string()),
            ("missing", self.missing.to_string()),
        ];
        facts.extend(
            data.target_range().map(|ends| ("target", words::target(data.target_name(), ends))),
        );
        facts.extend(self.groups().map(|groups| ("groups", groups.to_string())));
        let prepared = describe::preparation(data.provenance());
        facts.extend(
            prepared.into_iter().filter(|fact| fact.0 != describe::RATE || self.timing.is_none()),
        );
        if let Some((recordings, timing)) = &self.timing {
            facts.extend(data.spans().map(|_| ("recordings", recordings.to_string())));
            facts.extend(
                recordings::facts(timing).into_iter().filter(|f| f.0 != "runs" || self.has_runs),
            );
        }
        let layout = self.layout.as_ref().map_or_else(|| signal_facts(data), Layout::to_string);
        // The notes have gone to standard error.
        let understood = layout.lines().filter_map(|line| line.split_once(": "));
        let understood = understood.filter(|fact| fact.0 != "note");
        let understood = understood.filter(|fact| fact.0 != "label" || data.targets().is_none());
        let understood = understood.map(|(name, value)| match (name, value, data.labels()) {
            ("label", "none", Some(_)) => (name, "from outside the data columns".into()),
            _ => (name, value.into()),
        });
        // The layout has named the columns of the labels and the ids.
        let guesses = self
            .reading
            .iter()
            .filter(|fact| !["labels", "target", "ids"].contains(&fact.0))
            .cloned();
        let mut parts = vec![terminal::facts(facts.into_iter().chain(understood).chain(guesses))];
        let tables = self.columns.iter().filter(|(_, columns)| !columns.is_empty());
        parts.extend(tables.map(|(file, columns)| role_table(file, columns)));
        parts.extend(
            self.timing.iter().filter(|_| self.has_runs).map(|t| recordings::run_table(&t.1)),
        );
        let labels = data.labels().filter(|_| !self.uncut);
        parts
            .extend(labels.map(|labels| describe::class_table(labels.classes(), &labels.counts())));
        parts.push(preview(data));
        let command = self.fit_command.as_deref().map(terminal::printable);
        parts.extend(command.as_ref().map(|command| format!("To train on it:\n  {command}\n")));
        if self.uncut && data.targets().is_some() {
            parts.push(MEAN_TARGET.into());
        }
        parts.extend(self.anchor_command.as_deref().map(terminal::printable).map(|command| {
            format!("Or, if the event times will be known and only their labels need predicting:\n  {command}\n")
        }));
        if data.labels().is_none() && data.targets().is_none() && command.is_none() {
            parts.push(UNLABELLED.into());
        }
        parts.join("\n")
    }
}

const MEAN_TARGET: &str = "By default, a segment's target is the mean over the segment. To predict the \
                           latest value,\nsuch as a remaining life, give --target-at end.\n";

const UNLABELLED: &str = "No labels were found. To train on this data, name a column with --label (or --target \
                          for regression),\ntake labels from the file names with --names, or give \
                          a file of labels with --labels.\n";

/// Each column of a file with its role, and whether that was stated or guessed.
fn role_table(file: &str, columns: &[ColumnRole]) -> String {
    let mut rows = vec![["column", "role", "how"].map(String::from).to_vec()];
    rows.extend(columns.iter().map(|column| {
        let how = if column.stated { "stated" } else { "guessed" };
        vec![column.name.clone(), column.role.to_string(), how.into()]
    }));
    format!("In {}:\n{}", terminal::printable(file), terminal::table(&rows, |_| false))
}

/// What a file that is no table says of itself, in lines like those of a [`Layout`].
fn signal_facts(data: &Collection) -> String {
    let facts = [
        ("format", data.provenance().signal_format.clone().unwrap_or_default()),
        ("channel names", data.channel_names().unwrap_or_default().join(", ")),
        ("units", data.provenance().units.join(", ")),
    ];
    let line =
        |(name, value): (_, String)| format!("{name}: {}\n", value.replace(char::is_control, " "));
    facts.into_iter().filter(|fact| !fact.1.is_empty()).map(line).collect()
}

fn layout_json(layout: Option<&Layout>, data: &Collection) -> Value {
    let Some(layout) = layout else {
        return json!({"format": data.provenance().signal_format, "notes": []});
    };
    json!({
            "format": layout.format().to_string(),
            "gzip": layout.gzip(),
            "encoding": layout.encoding(),
            "delimiter": layout.delimiter().map(|delimiter| delimiter.to_string()),
            "decimal": layout.decimal().to_string(),
            "header_line": layout.header_line(),
            "title_lines": layout.title_lines(),
            "label": layout.label(),
            "id": layout.id(),
            "time": layout.time(),
            "channel_key": layout.channel_key(),
            "ignored": layout.ignored(),
            "time_unit": layout.time_unit().map(|unit| unit.to_string()),
            "group": layout.group(),
            "notes": Vec::from_iter(layout.notes().iter().map(terminal::spelled)),
    })
}

fn preview(data: &Collection) -> String {
    let cells = |row: String, id: Option<&str>, label: Option<&str>, values: String| {
        let (id, label) = (id.map(String::from), label.map(String::from));
        [Some(row), id, label, Some(values)].into_iter().flatten().collect::<Vec<_>>()
    };
    let (ids, labels) = (data.ids(), data.labels());
    let heading = if data.channels() > 1 { "values of channel 0" } else { "values" };
    let mut rows =
        vec![cells("row".into(), ids.map(|_| "id"), labels.map(|_| "label"), heading.into())];
    for (row, series) in data.iter().enumerate().take(PREVIEW) {
        let (id, label) =
            (ids.map(|ids| ids[row].as_str()), labels.map(|labels| labels.label(row)));
        rows.push(cells((row + 1).to_string(), id, label, ends(series.channel(0))));
    }
    terminal::table(&rows, |column| column == 0)
}

/// The first and the last few values.
fn ends(values: &[f64]) -> String {
    let list =
        |values: &[f64]| values.iter().map(|v| format!("{v:?}")).collect::<Vec<_>>().join(" ");
    match values.len() {
        length if length <= 2 * PREVIEW => list(values),
        length => format!("{} ... {}", list(&values[..PREVIEW]), list(&values[length - PREVIEW..])),
    }
}
