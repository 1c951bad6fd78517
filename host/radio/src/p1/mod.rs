//! The Phase 1 modem.
