//! Flags reach the libraries, and the help describes them.

use ps2c::{Params, Preset};
use serde_json::{Value, json};

use crate::sandbox::{Outcome, SMALL, Sandbox, assert_has};

const COMMANDS: [&str; 9] = [
    "fit",
    "predict",
    "transform",
    "evaluate",
    "inspect",
    "explain",
    "export",
    "compare",
    "completions",
];

fn parameters(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.ok(&format!("fit -o model {arguments}"));
    sandbox.json("inspect model")["parameters"].take()
}

#[test]
fn every_parameter_has_a_flag() {
    let sandbox = Sandbox::new();
    let values = Params::new(Preset::Paper).trees(7).windows([3]).seed(9).values();
    let flag = |(name, value): &(&str, String)| format!("--{} {value} ", name.replace('_', "-"));
    let fitted =
        parameters(&sandbox, &format!("{} train.tsv", values.iter().map(flag).collect::<String>()));
    for (name, value) in values {
        assert_eq!(fitted[name], value, "{name}");
    }
}

#[test]
fn the_papers_symbols_are_aliases_and_k_takes_effect() {
    let flags = "train.tsv -K 2 --tau 0.25 --s-min 0.125 --l-max 9 --omega 2,4";
    let fitted = parameters(&Sandbox::new(), flags);
    let names = ["patterns", "temperature", "min_quality", "max_pattern_length", "windows"];
    assert_eq!(names.map(|name| &fitted[name]), ["2", "0.25", "0.125", "9", "2,4"]);
    assert_eq!(fitted["shapelets"], "none");
}

#[test]
fn a_greater_k_gives_more_shapelets_in_every_preset() {
    let sandbox = Sandbox::new();
    for preset in Preset::ALL {
        let shapelets = |k: usize| {
            sandbox.ok(&format!("fit train.tsv -o model --preset {preset} --head tree -K {k}"));
            sandbox.json("inspect model")["shapelets"].as_u64().unwrap()
        };
        assert!(shapelets(1) < shapelets(3), "{preset}");
    }
}

#[test]
fn a_flag_without_effect_gets_a_note() {
    let sandbox = Sandbox::new();
    let flags = "train.tsv -K 2 --head ridge --trees 5";
    assert_has(&sandbox.fit(flags).stderr, &["--patterns has no effect", "--trees has no effect"]);
    assert_eq!(sandbox.fit(&format!("{flags} --quiet")).stderr, "");
    assert_has(&sandbox.ok("explain model --matches 3").stderr, &["--matches has no effect"]);
}

#[test]
fn scoring_on_the_training_series_gets_a_note() {
    let sandbox = Sandbox::new();
    let notes = |test| sandbox.ok(&format!("evaluate train.tsv {test} --shapelets 16")).stderr;
    assert_has(&notes("train.tsv"), &["these are the training series"]);
    assert_eq!(notes("test.tsv"), "");
}

#[test]
fn plain_output_does_not_take_a_gzip_name() {
    let sandbox = Sandbox::with_model();
    sandbox.refuses("predict model test.tsv -o labels.csv.gz", 1, &["not compressed"]);
}

#[test]
fn a_boolean_works_bare_or_with_a_value() {
    let sandbox = Sandbox::new();
    for (flag, value) in [
        ("", "true"),
        (" true", "true"),
        (" false", "false"),
        (" no", "false"),
        ("=false", "false"),
    ] {
        let flags = format!("--preset paper --trees 5 --windows 4 --per-class{flag} train.tsv");
        assert_eq!(parameters(&sandbox, &flags)["per_class"], value, "{flag}");
    }
}

#[test]
fn read_flags_reach_the_reader() {
    let sandbox = Sandbox::new();
    let mut text = b"x|y\nunit|day|what|amount|spare|state\n".to_vec();
    for (day, what) in [(1, "u"), (1, "v"), (2, "u"), (2, "v")] {
        text.extend(format!("a|0{day}/03/2024|{what}|1,5|7|").bytes().chain(*b"\xe4\xe0\n"));
    }
    sandbox.write("odd.txt", text);
    let data = sandbox.json(
        "inspect odd.txt --format long --skip 1 --header yes --delimiter pipe --decimal comma \
         --encoding windows-1251 --date-order dmy --id unit --time day --channel-key what \
         --ignore spare --label state",
    );
    assert_eq!((&data["classes"], &data["max_length"]), (&json!({"да": 1}), &json!(2)));
    assert_eq!(data["channel_names"], json!(["u", "v"]));

    sandbox.write("long.csv", "id,time,u,v,w\na,0,1,2,3\na,1,4,5,6\n");
    assert_eq!(sandbox.json("inspect long.csv --channels w,u")["channel_names"], json!(["w", "u"]));
}

