//! From parsed rows to a collection, with the checks that span a whole file.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::row::Row;
use super::target;
use crate::error::{Cause, Error};
use crate::message::{Mention, Message, quoted};
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::options::ReadOptions;
use crate::read::text::number::{Missing, is_missing};
use crate::series::{
    Axis, Collection, LabelsBuilder, Provenance, Recording, channel_count_differs,
};
use crate::settings::Format;
use crate::{message, note};

const TOTALS: [&str; 6] = ["total", "totals", "grandtotal", "sum", "average", "mean"];

/// Collects the rows of one file into one batch after another.
pub(crate) struct Batcher {
    collection: Collection,
    /// None once a series of this batch has no label.
    labels: Option<LabelsBuilder>,
    /// Empty unless the provenance names a target.
    targets: Vec<f64>,
    ids: Vec<String>,
    groups: Vec<String>,
    /// Empty until a row has a weight.
    weights: Vec<f64>,
    recordings: Vec<Recording>,
    pub(crate) provenance: Arc<Provenance>,
    /// Whether the series are recordings that will be cut.
    is_cut: bool,
    /// The rows so far, in all batches.
    rows: usize,
    /// The first row's number of channels, and whether it has a label.
    first: Option<(usize, bool)>,
    /// For each channel of the result, its place in the file, if they are not in that order.
    order: Option<Vec<usize>>,
    /// The row and line of the first label or id that reads like the name of a total.
    total: Option<(usize, u64)>,
}

impl Batcher {
    pub(crate) fn new(provenance: Provenance, is_cut: bool) -> Self {
        Self {
            collection: Collection::empty(),
            labels: Some(LabelsBuilder::default()),
            targets: Vec::new(),
            ids: Vec::new(),
            groups: Vec::new(),
            weights: Vec::new(),
            recordings: Vec::new(),
            provenance: Arc::new(provenance),
            is_cut,
            rows: 0,
            first: None,
            order: None,
            total: None,
        }
    }

    /// Matches the channels that `layout` names to those of the model, if there is one.
    pub(crate) fn match_channels(
        &mut self,
        layout: &mut Layout,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        self.order = channel_order(layout, options)?;
        if let Some(order) =
            self.order.as_ref().filter(|order| order.iter().all(|&c| c < layout.units.len()))
        {
            layout.units = order.iter().map(|&channel| layout.units[channel].clone()).collect();
        }
        let provenance = Arc::make_mut(&mut self.provenance);
        provenance.units = layout.units.clone();
        provenance
            .description
            .iter_mut()
            .for_each(|known| known.channels = layout.channels.clone());
        Ok(())
    }

    pub(crate) fn set_axis(&mut self, axis: Axis) {
        Arc::make_mut(&mut self.provenance).axis = Some(axis);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.collection.is_empty()
    }

