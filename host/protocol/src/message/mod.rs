//! Message declarations.
