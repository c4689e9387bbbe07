//! Series in memory: a collection, its labels and targets, its recordings, and its provenance.

mod annotation;
mod collection;
mod confusion;
mod cutting;
mod decimal;
mod description;
mod excerpt;
mod formula;
pub(crate) mod gaps;
mod labels;
mod placer;
mod provenance;
mod recording;
mod resample;
mod shuffle;

pub use annotation::Annotation;
pub(crate) use collection::channel_count_differs;
pub use collection::{Collection, Series, mean_target};
pub use confusion::{ClassScores, Confusion};
pub use cutting::{Cutting, Extent, Offset, Segmenting, TargetAt};
pub use description::Description;
pub use excerpt::Excerpt;
pub use formula::guard_formula;
pub(crate) use labels::{Key, LabelsBuilder};
pub use labels::{Labels, find_class, natural_order};
pub use placer::Placer;
pub use provenance::{Axis, Events, Provenance};
pub use recording::{Clock, Part, Recording, Run, Span};
pub use resample::{resample, resample_in_order};
