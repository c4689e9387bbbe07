//! Whole runs on the bundled datasets. A test build has no sources to download from.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Parser;
use ps2c_eval::Table;
use tempfile::TempDir;

use super::args::Resamples;
use super::plan::Plan;
use crate::Task;
use crate::files::{in_workspace, write_whole};

const SMALL: &str = "--datasets Coffee,GunPoint --classifiers euclidean";

fn args(flags: &str) -> Result<Box<super::Args>, clap::Error> {
    let words = ["xtask", "reproduce"].into_iter().chain(flags.split_whitespace());
    let Task::Reproduce(args) = Task::try_parse_from(words)? else { unreachable!() };
    Ok(args)
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    /// A word of `flags` that starts with `@` is a path in this folder.
    fn try_run(&self, flags: &str) -> anyhow::Result<()> {
        let flags = format!("xtask reproduce --out @out --downloads @downloads {flags}");
        let word = |word: &str| word.strip_prefix('@').map_or(word.into(), |path| self.path(path));
        let Task::Reproduce(args) = Task::try_parse_from(flags.split(' ').map(word))? else {
            unreachable!()
        };
        super::run(&args, &mut std::io::sink())
    }

    fn run(&self, flags: &str) {
        self.try_run(flags).unwrap();
    }

    fn text(&self, path: &str) -> String {
        fs::read_to_string(self.path("out").join(path)).unwrap()
    }

    fn accuracies(&self) -> Table {
        Table::read(self.path("out/results/1NN-Euclidean_accuracy.csv")).unwrap()
    }

    fn runs(&self) -> Vec<PathBuf> {
        let inside = |path: &Path| fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        let datasets = inside(&self.path("out/runs")).flat_map(|classifier| inside(&classifier));
        datasets.flat_map(|dataset| inside(&dataset)).collect()
    }

    /// Sets the accuracy of every saved run to 0.125, which shows whether it is used again.
    fn mark_runs(&self) {
        for path in self.runs() {
            let mut run: serde_json::Value =
                serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
            run["outcome"]["finished"]["accuracy"] = 0.125.into();
            fs::write(path, run.to_string()).unwrap();
        }
    }
}

#[test]
fn resamples_give_the_published_accuracy_of_the_nearest_neighbour() {
    let folder = Folder::new();
    folder.run("--datasets GunPoint --classifiers euclidean --resamples 0-99");
    let table = folder.accuracies();
    let mean = table.row("GunPoint").unwrap().iter().flatten().sum::<f64>() / 100.0;
    // Bagnall et al. (2017), the mean over the same 100 resamples.
    assert!((mean - 0.890733333).abs() < 1e-6, "{mean}");
}

#[test]
fn saved_runs_are_reused_and_damaged_ones_redone() {
    let folder = Folder::new();
    folder.run(SMALL);
    folder.mark_runs();
    let coffee = folder.runs().into_iter().find(|path| path.ends_with("Coffee/0.json")).unwrap();
    fs::write(coffee, "{\"identity").unwrap();
    folder.run(&format!("{SMALL} --resamples 0-1"));
    assert_eq!(folder.accuracies().get("GunPoint", "0"), Some(0.125));
    assert_eq!(folder.accuracies().get("Coffee", "0"), Some(1.0));
    assert_eq!(folder.runs().len(), 4);
}

#[test]
fn runs_on_other_data_or_without_their_predictions_are_redone() {
    let folder = Folder::new();
    for part in ["TRAIN", "TEST"] {
        let text = fs::read_to_string(in_workspace(&format!("datasets/Coffee/Coffee_{part}.tsv")));
        let copy = folder.path(&format!("archive/Coffee_{part}.txt"));
        write_whole(&copy, text.unwrap().replace('\t', " ")).unwrap();
    }
    for change in ["--archive @archive", "--predictions"] {
        folder.run(SMALL);
        folder.mark_runs();
        folder.run(&format!("{SMALL} {change}"));
        assert_eq!(folder.accuracies().get("Coffee", "0"), Some(1.0), "{change}");
    }
    let predictions = folder.text("predictions/1NN-Euclidean/Predictions/Coffee/testResample0.csv");
    assert_eq!(predictions.lines().count(), 3 + 28);
}

