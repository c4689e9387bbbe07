//! The parts that this crate's messages share.

pub(crate) use ps2c_data::message::quoted;
use ps2c_data::{Cause, Error};

pub(crate) fn malformed(message: impl Into<String>) -> Error {
    Cause::Malformed(message.into()).into()
}

pub(crate) fn mismatch(message: impl Into<String>) -> Error {
    Cause::Mismatch(message.into()).into()
}

/// The first `shown` names, and the number of the rest.
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>, shown: usize) -> String {
    let mut names = names.into_iter();
    let mut parts = Vec::from_iter(names.by_ref().take(shown).map(|name| quoted(name.as_ref())));
    let rest = names.count();
    if rest > 0 {
        parts.push(format!("{rest} more"));
    }
    parts.join(", ")
}
