//! BOSS (Schäfer, 2015): a vote of nearest histograms of SFA words, over many windows.
//!
//! The alphabet is 4, with breakpoints rounded to two decimals as tsml does. Windows run from 10
//! points to the median training length, one to three points apart, each with and without the
//! mean, at its best word length of 8, 10, … 16. Those within 92% of the best accuracy vote. A run
//! of one word counts once, distances are over the query's words only, and a series shorter than a
//! window is stretched.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ndarray::Array2;
use rayon::prelude::*;

use crate::Error;
use crate::bags::{Bags, Vocabulary, runs};
use crate::cancel::{KeepGoing, check};
use crate::neighbours::{Distance, Neighbours, leave_one_out};
use crate::series::{Series, median_length};
use crate::sfa::{Cut, Sfa};
use crate::training::Training;

const LEAST_WINDOW: usize = 10;
const WORD_LENGTHS: [usize; 5] = [8, 10, 12, 14, 16];
/// A member votes if it has this percentage of the best member's accuracy.
const KEPT_PERCENT: usize = 92;

#[derive(Clone, Debug)]
pub(crate) struct Boss {
    /// Not empty, and none is without a member.
    windows: Vec<Window>,
    classes: Vec<usize>,
    class_count: usize,
}

/// The members of one window length, which share their Fourier transform.
#[derive(Clone, Debug)]
struct Window {
    sfa: Sfa,
    members: Vec<Member>,
}

#[derive(Clone, Debug)]
struct Member {
    cut: Cut,
    vocabulary: Vocabulary,
    neighbours: Neighbours,
}

impl Boss {
    pub(crate) fn fit(training: &Training, keep_going: KeepGoing) -> Result<Self, Error> {
        // The bags are built again for the chosen members: those of all would not fit in memory.
        let windows = search(training, keep_going)?.into_par_iter().map(|(sfa, cuts)| {
            let words = read(&sfa, training, keep_going)?;
            let member = |cut| {
                let mut bags = Bags::default();
                fill(&mut bags, &words, cut);
                let neighbours = Neighbours::new(&bags, Distance::Boss);
                Member { cut, neighbours, vocabulary: bags.into_vocabulary() }
            };
            Ok(Window { sfa, members: cuts.into_iter().map(member).collect() })
        });
        Ok(Self {
            windows: windows.collect::<Result<_, Error>>()?,
            classes: training.classes.clone(),
            class_count: training.class_count,
        })
    }

    /// Each class's share of the votes, for each series.
    pub(crate) fn vote(
        &self,
        series: &[Series],
        keep_going: KeepGoing,
    ) -> Result<Array2<f64>, Error> {
        let mut votes = vec![vec![0_u32; self.class_count]; series.len()];
        // A window at a time, so that its lists stay in the cache.
        for Window { sfa, members } in &self.windows {
            votes.par_iter_mut().zip(series).try_for_each_init(
                Vec::new,
                |scores, (votes, series)| {
                    let words = sfa.words(series);
                    for member in members {
                        let bag = member.vocabulary.bag(collapsed(&words, member.cut));
                        votes[self.classes[member.neighbours.nearest(&bag, None, scores)]] += 1;
                    }
                    check(keep_going)
                },
            )?;
        }
        let members: usize = self.windows.iter().map(|window| window.members.len()).sum();
        let share = |(row, class): (usize, usize)| f64::from(votes[row][class]) / members as f64;
        Ok(Array2::from_shape_fn((series.len(), self.class_count), share))
    }
}

fn window_lengths(length: usize) -> Vec<usize> {
    let most = length.max(LEAST_WINDOW);
    let step = (4 * (most - LEAST_WINDOW) / most).max(1);
    (LEAST_WINDOW..=most).step_by(step).collect()
}

