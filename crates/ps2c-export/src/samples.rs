//! Any data, in the one form that `main.c`, the sketch and the emulated board always read.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::mem;

use ps2c::data::{Series, guard_formula};
use ps2c::{Collection, Model};

use crate::export::{Shape, greatest_divisor};
use crate::tables::double;
use crate::{Error, Export};

/// Writes series as a sample in each line, at the model's rate and with its channels in order.
///
/// The first line is `ps2c samples,CHANNELS,RATE`. A line `series,FIRST_POINT,ID` starts each series,
/// and each stretch of a recording that has no break.
#[derive(Debug)]
pub struct Samples<'a> {
    model: &'a Model,
    shape: Shape,
    head: String,
    count: usize,
    /// The recording that is being written, and whether it may go on after others.
    open: Option<(usize, bool)>,
    /// The lines of those others.
    held: BTreeMap<usize, String>,
}

impl<'a> Export<'a> {
    /// A writer of data for the exported model.
    ///
    /// # Errors
    /// If the model's own way of cutting is not valid.
    pub fn samples(&self) -> Result<Samples<'a>, Error> {
        let shape = self.shape()?;
        let head =
            format!("ps2c samples,{},{}\n", shape.channels, double(shape.rate.unwrap_or(0.0)));
        Ok(Samples { model: self.model, shape, head, count: 0, open: None, held: BTreeMap::new() })
    }
}

impl Samples<'_> {
    /// If the model cuts recordings, the hop in points with which to cut them for [`push`](Self::push).
    /// It leaves out no sample between the model's own segments.
    pub fn hop(&self) -> Option<usize> {
        let Shape { is_cut, segment, hop, .. } = self.shape;
        is_cut.then(|| if hop <= segment { hop } else { greatest_divisor(hop, segment) })
    }

    /// The lines for the next series that a [cutter](Model::cutter) gave. Segments that were cut at
    /// the [`hop`](Self::hop) are joined again, since the C cuts for itself.
    ///
    /// # Errors
    /// If they do not have the model's channels.
    pub fn push(&mut self, data: &Collection) -> Result<String, ps2c::Error> {
        self.lines(data, self.hop())
    }

    /// The lines for series of any rate, each of which stands alone.
    ///
    /// # Errors
    /// If the model does not take them.
    pub fn push_whole(&mut self, data: &Collection) -> Result<String, ps2c::Error> {
        self.lines(&self.model.whole_cutter()?.cut(data.clone())?, None)
    }

    /// The last lines, which are those of recordings whose segments came in turns.
    pub fn finish(self) -> String {
        self.head + &String::from_iter(self.held.into_values())
    }

    fn lines(&mut self, data: &Collection, hop: Option<usize>) -> Result<String, ps2c::Error> {
        self.model.prepare(&data.select(&[0][..data.len().min(1)]))?;
        let mut text = mem::take(&mut self.head);
        for (row, series) in data.iter().enumerate() {
            self.count += 1;
            let span = data.spans().map(|spans| &spans[row]);
            let to = match (span.filter(|_| hop.is_some()), self.open) {
                (Some(span), Some((open, true))) if span.recording != open => {
                    self.held.entry(span.recording).or_default()
                }
                (span, _) => {
                    self.open = span.map(|span| (span.recording, span.interleaved));
                    text.extend(span.and_then(|span| self.held.remove(&span.recording)));
                    &mut text
                }
            };
            let new = hop.filter(|_| span.is_some_and(|span| span.follows));
            if new.is_none() {
                let id = data.ids().map_or_else(|| self.count.to_string(), |ids| ids[row].clone());
                let id = guard_formula(&id).replace(char::is_control, " ").replace('"', "\"\"");
                _ = writeln!(to, "series,{},\"{id}\"", span.map_or(0, |span| span.points.start));
            }
            write_from(series, new.map_or(0, |new| series.len().saturating_sub(new)), to);
        }
        Ok(text)
    }
}

fn write_from(series: Series<'_>, first: usize, to: &mut String) {
    for point in first..series.len() {
        for channel in 0..series.channels() {
            let end = if channel + 1 == series.channels() { '\n' } else { ',' };
            _ = write!(to, "{:?}{end}", series.channel(channel)[point] as f32);
        }
    }
}
