//! Short files of sound, decoded in parallel. A folder of them takes longer to decode than to learn.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use ps2c_data::{Error, limits};
use rayon::prelude::*;

use crate::files::source::Origin;
use crate::formats::FileRequest;
use crate::formats::data_file::{DataFile, Decoded};
use crate::formats::table::FileFormat;
use crate::input::{Input, KeepGoing};

/// The most files that are decoded at a time, and the most bytes that they have together.
const MAX_FILES: usize = 64;
const MAX_BYTES: u64 = 32 << 20;

/// A whole file. None if it is no sound despite its ending, and is still to be read.
pub(super) type Clip = Option<Result<Box<Decoded>, Error>>;

/// The first of the `waiting` files, as far as they are short files of sound.
pub(super) fn leading<'w, 'a: 'w>(waiting: impl Iterator<Item = &'w Origin<'a>>) -> Vec<&'w Path> {
    let mut bytes = 0;
    let clips = waiting.take(MAX_FILES).map_while(|origin| {
        let Origin::Path(path) = origin else { return None };
        let file = FileFormat::by_ending(path)?.is_sound().then(|| path.metadata().ok())??;
        bytes += file.len();
        (file.is_file() && bytes <= MAX_BYTES).then_some(&**path)
    });
    clips.collect()
}

/// What reading each file in its turn would give.
pub(super) fn decode(files: &[(&Path, FileRequest<'_>)], keep_going: KeepGoing<'_>) -> Vec<Clip> {
    // Silence compresses very well, so the files' sizes are no bound on memory.
    let held = AtomicUsize::new(0);
    let clip = |(path, request): &(&Path, FileRequest<'_>)| {
        Error::check_limit(held.load(Ordering::Relaxed), limits::MAX_VALUES, "values")?;
        let DataFile::Signal(mut signal) = DataFile::open(Input::open(path, keep_going)?, request)?
        else {
            return Ok(None);
        };
        let recording = signal.next(true)?;
        let values = recording.as_ref().map_or(0, |all| all.max_length() * all.channels());
        held.fetch_add(values, Ordering::Relaxed);
        Ok(Some(Box::new(Decoded { recording, notes: signal.notes(), columns: signal.columns })))
    };
    files.par_iter().with_max_len(1).map(|file| clip(file).transpose()).collect()
}
