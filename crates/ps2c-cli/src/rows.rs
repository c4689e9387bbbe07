//! What `predict` and `transform` share: series stream in, and a CSV row goes out for each.

use std::fmt::{Debug, Write};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use ps2c::data::{ReadOptions, guard_formula};
use ps2c::{Collection, Model};
use rayon::prelude::*;

use crate::input::{self, Input};
use crate::output::Output;
use crate::{progress, terminal};

/// About this many cells are computed and formatted at a time, which bounds the memory.
const PART_CELLS: usize = 1 << 19;
/// So many rows at most, so that the count on the terminal keeps moving.
const PART_ROWS: usize = 2048;

#[derive(Args)]
pub(crate) struct RowArgs {
    /// A model saved by `ps2c fit`
    #[arg(value_hint = ValueHint::FilePath)]
    model: Input,
    /// The series, with or without labels; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) data: Input,
    /// Write the CSV to this file instead of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// Add a column `id`, with the ids that the file gives its series
    #[arg(long)]
    pub(crate) with_ids: bool,
}

impl RowArgs {
    pub(crate) fn open(&self) -> Result<(Model, Csv)> {
        input::check_distinct([&self.model, &self.data])?;
        let output = Output::create(&self.output, [&self.model, &self.data])?;
        Ok((self.model.model()?, Csv { output, header: None }))
    }

    /// Gives `write` one part of the file after another, with the number of its first row. A row
    /// of the result has about `width` cells.
    pub(crate) fn stream(
        &self,
        model: &Model,
        options: ReadOptions,
        mut csv: Csv,
        width: usize,
        mut write: impl FnMut(&mut Csv, usize, &Collection) -> Result<()>,
    ) -> Result<()> {
        let options = options.hints(input::hints(model));
        let mut reader = options.open_from(self.data.open_data()?, &self.data.to_string())?;
        let counter = (!csv.output.is_terminal() && !self.data.is_typed()).then(progress::counter);
        let part_rows = (PART_CELLS / width).min(PART_ROWS).max(rayon::current_num_threads());
        let (mut done, mut filled, mut unusual, mut has_ids) = (0, 0, 0, false);
        for batch in &mut reader {
            let batch = batch?;
            filled += batch.missing();
            unusual += batch.iter().filter(|s| !model.lengths().contains(&s.len())).count();
            has_ids |= batch.ids().is_some();
            for rows in (0..batch.len()).collect::<Vec<_>>().chunks(part_rows) {
                write(&mut csv, done + 1, &batch.select(rows))?;
                done += rows.len();
                counter.iter().for_each(|counter| counter.set_position(done as u64));
            }
        }
        csv.output.finish()?;
        drop(counter);

        self.data.note_reading(reader.layout(), filled);
        if unusual > 0 {
            let trained = terminal::points(model.lengths());
            self.data.note(format!(
                "series shorter or longer than in training ({trained}): {unusual} of {done}"
            ));
        }
        if has_ids && !self.with_ids {
            self.data.note("the series have ids; --with-ids adds them to the output");
        }
        Ok(())
    }

    /// The ids to write, if they were asked for.
    pub(crate) fn ids<'a>(&self, part: &'a Collection) -> Result<Option<&'a [String]>> {
        let missing = || format!("{}: --with-ids found no ids; name them with --id", self.data);
        self.with_ids.then(|| part.ids().with_context(missing)).transpose()
    }
}

pub(crate) struct Csv {
    output: Output,
    /// Held back until there is a row, so that a file that is refused gives no output at all.
    header: Option<Vec<u8>>,
}

impl Csv {
    pub(crate) fn set_header(&mut self, names: &[String]) -> Result<()> {
        let fill = |_, row: &mut Cells| names.iter().try_for_each(|name| row.text(name));
        self.header = Some(Cells::format(0..1, self.output.is_terminal(), fill)?);
        Ok(())
    }

    /// Writes `count` rows, which `fill` formats in parallel.
    pub(crate) fn write(
        &mut self,
        count: usize,
        fill: impl Fn(usize, &mut Cells) -> Result<()> + Sync,
    ) -> Result<()> {
        let on_terminal = self.output.is_terminal();
        let share = count.div_ceil(rayon::current_num_threads()).max(1);
        let shares = (0..count).into_par_iter().step_by(share);
        let texts =
            shares.map(|first| Cells::format(first..count.min(first + share), on_terminal, &fill));
        let texts = texts.collect::<Result<Vec<_>>>()?;
        self.header.take().iter().chain(&texts).try_for_each(|text| self.output.write(text))
    }
}

/// Takes the cells of a row, in order.
pub(crate) struct Cells {
    writer: csv::Writer<Vec<u8>>,
    digits: String,
    on_terminal: bool,
}

impl Cells {
    fn format(
        rows: Range<usize>,
        on_terminal: bool,
        fill: impl Fn(usize, &mut Self) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let writer = csv::Writer::from_writer(Vec::new());
        let mut cells = Self { writer, digits: String::new(), on_terminal };
        for row in rows {
            fill(row, &mut cells)?;
            cells.writer.write_record(None::<&[u8]>)?;
        }
        Ok(cells.writer.into_inner().map_err(|failure| failure.into_error())?)
    }

    pub(crate) fn text(&mut self, text: &str) -> Result<()> {
        let text = guard_formula(text);
        let text = if self.on_terminal { terminal::printable(&text).into() } else { text };
        Ok(self.writer.write_field(text.as_bytes())?)
    }

    pub(crate) fn number(&mut self, number: impl Debug) -> Result<()> {
        // `Debug` gives the shortest digits that read back exactly, and `1e-30` for a tiny value.
        self.digits.clear();
        write!(self.digits, "{number:?}")?;
        Ok(self.writer.write_field(&self.digits)?)
    }
}
