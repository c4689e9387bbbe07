//! Text for people: notes, aligned tables, and users' text made safe to show.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, WeakProgressBar};
use ps2c::data::message::{Mention, Message};
use unicode_width::UnicodeWidthStr;

static QUIET: AtomicBool = AtomicBool::new(false);
static BAR: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

/// While `bar` lives, it makes way for notes.
pub(crate) fn write_around(bar: &ProgressBar) {
    *BAR.lock().unwrap_or_else(PoisonError::into_inner) = Some(bar.downgrade());
}

pub(crate) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub(crate) fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// A library's error, note or message, with each setting spelled as a flag.
pub(crate) fn spelled(message: impl Display) -> String {
    Message::of(message).spell(Mention::flag)
}

pub(crate) fn note(message: impl Display) {
    if !is_quiet() {
        aside(&format!("note: {}\n", printable(&spelled(message))));
    }
}

pub(crate) fn error(message: impl Display) {
    aside(&format!("error: {}\n", printable(&spelled(message))));
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn aside(text: &str) {
    let bar = BAR.lock().ok().and_then(|bar| bar.as_ref()?.upgrade());
    let _ =
        bar.unwrap_or_else(ProgressBar::hidden).suspend(|| io::stderr().write_all(text.as_bytes()));
}

/// Escapes the characters that would move the cursor, change colours or reorder the line.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// As [`printable`], for text that is meant to have several lines.
pub(crate) fn printable_lines(text: &str) -> String {
    text.lines().map(|line| printable(line) + "\n").collect()
}

/// Aligns rows of cells. The columns for which `is_number` holds are aligned right.
pub(crate) fn table(rows: &[Vec<String>], is_number: impl Fn(usize) -> bool) -> String {
    let rows: Vec<Vec<_>> =
        rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = cell.width().max(widths[column]);
    }
    let mut text = String::new();
    for row in &rows {
        let cells = row.iter().enumerate().map(|(column, cell)| {
            let padding = " ".repeat(widths[column] - cell.width());
            if is_number(column) { padding + cell } else { format!("{cell}{padding}") }
        });
        text += cells.collect::<Vec<_>>().join("  ").trim_end();
        text += "\n";
    }
    text
}

/// A line for each name and value.
pub(crate) fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let row = |(name, value)| vec![ps2c::words::heading(name).into(), value];
    let rows: Vec<_> = facts.into_iter().map(row).collect();
    table(&rows, |_| false)
}

pub(crate) fn seconds(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

/// Such as `6.4 s`, `52.1 min` or `10.0 h`.
pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{} s", (seconds * 1e3).round() / 1e3),
        ..7200.0 => format!("{:.1} min", seconds / 60.0),
        ..172_800.0 => format!("{:.1} h", seconds / 3600.0),
        _ => format!("{:.1} days", seconds / 86_400.0),
    }
}
