//! Publishes to an MQTT broker. Messages wait in a bounded outbox, so a slow or absent broker
//! holds nothing up.

pub mod messages;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use rumqttc::{
    Client, Connection, Event, LastWill, MqttOptions, Packet, QoS, TlsConfiguration, Transport,
};

use crate::config::{Config, Mqtt};
use crate::status::SharedStatus;
use crate::tls;
use messages::{Message, Messages};

/// Beyond this many bytes in the outbox, the oldest messages are dropped.
const OUTBOX: usize = 16 << 20;
/// The largest packet that MQTT has.
const LARGEST: usize = (256 << 20) - 1;
/// Messages that are on their way, beyond the outbox.
const IN_FLIGHT: u16 = 16;
const KEEP_ALIVE: Duration = Duration::from_secs(30);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How long a recorder that is finishing waits for the broker.
const FAREWELL: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Link {
    #[default]
    Connecting,
    /// For the how-manieth time.
    Up(u64),
    Down,
}

#[derive(Default)]
struct State {
    link: Link,
    outbox: VecDeque<Message>,
    bytes: usize,
    dropped: u64,
    /// Messages that the broker is still to acknowledge.
    unconfirmed: usize,
    finishing: bool,
    finished: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let outcome = change(&mut self.state.lock().unwrap_or_else(PoisonError::into_inner));
        self.changed.notify_all();
        outcome
    }

    fn wait(&self, most: Duration, until: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self
            .changed
            .wait_timeout_while(state, most, |state| !until(state));
        waited.unwrap_or_else(PoisonError::into_inner).0
    }
}

pub struct Publisher {
    pub messages: Messages,
    shared: Arc<Shared>,
}

fn options(messages: &Messages) -> Result<MqttOptions, String> {
    let Mqtt {
        broker,
        username,
        password,
        ca_file,
        ..
    } = &messages.settings;
    let mut options = MqttOptions::new(&messages.client_id, &broker.host, broker.port);
    let will = messages.status(false);
    options
        .set_keep_alive(KEEP_ALIVE)
        .set_inflight(IN_FLIGHT)
        .set_max_packet_size(10 << 10, LARGEST)
        .set_last_will(LastWill::new(
            will.topic,
            will.payload,
            QoS::AtLeastOnce,
            true,
        ));
    if let Some(username) = username {
        options.set_credentials(
            username,
            password.as_ref().map_or("", |password| password.reveal()),
        );
    }
    if broker.tls {
        let mut roots = rustls::RootCertStore::empty();
        roots.add_parsable_certificates(tls::roots(ca_file.as_deref())?);
        let builder = rustls::ClientConfig::builder_with_provider(tls::provider())
            .with_safe_default_protocol_versions();
        let config = builder
            .map_err(|error| error.to_string())?
            .with_root_certificates(roots)
            .with_no_client_auth();
        options.set_transport(Transport::Tls(TlsConfiguration::Rustls(Arc::new(config))));
    }
    Ok(options)
}

impl Publisher {
    pub fn start(settings: &Mqtt, config: &Config, status: &SharedStatus) -> io::Result<Self> {
        let made_up = || format!("twoslot-{:08x}", RandomState::new().hash_one(()) as u32);
        let messages = Messages {
            settings: settings.clone(),
            client_id: settings.client_id.clone().unwrap_or_else(made_up),
        };
        let (client, connection) = Client::new(
            options(&messages).map_err(io::Error::other)?,
            IN_FLIGHT.into(),
        );
        let shared = Arc::new(Shared::default());
        status.lock().mqtt_connected = Some(false);
        let sender = Sender {
            client,
            messages: messages.clone(),
            config: config.clone(),
            shared: shared.clone(),
            status: status.clone(),
        };
        let (link, status) = (shared.clone(), status.clone());
        let name = format!(
            "MQTT broker {}:{}",
            settings.broker.host, settings.broker.port
        );
        thread::Builder::new()
            .name("mqtt-link".into())
            .spawn(move || keep_connected(connection, &name, &link, &status))?;
        thread::Builder::new()
            .name("mqtt".into())
            .spawn(move || sender.run())?;
        Ok(Self { messages, shared })
    }

    pub fn publish(&self, messages: impl IntoIterator<Item = Message>) {
        self.shared.change(|state| {
            for message in messages {
                state.bytes += message.payload.len();
                state.outbox.push_back(message);
            }
            while state.bytes > OUTBOX && state.outbox.len() > 1 {
                state.bytes -= state
                    .outbox
                    .pop_front()
                    .map_or(0, |oldest| oldest.payload.len());
                state.dropped += 1;
                if state.dropped % 10_000 == 1 {
                    tracing::warn!(
                        "the MQTT broker is slow or absent, and the oldest messages are dropped"
                    );
                }
            }
        });
    }

