//! From cells to timestamps, and from timestamps to the clock of a recording.

pub(crate) mod clock;
pub(crate) mod packets;
pub(crate) mod stamp;
pub(crate) mod timestamps;
