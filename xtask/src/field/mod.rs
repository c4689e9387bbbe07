//! `cargo xtask field`: cross-validates on raw recordings, beside two peers on the same folds.

mod entrant;
mod peers;
mod tasks;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use self::entrant::Entrant;
use self::tasks::{TASKS, Task};
use crate::files::{in_workspace, write_whole};
use crate::reproduce::Resamples;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    /// The folder with pump/, emg/, shoulder/, chest/, digits/, sounds/, spectra/, engines/, falls/ and p300/
    folder: PathBuf,
    /// Some of pump, emg-people, emg-session, shoulder, chest, digits, sounds, coffee, engines, falls and p300
    /// [default: all that the folder has]
    #[arg(long, value_delimiter = ',')]
    tasks: Vec<String>,
    /// Presets, perhaps with :NAME=VALUE, and the peers minirocket and forest
    #[arg(long, num_args = 1.., value_parser = Entrant::parse,
        default_values = ["default", "minirocket", "forest"])]
    classifiers: Vec<Entrant>,
    /// The seeds of the folds and of the fits, such as 0-2 or 0,3
    #[arg(long, default_value = "0-2")]
    seeds: Resamples,
    /// A Python with scikit-learn and aeon 1.6.0, for the peers
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// The folder for the table and the saved runs [default: target/field]
    #[arg(long)]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: &Args, terminal: &mut dyn Write) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| in_workspace("target/field"));
    let titles = Vec::from_iter(args.classifiers.iter().map(|entrant| &*entrant.title));
    let rule = "--:|".repeat(2 + titles.len());
    let mut table = format!("| Task | Series | Baseline | {} |\n|---|{rule}\n", titles.join(" | "));
    for (task, inputs) in chosen(args)? {
        let (mut sums, mut about) = (vec![Vec::new(); titles.len()], String::new());
        for seed in args.seeds.0.iter().map(|&seed| u64::from(seed)) {
            let folds = task.folds((&args.folder, &inputs), seed).context(task.name)?;
            about = size_and_baseline(folds.series());
            for (entrant, sums) in args.classifiers.iter().zip(&mut sums) {
                let run = format!("{}, seed {seed}, {}", task.name, entrant.title);
                let scores =
                    entrant.scores((&folds, seed), &args.python, &out).context(run.clone())?;
                eprintln!("{run}: {scores:.3?}");
                sums.resize(scores.len(), 0.0);
                sums.iter_mut()
                    .zip(scores)
                    .for_each(|(sum, own)| *sum += own / args.seeds.0.len() as f64);
            }
        }
        let cell = |means: &Vec<f64>| match &means[..] {
            [] => "-".into(),
            _ => Vec::from_iter(means.iter().map(|mean| format!("{mean:.3}"))).join(" / "),
        };
        table += &format!(
            "| {} | {about} | {} |\n",
            task.title,
            Vec::from_iter(sums.iter().map(cell)).join(" | ")
        );
    }
    table += "\nEach cell has the accuracy, the balanced accuracy and the macro F1, and for a preset with `--anchor` also the \
              ROC AUC. Regression has the RMSE. Events have the F1, the recall and the false alarms an hour, and \
              no peer.\n";
    write_whole(&out.join("table.md"), &table)?;
    Ok(write!(terminal, "{table}")?)
}

/// Two cells: the number of series or of events, and the share of the commonest class or the RMSE of
/// always predicting the mean.
fn size_and_baseline(series: &ps2c::Collection) -> String {
    if let Some(events) = &series.provenance().events {
        return format!("{} | -", events.counts.values().sum::<usize>());
    }
    let largest = series.labels().and_then(|labels| labels.counts().into_iter().max()).unwrap_or(0);
    let baseline = series
        .targets()
        .map_or(largest as f64 / series.len() as f64, |all| ps2c::ndarray::aview1(all).std(0.0));
    format!("{} | {baseline:.3}", series.len())
}

/// The tasks to run, each with its inputs. One that was not asked for by name may be missing.
fn chosen(args: &Args) -> Result<Vec<(&'static Task, Vec<PathBuf>)>> {
    let with_inputs = |task: &'static Task| Ok((task, task.inputs(&args.folder)?));
    if !args.tasks.is_empty() {
        return args.tasks.iter().map(|name| with_inputs(Task::parse(name)?)).collect();
    }
    let found = TASKS.iter().filter_map(|task| {
        with_inputs(task).inspect_err(|error| eprintln!("{} is left out: {error}", task.name)).ok()
    });
    let found = Vec::from_iter(found);
    ensure!(!found.is_empty(), "{} has the data of no task", args.folder.display());
    Ok(found)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use clap::Parser;

    use crate::Task;
    use crate::files::{in_workspace, write_whole};

    fn table(folder: &Path, flags: &str) -> anyhow::Result<String> {
        let (data, out) = (folder.display(), folder.join("out"));
        let line = format!("xtask field {data} --out {} {flags}", out.display());
        let Task::Field(args) = Task::try_parse_from(line.split_whitespace())? else { panic!() };
        let mut printed = Vec::new();
        super::run(&args, &mut printed)?;
        assert_eq!(printed, std::fs::read(out.join("table.md"))?);
        Ok(String::from_utf8(printed)?)
    }

    #[test]
    fn it_runs_the_tasks_that_a_folder_has_and_resumes() {
        let folder = tempfile::tempdir().unwrap();
        let flags = "--seeds 0 --classifiers default:shapelets=16";
        assert!(table(folder.path(), flags).unwrap_err().to_string().contains("of no task"));
        let spectra = std::fs::read_to_string(in_workspace("datasets/Coffee/Coffee_TRAIN.tsv"));
        let path = folder.path().join("spectra/coffee_classification.csv");
        write_whole(&path, spectra.unwrap().replace('\t', ",")).unwrap();
        let first = table(folder.path(), flags).unwrap();
        let score = first.split("| Coffee spectra | 28 | 0.500 | ").nth(1).unwrap();
        assert!(score[..5].parse::<f64>().unwrap() > 0.85 && first.lines().count() == 5, "{first}");

        let run = folder.path().join("out/runs").read_dir().unwrap().next().unwrap().unwrap();
        write_whole(&run.path(), "[0.25,0.125,0.5]").unwrap();
        assert!(table(folder.path(), flags).unwrap().contains("0.250 / 0.125 / 0.500"));
        let missing = table(folder.path(), "--tasks pump").unwrap_err().to_string();
        assert!(missing.ends_with("has no pump/valve1"), "{missing}");
    }
}