    /// Sends what waits, says that the recorder is gone, and disconnects.
    pub fn finish(self) {
        self.shared.change(|state| state.finishing = true);
        if let count @ 1.. = self
            .shared
            .wait(FAREWELL, |state| state.finished)
            .outbox
            .len()
        {
            tracing::warn!("{count} MQTT messages were not sent");
        }
    }
}

fn keep_connected(mut connection: Connection, name: &str, shared: &Shared, status: &SharedStatus) {
    let (mut connections, mut failures) = (0, 0);
    for event in connection.iter() {
        match event {
            Ok(Event::Incoming(Packet::ConnAck(_))) => {
                tracing::info!("{name}: connected");
                (connections, failures) = (connections + 1, 0);
                status.lock().mqtt_connected = Some(true);
                shared.change(|state| (state.link, state.unconfirmed) = (Link::Up(connections), 0));
            }
            Ok(Event::Incoming(Packet::PubAck(_) | Packet::PubComp(_))) => {
                shared.change(|state| state.unconfirmed = state.unconfirmed.saturating_sub(1));
            }
            Ok(Event::Outgoing(rumqttc::Outgoing::Disconnect)) => break,
            Ok(_) => {}
            Err(error) => {
                if failures % 120 == 0 {
                    tracing::warn!("{name}: {error}; it is tried again");
                }
                status.lock().mqtt_connected = Some(false);
                if shared.change(|state| {
                    state.link = Link::Down;
                    state.finishing
                }) {
                    break;
                }
                // A recorder that finishes gets one more try at once.
                let pause =
                    (Duration::from_millis(500) * (1 << failures.min(8))).min(LONGEST_PAUSE);
                drop(shared.wait(pause, |state| state.finishing));
                failures += 1;
            }
        }
    }
    shared.change(|state| state.finished = true);
}

/// Empties the outbox while the broker is there, and adds the messages that come by the clock.
struct Sender {
    client: Client,
    messages: Messages,
    config: Config,
    shared: Arc<Shared>,
    status: SharedStatus,
}

impl Sender {
    fn send(&self, message: Message, least_qos: u8) {
        let qos =
            rumqttc::qos(self.messages.settings.qos.max(least_qos)).unwrap_or(QoS::AtMostOnce);
        self.shared
            .change(|state| state.unconfirmed += usize::from(qos != QoS::AtMostOnce));
        // It fails only once the link's thread has ended.
        let _ = self
            .client
            .publish(message.topic, qos, message.retain, message.payload);
    }

    fn run(self) {
        const TICK: Duration = Duration::from_secs(1);
        let (mut greeted, mut identities) = (Link::Down, Vec::new());
        let (mut ticked, mut rated) = (Instant::now(), Instant::now());
        loop {
            let has_work = |state: &State| {
                let is_up = matches!(state.link, Link::Up(_));
                state.finished
                    || (is_up
                        && (state.link != greeted || state.finishing || !state.outbox.is_empty()))
            };
            let mut state = self.shared.wait(TICK / 4, has_work);
            match state.link {
                _ if state.finished => return,
                Link::Up(_) => {}
                _ => continue,
            }
            let (link, finishing, next) = (state.link, state.finishing, state.outbox.pop_front());
            state.bytes -= next.as_ref().map_or(0, |message| message.payload.len());
            drop(state);
            let (is_new, is_last) = (
                std::mem::replace(&mut greeted, link) != link,
                finishing && next.is_none(),
            );
            if is_new {
                self.send(self.messages.status(true), 1);
                self.send(self.messages.config(&self.config), 0);
                identities.clear();
            }
            if is_new || is_last || ticked.elapsed() >= TICK {
                let status = self.status.get();
                let known = std::mem::replace(&mut identities, Messages::identities(&status));
                if known != identities {
                    self.send(self.messages.systems(&identities), 0);
                    let changed = identities
                        .iter()
                        .filter(|identity| !known.contains(identity));
                    changed.for_each(|identity| self.send(self.messages.system(identity), 0));
                }
                self.send(self.messages.calls_active(&status), 0);
                ticked = Instant::now();
                if rated.elapsed() >= 3 * TICK {
                    self.send(self.messages.rates(&status), 0);
                    rated = ticked;
                }
            }
            if let Some(message) = next {
                self.send(message, 0);
            } else if is_last {
                self.send(self.messages.status(false), 1);
                drop(
                    self.shared
                        .wait(FAREWELL, |state| state.unconfirmed == 0 || state.finished),
                );
                let _ = self.client.disconnect();
                return drop(self.shared.wait(FAREWELL, |state| state.finished));
            }
        }
    }
}
