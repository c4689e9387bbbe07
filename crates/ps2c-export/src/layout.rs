//! What `main.c` knows of the training files, so that it reads those alike and refuses others.

use ps2c::data::{Format, Provenance, Segmenting, TimeUnit};
use serde::Deserialize;

use crate::Error;
use crate::export::Shape;
use crate::tables::{Tables, double, fields, string};

/// So many names are enough to show in a message.
const SHOWN: usize = 8;

/// Part of a `Description`, by the names that model files fix.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Table {
    names: Vec<String>,
    width: usize,
    label: Option<usize>,
    id: Vec<usize>,
    time: Vec<usize>,
    channel_key: Option<usize>,
    values: Vec<usize>,
    lines_above: usize,
    time_unit: Option<TimeUnit>,
    missing: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reads {
    /// A sample in each row.
    Log,
    /// A series in each row, in the columns of training.
    Table,
    /// A series in each row, where training had no columns.
    Rows,
    Nothing,
}

fn choose(trained: &Provenance, shape: &Shape) -> (Reads, Table) {
    let bare = || Table {
        names: shape.names.clone().unwrap_or_default(),
        width: shape.channels,
        values: (0..shape.channels).collect(),
        ..Table::default()
    };
    let table = trained.description.as_ref().and_then(|description| {
        let table = serde_json::to_value(description).and_then(serde_json::from_value::<Table>);
        Some((description.format(), table.ok()?))
    });
    let is_plain = |table: &Table| table.channel_key.is_none() && table.missing.is_empty();
    match table {
        _ if shape.anchor.is_some() => (Reads::Nothing, bare()),
        _ if !trained.joined.is_empty() || shape.cutting.segment == Some(Segmenting::Runs) => {
            (Reads::Nothing, bare())
        }
        Some((Format::Long, table)) => {
            let holds = is_plain(&table) && table.values.len() == shape.channels;
            (if holds { Reads::Log } else { Reads::Nothing }, table)
        }
        _ if shape.is_cut || trained.signal_format.is_some() || trained.sound => {
            (Reads::Log, bare())
        }
        Some((Format::Wide | Format::Ucr, table)) => {
            let holds = is_plain(&table)
                && table.lines_above <= 1
                && !table.values.is_empty()
                && table.values.windows(2).all(|pair| pair[0] + 1 == pair[1])
                && (shape.channels == 1 || shape.lengths.start() == shape.lengths.end());
            (if holds { Reads::Table } else { Reads::Nothing }, table)
        }
        None | Some((Format::Ts | Format::Arff, _)) => (Reads::Rows, bare()),
        Some(_) => (Reads::Nothing, bare()),
    }
}

/// What follows "This program reads".
fn sentence(reads: Reads, table: &Table, shape: &Shape) -> String {
    let call = |&column: &usize| match table.names.get(column) {
        Some(name) => format!("`{}`", String::from_iter(name.chars().take(40))),
        None => (column + 1).to_string(),
    };
    let columns = |list: String| match table.names.is_empty() {
        true => format!("no header, and values in columns {list} of {}", table.width),
        false => format!("a header that names {list}"),
    };
    let (shortest, longest) = (shape.lengths.start(), shape.lengths.end());
    let points = match shortest == longest {
        true => format!("{longest} points"),
        false => format!("{shortest} to {longest} points"),
    };
    match reads {
        Reads::Log => {
            let more = if table.values.len() > SHOWN { " and so on" } else { "" };
            let list = Vec::from_iter(table.values.iter().take(SHOWN).map(call)).join(", ") + more;
            format!("a CSV with a sample in each row, {}; series had {points}", columns(list))
        }
        Reads::Table => {
            let ends = [table.values.first(), table.values.last()].into_iter().flatten();
            let list = Vec::from_iter(ends.map(call)).join(" to ");
            format!("a CSV with a series of {points} in each row, {}", columns(list))
        }
        Reads::Rows => format!(
            "a CSV with a series of {points} in each row, one channel after another, after an optional label"
        ),
        Reads::Nothing => "only the samples that ps2c exports for it".into(),
    }
}

pub(crate) fn write(trained: &Provenance, shape: &Shape, tables: &mut Tables) -> Result<(), Error> {
    let (reads, table) = choose(trained, shape);
    let columns = match reads {
        Reads::Log => {
            let time = table.time.last().copied();
            let (values, ids) = (table.values.iter().copied(), table.id.iter().copied());
            values.map(Some).chain([time]).chain(ids.map(Some)).collect()
        }
        Reads::Table => vec![table.values.first().copied(), table.values.last().copied()],
        Reads::Rows | Reads::Nothing => Vec::new(),
    };
    let place = |column: Option<usize>| column.map_or("-1".into(), |column| column.to_string());
    let row = |&column: &Option<usize>| {
        let name = column.and_then(|column| table.names.get(column));
        Ok(fields(&[&string(name.map_or("", String::as_str))?, &place(column)]))
    };
    let rows = columns.iter().map(row).collect::<Result<Vec<_>, Error>>()?;
    let sentence = string(&sentence(reads, &table, shape))?;

    tables.heading("The training files, for the example program");
    tables.constants += &format!("#ifdef {}\n", tables.constant("EXAMPLE"));
    for (name, kind) in [("LOG", Reads::Log), ("TABLE", Reads::Table), ("ROWS", Reads::Rows)] {
        tables.define(&format!("READS_{name}"), u8::from(reads == kind));
    }
    tables.define("HAS_HEADER", u8::from(!table.names.is_empty()));
    tables.define("WIDTH", table.width);
    tables.define("LABEL_COLUMN", format!("({})", place(table.label)));
    tables.define("TIME_UNIT", double(table.time_unit.map_or(0.0, |unit| unit.to_seconds(1.0))));
    tables.define("LAYOUT", sentence);
    let kind = ("struct { const char *name; long place; }", 0);
    tables.public(|tables| tables.array(kind, "columns", rows));
    tables.constants += "#endif\n";
    Ok(())
}
