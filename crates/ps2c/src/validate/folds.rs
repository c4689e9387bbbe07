//! The splits of a cross-validation.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use ps2c_data::{Cutting, Labels};

use crate::prepare::blocks;
use crate::units::{Duplicates, deal};
use crate::{BACKGROUND, Collection, Cutter, Error, HeldOut, Task, Units, words};

const MAX_FOLDS: usize = 10_000;
/// The training rows of a fold of blocks are parted into so many blocks for the fit.
const INNER_BLOCKS: usize = 8;

/// Stratified folds of labelled series or recordings, with no group on both sides of a split.
///
/// Without groups, the segments of one recording stay together, and a lone recording is split into time
/// blocks. Fitting to a fold's `train` shows a model nothing of its `test`.
///
/// ```
/// use ps2c::data::Cutting;
/// use ps2c::{Collection, Folds, Params};
///
/// let wave = |row: u32| (0..40).map(move |t| (f64::from(t + row) / f64::from(1 + row % 2 * 4)).sin());
/// let data = Collection::from_rows((0..12).map(|row| Vec::from_iter(wave(row))))?
///     .with_labels((0..12).map(|row| ["fast", "slow"][row % 2]))?
///     .with_groups((0..12).map(|row| ["ann", "bo", "cy"][row / 4]))?;
/// let folds = Folds::new(data, &Cutting::new(), 3, 0)?;
/// for number in 0..folds.count() {
///     let fold = folds.fold(number)?;
///     let model = Params::default().shapelets(32).fit(&fold.train)?;
///     assert!(model.predict(&fold.test)?.into_iter().eq(fold.test.labels().unwrap().iter()));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Folds {
    series: Collection,
    /// For each series, its place among what was given: its own, or its recording's.
    sources: Vec<usize>,
    units: Units,
    fold_of: Vec<usize>,
    count: usize,
    cutting: Cutting,
    /// The recordings, if the rate depends on which of them are trained on.
    raw: Option<Collection>,
    /// If those are pieces of recordings with events: each one's recording, and its first point there.
    pieces: Vec<(usize, usize)>,
    /// The number of series that repeat another.
    pub(super) duplicates: usize,
    /// See [`Scoring::independent_share`](crate::tasks::Scoring::independent_share).
    pub(super) independent_share: f64,
    notes: Vec<String>,
    column: Option<String>,
}

/// One split of [`Folds`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fold {
    /// The series to fit to.
    pub train: Collection,
    /// The series to score on, at the sampling rate of `train`. For events they are recordings, not yet
    /// cut.
    pub test: Collection,
    /// For each series of `test`, its index in the data that was given, or the index of its recording.
    pub sources: Vec<usize>,
    /// If `test` has time blocks of recordings with events, the point at which each block starts.
    /// Otherwise empty.
    pub starts: Vec<usize>,
    /// The places of `train` and `test` among all the series, unless they were cut anew.
    pub(crate) rows: Option<[Vec<usize>; 2]>,
}

impl Folds {
    /// Cuts `data` as for training, and splits it into `count` folds.
    ///
    /// # Errors
    ///
    /// If there are fewer units than folds, or all of a class lies in one. The message says what can
    /// be done.
    pub fn new(
        data: Collection,
        cutting: &Cutting,
        count: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        if cutting.events && data.len() == 1 && data.groups().is_none() {
            return Self::within_recordings(data, cutting, count, seed);
        }
        Self::with_units(data, cutting, count, seed, |series, strata| {
            let recordings = Units::recordings(series).filter(|recordings| recordings.count() > 1);
            Units::groups(series).or(recordings).or_else(|| Units::stretches(series, strata, count))
        })
    }

    /// As [`new`](Self::new), but every recording is split into time blocks, whatever its group. The
    /// score is then for more of the same recordings, not for new ones.
    pub fn within_recordings(
        data: Collection,
        cutting: &Cutting,
        count: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        if cutting.events && (2..=MAX_FOLDS).contains(&count) {
            // The notes are those of the whole recordings.
            let mut cutter = Cutter::for_training(cutting, &data)?;
            cutter.cut(data.clone())?;
            let (data, pieces) = blocks(&data, cutting, count)?;
            let by_piece = |series: &Collection, _: &[usize]| {
                Some(Units { kind: HeldOut::Stretches, ..Units::groups(series)? })
            };
            let folds = Self::with_units(data, cutting, count, seed, by_piece)?;
            return Ok(Self { pieces, notes: cutter.notes(), ..folds });
        }
        Self::with_units(data, cutting, count, seed, |series, strata| {
            Units::stretches(series, strata, count)
        })
    }

