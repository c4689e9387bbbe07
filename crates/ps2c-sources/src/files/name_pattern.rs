//! Labels, targets and groups from the paths of files and the ids of series.

use ps2c_data::{Collection, Error, message};
use regex_lite::{Captures, Regex};

use super::label_source::Labelling;
use super::source::slashed;
use crate::wording::{malformed, mismatch, quoted};

/// A regular expression with some of the capture groups `label`, `target` and `group`.
#[derive(Clone)]
pub(crate) struct NamePattern {
    regex: Regex,
    /// Whether the user gave it. A pattern that a model remembers need not match.
    pub(crate) is_stated: bool,
}

impl NamePattern {
    pub(crate) fn stated(text: &str) -> Result<Self, Error> {
        let regex = Regex::new(text).map_err(|error| {
            malformed(message!("{} is not a regular expression: {error}", [names.name]))
        })?;
        let pattern = Self { regex, is_stated: true };
        if pattern.captures("label") && pattern.captures("target") {
            let problem = message!("{} can give a label or a target, but not both", [names.name]);
            return Err(malformed(problem));
        }
        if !pattern.gives_label_or_target() && !pattern.captures("group") {
            return Err(malformed(message!(
                r"{} needs (?P<label>…), (?P<target>…) or (?P<group>…), as in (?P<label>\w+)_\d+",
                [names.name]
            )));
        }
        Ok(pattern)
    }

    pub(crate) fn remembered(text: &str) -> Option<Self> {
        Some(Self { is_stated: false, ..Self::stated(text).ok()? })
    }

    pub(crate) fn text(&self) -> &str {
        self.regex.as_str()
    }

    pub(crate) fn gives_label_or_target(&self) -> bool {
        self.captures("label") || self.captures("target")
    }

    /// Whether it has a capture group of this name.
    pub(crate) fn captures(&self, name: &str) -> bool {
        self.regex.capture_names().any(|own| own == Some(name))
    }

    /// Searches the `path` of the batch's file and the ids of its series: the path first if there are
    /// `many_files`, and otherwise the ids.
    pub(crate) fn find(
        &self,
        path: &str,
        batch: &Collection,
        many_files: bool,
    ) -> Result<Labelling, Error> {
        let (path, ids) = (slashed(path), batch.ids());
        let in_ids = || ids?.iter().map(|id| self.regex.captures(id)).collect::<Option<Vec<_>>>();
        let in_path = || self.in_path(&path).map(|found| vec![found]);
        let found = if many_files { in_path().or_else(in_ids) } else { in_ids().or_else(in_path) };
        match found.and_then(|matches| self.labelling(&matches, batch.len())) {
            Some(Ok(labelling)) => Ok(labelling),
            _ if !self.is_stated => Ok(Labelling::default()),
            Some(error) => error,
            None => {
                let id = ids.into_iter().flatten().find(|id| !self.regex.is_match(id));
                let id = id.map(|id| format!(", nor the id {}", quoted(id))).unwrap_or_default();
                Err(mismatch(message!("{} does not match this file's path{id}", [names.name])))
            }
        }
    }

    /// The match in the shortest ending of the path, so that the folders above cannot get in the way.
    fn in_path<'p>(&self, path: &'p str) -> Option<Captures<'p>> {
        let starts = path.rmatch_indices('/').flat_map(|(at, _)| [at + 1, at]).chain([0]);
        starts.into_iter().find_map(|start| self.regex.captures(&path[start..]))
    }

    /// From a match for each of so many `series`, or one for all. None if a capture group is empty.
    fn labelling(
        &self,
        matches: &[Captures<'_>],
        series: usize,
    ) -> Option<Result<Labelling, Error>> {
        let captured = |name| -> Option<Option<Vec<String>>> {
            if !self.captures(name) {
                return Some(None);
            }
            let text = |found: &Captures<'_>| {
                Some(found.name(name)?.as_str().trim().to_owned()).filter(|text| !text.is_empty())
            };
            matches.iter().cycle().take(series).map(text).collect::<Option<_>>().map(Some)
        };
        let (labels, groups, targets) =
            (captured("label")?, captured("group")?, captured("target")?);
        let targets = targets.map(|texts| texts.iter().map(|text| parse_target(text)).collect());
        Some(targets.transpose().map(|targets: Option<Vec<f64>>| Labelling {
            labels,
            groups,
            targets: targets.map(|values| ("target".into(), values)),
        }))
    }
}

fn parse_target(text: &str) -> Result<f64, Error> {
    let number = text.replace(',', ".").parse().ok().filter(|number: &f64| !number.is_infinite());
    number.ok_or_else(|| {
        let text = quoted(text);
        malformed(message!("{} gives the target {text}, which is not a number", [names.name]))
    })
}
