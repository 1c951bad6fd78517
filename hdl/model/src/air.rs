//! What goes in and out of the modem, and the dimensions of the air interface.

use num_complex::Complex;

/// Samples a second, in and out.
pub const SAMPLE_RATE: u32 = 48_000;
/// Samples in a symbol.
pub const SYMBOL_SAMPLES: usize = 8;
/// Samples in a symbol of H-D8PSK.
pub const D8PSK_SYMBOL_SAMPLES: usize = 12;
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
    /// Receives and sends H-D8PSK, which has no framing. Its slots are any 120 symbols in a row.
    D8psk,
}

/// Which receiver a core has. Both have the same ports, and send the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Build {
    /// Fits an iCE40 UP5K.
    Compact = 0,
    /// For an ECP5 and for software: it also copes with strong neighbours, tones, moving echoes and
    /// radios whose deviation is off.
    #[default]
    Full = 1,
}

impl Build {
    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Compact => "compact",
            Self::Full => "full",
        }
    }
}

impl std::str::FromStr for Build {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = [Self::Full, Self::Compact]
            .into_iter()
            .find(|build| build.name() == text);
        named.ok_or("the builds are full and compact".into())
    }
}

/// What a trellis receives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// H-DQPSK.
    Down,
    /// H-CPM.
    Up,
}

impl Role {
    /// Every role.
    pub const ALL: [Self; 3] = [Self::Subscriber, Self::Base, Self::D8psk];

    /// What its trellis receives, if it has one.
    #[doc(hidden)]
    pub const fn link(self) -> Option<Link> {
        match self {
            Role::Subscriber => Some(Link::Down),
            Role::Base => Some(Link::Up),
            Role::D8psk => None,
        }
    }

    /// The name of its core's Verilog file, and after `twoslot_` of the module.
    #[doc(hidden)]
    pub fn core_name(self, build: Build) -> String {
        let role = format!("{self:?}").to_lowercase();
        match build {
            Build::Compact => role,
            Build::Full => role + "_full",
        }
    }

    /// The soft bits of a slot that it receives.
    pub(crate) const fn slot_bits(self) -> usize {
        match self {
            Role::Base => 2 * BURST_SYMBOLS,
            Role::Subscriber | Role::D8psk => 2 * SLOT_SYMBOLS,
        }
    }

    /// Samples by which this role's continuous modulator lags its input.
    ///
    /// With that many dropped, H-DQPSK symbol `k` peaks on sample `8 k`, and the frequency pulse
    /// of H-CPM symbol `k` is centred on sample `8 k + 4`. H-D8PSK symbol `k` peaks on sample
    /// `12 k`. Bursts have no lag.
    pub const fn transmit_delay(self) -> usize {
        match self {
            Role::Subscriber => 12,
            Role::Base => 32,
            Role::D8psk => 48,
        }
    }
}

/// One input of a modulator. The discriminant is the word on the core's symbol stream.
///
/// The levels of 5 and 7 are H-D8PSK's. The other modulators take them as blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Symbol {
    /// Dibit 00, tribit 000.
    PlusOne = 0,
    /// Dibit 01, tribit 001.
    PlusThree = 1,
    /// Dibit 10, tribit 100.
    MinusOne = 2,
    /// Dibit 11, tribit 101.
    MinusThree = 3,
    /// No symbol. H-DQPSK sends no pulse and H-CPM holds its phase. Between bursts it stands for
    /// a whole silent slot.
    Blank = 4,
    /// Tribit 010.
    PlusSeven = 8,
    /// Tribit 011.
    PlusFive = 9,
    /// Tribit 110.
    MinusSeven = 10,
    /// Tribit 111.
    MinusFive = 11,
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

    /// The H-D8PSK symbol of a tribit, or `None` above 7.
    pub const fn from_tribit(tribit: u8) -> Option<Self> {
        use Symbol::*;
        const ALL: [Symbol; 8] = [
            PlusOne, PlusThree, PlusSeven, PlusFive, MinusOne, MinusThree, MinusSeven, MinusFive,
        ];
        if tribit < 8 {
            Some(ALL[tribit as usize])
        } else {
            None
        }
    }

    /// What a modulator with four levels makes of it.
    pub(crate) fn of_four(self) -> Self {
        Self::from_dibit(self as u8).unwrap_or(Self::Blank)
    }

    /// The symbol's value in the standard's formulas.
    pub const fn level(self) -> i8 {
        [1, 3, -1, -3, 0, 0, 0, 0, 7, 5, -7, -5][self as usize]
    }
}
