//! Messages and notes as data: text with typed mentions of settings.
//!
//! A library does not know whether its user types `--date-order dmy` or `date_order='dmy'`. So a
//! [`Message`] holds each setting as a [`Mention`], and a front end [spells](Message::spell) it.
//!
//! ```
//! use ps2c_data::message;
//! use ps2c_data::message::{Mention, Message};
//!
//! let lines = 3;
//! let advice = message!("{lines} lines are a title; give {} or {}", [skip = lines], [header]);
//! assert_eq!(advice.spell(Mention::flag), "3 lines are a title; give --skip 3 or --header");
//! assert_eq!(advice.to_string(), "3 lines are a title; give ⟦skip=3⟧ or ⟦header=⟧");
//!
//! // The neutral form keeps the mentions, through any error type and any `format!`.
//! let error = std::io::Error::other(format!("pumps.csv: {advice}"));
//! assert!(Message::of(&error).spell(Mention::flag).ends_with("give --skip 3 or --header"));
//! ```
//!
//! `Display` gives the neutral form, in which a mention stands between `⟦` and `⟧`, and
//! [`Message::of`] is its inverse. That is how a message passes through the error variants and the
//! lists of notes whose public type is `String`.

use std::fmt::{self, Display, Write};

const OPEN: char = '⟦';
const CLOSE: char = '⟧';

/// Text for a user, in which settings are typed parts. The [`message!`](crate::message!) macro
/// writes one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    parts: Vec<MessagePart>,
}

/// A piece of a [`Message`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessagePart {
    /// Text that every front end shows as it is.
    Text(String),
    /// A setting, which each front end spells in its own way.
    Setting(Mention),
}

/// A setting or parameter as a message mentions it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// The name in snake case, such as `min_quality`.
    pub name: String,
    /// What the message says of its value.
    pub value: MentionValue,
}

/// What a [`Mention`] says of a setting's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MentionValue {
    /// Nothing: the setting is the subject of a sentence, as in "`folds` must be at least 2".
    NameOnly,
    /// The user chooses it, as in "give `folds=`".
    Any,
    /// This value, as the setting's parser takes it. A switch has `yes` or `no`.
    Is(String),
}

impl Mention {
    /// A setting whose value the user chooses. In a macro, `[name]`.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), value: MentionValue::Any }
    }

    /// A setting with a value. In a macro, `[name = value]`.
    pub fn with_value(name: &str, value: impl Display) -> Self {
        Self { name: name.into(), value: MentionValue::Is(value.to_string()) }
    }

    /// A setting as the subject of a sentence. In a macro, `[name.name]`.
    pub fn name_only(name: &str) -> Self {
        Self { name: name.into(), value: MentionValue::NameOnly }
    }

    /// The spelling for command lines, such as `--min-quality 3`. A value is quoted if a POSIX
    /// shell would split or expand it.
    pub fn flag(&self) -> String {
        let flag = format!("--{}", self.name.replace('_', "-"));
        let is_plain = |c: char| c.is_alphanumeric() || "_-+.,=/:%@".contains(c);
        match &self.value {
            MentionValue::Is(value) if value.chars().all(is_plain) => format!("{flag} {value}"),
            MentionValue::Is(value) => format!("{flag} '{}'", value.replace('\'', r"'\''")),
            MentionValue::NameOnly | MentionValue::Any => flag,
        }
    }

    /// Splits a mention in the neutral form, less its opening bracket, off the start of `text`.
    fn split_off(text: &str) -> Option<(Self, &str)> {
        let is_in_name = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
        let (name, rest) = text.split_at(text.find(|c| !is_in_name(c)).filter(|&end| end > 0)?);
        if let Some(rest) = rest.strip_prefix(CLOSE) {
            return Some((Self::name_only(name), rest));
        }
        let (mut value, mut rest) = (String::new(), rest.strip_prefix('=')?);
        loop {
            let (before, after) = rest.split_once(CLOSE)?;
            value += before;
            match after.strip_prefix(CLOSE) {
                Some(after) => rest = after,
                None if value.is_empty() => return Some((Self::new(name), after)),
                None => return Some((Self::with_value(name, value), after)),
            }
            value.push(CLOSE);
        }
    }
}

impl Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{OPEN}{}", self.name)?;
        match &self.value {
            MentionValue::NameOnly => {}
            MentionValue::Any => f.write_char('=')?,
            MentionValue::Is(value) => write!(f, "={}", doubled(value, CLOSE))?,
        }
        f.write_char(CLOSE)
    }
}

/// The neutral form writes a literal bracket twice.
fn doubled(text: &str, bracket: char) -> String {
    text.replace(bracket, &format!("{bracket}{bracket}"))
}

impl Message {
    /// The message that an error, a note or a string displays, with its mentions.
    pub fn of(source: impl Display) -> Self {
        let neutral = source.to_string();
        let (mut message, mut rest) = (Self::default(), neutral.as_str());
        while let Some((text, after)) = rest.split_once(OPEN) {
            message.push_text(text);
            if let Some((mention, after)) = Mention::split_off(after) {
                message.parts.push(MessagePart::Setting(mention));
                rest = after;
            } else {
                message.push_text(OPEN.encode_utf8(&mut [0; 4]));
                rest = after.strip_prefix(OPEN).unwrap_or(after);
            }
        }
        message.push_text(rest);
        message
    }

    fn push_text(&mut self, text: &str) {
        match self.parts.last_mut() {
            Some(MessagePart::Text(last)) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.parts.push(MessagePart::Text(text.into())),
        }
    }

    /// The text and the settings, in order.
    pub fn parts(&self) -> &[MessagePart] {
        &self.parts
    }

