//! Reads time series from wherever they were saved: folders, many files, a separate file of labels,
//! WAV and `.xlsx`, beside the text formats of [`ps2c_data`].
//!
//! Each further format is a feature: `wfdb`, `edf` (with EDF+ and BDF), `mat`, `parquet`, `flac`,
//! `vorbis`, `mp3` and `edge-impulse`. `all-formats` is all of them.
//!
//! ```
//! use ps2c_sources::{Source, SourceOptions};
//!
//! let files = [("walk_ann.csv", "x,y\n1,2\n3,4\n"), ("run_bo.csv", "y,x\n6,5\n8,7\n")];
//! let files = files.map(|(name, text)| Source::stream(name, text.as_bytes()));
//! let options = SourceOptions::default().names(r"(?P<label>\w+)_(?P<group>\w+)");
//! let data = options.open(files)?.read_all()?;
//!
//! assert_eq!(data.labels().unwrap().label(1), "run");
//! assert_eq!(data.groups().unwrap(), ["ann", "bo"]);
//! assert_eq!(data.series(1).channel(0), [5.0, 7.0]);
//! # Ok::<(), ps2c_sources::data::Error>(())
//! ```

// Much of what formats share has no use without them.
#![cfg_attr(not(feature = "all-formats"), allow(dead_code))]

mod clips;
mod data_files;
mod file;
mod folder;
mod formats;
mod input;
mod join;
mod kind;
mod labels;
#[cfg(feature = "loader")]
mod load;
mod message;
mod naming;
mod note;
mod options;
mod reader;
mod signal;

pub use file::read_annotations;
pub use folder::Source;
pub use formats::workbook::MAX_WORKBOOK_BYTES;
#[cfg(feature = "loader")]
pub use load::{Feed, Fitted, Loader, reword};
pub use note::Note;
pub use options::SourceOptions;
pub use ps2c_data as data;
pub use reader::SourceReader;
