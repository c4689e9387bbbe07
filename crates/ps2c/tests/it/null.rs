//! Null tests: on data whose answers have nothing to do with the series, nothing may claim to beat
//! chance more often than chance allows, and the estimate from a fit may not exceed a cross-validation.
//!
//! `cargo test --release -p ps2c --test it -- --ignored --nocapture many_null_runs` prints the rates of 2,016 runs.

use std::collections::BTreeMap;

use ps2c::data::{Annotation, Cutting, Extent, Recording, Segmenting};
use ps2c::explain::{Explainer, Score, TaskExplanation};
use ps2c::{Collection, Cutter, Error, Evaluator, Folds, Head, Metrics, Model, Params, Preset};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::shapes::{Random, noise};

const LENGTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Signal {
    Noise,
    RandomWalk,
    /// Waves of a few frequencies, which would be easy to learn if the answers were not shuffled.
    Shuffled,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Rows,
    Duplicates,
    /// Each group has one answer, and a shape of its own.
    Groups,
    OneRecording,
    OneRecordingWithOverlap,
    RecordingsWithOverlap,
    /// Some recordings come again, in another group.
    CopiedRecordings,
    PartsWithOverlap,
}

const SIGNALS: [Signal; 3] = [Signal::Noise, Signal::RandomWalk, Signal::Shuffled];
const LAYOUTS: [Layout; 8] = [
    Layout::Rows,
    Layout::Duplicates,
    Layout::Groups,
    Layout::OneRecording,
    Layout::OneRecordingWithOverlap,
    Layout::RecordingsWithOverlap,
    Layout::CopiedRecordings,
    Layout::PartsWithOverlap,
];

#[derive(Clone, Copy, Debug)]
struct Kind {
    signal: Signal,
    layout: Layout,
    is_regression: bool,
    preset: Preset,
}

impl Kind {
    /// Every 48 numbers in a row have each signal, layout and task together, and presets take turns.
    fn number(number: usize) -> Self {
        Self {
            layout: LAYOUTS[number % 8],
            signal: SIGNALS[number % 3],
            is_regression: number / 24 % 2 == 1,
            preset: Preset::ALL[(number + number / 8 + number / 48) % Preset::ALL.len()],
        }
    }

    fn params(self, seed: u64) -> Params {
        let params = Params::new(self.preset).seed(seed);
        match self.preset {
            Preset::Default => params.shapelets(384),
            Preset::Fast => params.shapelets(128),
            Preset::Compact => params.candidates(256),
            _ => params.head(Head::Ridge).alphabets([3, 5]),
        }
    }

    fn values(self, length: usize, random: &mut Random) -> Vec<f64> {
        let (mut values, mut state, mut frequency) = (noise(length, random), 0.0, 0.0);
        for (t, value) in values.iter_mut().enumerate() {
            if t % (3 * LENGTH) == 0 {
                frequency = [0.2, 0.6, 1.5][random.random_range(0..3)];
            }
            state += if self.signal == Signal::RandomWalk { *value } else { frequency };
            match self.signal {
                Signal::Noise => {}
                Signal::RandomWalk => *value = state,
                Signal::Shuffled => *value += state.sin(),
            }
        }
        values
    }

    /// Answers from 0 to `classes`, at least two of each, and sometimes imbalanced.
    fn answers(count: usize, classes: usize, random: &mut Random) -> Vec<usize> {
        let skew = if random.random_bool(0.3) { count / 2 } else { 0 }
            .min(count.saturating_sub(2 * classes));
        let mut answers = Vec::from_iter((0..count).map(|k| k.saturating_sub(skew) % classes));
        answers.shuffle(random);
        answers
    }

