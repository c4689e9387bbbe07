//! The role of each column, as far as the options and the standard names settle it.

use std::slice::from_ref;

use super::answers;
use super::sample::{CellPosition, Sample};
use crate::error::Error;
use crate::message::quoted;
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::{Meaning, selection};
use crate::read::options::ReadOptions;
use crate::series::Description;
use crate::settings::{Column, Format, Role};
use crate::{message, note};

/// The most columns that may be set apart from the values by their names or their text.
pub(super) const MAX_SET_APART: usize = 100;

#[derive(Default)]
pub(super) struct ColumnPlan {
    pub(super) label: Option<CellPosition>,
    /// Whether an option or a name has decided the label, even as none.
    pub(super) label_settled: bool,
    /// Whether nothing speaks for the label but that it comes first, as in the UCR archive.
    pub(super) label_by_custom: bool,
    pub(super) id: Vec<usize>,
    pub(super) time: Vec<usize>,
    /// Whether an option or the file gives the unit of the times.
    pub(super) unit_stated: bool,
    /// Whether the times are positions, such as wavelengths.
    pub(super) time_is_axis: bool,
    pub(super) channel_key: Vec<usize>,
    /// The columns that the options name as channels.
    pub(super) channels: Vec<usize>,
    /// The columns of groups and of weights. Each is also an id, or else is ignored.
    pub(super) group: Option<usize>,
    pub(super) weight: Option<usize>,
    /// The columns of values in the order in which they are read, once all else is settled.
    pub(super) values: Vec<usize>,
    /// The columns that have no use yet, in order.
    pub(super) free: Vec<usize>,
    /// Left out because the options say so, or because they only count rows.
    pub(super) ignored: Vec<usize>,
    /// What the options leave out, and this one of several recordings does not have.
    pub(super) absent: Vec<String>,
    /// Left out on our own judgement, which the user is told.
    pub(super) unasked: Vec<usize>,
    /// Empty and without a name.
    pub(super) blank: Vec<usize>,
}

impl ColumnPlan {
    pub(super) fn new(sample: &Sample<'_>, options: &ReadOptions) -> Result<Self, Error> {
        let mut plan = Self::from_options(sample, options)?;
        let mut labels = Vec::new();
        let mut leading = true;
        for column in std::mem::take(&mut plan.free) {
            let name = sample.names.get(column).map(String::as_str);
            let empty = sample.is_empty(column) && name.map_or(leading, str::is_empty);
            let meaning = name.and_then(names::meaning);
            let list = match meaning {
                _ if empty => &mut plan.blank,
                _ if is_index(sample, column, leading) => &mut plan.ignored,
                Some(Meaning::Id) if options.id.is_none() => &mut plan.id,
                _ if [plan.group, plan.weight].contains(&Some(column)) => &mut plan.ignored,
                Some(Meaning::Label) if options.label.is_none() => &mut labels,
                Some(Meaning::Time) if options.time.is_none() && !sample.is_empty(column) => {
                    &mut plan.time
                }
                Some(Meaning::Label | Meaning::Id | Meaning::Time) => &mut plan.ignored,
                _ => &mut plan.free,
            };
            list.push(column);
            leading &= empty;
        }
        // With nothing else to tell series apart, each sensor gives one.
        if plan.id.is_empty() && options.id.is_none() && !plan.time.is_empty() {
            let is_sensor =
                |column: &mut usize| names::simplify(&sample.name(*column)) == "sensorid";
            plan.id.extend(plan.free.extract_if(.., is_sensor));
        }
        let set_apart = plan.id.len() + plan.time.len() + plan.ignored.len();
        if set_apart > MAX_SET_APART + options.ignore.len() {
            let problem = "too many columns are named like ids, times or row numbers";
            return Err(Error::ambiguous(
                problem,
                message!("rename them, or give {} and {}", [header = "no"], [skip]),
            ));
        }
        match labels[..] {
            [] => {}
            [column] => {
                (plan.label, plan.label_settled) = (Some(CellPosition::Column(column)), true)
            }
            _ if options.predicting() => (plan.label_settled, plan.unasked) = (true, labels),
            _ => return Err(several_labels(sample, &labels)),
        }
        Ok(plan)
    }

