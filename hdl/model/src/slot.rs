//! What the receiver gives out for each slot.

use crate::SAMPLE_RATE;

/// A frequency.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Hertz(pub f64);

/// One received slot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    /// What the receiver measured.
    pub report: SlotReport,
    /// Four times the natural log-likelihood ratio of each bit, positive for 0 and never zero, in
    /// the order sent: symbols 0 to 179 of a downlink slot, 6 to 173 of an uplink burst, or 120 of
    /// H-D8PSK.
    pub soft: Vec<i8>,
}

/// The measurements of one slot, as the words of the core's report stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlotReport([u16; SlotReport::WORDS]);

/// Bits of a report's first word.
pub mod flag {
    /// The slot's boundaries come from a sync word.
    pub const LOCKED: i32 = 1;
    /// The samples fit the modulation better than noise does.
    pub const SIGNAL: i32 = 2;
    /// The slot has a sync word of its own.
    pub const SYNC: i32 = 4;
    /// The spectrum is mirrored.
    pub const MIRRORED: i32 = 8;
    /// The burst is from the second of the two radios.
    pub const RADIO: i32 = 16;
    /// The number of the winning tracker starts at this bit.
    pub const TRACKER_SHIFT: u32 = 5;
}

impl SlotReport {
    /// Words in a report: flags, start (low, high), level, carrier offset, quality.
    pub const WORDS: usize = 6;

    /// A report from the words of the stream.
    pub const fn from_words(words: [u16; Self::WORDS]) -> Self {
        Self(words)
    }

    fn has(&self, flag: i32) -> bool {
        i32::from(self.0[0]) & flag != 0
    }

    /// Whether the slot's boundaries, the carrier and the mirroring were settled by a sync word.
    ///
    /// A downlink receiver without lock still gives out 180 symbols at a time, from anywhere.
    /// H-D8PSK has no sync word, and never locks.
    pub fn locked(&self) -> bool {
        self.has(flag::LOCKED)
    }

    /// Whether the samples fit the modulation better than noise does.
    pub fn signal(&self) -> bool {
        self.has(flag::SIGNAL)
    }

    /// Whether a sync word was read: the S-ISCH before a downlink slot, or an uplink burst's own.
    pub fn sync(&self) -> bool {
        self.has(flag::SYNC)
    }

    /// Whether the spectrum is mirrored. The soft bits are already corrected for it.
    pub fn mirrored(&self) -> bool {
        self.has(flag::MIRRORED)
    }

    /// Which of the two radios sent an uplink burst, 0 or 1. The numbers are not logical channels.
    pub fn radio(&self) -> u8 {
        self.has(flag::RADIO).into()
    }

    /// The channel tracker whose decisions were taken, from 0 (the slowest).
    pub fn tracker(&self) -> u8 {
        (self.0[0] >> flag::TRACKER_SHIFT & 7) as u8
    }

    /// When the slot began, in samples since reset: the peak of a downlink slot's symbol 0, or the
    /// start of an uplink burst's first fill symbol.
    ///
    /// The core's count wraps every 350 s, so this needs the number of samples `received` so far,
    /// give or take two minutes.
    pub fn start(&self, received: u64) -> f64 {
        let start = u32::from(self.0[1]) | u32::from(self.0[2]) << 16;
        let ahead = start.wrapping_sub((received << 8) as u32) as i32;
        received as f64 + f64::from(ahead) / 256.0
    }

    /// The level inside the channel filter, in decibels relative to a full-scale carrier.
    pub fn level_dbfs(&self) -> f64 {
        // The word is the mean of |I| + |Q|, which is 4/pi of a rotating carrier's amplitude.
        let amplitude = f64::from(self.0[3].max(1)) * std::f64::consts::FRAC_PI_4;
        20.0 * (amplitude / 32_768.0).log10()
    }

    /// The carrier's distance from the centre of the input.
    pub fn carrier_offset(&self) -> Hertz {
        Hertz(f64::from(self.0[4] as i16) * f64::from(SAMPLE_RATE) / 65_536.0)
    }

    /// Signal over what the detector could not explain, in decibels. In white noise it is Eb/N0
    /// to within 1 dB, from 3 to 15 dB.
    pub fn quality_db(&self) -> f64 {
        10.0 * (f64::from(self.0[5].max(1)) / 16.0).log10()
    }
}

/// Joins a core's two output streams into slots. A slot's soft bits come before its report.
#[derive(Debug, Default)]
pub struct SlotAssembler {
    soft: Vec<i8>,
    words: Vec<u16>,
}

impl SlotAssembler {
    /// Takes the next word of the soft-bit stream.
    pub fn soft_bit(&mut self, bit: i8) {
        self.soft.push(bit);
    }

    pub(crate) fn soft_bits(&mut self, bits: impl Iterator<Item = i8>) {
        self.soft.extend(bits);
    }

    /// Takes the next word of the report stream, and gives the slot if that ends it.
    pub fn report_word(&mut self, word: u16) -> Option<Slot> {
        self.words.push(word);
        let report = SlotReport(self.words.as_slice().try_into().ok()?);
        self.words.clear();
        Some(Slot {
            report,
            soft: std::mem::take(&mut self.soft),
        })
    }
}
