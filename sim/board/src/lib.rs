//! twoslot's Verilog under Verilator.
//!
//! With `TWOSLOT_VCD` set to a folder, each simulation writes its waveforms there.
//!
//! ```
//! use twoslot_board::SimCore;
//! use twoslot_model::{Core, Role, Symbol};
//!
//! let (mut simulated, mut modelled) = (Vec::new(), Vec::new());
//! SimCore::new(Role::Base)?.transmit(&[Symbol::PlusThree; 20], &mut simulated)?;
//! Core::new(Role::Base).transmit(&[Symbol::PlusThree; 20], &mut modelled);
//! assert_eq!(simulated, modelled);
//! # Ok::<(), twoslot_board::Error>(())
//! ```

#[doc(hidden)]
pub mod board;
mod designs;
mod sim_core;
#[doc(hidden)]
pub mod simulation;

pub use sim_core::SimCore;

/// A simulation that could not start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The waveform file could not be made.
    #[error("cannot write waveforms to {} (from TWOSLOT_VCD): {source}", path.display())]
    Waveforms {
        /// The file.
        path: std::path::PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// The Verilog neither moved a word nor became idle. That is a fault in twoslot.
    #[error("the simulated core has stopped responding")]
    Stuck,
}
