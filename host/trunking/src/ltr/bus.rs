//! The repeater data bus: all that a site's controllers share.

use twoslot_protocol::ltr::{Group, Repeater};

/// What a controller writes in its own slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Slot {
    /// Nothing: the repeater is absent or has failed.
    #[default]
    Empty,
    Free,
    Call(Group),
    /// The validator's verdict on this repeater's user has been taken.
    Refused,
    /// Out of the pool, with no group on it.
    Unavailable,
}

/// One pass over the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The controller that timed it, and that validates.
    pub master: Repeater,
    pub slots: [Slot; Repeater::COUNT],
    /// Slot 21: a group in one of the other slots that may not use the site.
    pub invalid: Option<Group>,
}
