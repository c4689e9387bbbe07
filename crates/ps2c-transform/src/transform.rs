use std::collections::BTreeMap;
use std::ops::Range;

use fearless_simd::Simd;
use ndarray::Array2;
use rayon::prelude::*;

use crate::block::Block;
use crate::counter::Speller;
use crate::lanes::LANES;
use crate::simd::Kernel;
use crate::sweep::Strips;
use crate::tally::{Nearest, Strengths, Summary};
use crate::{
    Counter, Error, Feature, Frame, Level, Scale, Shapelet, Signal, SimdLevel, View, Whitening,
    Windows,
};

/// Fewer shapelets than this are quicker one at a time than in a mostly empty block.
const FEW: usize = 8;

/// Turns series into rows of features.
///
/// Column `f × shapelets + s` holds feature `f` of shapelet `s`. The patterns of any counters follow,
/// and then any interval means. A row depends on its own series alone. Shapelets that are neighbours
/// and have the same frame share their work, sixteen at a time.
#[derive(Clone, Debug)]
pub struct Transform {
    shapelets: Vec<Shapelet>,
    features: Vec<Feature>,
    counters: Vec<Counter>,
    levels: Vec<Level>,
    whitening: Option<Whitening>,
    scales: BTreeMap<(usize, View), Scale>,
    /// By channel and view, so that each signal is prepared once.
    jobs: BTreeMap<(usize, View), Jobs>,
    width: usize,
    simd: SimdLevel,
}

