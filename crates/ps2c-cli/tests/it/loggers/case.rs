//! Generated files with the series that they hold, and a user who follows the reader's advice.

use std::fs;
use std::path::{Path, PathBuf};

use ps2c::Collection;
use ps2c::data::message::{Mention, MentionValue, Message};
use ps2c_sources::{Loader, Note};

/// An input may have several quirks, each with its own setting.
const MOST_SETTINGS: usize = 3;
/// Numbers alone cannot always tell their unit, their decimal mark, their spacing, or a wrap from a
/// restart. Another reading is then no silent one if a note names the setting that corrects it.
const OPEN_TO_DOUBT: [&str; 4] = ["time_unit", "decimal", "rate", "ignore"];

pub(super) type Setting = (&'static str, String);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Answer {
    Label(String),
    Target(f64),
}

/// A file or a folder called `data`, and what its author knows of it.
#[derive(Default)]
pub(super) struct Case {
    pub(super) files: Vec<(String, String)>,
    /// What the user gives without being asked.
    pub(super) given: Vec<Setting>,
    /// What the user would give to a setting that a message names. One may have several right values.
    pub(super) known: Vec<Setting>,
    pub(super) series: Vec<(Answer, Vec<Vec<f64>>)>,
    pub(super) rate: Option<f64>,
}

impl Case {
    pub(super) fn write(&self, folder: &Path) {
        for (name, text) in &self.files {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }

    /// The settings that it takes to read the files in `folder` rightly, or what goes wrong.
    ///
    /// Each piece of advice that the user can follow is followed. None may lead to a wrong reading.
    pub(super) fn solve(&self, folder: &Path) -> Result<Vec<Setting>, String> {
        self.solve_from(folder, &[])?
    }

    /// The outer error is a wrong reading, and the inner one a refusal that no advice overcomes.
    fn solve_from(
        &self,
        folder: &Path,
        added: &[Setting],
    ) -> Result<Result<Vec<Setting>, String>, String> {
        let with = |setting: Setting| [added, &[setting]].concat();
        let (message, advice) = match self.read(folder, added) {
            Err(error) => (error.to_string(), self.advice(&error, added)),
            Ok((data, notes)) => {
                let mut advice = self.advice(&notes, added);
                let has_series = self.has_series(&data);
                if has_series && self.has_rate(&data) {
                    if added.is_empty() {
                        for setting in advice {
                            self.solve_from(folder, &with(setting))??;
                        }
                    }
                    return Ok(Ok(added.to_vec()));
                }
                advice.retain(|(name, _)| {
                    OPEN_TO_DOUBT.contains(name) && (has_series || *name != "time_unit")
                });
                let shape = (data.len(), data.channels(), data.provenance().rate());
                let expected = (self.series.len(), self.series[0].1.len(), self.rate);
                let message = format!("{added:?}: misread as {shape:?} for {expected:?}; {notes}");
                if advice.is_empty() {
                    return Err(message);
                }
                (message, advice)
            }
        };
        let mut solved = None;
        for setting in advice.into_iter().filter(|_| added.len() < MOST_SETTINGS) {
            solved = solved.or(self.solve_from(folder, &with(setting))?.ok());
        }
        Ok(solved.ok_or_else(|| format!("{added:?}: no setting helps: {message}")))
    }

    /// The settings that a message mentions, and that the user can give. A value that it offers must
    /// be a right one.
    fn advice(&self, message: &Message, added: &[Setting]) -> Vec<Setting> {
        // Each role is a setting of its own.
        let key = |(name, value): &Setting| {
            (*name, value.split_once('=').map(|parts| parts.0.to_owned()))
        };
        let follow = |Mention { name, value, .. }: &Mention| {
            let fits = |known: &&Setting| match value {
                MentionValue::Is(offered) => {
                    match offered.strip_suffix("COLUMN").or(offered.strip_suffix("FILE")) {
                        Some(start) => known.1.starts_with(start),
                        None => *offered == known.1,
                    }
                }
                _ => true,
            };
            let is_new = |known: &&Setting| !added.iter().any(|given| key(given) == key(known));
            self.known.iter().filter(|known| known.0 == name).filter(fits).find(is_new).cloned()
        };
        let mut advice = Vec::new();
        for setting in message.mentions().filter_map(follow) {
            if !advice.contains(&setting) {
                advice.push(setting);
            }
        }
        // Someone who knows that a word means no value would not have its lines skipped.
        if advice.iter().any(|setting| setting.0 == "missing") {
            advice.retain(|setting| setting.0 != "bad_lines");
        }
        advice
    }

    /// The series and all the notes, as `ps2c fit` reads them.
    fn read(&self, folder: &Path, added: &[Setting]) -> Result<(Collection, Message), Message> {
        let (mut loader, mut notes) = (Loader::default().labelled(true), String::new());
        for (name, value) in self.given.iter().chain(added) {
            let value = if *name == "labels" { folder.join(value) } else { PathBuf::from(value) };
            loader.set(name, value).unwrap();
        }
        let mut hear = |note: Note| notes += &(note.text + "\n");
        let series =
            loader.open([folder.join("data")], &mut hear).and_then(|mut feed| feed.series());
        Ok((series.map_err(Message::of)?, Message::of(notes)))
    }

    fn has_series(&self, data: &Collection) -> bool {
        let is_near = |a: &[f64], b: &[f64]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-9)
        };
        let has_answer = |row: usize, answer: &Answer| match answer {
            Answer::Label(label) => data.known_label(row) == Some(label),
            Answer::Target(target) => {
                data.targets().is_some_and(|all| is_near(&[all[row]], &[*target]))
            }
        };
        data.len() == self.series.len()
            && self.series.iter().enumerate().all(|(row, (answer, channels))| {
                has_answer(row, answer)
                    && data.channels() == channels.len()
                    && channels
                        .iter()
                        .enumerate()
                        .all(|(c, values)| is_near(data.series(row).channel(c), values))
            })
    }

    fn has_rate(&self, data: &Collection) -> bool {
        match (data.provenance().rate(), self.rate) {
            (Some(found), Some(rate)) => (found / rate - 1.0).abs() < 0.005,
            (found, rate) => found == rate,
        }
    }
}
