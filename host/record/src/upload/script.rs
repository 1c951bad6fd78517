//! Runs the user's program for a call, without a shell.

use std::fs::Metadata;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, io};

use super::Outcome;

/// `EX_TEMPFAIL` of sysexits.h, with which a script asks to be run again.
const TRY_AGAIN: i32 = 75;

/// Whether a program of this name or path can be run.
pub fn exists(program: &str) -> bool {
    let can_run = |path: &Path| {
        #[cfg(unix)]
        let is_program = |file: Metadata| std::os::unix::fs::MetadataExt::mode(&file) & 0o111 != 0;
        #[cfg(not(unix))]
        let is_program = |_: Metadata| true;
        path.is_file() && path.metadata().is_ok_and(is_program)
    };
    match program.contains(std::path::is_separator) {
        true => can_run(program.as_ref()),
        false => env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .any(|folder| can_run(&folder.join(program))),
    }
}

/// Adds the paths of the WAV file, the record and the MP3 file to `words`.
pub fn run(words: &[String], record: &Path, timeout: Duration) -> Outcome {
    let (program, record) = (
        &words[0],
        std::path::absolute(record).unwrap_or(record.into()),
    );
    if !record.exists() {
        return Outcome::Refused("its files are gone".into());
    }
    let wait = || {
        // Standard input may be a source, and standard output carries the events.
        let mut child = Command::new(program)
            .args(&words[1..])
            .args(["wav", "json", "mp3"].map(|suffix| record.with_extension(suffix)))
            .stdin(Stdio::null())
            .stdout(io::stderr())
            .spawn()?;
        let start = Instant::now();
        while start.elapsed() < timeout {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status));
            }
            std::thread::sleep(
                (start.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(100)),
            );
        }
        child.kill()?;
        child.wait().map(|_| None)
    };
    match wait() {
        Ok(Some(status)) if status.success() => Outcome::Delivered,
        Ok(Some(status)) if status.code() == Some(TRY_AGAIN) => {
            Outcome::Outage(format!("{program} asks to be run again"))
        }
        // Stopping the service also signals the script, whose call must stay in the queue.
        Ok(Some(status)) if status.code().is_none() => {
            Outcome::Outage(format!("{program} ended with {status}"))
        }
        Ok(Some(status)) => Outcome::Refused(format!("{program} ended with {status}")),
        Ok(None) => Outcome::Refused(format!(
            "{program} was killed after {} s",
            timeout.as_secs_f64()
        )),
        Err::<_, io::Error>(error) => Outcome::Outage(format!("{program}: {error}")),
    }
}
