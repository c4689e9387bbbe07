//! Time series classification with sampled patterns and shapelets.
