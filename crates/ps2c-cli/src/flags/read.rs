//! A flag for each of [`Loader::settings`].

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint};
use ps2c::data::{Setting, Takes};
use ps2c_sources::Loader;

pub(crate) struct ReadFlags {
    pub(crate) loader: Loader<'static>,
    /// The file of labels.
    pub(crate) labels: Option<PathBuf>,
}

fn argument(&Setting { name, value, takes, help, .. }: &Setting) -> Arg {
    let check = move |text: OsString| Loader::default().set(name, &text).map(|()| text);
    let argument = Arg::new(name)
        .long(name.replace('_', "-"))
        .value_name(value)
        .value_parser(OsStringValueParser::new().try_map(check))
        .allow_negative_numbers(takes != Takes::Switch)
        .help(help.trim_end_matches('.'));
    let argument = match name {
        "unlabelled" => argument.alias("unlabeled"),
        "names" | "relabel" | "classes" | "anchor" => argument.allow_hyphen_values(true),
        "labels" => argument.value_hint(ValueHint::AnyPath),
        _ => argument,
    };
    match takes {
        Takes::List => argument.action(ArgAction::Append).value_delimiter(','),
        Takes::Repeated => argument.action(ArgAction::Append),
        Takes::Switch => argument.action(ArgAction::Set).num_args(0).default_missing_value("yes"),
        _ => argument,
    }
}

impl Args for ReadFlags {
    fn augment_args(command: Command) -> Command {
        let mut heading = "Reading data (inferred from the file by default)";
        command.args(Loader::settings().map(|setting| {
            if setting.name == "segment" {
                heading = "Cutting recordings (these settings are saved in the model)";
            }
            argument(setting).help_heading(heading)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ReadFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut loader = Loader::default();
        for Setting { name, .. } in Loader::settings() {
            for text in matches.get_many::<OsString>(name).into_iter().flatten() {
                let refuse = |error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error);
                loader.set(name, text).map_err(refuse)?;
            }
        }
        Ok(Self { loader, labels: matches.get_one::<OsString>("labels").map(PathBuf::from) })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
