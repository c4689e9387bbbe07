use ps2c::data::Cutting;
use ps2c::{Model, Stages};

use crate::tables::{Tables, double};
use crate::{Error, features, head};

const MODEL: &str = include_str!("../c/model.h");
const EXAMPLE: &str = include_str!("../c/main.c");
const TABLES: &str = "/* @tables */\n";

/// The most values in a series, which keeps every size within 32 bits.
const MAX_VALUES: usize = 1 << 24;
/// The bytes of code, with the parts of the C library that it calls, and of the deepest stack. They
/// are above what `cortex-m4/run` measures, with every kind of feature and familiarity.
const CODE: usize = 12 * 1024;
const STACK: usize = 768;
/// The further bytes of code for statistics.
const STATISTICS_CODE: usize = 3 * 1024;

/// How to export a model.
#[derive(Clone, Debug)]
pub struct Export<'a> {
    model: &'a Model,
    prefix: String,
    max_length: Option<usize>,
    familiarity: bool,
}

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
    /// The samples from one of its answers to the next.
    pub hop: usize,
    /// The samples that it must be given in a second, if the model knows. The C does not resample.
    pub rate: Option<f64>,
}

impl<'a> Export<'a> {
    /// With names that start with `ps2c_`, for series as long as the longest in training, and without
    /// familiarity.
    pub fn new(model: &'a Model) -> Self {
        Self { model, prefix: "ps2c".into(), max_length: None, familiarity: false }
    }

    /// With `wrist`, the names are `wrist_predict`, `WRIST_CLASSES` and so on. Two models in one
    /// source file need different prefixes.
    #[must_use]
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: prefix.into(), ..self }
    }

    /// Makes room for series that are longer than any in training.
    #[must_use]
    pub fn max_length(self, points: impl Into<Option<usize>>) -> Self {
        Self { max_length: points.into(), ..self }
    }

    /// Whether to add `ps2c_assess`, which also tells familiarity. It takes up to 100 KiB more flash.
    #[must_use]
    pub fn familiarity(self, familiarity: bool) -> Self {
        Self { familiarity, ..self }
    }

    /// The header.
    ///
    /// # Errors
    /// If the model has frequency bands, or an option does not suit it.
    pub fn header(&self) -> Result<Header, Error> {
        let (model, prefix) = (self.model, self.checked_prefix()?);
        let Stages { transform, ridge, forest, gauges, blend, familiarity, .. } = model.stages();
        if model.bands() > 0 {
            return Err(Error::Bands);
        }
        let familiarity =
            self.familiarity.then(|| familiarity.ok_or(ps2c::Error::NoFamiliarity)).transpose()?;
        let cut = model.cutter(&Cutting::new())?;
        let segment = cut.segment_points().unwrap_or(*model.lengths().end());
        let (least, most) = (segment.max(*model.lengths().end()), MAX_VALUES / model.channels());
        let max_length = self.max_length.unwrap_or(least);
        if !(least..=most).contains(&max_length) {
            return Err(Error::MaxLength { least, most, got: max_length });
        }
        let (hop, rate) = (cut.hop_points().unwrap_or(segment), model.provenance().rate());

        let mut tables = Tables::new(&prefix);
        tables.heading("The model. Its rate is in hertz, or 0 if that is not known");
        tables.define("CLASSES", model.classes().len());
        tables.define("CHANNELS", model.channels());
        tables.define("MAX_LENGTH", max_length);
        tables.define("RATE", double(rate.unwrap_or(0.0)));
        tables.define("CUTS_SEGMENTS", u8::from(cut.segment_points().is_some()));
        tables.define("SEGMENT", segment);
        tables.define("HOP", hop);
        tables.strings("classes", model.classes())?;
        tables.strings(
            "channels",
            model.channel_names().unwrap_or(&vec![String::new(); model.channels()]),
        )?;
        let extent = features::write(transform, &mut tables);
        features::gauges(gauges, &mut tables);
        tables.heading("The head");
        tables.define("LINEAR", u8::from(ridge.is_some()));
        ridge.into_iter().for_each(|ridge| head::ridge(ridge, &mut tables));
        let trees = forest.map(|forest| (forest, 1.0)).or(blend.map(|b| (b.forest(), b.weight())));
        match trees {
            Some((forest, weight)) => head::forest(forest, weight, &mut tables),
            None => tables.define("TREES", 0),
        }
        let sketch = head::familiarity(familiarity, &mut tables);

        // The fields of `ps2c_work` in words of four bytes, and a shapelet's weights on the stack.
        let counts = if model.counts() > 0 { 256 } else { 0 };
        let held = trees.map_or(0, |trees| trees.0.features());
        let words =
            5 * max_length + 12 + extent.reach + model.classes().len() + counts + held + sketch;
        Ok(Header {
            text: renamed(MODEL, &prefix).replacen(TABLES, tables.text.trim_start(), 1),
            flash: tables.bytes + CODE + if gauges.is_empty() { 0 } else { STATISTICS_CODE },
            ram: 4 * (words + extent.points) + STACK,
            stream_ram: 4 * (model.channels() * segment + 3),
            max_length,
            segment,
            hop,
            rate,
        })
    }

    /// A `main.c` that classifies a CSV, with the header that is saved beside it as `header_name`.
    pub fn example(&self, header_name: &str) -> Result<String, Error> {
        if header_name.contains(|c: char| c.is_control() || "\"\\".contains(c))
            || header_name.contains("??")
        {
            return Err(Error::HeaderName(header_name.into()));
        }
        Ok(renamed(EXAMPLE, &self.checked_prefix()?).replacen("@header", header_name, 1))
    }

    /// The prefix, with one `_` at its end. C++ keeps names with two for itself.
    fn checked_prefix(&self) -> Result<String, Error> {
        let prefix = format!("{}_", self.prefix.strip_suffix('_').unwrap_or(&self.prefix));
        let is_name = prefix.starts_with(|c: char| c.is_ascii_alphabetic())
            && prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let holds = is_name && prefix.len() <= 41 && !prefix.contains("__");
        if holds { Ok(prefix) } else { Err(Error::Prefix(self.prefix.clone())) }
    }
}

fn renamed(source: &str, prefix: &str) -> String {
    let parts = source.lines().flat_map(|line| [line, "\n"]).collect::<String>();
    let parts = parts.split("ps2c_").map(|part| part.replace("PS2C_", &prefix.to_uppercase()));
    Vec::from_iter(parts).join(prefix)
}
