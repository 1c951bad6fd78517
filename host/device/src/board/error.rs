//! Why a board cannot be used, and what to do about it.

use twoslot_model::Role;

/// A board that could not be opened, or that failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each has its message")]
pub enum Error {
    #[error(
        "this system has no USB bus that libusb can use; in a container or a virtual machine, pass the board through"
    )]
    NoBus,
    #[error(
        "no board is connected (an FTDI bridge 0403:6010 or 0403:6015); check that the cable carries data"
    )]
    NoBoard,
    #[error("no board is called {wanted}; `twoslot board list` shows these: {present}")]
    NoSuchBoard { wanted: String, present: String },
    #[error("several devices could be the board; pick one with --device usb:NAME from these: {0}")]
    SeveralBoards(String),
    #[error(
        "no permission to open the board at {0}; install udev/70-twoslot.rules in /etc/udev/rules.d \
         and plug the board in again (on Windows, bind its interface to WinUSB with Zadig)"
    )]
    NoPermission(String),
    #[error(
        "the board is in use; close the terminal, the programmer or the other twoslot that has it open"
    )]
    Busy,
    #[error("the board was unplugged or lost power; plug it in and start again")]
    Unplugged,
    #[error("a USB endpoint of the board stays stalled; plug the board in again")]
    Stalled,
    #[error("USB failed ({0}); try another cable or port")]
    Usb(String),
    #[error(
        "the board sends nothing; load a bitstream with `twoslot board flash`, and check the \
         FPGA's line to the bridge (to_host)"
    )]
    Silent,
    #[error(
        "what the board sends is not twoslot's link; load the right bitstream with `twoslot board flash`"
    )]
    WrongBitstream,
    #[error(
        "the bitstream speaks version {found} of the link, and this program version {wanted}; run \
         `make bitstreams` and `twoslot board flash`"
    )]
    WrongVersion { found: u8, wanted: u8 },
    #[error("{loaded} has no {role:?} core; load {wanted} with `twoslot board flash {wanted}`")]
    MissingRole {
        role: Role,
        loaded: &'static str,
        wanted: &'static str,
    },
    #[error("the board does not hear the host; check the bridge's line to the FPGA (from_host)")]
    Deaf,
    #[error(
        "the board has stopped {0}; check the radio module's bit clock and power, and start again"
    )]
    Stuck(&'static str),
    /// The radio module does not work. The text names the likely wire.
    #[error("{0}")]
    Radio(String),
    #[error("{0:.6} MHz is outside the radio's range of 400 to 510 MHz")]
    OutOfRange(f64),
    #[error("{0}")]
    Setting(&'static str),
    #[error(
        "no Phase 2 downlink was heard in 3 s, so there are no slots to send in; check it with `twoslot board tune`"
    )]
    NoSite,
    #[error("the board has unkeyed, because {0}")]
    Unkeyed(&'static str),
    #[error(
        "this build has no simulator; install Verilator and build with `make build` (cargo's `--features sim`)"
    )]
    NoSimulator,
    #[cfg(feature = "sim")]
    #[error(transparent)]
    Simulation(#[from] twoslot_board::Error),
}
