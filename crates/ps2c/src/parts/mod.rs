//! Fitting to series that are never all held at once.
//!
//! A stratified sample gets an ordinary fit, which finds the shapelets. The ridge is then fitted
//! again from [`Sums`] over all the series.

mod sums;

use std::collections::BTreeMap;

use rand::seq::index;
pub use sums::Sums;

use crate::progress::Meter;
use crate::random::{Unit, stream};
use crate::{Collection, Error, Model, Params, Progress, Stage, Task};

/// The sample has about this many series, unless they would hold more values than the second.
const SAMPLE_SERIES: usize = 2000;
const SAMPLE_VALUES: usize = 1 << 24;
/// A rare class gets its even share of that, within these bounds.
const PER_CLASS: (usize, usize) = (4, 24);

/// Gives each part of the series in turn to its argument, and does the same whenever it is called.
type Read<'a, E> = dyn FnMut(&mut dyn FnMut(Collection) -> Result<(), E>) -> Result<(), E> + 'a;

impl Params {
    /// Fits a linear head to more series than memory holds. It returns the model, and the sample in
    /// which its shapelets were found.
    ///
    /// `read` is called up to three times, and must give the same parts in the same order each time.
    /// They may be sorted by class. If the sample has every series, the model is that of
    /// [`fit`](Self::fit).
    ///
    /// ```
    /// use ps2c::{Collection, Error, Params};
    ///
    /// let part = |period: usize| {
    ///     let wave = |n: usize| Vec::from_iter((0..24).map(|t| ((t + n) % period) as f64));
    ///     Collection::from_rows((0..1500).map(wave))?.with_labels(vec![period.to_string(); 1500])
    /// };
    /// let (model, sample) = Params::default().shapelets(16).fit_parts::<Error>(
    ///     &mut |each| [3, 7].into_iter().try_for_each(|period| each(part(period)?)),
    ///     &|_| true,
    /// )?;
    /// assert_eq!((model.class_sizes(), sample.len()), (&[1500, 1500][..], 2000));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn fit_parts<E: From<Error>>(
        &self,
        read: &mut Read<'_, E>,
        progress: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<(Model, Collection), E> {
        self.check()?;
        let (mut sizes, mut series, mut values) = (BTreeMap::<String, usize>::new(), 0, 0);
        let (meter, mut params) = (Meter::new(progress, Stage::Counting, 1), self.clone());
        // The windows that a cutter draws for events are one bounded sample already.
        let mut bounded = None;
        read(&mut |part| {
            bounded = (series == 0 && !part.excerpts().is_empty()).then(|| part.clone());
            let task = Task::of(&part);
            let (labels, rows) = task.part_strata(&part)?;
            params = task.params(self)?;
            params.check_summable()?;
            let mut counts = vec![0; labels.classes().len()];
            rows.into_iter().for_each(|row| counts[labels.indices()[row]] += 1);
            for (label, count) in labels.classes().iter().zip(counts).filter(|pair| pair.1 > 0) {
                *sizes.entry(label.clone()).or_default() += count;
            }
            series += part.len();
            let most = ps2c_data::limits::MAX_CLASSES;
            ps2c_data::Error::check_limit(sizes.len(), most, "classes").map_err(Error::from)?;
            values += part.iter().map(|series| series.len() * series.channels()).sum::<usize>();
            Ok(meter.peek(0)?)
        })?;
        if let Some(windows) = bounded {
            return Ok((self.fit_with(&windows, progress)?, windows));
        }
        if sizes.is_empty() && series > 0 {
            return Err(Error::ZeroWeights.into());
        }

        let places = params.sample_places(&sizes, values / series.max(1))?;
        let (sample, rows) = gather(read, &places, &Meter::new(progress, Stage::Drawing, series))?;
        let first = self.fit_with(&sample, progress)?;
        if sample.len() == series {
            return Ok((first, sample));
        }
        let mut sums = Sums::new(&first, &sizes)?;
        let meter = Meter::new(progress, Stage::Summing, series);
        read(&mut |part| Ok(sums.add_metered(&part, &meter)?))?;
        Ok((sums.finish(&sample, &rows)?, sample))
    }

    /// The sample of [`fit_parts`](Self::fit_parts), for code that holds the parts in several places.
    ///
    /// `sizes` has the number of series of each label, and `values` is the size of a typical series.
    /// For each label the result has indices into that label's series, ascending and from 0. A series
    /// whose own weight is 0 is not counted, and has no index. Series with targets all have one label.
    pub fn sample_places(
        &self,
        sizes: &BTreeMap<String, usize>,
        values: usize,
    ) -> Result<BTreeMap<String, Vec<usize>>, Error> {
        self.check_summable()?;
        let wanted = SAMPLE_SERIES.min(SAMPLE_VALUES / values.max(1));
        let least = (wanted / sizes.len().max(1)).clamp(PER_CLASS.0, PER_CLASS.1);
        let all: f64 = sizes.values().map(|&size| size as f64).sum();
        let mut random = stream(self.seed, Unit::Parts);
        let draw = |(label, &size): (&String, &usize)| {
            let count = ((size as f64 * wanted as f64 / all).ceil() as usize).max(least).min(size);
            let mut places = index::sample(&mut random, size, count).into_vec();
            places.sort_unstable();
            (label.clone(), places)
        };
        Ok(sizes.iter().map(draw).collect())
    }
}

/// The series at these `places`, and their rows among all.
fn gather<E: From<Error>>(
    read: &mut Read<'_, E>,
    places: &BTreeMap<String, Vec<usize>>,
    meter: &Meter<'_>,
) -> Result<(Collection, Vec<usize>), E> {
    let mut seen =
        BTreeMap::from_iter(places.iter().map(|(label, places)| (&**label, (0, places))));
    let (mut parts, mut rows, mut first) = (Vec::new(), Vec::new(), 0);
    read(&mut |part| {
        let (labels, counted) = Task::of(&part).part_strata(&part)?;
        let is_wanted = |&row: &usize| {
            seen.get_mut(labels.label(row)).is_some_and(|(count, places)| {
                *count += 1;
                places.binary_search(&(*count - 1)).is_ok()
            })
        };
        let wanted = Vec::from_iter(counted.into_iter().filter(is_wanted));
        rows.extend(wanted.iter().map(|row| first + row));
        parts.extend((!wanted.is_empty()).then(|| part.select(&wanted)));
        first += part.len();
        Ok(meter.advance(part.len())?)
    })?;
    Ok((Collection::concat(parts).map_err(Error::from)?, rows))
}