    /// As [`new`](Self::new), for rows that are in time order: each fold is a contiguous block of them.
    ///
    /// Neighbouring rows of a table, such as windows that were cut beforehand, may resemble each other
    /// for no better reason than drift. Shuffled folds would then score a model on what it has seen.
    ///
    /// # Errors
    ///
    /// Also if the series have groups, which blocks would cut through.
    pub fn in_blocks(
        data: Collection,
        cutting: &Cutting,
        count: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        if data.groups().is_some() {
            return Err(Error::Folds(
                "⟦blocks⟧ would cut through the groups; leave it out, or give ⟦group=none⟧".into(),
            ));
        }
        if cutting.events {
            return Self::within_recordings(data, cutting, count, seed);
        }
        Self::with_units(data, cutting, count, seed, |series, _| {
            Some(Units::blocks(series.len(), count))
        })
    }

    fn with_units(
        data: Collection,
        cutting: &Cutting,
        count: usize,
        seed: u64,
        units: impl FnOnce(&Collection, &[usize]) -> Option<Units>,
    ) -> Result<Self, Error> {
        if !(2..=MAX_FOLDS).contains(&count) {
            return Err(Error::Folds(format!(
                "⟦folds⟧ must be from 2 to {MAX_FOLDS}, got {count}"
            )));
        }
        let mut cutter = Cutter::for_training(cutting, &data)?;
        let has_clock = data.recordings().is_some_and(|all| all.iter().any(|r| r.clock.is_some()));
        let raw = ((has_clock && cutting.rate.is_none()) || cutting.events).then(|| data.clone());
        let whole = labelled_rows(&data, cutting);
        let series = cutter.cut(data)?;
        let task = Task::of(&series);
        let labels = &task.strata(&series)?;
        let units = units(&series, &task.required_classes(&series))
            .unwrap_or_else(|| Units::series(&series));
        check(&units, &series, labels, count)?;

        let (duplicates, mut notes) = (Duplicates::of(&series), cutter.notes());
        let (joined, mut independent_share) =
            (units.joining(&duplicates), duplicates.distinct_share());
        let fewer = count.min(joined.count());
        let can_join = fewer > 1 && check(&joined, &series, labels, fewer).is_ok();
        notes.extend(note_on_copies(&duplicates, [&units, &joined], can_join, count));
        let (units, count) = if can_join { (joined, fewer) } else { (units, count) };
        if !can_join {
            // The scores are still given, but they are no evidence.
            independent_share = 0.0;
        } else if units.kind == HeldOut::Blocks && series.spans().is_none() {
            let runs = labels.indices().chunk_by(|a, b| a == b).count();
            independent_share *= runs as f64 / series.len() as f64;
        }
        let of_unit = match units.kind.is_in_time() {
            true => Vec::from_iter(0..count),
            false => deal(&units, labels.into(), count, seed),
        };
        Ok(Self {
            fold_of: units.of_series.iter().map(|&unit| of_unit[unit]).collect(),
            sources: sources(&series, cutting, whole),
            raw: raw.filter(|_| !units.kind.is_in_time() || cutting.events),
            pieces: Vec::new(),
            duplicates: duplicates.count(),
            independent_share,
            notes,
            column: None,
            cutting: cutting.clone(),
            series,
            units,
            count,
        })
    }

    /// Names the column that the groups came from, for when the folds are displayed.
    #[must_use]
    pub fn group_column(self, name: Option<&str>) -> Self {
        Self { column: name.map(String::from), ..self }
    }

    /// The number of folds.
    pub fn count(&self) -> usize {
        self.count
    }

    /// All the series, as a fit to all the data would take them.
    pub fn series(&self) -> &Collection {
        &self.series
    }

