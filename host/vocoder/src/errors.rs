//! The standard's rules for repeating a frame and for muting (96-104, 196-205).

use twoslot_protocol::call::Codec;

/// What is known of the channel's errors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Errors {
    /// A running estimate of the bit error rate.
    pub rate: f64,
    /// Bits corrected in this frame.
    pub total: u8,
    /// Those in its fifth word, which holds the voicing at full rate.
    pub fifth: u8,
}

impl Errors {
    pub fn count(&mut self, codec: Codec, total: u8, fifth: u8) {
        let weight = match codec {
            Codec::FullRate => 0.000365,
            Codec::HalfRate => 0.001064,
        };
        let rate = 0.95 * self.rate + weight * f64::from(total);
        *self = Self { rate, total, fifth };
    }

    /// `first` is the number of bits corrected in the frame's first word.
    pub fn call_for_repeat(&self, codec: Codec, first: u8) -> bool {
        match codec {
            Codec::FullRate => first >= 2 && f64::from(self.total) >= 10.0 + 40.0 * self.rate,
            Codec::HalfRate => first >= 4 || first >= 2 && self.total >= 6,
        }
    }

    pub fn call_for_mute(&self, codec: Codec) -> bool {
        match codec {
            Codec::FullRate => self.rate > 0.0875,
            Codec::HalfRate => self.rate > 0.096,
        }
    }
}