    pub(crate) fn push(
        &mut self,
        mut row: Row,
        line: u64,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        if let Some(label) = &options.default_label {
            row.label_the_rest(label);
        }
        if let Some(name) = &self.provenance.target {
            let target = target::take(&mut row, name, &Missing::new(&options.missing));
            // A series to be predicted may have a word such as `pending` in that column.
            self.targets.push(if options.predicting() {
                target.unwrap_or(f64::NAN)
            } else {
                target?
            });
        }
        self.rows += 1;
        let (channels, labelled) =
            *self.first.get_or_insert((row.channels.len(), row.label.is_some()));
        if row.channels.len() != channels {
            return Err(channel_count_differs(self.rows, row.channels.len(), channels));
        }
        match &self.order {
            Some(order) => {
                let ordered: Vec<_> = order.iter().filter_map(|&c| row.channels.get(c)).collect();
                self.collection.push(&ordered, self.rows)?;
            }
            None => self.collection.push(&row.channels, self.rows)?,
        }
        let mixed = row.label.is_some() != labelled && !options.predicting();
        // A recording that is to be cut has its labels in its runs, and may lack some.
        let has_runs = row.recording.as_ref().is_some_and(|recording| !recording.runs.is_empty());
        if !has_runs
            && self.targets.is_empty()
            && (mixed || (row.label.is_none() && options.require_labels))
        {
            let row = if row.label.is_none() { self.rows } else { 1 };
            return Err(Cause::Unlabelled(format!("row {row} has no label")).into());
        }
        let is_total = |name: &String| name.len() < 16 && TOTALS.contains(&&*names::simplify(name));
        if self.total.is_none() && row.label.iter().chain(&row.id).any(is_total) {
            self.total = Some((self.rows, line));
        }
        match (&mut self.labels, &row.label) {
            (Some(labels), Some(label)) => labels.push(label)?,
            _ => self.labels = None,
        }
        self.ids.extend(row.id);
        self.groups.extend(row.group);
        let last = self.collection.len() - 1;
        self.collection.count_filled(last, row.filled);
        if let Some(weight) = row.weight {
            self.weights.resize(last, 1.0);
            self.weights.push(weight);
        }
        if let Some(mut recording) = row.recording {
            recording.truncate(self.collection.series(last).len());
            self.recordings.push(*recording);
        }
        Ok(())
    }

    /// The checks that have to wait for the end of the file.
    pub(crate) fn check_end(&self, layout: &Layout, options: &ReadOptions) -> Result<(), Error> {
        match self.total {
            _ if self.rows == 0 => Err(Cause::Empty.into()),
            Some((row, line))
                if row == self.rows
                    && row > 2
                    && layout.delimiter.is_some()
                    && layout.format != Format::Columns
                    && !options.segmented
                    && options.label.is_none() =>
            {
                let remedy = message!(
                    "remove it, or give {} to keep it as a series",
                    Mention::new(options.answer.setting())
                );
                Err(Error::ambiguous("the last row looks like a row of totals", remedy).at(line))
            }
            _ => Ok(()),
        }
    }

    /// The series pushed since the last call.
    pub(crate) fn take(&mut self, layout: &mut Layout) -> Result<Collection, Error> {
        let mut batch = std::mem::replace(&mut self.collection, Collection::empty());
        let labels = self.labels.replace(LabelsBuilder::default()).map(LabelsBuilder::finish);
        let classes = labels.iter().flat_map(|labels| labels.classes());
        for class in classes.filter(|class| is_missing(class)) {
            layout.note(
                note!(
                    "missing-as-class",
                    "the label {} is read as a class, not as missing",
                    quoted(class)
                )
                .about(class),
            );
        }
        let ids = std::mem::take(&mut self.ids);
        let named = ids.len() == batch.len()
            && (layout.format != Format::Long || ids.iter().any(|id| !id.is_empty()));
        batch.annotate(labels, named.then_some(ids));
        batch = batch.with_provenance(Arc::clone(&self.provenance));
        if !self.targets.is_empty() {
            batch = batch.with_targets(self.targets.drain(..))?;
            let varies =
                |of: &Recording| of.targets.windows(2).any(|pair| (pair[0] - pair[1]).abs() > 0.0);
            if !self.is_cut && self.recordings.iter().any(varies) {
                layout.note(note!(
                    "target-averaged",
                    "the target changes within a series, so its mean is used; {} cuts the series \
                     into segments, each with its own target",
                    [segment]
                ));
            }
        }
        if !self.groups.is_empty() {
            batch = batch.with_groups(self.groups.drain(..))?;
        }
        if !self.weights.is_empty() {
            self.weights.resize(batch.len(), 1.0);
            batch = batch.with_weights(self.weights.drain(..))?;
        }
        if !self.recordings.is_empty() {
            batch = batch.with_recordings(std::mem::take(&mut self.recordings))?;
        }
        if layout.channels.is_empty() {
            Ok(batch)
        } else {
            batch.with_channel_names(&layout.channels)
        }
    }
}

