//! Errors to messages and exit codes.

use std::fmt;
use std::io;
use std::process::ExitCode;

use twoslot_source::files::{self, Cause};

use crate::terminal::note;

/// A mistake in the arguments that the parser cannot see. The exit code is 2.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// The user has pressed Ctrl-C. The command ends quietly.
#[derive(Debug)]
pub struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// Makes a note of each warning that the libraries log, such as a board's losses.
pub fn pass_on_warnings() {
    struct Notes;
    impl log::Log for Notes {
        fn enabled(&self, _: &log::Metadata<'_>) -> bool {
            true
        }
        fn log(&self, record: &log::Record<'_>) {
            note(record.args());
        }
        fn flush(&self) {}
    }
    if log::set_logger(&Notes).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

/// Prints the error, unless it only means that the user, or the reader of our output, has had enough.
pub fn report(error: &anyhow::Error) -> ExitCode {
    let cause = error.downcast_ref::<files::Error>().map(|e| &e.cause);
    let io = match cause {
        Some(Cause::Io(io)) => Some(io),
        _ => error.downcast_ref::<io::Error>(),
    };
    if matches!(cause, Some(Cause::Stopped))
        || error.is::<Interrupted>()
        || io.is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    note(format_args!("{error:#}"));
    let missing = matches!(
        cause,
        Some(Cause::MissingRate | Cause::UnknownFormat | Cause::Unsuitable(_))
    );
    ExitCode::from(if missing || error.is::<Usage>() { 2 } else { 1 })
}
