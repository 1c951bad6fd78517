//! The test set behind `twoslot measure` and `twoslot ber`. It does no I/O.
//!
//! The commands are the stable interface; this crate's is not.

pub mod ber;
pub mod measure;
mod numbers;
pub mod plot;
pub mod report;

use twoslot_channel::{Iq, Waveform};

/// The width of a channel, in hertz. Signals are compared behind a filter of this width.
const BANDWIDTH: f64 = 12_500.0;
const RATE: f64 = twoslot_dsp::SAMPLE_RATE as f64;

/// A kind of signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// The Phase 2 downlink.
    Hdqpsk,
    /// The Phase 2 uplink.
    Hcpm,
    /// The eight-phase downlink.
    Hd8psk,
    /// Phase 1 with a constant envelope.
    C4fm,
    /// Linear Phase 1.
    Cqpsk,
    /// LTR's data under FM voice.
    Ltr,
}

impl Signal {
    /// All of them.
    pub const ALL: [Self; 6] = [
        Self::Hdqpsk,
        Self::Hcpm,
        Self::Hd8psk,
        Self::C4fm,
        Self::Cqpsk,
        Self::Ltr,
    ];

    /// Its name for people.
    pub fn name(self) -> &'static str {
        ["H-DQPSK", "H-CPM", "H-D8PSK", "C4FM", "CQPSK", "LTR"][self as usize]
    }

    /// Its name in options and in JSON.
    pub fn key(self) -> &'static str {
        ["hdqpsk", "hcpm", "hd8psk", "c4fm", "cqpsk", "ltr"][self as usize]
    }

    /// The forms that it may have, the usual one first.
    fn waveforms(self) -> &'static [Waveform] {
        match self {
            Self::Hdqpsk => &[Waveform::Hdqpsk],
            Self::Hcpm => &[Waveform::Hcpm],
            Self::Hd8psk => &[Waveform::Hd8psk, Waveform::Hd8pskWide],
            Self::C4fm => &[Waveform::C4fm],
            Self::Cqpsk => &[Waveform::Cqpsk, Waveform::CqpskWide],
            Self::Ltr => &[],
        }
    }
}

/// The dibits or tribits of soft bits.
fn decisions(soft: &[i8], bits: u32) -> Vec<u8> {
    let decide = |bits: &[i8]| twoslot_protocol::codes::soft::decide(bits) as u8;
    soft.chunks_exact(bits as usize).map(decide).collect()
}

/// The modem's receiver for a Phase 2 signal.
fn demodulator(
    backend: &twoslot_device::Backend,
    signal: Signal,
) -> Result<twoslot_phy::p2::Demodulator, twoslot_device::DeviceError> {
    use twoslot_protocol::p2::Direction;
    let direction = if signal == Signal::Hcpm {
        Direction::Inbound
    } else {
        Direction::Outbound
    };
    match signal {
        Signal::Hd8psk => twoslot_phy::p2::Demodulator::hd8psk(backend),
        _ => twoslot_phy::p2::Demodulator::open(backend, direction),
    }
}

/// The slots that the modem makes of a whole signal.
fn demodulate(
    backend: &twoslot_device::Backend,
    signal: Signal,
    samples: &[Iq],
    gain: f64,
) -> Result<Vec<twoslot_phy::p2::TimedSlot>, twoslot_device::DeviceError> {
    let (mut demodulator, mut slots) = (demodulator(backend, signal)?, Vec::new());
    for block in samples.chunks(48_000) {
        demodulator.feed(twoslot_dsp::Block::Iq(&narrowed(block, gain)), &mut slots)?;
    }
    demodulator.finish(&mut slots)?;
    Ok(slots)
}

fn narrowed(samples: &[Iq], gain: f64) -> Vec<twoslot_dsp::Iq> {
    let narrow = |s: &Iq| twoslot_dsp::Iq::new((gain * s.re) as f32, (gain * s.im) as f32);
    samples.iter().map(narrow).collect()
}
