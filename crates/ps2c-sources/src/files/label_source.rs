//! Where the labels or the targets of a file's series come from.

use ps2c_data::{Collection, Error, Layout, Recording};

use super::source::FileName;

/// The source of the labels or targets of one file, in order of precedence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LabelSource {
    /// A separate file or folder of labels, targets or annotations.
    LabelFile,
    /// A pattern in the name of the file, or in the ids of its series.
    Names,
    /// A column or a signal in the file itself.
    Contents,
    /// The `info.labels` in the file's folder.
    Manifest(String),
    /// The name of the file's subfolder.
    Subfolder(String),
    /// The annotations that the file itself has, as in EDF+ and WFDB.
    Annotations,
    None,
}

/// The sources of labels or targets that one batch of a file has.
pub(crate) struct Candidates<'c> {
    pub(crate) in_names: &'c Labelling,
    pub(crate) in_contents: bool,
    pub(crate) listed_label: Option<&'c str>,
    pub(crate) subfolder: Option<&'c str>,
    pub(crate) has_annotations: bool,
}

impl<'c> Candidates<'c> {
    /// `layout` is that of the batch's file, if that is a table.
    pub(crate) fn of(
        batch: &Collection,
        layout: Option<&Layout>,
        in_names: &'c Labelling,
        name: &'c FileName,
    ) -> Self {
        let recording = batch.recordings().and_then(<[_]>::first);
        let in_contents = match layout {
            Some(layout) => layout.label().is_some(),
            None => {
                recording.is_some_and(|recording| !recording.runs.is_empty())
                    || batch.labels().is_some()
                    || batch.targets().is_some()
            }
        };
        let has_annotations = recording.is_some_and(|recording| !recording.annotations.is_empty());
        let (listed_label, subfolder) = (name.listed_label.as_deref(), name.subfolder.as_deref());
        Self { in_names, in_contents, listed_label, subfolder, has_annotations }
    }
}

/// A label, a target or a group for each series of a batch, from outside the series' own file.
#[derive(Default)]
pub(crate) struct Labelling {
    pub(crate) labels: Option<Vec<String>>,
    pub(crate) groups: Option<Vec<String>>,
    /// The target's name, and its value for each series.
    pub(crate) targets: Option<(String, Vec<f64>)>,
}

impl Labelling {
    /// Gives the labels, targets and groups to the series, in place of any that the series have.
    pub(crate) fn apply(self, mut series: Collection) -> Result<Collection, Error> {
        if let Some(labels) = self.labels {
            let labelled = series.with_labels(labels)?;
            series = edit_recordings(labelled, |recording| recording.runs.clear())?;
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

/// Changes each recording, if the series are recordings.
pub(crate) fn edit_recordings(
    mut series: Collection,
    edit: impl FnMut(&mut Recording),
) -> Result<Collection, Error> {
    let Some(mut recordings) = series.take_recordings() else { return Ok(series) };
    recordings.iter_mut().for_each(edit);
    series.with_recordings(recordings)
}
