//! A site's follower as a system of the receiver: what it observes, as events.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use twoslot_device::DeviceError;
use twoslot_dsp::{Finding, Hertz};
use twoslot_phy::p25::Decoded;
use twoslot_protocol::Direction;
use twoslot_protocol::p2;
use twoslot_trunking::p25::Supplement;
use twoslot_trunking::p25::follow::{self, Report};

use super::follower::SiteFollower;
use super::{Observation, Settings};
use crate::bank::Bank;
use crate::channel::{phase1_words, phase2_word};
use crate::system::{Context, SystemFollower};
use crate::unheard::UnheardCalls;
use crate::{Call, Content, Ending, Event, Signal, Status};

/// How long a live input is searched before the user is told.
const SEARCH_WARNING_DELAY: Duration = Duration::from_secs(10);
const SUMMARY_INTERVAL: Duration = Duration::from_secs(60);

pub(crate) struct SiteEvents {
    site: SiteFollower,
    /// Each call in progress, with its carrier's signal once that has been measured.
    signals: BTreeMap<u64, Option<Signal>>,
    unheard: UnheardCalls,
    search_warning: Option<Duration>,
    next_summary: Duration,
}

impl SiteEvents {
    pub fn new(settings: Settings, context: &mut Context<'_>) -> Result<Self> {
        if let Some(center) = settings.center.filter(|_| context.banks.len() == 1) {
            context.banks[0].correction.restate(center);
        }
        Ok(Self {
            site: SiteFollower::new(settings)?,
            signals: BTreeMap::new(),
            unheard: UnheardCalls::default(),
            search_warning: context
                .banks
                .iter()
                .any(|bank| bank.info.live)
                .then_some(SEARCH_WARNING_DELAY),
            next_summary: SUMMARY_INTERVAL,
        })
    }

    fn call(&self, call: &follow::Call, ending: Option<Ending>) -> Call {
        let (state, place) = (self.site.follower.survey(), call.place);
        Call {
            number: call.number,
            ending,
            frequency: place.map(|place| place.downlink),
            unheard: call.why,
            signal: self.signals.get(&call.number).copied().flatten(),
            followed: true,
            channel: call.channel,
            options: call.options,
            patched: call.patched.clone(),
            alias: call.alias.clone(),
            nac: state.nac(),
            network: state.seed().map(|seed| (seed.wacn, seed.system)),
            site: state.site().map(|(id, _)| id),
            ..Call::of_p25(
                &call.details,
                place.and_then(|place| place.phase),
                place.and_then(|place| place.lch),
            )
        }
    }

    fn report(&mut self, time: Duration, report: Report, context: &mut Context<'_>) {
        let of_call = |call: Call, content: fn(Box<Call>) -> Content| {
            let frequency = call.frequency;
            Event::new(time, content(Box::new(call))).on_channel(frequency)
        };
        match report {
            Report::Learned(fact) => {
                let frequency = self.site.follower.survey().frequency_of(&fact);
                context
                    .events
                    .push(Event::new(time, Content::Learned(fact)).tuned_to(frequency));
            }
            Report::Started(call) => {
                self.signals.insert(call.number, None);
                context
                    .events
                    .push(of_call(self.call(&call, None), Content::CallStart));
            }
            Report::TimedVoice(number, frame) => {
                if let Some(signal @ None) = self.signals.get_mut(&number) {
                    let call = self
                        .site
                        .follower
                        .calls()
                        .find(|call| call.number == number);
                    let frequency = call.and_then(|call| call.place).map(|place| place.downlink);
                    let is_its = |signal: &Signal| {
                        signal.frequency == frequency && signal.quality_db.is_some()
                    };
                    *signal = self.site.signals(&context.banks).into_iter().find(is_its);
                }
                context
                    .events
                    .push(Event::new(time, Content::Voice(number, frame)));
            }
            Report::Ended(call, ending) => {
                let call = self.call(&call, Some(ending));
                self.signals.remove(&call.number);
                let warning = self.unheard.count(time, &call);
                context.events.push(of_call(call, Content::CallEnd));
                warning
                    .into_iter()
                    .for_each(|warning| context.warn(warning));
            }
            // Among the words it has its event already.
            Report::Supplement(Supplement::Packet(_)) if self.site.settings.messages => {}
            Report::Supplement(supplement) => {
                context.events.push(Event::new(
                    time,
                    Content::Supplement(Box::new(supplement), None),
                ));
            }
            Report::Skipped(call, ending) => context.events.push(of_call(
                self.call(&call, Some(ending)),
                Content::CallSkipped,
            )),
            _ => {}
        }
    }