#[test]
fn shards_merge_into_the_whole() {
    let (whole, sharded) = (Folder::new(), Folder::new());
    let flags = format!("{SMALL} --resamples 0-2");
    whole.run(&flags);
    for shard in 1..=3 {
        sharded.run(&format!("{flags} --shard {shard}/3"));
        assert_eq!(sharded.runs().len(), 2 * shard);
        sharded.run(&format!("{flags} --report-only"));
        assert_eq!(sharded.text("report/README.md").contains("some runs are missing"), shard < 3);
    }
    assert_eq!(sharded.accuracies(), whole.accuracies());
}

#[test]
fn with_no_source_the_bundled_datasets_are_used_and_the_rest_named() {
    let folder = Folder::new();
    folder.run("--classifiers euclidean");
    let front = folder.text("report/README.md");
    for expected in [super::report::ONLY_BUNDLED, "3 of 85 datasets", "Yoga (82)"] {
        assert!(front.contains(expected), "{front}");
    }
}

#[test]
fn a_spent_budget_starts_nothing() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --budget 1e-9"));
    assert!(folder.text("report/README.md").contains("Coffee, GunPoint (2): not finished within"));
}

#[test]
fn a_stopped_run_is_shown_as_such_and_redone_given_more_time() {
    let folder = Folder::new();
    folder.run(&format!("{SMALL} --timed euclidean --time-limit 1e-9"));
    assert!(folder.text("report/2-runtime_ranks.csv").contains(",2,2,≥ 0.00,"));
    assert!(folder.text("report/2-runtime_stopped.csv").contains("1NN-Euclidean,Coffee,"));
    assert_eq!(folder.accuracies().get("Coffee", "0"), Some(1.0));
    folder.run(&format!("{SMALL} --timed euclidean --report-only"));
    assert!(folder.text("report/README.md").contains("some runs are missing (runtime only)"));
    folder.run("--datasets Coffee,GunPoint --timed euclidean");
    assert!(folder.text("report/2-runtime_ranks.csv").contains(",2,0,"));
    assert!(!folder.path("out/report/1-accuracy.md").exists());
}

#[test]
fn published_tables_are_paired_by_resample() {
    let folder = Folder::new();
    for (file, text) in [
        ("redux/RDST_accuracy.csv", "Resamples:,0,1,2\nCoffee,0,0.25,0.75\nGun_Point,0,0.5,1\n"),
        ("mrseql_default_split_errors.csv", "Dataset,mtSS.SEQL.LR\nCoffee,0.25\n"),
    ] {
        write_whole(&folder.path("tables").join(file), text).unwrap();
    }
    folder.run(&format!("{SMALL} --resamples 1-3 --published @tables"));
    let field = Table::parse(folder.text("report/4-field.csv").as_bytes()).unwrap();
    assert_eq!(field.get("GunPoint", "RDST (published; resamples 1-2)"), Some(0.75));
    let ours = folder.accuracies();
    let mean = (ours.get("GunPoint", "1").unwrap() + ours.get("GunPoint", "2").unwrap()) / 2.0;
    assert_eq!(field.get("GunPoint", "1NN-Euclidean (measured; resamples 1-2)"), Some(mean));

    folder.run(&format!("{SMALL} --published @tables"));
    assert!(folder.text("report/1-default-split.csv").contains("Coffee,1.0,0.75\n"));
    assert!(folder.text("report/1-default-split.md").contains("GunPoint (Mr-SEQL)"));
}

#[test]
fn a_preset_runs_with_its_parameters() {
    let folder = Folder::new();
    folder.run("--datasets Coffee --classifiers paper:alphabets=3,4:windows=4:trees=20");
    let name = "PS2C-paper-alphabets=3+4-windows=4-trees=20";
    let table = Table::parse(folder.text(&format!("results/{name}_accuracy.csv")).as_bytes());
    assert!(table.unwrap().get("Coffee", "0").unwrap() > 0.7);
}

#[test]
fn a_damaged_dataset_fails_after_the_others_are_reported() {
    let folder = Folder::new();
    for part in ["TRAIN", "TEST"] {
        write_whole(&folder.path(&format!("archive/Beef/Beef_{part}.tsv")), "1\t2\t3\n").unwrap();
    }
    let error = folder.try_run("--datasets Beef,Coffee --classifiers euclidean --archive @archive");
    assert!(error.unwrap_err().to_string().contains("1 training series, not 30"));
    assert_eq!(folder.accuracies().datasets(), ["Coffee"]);
}

