//! Pictures of a comparison. They size themselves to their text, so nothing is clipped.

mod canvas;
mod diagram;
mod scatter;
