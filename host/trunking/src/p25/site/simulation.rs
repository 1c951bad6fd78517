//! Runs the site, its radios and the script.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use twoslot_protocol::ids::{Channel, UnitId};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p1::{Frame, Outbound, Tsbk};
use twoslot_protocol::p2::mac::Contents;
use twoslot_protocol::p2::{Bearer, Direction, SLOT, SlotNumber};

use super::air::{SLOT_SYMBOLS, symbols};
use super::broadcast::{self, Rota, as_link_control};
use super::controller::Controller;
use super::radio::Radio;
use super::repeater::Repeater;
use super::scenario::{Action, Plan};
use super::{Burst, Event, Heard, Purpose, Scenario, Sent};

/// How long a scenario without a length runs on when all is done.
const EPILOGUE: Duration = Duration::from_secs(1);
/// The slots for which a Phase 2 carrier stays on after its last call.
const TAIL: u64 = 12;

/// The transmitter of one of the site's carriers.
#[derive(Debug, Default)]
struct Transmitter {
    /// Phase 1: the first symbol after its last frame. Phase 2: the first slot after its tail.
    free_at: u64,
    rota: Rota,
}

/// A site and its radios at work.
#[derive(Debug)]
pub struct Simulation {
    plan: Arc<Plan>,
    controller: Controller,
    radios: BTreeMap<UnitId, Radio>,
    /// The control channels that still work, the one in use first.
    controls: Vec<(Frequency, Channel)>,
    /// One for each channel of the plan.
    transmitters: Vec<Transmitter>,
    slot: u64,
    cues_done: usize,
    last_busy: Duration,
}

impl Simulation {
    /// The scenario at its start.
    pub fn new(scenario: &Scenario) -> Self {
        let plan = scenario.plan().clone();
        let radio = |(&id, &radio)| (id, Radio::new(id, radio, plan.seed.nac, scenario.seed()));
        let of = |purpose| {
            plan.channels
                .iter()
                .filter(move |channel| channel.purpose == purpose)
        };
        let controls = of(Purpose::Control).chain(of(Purpose::Secondary));
        Self {
            controller: Controller::new(plan.clone()),
            radios: plan.radios.iter().map(radio).collect(),
            controls: controls
                .map(|control| (control.frequency, control.channel))
                .collect(),
            transmitters: plan
                .channels
                .iter()
                .map(|_| Transmitter::default())
                .collect(),
            slot: 0,
            cues_done: 0,
            last_busy: Duration::ZERO,
            plan,
        }
    }

    /// The start of the next slot.
    pub fn now(&self) -> Duration {
        Duration::from_millis(self.slot * SLOT.as_millis() as u64)
    }

    /// Whether it has reached its length or, without one, has been idle for a second since the
    /// end of its script.
    pub fn is_over(&self) -> bool {
        self.now() >= self.plan.length.unwrap_or(self.last_busy + EPILOGUE)
    }

    /// Takes what has happened, each with its time.
    pub fn events(&mut self) -> Vec<(Duration, Event)> {
        std::mem::take(&mut self.controller.out.diary.events)
    }

    /// Runs the next slot, and gives what starts to be sent in it.
    pub fn transmit(&mut self) -> Vec<Sent> {
        self.play_script();
        self.controller.tick();
        let mut sent =
            Vec::from_iter((0..self.transmitters.len()).filter_map(|n| self.downlink(n)));
        let diary = &mut self.controller.out.diary;
        sent.extend(
            self.radios
                .values_mut()
                .filter_map(|radio| radio.transmit(self.slot, diary)),
        );
        self.slot += 1;
        self.controller.out.diary.now = self.now();
        // A site without a control channel cannot send what it has left to say.
        let site_is_idle = self.controller.is_idle()
            || self.controls.is_empty() && self.controller.allocator.is_idle();
        if self.cues_done < self.plan.cues.len()
            || !site_is_idle
            || !self.radios.values().all(Radio::is_idle)
        {
            self.last_busy = self.now();
        }
        sent
    }

    /// Takes what the site and the radios have received.
    pub fn receive(&mut self, heard: &[Heard]) {
        for heard in heard {
            match heard.direction {
                Direction::Inbound => self.controller.hear(heard),
                Direction::Outbound => {
                    let diary = &mut self.controller.out.diary;
                    self.radios
                        .values_mut()
                        .for_each(|radio| radio.hear(heard, diary));
                }
            }
        }
    }

