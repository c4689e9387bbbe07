//! Collections of time series, readers for their file formats, and resampling.
//!
//! [`read()`] recognises UCR text, `.ts`, ARFF, and wide and long CSV by their content, gzipped or
//! not. Where a file can be read in two ways it is refused, and the error names the setting of
//! [`ReadOptions`] that settles it. Each front end spells
//! that setting in its own way: see [`message`](mod@message). A [`Reader`] yields a large file in batches.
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

mod compat;
mod error;
pub mod limits;
pub mod message;
mod pair;
mod read;
mod series;
mod settings;
#[doc(hidden)]
pub mod text;

pub use error::{Cause, Error};
/// The version of `ndarray` whose arrays this crate takes and returns.
pub use ndarray;
pub use pair::find_pair;
pub use read::{
    AnnotationTable, Hints, LabelTable, Layout, Purpose, ReadOptions, Reader, name_fits, read,
};
pub use series::{
    Annotation, Axis, ClassScores, Clock, Collection, Confusion, Cutting, Description, Events,
    Excerpt, Extent, Labels, Offset, Part, Placer, Provenance, Recording, Run, Segmenting, Series,
    Span, TargetAt, find_class, guard_formula, mean_target, natural_order, resample,
    resample_in_order,
};
pub use settings::{
    BadLines, Column, ColumnRole, DateOrder, DecimalMark, Delimiter, Encoding, Format,
    ParseSettingError, Role, RoleChoice, Setting, Takes, TimeUnit,
};