/// Where each of the model's channels is in the file, if both name several.
fn channel_order(layout: &mut Layout, options: &ReadOptions) -> Result<Option<Vec<usize>>, Error> {
    let wanted = options.known_channels();
    let other = if options.hints.is_some() { "the training data" } else { "the first file" };
    if wanted.is_empty() || layout.channels.is_empty() {
        return Ok(None);
    }
    // A lone column's name often says nothing, as with `value`, so another name is no error.
    if let ([wanted], [found]) = (wanted, &layout.channels[..]) {
        if names::key(wanted) != names::key(found) {
            let (found, wanted) = (quoted(found), quoted(wanted));
            layout
                .note(note!("channel-renamed", "the channel is {found}, but {other} had {wanted}"));
        }
        return Ok(None);
    }
    // The training file may have had channels that the model was not given, as they leaked the label.
    let keys = |names: &[String]| BTreeSet::from_iter(names.iter().map(|name| names::key(name)));
    let had = match &layout.channel_key {
        // No setting chooses among the channels of a key, and a plain table leaves no description.
        Some(_) if options.hints.is_some() => &layout.channels[..],
        _ => options.known().map_or(&[][..], |known| &known.channels),
    };
    let unused = &keys(had) - &keys(wanted);
    let sorted = |names: &[String]| {
        let keyed = names.iter().map(|name| names::key(name)).zip(0..);
        let mut names = Vec::from_iter(keyed.filter(|(key, _)| !unused.contains(key)));
        names.sort();
        names.into_iter().unzip::<_, usize, Vec<_>, Vec<_>>()
    };
    let ((found_names, found_places), (wanted_names, wanted_places)) =
        (sorted(&layout.channels), sorted(wanted));
    if found_names != wanted_names {
        return Err(channels_differ(&layout.channels, wanted, other));
    }
    let extra = Vec::from_iter(
        layout.channels.iter().filter(|name| unused.contains(&names::key(name))).cloned(),
    );
    layout.channels = wanted.to_vec();
    if !extra.is_empty() {
        layout.note(note!(
            "channels-unused",
            "left out, as the model does not use them: {}",
            names::list(&extra)
        ));
    } else if found_places == wanted_places {
        return Ok(None);
    } else {
        layout.note(note!("channel-order", "the channels were reordered by name to match {other}"));
    }
    let mut order = vec![0; wanted.len()];
    wanted_places.iter().zip(found_places).for_each(|(&to, from)| order[to] = from);
    Ok(Some(order))
}

/// Long lists are cut short in a message, so of those it names the channels that only one has.
fn channels_differ(found: &[String], wanted: &[String], other: &str) -> Error {
    let only = |these: &[String], those: &[String]| {
        let those = BTreeSet::from_iter(those.iter().map(|name| names::key(name)));
        let only = Vec::from_iter(these.iter().filter(|name| !those.contains(&names::key(name))));
        (!only.is_empty()).then(|| names::list(&only))
    };
    let is_long = found.len().max(wanted.len()) > names::LISTED;
    let remedy = match found.len().abs_diff(wanted.len()) {
        1..=3 => {
            message!(
                "; if one holds labels, give it to {}, and {} for the files without it",
                [label],
                [default_label]
            )
        }
        _ => Message::default(),
    };
    let problem = match (only(found, wanted), only(wanted, found)) {
        (Some(new), Some(old)) if is_long => format!("the file has {new} where {other} had {old}"),
        (Some(new), None) if is_long => format!("the file has {new}, which {other} did not have"),
        (None, Some(old)) if is_long => format!("the file lacks {old}, which {other} had"),
        _ => format!(
            "the file has the channels {} and {other} had {}",
            names::list(found),
            names::list(wanted)
        ),
    };
    Error::ambiguous(
        problem,
        message!("rename the columns, or choose among them with {}{remedy}", [channels]),
    )
}
