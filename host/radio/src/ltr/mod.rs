//! The LTR modem.
