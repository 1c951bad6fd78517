//! Phase 1 frames.
