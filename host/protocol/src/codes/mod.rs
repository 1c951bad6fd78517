//! Block codes.
