//! Errors as text for the terminal and the report.

use std::fmt::Display;

use ps2c_data::message::{Mention, Message};

/// An error with its causes, and with any settings that it mentions spelled as flags.
pub(crate) fn describe(error: impl Display) -> String {
    Message::of(format!("{error:#}")).spell(Mention::flag)
}
