//! The leave-one-out search for SAX settings that BoP and SAX-VSM share.
//!
//! With n the median training length, it tries alphabets 2 to 8, about ten windows from 15% to 36%
//! of n, and word lengths 2, 4, 8, … up to half the window. A window has at least 4 points, and a
//! shorter series is stretched. Words of more than 16 symbols are compared by a 64-bit
//! fingerprint.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::Error;
use crate::bags::{Bags, Count, Vocabulary, runs};
use crate::cancel::{KeepGoing, check};
use crate::series::{Series, median_length};
use crate::sliding_sax::{ALPHABETS, SlidingSax};
use crate::training::Training;

/// The least that has a word length.
const LEAST_WINDOW: usize = 4;

/// Of equally accurate settings the least wins, in the order of these fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Setting {
    alphabet: usize,
    window: usize,
    word_length: usize,
}

impl Setting {
    pub(crate) fn bags(self, training: &Training, keep_going: KeepGoing) -> Result<Bags, Error> {
        let mut sax = SlidingSax::new(self.window, self.word_length);
        let mut bags = Bags::default();
        for series in &training.series {
            check(keep_going)?;
            sax.read(series);
            bags.push(counted(&sax, self.alphabet));
        }
        Ok(bags)
    }

    pub(crate) fn bag(self, series: &Series, vocabulary: &Vocabulary) -> Vec<Count> {
        let mut sax = SlidingSax::new(self.window, self.word_length);
        sax.read(series);
        vocabulary.bag(counted(&sax, self.alphabet))
    }
}

/// Every window counts, also in a run of equal words: the published figures need that.
fn counted(sax: &SlidingSax, alphabet: usize) -> impl Iterator<Item = (u64, u32)> {
    runs(sax.words(alphabet))
}

/// The windows for series of `length` points, each with word lengths 2, 4, 8, … up to half of it.
fn shapes(length: usize) -> Vec<(usize, usize)> {
    let (least, most) =
        ((length * 15 / 100).max(LEAST_WINDOW), (length * 36 / 100).max(LEAST_WINDOW));
    let windows = (least..=most).step_by(((most - least) / 10).max(1));
    windows.flat_map(|window| (1..window.ilog2()).map(move |power| (window, 1 << power))).collect()
}

/// The best setting. `score` counts correct series, and may give up short of the number
/// it is given.
///
/// Threads race to raise that number, but it only ever rules out settings that would have
/// lost, so the winner does not depend on the race.
pub(crate) fn search(
    training: &Training,
    keep_going: KeepGoing,
    score: impl Fn(&Bags, usize) -> Result<Option<usize>, Error> + Sync,
) -> Result<Setting, Error> {
    let shapes = shapes(median_length(&training.series));
    let (window, word_length) = shapes[0];
    let first = Setting { alphabet: *ALPHABETS.start(), window, word_length };
    let best = Mutex::new((0, Reverse(first)));
    let leader = || best.lock().unwrap_or_else(PoisonError::into_inner);
    let needed = |setting| {
        let (correct, Reverse(leader)) = *leader();
        correct + usize::from(setting > leader)
    };
    let can_win = |setting| needed(setting) <= training.series.len();

    shapes.into_par_iter().with_max_len(1).try_for_each(|(window, word_length)| {
        let settings = ALPHABETS.map(|alphabet| Setting { alphabet, window, word_length });
        let mut candidates: Vec<(Setting, Bags)> = settings
            .filter(|&setting| can_win(setting))
            .map(|setting| (setting, Bags::default()))
            .collect();
        if candidates.is_empty() {
            return Ok(());
        }
        let mut sax = SlidingSax::new(window, word_length);
        for series in &training.series {
            check(keep_going)?;
            sax.read(series);
            for (setting, bags) in &mut candidates {
                bags.push(counted(&sax, setting.alphabet));
            }
        }
        for (setting, bags) in candidates {
            if let Some(correct) = score(&bags, needed(setting))? {
                let mut leader = leader();
                *leader = (*leader).max((correct, Reverse(setting)));
            }
        }
        Ok::<(), Error>(())
    })?;
    let (_, Reverse(winner)) = *leader();
    Ok(winner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::neighbours::{Distance, leave_one_out};
    use crate::samples;

    #[test]
    fn giving_up_early_picks_what_a_full_search_picks() {
        for seed in 0..4 {
            let training = samples::training(seed, 12, 40);
            let score = |bags: &Bags, needed| {
                leave_one_out(bags, Distance::Euclidean, &training, needed, &|| true)
            };
            let mut all = Vec::new();
            for (window, word_length) in shapes(40) {
                for alphabet in ALPHABETS {
                    let setting = Setting { alphabet, window, word_length };
                    let bags = setting.bags(&training, &|| true).unwrap();
                    all.push((Reverse(score(&bags, 0).unwrap()), setting));
                }
            }
            let found = search(&training, &|| true, score).unwrap();
            assert_eq!(found, all.iter().min().unwrap().1);
        }
    }

    #[test]
    fn every_length_has_a_setting() {
        for length in 1..200 {
            assert!(!shapes(length).is_empty());
        }
    }

    #[test]
    fn windows_span_15_to_36_percent() {
        let shapes = shapes(100);
        assert_eq!(shapes[..3], [(15, 2), (15, 4), (17, 2)]);
        assert_eq!(shapes.last(), Some(&(35, 16)));
    }
}