    /// What is held out whole.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// Notes on what cutting changed and left out, as [`Cutter::notes`], and on how duplicates were
    /// handled.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The split that holds out fold `number`, counted from 0.
    pub fn fold(&self, number: usize) -> Result<Fold, Error> {
        if number >= self.count {
            return Err(Error::Folds(format!(
                "there are {} folds, and no fold {number}",
                self.count
            )));
        }
        if let Some(raw) = self.raw.as_ref().filter(|_| self.cutting.events) {
            return self.with_events(raw, number);
        }
        let (test, mut train): (Vec<_>, Vec<_>) =
            (0..self.series.len()).partition(|&row| self.fold_of[row] == number);
        if let Some(fold) = self.at_own_rate(&train, &test)? {
            return Ok(fold);
        }
        if let Some(spans) = self.series.spans().filter(|_| self.units.kind.is_in_time()) {
            // Segments of one length that start in order end in order, so neighbours tell.
            let held = Vec::from_iter(test.iter().map(|&row| (row, &spans[row])));
            train.retain(|&row| {
                let (own, next) = (&spans[row], held.partition_point(|held| held.0 < row));
                !held[next.saturating_sub(1)..held.len().min(next + 1)].iter().any(|(_, span)| {
                    span.recording == own.recording
                        && span.points.start < own.points.end
                        && own.points.start < span.points.end
                })
            });
        }
        let sources = test.iter().map(|&row| self.sources[row]).collect();
        let mut trained = self.series.select(&train);
        if self.units.kind == HeldOut::Blocks && self.series.spans().is_none() {
            // The fit must hold out blocks too, or it would be overconfident.
            let blocks = Units::blocks(train.len(), INNER_BLOCKS);
            trained = trained.with_groups(blocks.names())?;
        }
        Ok(Fold {
            train: trained,
            test: self.series.select(&test),
            sources,
            starts: Vec::new(),
            rows: Some([train, test]),
        })
    }

    /// The split cut anew, if its training recordings have another rate than all together.
    fn at_own_rate(&self, train: &[usize], test: &[usize]) -> Result<Option<Fold>, Error> {
        let Some(raw) = &self.raw else { return Ok(None) };
        let recordings = |rows: &[usize]| {
            Vec::from_iter(BTreeSet::from_iter(rows.iter().map(|&row| self.sources[row])))
        };
        let (train, held) = (raw.select(&recordings(train)), recordings(test));
        let mut cutter = Cutter::for_training(&self.cutting, &train)?;
        if cutter.rate() == self.series.provenance().rate() {
            return Ok(None);
        }
        let train = cutter.cut(train)?;
        let test = Cutter::like(train.provenance(), &Cutting::new())?
            .labelled(true)
            .cut(raw.select(&held))?;
        let places = sources(&test, &self.cutting, Vec::from_iter(0..held.len()));
        Ok(Some(Fold {
            sources: places.into_iter().map(|place| held[place]).collect(),
            starts: Vec::new(),
            rows: None,
            train,
            test,
        }))
    }

    /// The windows of training are drawn anew, so that they owe nothing to what is held out.
    fn with_events(&self, raw: &Collection, number: usize) -> Result<Fold, Error> {
        let unit =
            |row: usize| raw.groups().map_or_else(|| row.to_string(), |all| all[row].clone());
        let known =
            BTreeMap::from_iter(self.sources.iter().map(|&row| unit(row)).zip(&self.fold_of));
        // Among very many recordings, some give no window.
        let spare = |unit: &str| unit.bytes().map(usize::from).sum::<usize>() % self.count;
        let is_held = |&row: &usize| {
            known.get(&unit(row)).map_or_else(|| spare(&unit(row)), |fold| **fold) == number
        };
        let (held, rest): (Vec<_>, Vec<_>) = (0..raw.len()).partition(is_held);
        let is_event = |row: usize| self.series.known_label(row) != Some(BACKGROUND);
        if !(0..self.series.len()).any(|row| self.fold_of[row] != number && is_event(row)) {
            let events = self.series.provenance().events.iter().flat_map(|all| all.counts.values());
            return Err(Error::Folds(format!(
                "there are too few events for {} folds: fold {} holds out all {}, and leaves none to \
                 learn from; annotate more of them, in several recordings or all along one",
                self.count,
                number + 1,
                events.sum::<usize>()
            )));
        }
        let rest = raw.select(&rest);
        let train = Cutter::for_training(&self.cutting, &rest)?.cut(rest)?;
        let (sources, starts) = match &self.pieces[..] {
            [] => (held.clone(), Vec::new()),
            pieces => held.iter().map(|&row| pieces[row]).unzip(),
        };
        Ok(Fold { train, test: raw.select(&held), sources, starts, rows: None })
    }
}

/// What is held out, such as `9 whole recordings, in 5 stratified folds`.
impl fmt::Display for Folds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let column = self.column.as_ref().map(|column| format!(" of `{column}`"));
        let (column, units) = (column.unwrap_or_default(), self.units.count());
        match self.units.kind {
            HeldOut::Groups => write!(f, "{units} whole groups{column}"),
            HeldOut::Recordings => write!(f, "{units} whole recordings"),
            HeldOut::Stretches => f.write_str("time blocks that no training segment overlaps"),
            HeldOut::Series => f.write_str("single series, since there are no groups"),
            HeldOut::Blocks => return write!(f, "{units} contiguous blocks of rows"),
        }?;
        write!(f, ", in {}", words::count(self.count, "stratified fold"))
    }
}

