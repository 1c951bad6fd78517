//! What goes in and out of the modem, and the dimensions of the air interface.

use num_complex::Complex;

/// Samples a second, in and out.
pub const SAMPLE_RATE: u32 = 48_000;
/// Samples in a symbol.
pub const SYMBOL_SAMPLES: usize = 8;
/// Symbols in a 30 ms slot.
pub const SLOT_SYMBOLS: usize = 180;
/// Samples in a 30 ms slot.
pub const SLOT_SAMPLES: usize = SLOT_SYMBOLS * SYMBOL_SAMPLES;
/// Unmodulated symbols at each end of an uplink slot.
pub const FILL_SYMBOLS: usize = 6;
/// Symbols that an uplink burst carries: numbers 6 to 173 of its slot.
pub const BURST_SYMBOLS: usize = SLOT_SYMBOLS - 2 * FILL_SYMBOLS;
/// RMS amplitude of both modulators, 6 dB below full scale.
pub const UNIT_AMPLITUDE: i16 = 16_384;

/// One IQ sample.
pub type Sample = Complex<i16>;

/// Which end of the link a core is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A radio: receives H-DQPSK and sends H-CPM.
    Subscriber,
    /// A site: receives H-CPM and sends H-DQPSK.
    Base,
}

impl Role {
    /// Samples by which this role's continuous modulator lags its input.
    ///
    /// With that many dropped, H-DQPSK symbol `k` peaks on sample `8 k`, and the frequency pulse
    /// of H-CPM symbol `k` is centred on sample `8 k + 4`. Bursts have no lag.
    pub const fn transmit_delay(self) -> usize {
        match self {
            Role::Subscriber => 12,
            Role::Base => 32,
        }
    }
}

/// One input of a modulator. The discriminant is the word on the core's symbol stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Symbol {
    /// Dibit 00.
    PlusOne = 0,
    /// Dibit 01.
    PlusThree = 1,
    /// Dibit 10.
    MinusOne = 2,
    /// Dibit 11.
    MinusThree = 3,
    /// No symbol. H-DQPSK sends no pulse and H-CPM holds its phase. Between bursts it stands for
    /// a whole silent slot.
    Blank = 4,
}

impl Symbol {
    /// The symbol of a dibit, or `None` above 3.
    pub const fn from_dibit(dibit: u8) -> Option<Self> {
        match dibit {
            0 => Some(Self::PlusOne),
            1 => Some(Self::PlusThree),
            2 => Some(Self::MinusOne),
            3 => Some(Self::MinusThree),
            _ => None,
        }
    }

    /// The symbol's value in the standard's formulas.
    pub const fn level(self) -> i8 {
        [1, 3, -1, -3, 0][self as usize]
    }
}
