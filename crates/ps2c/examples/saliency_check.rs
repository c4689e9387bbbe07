//! Checks that saliency marks what a model relies on: erases the most salient tenth of each test
//! series, and a random tenth of the same layout, and prints how far the predicted class's
//! probability falls, as a Markdown table.
//!
//! ```text
//! cargo run --release -p ps2c --example saliency_check -- PRESET FOLDER...
//! ```
//!
//! Each folder holds a training and a test file of one channel.
#![expect(clippy::print_stdout)]

use std::error::Error;
use std::path::Path;

use ps2c::data::{find_pair, read};
use ps2c::explain::Explainer;
use ps2c::{Collection, Model, Params};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The most test series used, taken evenly from the file.
const ROWS: usize = 100;
/// The random tenths tried for each series.
const DRAWS: usize = 10;

type Erase = fn(&[f64], &[bool]) -> Vec<f64>;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((preset, folders @ [_, ..])) = arguments.split_first() else {
        return Err("usage: saliency_check PRESET FOLDER...".into());
    };
    let params = Params::new(preset.parse()?);
    println!("| Dataset | Line: salient | Line: random | Mean: salient | Mean: random |");
    println!("|---|--:|--:|--:|--:|");
    let print = |name: &str, falls: [f64; 4]| {
        println!("| {name} | {} |", falls.map(|fall| format!("{fall:.3}")).join(" | "));
    };
    let mut means = [0.0; 4];
    for folder in folders.iter().map(Path::new) {
        let (train, test) = find_pair(folder)?;
        let falls = mean_falls(&params.fit(&read(train)?)?, &read(test)?)?;
        print(&folder.file_name().unwrap_or_default().to_string_lossy(), falls);
        means.iter_mut().zip(falls).for_each(|(mean, fall)| *mean += fall / folders.len() as f64);
    }
    print("**Mean**", means);
    Ok(())
}

/// The mean fall for the salient and for the random tenth, with each way of erasing.
fn mean_falls(model: &Model, test: &Collection) -> Result<[f64; 4], Box<dyn Error>> {
    let count = test.len().min(ROWS);
    let test = test.select(&Vec::from_iter((0..count).map(|k| k * test.len() / count)));
    let classes = model.classify(&test)?.indices().to_vec();
    let rows = Explainer::new(model).matches(0).rows(&test)?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut falls = [[0.0; 2]; 2];
    for ((row, series), class) in rows.iter().zip(test.iter()).zip(classes) {
        let mut masks = vec![top_tenth(&row.saliency[0]); 1 + DRAWS];
        // Turning the mask round the series keeps the lengths of its runs and of the gaps between.
        for mask in &mut masks[1..] {
            mask.rotate_left(random.random_range(0..series.len()));
        }
        for (erase, falls) in [with_line as Erase, with_mean].into_iter().zip(&mut falls) {
            let erased = masks.iter().map(|mask| erase(series.channel(0), mask));
            let after = model.predict_proba(&Collection::from_rows(erased)?)?;
            let fall = |mask: usize| (row.probability - after[[mask, class]]) / count as f64;
            falls[0] += fall(0);
            falls[1] += (1..=DRAWS).map(fall).sum::<f64>() / DRAWS as f64;
        }
    }
    Ok([falls[0][0], falls[0][1], falls[1][0], falls[1][1]])
}

fn top_tenth(saliency: &[f64]) -> Vec<bool> {
    let mut order: Vec<usize> = (0..saliency.len()).collect();
    order.sort_by(|&a, &b| saliency[b].total_cmp(&saliency[a]));
    let mut mask = vec![false; saliency.len()];
    order[..saliency.len().div_ceil(10)].iter().for_each(|&time| mask[time] = true);
    mask
}

/// Bridges each masked run with a straight line, or holds its only neighbour at an end.
fn with_line(values: &[f64], mask: &[bool]) -> Vec<f64> {
    let bridge = |time: usize| {
        let before = (0..=time).rfind(|&t| !mask[t]);
        let after = (time..mask.len()).find(|&t| !mask[t]);
        match (before, after) {
            (Some(a), Some(b)) if a < b => {
                values[a] + (values[b] - values[a]) * (time - a) as f64 / (b - a) as f64
            }
            _ => values[before.or(after).unwrap_or(time)],
        }
    };
    (0..values.len()).map(bridge).collect()
}

fn with_mean(values: &[f64], mask: &[bool]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().zip(mask).map(|(&value, &masked)| if masked { mean } else { value }).collect()
}
