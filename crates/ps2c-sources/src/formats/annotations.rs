//! Binary files of annotations: EDF+ and WFDB.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use ps2c_data::message::Note;
use ps2c_data::{Annotation, Error, note};

use super::table::{FileFormat, FileStart, is_edf};
use super::wfdb::header::companions;
use crate::input::{Input, ending};

/// The annotations in a file of its own: an EDF+ or BDF+ file, or a WFDB one such as `100.atr` or
/// `100.qrs`. Their times count from the start that the file or its record has.
///
/// A recording has the annotations of its own EDF+ file, or of its record's `.atr`, in
/// [`Recording::annotations`](ps2c_data::Recording::annotations).
///
/// # Errors
///
/// If the file is neither, or is damaged.
pub fn read_annotations(path: impl AsRef<Path>) -> Result<Vec<Annotation>, Error> {
    Ok(AnnotationFile::read(path.as_ref())?.annotations)
}

pub(crate) struct AnnotationFile {
    annotations: Vec<Annotation>,
    /// The time from which they count in seconds since 1970, if the file has a start of its own.
    start_time: Option<f64>,
}

/// Whether the file holds binary annotations, and is no table. An annotator of WFDB names its files as
/// it likes, so beside a record's header any file that ends as they do is one.
pub(crate) fn is_binary(path: &Path) -> bool {
    let ends_in_zeros = || {
        let (mut file, mut last) = (File::open(path)?, [1; 2]);
        let size = file.seek(SeekFrom::End(-2))?;
        file.read_exact(&mut last).map(|()| size % 2 == 0 && last == [0; 2])
    };
    let header = path.with_extension("hea");
    ["atr", "qrs", "ann", "edf", "bdf"].contains(&&*ending(path))
        || (FileFormat::by_ending(path).is_none()
            && path.is_file()
            && header.is_file()
            && !companions(&header).iter().any(|file| file == path)
            && ends_in_zeros().unwrap_or(false))
}

impl AnnotationFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let read = || {
            let mut input = Input::open(path, &|| true)?;
            // WFDB's annotations have no magic number.
            let (annotations, start_time) = match is_edf(&mut FileStart::read(&mut input)?)? {
                true => read_edf(input)?,
                false => (read_wfdb(path)?, None),
            };
            Ok(Self { annotations, start_time })
        };
        read().map_err(|error: Error| error.in_file(path.display()))
    }

    /// The annotations on the clock of a recording that began at `start_time`, with a note if the
    /// two starts differ. `is_inside` says whether an annotation falls within the recording.
    ///
    /// Anonymising a file often changes its date. So if the starts put all the annotations outside the
    /// recording, the files are taken to have started together.
    pub(crate) fn for_recording(
        self,
        start_time: Option<f64>,
        is_inside: impl Fn(&Annotation) -> bool,
    ) -> (Vec<Annotation>, Option<Note>) {
        let delay = self.start_time.zip(start_time).map_or(0.0, |(own, other)| own - other);
        if delay == 0.0 || self.annotations.is_empty() {
            return (self.annotations, None);
        }
        let mut moved = self.annotations.clone();
        for annotation in &mut moved {
            (annotation.start, annotation.end) = (annotation.start + delay, annotation.end + delay);
        }
        let seconds = (delay.abs() * 1e3).round() / 1e3;
        let side = if delay > 0.0 { "after" } else { "before" };
        let fact = format!("the annotation file starts {seconds} s {side} the recording");
        if moved.iter().any(is_inside) {
            return (
                moved,
                Some(note!(
                    "annotation-start",
                    "{fact}, and the onsets are counted from the annotation file's start"
                )),
            );
        }
        let note = note!(
            "annotation-start",
            "{fact}, which puts all the annotations outside the recording; the onsets are counted \
             from the recording's start instead"
        );
        (self.annotations, Some(note))
    }
}

#[cfg(feature = "edf")]
fn read_edf(input: Input<'_>) -> Result<(Vec<Annotation>, Option<f64>), Error> {
    super::edf::annotations(input.stream)
}

#[cfg(not(feature = "edf"))]
fn read_edf(_: Input<'_>) -> Result<(Vec<Annotation>, Option<f64>), Error> {
    Err(super::table::needs_feature("edf"))
}

#[cfg(feature = "wfdb")]
fn read_wfdb(path: &Path) -> Result<Vec<Annotation>, Error> {
    if ending(path) == "hea" {
        return Err(crate::wording::malformed("expected the annotations of EDF+ or WFDB"));
    }
    super::wfdb::annotations::read(path, None)
}

#[cfg(not(feature = "wfdb"))]
fn read_wfdb(_: &Path) -> Result<Vec<Annotation>, Error> {
    Err(super::table::needs_feature("wfdb"))
}
