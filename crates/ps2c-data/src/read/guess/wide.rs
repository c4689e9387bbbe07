//! Settles the roles in a wide table, which has a series per row, and makes its parser.

use super::plan::ColumnPlan;
use super::sample::{CellPosition, Sample};
use super::shape::MANY_COLUMNS;
use super::{answers, dialect, numbered, point_order, wide_roles};
use crate::error::Error;
use crate::read::build::row::{CellUse, RowParser, Width};
use crate::read::layout::Layout;
use crate::read::options::ReadOptions;
use crate::read::text::number::Missing;
use crate::series::Axis;
use crate::settings::Format;
use crate::{message, note};

pub(super) fn parser(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(RowParser, Option<Axis>), Error> {
    if !plan.channels.is_empty() || !plan.channel_key.is_empty() {
        return Err(Error::mismatch(message!(
            "{} and {} apply only to long tables",
            [channels],
            [channel_key]
        )));
    }
    plan.unasked.append(&mut plan.time);
    let runs = numbered::runs(&sample.names, &plan.free);
    let mut values = plan.free.clone();
    if !runs.is_empty() {
        values = runs.iter().flat_map(|run| &run.columns).map(|column| column.0).collect();
        values.sort_unstable();
    }
    wide_roles::settle(sample, plan, &runs, &mut values, options, layout)?;
    let one_column = values.len() == 1 && sample.width <= 2 && plan.label.is_none();
    if values.is_empty() || (one_column && options.format.is_none()) {
        return Err(Error::ambiguous(
            "found no rows of values",
            message!(
                "check {}, or give {} if the file is one series, a value per line",
                [delimiter],
                [format = "long"]
            ),
        ));
    }
    let few_names = sample.has_header() && runs.is_empty() && values.len() <= MANY_COLUMNS;
    if few_names && plan.id.is_empty() && options.format.is_none() {
        layout.note(note!(
            "short-series",
            "each row is read as a series of {} point(s); if the columns are channels, add \
            an id column that tells series apart",
            values.len()
        ));
    }
    if let Some(place) = plan.label {
        answers::check_classes(sample.cells(place), options)?;
    }

    let mut roles = vec![CellUse::Ignored; sample.width];
    values.iter().for_each(|&column| roles[column] = CellUse::Value);
    let notation = dialect::notation(sample, |c| roles.get(c) == Some(&CellUse::Value), options)?;
    layout.decimal = notation.mark;
    let is_value = |column: usize| values.binary_search(&column).is_ok();
    let labels = dialect::label_parser(
        sample,
        sample.texts(plan.label),
        (is_value, notation),
        options,
        layout,
    )?;
    plan.blank.iter().for_each(|&column| roles[column] = CellUse::Blank);
    plan.id.iter().for_each(|&column| roles[column] = CellUse::Id);
    plan.label_column().into_iter().for_each(|column| roles[column] = CellUse::Label);
    let placed = point_order::by_number(&runs, values.len(), &mut roles, options, layout)?
        || point_order::as_known(sample, &values, &mut roles, options, layout)?;
    plan.values = values
        .iter()
        .copied()
        .filter(|&c| plan.label.is_none_or(|l| sample.column(l) != c))
        .collect();
    plan.values.sort_by_key(|&column| match roles[column] {
        CellUse::Point { channel, position } => (channel, position),
        _ => (0, 0),
    });
    let width = match plan.label {
        _ if placed => Width::Exact,
        Some(CellPosition::Column(label)) if sample.has_header() && label > values[0] => {
            Width::Exact
        }
        _ if sample.has_header() => Width::AtMost,
        Some(CellPosition::FromEnd(_)) => Width::AnyThenLabel,
        _ => Width::Any,
    };
    if width == Width::Any && plan.label == Some(CellPosition::Column(0)) && plan.id.is_empty() {
        layout.format = Format::Ucr;
    }
    let label = plan.label.map(|place| sample.profile(place));
    let parser = RowParser {
        splitter: sample.splitter,
        notation,
        missing: Missing::new(&options.missing),
        labels,
        roles,
        width,
        whole_labels: !plan.label_settled && label.is_some_and(|label| label.is_discrete()),
        text_labels: label.is_some_and(|label| label.is_text()),
        group: plan.group,
        weight: plan.weight,
    };
    Ok((parser, point_order::axis(&runs, &plan.values)))
}
