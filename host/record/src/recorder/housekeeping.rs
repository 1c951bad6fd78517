//! What is done by the clock: noticing a stall, reading the lists again, the index and retention.

use std::io;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use chrono::Utc;

use super::names::Names;
use super::{Controls, Shared};
use crate::config::{Config, Findings, Retention, Severity};
use crate::index::{self, Index};

/// How often the gatherer is looked in on.
pub const ROUND: Duration = Duration::from_millis(200);
const TIDY_INTERVAL: Duration = Duration::from_secs(60);

pub struct Housekeeping {
    /// The threads end when these are dropped.
    alive: [Sender<()>; 2],
    tidying: JoinHandle<()>,
}

fn is_alive(alive: &Receiver<()>, pause: Duration) -> bool {
    alive.recv_timeout(pause) == Err(RecvTimeoutError::Timeout)
}

impl Housekeeping {
    pub fn start(config: &Config, controls: &Controls, gatherer: Shared) -> io::Result<Self> {
        let ((first, watching), (second, tidying)) = (mpsc::channel(), mpsc::channel());
        let (out, retention, config, reload) = (
            config.out.clone(),
            config.retention,
            config.clone(),
            controls.reload.clone(),
        );
        thread::Builder::new().name("watch".into()).spawn(move || {
            while is_alive(&watching, ROUND) {
                if reload.swap(false, Ordering::Relaxed) {
                    read_again(&config, &gatherer);
                }
                gatherer
                    .lock()
                    .iter_mut()
                    .for_each(|gatherer| gatherer.notice_stalls());
            }
        })?;
        let tidying = thread::Builder::new().name("tidy".into()).spawn(move || {
            let mut fault = None;
            // While a connection is open, closing another does not write out the index's log.
            let mut index = tidy(&out, retention, &mut fault);
            loop {
                let goes_on = is_alive(&tidying, TIDY_INTERVAL);
                drop(index);
                index = tidy(&out, retention, &mut fault);
                if !goes_on {
                    break;
                }
            }
        })?;
        Ok(Self {
            alive: [first, second],
            tidying,
        })
    }

    /// Tidies once more, unless the recorder is told to stop and that takes long.
    pub fn finish(self, controls: &Controls) {
        drop(self.alive);
        for round in 0.. {
            if self.tidying.is_finished() || (controls.is_stopped() && round > 400) {
                break;
            }
            thread::sleep(Duration::from_millis(5));
        }
    }
}

/// A system whose lists have a mistake keeps those that it has.
fn read_again(config: &Config, gatherer: &Shared) {
    for (number, system) in config.systems.iter().enumerate() {
        let findings = Findings::default();
        let names = Names::read(config, system, &findings);
        for finding in findings.sorted() {
            match finding.severity {
                Severity::Mistake => {
                    tracing::error!("{finding}; {} keeps its old lists", system.name)
                }
                _ => tracing::info!("{finding}"),
            }
        }
        if let (0, Some(gatherer)) = (findings.mistakes(), &mut *gatherer.lock()) {
            gatherer.renew(number, names);
            tracing::info!("{}: the lists of names are reloaded", system.name);
        }
    }
}

/// Brings the index up to date and applies retention. `fault` is the last one that was logged.
fn tidy(out: &Path, retention: Retention, fault: &mut Option<String>) -> Option<Index> {
    let mut note = |error: index::Error| {
        if fault.replace(error.to_string()) != *fault {
            tracing::error!("{error}");
        }
    };
    // On a full disk the index cannot grow, and retention must still make room.
    let mut index = Index::open_fresh(out)
        .map_err(&mut note)
        .or_else(|()| Index::open(out).map_err(drop))
        .ok()?;
    match index.prune(retention, Utc::now()) {
        Ok(0) => {}
        Ok(count) => tracing::debug!("retention has deleted {count} calls"),
        Err(error) => note(error),
    }
    Some(index)
}
