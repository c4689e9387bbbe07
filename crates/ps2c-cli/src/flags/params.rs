//! A flag for each entry of [`Params::PARAMETERS`].

use std::ffi::OsString;

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use ps2c::{Error, Head, Parameter, Params, Preset};

use super::naming::{alias, flag, in_terms_of_flags, names};
use crate::terminal;

const HEADING: &str = "Choosing the model";
const TUNING: &str = "Tuning";

/// The parameters that the help lists under [`HEADING`]. The others are under [`TUNING`].
const EVERYDAY: [&str; 5] = ["seed", "head", "shapelets", "bands", "class_weight"];

/// The parameters that override `patterns` unless they are none.
const TOTALS: [&str; 2] = ["shapelets", "candidates"];

/// The parameters that only one head reads.
const HEAD_ONLY: [(&str, Head); 2] = [("trees", Head::ExtraTrees), ("max_depth", Head::Tree)];

/// A preset, and the parameters given on top of it.
pub(crate) struct ParamFlags {
    preset: Preset,
    given: Vec<(&'static str, String)>,
}

impl ParamFlags {
    /// The parameters, checked.
    pub(crate) fn params(&self) -> Result<Params> {
        let params = self.apply().map_err(|error| self.refusal(error))?;
        let is_set = |name: &&str| params.get(name).is_some_and(|value| value != "none");
        if let Some(total) = TOTALS.into_iter().find(is_set).filter(|_| self.has("patterns")) {
            terminal::note(format!("--patterns has no effect, since {} is set", flag(total)));
        }
        for (name, head) in HEAD_ONLY {
            if self.has(name) && params.get("head").is_some_and(|used| used != head.name()) {
                terminal::note(format!("{} has no effect without --head {head}", flag(name)));
            }
        }
        if self.has("distance")
            && is_set(&"distance")
            && params.get("scheme").is_some_and(|used| used != "sax")
        {
            terminal::note("--distance has no effect without --scheme sax");
        }
        Ok(params)
    }

    fn apply(&self) -> Result<Params, Error> {
        let mut params = Params::new(self.preset);
        if self.has("patterns") && !self.has("shapelets") {
            TOTALS.iter().try_for_each(|total| params.set(total, "none"))?;
        }
        self.given.iter().try_for_each(|(name, value)| params.set(name, value))?;
        params.check().map(|()| params)
    }

    /// A value that the user did not type is refused only when another flag narrows its range.
    fn refusal(&self, error: Error) -> anyhow::Error {
        match &error {
            Error::Parameter { name, expected, got, .. }
                if names().any(|known| known == *name) && !self.has(name) =>
            {
                let (flag, preset) = (flag(name), self.preset);
                anyhow!(
                    "with these flags {flag} must be {expected}, but the {preset} preset has \
                     {got}; add {flag} with a value in that range"
                )
            }
            _ => in_terms_of_flags(&error).unwrap_or_else(|| error.into()),
        }
    }

    fn has(&self, name: &str) -> bool {
        self.given.iter().any(|given| given.0 == name)
    }
}

impl Args for ParamFlags {
    fn augment_args(command: Command) -> Command {
        let names = PossibleValuesParser::new(Preset::ALL.iter().map(|preset| preset.name()));
        let preset = Arg::new("preset")
            .long("preset")
            .value_name("NAME")
            .value_parser(names.try_map(|name| name.parse::<Preset>()))
            .ignore_case(true)
            .default_value(Preset::Default.name())
            .help_heading(HEADING)
            .help(
                "The preset of parameters: default is the most accurate, fast is quicker to fit, \
                 compact is small enough to read, and paper follows the paper. The flags below \
                 override its values",
            );
        command.arg(preset).args(Params::PARAMETERS.iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ParamFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = names().filter_map(|name| Some((name, matches.get_one(name).cloned()?)));
        let preset = matches.get_one("preset").copied().unwrap_or(Preset::Default);
        Ok(Self { preset, given: given.collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn accepts(name: &str, value: &str) -> bool {
    Params::default().set(name, value).is_ok()
}

fn argument(parameter: &Parameter) -> Arg {
    let name = parameter.name;
    let help = names().fold(parameter.help.to_owned(), |help, other| {
        help.replace(&format!("`{other}`"), &flag(other))
    });
    let help = match name {
        "patterns" => {
            help + " Unless --shapelets is given, this flag sets --shapelets and --candidates to none."
        }
        _ => help,
    };
    let kind = value_name(name);
    let argument = Arg::new(name)
        .long(name.replace('_', "-"))
        .visible_aliases(alias(name))
        .value_name(kind)
        .value_parser(move |value: &str| check_spelling(name, value))
        .allow_negative_numbers(true)
        .help_heading(if EVERYDAY.contains(&name) { HEADING } else { TUNING })
        .help(format!("{} [{}]", help.trim_end_matches('.'), preset_values(name)));
    match (name, kind) {
        ("patterns", _) => argument.short('K').short_alias('k'),
        ("normalised", _) => argument.alias("normalized"),
        (_, "BOOL") => argument.num_args(0..=1).require_equals(true).default_missing_value("true"),
        _ => argument,
    }
}

/// The kind of a parameter's values, found by trying some.
fn value_name(name: &str) -> &'static str {
    let usual = Params::default().get(name).unwrap_or_default();
    let twice = format!("{usual},{usual}");
    let kinds = [("true", "BOOL"), ("1,2", "LIST"), (&twice, "LIST"), ("0.5", "X"), ("1", "N")];
    kinds.iter().find(|kind| accepts(name, kind.0)).map_or("NAME", |kind| kind.1)
}

/// A value of the wrong kind is bad usage. One that is only out of range is refused later.
fn check_spelling(name: &str, value: &str) -> Result<String, String> {
    let is_whole_number = value.parse::<i128>().is_ok() && accepts(name, "1");
    match Params::default().set(name, value) {
        Ok(()) => Ok(value.into()),
        Err(_) if is_whole_number => Ok(value.into()),
        Err(Error::Parameter { expected, .. }) => Err(format!("it must be {expected}")),
        Err(error) => Err(error.to_string()),
    }
}

/// Such as `default, compact: ridge; paper: extra-trees`.
fn preset_values(name: &str) -> String {
    let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
    for &preset in Preset::ALL {
        let value = Params::new(preset).get(name).unwrap_or_default();
        match groups.iter_mut().find(|group| group.0 == value) {
            Some(group) => group.1.push(preset.name()),
            None => groups.push((value, vec![preset.name()])),
        }
    }
    if let [(value, _)] = &groups[..] {
        return format!("all presets: {value}");
    }
    let groups = groups.iter().map(|(value, presets)| format!("{}: {value}", presets.join(", ")));
    groups.collect::<Vec<_>>().join("; ")
}

/// Turns `--per-class false` into `--per-class=false`. clap's optional values would either need
/// the `=`, or take the file in `--per-class train.csv` for the value.
pub(crate) fn attach_booleans(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let booleans: Vec<_> = names().filter(|name| value_name(name) == "BOOL").map(flag).collect();
    let mut attached: Vec<OsString> = Vec::new();
    for argument in arguments {
        let is_value =
            ["true", "false", "yes", "no"].iter().any(|value| argument.eq_ignore_ascii_case(value));
        match attached.last_mut() {
            Some(last) if is_value && booleans.iter().any(|flag| last == flag.as_str()) => {
                last.push("=");
                last.push(argument);
            }
            _ => attached.push(argument),
        }
    }
    attached
}