/// The windows that vote, each with its best word length with the mean, without it, or both.
///
/// Threads race to raise `best`, but it only ever rules out members that the final bar would
/// drop, so the result does not depend on the race.
fn search(training: &Training, keep_going: KeepGoing) -> Result<Vec<(Sfa, Vec<Cut>)>, Error> {
    let best = AtomicUsize::new(0);
    let bar = || (best.load(Relaxed) * KEPT_PERCENT).div_ceil(100);
    let windows = window_lengths(median_length(&training.series));
    let scored = windows.into_par_iter().with_max_len(1).map(|window| {
        let sfa = Sfa::fit(&training.series, window, keep_going)?;
        let words = read(&sfa, training, keep_going)?;
        let mut bags = Bags::default();
        let mut leaders = [None, None];
        for (leader, with_mean) in leaders.iter_mut().zip([false, true]) {
            for length in WORD_LENGTHS {
                let needed = bar().max(leader.map_or(0, |(correct, _)| correct + 1));
                if needed > words.len() {
                    break;
                }
                let cut = Cut { with_mean, length };
                fill(&mut bags, &words, cut);
                if let Some(correct) =
                    leave_one_out(&bags, Distance::Boss, training, needed, keep_going)?
                {
                    *leader = Some((correct, cut));
                    best.fetch_max(correct, Relaxed);
                }
            }
        }
        Ok((sfa, leaders))
    });
    let scored: Vec<_> = scored.collect::<Result<_, Error>>()?;
    let kept = scored.into_iter().filter_map(|(sfa, leaders)| {
        let passing = leaders.into_iter().flatten().filter(|&(correct, _)| correct >= bar());
        let cuts: Vec<Cut> = passing.map(|(_, cut)| cut).collect();
        (!cuts.is_empty()).then_some((sfa, cuts))
    });
    Ok(kept.collect())
}

fn read(sfa: &Sfa, training: &Training, keep_going: KeepGoing) -> Result<Vec<Vec<u64>>, Error> {
    let words = |series| check(keep_going).map(|()| sfa.words(series));
    training.series.iter().map(words).collect()
}

fn fill(bags: &mut Bags, words: &[Vec<u64>], cut: Cut) {
    bags.clear();
    for words in words {
        bags.push(collapsed(words, cut));
    }
}

/// The cut words, with a run of equal ones counting once.
fn collapsed(words: &[u64], cut: Cut) -> impl Iterator<Item = (u64, u32)> {
    runs(words.iter().map(move |&word| cut.apply(word))).map(|(word, _)| (word, 1))
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use super::*;
    use crate::samples;

    #[test]
    fn giving_up_early_keeps_the_members_that_a_full_search_keeps() {
        for seed in 0..3 {
            let training = samples::training(seed, 27, 36);
            let mut all = Vec::new();
            for window in window_lengths(36) {
                let sfa = Sfa::fit(&training.series, window, &|| true).unwrap();
                for with_mean in [false, true] {
                    let scored = WORD_LENGTHS.map(|length| {
                        let cut = Cut { with_mean, length };
                        let words = training.series.iter().map(|series| {
                            let mut words: Vec<u64> =
                                sfa.words(series).iter().map(|&word| cut.apply(word)).collect();
                            words.dedup();
                            words
                        });
                        let bags = samples::bags(&words.collect::<Vec<_>>());
                        let correct = leave_one_out(&bags, Distance::Boss, &training, 0, &|| true);
                        (correct.unwrap().unwrap(), sfa.words(&training.series[0]), cut)
                    });
                    all.extend(scored.into_iter().min_by_key(|member| Reverse(member.0)));
                }
            }
            let best = all.iter().map(|member| member.0).max().unwrap();
            let tried = all.len();
            all.retain(|member| member.0 as f64 >= 0.92 * best as f64);
            assert!(all.len() < tried);

            let mut found = Vec::new();
            for (sfa, cuts) in search(&training, &|| true).unwrap() {
                found.extend(cuts.into_iter().map(|cut| (sfa.words(&training.series[0]), cut)));
            }
            let plain: Vec<_> = all.into_iter().map(|(_, words, cut)| (words, cut)).collect();
            assert_eq!(found, plain);
        }
    }

    #[test]
    fn windows_run_from_ten_points_to_the_whole_series() {
        assert_eq!(window_lengths(3), [10]);
        assert_eq!(window_lengths(24), [10, 12, 14, 16, 18, 20, 22, 24]);
        assert_eq!(window_lengths(100).len(), 31);
    }
}
