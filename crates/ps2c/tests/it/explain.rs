//! Explanations, checked on shapes planted in noise.
#![expect(clippy::print_stdout, reason = "`--nocapture` shows the shares found")]

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use ps2c::explain::{Explainer, Row, Speaks};
use ps2c::{Collection, Error, Feature, Head, Model, Params, Preset};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const LENGTH: usize = 160;
const WIDTH: usize = 20;

/// Series of unit Gaussian noise. Class `bump` or `wave` has its shape at a random place in the
/// middle channel, and class `noise` has none.
struct Planted {
    data: Collection,
    channel: usize,
    places: Vec<Option<Range<usize>>>,
}

fn planted(classes: &[&str], channels: usize, per_class: usize, seed: u64) -> Planted {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let labels = classes.repeat(per_class);
    let (channel, mut all, mut places) = (channels / 2, Vec::new(), Vec::new());
    for &label in &labels {
        let mut normal = || {
            let (u, v) = (random.random_range(1e-12..1.0_f64), random.random_range(0.0..TAU));
            (-2.0 * u.ln()).sqrt() * v.cos()
        };
        let mut series: Vec<Vec<f64>> =
            (0..channels).map(|_| (0..LENGTH).map(|_| normal()).collect()).collect();
        let start = random.random_range(0..=LENGTH - WIDTH);
        let half_turns = ["noise", "bump", "wave"].iter().position(|&name| name == label).unwrap();
        for (t, value) in series[channel][start..][..WIDTH].iter_mut().enumerate() {
            *value += 3.0 * (half_turns as f64 * PI * (t as f64 + 0.5) / WIDTH as f64).sin();
        }
        places.push((half_turns > 0).then_some(start..start + WIDTH));
        all.push(series);
    }
    let data = Collection::from_channels(all).unwrap().with_labels(labels).unwrap();
    Planted { data, channel, places }
}

fn peak(row: &Row) -> (usize, usize) {
    let channels = row.saliency.iter().enumerate();
    let points = channels.flat_map(|(c, curve)| (0..curve.len()).map(move |t| (curve[t], (c, t))));
    points.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
}

/// For each of three seeds, saliency must peak in the shape for `least` of the series that have
/// one, mistakes included, and each class's best shapelet must be cut from its own shape.
fn check_planted(params: &Params, classes: &[&str], channels: usize, least: f64) {
    let shapes = classes.iter().filter(|&&class| class != "noise").count();
    for seed in 0..3 {
        let train = planted(classes, channels, 30, seed);
        let test = planted(classes, channels, 20 / shapes, 100 + seed);
        let model = params.clone().seed(seed).fit(&train.data).unwrap();
        let explainer = Explainer::new(&model).matches(0);
        let case = format!("{} {classes:?}, {channels} channel(s), seed {seed}", params.preset());

        let shaped = (0..test.data.len()).filter_map(|i| Some((i, test.places[i].clone()?)));
        let hits = Vec::from_iter(shaped.map(|(i, place)| {
            let (channel, time) = peak(&explainer.row(&test.data, i).unwrap());
            channel == test.channel && place.contains(&time)
        }));
        let share = hits.iter().filter(|&&hit| hit).count() as f64 / hits.len() as f64;
        println!("{case}: {share:.3}");
        assert!(share >= least, "{case}: saliency peaks in the shape for {share}");

        for class in explainer.classes().unwrap() {
            let speaks = if class.label == "noise" { Speaks::Against } else { Speaks::For };
            let best = class.shapelets.iter().find(|evidence| evidence.speaks == speaks);
            let case = format!("{case}, class {}", class.label);
            let Some(best) = best else {
                assert_eq!(params.get("head").unwrap(), "tree", "{case} has no shapelet");
                continue;
            };
            let shapelet = &best.shapelet;
            assert_eq!(shapelet.source_label == class.label, speaks == Speaks::For, "{case}");
            assert_eq!(shapelet.channel, train.channel, "{case}");
            let place = train.places[shapelet.source_row - 1].clone().expect(&case);
            assert!(shapelet.start < place.end && place.start < shapelet.end, "{case}");
        }
    }
}

fn check_preset(preset: Preset) {
    let params = Params::new(preset);
    check_planted(&params, &["bump", "noise"], 1, 0.9);
    check_planted(&params, &["bump", "wave"], 1, 0.9);
    check_planted(&params, &["bump", "wave", "noise"], 3, 0.9);
}

#[test]
fn the_default_preset_finds_planted_shapes() {
    check_preset(Preset::Default);
}

