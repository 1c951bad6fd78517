//! The person at the terminal: Ctrl-C, notices and the progress bar.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use twoslot_source::files::{Notice, Observer};

/// Work that ends sooner gets no bar.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
const STEPS: u64 = 1000;

/// The handlers are installed on first use, so that a command that never looks just dies.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let interrupted = Arc::<AtomicBool>::default();
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal ends the program, which is the next best thing.
        let _ = flag::register_conditional_shutdown(signal, 128 + signal, interrupted.clone());
        let _ = flag::register(signal, interrupted.clone());
    }
    interrupted
});

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Whether Ctrl-C has been pressed since the first call. A second press ends the program at once.
pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Shows how much of the work is done, if it is long and standard error is a terminal.
pub fn progress(share: f64) {
    static DUE: LazyLock<Option<Instant>> = LazyLock::new(|| {
        io::stderr()
            .is_terminal()
            .then(|| Instant::now() + PROGRESS_DELAY)
    });
    if DUE.is_some_and(|due| Instant::now() >= due) {
        let style = || {
            ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left")
                .expect("a valid template")
        };
        BAR.get_or_init(|| ProgressBar::new(STEPS).with_style(style()))
            .set_position((share * STEPS as f64) as u64);
    }
}

/// Removes the progress bar for good.
pub fn end_progress() {
    BAR.get_or_init(ProgressBar::hidden).finish_and_clear();
}

/// Prints something without the progress bar in its way.
pub fn above_progress<T>(print: impl FnOnce() -> T) -> T {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Says something on standard error, if anyone listens there.
pub fn note(text: impl fmt::Display) {
    let _ = above_progress(|| writeln!(io::stderr(), "twoslot: {text}"));
}

/// Writes to standard output.
pub fn print(text: impl AsRef<[u8]>) -> io::Result<()> {
    match text.as_ref() {
        [] => Ok(()),
        text => above_progress(|| io::stdout().write_all(text)),
    }
}

/// What follows the reading and writing of samples for the user.
pub fn observer() -> Arc<dyn Observer> {
    struct User;
    impl Observer for User {
        fn notice(&self, notice: &Notice) {
            note(notice);
        }
        fn progress(&self, share: f64) {
            progress(share);
        }
        fn stopped(&self) -> bool {
            interrupted()
        }
    }
    Arc::new(User)
}
