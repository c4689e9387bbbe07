//! MATLAB's files of versions 5 to 7. The crate matfile reads no structs, in which much bearing data
//! comes, and unpacks without a bound.

pub(crate) mod recording;
mod variables;