    fn tell(&mut self, context: &mut Context<'_>) {
        for (time, observation) in self.site.observations() {
            let events = &mut context.events;
            match observation {
                Observation::Control(signal) => {
                    context.banks.iter().for_each(|bank| bank.survey().dismiss());
                    events.push(Event::new(time, Content::Control(signal)).on_channel(signal.frequency));
                }
                Observation::ControlLost => events.push(Event::new(time, Content::ControlLost)),
                Observation::OtherSystem(nac) => context.warn(format_args!("the control channel of another system, with NAC {nac}, is left out; --nac chooses")),
                Observation::Warning(text) => context.warn(text),
                Observation::DecoderFailed(message) => context.decoder_failed(&message),
                Observation::Report(report) => self.report(time, report, context),
                Observation::Decoded(..) if !self.site.settings.messages => {}
                Observation::Decoded(frequency, Decoded::Frame(frame)) => events.extend(phase1_words(&frame).map(|event| event.on_channel(frequency))),
                // The follower reports the system's identity.
                Observation::Decoded(_, Decoded::Burst(burst)) if matches!(burst.event.content, p2::Content::System(_)) => {}
                Observation::Decoded(frequency, Decoded::Burst(burst)) => events.extend(phase2_word(burst, Direction::Outbound).map(|event| event.on_channel(frequency))),
                Observation::Tune(_) => {}
            }
        }
    }

    fn sum_up(&mut self, context: &mut Context<'_>) {
        self.next_summary = context.now() + SUMMARY_INTERVAL;
        if self.site.has_found() {
            let state = Arc::new(self.site.follower.survey().clone());
            context
                .events
                .push(Event::new(context.now(), Content::Summary(state)));
        }
    }
}

impl SystemFollower for SiteEvents {
    fn step(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError> {
        let mut is_due = self.site.is_due(&context.banks);
        while is_due {
            let stepped = self.site.step(context.pool, &mut context.banks);
            self.tell(context);
            is_due = stepped?;
        }
        if self
            .search_warning
            .take_if(|due| context.now() >= *due)
            .is_some()
            && !self.site.has_found()
        {
            context.warn(format_args!(
                "no control channel in the first {SEARCH_WARNING_DELAY:?}; still looking"
            ));
        }
        if context.now() >= self.next_summary {
            self.sum_up(context);
        }
        Ok(())
    }

    fn finish(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError> {
        let finished = self.site.finish(context.pool, &mut context.banks);
        self.tell(context);
        self.sum_up(context);
        finished
    }

    fn diagnose(&mut self, context: &mut Context<'_>) {
        if !self.site.has_found() {
            context.warn("no control channel was found; check --rate, --center, --control and --nac, or try `twoslot rx` on one channel");
            let findings = context
                .banks
                .iter()
                .flat_map(|bank| bank.survey().findings(Hertz(0.0), bank.info.center));
            // Every carrier was tried, so it does not matter which is nearest the centre.
            let findings = Vec::from_iter(
                findings.filter(|finding| !matches!(finding, Finding::OffCentre { .. })),
            );
            findings
                .into_iter()
                .for_each(|finding| context.warn(finding));
        }
    }

    fn settled(&self) -> Duration {
        self.site.settled
    }

    fn needs_since(&self) -> Option<Duration> {
        self.site.needs_since()
    }

    fn reception(&self, banks: &[&mut Bank]) -> Option<(u64, Option<Signal>)> {
        Some((self.site.messages, self.site.control_signal(banks)))
    }

    fn status(&self, banks: &[&mut Bank]) -> Option<Status> {
        let state = Some(self.site.follower.survey()).filter(|_| self.site.settings.status)?;
        let system = state
            .seed()
            .map(|seed| format!("system {seed}"))
            .or(state.nac().map(|nac| format!("NAC {nac}")));
        let site = state
            .site()
            .map(|(id, _)| format!("  RFSS {} site {}", id.rfss, id.site));
        let title = format!(
            "{}{}  {} groups  {} radios  {} neighbours",
            system.unwrap_or("looking for a control channel".into()),
            site.unwrap_or_default(),
            state.groups().count(),
            state.units().count(),
            state.neighbours().count()
        );
        let mut calls =
            Vec::from_iter(self.site.follower.calls().map(|call| self.call(call, None)));
        calls.sort_by_key(|call| call.number);
        Some(Status {
            title,
            signals: self.site.signals(banks),
            calls,
            ..Status::default()
        })
    }
}
