//! What a repeater's controller and its telephone calls take and give.

use std::time::Duration;

use twoslot_protocol::ltr::Key;

use super::{Emission, Event, Link, Sound};

/// How long a radio's words may be missing before it is taken to have gone.
pub const RADIO_TIMEOUT: Duration = Duration::from_secs(1);

/// What a controller asks of its surroundings.
pub enum Output {
    Air(Emission),
    Line(LineCommand),
    LineSound(Sound),
    Event(Event),
}

/// The links whose audio a controller can pass on.
#[derive(Clone, Copy)]
pub struct Inputs {
    pub uplink: Link,
    pub line: Link,
}

/// What a controller does with its line.
pub enum LineCommand {
    Seize,
    Dial(Vec<Key>),
    Answer,
    HangUp,
}