#[test]
fn flags_make_the_plan() {
    let plan = |flags| Plan::new(&args(flags).unwrap());
    let (quick, full) = (plan("").unwrap(), plan("--full").unwrap());
    assert!(quick.budget.unwrap().as_secs() < 600);
    assert_eq!((full.datasets.len(), full.resamples.0.len(), full.budget), (85, 100, None));

    let chosen = plan("--classifiers default default:shapelets=64,boss,BOSS").unwrap();
    assert_eq!((chosen.classifiers.len(), chosen.timed.len()), (3, 0));
    assert_ne!(chosen.classifiers[0].identity(), chosen.classifiers[1].identity());
    for flags in ["--classifiers rocket", "--timed default:colour=red", "--datasets Tea"] {
        assert!(plan(flags).is_err(), "{flags}");
    }
    let files_alone = plan("--results A_accuracy.csv --shard 1/2").err().unwrap();
    assert!(files_alone.to_string().contains("need something to run"));
    for flags in ["--shard 0/2", "--shard 3/2", "--resamples 4-2", "--budget 0", "--threads 0"] {
        assert!(args(flags).is_err(), "{flags}");
    }
    assert_eq!("5,0-2,1".parse::<Resamples>().unwrap().to_string(), "resamples 0-2,5");
}

#[test]
fn several_channels_have_their_own_page_and_tables() {
    let folder = Folder::new();
    // Only the last of the six channels tells the classes apart.
    let classes = ["Standing", "Running", "Walking", "Badminton"];
    let row = |row: usize| {
        let channel = |value: usize| vec![value.to_string(); 100].join(",") + ":";
        format!("{}{}{}\n", channel(0).repeat(5), channel(row % 4), classes[row % 4])
    };
    let file = format!("@classLabel true {}\n@data\n", classes.join(" "));
    let file = file + &String::from_iter((0..40).map(row));
    for part in ["TRAIN", "TEST"] {
        write_whole(&folder.path(&format!("data/BasicMotions_{part}.ts")), &file).unwrap();
    }
    for (table, dataset) in [("uea/ROCKET", "BasicMotions"), ("RDST", "Coffee")] {
        let text = format!("folds:,0,1\n{dataset},0.5,0.25\n");
        write_whole(&folder.path(&format!("tables/{table}_accuracy.csv")), text).unwrap();
    }
    folder.run(
        "--datasets BasicMotions,Coffee --classifiers euclidean --resamples 0-1 --archive @data \
         --published @tables --predictions",
    );
    let (several, one) =
        (folder.text("report/5-multichannel.csv"), folder.text("report/4-field.csv"));
    assert!(
        several.contains("ROCKET") && several.ends_with("\nBasicMotions,1.0,0.375\n"),
        "{several}"
    );
    assert!(one.contains("RDST") && !one.contains("ROCKET") && !one.contains("Motions"), "{one}");

    // Standing, which is class 2 in ascending order, is shuffled first.
    let predictions =
        folder.text("predictions/1NN-Euclidean/Predictions/BasicMotions/testResample1.csv");
    assert!(predictions.lines().nth(3).unwrap().starts_with("2,2,"), "{predictions}");
}

#[test]
fn a_dataset_with_targets_gets_errors_and_ranges() {
    let folder = Folder::new();
    // Its shape is not listed, so a small one stands in for it.
    for (part, first) in [("TRAIN", 0), ("TEST", 1)] {
        let line = |row: usize| format!("0,{row},{row},0,1,0:{}\n", 3 * row);
        let text = String::from_iter((first..40).step_by(2).map(line));
        let path = folder.path(&format!("archive/IEEEPPG_{part}.ts"));
        write_whole(&path, format!("@targetLabel true\n@data\n{text}")).unwrap();
    }
    write_whole(&folder.path("tables/tser/DrCIF_rmse.csv"), "folds:,0,1\nIEEEPPG,7.25,7.25\n")
        .unwrap();
    folder.run(
        "--datasets IEEEPPG --classifiers euclidean,default:shapelets=8 --resamples 0-1 \
         --archive @archive --published @tables",
    );
    let errors = Table::read(folder.path("out/results/1NN-Euclidean_rmse.csv")).unwrap();
    assert_eq!(errors.get("IEEEPPG", "0"), Some(3.0));
    let page = folder.text("report/6-regression.md");
    assert!(
        page.contains("DrCIF (published)") && page.contains("7.25") && page.contains("on average")
    );
}

