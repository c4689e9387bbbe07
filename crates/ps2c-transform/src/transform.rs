use std::collections::BTreeMap;
use std::ops::Range;

use fearless_simd::Simd;
use ndarray::Array2;
use rayon::prelude::*;

use crate::block::{Block, LANES};
use crate::simd::Kernel;
use crate::sweep::Strips;
use crate::tally::{Nearest, Strengths, Summary};
use crate::{Error, Feature, Frame, Scale, Shapelet, Signal, SimdLevel, View, Windows};

/// Fewer shapelets than this are quicker one at a time than in a mostly empty block.
const FEW: usize = 8;

/// Turns series into rows of features.
///
/// Column `f × shapelets + s` holds feature `f` of shapelet `s`. A row depends on its own series
/// alone. Shapelets that are neighbours and have the same frame share their work, sixteen at a time.
#[derive(Clone, Debug)]
pub struct Transform {
    shapelets: Vec<Shapelet>,
    features: Vec<Feature>,
    scales: BTreeMap<(usize, View), Scale>,
    /// Sorted by frame, so that each signal is prepared and cut once.
    groups: Vec<Group>,
    level: SimdLevel,
}

/// Neighbouring shapelets of one frame.
#[derive(Clone, Debug)]
struct Group {
    frame: Frame,
    shapelets: Range<usize>,
    /// Empty if the shapelets are swept one at a time.
    blocks: Vec<Block>,
}

impl Transform {
    /// A transform that gives each of `features` for each of `shapelets`.
    pub fn new(shapelets: Vec<Shapelet>, features: &[Feature]) -> Result<Self, Error> {
        if features.is_empty() {
            return Err(Error::Invalid("a transform needs at least one feature".into()));
        }
        let (mut groups, mut start) = (Vec::new(), 0);
        for members in shapelets.chunk_by(|a, b| a.frame() == b.frame()) {
            let frame = members[0].frame();
            let plain = features == [Feature::Distance] && !frame.normalised;
            let blocks = match plain && (members.len() < FEW || frame.length > LANES) {
                true => Vec::new(),
                false => members.chunks(LANES).map(Block::new).collect(),
            };
            groups.push(Group { frame, shapelets: start..start + members.len(), blocks });
            start += members.len();
        }
        groups.sort_by_key(|group| group.frame);
        let (features, level) = (features.to_vec(), SimdLevel::current());
        Ok(Self { shapelets, features, scales: BTreeMap::new(), groups, level })
    }

    /// Sets the scale of one view of one channel. Without one, values are used as they are, and
    /// should be near 0 and of moderate size: distances are computed in `f32`.
    #[must_use]
    pub fn with_scale(mut self, channel: usize, view: View, scale: Scale) -> Self {
        self.scales.insert((channel, view), scale);
        self
    }

    /// Uses the given instruction set in place of [`SimdLevel::current`].
    pub fn with_simd(self, level: SimdLevel) -> Result<Self, Error> {
        if !SimdLevel::available().contains(&level) {
            return Err(Error::Unsupported(level));
        }
        Ok(Self { level, ..self })
    }

    /// The shapelets, in column order.
    pub fn shapelets(&self) -> &[Shapelet] {
        &self.shapelets
    }

    /// The features of each shapelet, in column order.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.shapelets.len() * self.features.len()
    }

    /// The scale of one view of one channel.
    pub fn scale(&self, channel: usize, view: View) -> Scale {
        self.scales.get(&(channel, view)).copied().unwrap_or_default()
    }

    /// The features of one series, given as a slice of channels, on the calling thread.
    pub fn row(&self, series: &[&[f64]]) -> Result<Vec<f32>, Error> {
        let mut row = vec![0.0; self.width()];
        self.level.run(Row { transform: self, series, work: &mut Work::new(), row: &mut row })?;
        Ok(row)
    }

    /// A row for each series, computed in parallel.
    pub fn matrix<'a, C>(&self, series: &[C]) -> Result<Array2<f32>, Error>
    where
        C: AsRef<[&'a [f64]]> + Sync,
    {
        let mut matrix = Array2::zeros((series.len(), self.width()));
        if let Some(cells) = matrix.as_slice_mut().filter(|cells| !cells.is_empty()) {
            let rows = cells.par_chunks_mut(self.width()).zip(series).with_max_len(8);
            let outcomes = rows.map_init(Work::new, |work, (row, series)| {
                self.level.run(Row { transform: self, series: series.as_ref(), work, row })
            });
            outcomes.find_first(Result::is_err).transpose()?;
        }
        Ok(matrix)
    }
}

/// Buffers that are reused from row to row.
struct Work {
    signal: Signal,
    windows: Windows,
    strips: Strips,
}

impl Work {
    fn new() -> Self {
        Self { signal: Signal::empty(), windows: Windows::empty(), strips: Strips::default() }
    }
}

struct Row<'a> {
    transform: &'a Transform,
    series: &'a [&'a [f64]],
    work: &'a mut Work,
    row: &'a mut [f32],
}

impl Kernel for Row<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { transform, series, work: Work { signal, windows, strips }, row } = self;
        let (mut loaded, mut measured) = (None, false);
        let mut summary = Summary::default();
        let strengths = transform.features.iter().any(|&feature| feature != Feature::Distance);
        for Group { frame, shapelets, blocks } in &transform.groups {
            let Frame { channel, view, .. } = *frame;
            let fresh = loaded.replace((channel, view)) != Some((channel, view));
            if fresh {
                let missing = Error::MissingChannel { channel, channels: series.len() };
                let values = series.get(channel).ok_or(missing)?;
                signal.load(values, view, transform.scale(channel, view))?;
            }
            measured &= !fresh && windows.frame == *frame;
            if fresh || !windows.reframe(*frame) {
                windows.cut(signal, *frame);
                strips.clear();
            }
            if blocks.is_empty() {
                for s in shapelets.clone() {
                    row[s] = strips.least_distance(simd, windows, transform.shapelets[s].values());
                }
                continue;
            }
            if !std::mem::replace(&mut measured, true) {
                windows.measure(simd);
            }
            for (block, first) in blocks.iter().zip(shapelets.clone().step_by(LANES)) {
                if strengths {
                    block.summarise::<S, Strengths<S>>(simd, windows, &mut summary);
                } else {
                    block.summarise::<S, Nearest<S>>(simd, windows, &mut summary);
                }
                let used = LANES.min(shapelets.end - first);
                for (f, feature) in transform.features.iter().enumerate() {
                    let lanes = summary.of(*feature);
                    let cells = &mut row[f * transform.shapelets.len() + first..][..used];
                    match <&mut [f32; LANES]>::try_from(&mut *cells) {
                        Ok(cells) => *cells = lanes.0,
                        Err(_) => cells.copy_from_slice(&lanes.0[..used]),
                    }
                }
            }
        }
        Ok(())
    }
}
