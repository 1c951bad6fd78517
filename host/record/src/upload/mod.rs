//! Uploads. Each destination has a queue on disk and a thread, so that none waits for another.

mod http;
mod queue;
mod script;
mod services;
#[cfg(test)]
mod tests;
mod worker;

use std::io;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::config::{Findings, Service, Upload};
use crate::status::SharedStatus;
use crate::store::sound::Sound;
use crate::store::{Record, Store};
use queue::{Job, Queue};
use worker::{Order, Worker};

/// What became of one attempt.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Outcome {
    /// The call is there, or the service has it from someone else.
    Delivered,
    /// The service will never take this call.
    Refused(String),
    /// The service will take no call with these settings.
    Denied(String),
    /// It may work later.
    Outage(String),
}

/// Whether `text` fits a pattern with `*` and `?`.
fn matches(pattern: &[u8], text: &[u8]) -> bool {
    let mut fits = Vec::from_iter((0..=text.len()).map(|length| length == 0));
    for &wanted in pattern {
        fits = Vec::from_iter((0..=text.len()).map(|length| match wanted {
            b'*' => fits[..=length].contains(&true),
            _ => length > 0 && fits[length - 1] && [b'?', text[length - 1]].contains(&wanted),
        }));
    }
    fits[text.len()]
}

/// Finds certificates and programs that are missing.
pub(crate) fn check(uploads: &[Upload], findings: &Findings) {
    for upload in uploads {
        if let Err(why) = http::Client::new(upload) {
            findings.mistake(&upload.place, why);
        }
        if let Service::Script(words) = &upload.service
            && !script::exists(&words[0])
        {
            findings.mistake(
                &upload.place,
                format!("{} is not found, or may not be run", words[0]),
            );
        }
    }
}

/// One destination.
pub(crate) struct Uploader {
    upload: Upload,
    queue: Queue,
    orders: Sender<Order>,
    thread: JoinHandle<()>,
}

impl Uploader {
    /// Starts each destination, with the calls that an earlier run has left for it.
    pub fn start_all(
        store: &Store,
        uploads: &[Upload],
        status: &SharedStatus,
    ) -> io::Result<Vec<Self>> {
        let queues = Queue::open_all(store.out(), uploads)?;
        (uploads.iter().zip(queues))
            .map(|(upload, queue)| Self::start(store, upload, queue, status, worker::FIRST_PAUSE))
            .collect()
    }

    fn start(
        store: &Store,
        upload: &Upload,
        queue: Queue,
        status: &SharedStatus,
        first_pause: Duration,
    ) -> io::Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let worker = Worker::new(store.out(), upload, queue.clone(), status, first_pause)?;
        let thread = thread::Builder::new()
            .name("upload".into())
            .spawn(move || worker.run(&inbox))?;
        Ok(Self {
            upload: upload.clone(),
            queue,
            orders,
            thread,
        })
    }

    fn wants(&self, record: &Record, sound: &Sound) -> bool {
        let Upload {
            system,
            allow,
            deny,
            ..
        } = &self.upload;
        let group = record.talkgroup.to_string();
        let any = |patterns: &[String]| {
            patterns
                .iter()
                .any(|pattern| matches(pattern.as_bytes(), group.as_bytes()))
        };
        *system == record.short_name
            && !sound.is_empty()
            && (allow.is_empty() || any(allow))
            && !any(deny)
    }

    /// Puts a call in the queue, if it is for this destination. `path` is its record's, within `out`.
    pub fn offer(
        &self,
        store: &Store,
        path: &str,
        record: &Record,
        sound: &Sound,
    ) -> io::Result<()> {
        if !self.wants(record, sound) {
            return Ok(());
        }
        let audio = match self.upload.service {
            Service::Script(_) => &[],
            Service::OpenMhz(..) => sound.mp3(),
            Service::Rdio(..) | Service::Broadcastify(..) => sound.wav(),
        };
        let name = self.queue.push(store, &Job::new(path, record), audio)?;
        let _ = self.orders.send(Order::Send(name));
        Ok(())
    }

    /// Empties the queues, except where a server is down. Once `hurry` says so, only the calls in
    /// flight are waited for, and those for 5 s.
    pub fn finish_all(uploaders: Vec<Self>, hurry: &dyn Fn() -> bool) {
        let order = |order: Order| {
            uploaders
                .iter()
                .for_each(|uploader| drop(uploader.orders.send(order.clone())))
        };
        let mut deadline = None;
        order(Order::Finish);
        while uploaders
            .iter()
            .any(|uploader| !uploader.thread.is_finished())
        {
            match deadline {
                None if hurry() => {
                    order(Order::Stop);
                    deadline = Some(Instant::now() + Duration::from_secs(5));
                }
                Some(deadline) if Instant::now() > deadline => break,
                _ => thread::sleep(Duration::from_millis(10)),
            }
        }
        for Self { upload, queue, .. } in &uploaders {
            if let count @ 1.. = queue.waiting().map_or(0, |names| names.len()) {
                let (system, kind) = (&upload.system, upload.service.kind());
                tracing::warn!(
                    "{system} to {kind}: {count} calls stay in the queue for the next run"
                );
            }
        }
    }
}