#[test]
fn the_help_has_the_data_first_and_the_tuning_only_in_its_long_form() {
    for command in ["fit", "evaluate"] {
        let [short, long] = ["-h", "--help"].map(|f| Sandbox::new().ok(&format!("{command} {f}")));
        let places = ["--label <", "--segment <", "--preset <", "--temperature <"];
        let [short, long] = [short, long].map(|help| places.map(|flag| help.stdout.find(flag)));
        assert!(short[0].is_some() && short[..3].is_sorted() && short[3].is_none(), "{short:?}");
        assert!(long[0].is_some() && long.is_sorted(), "{long:?}");
    }
}

#[test]
fn the_short_help_fits_a_screen() {
    let sandbox = Sandbox::new();
    for command in COMMANDS {
        let output = sandbox.command(&format!("{command} -h")).env("COLUMNS", "100").output();
        let help = Outcome::from(output.unwrap()).stdout;
        assert!(help.lines().count() <= 40, "{help}");
        assert!(help.lines().all(|line| line.chars().count() <= 100), "{help}");
        assert_has(&help, &["Examples:\n  "]);
        assert!(command == "completions" || help.contains("--help` lists all the flags"), "{help}");
    }
    assert!(!sandbox.ok("predict -h").stdout.contains("--delimiter"));
    assert_has(&sandbox.ok("predict --help").stdout, &["--delimiter <"]);
    assert_has(&sandbox.ok("-h").stdout, &["classification, regression and event detection"]);
}

#[test]
fn other_names_for_a_window_point_to_segment_and_hop() {
    let sandbox = Sandbox::new();
    for flag in ["--window", "--window-size", "--stride", "--step", "--overlap"] {
        for line in
            [format!("fit train.tsv -o model {flag} 8"), format!("inspect {flag}=8 train.tsv")]
        {
            sandbox.refuses(&line, 2, &[&format!("no flag {flag};"), "--segment", "--hop"]);
        }
    }
    sandbox.refuses("compare scores.csv --step 8", 2, &["unexpected argument"]);
}

#[test]
fn csv_in_a_file_named_html_gets_a_note() {
    let sandbox = Sandbox::with_model();
    let evaluate = format!("evaluate train.tsv test.tsv {SMALL}");
    let notes = sandbox.ok(&format!("{evaluate} -o x.html")).stderr;
    assert_has(&notes, &["x.html will contain CSV", "--report"]);
    assert!(sandbox.text("x.html").starts_with("row,"));
    for line in
        ["predict model test.tsv", "transform model test.tsv", "export model --samples test.tsv"]
    {
        assert_has(&sandbox.ok(&format!("{line} -o x.HTM")).stderr, &["x.HTM will contain CSV"]);
    }
    let notes = sandbox.ok(&format!("{evaluate} -o x.csv --report x.html")).stderr;
    assert!(!notes.contains("will contain CSV"), "{notes}");
}

#[test]
fn the_help_gives_each_presets_value() {
    let help = Sandbox::new().ok("fit --help").squeezed().replace('\n', " ");
    for parameter in Params::PARAMETERS {
        let flag = format!(" --{}", parameter.name.replace('_', "-"));
        let entry =
            help.split_once(&format!("{flag} <")).or(help.split_once(&format!("{flag}[=<BOOL>]")));
        let values = entry.unwrap().1.split_once('[').unwrap().1.split_once(']').unwrap().0;
        for &preset in Preset::ALL {
            assert_has(
                values,
                &[&format!(": {}", Params::new(preset).get(parameter.name).unwrap())],
            );
        }
    }
}

#[test]
fn the_manual_names_every_flag_but_the_parameters() {
    let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/cli.md");
    let (sandbox, manual) = (Sandbox::new(), std::fs::read_to_string(manual).unwrap());
    for command in COMMANDS {
        let help = sandbox.ok(&format!("{command} --help")).stdout;
        assert_has(&help, &["--threads", "Examples:"]);
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(Params::default().get(&flag[2..]).is_some() || manual.contains(flag), "{flag}");
        }
    }
}

#[test]
fn completions_know_the_commands() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = sandbox.ok(&format!("completions {shell}")).stdout;
        assert_has(&script, &COMMANDS);
        assert_has(&script, &["min-quality"]);
    }
    assert_has(
        &sandbox.ok("completions bash").stdout,
        &["ridge extra-trees tree", "ucr wide long"],
    );
}
