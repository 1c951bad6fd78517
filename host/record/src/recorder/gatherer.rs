//! Turns the receiver's events into whole calls, and hands those on.

use std::collections::BTreeMap;
use std::time::Duration;

use chrono::{DateTime, Utc};
use serde_json::json;
use twoslot_protocol::ids::UnitId;
use twoslot_receive::{self as receive, Air, Content, Event};
use twoslot_trunking::p25::follow::{Fact, Name};
use twoslot_trunking::p25::{Alias, Supplement};

use super::call::{Call, Naming, Transmission};
use super::duplicates::{Duplicates, Verdict};
use super::housekeeping::ROUND;
use super::join::{Change, Joiner};
use super::keeper::Keeper;
use super::names::Names;
use super::report::{Described, Report, Reporter, Stage};
use super::sources::Input;
use super::spool;
use super::systems::Part;
use super::talk::{Talk, described};
use crate::config::{Config, Kind, Rules};
use crate::mqtt::Publisher;
use crate::mqtt::messages::{Message, Messages, State};
use crate::status::SharedStatus;
use crate::store::Record;
use crate::store::sound::Sound;
use crate::upload::Uploader;

/// After so long without samples, a live system's calls are saved as they are.
const STALL_TIMEOUT: Duration = Duration::from_secs(5);
/// The longest that a transmission is on the air before the receiver reports it.
const REPORT_DELAY: Duration = Duration::from_secs(1);

/// Whether the gatherer has any use for an event.
pub fn wants(event: &Event) -> bool {
    use Content::*;
    !matches!(
        event.content,
        Phase1System(..)
            | Phase1(_)
            | Phase2(..)
            | Ltr(..)
            | PassPort(..)
            | Status(_)
            | Summary(_)
            | Samples(_)
    )
}

struct System {
    kind: &'static str,
    rules: Rules,
    names: Names,
    /// How much of its input has been read.
    t: Duration,
}

struct Listener {
    part: Part,
    /// By the receiver's number.
    talks: BTreeMap<u64, Talk>,
    /// How long it has been without news.
    silence: Duration,
}

/// Where calls and events go.
pub struct Outputs {
    pub keeper: Keeper,
    pub publisher: Option<Publisher>,
    pub reporter: Reporter,
    pub status: SharedStatus,
}

pub struct Gatherer {
    systems: Vec<System>,
    listeners: Vec<Listener>,
    inputs: Vec<Input>,
    joiner: Joiner,
    duplicates: Duplicates,
    keeper: Keeper,
    publisher: Option<Publisher>,
    reporter: Reporter,
    status: SharedStatus,
    /// Stands for the start of a recording that does not state one.
    began: DateTime<Utc>,
    changes: Vec<Change>,
}

impl Gatherer {
    pub fn new(
        config: &Config,
        names: Vec<Names>,
        parts: Vec<Part>,
        inputs: Vec<Input>,
        outputs: Outputs,
    ) -> Self {
        let Outputs {
            keeper,
            publisher,
            reporter,
            status,
        } = outputs;
        let systems = config.systems.iter().zip(names);
        let systems = systems.map(|(system, names)| System {
            kind: system.kind.name(),
            rules: system.rules.clone(),
            names,
            t: Duration::ZERO,
        });
        let sites = config.systems.iter().enumerate().map(|(number, system)| {
            system.rules.multi_site
                && matches!(system.kind, Kind::P25 { .. })
                && parts.iter().any(|part| part.system == number)
        });
        Self {
            systems: systems.collect(),
            duplicates: Duplicates::new(sites),
            listeners: parts
                .into_iter()
                .map(|part| Listener {
                    part,
                    talks: BTreeMap::new(),
                    silence: Duration::ZERO,
                })
                .collect(),
            inputs,
            joiner: Joiner::new(
                config
                    .systems
                    .iter()
                    .map(|system| system.rules.clone())
                    .collect(),
                keeper.last_number,
            ),
            keeper,
            publisher,
            reporter,
            status,
            began: Utc::now(),
            changes: Vec::new(),
        }
    }

    pub fn renew(&mut self, system: usize, names: Names) {
        self.systems[system].names.renew(names);
    }

    pub fn take(&mut self, events: Vec<Event>) {
        for event in events {
            match event
                .system
                .as_deref()
                .and_then(|number| number.parse().ok())
            {
                Some(part) => self.take_one(part, event),
                None => self.pass_on(None, event),
            }
        }
        self.settle(false);
    }

