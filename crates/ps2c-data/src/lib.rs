//! Collections of time series, readers for their file formats, and resampling.
