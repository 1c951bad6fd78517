//! The paths of the first release. Everything here is a re-export, and new programs can use the
//! crate that holds it: `twoslot-dsp`, `-device`, `-source`, `-phy`, `-receive` or `-site`.

pub use twoslot_device::{Backend, Device, DeviceError, Duplex, board};
#[doc(hidden)]
pub use twoslot_dsp::Survey;
pub use twoslot_dsp::{Block, Finding, Hertz, Iq, Kind, Occupancy, Resampler, SAMPLE_RATE};
pub use twoslot_phy::{p1, p2};
pub use twoslot_source::{FileDuplex, files};

/// The LTR modem, and the air of a simulated site.
pub mod ltr {
    pub use twoslot_phy::ltr::*;
    pub use twoslot_site::ltr::SampleAir;
}

/// P25 trunking in samples: a monitor of a whole site, and the modems of a simulated one.
pub mod p25 {
    pub use twoslot_phy::p25::Decoded;
    pub use twoslot_receive::Signal;
    pub use twoslot_receive::p25::{Monitor, Observation, Receivers, Settings};
    pub use twoslot_site::p25::{BandError, ModemAir, OnAir, Recorder};
}
