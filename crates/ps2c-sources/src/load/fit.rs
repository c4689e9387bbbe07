//! Fitting straight from files.

use std::mem;
use std::time::Instant;

use ps2c::{Collection, Error, Model, Params, Progress, checks, words};

use super::loader::Loader;
use crate::{Note, Source};

impl<'a> Loader<'a> {
    /// Fits to the files that `sources` gives: all at once or, if they are too large to hold,
    /// [in parts](Params::fit_parts), reading them several times.
    ///
    /// # Errors
    ///
    /// As [`Feed::series`](crate::Feed::series) and [`Params::fit`].
    pub fn fit(
        &self,
        sources: &dyn Fn() -> Vec<Source<'a>>,
        params: &Params,
        in_parts: bool,
        progress: &(dyn Fn(Progress) -> bool + Sync),
        notes: &mut dyn FnMut(Note),
    ) -> Result<Fitted, Error> {
        let loader = self.clone().labelled(true);
        let mut feed = loader.open(sources(), notes)?;
        let mut leak = None;
        if in_parts {
            leak = loader.open(sources(), &mut drop)?.reader.find_leak()?;
            feed.reader.leave_out(leak.clone());
        }
        let held = (!in_parts).then(|| feed.series()).transpose()?;
        let (start, mut is_first) = (Instant::now(), true);
        // The first reading gives the notes, which the others would repeat.
        let mut read = |each: &mut dyn FnMut(Collection) -> Result<(), Error>| match mem::take(
            &mut is_first,
        ) {
            true => feed.stream(each),
            false => {
                let no_notes = &mut drop;
                let mut again = loader.open(sources(), no_notes)?;
                again.reader.leave_out(leak.clone());
                again.stream(each)
            }
        };
        let ((model, bands), series) = match held {
            Some(series) => (params.fit_with_bands(&series, progress)?, series),
            None => params
                .fit_parts(&mut read, progress)
                .map(|(model, sample)| ((model, None), sample))?,
        };
        feed.note(words::notes(&model));
        feed.note(checks::for_fitting(&series));
        Ok(Fitted {
            model,
            series,
            bands,
            facts: feed.facts(),
            seconds: start.elapsed().as_secs_f64(),
        })
    }
}

/// What [`Loader::fit`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// The model.
    pub model: Model,
    /// The training series or, of a fit in parts, their sample.
    pub series: Collection,
    /// Their frequency bands, if the fit [made them](Params::fit_with_bands).
    pub bands: Option<Collection>,
    /// See [`Feed::facts`](crate::Feed::facts).
    pub facts: Vec<(&'static str, String)>,
    /// The time of the fit, with that of the reading only if it was in parts.
    pub seconds: f64,
}