    fn take_one(&mut self, part: usize, event: Event) {
        let (listener, utc) = (
            &mut self.listeners[part],
            event.utc.unwrap_or(self.began + event.t),
        );
        let system = listener.part.system;
        (listener.silence, self.systems[system].t) =
            (Duration::ZERO, self.systems[system].t.max(event.t));
        match &event.content {
            Content::Settled => self.advance(part, utc - REPORT_DELAY),
            Content::Ended => self.cut_off(part),
            Content::CallStart(call) => {
                let talk = Talk::new(self.described(part, call));
                self.listeners[part].talks.insert(call.number, talk);
                if call.unheard.is_none() {
                    self.hear(part, call.number);
                }
            }
            Content::Audio(call, sound) => {
                listener
                    .talks
                    .get_mut(call)
                    .into_iter()
                    .for_each(|talk| talk.sound.extend(sound));
                self.hear(part, *call);
            }
            Content::Voice(..) | Content::Sound(..) => {}
            Content::CallEnd(call) => self.end(part, call, utc),
            _ => {
                self.learn(system, &event.content, utc);
                self.pass_on(Some(system), event);
            }
        }
    }

    fn described(&self, part: usize, call: &receive::Call) -> Transmission {
        let Part {
            system, listings, ..
        } = &self.listeners[part].part;
        let holds = |input: &Input| {
            input
                .span
                .as_ref()
                .zip(call.frequency)
                .is_some_and(|(span, frequency)| span.contains(&frequency))
        };
        let listing = listings.get(if let Air::Fm { gate, .. } = call.air {
            gate
        } else {
            0
        });
        let listed = listing
            .and_then(|&listing| Some((listing, self.systems[*system].names.channel(listing)?)));
        described(
            call,
            call.utc.unwrap_or(self.began + call.start),
            listed,
            self.inputs.iter().position(holds).unwrap_or(0),
        )
    }

    /// A transmission is on the air. One that never ends is passed on in pieces.
    fn hear(&mut self, part: usize, call: u64) {
        let Listener {
            talks,
            part: Part { system, .. },
            ..
        } = &mut self.listeners[part];
        let (System { rules, names, .. }, Some(talk)) =
            (&self.systems[*system], talks.get_mut(&call))
        else {
            return;
        };
        while talk.length() > rules.longest {
            self.joiner
                .end(*system, talk.cut_off(rules.longest), &mut self.changes);
        }
        if std::mem::replace(&mut talk.is_announced, true) {
            return;
        }
        self.joiner.begin(*system, talk.rest(), &mut self.changes);
        let call = self
            .joiner
            .call_on(*system, talk.head.bearer)
            .filter(|_| talk.head.talker.is_some());
        if let Some((publisher, call)) = self.publisher.as_ref().zip(call) {
            let record = call.record(names);
            let talker = record.talkers.last();
            publisher.publish(talker.and_then(|talker| {
                publisher
                    .messages
                    .talker(*system, &record, talker, State::Recording)
            }));
        }
    }

    fn end(&mut self, part: usize, call: &receive::Call, utc: DateTime<Utc>) {
        let (system, whole) = (self.listeners[part].part.system, self.described(part, call));
        if let Some((radio, alias)) = call.source.zip(call.alias.as_ref()) {
            self.learn_alias(system, radio, alias, utc);
        }
        let talk = self.listeners[part]
            .talks
            .remove(&call.number)
            .unwrap_or_else(|| Talk::new(whole.clone()));
        let was_announced = talk.is_announced;
        let transmission = talk.finish(whole);
        if was_announced || !transmission.sound.is_empty() {
            self.joiner.end(system, transmission, &mut self.changes);
            // On a full disk the sound stays in memory, where `longest` bounds it.
            let _ = spool::spill(self.joiner.transmissions(), self.keeper.drafts());
        } else if let Some(unheard) = call.unheard {
            self.status.lock().systems[system].unheard += 1;
            self.skip(
                &Call {
                    system,
                    number: 0,
                    transmissions: vec![transmission],
                },
                unheard.name(),
            );
        }
    }

    fn advance(&mut self, part: usize, now: DateTime<Utc>) {
        let Part {
            system, listings, ..
        } = &self.listeners[part].part;
        self.joiner
            .advance(*system, listings, now, &mut self.changes);
        self.duplicates.sites[*system]
            .iter_mut()
            .for_each(|site| site.now = now);
    }