/// Says what became of the series that repeat others, given the units before and after joining them.
fn note_on_copies(
    duplicates: &Duplicates,
    [units, joined]: [&Units; 2],
    can_join: bool,
    folds: usize,
) -> Option<String> {
    let found = match duplicates.count() {
        0 => return None,
        1 => "1 series duplicates another".to_owned(),
        count => format!("{count} series duplicate others"),
    };
    let moved = units.names().zip(joined.names()).find(|(own, new)| own != new);
    let pair = moved.filter(|_| units.kind != HeldOut::Series);
    let pair = pair
        .map(|(own, new)| format!(", for example between `{new}` and `{own}`"))
        .unwrap_or_default();
    let outcome = match joined.count() {
        _ if !can_join => {
            "there is too little other data to hold duplicates out together, so the scores are biased upwards"
                .into()
        }
        _ if units.kind.is_in_time() => {
            "the folds are in time order, so a duplicate may be in both the training and the test set, \
             which biases the scores upwards"
                .into()
        }
        left if left < folds => format!("duplicates are held out together, which leaves {left} folds"),
        _ => "duplicates are held out together".into(),
    };
    Some(format!("{found}{pair}; {outcome}"))
}

/// The rows that are left as series, if nothing is cut.
fn labelled_rows(data: &Collection, cutting: &Cutting) -> Vec<usize> {
    let is_kept = |labels: &Labels, row| cutting.keeps(cutting.renamed(labels.label(row)));
    let has_answer = |&row: &usize| match data.targets() {
        Some(_) => data.known_target(row).is_some(),
        None => data.labels().is_none_or(|labels| is_kept(labels, row)),
    };
    (0..data.len()).filter(has_answer).collect()
}

fn sources(series: &Collection, cutting: &Cutting, whole: Vec<usize>) -> Vec<usize> {
    let spans = series.spans().filter(|_| cutting.segment.is_some());
    spans.map_or(whole, |spans| spans.iter().map(|span| span.recording).collect())
}

fn check(units: &Units, series: &Collection, labels: &Labels, folds: usize) -> Result<(), Error> {
    const BY_TIME: &str = "⟦group=none⟧ to hold out time blocks within each recording";
    let (found, cut) = (units.count(), series.spans().is_some());
    let (one, otherwise) = match units.kind {
        HeldOut::Groups if cut => ("group", format!("another ⟦group=⟧ or ⟦names=⟧, or {BY_TIME}")),
        HeldOut::Groups => ("group", "another ⟦group=⟧ or ⟦names=⟧, or none".into()),
        HeldOut::Recordings => ("recording", BY_TIME.into()),
        HeldOut::Stretches => ("segment", "a shorter ⟦segment=⟧".into()),
        HeldOut::Series => ("series", "more series".into()),
        HeldOut::Blocks => ("block", "more ⟦folds=⟧, or no ⟦blocks⟧".into()),
    };
    if found < folds {
        let fewer = if found > 1 { format!("⟦folds={found}⟧, or ") } else { String::new() };
        let found = words::count(found, one);
        return Err(Error::Folds(format!(
            "{folds} folds cannot be made of {found}; give {fewer}{otherwise}"
        )));
    }
    if !Task::of(series).needs_every_class() {
        return Ok(());
    }
    let lone = units.lone_strata(labels.indices());
    // A stray class of one series only counts as wrong, as long as two others are left to learn.
    let is_stray = units.kind == HeldOut::Series && lone.len() + 2 <= labels.classes().len();
    let Some(&(class, unit)) = lone.first().filter(|_| !is_stray) else { return Ok(()) };
    let (label, name) = (&labels.classes()[class], &units.names[unit]);
    let place = if matches!(units.kind, HeldOut::Groups | HeldOut::Recordings) {
        format!(", `{name}`")
    } else {
        String::new()
    };
    let others =
        if lone.len() > 1 { format!(" (as do {} more)", lone.len() - 1) } else { String::new() };
    Err(Error::Folds(format!(
        "the class `{label}` lies in only one {one}{place}{others}, so it cannot be both learned and \
         tested; add more of it, leave it out with ⟦unlabelled=⟧, or give {otherwise}"
    )))
}
