//! A fixed piece of work for each stage, each preset and each task.

use std::hint::black_box;

use anyhow::{Context, Result, bail};
use ndarray::Array2;
use ps2c::Preset;
use ps2c_data::{Collection, ReadOptions};
use ps2c_index::{Corpus, Index, Walk};
use ps2c_learn::{ExtraTreesParams, RidgeParams, TreeParams};
use ps2c_sampler::Sampler;
use ps2c_sax::Sax;
use ps2c_signal::Target;
use ps2c_transform::{Feature, Frame, SimdLevel, Transform};

use crate::{generate, pipelines, random_shapelets, write_tsv};

const ALPHABET: usize = 4;
const MAX_PATTERN: usize = 12;
/// About the fewest rows and features for which the ridge is solved by conjugate gradients on packed
/// rows, if the penalty equals the features. Valgrind takes minutes over more.
const LARGE: [usize; 2] = [2100, 1024];

/// The measured part of a workload, with its input already made.
pub type Job = Box<dyn Fn() -> Result<()> + Send + Sync>;

/// How much generated data a workload gets.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The number of series.
    pub series: usize,
    /// The points in each.
    pub points: usize,
}

/// The names of the workloads, as `stage/case`, with the kernels at each of `levels`.
pub fn workloads(levels: &[SimdLevel]) -> Vec<String> {
    let stages = [
        "data/read",
        "signal/resample",
        "sax/words",
        "index/build",
        "index/walk",
        "sampler/draw",
        "learn/ridge",
        "learn/large-ridge",
        "learn/extra-trees",
        "learn/tree",
    ];
    let kernel = |level| [format!("transform/block-{level}"), format!("transform/single-{level}")];
    let fits = Preset::ALL.iter().map(|preset| preset.name()).chain(pipelines::FITS);
    stages
        .map(String::from)
        .into_iter()
        .chain(levels.iter().flat_map(kernel))
        .chain(fits.map(|case| format!("pipeline/{case}")))
        .chain(pipelines::USES.map(|case| format!("model/{case}")))
        .collect()
}

/// Makes the input of the workload called `name`.
pub fn prepare(name: &str, size: Size) -> Result<Job> {
    let data = generate(size.series, size.points, 0)?;
    match name.split_once('/').unwrap_or_default() {
        ("data", "read") => {
            let mut text = Vec::new();
            write_tsv(&data, &mut text)?;
            job(move || Ok(ReadOptions::new().read_from(&text[..], "generated.tsv")?))
        }
        ("signal", "resample") => {
            let values = Vec::from_iter(data.iter().flat_map(|series| series.channel(0).to_vec()));
            let times = Vec::from_iter((0..values.len()).map(|point| point as f64 / 44_100.0));
            job(move || Ok(Target::new(16_000.0)?.convert(&times, &[&values])?))
        }
        ("sax", "words") => job(move || words(&data)),
        ("index", "build") => {
            let corpus = corpus(&data)?;
            job(move || Ok(Index::new(&corpus, MAX_PATTERN)))
        }
        ("index", "walk") => {
            let index = Index::new(&corpus(&data)?, MAX_PATTERN);
            job(move || Ok(total_support(&index)))
        }
        ("sampler", "draw") => {
            let index = Index::new(&corpus(&data)?, MAX_PATTERN);
            job(move || Ok(Sampler::new(0.01, 0.5)?.trie(&index).into_draws(0).take(64).count()))
        }
        ("transform", case) => transform(case, data),
        ("learn", "large-ridge") => learn("large-ridge", &generate(LARGE[0], LARGE[1], 0)?),
        ("learn", head) => learn(head, &data),
        ("pipeline", case) => pipelines::fit(case, size),
        ("model", case) => pipelines::with_model(case, size),
        _ => bail!("there is no workload {name}"),
    }
}

pub(crate) fn job<T>(work: impl Fn() -> Result<T> + Send + Sync + 'static) -> Result<Job> {
    Ok(Box::new(move || black_box(work()).map(drop)))
}

fn classes(data: &Collection) -> Result<&[usize]> {
    Ok(data.labels().context("the series have no labels")?.indices())
}

fn words(data: &Collection) -> Result<Vec<Vec<u8>>> {
    let sax = Sax::new(ALPHABET, 2)?;
    Ok(data.iter().map(|series| sax.word(series.channel(0))).collect())
}

fn corpus(data: &Collection) -> Result<Corpus> {
    let mut corpus = Corpus::new(ALPHABET)?;
    for (word, &class) in words(data)?.into_iter().zip(classes(data)?) {
        corpus.push(class, [word])?;
    }
    Ok(corpus)
}

fn total_support(index: &Index) -> usize {
    let mut total = 0;
    index.walk(2, |pattern| {
        total += pattern.support().map(|(_, holders)| holders).sum::<usize>();
        Walk::Extend
    });
    total
}

fn transform(case: &str, data: Collection) -> Result<Job> {
    let (kernel, level) = case.split_once('-').unwrap_or_default();
    let found = SimdLevel::available().into_iter().find(|known| known.name() == level);
    let level = found.with_context(|| format!("this processor has no SIMD level {level}"))?;
    let transform = match kernel {
        "block" => {
            let frames = [1, 2, 4, 8].map(|width| {
                let mut frame = Frame::new(9);
                (frame.smoothing, frame.dilation) = (width, width);
                (frame.normalised, frame.padded) = (width > 2, true);
                frame
            });
            let features =
                [Feature::Distance, Feature::Farthest, Feature::Strength, Feature::Drift];
            Transform::new(random_shapelets(&frames, 48)?, &features)?
        }
        "single" => {
            let frames = [12, 20, 32, 48].map(Frame::new);
            Transform::new(random_shapelets(&frames, 4)?, &[Feature::Distance])?
        }
        _ => bail!("there is no kernel {kernel}"),
    };
    let transform = transform.with_simd(level)?;
    job(move || {
        let series: Vec<_> = data.iter().map(|series| [series.channel(0)]).collect();
        Ok(transform.matrix(&series)?)
    })
}

/// The points of the series stand in for features.
fn learn(head: &str, data: &Collection) -> Result<Job> {
    let value = |(row, column): (usize, usize)| data.series(row).channel(0)[column] as f32;
    let x = Array2::from_shape_fn((data.len(), data.min_length()), value);
    let y = classes(data)?.to_vec();
    let count = y.iter().max().map_or(0, |last| last + 1);
    match head {
        "ridge" => job(move || Ok(RidgeParams::new().fit(x.view(), &y, count)?)),
        "large-ridge" => {
            let params = RidgeParams::new().clip(1.5).families(128).penalty(x.ncols() as f64);
            job(move || Ok(params.fit(x.view(), &y, count)?))
        }
        "extra-trees" => {
            job(move || Ok(ExtraTreesParams::new().trees(100).fit(x.view(), &y, count)?))
        }
        "tree" => job(move || Ok(TreeParams::new().fit(x.view(), &y, count)?)),
        _ => bail!("there is no head {head}"),
    }
}