    fn rows(self, random: &mut Random) -> Collection {
        let (channels, classes) =
            ([1, 1, 6][random.random_range(0..3)], random.random_range(2..=3));
        let (units, each) = match self.layout {
            Layout::Rows => ([60, 150, 260][random.random_range(0..3)], 1),
            Layout::Duplicates => (50, random.random_range(2..=5)),
            _ => (random.random_range(8..=24), 10),
        };
        let (mut series, mut answers, mut groups) = (Vec::new(), Vec::new(), Vec::new());
        for (unit, class) in Self::answers(units, classes, random).into_iter().enumerate() {
            let shape = Vec::from_iter((0..channels).map(|_| self.values(LENGTH, random)));
            let value = class as f64 + random.random::<f64>();
            for _ in 0..each {
                let mut own = shape.clone();
                if self.layout == Layout::Groups {
                    own.iter_mut()
                        .flatten()
                        .for_each(|value| *value += random.random_range(-0.3..0.3));
                }
                series.push(own);
                answers.push(value);
                groups.push(unit.to_string());
            }
        }
        let data = Collection::from_channels(series).unwrap();
        let data =
            if self.layout == Layout::Groups { data.with_groups(groups).unwrap() } else { data };
        match self.is_regression {
            true => data.with_targets(answers),
            false => data.with_labels(answers.iter().map(|value| value.floor().to_string())),
        }
        .unwrap()
    }

    /// Labels that change every few segments, or a target that drifts.
    fn recordings(self, random: &mut Random) -> Collection {
        let (count, runs, run) = match self.layout {
            Layout::OneRecording | Layout::OneRecordingWithOverlap => {
                (1, random.random_range(6..=24), 5 * LENGTH)
            }
            Layout::PartsWithOverlap => (4, 10, 3 * LENGTH),
            _ => (random.random_range(4..=6), 6, 3 * LENGTH),
        };
        let (classes, mut series, mut recordings) =
            (random.random_range(2..=3), Vec::new(), Vec::new());
        for _ in 0..count {
            let (mut recording, mut level) = (Recording::default(), 0.0);
            for (k, class) in Self::answers(runs, classes, random).into_iter().enumerate() {
                recording
                    .annotations
                    .push(Annotation::on_points(k * run..(k + 1) * run, class.to_string()));
            }
            if self.is_regression {
                recording.annotations.clear();
                recording.targets =
                    Vec::from_iter(noise(runs * run, random).into_iter().map(|step| {
                        level = 0.995 * level + step;
                        level
                    }));
            }
            series.push(self.values(runs * run, random));
            recordings.push(recording);
        }
        if self.layout == Layout::CopiedRecordings {
            series.extend_from_within(..3);
            recordings.extend_from_within(..3);
        }
        let count = series.len();
        let mut data = Collection::from_rows(series).unwrap().with_recordings(recordings).unwrap();
        if self.layout == Layout::CopiedRecordings {
            data = data.with_groups((0..count).map(|person| person.to_string())).unwrap();
        }
        if self.is_regression { data.with_targets(vec![0.0; count]).unwrap() } else { data }
    }

    fn data(self, random: &mut Random) -> (Collection, Cutting) {
        let hop = match self.layout {
            Layout::Rows | Layout::Duplicates | Layout::Groups => {
                return (self.rows(random), Cutting::new());
            }
            Layout::OneRecording | Layout::CopiedRecordings => LENGTH,
            Layout::PartsWithOverlap => 1,
            _ => [4, 8][random.random_range(0..2)],
        };
        let segment = Segmenting::Every(Extent::Points(LENGTH));
        (self.recordings(random), Cutting::new().segment(segment).hop(Extent::Points(hop)))
    }
}

struct Outcome {
    /// Whether the fit, the cross-validation or the explanation claimed to beat chance.
    claims: bool,
    /// The fit's accuracy or R², less that of the cross-validation.
    excess: Option<f64>,
}

/// The accuracy, or the share of the baseline's squared error that is saved; and the verdict.
fn estimate(model: &Model) -> Option<(f64, bool)> {
    match model.regressor() {
        Some(regressor) => {
            regressor.target().errors().map(|errors| (saved(&errors), errors.beats_chance))
        }
        None => model.estimate().map(|own| (own.accuracy, Score::from(own).beats_chance)),
    }
}

fn saved(errors: &ps2c::Errors) -> f64 {
    (1.0 - (errors.rmse / errors.baseline_rmse).powi(2)).max(0.0)
}

