//! What lies between the stations: radio channels and telephone lines.

use std::time::Duration;

use twoslot_protocol::ltr::{CallSign, Key, Prompt, Squelch, Word};

/// One direction of a radio channel or of a telephone line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Path {
    /// From radios to a repeater.
    Uplink,
    /// From a repeater to radios.
    Downlink,
    /// From the telephone exchange to a repeater.
    FromLine,
    /// From a repeater to the exchange.
    ToLine,
}

/// Something that stations send on and listen to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// Which channel or line, counted from 0. Repeaters on one frequency have the same channel.
    pub index: usize,
    /// Which direction.
    pub path: Path,
}

/// What a station puts in the voice band.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sound {
    /// Nothing.
    Silence,
    /// Somebody talks.
    Speech,
    /// DTMF keys, one after another.
    Keys(Vec<Key>),
    /// A prompt tone.
    Prompt(Prompt),
    /// A call sign in Morse.
    Morse(CallSign),
    /// Whatever is received on another link.
    Relay(Link),
}

/// A change in what a station sends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Emission {
    /// The carrier comes on or stays on, and a word begins. It breaks off an unfinished word.
    Word(Word),
    /// The carrier comes on with a squelch code, or with none.
    Carrier(Option<Squelch>),
    /// The voice band changes.
    Sound(Sound),
    /// The carrier goes off, and the voice band falls silent.
    Off,
}

/// What a link's receivers make out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heard {
    /// A word has ended.
    Word {
        /// The word.
        word: Word,
        /// When it began. A receiver that tuned in later has missed it.
        start: Duration,
    },
    /// A carrier came or went.
    Carrier(bool),
    /// A squelch code began or ended.
    Squelch(Option<Squelch>),
    /// A DTMF key was pressed.
    Key(Key),
}

/// Carries emissions to receivers.
pub trait Air {
    /// Changes what `station` sends on `link`. `now` never goes back.
    fn emit(&mut self, now: Duration, station: usize, link: Link, emission: Emission);

    /// Lets time pass until something is heard, or until `limit`.
    fn advance(&mut self, limit: Duration) -> Option<(Duration, Link, Heard)>;
}
