//! A model as one header.

use ps2c::Stages;

use crate::bands::{self, Bank};
use crate::source::{self, Part};
use crate::tables::{Tables, double};
use crate::{Error, Export, features, head, layout, self_test, task};

/// The most values in a series, which keeps every size within 32 bits.
const MAX_VALUES: usize = 1 << 24;
/// The bytes of the deepest stack, which is more than `cortex-m4/run` measures.
const STACK: usize = 768;
/// The most values that the C sorts for a quartile.
const SORTED: usize = 1024;

/// A model as C, and what it needs of a 32-bit device.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Header {
    /// The contents of the file.
    pub text: String,
    /// Bytes of flash: the tables exactly, and an allowance for the code.
    pub flash: usize,
    /// Bytes of RAM for a prediction: its working memory, and an allowance for the stack.
    pub ram: usize,
    /// Further bytes of RAM for each stream.
    pub stream_ram: usize,
    /// The most points in a series.
    pub max_length: usize,
    /// The samples that a stream classifies at once.
    pub segment: usize,
    /// The samples from one prediction of a stream to the next.
    pub hop: usize,
    /// The delay of a prediction after its segment, in samples, due to smoothing or event detection.
    pub delay: usize,
    /// For an anchored model, the offset in samples from an annotation to the start of its segment.
    pub anchor: Option<isize>,
    /// The number of channels.
    pub channels: usize,
    /// The required sampling rate in hertz, if it is known. The C does not resample.
    pub rate: Option<f64>,
    /// Advice on settings that would need much less RAM.
    pub savings: Vec<String>,
    /// Warnings about where the C cannot reproduce the library's predictions.
    pub warnings: Vec<String>,
}

impl Export<'_> {
    /// The header.
    ///
    /// # Errors
    /// If an option does not suit the model, or a label or a name cannot be written as a C string.
    pub fn header(&self) -> Result<Header, Error> {
        let (model, prefix, shape) = (self.model, self.checked_prefix()?, self.shape()?);
        let Stages { transform, ridge, forest, gauges, blend, familiarity, .. } = model.stages();
        if self.familiarity && familiarity.is_none() {
            return Err(ps2c::Error::NoFamiliarity.into());
        }
        let familiarity =
            familiarity.filter(|_| self.familiarity || self.deciding.reject.is_some());
        let (least, most) = (shape.segment.max(*shape.lengths.end()), MAX_VALUES / shape.channels);
        let max_length = self.max_length.unwrap_or(least);
        if !(least..=most).contains(&max_length) {
            return Err(Error::MaxLength { least, most, got: max_length });
        }

        let mut tables = Tables::new(&prefix);
        tables.heading("The model. The sampling rate is in hertz, or 0 if it is unknown");
        tables.define("CHANNELS", shape.channels);
        tables.define("MAX_LENGTH", max_length);
        tables.define("SHORTEST", shape.lengths.start());
        tables.define("RATE", double(shape.rate.unwrap_or(0.0)));
        tables.define("CUTS_SEGMENTS", u8::from(shape.is_cut));
        tables.define("SEGMENT", shape.segment);
        tables.define("HOP", shape.hop);
        shape
            .anchor
            .into_iter()
            .for_each(|samples| tables.define("ANCHOR", format!("({samples})")));
        let unnamed = vec![String::new(); shape.channels];
        tables.strings("channels", shape.names.as_ref().unwrap_or(&unnamed))?;
        layout::write(model.provenance(), &shape, &mut tables)?;

        let bank = model.filter_bank().map(|bands| Bank {
            window: bands.window(),
            hop: bands.hop(),
            filters: bands.filters(),
        });
        let keeps_samples = bank.is_none() || !gauges.is_empty() || shape.folds;
        let task = task::write(self, &shape, keeps_samples, &mut tables)?;
        let rows = bands::write(bank.as_ref(), &shape, max_length, &mut tables)?;
        tables.define("KEEPS_SAMPLES", u8::from(keeps_samples));
        let extent = features::write(model, &mut tables);
        features::gauges(gauges, &mut tables);
        let sorted = if gauges.is_empty() { 0 } else { max_length.min(SORTED) };
        let room = (rows.length + extent.reach).max(rows.spectrum).max(sorted);
        tables.define("ROOM", room);

        tables.heading("The head: the classifier or regressor on the features");
        let scores = task.scores;
        tables.define("LINEAR", u8::from(ridge.is_some()));
        ridge.into_iter().for_each(|ridge| head::ridge(ridge, scores, &mut tables));
        let trees = forest.map(|forest| (forest, 1.0)).or(blend.map(|b| (b.forest(), b.weight())));
        match trees {
            Some((forest, weight)) => head::forest(forest, weight, scores, &mut tables),
            None => tables.define("TREES", 0),
        }
        let sketch = head::familiarity(familiarity, &mut tables);
        tables.define("SELF_TEST", u8::from(self.self_test));
        if self.self_test {
            self_test::write(model, &shape, &mut tables)?;
        }

        let parts = [
            (source::WINDOWS, true),
            (source::BANDS, bank.is_some()),
            (source::FEATURES, true),
            (source::STATISTICS, !gauges.is_empty()),
            (source::HEAD, true),
            (source::FAMILIARITY, sketch > 0),
            (source::ANSWERS, true),
            (source::WHOLE, task.predicts_whole_series),
            (source::LANES, rows.stream > 0),
            (source::SEGMENTS, true),
            (task.part, true),
            (source::STREAM, true),
            (source::SELF_TEST, self.self_test),
        ];
        let parts: Vec<Part> =
            parts.into_iter().filter_map(|(part, is)| is.then_some(part)).collect();
        // The fields of `ps2c_work` in words of four bytes, and a shapelet's weights on the stack.
        let counts =
            if transform.counters().iter().any(|c| !c.codes().is_empty()) { 256 } else { 0 };
        let held = trees.map_or(0, |trees| trees.0.features());
        let work = 4 * rows.length + 12 + room + rows.work + scores + counts + held + sketch;
        let samples = if keeps_samples { shape.channels * shape.segment } else { 0 };
        let mut savings = Vec::from_iter(rows.saving);
        if rows.stream > 0 && keeps_samples {
            savings.push(
                "the summary statistics make a stream store the raw samples as well as the frequency bands; fit with ⟦statistics=0⟧"
                    .into(),
            );
        }
        Ok(Header {
            text: source::header(&prefix, &tables, &parts),
            flash: tables.bytes + parts.iter().map(|part| part.bytes).sum::<usize>(),
            ram: 4 * (work + extent.points) + STACK,
            stream_ram: 4 * (samples + rows.stream + task.stream + 3),
            max_length,
            segment: shape.segment,
            hop: shape.hop,
            delay: task.delay * shape.hop,
            anchor: shape.anchor,
            channels: shape.channels,
            rate: shape.rate,
            savings,
            warnings: task.warnings,
        })
    }
}