    fn from_options(sample: &Sample<'_>, options: &ReadOptions) -> Result<Self, Error> {
        let (names, width) = (&sample.names, sample.width);
        let choose = |choice: &Option<Column>, setting| {
            choice.as_ref().map_or(Ok(Vec::new()), |c| selection::choose(names, width, c, setting))
        };
        let choose_one = |choice: &Option<Column>, setting| {
            choice.as_ref().map_or(Ok(None), |c| selection::choose_one(names, width, c, setting))
        };
        let find = |wanted: &[String], setting| selection::find_all(names, width, wanted, setting);
        let is_absent = |name: &String| options.recordings && find(from_ref(name), "").is_err();
        let (absent, ignore): (_, Vec<_>) = options.ignore.iter().cloned().partition(is_absent);
        let mut plan = Self {
            id: choose(&options.id, "id")?,
            time: choose(&options.time, "time")?,
            channel_key: choose(&options.channel_key, "channel_key")?,
            group: choose_one(&options.group, "group")?,
            weight: choose_one(&options.sample_weight, "sample_weight")?,
            channels: find(&options.channels, "channels")?,
            ignored: find(&ignore, "ignore")?,
            absent,
            label_settled: options.label.is_some(),
            ..Self::default()
        };
        let mut taken = vec![false; width];
        let lists = [&plan.id, &plan.time, &plan.channels, &plan.ignored];
        let mut given: Vec<_> =
            lists.into_iter().flatten().chain(&plan.channel_key).copied().collect();
        let is_open = |column: &usize| {
            !given.contains(column) && ![plan.group, plan.weight].contains(&Some(*column))
        };
        let ragged = !(sample.has_header() || answers::may_end_in_empty_cell(sample, options))
            && options.format != Some(Format::Long)
            && plan.time.is_empty();
        plan.label = match &options.label {
            _ if options.format == Some(Format::Columns) => None,
            None | Some(Column::None) => None,
            Some(Column::First) => {
                let open = (0..width).filter(is_open).find(|&c| !is_index(sample, c, c == 0));
                Some(CellPosition::Column(open.unwrap_or(0)))
            }
            Some(Column::Last) if ragged => Some(CellPosition::FromEnd(0)),
            Some(Column::Last) => {
                Some(CellPosition::Column((0..width).rfind(is_open).unwrap_or(0)))
            }
            Some(Column::Name(name)) => {
                match selection::find(names, width, name, options.answer.setting()) {
                    Ok(column) => Some(CellPosition::Column(column)),
                    Err(_) if options.may_lack_answer() => None,
                    Err(error) => return Err(options.advise_on_absent_answer(error)),
                }
            }
        };
        given.extend(plan.label_column());
        for column in given {
            if std::mem::replace(&mut taken[column], true) {
                let name = quoted(&sample.name(column));
                return Err(Error::mismatch(format!("the options give {name} two roles")));
            }
        }
        plan.free = (0..width).filter(|&column| !taken[column]).collect();
        Ok(plan)
    }

    pub(super) fn label_column(&self) -> Option<usize> {
        if let Some(CellPosition::Column(column)) = self.label { Some(column) } else { None }
    }

    /// The first cells of the index that pandas writes, unless the options deal with columns.
    pub(super) fn row_numbers(&self, sample: &Sample<'_>, options: &ReadOptions) -> Vec<String> {
        let has_index =
            options.ignore.is_empty() && self.ignored.contains(&0) && is_index(sample, 0, true);
        sample.rows.iter().filter(|_| has_index).map(|row| row.text(0).to_owned()).collect()
    }

    /// Takes a column that is not named as a label for the label, and says so.
    pub(super) fn guess_label(
        &mut self,
        place: CellPosition,
        sample: &Sample<'_>,
        layout: &mut Layout,
    ) {
        (self.label, layout.label_guessed) = (Some(place), true);
        let name = quoted(&sample.place_name(place));
        layout.note(note!(
            "label-column",
            "the labels are taken from {name}; {} changes that",
            [label]
        ));
    }