    /// The settings that it mentions, in order.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.parts.iter().filter_map(|part| match part {
            MessagePart::Setting(mention) => Some(mention),
            MessagePart::Text(_) => None,
        })
    }

    /// The text, with each setting as `spelling` writes it.
    pub fn spell(&self, spelling: impl Fn(&Mention) -> String) -> String {
        let spelled = self.parts.iter().map(|part| match part {
            MessagePart::Text(text) => text.clone(),
            MessagePart::Setting(mention) => spelling(mention),
        });
        spelled.collect()
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts.iter().try_for_each(|part| match part {
            MessagePart::Text(text) => f.write_str(&doubled(text, OPEN)),
            MessagePart::Setting(mention) => mention.fmt(f),
        })
    }
}

impl From<Message> for String {
    fn from(message: Message) -> Self {
        message.to_string()
    }
}

impl From<String> for Message {
    fn from(neutral: String) -> Self {
        Self::of(neutral)
    }
}

impl From<&str> for Message {
    fn from(neutral: &str) -> Self {
        Self::of(neutral)
    }
}

/// Something that the user should hear of, though the work goes on: a guess, or data left out.
///
/// ```
/// use ps2c_data::note;
///
/// let filled = |count, channel| note!("filled", "filled {count} in `{channel}`").about(channel);
/// assert!(filled(1, "x").same_kind(&filled(20, "x")));
/// assert!(!filled(1, "x").same_kind(&filled(1, "y")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    kind: &'static str,
    subject: String,
    message: Message,
}

impl Note {
    /// A note of a `kind`, which is a short name such as `time-unit`. The [`note!`](crate::note!)
    /// macro is shorter.
    pub fn new(kind: &'static str, message: impl Into<Message>) -> Self {
        Self { kind, subject: String::new(), message: message.into() }
    }

    /// Names what it is about, such as a channel, where each such thing deserves a note of its own.
    #[must_use]
    pub fn about(self, subject: impl Display) -> Self {
        Self { subject: subject.to_string(), ..self }
    }

    /// The same note with some text in front.
    pub(crate) fn prefixed(self, text: impl Display) -> Self {
        Self { message: Message::of(format_args!("{text}{}", self.message)), ..self }
    }

    /// The name of its kind, which does not depend on its wording or its counts.
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// What it says.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// Whether both are of one kind and about one thing, so that one is at most a recount of the other.
    pub fn same_kind(&self, other: &Self) -> bool {
        self.kind == other.kind && self.subject == other.subject
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl From<Note> for String {
    fn from(note: Note) -> Self {
        note.to_string()
    }
}

/// A user's text as a message shows it: in backticks, short, with no control characters, and never
/// taken for a [`Mention`].
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::from("`");
    for (count, character) in text.chars().take(SHOWN + 1).enumerate() {
        match character {
            _ if count == SHOWN => shown.push_str("..."),
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    doubled(&shown, OPEN) + "`"
}

/// Writes a [`Message`](crate::message::Message) as `format!` writes a string. An argument in square
/// brackets is a setting.
///
/// | Argument | Command | Python |
/// |---|---|---|
/// | `[min_quality = 3]` | `--min-quality 3` | `min_quality=3` |
/// | `[min_quality]` | `--min-quality` | `min_quality=` |
/// | `[min_quality.name]` | `--min-quality` | `min_quality` |
///
/// A [`Mention`](crate::message::Mention) or another message can be an argument too.
#[macro_export]
macro_rules! message {
    (@ $text:literal ($($done:expr,)*)) => {
        $crate::message::Message::of(format_args!($text, $($done),*))
    };
    (@ $text:literal ($($done:expr,)*) [$($setting:tt)+] $(, $($rest:tt)*)?) => {
        $crate::message!(@ $text ($($done,)* $crate::mention!($($setting)+),) $($($rest)*)?)
    };
    (@ $text:literal ($($done:expr,)*) $argument:expr $(, $($rest:tt)*)?) => {
        $crate::message!(@ $text ($($done,)* $argument,) $($($rest)*)?)
    };
    ($text:literal $(, $($arguments:tt)*)?) => {
        $crate::message!(@ $text () $($($arguments)*)?)
    };
}

/// Writes a [`Mention`](crate::message::Mention): what stands between square brackets in
/// [`message!`](crate::message!).
#[macro_export]
macro_rules! mention {
    ($name:ident) => {
        $crate::message::Mention::new(stringify!($name))
    };
    ($name:ident.name) => {
        $crate::message::Mention::name_only(stringify!($name))
    };
    ($name:ident = $value:expr) => {
        $crate::message::Mention::with_value(stringify!($name), &$value)
    };
}

/// Writes a [`Note`](crate::message::Note): its kind, then the arguments of
/// [`message!`](crate::message!).
#[macro_export]
macro_rules! note {
    ($kind:literal, $($message:tt)+) => {
        $crate::message::Note::new($kind, $crate::message!($($message)+))
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_neutral_form_keeps_every_part() {
        let column = "it's ⟧ odd⟧";
        let message =
            message!("{} {}: {}, {}", quoted("⟦id⟧"), [folds.name], [group = column], [skip]);
        assert_eq!(Message::of(&message), message);
        let mentions = Vec::from_iter(message.mentions().cloned());
        assert_eq!(mentions, [mention!(folds.name), mention!(group = column), mention!(skip)]);
        let spelled = message.spell(Mention::flag);
        assert_eq!(spelled, r"`⟦id⟧` --folds: --group 'it'\''s ⟧ odd⟧', --skip");
    }

    #[test]
    fn other_text_stays_as_it_is() {
        for text in ["", "give --id", "⟦", "⟦⟧", "a ⟦B⟧ ⟦id", "⟦id=3", "⟧"] {
            assert_eq!(Message::of(text).spell(|_| unreachable!()), text);
        }
    }
}
