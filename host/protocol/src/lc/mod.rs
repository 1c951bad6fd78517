//! Link Control words.
