//! P25 voice frames to sound, without I/O.
//!
//! A [`Decoder`] serves one call, and gives 20 ms of sound for each frame, received or missing. A
//! [`Leveller`] brings that sound, or any other at 8 kHz, to a steady level. A
//! [`CallSound`] joins the two for a received call, keeps its time, and keeps it silent if it is
//! encrypted.
//!
//! ```
//! use twoslot_protocol::call::{Codec, VoiceFrame};
//! use twoslot_protocol::p1::TONE;
//! use twoslot_vocoder::{Decoder, Leveller};
//!
//! let mut decoder = Decoder::new(Codec::FullRate)?;
//! let (mut leveller, mut sound) = (Leveller::default(), Vec::new());
//! let frame = VoiceFrame::FullRate { bits: TONE, errors: 0 };
//! leveller.push(&decoder.decode(&frame), &mut sound);
//! leveller.push(&decoder.conceal(), &mut sound);
//! leveller.finish(&mut sound);
//! assert_eq!(sound.len(), 320);
//! # Ok::<(), twoslot_vocoder::NoHalfRate>(())
//! ```
//!
//! Numbers in brackets are those of equations in TIA-102.BABA-A.

#![forbid(unsafe_code)]

mod call_sound;
mod decoder;
mod enhancement;
mod errors;
mod frame_clock;
mod full_rate;
#[cfg(feature = "half-rate")]
mod half_rate;
mod leveller;
mod model;
mod plausibility;
mod prediction;
mod unvoiced;
#[cfg(test)]
mod vectors;
mod voiced;

pub use call_sound::CallSound;
pub use decoder::{Decoder, NoHalfRate, Tally};
pub use leveller::Leveller;
pub use plausibility::looks_encrypted;

/// Samples a second.
pub const SAMPLE_RATE: u32 = 8000;
/// Samples in a frame.
pub const FRAME_SAMPLES: usize = 160;

/// The sound of one frame. Full scale is 1.
pub type Samples = [f32; FRAME_SAMPLES];

/// A sample as 16 bits.
pub fn pcm(sample: f32) -> i16 {
    (sample * 32768.0 + 0.5f32.copysign(sample)) as i16
}

/// Fades the last 5 ms of `sound`, so that it ends without a click.
pub fn fade_out(sound: &mut [i16]) {
    const LENGTH: i32 = 40;
    for (sample, weight) in sound.iter_mut().rev().zip(0..LENGTH) {
        *sample = (i32::from(*sample) * weight / LENGTH) as i16;
    }
}
