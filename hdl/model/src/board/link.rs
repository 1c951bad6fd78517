//! The host link: 3 Mbaud, 8N1, in frames.
//!
//! A frame ends in [`FLAG`]. Inside it, that byte and [`ESCAPE`] are sent as [`ESCAPE`] and the
//! byte XOR [`FLIP`]. Its last two bytes are a CRC-16/IBM-3740. Words go high byte first.
//!
//! To the board go a sequence number (1 byte), an [`Address`] (1) and words. The board takes only
//! the number that it expects, so the host sends again whatever is not acknowledged.
//!
//! From the board come a [`kind`] (1 byte), a sequence number (2), an index (2) and the body.

/// Changes whenever anything here does.
pub const VERSION: u8 = 1;
/// The first word of every status.
pub const MAGIC: u16 = u16::from_be_bytes(*b"TS");
/// Millions of bits a second.
pub const MEGABAUD: u32 = 3;
/// Ends a frame.
pub const FLAG: u8 = 0x7E;
/// Stands before a byte that has been changed.
pub const ESCAPE: u8 = 0x7D;
/// The change.
pub const FLIP: u8 = 0x20;
/// Clocks from one status to the next.
pub const STATUS_CLOCKS: u32 = 1 << 16;
/// Clocks without a frame from the host after which the board unkeys: 175 ms at 24 MHz.
pub const QUIET_CLOCKS: u32 = 1 << 22;
/// Clocks in the unit of [`Address::Key`]: 87 ms at 24 MHz.
pub const KEY_CLOCKS: u32 = 1 << 21;
/// In a symbol stream: the symbols after this word wait for the slot in its low bits.
pub const AT_SLOT: u16 = 1 << 15;
/// Slot numbers wrap here.
pub const SLOT_NUMBERS: u16 = 1 << 12;

/// What a frame from the host is for. All but [`Address::Data`] have one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Address {
    /// Only shows that the host is there.
    Nothing = 0,
    /// Unkeys, and clears the cores, the queues and [`Address::Setup`]. The word is how far, in
    /// quarters of a sample, the slot timer runs ahead of the received samples.
    Restart = 1,
    /// The bits of [`setup`].
    Setup = 2,
    /// A transfer with the radio chip. A write to its mode register cannot set the driver's bit.
    Spi = 3,
    /// Allows transmission for so many [`KEY_CLOCKS`], unless it is allowed already. 0 unkeys.
    Key = 4,
    /// Added to every I sent to the radio.
    OffsetI = 5,
    /// Added to every Q sent to the radio.
    OffsetQ = 6,
    /// Plus a core register's address: shows it in [`Status::CoreRegister`].
    ShowCore = 0x20,
    /// Plus a core register's address: writes and shows it.
    WriteCore = 0x30,
    /// Words for the queue: symbols, or I and Q by turns.
    Data = 0x80,
}

/// The bits of [`Address::Setup`].
pub mod setup {
    /// The radio's sample stream is running.
    pub const RADIO: u16 = 1;
    /// Its reference is 38.4 MHz, not 32.
    pub const FAST_REFERENCE: u16 = 1 << 1;
    /// Its I and Q are exchanged.
    pub const SWAP: u16 = 1 << 2;
    /// Samples go to it even while unkeyed, for its loop-back.
    pub const LOOP_BACK: u16 = 1 << 3;
    /// Its reset pin is high.
    pub const RADIO_RESET: u16 = 1 << 4;
    /// Its samples go to the host.
    pub const RADIO_TO_HOST: u16 = 1 << 5;
    /// The modulator's samples go to the host instead of the radio.
    pub const MODULATOR_TO_HOST: u16 = 1 << 6;
    /// The queue holds samples for the cores, which then do not hear the radio.
    pub const HOST_TO_CORES: u16 = 1 << 7;
    /// The queue holds samples for the radio. With neither bit, it holds symbols.
    pub const HOST_TO_RADIO: u16 = 1 << 8;
    /// Two bits: the role whose modulator and registers are in use.
    pub const SENDER_SHIFT: u32 = 9;
    /// A bit for each role whose receiver runs.
    pub const LISTENERS_SHIFT: u32 = 11;
}

/// The kinds of frame from the board. Below these, the kind is a role's number, and the body is
/// the soft bits and the report of a slot; the index of a subscriber's slot is its number.
pub mod kind {
    /// I and Q by turns. The index counts their words.
    pub const SAMPLES: u8 = 3;
    /// The words of [`Status`](super::Status).
    pub const STATUS: u8 = 4;
}

/// The words of a status frame. Counts wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// [`MAGIC`].
    Magic,
    /// [`VERSION`] (8 bits), the clock in megahertz (5), and a bit for each role (3).
    Identity,
    /// The sequence number expected next (8 bits), and the [`flag`]s.
    Progress,
    /// Words taken from the queue, which is the credit. The host fills at most 11/16 of the queue.
    Taken,
    /// Frames refused (8 bits), and the last byte from the radio chip.
    Answer,
    /// The core register last named.
    CoreRegister,
    /// What [`Address::Setup`] holds.
    Setup,
    /// The base-2 logarithm of the queue's size (4 bits), and the number of the next slot to start.
    Slot,
    /// Bursts dropped (8 bits), and times that the transmitter ran out of samples.
    Faults,
    /// Words from the radio chip.
    RadioWords,
}

impl Status {
    /// How many there are.
    pub const WORDS: usize = Self::RadioWords as usize + 1;
}

/// The low byte of [`Status::Progress`].
pub mod flag {
    /// Transmission is allowed.
    pub const KEYED: u16 = 1;
    /// The board unkeyed because the host went quiet.
    pub const HOST_WAS_QUIET: u16 = 1 << 1;
    /// The board unkeyed because the time was up.
    pub const TIME_WAS_UP: u16 = 1 << 2;
    /// A transfer with the radio chip is waiting or under way.
    pub const SPI_BUSY: u16 = 1 << 3;
    /// All that was queued has been worked off and sent.
    pub const IDLE: u16 = 1 << 4;
    /// There is a slot grid to send on.
    pub const GRID: u16 = 1 << 5;
    /// The radio's bit clock has run since the last status.
    pub const BIT_CLOCK: u16 = 1 << 6;
    /// Samples are going to the radio.
    pub const SENDING: u16 = 1 << 7;
}
