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

// Much of the code that the formats share has no use without their features.
#![cfg_attr(not(feature = "all-formats"), allow(dead_code))]

// Each folder imports only those after it: load, files, formats, signal.
#[cfg(feature = "loader")]
mod compat;
mod files;
mod formats;
mod input;
mod load;
mod note;
mod options;
mod signal;
mod wording;

#[cfg(feature = "loader")]
pub use compat::reword;
pub use files::source::Source;
pub use formats::annotations::read_annotations;
pub use formats::table::{FileFormat, file_formats};
pub use formats::workbook::MAX_WORKBOOK_BYTES;
pub use load::SourceReader;
#[cfg(feature = "loader")]
pub use load::{Feed, Fitted, Loader};
pub use note::FileNote as Note;
pub use options::SourceOptions;
pub use ps2c_data as data;
