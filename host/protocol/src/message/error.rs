//! Why a message cannot be built.

use std::fmt::Display;

/// Why a message cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field has a value that it cannot hold.
    #[error("{field} is {value}, but must be {range}")]
    Range {
        /// The field's name.
        field: String,
        /// The value given.
        value: String,
        /// The values that it can hold.
        range: String,
    },
    /// A field without a default was left out.
    #[error("the field {0} is missing")]
    Missing(String),
    /// A JSON member is no field of the message.
    #[error("there is no field {field:?} in this message, which has {known}")]
    Unexpected {
        /// The member's name.
        field: String,
        /// The fields that the message has.
        known: String,
    },
    /// No message has this name.
    #[error("no message is called {0:?}")]
    UnknownName(String),
}

impl Error {
    /// Names the first member whose `given` value is not what the message called `name` has.
    pub(crate) fn conflict(
        name: &str,
        given: [(&str, String); 4],
        wanted: [(&str, String); 4],
    ) -> Self {
        let n = (0..3).find(|&n| given[n] != wanted[n]).unwrap_or(3);
        Self::range(
            given[n].0,
            &given[n].1,
            format!("{} in {name}", wanted[n].1),
        )
    }

    pub(crate) fn range(field: &str, value: impl Display, range: impl Display) -> Self {
        Self::Range {
            field: field.into(),
            value: value.to_string(),
            range: range.to_string(),
        }
    }
}
