//! Sends one queue's calls in order, and waits longer after each failure.

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use twoslot_trunking::p25::follow::Name;

use super::http::Client;
use super::queue::{Job, Queue};
use super::{Outcome, script, services};
use crate::config::{Service, Upload};
use crate::status::{SharedStatus, UploadStatus};

pub const FIRST_PAUSE: Duration = Duration::from_secs(1);
/// In first pauses.
const LONGEST_PAUSE: u32 = 60;
/// After so many failures in a row, the fault may be the call's, and the one behind it is tried too.
const SUSPICIOUS: u32 = 4;
/// Failures in a row after which a recorder that is finishing leaves the queue for the next run.
const LAST_TRIES: u32 = 4;
const EXPIRY_INTERVAL: Duration = Duration::from_secs(3600);

#[derive(Clone)]
pub enum Order {
    Send(String),
    /// Stop when the queue is empty or the server is down.
    Finish,
    Stop,
}

pub struct Worker {
    out: PathBuf,
    upload: Upload,
    /// What the log calls it.
    label: String,
    client: Client,
    queue: Queue,
    waiting: VecDeque<String>,
    status: SharedStatus,
    /// Its place among the uploads there.
    place: usize,
    first_pause: Duration,
    failures: u32,
}

impl Worker {
    pub fn new(
        out: &Path,
        upload: &Upload,
        queue: Queue,
        status: &SharedStatus,
        first_pause: Duration,
    ) -> io::Result<Self> {
        let (system, kind) = (upload.system.clone(), upload.service.kind());
        let waiting = VecDeque::from(queue.waiting()?);
        let uploads = &mut status.lock().uploads;
        let label = format!("{system} to {kind}");
        uploads.push(UploadStatus {
            system,
            kind,
            waiting: waiting.len(),
            ..UploadStatus::default()
        });
        Ok(Self {
            out: out.into(),
            upload: upload.clone(),
            label,
            client: Client::new(upload).map_err(io::Error::other)?,
            queue,
            status: status.clone(),
            place: uploads.len() - 1,
            waiting,
            first_pause,
            failures: 0,
        })
    }

    fn update(&self, change: impl FnOnce(&mut UploadStatus)) {
        let status = &mut self.status.lock().uploads[self.place];
        status.waiting = self.waiting.len();
        change(status);
    }

    pub fn run(mut self, inbox: &Receiver<Order>) {
        let (mut due, mut expiry, mut finishing) = (Instant::now(), Instant::now(), false);
        loop {
            if Instant::now() >= expiry {
                self.expire();
                expiry = Instant::now() + EXPIRY_INTERVAL;
            }
            if finishing && (self.waiting.is_empty() || self.failures >= LAST_TRIES) {
                return;
            }
            let until = if self.waiting.is_empty() { expiry } else { due };
            match inbox.recv_timeout(until.saturating_duration_since(Instant::now())) {
                Ok(Order::Send(name)) => self.waiting.push_back(name),
                // The server may be back, however long the pause has grown.
                Ok(Order::Finish) => {
                    (finishing, due, self.failures) = (true, Instant::now(), self.failures.min(1))
                }
                Ok(Order::Stop) | Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) if self.waiting.is_empty() => {}
                Err(RecvTimeoutError::Timeout) => {
                    self.attempt();
                    let pauses = (1 << self.failures.min(8) >> 1).min(LONGEST_PAUSE);
                    due = Instant::now() + self.first_pause * pauses;
                }
            }
            self.update(|_| {});
        }
    }

    fn expire(&mut self) {
        let expired = self.queue.expire();
        if !expired.is_empty() {
            self.waiting
                .retain(|name| expired.binary_search(name).is_err());
            self.update(|status| status.failed += expired.len() as u64);
            tracing::error!(
                "{}: {} calls are given up after a week in the queue",
                self.label,
                expired.len()
            );
        }
    }

    fn send(&self, job: &Job, audio: &[u8]) -> Outcome {
        let (client, record) = (&self.client, &job.record);
        match &self.upload.service {
            Service::Rdio(server, id) => services::rdio(client, server, *id, record, audio),
            Service::OpenMhz(server, id) => services::openmhz(client, server, id, record, audio),
            Service::Broadcastify(server, id) => {
                services::broadcastify(client, server, *id, record, audio)
            }
            Service::Script(words) => Ok(script::run(
                words,
                &self.out.join(&job.path),
                self.upload.timeout,
            )),
        }
        .unwrap_or_else(Outcome::Outage)
    }

    /// What a server said, fit for a log.
    fn clean(&self, text: &str) -> String {
        let text = self
            .upload
            .service
            .server()
            .map_or(text.into(), |server| server.key.removed_from(text));
        // A name is cut at 80 characters, which is too few here.
        let words = text
            .split_whitespace()
            .take(30)
            .map(|word| Name::new(word).to_string());
        Vec::from_iter(words).join(" ")
    }

    fn attempt(&mut self) {
        let tries_next = self.failures >= SUSPICIOUS
            && self.failures.is_multiple_of(2)
            && self.waiting.len() > 1;
        let position = usize::from(tries_next);
        let (name, label) = (self.waiting[position].clone(), &self.label);
        let (job, audio) = match self.queue.read(&name) {
            Ok(read) => read,
            Err(error) => {
                tracing::error!("{label}: {name} cannot be read from the queue: {error}");
                let _ = self.queue.set_aside(&name, false);
                self.waiting.remove(position);
                return self.update(|status| status.failed += 1);
            }
        };
        let path = &job.path;
        let (error, settled) = match self.send(&job, &audio) {
            Outcome::Outage(why) => {
                let why = self.clean(&why);
                self.failures += 1;
                if self.failures % 60 == 1 {
                    tracing::warn!(
                        "{label}: {why}; {} calls wait, and are tried again",
                        self.waiting.len()
                    );
                }
                return self.update(|status| status.error = Some(why));
            }
            Outcome::Delivered => {
                match self.failures {
                    0 => tracing::debug!("{label}: {path} is delivered"),
                    _ => tracing::info!("{label}: uploads work again"),
                }
                (None, self.queue.remove(&name))
            }
            Outcome::Refused(why) => {
                let why = self.clean(&why);
                tracing::error!("{label}: {path} is refused: {why}");
                (Some(why), self.queue.remove(&name))
            }
            Outcome::Denied(why) => {
                let why = self.clean(&why);
                tracing::error!(
                    "{label}: {path} is refused: {why}; it is sent again if the key, id or url is changed"
                );
                (Some(why), self.queue.set_aside(&name, true))
            }
        };
        if let Err(error) = settled {
            tracing::error!("{label}: {error}; {path} will be sent again at the next start");
        }
        self.waiting.remove(position);
        // The call that failed while another went through gets out of the others' way.
        self.waiting.rotate_left(position);
        self.failures = 0;
        self.update(|status| {
            status.delivered += u64::from(error.is_none());
            status.failed += u64::from(error.is_some());
            status.error = error;
        });
    }
}