/// All that is read from one signal.
#[derive(Clone, Debug, Default)]
struct Jobs {
    /// Sorted by frame, so that the signal is cut once for each.
    groups: Vec<Group>,
    /// Places in the transform's lists, each with its first column.
    counters: Vec<(usize, usize)>,
    levels: Vec<(usize, usize)>,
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
        let mut jobs = BTreeMap::<_, Jobs>::new();
        for group in groups {
            jobs.entry((group.frame.channel, group.frame.view)).or_default().groups.push(group);
        }
        Ok(Self {
            width: shapelets.len() * features.len(),
            shapelets,
            features: features.to_vec(),
            counters: Vec::new(),
            levels: Vec::new(),
            whitening: None,
            scales: BTreeMap::new(),
            jobs,
            simd: SimdLevel::current(),
        })
    }

    /// Gives it these counters and levels, in place of any that it had.
    #[must_use]
    pub fn with_summaries(mut self, counters: Vec<Counter>, levels: Vec<Level>) -> Self {
        self.width = self.shapelets.len() * self.features.len();
        for jobs in self.jobs.values_mut() {
            (jobs.counters, jobs.levels) = (Vec::new(), Vec::new());
        }
        for (index, counter) in counters.iter().enumerate() {
            let Frame { channel, view, .. } = counter.spelling().frame();
            self.jobs.entry((channel, view)).or_default().counters.push((index, self.width));
            self.width += counter.codes().len();
        }
        for (index, level) in levels.iter().enumerate() {
            let jobs = self.jobs.entry((level.channel(), level.view())).or_default();
            jobs.levels.push((index, self.width));
            self.width += 1;
        }
        Self { counters, levels, ..self }
    }

    /// A transform of these `features` of the shapelets at these `places`, which reads series as this
    /// one does. Places past the last are skipped.
    pub fn of_shapelets(&self, places: &[usize], features: &[Feature]) -> Result<Self, Error> {
        let shapelets = places.iter().filter_map(|&place| self.shapelets.get(place).cloned());
        let (scales, whitening) = (self.scales.clone(), self.whitening.clone());
        Ok(Self { scales, whitening, simd: self.simd, ..Self::new(shapelets.collect(), features)? })
    }

    /// Sets how the channels of whitened views are mixed. Without it, they are not.
    #[must_use]
    pub fn with_whitening(self, whitening: Option<Whitening>) -> Self {
        Self { whitening, ..self }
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
        Ok(Self { simd: level, ..self })
    }

    /// The shapelets, in column order.
    pub fn shapelets(&self) -> &[Shapelet] {
        &self.shapelets
    }

    /// The features of each shapelet, in column order.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// The counters, in column order.
    pub fn counters(&self) -> &[Counter] {
        &self.counters
    }

    /// The levels, in column order.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// How the channels of whitened views are mixed.
    pub fn whitening(&self) -> Option<&Whitening> {
        self.whitening.as_ref()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Each channel and view that it reads, ascending.
    pub fn sources(&self) -> impl Iterator<Item = (usize, View)> {
        self.jobs.keys().copied()
    }

    /// One view of one channel of a series, as the transform reads it.
    pub fn signal(&self, series: &[&[f64]], channel: usize, view: View) -> Result<Signal, Error> {
        let mut work = Work::new();
        self.load(series, (channel, view), &mut work).map(|()| work.signal)
    }

    #[inline(always)]
    fn load(
        &self,
        series: &[&[f64]],
        (channel, view): (usize, View),
        Work { signal, mixed, mixed_channel, .. }: &mut Work,
    ) -> Result<(), Error> {
        let missing = Error::MissingChannel { channel, channels: series.len() };
        let mut values = *series.get(channel).ok_or(missing)?;
        if let Some(whitening) = self.whitening.as_ref().filter(|_| view.is_whitened()) {
            if mixed_channel.replace(channel) != Some(channel) {
                whitening.mix(series, channel, mixed)?;
            }
            values = mixed;
        }
        signal.load(values, view, self.scale(channel, view))
    }

    /// The scale of one view of one channel.
    pub fn scale(&self, channel: usize, view: View) -> Scale {
        self.scales.get(&(channel, view)).copied().unwrap_or_default()
    }

    /// The features of one series, given as a slice of channels, on the calling thread.
    pub fn row(&self, series: &[&[f64]]) -> Result<Vec<f32>, Error> {
        let mut row = vec![0.0; self.width()];
        self.fill(series, &mut Work::new(), &mut row)?;
        Ok(row)
    }

    /// A row for each series, computed in parallel.
    pub fn matrix<'a, C>(&self, series: &[C]) -> Result<Array2<f32>, Error>
    where
        C: AsRef<[&'a [f64]]> + Sync,
    {
        self.rows(&Vec::from_iter(series.iter().map(C::as_ref)))
    }

    /// As [`matrix`](Self::matrix), for series of one channel, such as a `&[Vec<f64>]`.
    pub fn univariate_matrix(&self, series: &[impl AsRef<[f64]>]) -> Result<Array2<f32>, Error> {
        self.matrix(&Vec::from_iter(series.iter().map(|values| [values.as_ref()])))
    }

    /// Not generic, so that the kernels are compiled once, here, and not again in each caller.
    fn rows(&self, series: &[&[&[f64]]]) -> Result<Array2<f32>, Error> {
        let mut matrix = Array2::zeros((series.len(), self.width()));
        if let Some(cells) = matrix.as_slice_mut().filter(|cells| !cells.is_empty()) {
            let rows = cells.par_chunks_mut(self.width()).zip(series).with_max_len(8);
            let outcomes = rows.map_init(Work::new, |work, (row, one)| self.fill(one, work, row));
            outcomes.find_first(Result::is_err).transpose()?;
        }
        Ok(matrix)
    }

    #[inline(never)]
    fn fill(&self, series: &[&[f64]], work: &mut Work, row: &mut [f32]) -> Result<(), Error> {
        self.simd.run(Row { transform: self, series, work, row })
    }
}

/// Buffers that are reused from row to row.
struct Work {
    signal: Signal,
    /// The last whitened channel of the current series, and its number.
    mixed: Vec<f64>,
    mixed_channel: Option<usize>,
    windows: Windows,
    strips: Strips,
    speller: Speller,
}

impl Work {
    fn new() -> Self {
        let (mixed, mixed_channel, strips, speller) = Default::default();
        Self {
            signal: Signal::empty(),
            mixed,
            mixed_channel,
            windows: Windows::empty(),
            strips,
            speller,
        }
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
        let Self { transform, series, work, row } = self;
        work.mixed_channel = None;
        for (&source, Jobs { groups, counters, levels }) in &transform.jobs {
            transform.load(series, source, work)?;
            transform.slide(simd, groups, work, row);
            work.speller.forget();
            for &(index, first) in counters {
                let counter = &transform.counters[index];
                let cells = &mut row[first..][..counter.codes().len()];
                counter.count(&work.signal, &mut work.speller, cells);
            }
            for &(index, column) in levels {
                row[column] = transform.levels[index].of(&work.signal);
            }
        }
        Ok(())
    }
}

impl Transform {
    /// Writes the features of the shapelets that read the signal in `work`.
    #[inline(always)]
    fn slide<S: Simd>(&self, simd: S, groups: &[Group], work: &mut Work, row: &mut [f32]) {
        let Work { signal, windows, strips, .. } = work;
        let (mut summary, mut measured) = (Summary::default(), false);
        let strengths = self.features.iter().any(|&feature| feature != Feature::Distance);
        for (place, Group { frame, shapelets, blocks }) in groups.iter().enumerate() {
            measured &= windows.frame == *frame;
            if place == 0 || !windows.reframe(*frame) {
                windows.cut(signal, *frame);
                strips.clear();
            }
            if blocks.is_empty() {
                for s in shapelets.clone() {
                    row[s] = strips.least_distance(simd, windows, self.shapelets[s].values());
                }
                continue;
            }
            if !std::mem::replace(&mut measured, true) {
                windows.measure(simd);
            }
            for (block, first) in blocks.iter().zip(shapelets.clone().step_by(LANES)) {
                if strengths {
                    block.summarise::<S, Strengths<S>>(simd, windows, &mut summary);
                } else if block.is_sparse::<S>() {
                    block.sweep(simd, windows, &mut summary);
                } else {
                    block.summarise::<S, Nearest<S>>(simd, windows, &mut summary);
                }
                let used = LANES.min(shapelets.end - first);
                for (f, feature) in self.features.iter().enumerate() {
                    let lanes = summary.of(*feature);
                    let cells = &mut row[f * self.shapelets.len() + first..][..used];
                    match <&mut [f32; LANES]>::try_from(&mut *cells) {
                        Ok(cells) => *cells = lanes.0,
                        Err(_) => cells.copy_from_slice(&lanes.0[..used]),
                    }
                }
            }
        }
    }
}