    /// Called each round. The calls of a system whose sources have gone must not wait for them.
    pub fn notice_stalls(&mut self) {
        for part in 0..self.listeners.len() {
            let listener = &mut self.listeners[part];
            listener.silence += ROUND;
            if listener.part.is_live && listener.silence >= STALL_TIMEOUT {
                self.status.lock().systems[listener.part.system].message_rate = 0.0;
                self.cut_off(part);
            }
        }
        self.settle(false);
        for (number, system) in self.systems.iter().enumerate() {
            let calls = self.joiner.calls().filter(|call| call.system == number);
            self.status.lock().systems[number].active =
                calls.map(|call| call.record(&system.names)).collect();
        }
    }

    /// Closes a part's calls as they are.
    fn cut_off(&mut self, part: usize) {
        let Listener {
            talks,
            part: Part { system, .. },
            ..
        } = &mut self.listeners[part];
        for talk in talks.values_mut().filter(|talk| talk.is_announced) {
            self.joiner
                .end(*system, talk.cut_off(talk.length()), &mut self.changes);
        }
        self.advance(part, DateTime::<Utc>::MAX_UTC);
    }

    fn publish<M: IntoIterator<Item = Message>>(&self, messages: impl FnOnce(&Messages) -> M) {
        if let Some(publisher) = &self.publisher {
            publisher.publish(messages(&publisher.messages));
        }
    }

    fn learn_alias(&mut self, system: usize, radio: UnitId, alias: &Name, utc: DateTime<Utc>) {
        if let Err(error) = self.systems[system].names.aliases.learn(radio, alias, utc) {
            tracing::warn!("the name of radio {radio} could not be saved: {error}");
        }
    }

    fn learn(&mut self, number: usize, content: &Content, utc: DateTime<Utc>) {
        if let Content::Learned(Fact::Alias(radio, alias)) = content {
            self.learn_alias(number, *radio, alias, utc);
        }
        if let Content::Supplement(supplement, _) = content
            && let Supplement::Alias(Alias {
                source: Some(radio),
                text: Some(alias),
                ..
            }) = &**supplement
        {
            self.learn_alias(number, *radio, alias, utc);
        }
        let names = &self.systems[number].names;
        let unit = |kind, radio: &UnitId, more| {
            self.publish(|messages| {
                messages.unit(
                    (number, names.system()),
                    kind,
                    (radio.get(), &names.radio(*radio).0),
                    more,
                )
            });
        };
        let status = &mut self.status.lock().systems[number];
        match content {
            Content::Control(signal) => status.control = signal.frequency,
            Content::ControlLost => status.control = None,
            Content::Health(health) => status.message_rate = health.message_rate,
            Content::Learned(Fact::System(seed)) => {
                (status.wacn, status.sysid, status.nac) =
                    (Some(seed.wacn), Some(seed.system), Some(seed.nac))
            }
            Content::Learned(Fact::Site(site, _)) => {
                (status.rfss, status.site) = (Some(site.rfss), Some(site.site))
            }
            Content::Learned(Fact::Registration(radio, is_on)) => {
                unit(if *is_on { "on" } else { "off" }, radio, json!({}))
            }
            Content::Learned(Fact::Affiliation(radio, group)) => {
                let group = group.get().into();
                unit(
                    "join",
                    radio,
                    Messages::group(group, &names.of_group(group, &[])),
                );
            }
            _ => {}
        }
        if let Some(site) = &mut self.duplicates.sites[number] {
            site.network = status.wacn.zip(status.sysid).or(site.network);
            if let Content::Learned(Fact::Site(id, _)) = content {
                site.id = Some(*id);
            }
        }
    }

    /// Logs what an operator should know, and reports the event under its system's name.
    fn pass_on(&self, system: Option<usize>, mut event: Event) {
        let name = system.map(|system| self.systems[system].names.system());
        let prefix = name.map(|name| format!("{name}: ")).unwrap_or_default();
        match &event.content {
            Content::Fault(text) => tracing::error!("{prefix}{text}"),
            Content::Warning(text) => tracing::warn!("{prefix}{text}"),
            Content::ControlLost => tracing::warn!("{prefix}the control channel is lost"),
            Content::Control(signal) => signal.frequency.iter().for_each(|frequency| {
                tracing::info!("{prefix}the control channel is on {frequency}")
            }),
            _ => {}
        }
        (event.system, event.utc) = (
            name.map(Into::into),
            event.utc.or(Some(self.began + event.t)),
        );
        self.reporter.tell(Report::Event(Box::new(event)));
    }

