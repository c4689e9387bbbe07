//! Ids, labels and groups from the names of files and series.

use ps2c_data::{Cause, Collection, Error, Format, Layout, Recording};
use regex_lite::{Captures, Regex};

use crate::folder::Names;
use crate::message::malformed;

pub(crate) struct Pattern {
    regex: Regex,
    /// Whether a name that does not match is an error.
    strict: bool,
}

/// What a pattern finds for each series.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) labels: Option<Vec<String>>,
    pub(crate) groups: Option<Vec<String>>,
    /// The target's name, and that of each series.
    pub(crate) targets: Option<(String, Vec<f64>)>,
}

impl Found {
    /// Gives them to the series, in place of any that they have.
    pub(crate) fn give(self, mut series: Collection) -> Result<Collection, Error> {
        if let Some(labels) = self.labels {
            series = series.with_labels(labels)?;
            if let Some(mut recordings) = series.take_recordings() {
                recordings.iter_mut().for_each(|recording| recording.runs.clear());
                series = series.with_recordings(recordings)?;
            }
        }
        if let Some((name, targets)) = self.targets {
            let mut provenance = series.provenance().clone();
            provenance.target = Some(name);
            series = series.with_targets(targets)?.with_provenance(provenance);
        }
        match self.groups {
            Some(groups) => series.with_groups(groups),
            None => Ok(series),
        }
    }
}

impl Names {
    /// What a file of labels may call a series of this file: its id, or any ending of the path, with
    /// or without the extension.
    pub(crate) fn aliases(&self, id: Option<&str>) -> Vec<String> {
        let path = self.shown.replace(std::path::MAIN_SEPARATOR, "/");
        let endings = path.match_indices('/').map(|(at, _)| &path[at + 1..]);
        let paths = Vec::from_iter([&*self.short, &path].into_iter().chain(endings));
        let stems =
            paths.iter().filter_map(|path| Some(path.trim_end_matches(".gz").rsplit_once('.')?.0));
        id.into_iter().chain(paths.iter().copied()).chain(stems).map(String::from).collect()
    }

    /// Gives each series an id that says where it is from, and tells its recording the file.
    pub(crate) fn name_series(
        &self,
        mut batch: Collection,
        layout: Option<&Layout>,
        given: usize,
        many: bool,
        segmented: bool,
    ) -> Result<Collection, Error> {
        let is_one =
            layout.is_none_or(|layout| layout.format() == Format::Long) || given + batch.len() == 1;
        // Takes are numbered in each file, and the ids of a timeline must tell recordings apart.
        let is_take =
            layout.is_some_and(|layout| layout.format() == Format::Long && layout.id().is_empty());
        let prefixed = many && (is_take || segmented);
        let id = |row: usize| match batch.ids().map(|ids| &ids[row]).filter(|id| !id.is_empty()) {
            Some(id) if prefixed => format!("{}/{id}", self.short),
            Some(id) => id.clone(),
            None if is_one => self.short.clone(),
            None if many => format!("{}/{}", self.short, given + row + 1),
            None => (given + row + 1).to_string(),
        };
        let ids: Vec<_> = (0..batch.len()).map(id).collect();
        let mut recordings =
            batch.take_recordings().unwrap_or_else(|| vec![Recording::default(); ids.len()]);
        recordings.iter_mut().for_each(|recording| recording.file = Some(self.shown.clone()));
        batch.with_ids(ids)?.with_recordings(recordings)
    }
}

impl Pattern {
    pub(crate) fn new(text: &str, strict: bool) -> Result<Self, Error> {
        let invalid = |error| malformed(format!("--names is not a regular expression: {error}"));
        let pattern = Self { regex: Regex::new(text).map_err(invalid)?, strict };
        if pattern.has("label") && pattern.has("target") {
            return Err(malformed("--names can give a label or a target, but not both"));
        }
        if !pattern.has_answer() && !pattern.has("group") {
            return Err(malformed(
                r"--names needs (?P<label>…), (?P<target>…) or (?P<group>…), as in (?P<label>\w+)_\d+",
            ));
        }
        Ok(pattern)
    }

    pub(crate) fn text(&self) -> &str {
        self.regex.as_str()
    }

    /// Whether it gives labels or targets.
    pub(crate) fn has_answer(&self) -> bool {
        self.has("label") || self.has("target")
    }

    pub(crate) fn has(&self, group: &str) -> bool {
        self.regex.capture_names().any(|name| name == Some(group))
    }

    /// The match in the shortest ending of the path, so that the folders above cannot get in the way.
    fn in_path<'p>(&self, path: &'p str) -> Option<Captures<'p>> {
        let starts = path.rmatch_indices('/').flat_map(|(at, _)| [at + 1, at]).chain([0]);
        starts.into_iter().find_map(|start| self.regex.captures(&path[start..]))
    }

    /// Searches the path of a file of so many `series`, and their ids before or after that.
    pub(crate) fn find(
        &self,
        path: &str,
        ids: Option<&[String]>,
        ids_first: bool,
        series: usize,
    ) -> Result<Found, Error> {
        let path = path.replace(std::path::MAIN_SEPARATOR, "/");
        let in_ids = || ids?.iter().map(|id| self.regex.captures(id)).collect::<Option<Vec<_>>>();
        let in_path = || self.in_path(&path).map(|found| vec![found]);
        let found = if ids_first { in_ids().or_else(in_path) } else { in_path().or_else(in_ids) };
        let texts = |found: &[Captures<'_>], group| -> Option<Option<Vec<String>>> {
            let text = |found: &Captures<'_>| Some(found.name(group)?.as_str().trim().to_owned());
            let texts =
                found.iter().cycle().take(series).map(|f| text(f).filter(|t| !t.is_empty()));
            if self.has(group) { texts.collect::<Option<_>>().map(Some) } else { Some(None) }
        };
        let found = found.and_then(|found| {
            Some([texts(&found, "label")?, texts(&found, "group")?, texts(&found, "target")?])
        });
        let number = |text: &String| {
            let number = text.replace(',', ".").parse().ok().filter(|n: &f64| !n.is_infinite());
            number.ok_or_else(|| {
                malformed(format!("--names gives the target `{text}`, which is not a number"))
            })
        };
        let found = found.map(|[labels, groups, targets]| {
            let targets = targets.map(|all| all.iter().map(number).collect::<Result<_, _>>());
            let targets = targets.transpose()?.map(|all| ("target".into(), all));
            Ok::<_, Error>(Found { labels, groups, targets })
        });
        let found = if self.strict { found.transpose()? } else { found.and_then(Result::ok) };
        match found {
            None if self.strict => {
                let id = ids.into_iter().flatten().find(|id| !self.regex.is_match(id));
                let id = id.map(|id| format!(", nor the id `{id}`")).unwrap_or_default();
                let message = format!("--names does not match this file's path{id}");
                Err(Cause::Mismatch(message).into())
            }
            found => Ok(found.unwrap_or_default()),
        }
    }
}
