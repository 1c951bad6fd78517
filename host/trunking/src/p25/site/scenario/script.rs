//! The `[[event]]` entries of a site file.

use std::collections::BTreeMap;
use std::time::Duration;

use twoslot_protocol::call::{Destination, Encryption, VoiceFrame};
use twoslot_protocol::ids::{AlgorithmId, UnitId};
use twoslot_protocol::p2::{CYCLE_FRAMES, Ess};

use super::file::{Cue, File, Verb};
use super::{RadioPlan, ScenarioError, Text};
use crate::p25::site::Service;
use crate::p25::site::service_request::{ServiceRequest, Talk, Voice};

/// The most events, with their repeats.
const MOST_CUES: usize = 100_000;
/// Radios without a time of their own are switched on this far apart.
const STAGGER: Duration = Duration::from_millis(100);
const USUAL_CALL: Duration = Duration::from_millis(1800);
const LONGEST_CALL: Duration = Duration::from_secs(3600);

#[derive(Clone, Debug)]
pub enum Action {
    Radio(UnitId, ServiceRequest),
    /// The dispatcher sends something to a radio.
    Dispatch(Service, UnitId),
    FailControl,
}

pub(super) fn read(
    text: Text,
    file: &File,
    radios: &BTreeMap<UnitId, RadioPlan>,
    mut load: impl FnMut(&str) -> Result<Vec<VoiceFrame>, String>,
) -> Result<Vec<(Duration, Action)>, ScenarioError> {
    let switched_on = (0..).zip(&file.radio).map(|(place, radio)| {
        let radio = radio.get_ref();
        let own = file
            .event
            .iter()
            .map(|cue| cue.get_ref())
            .filter(|cue| cue.radio == Some(radio.id));
        let in_time = own.map(|cue| cue.at.0).fold(STAGGER * place, Duration::min);
        (
            radio.on.map_or(in_time, |on| on.0),
            Action::Radio(radio.id, ServiceRequest::Register),
        )
    });
    let mut cues = Vec::from_iter(switched_on);
    for entry in &file.event {
        let (cue, fault) = (entry.get_ref(), |message| text.fault(entry.span(), message));
        let encryption = Encryption {
            algorithm: cue
                .algorithm
                .as_ref()
                .map_or(Ok(AlgorithmId::CLEAR), |id| text.hex(id))?,
            key: cue
                .key_id
                .as_ref()
                .map_or(Ok(Default::default()), |id| text.hex(id))?,
        };
        check_keys(cue).map_err(fault)?;
        if let Some(id) = cue.radio.filter(|id| !radios.contains_key(id)) {
            return Err(fault(format!("there is no [[radio]] with id = {id}")));
        }
        let action = action(cue, radios, encryption, &mut load).map_err(fault)?;
        let (every, times) = match (cue.every, cue.times) {
            (None, None) => (Duration::ZERO, 1),
            (Some(every), Some(times)) => (every.0, times),
            _ => return Err(fault("`every` and `times` go together".into())),
        };
        if cues.len() + times as usize > MOST_CUES {
            return Err(fault(format!(
                "a site file can have at most {MOST_CUES} events"
            )));
        }
        cues.extend((0..times).map(|n| (cue.at.0 + every * n, action.clone())));
    }
    cues.sort_by_key(|&(at, _)| at);
    Ok(cues)
}

/// Refuses the keys that mean nothing to the action.
fn check_keys(cue: &Cue) -> Result<(), String> {
    let allowed: &[&str] = match cue.action {
        Verb::Call => &[
            "radio",
            "group",
            "target",
            "duration",
            "voice",
            "emergency",
            "algorithm",
            "key_id",
        ],
        Verb::Affiliate => &["radio", "group"],
        Verb::On | Verb::Off | Verb::Alarm => &["radio"],
        Verb::CallAlert => &["radio", "target"],
        Verb::Status | Verb::Message => &["radio", "target", "value"],
        Verb::RadioCheck | Verb::Inhibit | Verb::Uninhibit => &["target"],
        Verb::FailControl => &[],
    };
    let given = [
        ("radio", cue.radio.is_some()),
        ("group", cue.group.is_some()),
        ("target", cue.target.is_some()),
        ("duration", cue.duration.is_some()),
        ("voice", cue.voice.is_some()),
        ("emergency", cue.emergency.is_some()),
        ("algorithm", cue.algorithm.is_some()),
        ("key_id", cue.key_id.is_some()),
        ("value", cue.value.is_some()),
    ];
    match given
        .iter()
        .find(|(key, given)| *given && !allowed.contains(key))
    {
        Some((key, _)) => Err(format!("this action takes no `{key}`")),
        None => Ok(()),
    }
}

