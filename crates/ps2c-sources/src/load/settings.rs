//! Every setting of reading and cutting as text: one table, from which the flags and the
//! Python keywords come.

use std::ffi::OsStr;

use ps2c_data::{Column, ParseSettingError, ReadOptions, Setting, Takes, TargetAt};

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
    labels: "FILE" Text => (loader.options.labels, loader.options.label_text) = (Some(given.into()), None),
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
    /// A segment's target is its mean (mean), or its last value (end), as for remaining life.
    target_at: "WHERE" Text => loader.cutting.target_at = Some(target_at(text)?),
    /// Takes the labels for brief events, and learns to find them. A segment should hold one.
    events: "" Switch => loader.cutting.events = yes_or_no(text)?,
    /// Cuts one segment at each annotation, starting this long after it, as in 0s or -200ms. It is
    /// for when the places are known, and the class is the question.
    anchor: "OFFSET" Text => loader.cutting.anchor = Some(text.parse()?),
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

fn target_at(text: &str) -> Result<TargetAt, ParseSettingError> {
    match &*text.to_lowercase() {
        "mean" => Ok(TargetAt::Mean),
        "end" => Ok(TargetAt::End),
        _ => Err(ParseSettingError::new("mean or end", text)),
    }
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