/// Means of 2017 in which ST, BOSS and Flat-COTE are level, above BoP.
const MEANS_OF_2017: &str =
    "dataset,ST,BOSS,Flat-COTE,BoP\nCoffee,0.9,0.9,0.9,0.1\nGunPoint,0.9,0.9,0.9,0.1\n";

/// A results file with one `score` on Coffee and GunPoint, for resamples 0-99.
fn results_file(score: f64) -> String {
    let mut table = Table::of_resamples(0..100).unwrap();
    ["Coffee", "Gun_Point"].iter().for_each(|name| table.push(name, [score; 100]).unwrap());
    table.to_csv()
}

#[test]
fn columns_are_marked_as_paired_and_few_unpaired_resamples_get_a_warning() {
    let folder = Folder::new();
    for name in ["HC2", "HC2-2023", "PULSAR"] {
        write_whole(&folder.path(&format!("tables/{name}_accuracy.csv")), results_file(0.5))
            .unwrap();
    }
    write_whole(&folder.path("tables/bakeoff2017_mean100.csv"), MEANS_OF_2017).unwrap();
    write_whole(&folder.path("Mine_accuracy.csv"), results_file(0.75)).unwrap();
    // For each page: whether ST or HC2 is paired, and whether there is a warning.
    for (resamples, of_2017, of_2024) in [
        ("0", ("no", true), ("yes", false)),
        ("0-28", ("no", true), ("no", true)),
        ("0-29", ("no", false), ("no", false)),
        ("0-99", ("yes", false), ("no", false)),
    ] {
        let flags = "--paired-results @Mine_accuracy.csv --published @tables --resamples";
        folder.run(&format!("{flags} {resamples}"));
        let paired = |page: &str, name: &str| {
            let ranks = folder.text(&format!("report/{page}_ranks.csv"));
            let row = ranks.lines().find(|row| row.starts_with(&format!("{name},"))).unwrap();
            row.rsplit(',').next().unwrap().to_owned()
        };
        for (page, name, expected) in [("1-accuracy", "ST", of_2017), ("4-field", "HC2", of_2024)] {
            let warns = folder.text(&format!("report/{page}.md")).contains("Warning: unpaired");
            assert_eq!((&*paired(page, name), warns), expected, "{page} {resamples}");
            let diagram = folder.text(&format!("report/{page}.svg"));
            assert_eq!(diagram.contains("unpaired"), expected.0 == "no");
        }
        assert_eq!(["HC2-2023", "PULSAR", "Mine"].map(|name| paired("4-field", name)), ["yes"; 3]);
    }
}

#[test]
fn results_files_join_the_runs() {
    let folder = Folder::new();
    let text = "Resamples:,0,1,2\nCoffee,0.25,0.75,0\nGun_Point,0.5,1,0\nTea,1,1,1\n";
    write_whole(&folder.path("theirs/My net_accuracy.csv"), text).unwrap();
    write_whole(&folder.path("theirs/Other_rmse.csv"), "Resamples:,0\nIEEEPPG,7\n").unwrap();
    folder.run(&format!("{SMALL} --resamples 0-1 --results @theirs"));
    let means = Table::parse(folder.text("report/1-accuracy.csv").as_bytes()).unwrap();
    assert_eq!(means.get("GunPoint", "My+net (imported; resamples 0-1)"), Some(0.75));
    assert!(folder.text("report/1-accuracy.md").contains("unpaired columns (My+net)"));
    let pairs = folder.text("report/1-accuracy_pairs.csv");
    assert!(pairs.contains(",2,0,0,") && pairs.ends_with(",no\n"), "{pairs}");
    let front = folder.text("report/README.md");
    assert!(
        front.contains("Tea (1): in ") && front.contains("Other_rmse.csv (1): no row"),
        "{front}"
    );
}