#[test]
fn the_compact_preset_finds_planted_shapes() {
    check_preset(Preset::Compact);
}

#[test]
fn the_paper_preset_finds_planted_shapes() {
    check_planted(&Params::new(Preset::Paper).trees(100), &["bump", "noise"], 1, 0.9);
}

#[test]
fn tree_heads_find_planted_shapes() {
    let compact = Params::new(Preset::Compact);
    check_planted(&compact.clone().head(Head::Tree), &["bump", "noise"], 1, 0.8);
    check_planted(&compact.head(Head::ExtraTrees).trees(100), &["bump", "noise"], 1, 0.9);
}

/// Small models of every kind.
fn models(train: &Collection) -> Vec<Model> {
    let small = Params::new(Preset::Default).shapelets(96).candidates(None).trees(20);
    let kinds = [
        small.clone(),
        small.clone().head(Head::ExtraTrees),
        small.clone().head(Head::Tree),
        small.features([Feature::Strength]),
        Params::new(Preset::Paper).trees(20),
    ];
    kinds.iter().map(|params| params.fit(train).unwrap()).collect()
}

fn assert_close(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-9 * (1.0 + a.abs()), "{a} is not {b}");
}

#[test]
fn contributions_add_up_to_the_margin_at_any_length() {
    let train = planted(&["bump", "wave", "noise"], 2, 8, 0).data;
    let cut = |(series, length): (ps2c::data::Series<'_>, usize)| {
        [0, 1].map(|c| series.channel(c).iter().copied().cycle().take(length).collect::<Vec<_>>())
    };
    let lengths = [1, 2, 7, 50, LENGTH, 3 * LENGTH];
    let test = Collection::from_channels(train.iter().zip(lengths).map(cut)).unwrap();
    for model in models(&train) {
        let predictions = model.classify(&test).unwrap();
        let all = Explainer::new(&model).rows(&test).unwrap();
        let top = Explainer::new(&model).matches(3).rows(&test).unwrap();
        for (i, (all, top)) in all.iter().zip(&top).enumerate() {
            let class = predictions.indices()[i];
            let mut scores = predictions.scores().row(i).to_vec();
            scores.sort_by(|a, b| b.total_cmp(a));
            assert_eq!((all.row, &all.label), (i + 1, &model.classes()[class]));
            assert_eq!(all.probability, predictions.probabilities()[[i, class]]);
            assert_eq!(all.margin, scores[0] - scores[1]);
            assert_eq!(all.matches.len(), model.shapelets());
            assert_eq!(all.remainder == 0.0, model.counts() + model.levels() == 0);
            assert_eq!((&all.matches[..3], &all.saliency), (&top.matches[..], &top.saliency));
            for row in [all, top] {
                let listed: f64 = row.matches.iter().map(|found| found.contribution).sum();
                assert_close(row.margin, row.intercept + listed + row.remainder);
            }
            let placed: f64 = all.saliency.iter().flatten().sum();
            assert_close(all.margin, all.intercept + placed + all.unplaced);
            assert_eq!(Vec::from_iter(all.saliency.iter().map(Vec::len)), [lengths[i]; 2]);
            assert!(all.matches.iter().all(|m| m.start <= m.end && m.end <= lengths[i]));
        }
    }
}

#[test]
fn a_shapelet_is_a_stretch_of_its_source_and_matches_itself_there() {
    let unit = planted(&["bump", "wave"], 2, 8, 1).data;
    let rescaled = unit.iter().map(|series| {
        [0, 1].map(|c| Vec::from_iter(series.channel(c).iter().map(|v| 1e6 + 1e-3 * v)))
    });
    let train = Collection::from_channels(rescaled).unwrap();
    let train = train.with_labels(unit.labels().unwrap().iter()).unwrap();
    for model in models(&train) {
        let explainer = Explainer::new(&model);
        let rows = explainer.rows(&train).unwrap();
        for shapelet in (0..model.shapelets()).map(|index| explainer.shapelet(index)) {
            let (source, times) = (shapelet.source_row - 1, shapelet.start..shapelet.end);
            assert_eq!(shapelet.source_label, train.labels().unwrap().label(source));
            assert_eq!(shapelet.values, train.series(source).channel(shapelet.channel)[times]);
            let found = rows[source].matches.iter().find(|m| m.shapelet == shapelet.index).unwrap();
            assert_eq!((found.start, found.end), (shapelet.start, shapelet.end));
            assert!(found.distance < 1e-3, "{found:?}");
        }
    }
}

