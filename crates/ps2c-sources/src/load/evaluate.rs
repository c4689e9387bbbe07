//! Scoring straight from files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ps2c::{Collection, Error, Evaluation, Evaluator, Folds, checks, words};
use ps2c_data::{Cause, Layout, find_pair, message};

use super::loader::Loader;
use crate::{Note, Source};

impl<'a> Loader<'a> {
    /// Whether the rows are in time order, so that [`evaluate`](Self::evaluate) holds out
    /// [contiguous blocks](Folds::in_blocks). Off by default.
    pub fn blocks(self, in_blocks: bool) -> Self {
        Self { in_blocks, ..self }
    }

    /// The training file and the test file, if `path` is a folder that holds such a pair.
    ///
    /// # Errors
    ///
    /// If the folder cannot be listed.
    pub fn pair_in(path: &Path) -> Result<Option<[PathBuf; 2]>, Error> {
        match path.is_dir().then(|| find_pair(path)) {
            Some(Ok(pair)) => Ok(Some(pair.into())),
            Some(Err(error)) if !matches!(error.cause(), Cause::Malformed(_)) => Err(error.into()),
            _ => Ok(None),
        }
    }

    /// Cross-validates with this number of `folds`, as `ps2c evaluate` does. With the group `none`,
    /// every recording is split into time blocks.
    ///
    /// # Errors
    ///
    /// As [`Feed::series`](crate::Feed::series), [`Folds::new`] and [`Params::fit`](ps2c::Params::fit).
    pub fn evaluate(
        &self,
        sources: Vec<Source<'a>>,
        folds: usize,
        evaluator: &Evaluator<'_>,
        notes: &mut dyn FnMut(Note),
    ) -> Result<Evaluation, Error> {
        let mut feed = self.clone().labelled(true).open(sources, notes)?;
        let recordings = feed.recordings()?;
        let unused = unused_group(feed.layout(), &recordings).filter(|_| !self.within_recordings);
        let new = match (self.in_blocks, self.within_recordings) {
            (true, _) => Folds::in_blocks,
            (false, true) => Folds::within_recordings,
            (false, false) => Folds::new,
        };
        let folds = new(recordings, &self.cutting, folds, evaluator.seed())?;
        feed.note(folds.notes().to_vec());
        feed.note_classes(evaluator.params(), folds.series());
        feed.note(checks::for_scoring(folds.series()));
        feed.note(unused.map(|column| {
            let note = message!(
                "`{column}` was not used for grouping, so a group may be in both the training and \
                 the test folds, which biases the scores upwards; {} holds out whole groups",
                [group = column]
            );
            note.to_string()
        }));
        let mut evaluation =
            evaluator.folds(&folds.group_column(feed.layout().and_then(Layout::group)))?;
        evaluation.facts.splice(1..1, feed.facts());
        feed.note(evaluation.notes.clone());
        Ok(evaluation)
    }

    /// Trains on one source and scores on another, in each of these [resamples](Evaluator::pair).
    ///
    /// # Errors
    ///
    /// As [`Feed::series`](crate::Feed::series) and [`Params::fit`](ps2c::Params::fit).
    pub fn evaluate_pair(
        &self,
        [train, test]: [Source<'a>; 2],
        resamples: &[u32],
        evaluator: &Evaluator<'_>,
        notes: &mut dyn FnMut(Note),
    ) -> Result<Evaluation, Error> {
        if self.in_blocks {
            let message = message!(
                "{} cross-validates, so it takes no test set; give {} too",
                [blocks.name],
                [folds]
            );
            return Err(Error::Folds(message.into()));
        }
        let (loader, names) =
            (self.clone().labelled(true), [train.name.clone(), test.name.clone()]);
        let mut feed = loader.open([train], notes)?;
        let recordings = feed.recordings()?;
        let unused = unused_group(feed.layout(), &recordings);
        let train = feed.cut(recordings)?;
        feed.note_classes(evaluator.params(), &train);
        feed.note(checks::for_scoring(&train));
        let facts = feed.facts();
        let mixed = match unused {
            _ if train.groups().is_some() => Some("the groups".into()),
            Some(column) => Some(format!("the groups in `{column}`")),
            None => train.spans().map(|_| "the segments of each recording".to_owned()),
        };
        feed.note(mixed.filter(|_| resamples != [0]).map(|mixed| {
            format!(
                "resamples after 0 mix {mixed} between training and test, so their scores are \
             optimistically biased; cross-validating one file or folder keeps them apart"
            )
        }));
        drop(feed);

        let in_test = |cause: Cause| Error::from(ps2c_data::Error::from(cause).in_file(&names[1]));
        let mut feed = loader.like(&train).open([test], notes)?;
        let is_scanned = feed.reader.request.scans_recordings();
        let test = if is_scanned { feed.recordings() } else { feed.series() };
        let test = test.map_err(|error| match error {
            Error::Recording(text) => in_test(Cause::Mismatch(text)),
            other => other,
        })?;
        // The model would say so too, but only after the fit.
        if test.channels() != train.channels() && !is_scanned {
            let got = words::count(test.channels(), "channel");
            return Err(in_test(Cause::Mismatch(format!(
                "it has {got}, but {} has {}",
                names[0],
                train.channels()
            ))));
        }
        let mut evaluation = evaluator.pair(&train, &test, resamples)?;
        evaluation.facts.splice(1..1, facts);
        match test == train {
            true => feed.note([
                "these are the training series, so the scores are biased upwards".to_owned()
            ]),
            false => feed.note(evaluation.notes.clone()),
        }
        feed.note(words::unseen(evaluation.outcomes.confusion()));
        Ok(evaluation)
    }
}

/// A column such as `subject` that gives no groups, unless it is all that tells the series apart.
fn unused_group(layout: Option<&Layout>, raw: &Collection) -> Option<String> {
    let (layout, recordings) = (layout?, raw.recordings().unwrap_or_default());
    let column = layout.unused_group().filter(|_| raw.groups().is_none())?;
    let one_file = recordings.iter().all(|recording| recording.file == recordings[0].file);
    let distinct = raw.ids().is_some_and(|ids| BTreeSet::from_iter(ids).len() == ids.len());
    (!(layout.id() == [column] && one_file && distinct)).then(|| column.to_owned())
}