fn run(number: usize) -> Result<Outcome, Error> {
    let (kind, seed) = (Kind::number(number), number as u64);
    let (data, cutting) = kind.data(&mut Random::seed_from_u64(seed));
    let (params, series) =
        (kind.params(seed), Cutter::for_training(&cutting, &data)?.cut(data.clone())?);
    let (model, cutting) = match kind.layout {
        Layout::PartsWithOverlap => {
            assert!(series.len() > 2000, "the sample must not hold every series");
            let fitted = params
                .clone()
                .shapelets(32)
                .fit_parts::<Error>(&mut |each| each(series.clone()), &|_| true)?;
            (fitted.0, cutting.hop(Extent::Points(8)))
        }
        _ => (params.fit(&series)?, cutting),
    };
    let (validated, passes) =
        match Evaluator::new(&params).folds(&Folds::new(data, &cutting, 3, seed)?)?.metrics {
            Metrics::Classification(own) => (own.accuracy, own.beats_chance == Some(true)),
            Metrics::Regression(own) => (saved(&own.errors), own.errors.beats_chance),
            other => panic!("{other:?}"),
        };
    let explained = match Explainer::new(&model).shapelets_per_class(0).for_task(None, false)? {
        TaskExplanation::Labels(own) => own.trust.beats_chance == Some(true),
        TaskExplanation::Values(own) => own.beats_chance,
        other => panic!("{other:?}"),
    };
    let estimate = estimate(&model);
    let claims = passes || explained || estimate.is_some_and(|own| own.1);
    Ok(Outcome { claims, excess: estimate.map(|own| own.0 - validated) })
}

#[derive(Default)]
struct Totals {
    runs: usize,
    claims: usize,
    estimates: usize,
    excess: f64,
}

impl Totals {
    fn claim_rate(&self) -> f64 {
        self.claims as f64 / self.runs as f64
    }

    fn mean_excess(&self) -> f64 {
        self.excess / self.estimates.max(1) as f64
    }
}

/// The totals of all the runs, of each signal and preset, and of each layout in each task.
fn totals(runs: usize) -> BTreeMap<String, Totals> {
    let mut all = BTreeMap::<String, Totals>::new();
    for number in 0..runs {
        let Kind { signal, layout, is_regression, preset } = Kind::number(number);
        let outcome = run(number).unwrap_or_else(|error| panic!("run {number}: {error}"));
        let task = if is_regression { "regression" } else { "classification" };
        let keys = [
            "all".into(),
            format!("{preset}"),
            format!("{task} {signal:?}"),
            format!("{task} {layout:?}"),
        ];
        for key in keys {
            let totals = all.entry(key).or_default();
            totals.runs += 1;
            totals.claims += usize::from(outcome.claims);
            totals.estimates += usize::from(outcome.excess.is_some());
            totals.excess += outcome.excess.unwrap_or(0.0);
        }
    }
    all
}

#[test]
fn null_data_seldom_beats_chance() {
    let all = &totals(48)["all"];
    assert!(all.claims <= 3, "{} of 48 runs claimed to beat chance", all.claims);
    assert!(all.estimates >= 44, "only {} fits gave an estimate", all.estimates);
    assert!(all.mean_excess() < 0.04, "the mean excess is {}", all.mean_excess());
}

#[test]
#[ignore = "it takes minutes"]
fn many_null_runs() {
    let runs = std::env::var("NULL_RUNS").map_or(2016, |runs| runs.parse().unwrap());
    let all = totals(runs);
    #[allow(clippy::print_stdout)]
    for (kind, own) in &all {
        let (rate, excess) = (100.0 * own.claim_rate(), own.mean_excess());
        println!(
            "{kind:42} {:5} runs {rate:5.1}% claims {:5} estimates {excess:+.3} excess",
            own.runs, own.estimates
        );
    }
    assert!(all["all"].claim_rate() <= 0.06);
    assert!(all.values().all(|own| own.claim_rate() <= 0.1 && own.mean_excess() <= 0.05));
}