#[test]
fn chi_squared_follows_from_the_support() {
    let train = planted(&["bump", "wave"], 1, 10, 2).data;
    let model = Params::new(Preset::Paper).trees(5).fit(&train).unwrap();
    for index in 0..model.shapelets() {
        let pattern = Explainer::new(&model).shapelet(index).pattern.unwrap();
        assert_eq!([pattern.support[0].of, pattern.support[1].of], [10, 10]);
        let [a, b] = [0, 1].map(|class| pattern.support[class].series as f64);
        let chi2 = 20.0 * (a - b).powi(2) / ((a + b) * (20.0 - a - b));
        assert!((pattern.chi2 - chi2).abs() < 1e-4, "{pattern:?}");
    }
}

#[test]
fn a_missing_shape_has_no_place_in_the_series() {
    let spiked =
        |at: usize, height: f64| Vec::from_iter((0..60).map(|t| height * f64::from(t == at)));
    let rows = [20, 30, 40].into_iter().flat_map(|at| [spiked(at, 5.0), spiked(at, 0.0)]);
    let labels = ["spike", "level"].repeat(3);
    let train = Collection::from_rows(rows).unwrap().with_labels(labels).unwrap();
    let model = Params::new(Preset::Compact).fit(&train).unwrap();
    let explainer = Explainer::new(&model);
    let (spike, level) = (explainer.row(&train, 0).unwrap(), explainer.row(&train, 1).unwrap());
    let spiky = |row: &Row| {
        let from_spike = |index| explainer.shapelet(index).values.contains(&5.0);
        let matches =
            row.matches.iter().filter(|m| from_spike(m.shapelet) && m.contribution > 1e-6);
        Vec::from_iter(matches.map(|found| found.present))
    };
    assert!(!spiky(&spike).is_empty() && !spiky(&spike).contains(&false));
    assert!(!spiky(&level).is_empty() && !spiky(&level).contains(&true));
    assert!(level.unplaced > 0.0);
}

#[test]
fn each_series_meets_one_rule_which_gives_its_label() {
    let train = planted(&["bump", "wave", "noise"], 1, 10, 3).data;
    let params = Params::new(Preset::Default).shapelets(6).candidates(None);
    assert_eq!(Explainer::new(&params.fit(&train).unwrap()).rules(), []);
    let model = params.head(Head::Tree).max_depth(4).fit(&train).unwrap();
    let rules = Explainer::new(&model).rules();
    let (x, names) = (model.transform(&train).unwrap(), model.feature_names());
    let mut counts = vec![(0, 0); rules.len()];
    for (i, label) in model.predict(&train).unwrap().into_iter().enumerate() {
        let met = Vec::from_iter((0..rules.len()).filter(|&r| {
            rules[r].conditions.iter().all(|test| {
                let name = format!("s{}_{}", test.shapelet, test.feature);
                let column = names.iter().position(|other| *other == name).unwrap();
                (x[[i, column]] > test.threshold) == test.above
            })
        }));
        assert_eq!((met.len(), rules[met[0]].label.as_str()), (1, label));
        counts[met[0]].0 += 1;
        counts[met[0]].1 += usize::from(label == train.labels().unwrap().label(i));
    }
    assert_eq!(counts, Vec::from_iter(rules.iter().map(|rule| (rule.series, rule.correct))));
}

#[test]
fn a_loaded_model_explains_the_same_at_any_thread_count() {
    let train = planted(&["bump", "wave", "noise"], 1, 5, 4).data;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for model in models(&train) {
        model.save(&path).unwrap();
        let explain = |model: &Model| Explainer::new(model).matches(4).explain(Some(&train));
        let loaded = pool.install(|| explain(&Model::load(&path).unwrap())).unwrap();
        assert_eq!(explain(&model).unwrap(), loaded);
        for class in &loaded.classes {
            let total: f64 = class.shapelets.iter().map(|evidence| evidence.importance).sum();
            assert!(total > 0.0 && total < 1.0 + 1e-9, "{total}");
        }
    }
}

#[test]
fn the_wrong_channels_are_an_error() {
    let train = planted(&["bump", "wave"], 2, 3, 5).data;
    let model = Params::new(Preset::Default).shapelets(8).candidates(None).fit(&train).unwrap();
    let rows = Explainer::new(&model).rows(&planted(&["bump"], 1, 1, 5).data);
    assert!(matches!(rows, Err(Error::ChannelCount { expected: 2, got: 1, .. })));
}
