//! Metrics, rank tests and critical difference diagrams for comparing classifiers.
