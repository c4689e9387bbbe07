//! Collections of time series, readers for their file formats, and resampling.
//!
//! [`read()`] recognises UCR text, `.ts`, ARFF, and wide and long CSV by their content, gzipped or
//! not. Where a file can be read in two ways it is refused, and the error names the setting of
//! [`ReadOptions`] that settles it. A [`Reader`] yields a large file in batches.
//!
//! ```
//! use ps2c_data::ReadOptions;
//!
//! let file = "Pump tests\nid;t0;t1;t2;Label\np1;0,5;NA;1,5;worn\np2;2,5;0,25;;new\n";
//! let data = ReadOptions::new().read_from(file.as_bytes(), "pumps.csv")?;
//!
//! assert_eq!(data.series(0).channel(0), [0.5, 1.0, 1.5]);
//! assert_eq!(data.series(1).channel(0), [2.5, 0.25]);
//! assert_eq!(data.labels().unwrap().classes(), ["new", "worn"]);
//! # Ok::<(), ps2c_data::Error>(())
//! ```

mod annotation;
mod collection;
mod confusion;
mod cutting;
mod decimal;
mod error;
mod formula;
mod gaps;
mod labels;
pub mod limits;
pub mod message;
mod pair;
mod placer;
mod provenance;
mod read;
mod recording;
mod resample;
mod shuffle;

pub use annotation::Annotation;
pub use collection::{Collection, Series, mean_target};
pub use confusion::{ClassScores, Confusion};
pub use cutting::{Cutting, Extent, Segmenting};
pub use error::{Cause, Error};
pub use formula::guard_formula;
pub use labels::{Labels, find_class, natural_order};
/// The version of `ndarray` whose arrays this crate takes and returns.
pub use ndarray;
pub use pair::find_pair;
pub use placer::Placer;
pub use provenance::{Axis, Events, Provenance};
pub use read::{
    AnnotationTable, BadLines, Column, DateOrder, DecimalMark, Delimiter, Description, Encoding,
    Format, Hints, LabelTable, Layout, ParseSettingError, Purpose, ReadOptions, Reader, Setting,
    Takes, TimeUnit, name_fits, read,
};
pub use recording::{Clock, Part, Recording, Run, Span};
pub use resample::{resample, resample_in_order};
