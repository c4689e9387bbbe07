//! Writing CSV in which users' text stays text and numbers read back exactly.

use std::fmt::{Debug, Write};
use std::ops::Range;

use anyhow::Result;
use ps2c::data::guard_formula;
use rayon::prelude::*;

use crate::output::Output;
use crate::terminal;

/// A header and rows, on their way to an [`Output`].
pub(crate) struct CsvOutput {
    output: Output,
    /// Held back until there is a row, so that a file that is refused gives no output at all.
    header: Option<Vec<u8>>,
}

impl CsvOutput {
    pub(crate) fn new(output: Output) -> Self {
        Self { output, header: None }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.output.is_terminal()
    }

    pub(crate) fn set_header(&mut self, names: &[String]) -> Result<()> {
        let fill = |_, row: &mut Cells| names.iter().try_for_each(|name| row.text(name));
        self.header = Some(Cells::format(0..1, self.is_terminal(), fill)?);
        Ok(())
    }

    /// Writes `count` rows, which `fill` formats in parallel.
    pub(crate) fn write(
        &mut self,
        count: usize,
        fill: impl Fn(usize, &mut Cells) -> Result<()> + Sync,
    ) -> Result<()> {
        let on_terminal = self.is_terminal();
        let share = count.div_ceil(rayon::current_num_threads()).max(1);
        let shares = (0..count).into_par_iter().step_by(share);
        let texts =
            shares.map(|first| Cells::format(first..count.min(first + share), on_terminal, &fill));
        let texts = texts.collect::<Result<Vec<_>>>()?;
        self.header.take().iter().chain(&texts).try_for_each(|text| self.output.write(text))
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.output.finish()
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

    /// An estimate, and the ends of its range if it has one.
    pub(crate) fn estimate(&mut self, value: f64, margin: Option<f64>) -> Result<()> {
        let ends = margin.iter().flat_map(|margin| [value - margin, value + margin]);
        [value].into_iter().chain(ends).try_for_each(|number| self.number(number))
    }

    /// A number, or an empty cell.
    pub(crate) fn maybe(&mut self, number: Option<f64>) -> Result<()> {
        match number {
            Some(number) => self.number(number),
            None => self.text(""),
        }
    }

    /// Seconds since 1970 as a date and a time of day, or an empty cell.
    pub(crate) fn date(&mut self, seconds: Option<f64>) -> Result<()> {
        let micros = seconds
            .filter(|&seconds| ps2c::is_date(seconds))
            .map(|seconds| (seconds * 1e6).round() as i64);
        let date = micros.and_then(chrono::DateTime::from_timestamp_micros);
        Ok(self
            .writer
            .write_field(date.map(|date| format!("{:?}", date.naive_utc())).unwrap_or_default())?)
    }

    pub(crate) fn number(&mut self, number: impl Debug) -> Result<()> {
        // `Debug` gives the shortest digits that read back exactly, and `1e-30` for a tiny value.
        self.digits.clear();
        write!(self.digits, "{number:?}")?;
        Ok(self.writer.write_field(&self.digits)?)
    }
}
