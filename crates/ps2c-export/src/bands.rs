//! The tables from which the C makes frequency bands.

use std::f64::consts::TAU;

use crate::Error;
use crate::export::{Shape, greatest_divisor};
use crate::tables::{Tables, fields};

/// The most energies in a stream, and samples in its lanes' hops, which keeps both within 32 bits.
const MOST: usize = 1 << 28;

pub(crate) struct Bank<'a> {
    pub(crate) window: &'a [f64],
    pub(crate) hop: usize,
    pub(crate) filters: &'a [(usize, Vec<f64>)],
}

/// What the shapelets slide along, which is the channels or their bands. Sizes count floats.
#[derive(Default)]
pub(crate) struct Rows {
    /// The most values in a row.
    pub(crate) length: usize,
    pub(crate) spectrum: usize,
    /// What folding and bands add to the working memory, and to a stream.
    pub(crate) work: usize,
    pub(crate) stream: usize,
    pub(crate) saving: Option<String>,
}

pub(crate) fn write(
    bank: Option<&Bank<'_>>,
    shape: &Shape,
    max_length: usize,
    tables: &mut Tables,
) -> Result<Rows, Error> {
    tables.heading("The model's input: channels or frequency bands");
    let count = bank.map_or(0, |bank| bank.filters.len());
    let (inputs, max_length) = match shape.folds {
        true => (2 * shape.channels, shape.segment / 3),
        false => (shape.channels, max_length),
    };
    let (rows, folded) = (inputs * count.max(1), if shape.folds { inputs * max_length } else { 0 });
    tables.define("FOLDS", u8::from(shape.folds));
    tables.define("INPUTS", inputs);
    tables.define("BANDS", count);
    tables.define("ROWS", rows);
    let Some(Bank { window, hop, filters }) = bank else {
        tables.define("MAX_ROW", max_length);
        tables.define("LANES", 0);
        return Ok(Rows { length: max_length, work: folded, ..Rows::default() });
    };
    let frames = |points: usize| 1 + points.saturating_sub(window.len()) / hop;
    let (size, held) = (window.len().next_power_of_two(), frames(shape.segment));
    // Segments so many apart have their frames in the same places, or else do not overlap.
    let lanes = (hop / greatest_divisor(shape.hop, *hop)).min(shape.segment.div_ceil(shape.hop));
    // The frames of a folded window are its own.
    let lanes = if shape.folds { 0 } else { lanes };
    if lanes.saturating_mul((rows * held).max(shape.hop)) > MOST {
        return Err(Error::Stream);
    }
    let stride = lanes * shape.hop;
    let shared = if stride.is_multiple_of(*hop) { held.saturating_sub(stride / hop) } else { 0 };
    tables.define("MAX_ROW", frames(max_length));
    tables.define("FRAME", window.len());
    tables.define("FRAME_HOP", hop);
    tables.define("SPECTRUM", size);
    tables.define("SEGMENT_FRAMES", held);
    tables.define("SHARED_FRAMES", shared);
    tables.define("LANES", lanes);

    // The window is symmetric.
    tables.floats("window", window[..window.len().div_ceil(2)].iter().copied());
    tables.floats("cosines", (0..=3 * size / 4).map(|k| (TAU * k as f64 / size as f64).cos()));
    let mut first = 0;
    let bands = filters.iter().map(|(bin, weights)| {
        first += weights.len();
        fields(&[bin, &weights.len(), &(first - weights.len())])
    });
    tables.array(("@band", 12), "bands", bands);
    tables.floats("band_weights", filters.iter().flat_map(|filter| filter.1.iter().copied()));
    Ok(Rows {
        length: frames(max_length),
        spectrum: size,
        work: folded + rows * frames(max_length),
        stream: lanes.min(1) * (inputs * window.len() + 2) + lanes * (rows * held + 1),
        saving: (lanes > 1).then(|| {
            format!(
                "a stream stores {lanes} spectrograms, because overlapping segments do not share their frames; give a ⟦hop=⟧ that is a multiple of {hop} points"
            )
        }),
    })
}
