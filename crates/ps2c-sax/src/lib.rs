//! Symbolic aggregate approximation (SAX) of time series.
