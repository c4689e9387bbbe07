//! The work at one resolution: Algorithm 3 of the paper, up to the shapelets.

use std::ops::Range;

use ps2c_index::Index;
use ps2c_sampler::Draw;
use ps2c_transform::{Frame, Shapelet, Windows};
use rand::RngExt;

use super::patterns::Patterns;
use super::words::Words;
use super::{DrawnPattern, Found, Origin, Resolution, Training};
use crate::random::{Random, Unit, stream};
use crate::{Distance, Error, Feature, Sampling, Scheme};

impl Resolution {
    pub(super) fn new(frame: Frame, alphabet: usize, window: usize) -> Self {
        Self { frame, alphabet, window, number: 0, slots: 0..0 }
    }

    pub(crate) fn discover(
        &self,
        training: &Training<'_>,
        sampling: Sampling,
    ) -> Result<Vec<Found>, Error> {
        let params = training.params;
        let mut random = stream(params.seed, Unit::Resolution(self.number));
        let words = Words::new(training, self)?;
        let index = match sampling {
            Sampling::Uniform => None,
            _ => Some(words.index(training)?),
        };
        let patterns =
            index.as_ref().map(|index| Patterns::new(params, index, self.slots.len(), &mut random));
        let mut patterns = patterns.transpose()?;
        // The paper leaves a resolution short of shapelets when it runs out of patterns.
        let top_up = params.scheme == Scheme::Dilated || params.per_class || index.is_none();

        let mut lookup = Lookup { resolution: self, training, words: &words, random };
        let mut found = Vec::new();
        for slot in self.slots.clone() {
            let stratum = params.per_class.then_some(slot % training.members.len());
            let draw = patterns.as_mut().and_then(|patterns| patterns.draw(stratum));
            found.extend(match index.as_ref().zip(draw) {
                Some((index, draw)) => lookup.under_pattern(index, draw, stratum)?,
                None if top_up => lookup.anywhere(stratum)?,
                None => Vec::new(),
            });
        }
        Ok(found)
    }
}

/// Cuts shapelets from the sample.
struct Lookup<'a> {
    resolution: &'a Resolution,
    training: &'a Training<'a>,
    words: &'a Words<'a>,
    random: Random,
}

impl Lookup<'_> {
    /// The series of the sample that are in `stratum`, or all of them.
    fn members(&self, stratum: Option<usize>) -> Range<usize> {
        stratum
            .map_or(0..self.training.sample.len(), |stratum| self.training.members[stratum].clone())
    }

    /// The shapelets under a random occurrence of the pattern in `stratum`.
    fn under_pattern(
        &mut self,
        index: &Index,
        draw: Draw,
        stratum: Option<usize>,
    ) -> Result<Vec<Found>, Error> {
        let Some(pattern) = index.find(&draw.symbols) else { return Ok(Vec::new()) };
        let members = self.members(stratum);
        let places = || pattern.occurrences().filter(|at| members.contains(&at.series));
        let chosen = self.random.random_range(0..places().count());
        let Some(at) = places().nth(chosen) else { return Ok(Vec::new()) };
        let support = match self.training.params.sampling {
            Sampling::Fuzzy => index.fuzzy_support(&draw.symbols),
            _ => pattern.support().collect(),
        };
        let symbols = draw.symbols.len();
        let frame = self.words.frame(at.series, symbols);
        let windows = self.words.windows(at.series, frame)?;
        let window = self.words.window_under(&windows, at, symbols);
        let pattern = DrawnPattern {
            symbols: draw.symbols,
            alphabet: self.resolution.alphabet,
            window: self.resolution.window,
            quality: draw.quality,
            support,
        };
        self.cut_for_each_distance(at.series, frame, &windows, window, Some(pattern))
    }

    /// The shapelets at a uniformly random place in a series of `stratum`.
    fn anywhere(&mut self, stratum: Option<usize>) -> Result<Vec<Found>, Error> {
        let params = self.training.params;
        let member = self.random.random_range(self.members(stratum));
        let symbols =
            self.random.random_range(params.min_pattern_length..=params.max_pattern_length);
        let frame = self.words.frame(member, symbols);
        let windows = self.words.windows(member, frame)?;
        let window = self.random.random_range(0..windows.count());
        self.cut_for_each_distance(member, frame, &windows, window, None)
    }

    /// The shapelet at one window and, if both distances are wanted, its normalised twin.
    fn cut_for_each_distance(
        &mut self,
        member: usize,
        frame: Frame,
        windows: &Windows,
        window: usize,
        pattern: Option<DrawnPattern>,
    ) -> Result<Vec<Found>, Error> {
        let mut found = vec![self.cut(member, frame, windows, window, pattern)?];
        if self.training.params.distance == Some(Distance::Both) {
            let (mut frame, pattern) = (frame, found[0].origin.pattern.clone());
            frame.normalised = true;
            let windows = self.words.windows(member, frame)?;
            found.push(self.cut(member, frame, &windows, window, pattern)?);
        }
        Ok(found)
    }

    fn cut(
        &mut self,
        member: usize,
        frame: Frame,
        windows: &Windows,
        window: usize,
        pattern: Option<DrawnPattern>,
    ) -> Result<Found, Error> {
        let home = (window as f64 + 0.5) / windows.count() as f64;
        let values = windows.get(window).unwrap_or_default();
        let mut shapelet = Shapelet::new(frame, values)?.with_home(home as f32)?;
        if self.training.params.features != [Feature::Distance] {
            let threshold = self.threshold(member, &shapelet)?;
            shapelet = shapelet.with_threshold(threshold)?;
        }
        let (row, stratum) = (self.training.sample[member], self.training.stratum(member));
        let length = self.training.data.series(row).len();
        let origin = Origin { row, class: stratum, length, window, half: 0, pattern };
        Ok(Found { shapelet, origin })
    }

    /// A low quantile of the shapelet's distances along another series of its stratum, as in RDST
    /// (Guillaume et al., 2022).
    fn threshold(&mut self, source: usize, shapelet: &Shapelet) -> Result<f32, Error> {
        let peers = self.members(Some(self.training.stratum(source)));
        let skip = self.random.random_range(1..peers.len().max(2));
        let peer = peers.start + (source - peers.start + skip) % peers.len();
        let windows = self.words.windows(peer, shapelet.frame())?;
        let mut distances = windows.distances(shapelet.values())?;
        let rank = self.random.random_range(0.05..0.15) * (distances.len() - 1) as f32;
        let (_, &mut below, rest) = distances.select_nth_unstable_by(rank as usize, f32::total_cmp);
        let above = rest.iter().copied().reduce(f32::min).unwrap_or(below);
        // Flat stretches share one distance. If that were the threshold, rounding would decide
        // whether they match.
        Ok(0.999 * (below + rank.fract() * (above - below)))
    }
}
