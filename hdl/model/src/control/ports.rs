//! The ports through which the control program steers the receiver's blocks.
//!
//! An access waits until the work started by the one before has ended, so results never depend on
//! how fast samples come or go. In the full build the reader is the downconverter, and the trellis
//! and the soft output are the engine.

/// What the program can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// The reader's last scaled sample, packed.
    Sample,
    /// The reader's level.
    Level,
    /// Twice the number of the sample on which the best sync match ends, plus 1 if it is mirrored.
    MatchEnd,
    /// The correlation of that match, packed.
    MatchSum,
    /// The addressed word of the trellis's memory, packed; or the engine's addressed lane.
    Trellis,
    /// Of the compact build: the cost of each tracker in turn. Reading clears it.
    Cost,
    /// The next margin of the soft output.
    Margin,
    /// The register [`RxCenter`](crate::Register::RxCenter).
    Center,
    /// Of the full build: the sum of I since the last seek, before the gain.
    SumI,
    /// The same of Q.
    SumQ,
}

/// What the program can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// The reader's oscillator phase.
    Phase,
    /// The reader's oscillator frequency.
    Frequency,
    /// The reader's two gains, packed.
    Gain,
    /// Moves the reader, in eighths of a sample.
    Seek,
    /// Reads so many samples, for the block named by [`TO_SEARCH`] or [`TO_TRELLIS`], or for none.
    Read,
    /// An address in the trellis's memory.
    Address,
    /// Writes the addressed word, or every lane of the addressed register.
    Trellis,
    /// The soft output's cursor.
    Cursor,
    /// Runs a [`Pass`](crate::blocks::soft_output::Pass) of the soft output, or is the engine's
    /// [`command`](crate::blocks::engine::Engine::command).
    Pass,
    /// Sends a soft bit.
    Soft,
    /// Sends a word of the slot's report.
    Report,
    /// Of the full build: the tone that the notch takes away, packed.
    Tone,
    /// Its frequency.
    ToneFrequency,
    /// Scales and sends all of a slot's soft bits. Only the model's vector path has this port.
    SoftSlot,
}

/// In [`Output::Read`]: the count.
pub const COUNT_MASK: i32 = 0x1FF;
/// In [`Output::Read`]: the samples are a new run of the search.
pub const TO_SEARCH: i32 = 1 << 9;
/// In [`Output::Read`]: the samples, an even number, go to the trellis.
pub const TO_TRELLIS: i32 = 1 << 10;

impl Input {
    /// Every input, by number.
    pub const ALL: [Self; 10] = [
        Self::Sample,
        Self::Level,
        Self::MatchEnd,
        Self::MatchSum,
        Self::Trellis,
        Self::Cost,
        Self::Margin,
        Self::Center,
        Self::SumI,
        Self::SumQ,
    ];
}

impl Output {
    /// Every output, by number.
    pub const ALL: [Self; 14] = [
        Self::Phase,
        Self::Frequency,
        Self::Gain,
        Self::Seek,
        Self::Read,
        Self::Address,
        Self::Trellis,
        Self::Cursor,
        Self::Pass,
        Self::Soft,
        Self::Report,
        Self::Tone,
        Self::ToneFrequency,
        Self::SoftSlot,
    ];
}
