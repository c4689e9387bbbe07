//! Every setting of reading and cutting as text, and their names in messages.

use std::ffi::OsStr;

use ps2c::Params;
use ps2c_data::{Column, ParseSettingError, ReadOptions, Setting, Takes};

use super::loader::Loader;

macro_rules! settings {
    (|$loader:ident, $given:ident, $text:ident| $($(#[doc = $doc:literal])+ $name:ident: $value:literal $takes:ident => $apply:expr,)*) => {
        const SETTINGS: &[Setting] =
            &[$(Setting::new(stringify!($name), $value, Takes::$takes, concat!($($doc),+)),)*];

        fn apply($loader: &mut Loader<'_>, name: &str, $given: &OsStr) -> Result<(), ParseSettingError> {
            let $text = &*$given.to_string_lossy();
            match name {
                $(stringify!($name) => $apply,)*
                _ => $loader.options.read.set(name, $text)?,
            }
            Ok(())
        }
    };
}

settings! { |loader, given, text|
    /// A file of labels, joined to the series by id or file name, or else one a line in order. With
    /// a segment, also a file of annotations, or a folder with one for each recording.
    labels: "FILE" Text => loader.options.labels = Some(given.into()),
    /// A regular expression for the paths of files, whose groups (?P<label>...), (?P<target>...)
    /// and (?P<group>...) give those.
    names: "REGEX" Text => loader.options.names = Some(text.into()),
    /// The sheet to read in a workbook that has several.
    sheet: "NAME" Text => loader.options.sheet = Some(text.into()),
    /// Reads the files of each folder as the channels of one recording, aligned by time.
    join: "" Switch => loader.options.join = Some(yes_or_no(text)?),
    /// Cuts recordings into segments of so many points (128), of a duration (2.5s), or into the runs
    /// of one label (runs).
    segment: "LENGTH" Text => loader.cutting.segment = Some(text.parse()?),
    /// From the start of one segment to the next, such as 64 or 500ms. By default, their length.
    hop: "LENGTH" Text => loader.cutting.hop = Some(text.parse()?),
    /// Takes the labels for brief events, and learns to find them. A segment should hold one.
    events: "" Switch => loader.cutting.events = yes_or_no(text)?,
    /// In hertz: the rate of files that have no times, and for training, the rate to resample the
    /// others to.
    rate: "HZ" Number => loader.cutting.rate = Some(hertz(text)?),
    /// A label that means none, such as 0. There may be several.
    unlabelled: "LABEL" Repeated => loader.cutting.unlabelled.push(text.into()),
    /// Gives labels other names, as in jog=run,sprint=run, which merges them.
    relabel: "OLD=NEW" List => loader.cutting.relabel.push(pair(text)?),
    /// Keeps only these labels, as they are once renamed. The rest count as none.
    classes: "LABELS" List => loader.cutting.classes.push(text.trim().into()),
}

fn pair(text: &str) -> Result<(String, String), ParseSettingError> {
    let pair =
        text.rsplit_once('=').map(|(old, new)| (old.trim().to_owned(), new.trim().to_owned()));
    let pair = pair.filter(|(old, new)| !old.is_empty() && !new.is_empty());
    pair.ok_or_else(|| ParseSettingError::new("an old label and a new one, as in jog=run", text))
}

fn yes_or_no(text: &str) -> Result<bool, ParseSettingError> {
    let known = [("yes", true), ("true", true), ("no", false), ("false", false)];
    let found = known.into_iter().find(|known| text.eq_ignore_ascii_case(known.0));
    found.map(|known| known.1).ok_or_else(|| ParseSettingError::new("yes or no", text))
}

fn hertz(text: &str) -> Result<f64, ParseSettingError> {
    let number = text.to_lowercase().trim_end_matches("hz").trim().parse();
    number.map_err(|_| ParseSettingError::new("a number of hertz, such as 50", text))
}

impl Loader<'_> {
    /// Every setting: those of reading, and from `segment` on, those of cutting.
    pub fn settings() -> impl Iterator<Item = &'static Setting> {
        ReadOptions::SETTINGS.iter().chain(SETTINGS)
    }

    /// Sets one of the [`settings`](Self::settings) as its flag would, or adds an item to a list.
    ///
    /// # Errors
    ///
    /// If there is no such setting, or the text is none of its values.
    pub fn set(&mut self, name: &str, text: impl AsRef<OsStr>) -> Result<(), ParseSettingError> {
        if name == "group" {
            self.within_recordings = text.as_ref().to_string_lossy().parse() == Ok(Column::None);
        }
        apply(self, name, text.as_ref())
    }
}

/// Flags that are no setting and no parameter.
const OTHERS: [&str; 8] =
    ["folds", "interval", "max_length", "prefix", "reject", "smooth", "threshold", "tolerance"];

/// A message of these libraries, with each setting or parameter that it names worded by `spell`.
///
/// Messages write them as flags. `spell` gets the name, and the value if one is advised. Text in
/// backticks is the user's, and stays as it is.
///
/// ```
/// let spell = |name: &str, value: Option<&str>| format!("{name}={}", value.unwrap_or(""));
/// let message = "`a --id` is odd; give --date-order dmy, or --skip with a number";
/// assert_eq!(ps2c_sources::reword(message, spell), "`a --id` is odd; give date_order=dmy, or skip= with a number");
/// ```
pub fn reword(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let (mut words, mut reworded, mut quoted) = (message.split(' ').peekable(), Vec::new(), false);
    let bare = |word: &str| word.trim_end_matches([',', ';', ':', ')', '.']).len();
    while let Some(word) = words.next() {
        let (flag, mut end) = word.split_at(bare(word));
        let name = flag.strip_prefix("--").filter(|_| !quoted).map(|name| name.replace('-', "_"));
        quoted ^= word.matches('`').count() % 2 == 1;
        let parameters = Params::PARAMETERS.iter().map(|parameter| parameter.name);
        let mut known =
            Loader::settings().map(|setting| setting.name).chain(parameters).chain(OTHERS);
        let Some(name) = known.find(|known| Some(*known) == name.as_deref()) else {
            reworded.push(word.to_owned());
            continue;
        };
        let is_value = |next: &&str| {
            let next = &next[..bare(next)];
            let takes = |text| Loader::default().set(name, text).is_ok();
            // A setting that takes any word, such as a column's name, would take the next of the sentence.
            let is_choice = takes(next) && !takes("\0");
            let is_placeholder = !next.is_empty() && next.chars().all(|c| c.is_ascii_uppercase());
            is_choice
                || is_placeholder
                || ["none", "first", "last", "balanced"].contains(&next)
                || next.starts_with(|c: char| c.is_ascii_digit())
                || message.contains(&format!("`{next}`"))
        };
        let value = words.next_if(|next| end.is_empty() && is_value(next)).map(|next| {
            end = &next[bare(next)..];
            &next[..bare(next)]
        });
        reworded.push(spell(name, value) + end);
    }
    reworded.join(" ")
}
