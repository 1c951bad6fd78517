//! The recorder: any number of sources and systems, to calls on disk, uploads and MQTT.
//!
//! ```text
//! Receiver -> Queue -> Gatherer (sound, joining, duplicates) -> Keeper (files, index, queues)
//!                                                            -> MQTT's outbox, and the reports
//! ```
//!
//! The receiver has the calling thread. The gatherer and the keeper share one behind the queue.
//! Reports, housekeeping, MQTT and each upload have their own.

pub(crate) mod call;
mod duplicates;
mod gatherer;
mod housekeeping;
mod join;
mod keeper;
mod names;
mod report;
mod sources;
mod spool;
mod systems;
mod talk;

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, ensure};
use twoslot_receive::{Event, Output, Queue, Receiver, Speech};

use crate::config::{Config, Findings, Severity};
use crate::mqtt::Publisher;
use crate::status::{Health, SharedStatus, SourceStatus, SystemStatus};
use crate::upload::Uploader;
use gatherer::{Gatherer, Outputs};
use housekeeping::Housekeeping;
use keeper::Keeper;
use names::Names;
use report::Reporter;
pub use report::{Report, Saved, Stage};

/// Steers a running recorder from another thread, or from a signal's handler.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Controls {
    /// Set it to complete the calls in progress, and stop.
    pub stop: Arc<AtomicBool>,
    /// Set it to have the lists of names read again.
    pub reload: Arc<AtomicBool>,
}

impl Controls {
    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

/// Reads a configuration and the files that it names, and finds the channels that no source
/// covers. There is no configuration if any finding is a mistake. It opens no radio and calls no server.
pub fn read(path: &Path) -> (Option<Config>, Findings) {
    let findings = Findings::default();
    let config = Config::read_in_part(path, &findings).inspect(|config| check(config, &findings));
    (config.filter(|_| findings.mistakes() == 0), findings)
}

fn check(config: &Config, findings: &Findings) {
    let spans = Vec::from_iter(
        config
            .sources
            .iter()
            .map(|source| sources::check(source, findings)),
    );
    for system in &config.systems {
        Names::read(config, system, findings);
        systems::check_coverage(system, &config.sources, &spans, findings);
    }
    crate::upload::check(&config.uploads, findings);
    if let Some(mqtt) = config.mqtt.as_ref().filter(|mqtt| mqtt.broker.tls)
        && let Err(why) = crate::tls::roots(mqtt.ca_file.as_deref())
    {
        findings.mistake(&mqtt.place, why);
    }
    if let Some(web) = &config.web {
        findings.add(Severity::Note, &web.place, "this release serves no page");
    }
}

/// Records what a configuration describes.
#[derive(Debug)]
pub struct Recorder {
    config: Config,
    controls: Controls,
    status: SharedStatus,
}

/// The gatherer, for its queue and for the housekeeping.
#[derive(Clone)]
struct Shared(Arc<Mutex<Option<Gatherer>>>);

impl Shared {
    /// It is absent once the recorder has finished with it.
    fn lock(&self) -> MutexGuard<'_, Option<Gatherer>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Output for Shared {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        if let Some(gatherer) = &mut *self.lock() {
            gatherer.take(events);
        }
        Ok(())
    }
}

impl Recorder {
    /// Nothing is opened yet.
    pub fn new(config: Config, controls: Controls) -> Self {
        let status = SharedStatus::default();
        status
            .lock()
            .sources
            .extend(config.sources.iter().map(|source| SourceStatus {
                name: source.name.clone(),
                center: source.center,
                rate: source.rate,
                ..SourceStatus::default()
            }));
        status
            .lock()
            .systems
            .extend(config.systems.iter().map(|system| SystemStatus {
                name: system.name.clone(),
                kind: system.kind.name(),
                ..SystemStatus::default()
            }));
        Self {
            config,
            controls,
            status,
        }
    }

    /// How it fares, now and while it runs.
    pub fn status(&self) -> SharedStatus {
        self.status.clone()
    }

    /// Runs until it is stopped, or every source is a recording or a pipe and has ended. `listener`
    /// has a thread of its own; behind a radio it misses reports rather than hold anything up.
    ///
    /// A fault costs what it touches, is logged, and makes the result an error at the end.
    pub fn run(self, listener: impl FnMut(Report) + Send + 'static) -> Result<()> {
        let Self {
            config,
            controls,
            status,
        } = self;
        let (findings, mut receiver) = (Findings::default(), Receiver::default());
        let names = Vec::from_iter(
            config
                .systems
                .iter()
                .map(|system| Names::read(&config, system, &findings)),
        );
        if let Some(mistake) = findings
            .sorted()
            .iter()
            .find(|finding| finding.severity == Severity::Mistake)
        {
            anyhow::bail!("{mistake}");
        }
        let keeper = Keeper::open(&config, &status)?;
        let (reporter, reporting) = Reporter::start(listener, receiver.pace())?;
        let publisher = config
            .mqtt
            .as_ref()
            .map(|mqtt| Publisher::start(mqtt, &config, &status))
            .transpose()
            .context("MQTT")?;
        let mut inputs = Vec::new();
        for (number, source) in config.sources.iter().enumerate() {
            let watch = sources::Watch {
                number,
                name: source.name.clone(),
                controls: controls.clone(),
                status: status.clone(),
                reporter: reporter.clone(),
            };
            inputs.push(sources::add(&mut receiver, source, watch)?);
        }
        let parts = systems::add_all(&mut receiver, &config, &inputs)?;
        receiver.tell_progress();

        let gatherer = Gatherer::new(
            &config,
            names,
            parts,
            inputs,
            Outputs {
                keeper,
                publisher,
                reporter: reporter.clone(),
                status: status.clone(),
            },
        );
        let shared = Shared(Arc::new(Mutex::new(Some(gatherer))));
        let housekeeping = Housekeeping::start(&config, &controls, shared.clone())?;
        let mut queue = Queue::new("the recorder", Speech::new(shared.clone()), receiver.pace());
        tracing::info!("recording to {}", config.out.display());
        while let Some(mut events) = receiver.next_events() {
            events.retain(gatherer::wants);
            // A system whose follower has failed is restarted only with the program.
            let has_failed = receiver.has_failed_system() && receiver.pace().is_real_time();
            if queue.take(events).is_err() || has_failed {
                controls.stop.store(true, Ordering::Relaxed);
                receiver.stop();
            }
        }
        let gathered = queue.finish();
        let gatherer = shared.lock().take().expect("only this takes it");
        let (uploaders, publisher, losses) = gatherer.finish();
        status
            .lock()
            .sources
            .iter_mut()
            .for_each(|source| source.health = Health::Ended);
        publisher.into_iter().for_each(Publisher::finish);
        Uploader::finish_all(uploaders, &|| controls.is_stopped());
        housekeeping.finish(&controls);
        let reported = reporter.finish(reporting, &controls);
        receiver.finish().and(gathered).and(reported)?;
        ensure!(
            losses == 0,
            "{losses} call(s) could not be saved or queued, as was reported"
        );
        Ok(())
    }
}
