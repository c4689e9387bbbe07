//! The BoP, SAX-VSM, BOSS and MiSTiCl time series classifiers.