    /// The role of each column, and whether the options that the user has `given` state it.
    fn roles(
        &self,
        sample: &Sample<'_>,
        given: &ReadOptions,
        layout: &Layout,
    ) -> Vec<(Role, bool)> {
        let mut roles = vec![(Role::Ignored, false); sample.width];
        let mut give = |columns: &[usize], role, stated| {
            columns.iter().for_each(|&column| roles[column] = (role, stated));
        };
        for name in &given.ignore {
            let ignored = selection::find_all(&sample.names, sample.width, from_ref(name), "");
            give(&ignored.unwrap_or_default(), Role::Ignored, true);
        }

        give(&self.values, Role::Value, !given.channels.is_empty());
        give(&self.id, Role::Id, given.id.is_some());
        give(
            &self.time,
            if self.time_is_axis { Role::Axis } else { Role::Time },
            given.time.is_some(),
        );
        give(&self.channel_key, Role::ChannelKey, given.channel_key.is_some());
        give(self.group.as_slice(), Role::Group, true);
        give(self.weight.as_slice(), Role::Weight, true);
        let label = self.label.map(|place| sample.column(place));
        give(label.as_slice(), layout.answer.role(), given.label.is_some());
        roles
    }

    /// Writes the plan into `layout`, and returns it as a description.
    pub(super) fn describe(
        &self,
        sample: &Sample<'_>,
        given: &ReadOptions,
        layout: &mut Layout,
    ) -> Description {
        let named = |columns: &[usize]| Vec::from_iter(columns.iter().map(|&c| sample.name(c)));
        let mut ignored = [&self.ignored[..], &self.unasked, &self.blank].concat();
        ignored.sort_unstable();
        layout.label = self.label.map(|place| sample.place_name(place)).or(layout.label.take());
        layout.id = named(&self.id);
        layout.time = named(&self.time);
        layout.channel_key =
            (!self.channel_key.is_empty()).then(|| named(&self.channel_key).join(","));
        layout.set_columns(&self.roles(sample, given, layout), |column| sample.name(column));
        layout.group = self.group.map(|column| sample.name(column));
        layout.ignored = named(&ignored);

        let format = if layout.format == Format::Ucr { Format::Wide } else { layout.format };
        if format == Format::Columns {
            // Its names are the ids of its series, which no other file shares.
            return Description::new(format, Vec::new(), 1, given);
        }
        let absent_label = match (&given.label, self.label) {
            (Some(Column::Name(name)), None) => Some(name.clone()),
            _ => None,
        };
        Description {
            absent_label,
            label: self.label.map(|place| sample.column(place)),
            id: self.id.clone(),
            time: self.time.clone(),
            channel_key: self.channel_key.first().copied(),
            more_channel_keys: self.channel_key.iter().skip(1).copied().collect(),
            time_is_axis: given.axis.is_some()
                || (self.time_is_axis && given.known().is_some_and(|known| known.time_is_axis)),
            values: self.values.clone(),
            ignored,
            time_unit: layout.time_unit,
            unit_stated: self.unit_stated,
            ..Description::new(format, sample.names.clone(), sample.width, given)
        }
    }
}

/// Whether the column counts rows, as the unnamed first column that pandas and R write does.
fn is_index(sample: &Sample<'_>, column: usize, leading: bool) -> bool {
    sample.names.get(column).is_some_and(|name| {
        (leading && name.is_empty()) || names::meaning(name) == Some(Meaning::Index)
    }) && !sample.is_text(column)
}

pub(super) fn several_labels(sample: &Sample<'_>, columns: &[usize]) -> Error {
    let names: Vec<_> = columns.iter().map(|&column| sample.name(column)).collect();
    let problem = format!("any of {} could hold the labels", names::list(&names));
    Error::ambiguous(problem, message!("give {} with the name or position of one", [label]))
}

/// Whether the model, or the first file, has a channel of the column's name.
pub(super) fn is_trained(sample: &Sample<'_>, column: usize, options: &ReadOptions) -> bool {
    options.known_channels().iter().any(|name| names::key(name) == names::key(&sample.name(column)))
}