    fn tell(&self, system: usize, record: Record, stage: Stage) {
        self.reporter.tell(Report::Call(
            self.systems[system].t,
            Box::new(record),
            stage,
        ));
    }

    /// Passes the joiner's calls through the search for duplicates, and concludes those that come out.
    fn settle(&mut self, is_last: bool) {
        for change in std::mem::take(&mut self.changes) {
            match change {
                Change::Opened(call) => {
                    let System { names, kind, .. } = &self.systems[call.system];
                    let record = call.record(names);
                    self.publish(|messages| [messages.call_start(call.system, kind, &record)]);
                    self.tell(call.system, record, Stage::Started);
                }
                Change::Discarded(call) => self.skip(&call, "short"),
                // A copy that its own site would not keep must not displace another site's.
                Change::Closed(call) => match self.refusal(&call) {
                    Some(why) => self.skip(&call, why),
                    None => self.duplicates.hold(call),
                },
            }
        }
        let open = Vec::from_iter(self.joiner.calls());
        for verdict in self.duplicates.release((!is_last).then_some(&open)) {
            match verdict {
                Verdict::Keep(call) => self.keep(call),
                Verdict::Duplicate(call) => self.skip(&call, "duplicate"),
            }
        }
    }

    fn refusal(&self, call: &Call) -> Option<&'static str> {
        let (System { rules, names, .. }, first) = (&self.systems[call.system], call.first());
        let refusals = [
            (first.encrypted && !rules.encrypted, "encrypted"),
            (first.unit_call && !rules.unit_calls, "unit_call"),
            (
                call.length() < rules.shortest || (call.length().is_zero() && !first.encrypted),
                "short",
            ),
        ];
        names.refusal(call, rules.listed_only).or(refusals
            .iter()
            .find(|refusal| refusal.0)
            .map(|refusal| refusal.1))
    }

    fn skip(&self, call: &Call, why: &'static str) {
        let record = call.record(&self.systems[call.system].names);
        tracing::debug!("{} is skipped: {why}", Described(&record));
        self.tell(call.system, record, Stage::Skipped(why));
    }

    fn keep(&mut self, call: Call) {
        let number = call.system;
        let System {
            names, rules, kind, ..
        } = &self.systems[number];
        let (mut record, mut sound) = (call.record(names), Sound::default());
        let saved = call.into_sound().and_then(|samples| {
            sound = Sound::new(samples);
            self.keeper.keep(&mut record, &sound, rules)
        });
        self.keeper.losses += u64::from(saved.is_err());
        self.publish(|messages| {
            let ends = record
                .talkers
                .iter()
                .filter_map(|talker| messages.talker(number, &record, talker, State::Completed));
            let audio = (messages.settings.audio && !sound.is_empty())
                .then(|| messages.audio(&record, &sound));
            let file = saved.as_ref().ok().and_then(|saved| saved.audio.as_deref());
            Vec::from_iter(
                ends.chain(audio)
                    .chain([messages.call_end(number, kind, &record, file)]),
            )
        });
        let mut status = self.status.lock();
        let earlier = std::mem::replace(
            &mut status.disk_error,
            saved.as_ref().err().map(ToString::to_string),
        );
        status.systems[number].saved += u64::from(saved.is_ok());
        status.systems[number].lost += u64::from(saved.is_err());
        drop(status);
        match (&saved, earlier) {
            (Err(error), _) => tracing::error!("{} is lost: {error}", Described(&record)),
            (Ok(_), Some(_)) => tracing::info!("calls are saved again"),
            (Ok(_), None) => {}
        }
        self.tell(
            number,
            record,
            saved.map_or_else(|error| Stage::Lost(error.to_string()), Stage::Ended),
        );
    }

    /// Concludes every call. Gives back what still has work, and how many calls were lost.
    pub fn finish(mut self) -> (Vec<Uploader>, Option<Publisher>, u64) {
        (0..self.listeners.len()).for_each(|part| self.cut_off(part));
        self.joiner.finish(&mut self.changes);
        self.settle(true);
        self.status
            .lock()
            .systems
            .iter_mut()
            .for_each(|system| system.active.clear());
        (self.keeper.uploaders, self.publisher, self.keeper.losses)
    }
}
