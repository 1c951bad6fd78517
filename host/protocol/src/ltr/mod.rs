//! LTR words.
