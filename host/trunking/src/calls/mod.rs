//! Call tracking.
