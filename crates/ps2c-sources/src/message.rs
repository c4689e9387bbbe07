//! The parts that messages share.

use ps2c_data::{Cause, Error};

pub(crate) fn malformed(message: impl Into<String>) -> Error {
    Cause::Malformed(message.into()).into()
}

/// A file's text in backticks, short, and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown = String::from_iter(text.chars().take(SHOWN)).replace(char::is_control, " ");
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// The first `shown` names, and the number of the rest.
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>, shown: usize) -> String {
    let mut names = names.into_iter();
    let mut parts = Vec::from_iter(names.by_ref().take(shown).map(|name| quoted(name.as_ref())));
    parts.extend(Some(names.count()).filter(|&rest| rest > 0).map(|rest| format!("{rest} more")));
    parts.join(", ")
}
