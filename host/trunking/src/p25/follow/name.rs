//! Names that come from outside.

use std::fmt;

/// Text that is safe to print: up to 80 characters, none of which controls a terminal, breaks a
/// line or changes the direction of writing.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Name(String);

impl Name {
    /// `text`, trimmed and cut, with a space for each character that is not safe.
    pub fn new(text: &str) -> Self {
        let unsafe_to_print = |c: char| {
            c.is_control()
                || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        };
        let safe = text.replace(unsafe_to_print, " ");
        Self(String::from_iter(safe.trim().chars().take(80)))
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
