//! Short files of sound, decoded several at a time. A folder of them takes longer to read than to learn.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use ps2c_data::{Collection, Error, limits};
use rayon::prelude::*;

use crate::file::{DataFile, Request};
use crate::folder::Origin;
use crate::input::{Input, Wanted, ending};
use crate::kind::Kind;

/// The most files that are decoded in one turn, and the most bytes that they have together.
const MAX_FILES: usize = 64;
const MAX_BYTES: u64 = 32 << 20;

/// A whole file, and the notes on it. None if it is no sound after all, and is still to be read.
pub(crate) type Clip = Option<Result<(Option<Collection>, Vec<String>), Error>>;

/// The first of the `waiting` files, as far as they are clips.
pub(crate) fn next<'w, 'a: 'w>(waiting: impl Iterator<Item = &'w Origin<'a>>) -> Vec<&'w Path> {
    let mut bytes = 0;
    let clips = waiting.take(MAX_FILES).map_while(|origin| {
        let Origin::Path(path) = origin else { return None };
        let file = is_sound(&ending(path)).then(|| path.metadata().ok())??;
        bytes += file.len();
        (file.is_file() && bytes <= MAX_BYTES).then_some(&**path)
    });
    clips.collect()
}

fn is_sound(ending: &str) -> bool {
    ending == "wav"
        || matches!(Kind::by_ending(ending), Some(Kind::Flac | Kind::Vorbis | Kind::Mp3))
}

/// What reading each file in its turn would give.
pub(crate) fn read(files: &[(&Path, Request<'_>)], wanted: Wanted<'_>) -> Vec<Clip> {
    // Silence packs very small, so the files' sizes are no bound on memory.
    let held = AtomicUsize::new(0);
    let clip = |(path, request): &(&Path, Request<'_>)| {
        Error::check_limit(held.load(Ordering::Relaxed), limits::MAX_VALUES, "values")?;
        let DataFile::Signal(mut signal) = DataFile::open(Input::open(path, wanted)?, request)?
        else {
            return Ok(None);
        };
        let whole = signal.next(true)?;
        let values = whole.as_ref().map_or(0, |whole| whole.max_length() * whole.channels());
        held.fetch_add(values, Ordering::Relaxed);
        Ok(Some((whole, signal.notes())))
    };
    files.par_iter().with_max_len(1).map(|file| clip(file).transpose()).collect()
}