    fn play_script(&mut self) {
        let now = self.now();
        while let Some((_, action)) = self
            .plan
            .cues
            .get(self.cues_done)
            .filter(|(at, _)| *at <= now)
        {
            self.cues_done += 1;
            let diary = &mut self.controller.out.diary;
            match action {
                Action::Radio(id, request) => {
                    if let Some(radio) = self.radios.get_mut(id) {
                        radio.want(request.clone(), diary);
                    }
                }
                &Action::Dispatch(service, target) => {
                    self.controller.deliver(service, UnitId::SYSTEM, target)
                }
                Action::FailControl => {
                    self.controls.drain(..self.controls.len().min(1));
                    if let Some(&(frequency, _)) = self.controls.first() {
                        diary.note(Event::Control { frequency });
                    }
                }
            }
        }
    }

    /// What the carrier of this number starts to send.
    fn downlink(&mut self, carrier: usize) -> Option<Sent> {
        let (frequency, purpose) = (
            self.plan.channels[carrier].frequency,
            self.plan.channels[carrier].purpose,
        );
        let burst = if purpose == Purpose::Phase2 {
            self.phase2(carrier, frequency)?
        } else {
            let start = self.transmitters[carrier]
                .free_at
                .max(self.slot * SLOT_SYMBOLS);
            let frame = match purpose {
                _ if start >= (self.slot + 1) * SLOT_SYMBOLS => return None,
                Purpose::Phase1 => self.phase1(carrier, frequency)?,
                _ if self.controls.first()?.0 == frequency => self.control(carrier, start),
                _ => return None,
            };
            self.transmitters[carrier].free_at = start + symbols(&frame);
            Burst::Frame(start, frame)
        };
        Some(Sent {
            slot: self.slot,
            frequency,
            radio: None,
            burst,
        })
    }

    fn status(&self) -> Vec<Outbound> {
        broadcast::status(
            &self.plan,
            &Vec::from_iter(self.controls.iter().map(|control| control.1)),
        )
    }

    /// Answers go first, but the last block of three is kept for the broadcasts.
    fn control(&mut self, carrier: usize, start: u64) -> Frame {
        let mut status = self.status();
        status.push(broadcast::time(start));
        let updates = broadcast::updates(&self.controller.allocator.repeaters, None);
        let blocks = [true, true, false].into_iter().filter_map(|may_answer| {
            let answer = may_answer
                .then(|| self.controller.out.blocks.pop_front())
                .flatten();
            let block =
                answer.or_else(|| self.transmitters[carrier].rota.next(&updates, &status))?;
            Some(Tsbk::outbound(block).expect("the site's values were checked with its file"))
        });
        Frame::Tsdu(blocks.collect())
    }

    fn phase1(&mut self, carrier: usize, frequency: Frequency) -> Option<Frame> {
        let repeaters = &self.controller.allocator.repeaters;
        let own = repeaters
            .iter()
            .position(|repeater| repeater.place.downlink == frequency && !repeater.is_free())?;
        let words =
            |blocks: Vec<Outbound>| Vec::from_iter(blocks.iter().filter_map(as_link_control));
        let updates = words(broadcast::updates(repeaters, Some(repeaters[own].channel)));
        let status = words(self.status());
        let rota = &mut self.transmitters[carrier].rota;
        self.controller.allocator.repeaters[own].frame(|| rota.next(&updates, &status))
    }

    fn phase2(&mut self, carrier: usize, frequency: Frequency) -> Option<Burst> {
        let (repeaters, transmitter) = (
            &mut self.controller.allocator.repeaters,
            &mut self.transmitters[carrier],
        );
        let is_here = |repeater: &Repeater| repeater.place.downlink == frequency;
        if repeaters
            .iter()
            .any(|repeater| is_here(repeater) && !repeater.is_free())
        {
            transmitter.free_at = self.slot + TAIL;
        }
        if self.slot >= transmitter.free_at {
            return None;
        }
        let slot = SlotNumber::wrapping(self.slot as i64);
        let lch = Some(slot.lch(Direction::Outbound).get());
        let own = repeaters
            .iter()
            .position(|repeater| is_here(repeater) && repeater.place.lch == lch)?;
        let mut burst = repeaters[own].burst(slot, self.plan.seed.nac);
        if let Burst::Pdu(Bearer::Sacch, pdu) = &mut burst
            && let Contents::Messages(messages) = &mut pdu.contents
        {
            let updates = broadcast::updates(repeaters, Some(repeaters[own].channel));
            let update = transmitter.rota.next(&updates, &updates);
            messages.extend(update.and_then(broadcast::as_mac));
        }
        Some(burst)
    }
}
