//! Any data, in the one form that `main.c`, the sketch and the emulated board always read.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::mem;

use ps2c::data::{Cutting, Extent, Segmenting, Series, guard_formula};
use ps2c::{Collection, Cutter, Model};

use crate::export::{Shape, greatest_divisor};
use crate::tables::double;
use crate::{Error, Export};

/// Writes series as a sample in each line, at the model's sampling rate and with its channels in order.
///
/// The first line is `ps2c samples,CHANNELS,RATE`. A line `series,FIRST_POINT,ID` starts each series,
/// and each part of a recording that has no gap.
#[derive(Debug)]
pub struct Samples<'a> {
    model: &'a Model,
    shape: Shape,
    given: Cutting,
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
    /// If the model's segmentation settings are not valid.
    pub fn samples(&self) -> Result<Samples<'a>, Error> {
        let shape = self.shape()?;
        let head =
            format!("ps2c samples,{},{}\n", shape.channels, double(shape.rate.unwrap_or(0.0)));
        Ok(Samples {
            model: self.model,
            shape,
            given: Cutting::new(),
            head,
            count: 0,
            open: None,
            held: BTreeMap::new(),
        })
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

    /// The lines for whole recordings, and notes on what was resampled or left out. It is the way for
    /// a model of events, whose cutter gives windows that cannot be joined again.
    ///
    /// # Errors
    /// If they cannot be resampled to the model's sampling rate, or do not have its channels.
    pub fn push_recordings(
        &mut self,
        recordings: Collection,
    ) -> Result<(String, Vec<String>), ps2c::Error> {
        // A cutter measures the pace of a clock on so many points, and these segments leave none out.
        let points = (self.shape.segment / 2 + 1).min(64);
        let mut plain = self.model.provenance().clone();
        let Cutting { rate, segment, hop, .. } = self.shape.cutting;
        let has_duration = matches!(segment, Some(Segmenting::Every(Extent::Seconds(_))))
            || matches!(hop, Some(Extent::Seconds(_)));
        plain.events = None;
        plain.cutting = Cutting::new()
            .rate(rate.or(self.shape.rate.filter(|_| has_duration)))
            .segment(Segmenting::Every(Extent::Points(points)))
            .hop(Extent::Points(1));
        let (mut cutter, mut text) = (Cutter::like(&plain, &self.given)?, String::new());
        let mut each = |part: Collection| self.lines(&part, Some(1)).map(|lines| text += &lines);
        cutter.push(recordings, &mut each)?;
        cutter.finish(&mut each)?;
        Ok((text, cutter.notes()))
    }

    /// The sampling rate in hertz of [recordings](Self::push_recordings) that have no timestamps.
    #[must_use]
    pub fn rate(self, hertz: Option<f64>) -> Self {
        Self { given: Cutting::new().rate(hertz), ..self }
    }

    /// The lines for independent series of any sampling rate.
    ///
    /// # Errors
    /// If the model does not take them.
    pub fn push_whole(&mut self, data: &Collection) -> Result<String, ps2c::Error> {
        if self.model.finds_events() {
            return Ok(self.push_recordings(data.clone())?.0);
        }
        self.lines(&self.model.whole_cutter()?.cut(data.clone())?, None)
    }

    /// The last lines, which are those of recordings whose segments were interleaved.
    pub fn finish(self) -> String {
        self.head + &String::from_iter(self.held.into_values())
    }

    fn check_channels(&self, data: &Collection) -> Result<(), ps2c::Error> {
        let first = data.select(&[0][..data.len().min(1)]);
        if !self.shape.folds {
            return self.model.prepare(&first).map(drop);
        }
        // The model itself takes only folded windows.
        let (expected, got) = (self.shape.channels, data.channels());
        if got == expected || data.is_empty() {
            return Ok(());
        }
        Err(ps2c::Error::Recording(format!(
            "the model takes {}, but the data has {got}",
            ps2c::words::count(expected, "channel")
        )))
    }

    fn lines(&mut self, data: &Collection, hop: Option<usize>) -> Result<String, ps2c::Error> {
        self.check_channels(data)?;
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