fn need<T>(value: Option<T>, key: &str) -> Result<T, String> {
    value.ok_or_else(|| format!("this action needs `{key}`"))
}

fn action(
    cue: &Cue,
    radios: &BTreeMap<UnitId, RadioPlan>,
    encryption: Encryption,
    load: impl FnMut(&str) -> Result<Vec<VoiceFrame>, String>,
) -> Result<Action, String> {
    let by_radio = |request| Ok(Action::Radio(need(cue.radio, "radio")?, request));
    // Without a radio the dispatcher sends it, and without a target the dispatcher gets it.
    let service = |service| match cue.radio {
        Some(radio) => Ok(Action::Radio(
            radio,
            ServiceRequest::Send(service, cue.target.unwrap_or(UnitId::SYSTEM)),
        )),
        None => Ok(Action::Dispatch(service, need(cue.target, "target")?)),
    };
    match cue.action {
        Verb::On => by_radio(ServiceRequest::Register),
        Verb::Off => by_radio(ServiceRequest::Deregister),
        Verb::Alarm => by_radio(ServiceRequest::Alarm),
        Verb::Affiliate => by_radio(ServiceRequest::Affiliate(need(cue.group, "group")?)),
        Verb::CallAlert => service(Service::CallAlert),
        Verb::Message => service(Service::Message(need(cue.value, "value")?)),
        Verb::Status => {
            let status = need(cue.value, "value")?.try_into();
            service(Service::Status(status.map_err(|_| "a status is 0 to 255")?))
        }
        Verb::RadioCheck => service(Service::RadioCheck),
        Verb::Inhibit => service(Service::Inhibit),
        Verb::Uninhibit => service(Service::Uninhibit),
        Verb::FailControl => Ok(Action::FailControl),
        Verb::Call => {
            let destination = match (cue.group, cue.target) {
                (Some(_), Some(_)) => {
                    return Err("a call is for a `group` or a `target`, not both".into());
                }
                (group, target) => group
                    .map(Destination::Group)
                    .or(target.map(Destination::Unit)),
            };
            if destination.is_none() && radios[&need(cue.radio, "radio")?].group.is_none() {
                return Err(
                    "this radio has no group, so the call needs a `group` or a `target`".into(),
                );
            }
            let (emergency, sync) = (
                cue.emergency.unwrap_or(false),
                Ess {
                    encryption,
                    ..Ess::CLEAR
                },
            );
            by_radio(ServiceRequest::Call(Talk {
                destination,
                emergency,
                sync,
                voice: voice(cue, load)?,
            }))
        }
    }
}

fn voice(
    cue: &Cue,
    mut load: impl FnMut(&str) -> Result<Vec<VoiceFrame>, String>,
) -> Result<Voice, String> {
    let duration = cue.duration.map_or(USUAL_CALL, |duration| duration.0);
    if duration.is_zero() || duration > LONGEST_CALL {
        return Err("a call lasts more than 0 and up to 3600 seconds".into());
    }
    let frames = (duration.div_duration_f64(VoiceFrame::DURATION).round() as usize).max(1);
    let frames = frames.next_multiple_of(CYCLE_FRAMES);
    match cue.voice.as_deref().unwrap_or("tone") {
        "tone" => Ok(Voice::Tone(frames)),
        "silence" => Ok(Voice::Silence(frames)),
        "speech" => Ok(Voice::Speech(cue.duration.map(|_| frames))),
        "random" => Ok(Voice::Random(frames)),
        _ if cue.duration.is_some() => Err("a voice file has its own `duration`".into()),
        name => match load(name)? {
            frames if frames.is_empty() => Err(format!("{name} holds no voice")),
            frames => Ok(Voice::Recorded(frames.into())),
        },
    }
}