#[test]
fn a_faulty_results_file_is_refused_before_any_run() {
    for (file, text, expected) in [
        ("mine.csv", "Resamples:,0,1\nCoffee,1,1\n", "must be named NAME_accuracy.csv"),
        ("A_accuracy.csv", "dataset,A,B\nCoffee,1,1\n", "a column for each resample"),
        ("A_accuracy.csv", "Resamples:,0,1\nCoffee,96.4,100\n", "96.4, which is not from 0 to 1"),
        ("A_accuracy.csv", "Resamples:,0\nCoffee,1\n", "has only resample 0"),
        ("A_accuracy.csv", "Resamples:,0,1\nBeef,1,1\n", "none of the chosen datasets"),
        ("A_accuracy.csv", "Resamples:,0\n50words,1\nFiftyWords,1\n", "two rows for FiftyWords"),
        ("1NN-Euclidean_accuracy.csv", "Resamples:,0,1\nCoffee,1,1\n", "two columns would be"),
    ] {
        let folder = Folder::new();
        write_whole(&folder.path(file), text).unwrap();
        let error = folder.try_run(&format!("{SMALL} --resamples 0-1 --results @{file}"));
        let message = format!("{:#}", error.unwrap_err());
        assert!(message.contains(expected) && !folder.path("out").exists(), "{message}");
    }
}

#[test]
fn the_variants_have_a_page_against_the_papers_peers() {
    let plan = Plan::new(&args("--variants --classifiers euclidean").unwrap()).unwrap();
    let names = Vec::from_iter(plan.classifiers.iter().map(|classifier| &*classifier.name));
    assert_eq!(
        names[..3],
        ["PS2C-paper", "PS2C-paper-distance=normalised", "PS2C-paper-distance=both"]
    );
    assert_eq!((names.last(), plan.timed.len()), (Some(&"1NN-Euclidean"), 0));

    let folder = Folder::new();
    write_whole(&folder.path("tables/bakeoff2017_mean100.csv"), MEANS_OF_2017).unwrap();
    let flags = "--paired-results @files --published @tables";
    let add = |name: &str, score| {
        write_whole(&folder.path(&format!("files/{name}_accuracy.csv")), results_file(score))
    };
    add(names[0], 0.5).unwrap();
    folder.run(flags);
    assert!(!folder.path("out/report/7-variants.md").exists());
    add(names[2], 1.0).unwrap();
    folder.run(flags);
    let ranks = folder.text("report/7-variants_ranks.csv");
    let order = Vec::from_iter(ranks.lines().skip(1).filter_map(|row| row.split(',').next()));
    assert_eq!((order.len(), order[0], order[4]), (5, names[2], names[0]));
    // Alone among four rivals, one variant is first and the other is fourth.
    let alone = folder.text("report/7-variants_alone.csv");
    for expected in ["1.00,3.00,4.31,not told apart", "4.00,2.00,4.31,not told apart"] {
        assert_eq!(alone.matches(expected).count(), 3, "{alone}");
    }
}

#[test]
fn the_guides_code_is_built_and_its_classifiers_learn() {
    let read = |path: &str| fs::read_to_string(in_workspace(path)).unwrap();
    let unindented = |text: &str| Vec::from_iter(text.lines().map(str::trim)).join("\n");
    let sources = [
        "crates/ps2c-sampler/examples/algorithm1/algorithm.rs",
        "xtask/src/reproduce/custom/info_gain.rs",
        "xtask/src/reproduce/custom/pipeline.rs",
        "xtask/src/reproduce/custom/slopes.rs",
    ];
    let (guide, sources) = (read("docs/extending.md"), sources.map(|path| unindented(&read(path))));
    let blocks = |language: &str| {
        let rests = guide.split(&format!("```{language}\n")).skip(1).collect::<Vec<_>>();
        Vec::from_iter(rests.into_iter().filter_map(|rest| rest.split("```").next()))
    };
    assert!(blocks("rust").len() >= 2);
    for block in blocks("rust") {
        assert!(sources.iter().any(|source| source.contains(&unindented(block))), "{block}");
    }

    let commands = blocks("sh").into_iter().flat_map(str::lines);
    let commands =
        Vec::from_iter(commands.filter_map(|line| line.strip_prefix("cargo xtask reproduce ")));
    assert!(commands.iter().all(|flags| args(flags).is_ok()));
    let folder = Folder::new();
    folder.run(commands[0]);
    for name in ["info_gain", "slopes"] {
        let table = Table::read(folder.path(&format!("out/results/{name}_accuracy.csv"))).unwrap();
        assert!(table.get("GunPoint", "0").unwrap() > 0.9, "{name}");
        assert!(folder.text("report/1-accuracy.svg").contains(name));
    }
}
