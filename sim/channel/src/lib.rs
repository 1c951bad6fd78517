//! The standard's waveforms and the radio channel, in floating point.
//!
//! Nothing here shares arithmetic with the golden model, so each can check the other. Every signal
//! is at 48 kS/s and has unit RMS while its transmitter is on.
//!
//! ```
//! use twoslot_channel::{Channel, downlink, quantize};
//! use twoslot_model::Hertz;
//!
//! let sent = downlink(24, 1);
//! let channel = Channel::new(7).eb_n0_db(6.0).carrier_offset(Hertz(300.0)).level_db(-20.0);
//! let samples = quantize(&channel.apply(&sent.samples));
//! assert_eq!(samples.len(), 24 * 1440);
//! ```

mod channel;
mod fading;
mod filter;
mod interference;
mod interpolate;
mod modulation;
mod noise;
mod quantize;
pub mod reference;
mod stream;
mod traffic;
mod waveform;

pub use channel::{Channel, Path};
pub use filter::low_pass;
pub use modulation::Waveform;
pub use noise::Noise;
pub use quantize::{dequantize, quantize};
pub use stream::Stream;
pub use traffic::{LogicalChannel, Transmission, downlink, uplink};
pub use waveform::{hcpm, hcpm_burst, hcpm_phase_response, hdqpsk};

/// One IQ sample, with a transmitter's RMS amplitude as the unit.
pub type Iq = num_complex::Complex<f64>;

const RATE: f64 = twoslot_model::SAMPLE_RATE as f64;

/// sin(πx) / πx.
fn sinc(x: f64) -> f64 {
    let angle = std::f64::consts::PI * x;
    if angle == 0.0 {
        1.0
    } else {
        angle.sin() / angle
    }
}
