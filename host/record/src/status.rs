//! How a recorder fares, for MQTT and for whoever else asks.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::message::Frequency;

use crate::store::Record;

/// A recorder at one moment. The lists are in the configuration's order.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// Where samples come from.
    pub sources: Vec<SourceStatus>,
    /// What is listened to.
    pub systems: Vec<SystemStatus>,
    /// Where calls are sent.
    pub uploads: Vec<UploadStatus>,
    /// Whether the broker is reached, if there is one.
    pub mqtt_connected: Option<bool>,
    /// Why the last call could not be saved, if it could not.
    pub disk_error: Option<String>,
}

/// Whether a source gives samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Health {
    /// It has given none yet.
    #[default]
    Starting,
    /// It does.
    Running,
    /// It is absent, and is tried again.
    Lost,
    /// It is a recording or a pipe, and is over.
    Ended,
}

/// How a source fares.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SourceStatus {
    /// What logs call it.
    pub name: String,
    /// Whether it gives samples.
    pub health: Health,
    /// Why it does not.
    pub error: Option<String>,
    /// The frequency at its centre.
    pub center: Option<Frequency>,
    /// Samples a second.
    pub rate: Option<u32>,
    /// Seconds of samples missed since the start.
    pub missed: f64,
}

/// How a system fares.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SystemStatus {
    /// Its folder's name.
    pub name: String,
    /// `p25`, `ltr` or `conventional`.
    pub kind: &'static str,
    /// The control channel that is followed.
    pub control: Option<Frequency>,
    /// Control messages a second, over the last ten; for LTR, words.
    pub message_rate: f64,
    /// Its network.
    pub wacn: Option<Wacn>,
    /// Its number in that network.
    pub sysid: Option<SystemId>,
    /// Its network access code.
    pub nac: Option<Nac>,
    /// The site's subsystem.
    pub rfss: Option<u8>,
    /// The site's number in that.
    pub site: Option<u8>,
    /// The calls in progress, as far as they are known.
    pub active: Vec<Record>,
    /// Calls saved since the start.
    pub saved: u64,
    /// Calls that could not be saved.
    pub lost: u64,
    /// Grants that could not be heard.
    pub unheard: u64,
}

/// How a destination of uploads fares.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UploadStatus {
    /// The system's name.
    pub system: String,
    /// `rdio`, `openmhz`, `broadcastify` or `script`.
    pub kind: &'static str,
    /// Calls in the queue.
    pub waiting: usize,
    /// Calls delivered since the start.
    pub delivered: u64,
    /// Calls refused or given up since the start.
    pub failed: u64,
    /// Why the last attempt failed, if it did.
    pub error: Option<String>,
}

/// The status of a running recorder, which any thread may read.
#[derive(Clone, Debug, Default)]
pub struct SharedStatus(Arc<Mutex<Status>>);

impl SharedStatus {
    /// A copy of it.
    pub fn get(&self) -> Status {
        self.lock().clone()
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
