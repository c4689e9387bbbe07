//! Binary files of annotations: EDF+ and WFDB.

use std::path::Path;

use ps2c_data::{Annotation, Error};

use super::table::{FileStart, is_edf};
use crate::input::Input;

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
    let path = path.as_ref();
    let read = || {
        let mut input = Input::open(path, &|| true)?;
        // WFDB's annotations have no magic number.
        if is_edf(&mut FileStart::read(&mut input)?)? { read_edf(input) } else { read_wfdb(path) }
    };
    read().map_err(|error: Error| error.in_file(path.display()))
}

#[cfg(feature = "edf")]
fn read_edf(input: Input<'_>) -> Result<Vec<Annotation>, Error> {
    super::edf::annotations(input.stream)
}

#[cfg(not(feature = "edf"))]
fn read_edf(_: Input<'_>) -> Result<Vec<Annotation>, Error> {
    Err(super::table::needs_feature("edf"))
}

#[cfg(feature = "wfdb")]
fn read_wfdb(path: &Path) -> Result<Vec<Annotation>, Error> {
    if crate::input::ending(path) == "hea" {
        return Err(crate::wording::malformed("expected the annotations of EDF+ or WFDB"));
    }
    super::wfdb::annotations::read(path, None)
}

#[cfg(not(feature = "wfdb"))]
fn read_wfdb(_: &Path) -> Result<Vec<Annotation>, Error> {
    Err(super::table::needs_feature("wfdb"))
}
