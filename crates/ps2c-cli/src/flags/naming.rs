//! What the library's parameters are called on the command line, in flags and in messages.

use anyhow::anyhow;
use ps2c::{Error, Params};

/// The paper's symbols. Its A has none, because `--alpha` is the significance level of `compare`.
const ALIASES: [(&str, &str); 4] = [
    ("windows", "omega"),
    ("max_pattern_length", "l-max"),
    ("min_quality", "s-min"),
    ("temperature", "tau"),
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    Params::PARAMETERS.iter().map(|parameter| parameter.name)
}

/// `--min-quality` for `min_quality`.
pub(crate) fn flag(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}

/// `s-min` for `min_quality`.
pub(super) fn alias(name: &str) -> Option<&'static str> {
    ALIASES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// The message with each parameter named by its flag, if the error is about parameters.
pub(crate) fn in_terms_of_flags(error: &Error) -> Option<anyhow::Error> {
    match error {
        Error::Parameter { name, expected, got, .. } => {
            let alias = alias(name).map(|alias| format!(" (--{alias})")).unwrap_or_default();
            Some(anyhow!("{}{alias} must be {expected}, got {got}", subject(name)))
        }
        Error::TooLarge { .. } | Error::Memory { .. } => Some(anyhow!("{error}")),
        _ => None,
    }
}

/// The flag of a setting, whose name is one word. Other subjects, such as `the number of windows`,
/// stay as they are.
fn subject(name: &str) -> String {
    if name.contains(' ') { name.to_owned() } else { flag(name) }
}
