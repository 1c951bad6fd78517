//! Conventional FM: a squelch that turns a channel's IQ into transmissions and their sound.
//!
//! A carrier is known by its steady envelope, so the squelch needs no level. A tone takes up to
//! 0.6 s to be recognized; the sound from before that is kept, and the noise after the carrier is not.

use std::collections::VecDeque;
use std::time::Duration;

use twoslot_dsp::{Block, Iq, SAMPLE_RATE};
use twoslot_protocol::Direction;
use twoslot_protocol::ltr::Squelch;

use crate::ltr::{self, Emphasis, FULL_SCALE, Received, Reception, VOICE_RATE};

/// IQ samples between decisions: 10 ms.
const STEP: usize = SAMPLE_RATE as usize / 100;

/// Voice samples in so many milliseconds.
const fn ms(milliseconds: u64) -> u64 {
    milliseconds * VOICE_RATE as u64 / 1000
}

/// A shorter carrier is a click.
const SHORTEST: u64 = ms(120);
/// The longest that a tone takes to be recognized.
const TONE_DELAY: u64 = ms(900);
/// How long a carrier may fade, and how long speech may hide a tone.
const FADE: u64 = ms(300);
const TONE_FADE: u64 = ms(500);
/// The noise that has passed before a carrier is known to be gone.
const TAIL: u64 = ms(30);

/// What opens the squelch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gate {
    /// Without one, it takes every transmission that no other gate has the tone of.
    pub tone: Option<Squelch>,
    /// The least level of the channel, against a full-scale carrier.
    pub level_dbfs: Option<f64>,
}

/// What the receiver gives out. Times count from its first sample.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// A transmission has opened the gate of this number, and began at this time.
    Opened(usize, Duration),
    /// Its next sound, at 8 kHz, with full scale at 1.
    Sound(Vec<f32>),
    /// It is over, after this long, and had this mean level in dBFS.
    Closed(Duration, f64),
}

struct Open {
    gate: usize,
    start: u64,
    /// When its carrier and its tone were last there together.
    confirmed: u64,
    /// The sum of its steps' powers, and their number.
    power: (f64, f64),
}

/// Receives one channel, narrow or wide, from IQ at 48 kS/s.
pub struct Receiver {
    gates: Vec<Gate>,
    demodulator: ltr::Receiver,
    received: Received,
    /// Samples that do not fill a step yet.
    pending: Vec<Iq>,
    /// The latest voice, which ends at `now`. It is silent where there was no carrier.
    voice: VecDeque<f32>,
    now: u64,
    /// Voice before this has been given out or passed over.
    given: u64,
    power: f64,
    has_carrier: bool,
    /// When the latest carrier began, and when it was last there. Fades do not count.
    carrier: Option<(u64, u64)>,
    tone: Option<Squelch>,
    open: Option<Open>,
}

fn time(samples: u64) -> Duration {
    Duration::from_secs(samples) / VOICE_RATE
}

fn dbfs(power: f64) -> f64 {
    // Full scale is 2.
    10.0 * (power / 4.0).max(1e-20).log10()
}

impl Receiver {
    /// One transmission opens one of `gates` at most.
    pub fn new(gates: Vec<Gate>, emphasis: Emphasis) -> Self {
        Self {
            gates,
            demodulator: ltr::Receiver::new(Some(Direction::Outbound), None, emphasis),
            received: Received::default(),
            pending: Vec::new(),
            voice: VecDeque::new(),
            now: 0,
            given: 0,
            power: 0.0,
            has_carrier: false,
            carrier: None,
            tone: None,
            open: None,
        }
    }

    /// Takes the next samples. The result does not depend on how they are cut into blocks.
    pub fn feed(&mut self, samples: &[Iq], changes: &mut Vec<Change>) {
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend(samples);
        let (steps, rest) = pending.as_chunks::<STEP>();
        steps.iter().for_each(|step| self.step(step, changes));
        pending.drain(..pending.len() - rest.len());
        self.pending = pending;
    }

    /// Ends the input, and the transmission in progress.
    pub fn finish(&mut self, changes: &mut Vec<Change>) {
        self.decide(true, changes);
        self.close(changes);
    }

    fn step(&mut self, samples: &[Iq], changes: &mut Vec<Change>) {
        self.demodulator
            .feed(Block::Iq(samples), &mut self.received);
        for (_, reception) in self.received.events.drain(..) {
            match reception {
                Reception::Carrier(is_there) => self.has_carrier = is_there,
                Reception::Squelch(tone) => self.tone = tone,
                _ => {}
            }
        }
        let power = samples
            .iter()
            .map(|sample| f64::from(sample.norm_sqr()))
            .sum::<f64>()
            / STEP as f64;
        self.power = if power.is_finite() { power } else { 0.0 };
        // An open squelch holds on to a level that is 3 dB lower.
        let level = dbfs(self.power) + if self.open.is_some() { 3.0 } else { 0.0 };
        let is_heard = self.has_carrier
            && self
                .gates
                .iter()
                .any(|gate| gate.level_dbfs.is_none_or(|least| level >= least));
        let before = self.now;
        self.now += self.received.voice.len() as u64;
        self.voice
            .drain(..self.voice.len().saturating_sub(2 * TONE_DELAY as usize));
        if !is_heard {
            self.voice
                .iter_mut()
                .rev()
                .take(TAIL as usize)
                .for_each(|sample| *sample = 0.0);
        }
        let gain = f32::from(is_heard) / FULL_SCALE;
        self.voice
            .extend(self.received.voice.drain(..).map(|hertz| hertz * gain));
        if is_heard {
            self.carrier = Some((self.carrier.map_or(before, |(start, _)| start), self.now));
        }
        let is_over = self.carrier.is_some_and(|(_, last)| self.now > last + FADE);
        self.decide(is_over, changes);
        if is_over {
            self.close(changes);
            self.carrier = None;
        }
    }

    /// `is_over` says that nothing more will be learned of this carrier.
    fn decide(&mut self, is_over: bool, changes: &mut Vec<Change>) {
        let Some((start, last)) = self
            .carrier
            .filter(|(start, last)| last - start >= SHORTEST)
        else {
            return;
        };
        let (is_heard, level) = (last == self.now, dbfs(self.power));
        let gate_of = |tone| self.gates.iter().position(|gate| gate.tone == tone);
        let (toned, plain) = (
            self.tone.and_then(|tone| gate_of(Some(tone))),
            gate_of(None),
        );
        let has_waited = is_over
            || self.now >= start.max(self.given) + TONE_DELAY
            || self.gates.iter().all(|gate| gate.tone.is_none());
        let is_loud = |&gate: &usize| {
            !is_heard
                || self.gates[gate]
                    .level_dbfs
                    .is_none_or(|least| level >= least)
        };
        let wanted = toned.or(plain.filter(|_| has_waited)).filter(is_loud);
        if let Some(open) = &mut self.open {
            let holds = toned == Some(open.gate) || (toned.is_none() && plain == Some(open.gate));
            if holds && is_heard {
                (open.confirmed, open.power) =
                    (self.now, (open.power.0 + self.power, open.power.1 + 1.0));
            } else if !holds && (toned.is_some() || self.now > open.confirmed + TONE_FADE) {
                self.close(changes);
            }
        }
        // What remains of a carrier after a tone has ended opens nothing.
        if let Some(gate) = wanted.filter(|_| self.open.is_none() && last >= self.given + SHORTEST)
        {
            self.given = start.max(self.given).max(last.saturating_sub(TONE_DELAY));
            self.open = Some(Open {
                gate,
                start: self.given,
                confirmed: last,
                power: (self.power, 1.0),
            });
            changes.push(Change::Opened(gate, time(self.given)));
        }
        let until = self
            .open
            .as_ref()
            .map_or(0, |open| open.confirmed.saturating_sub(TAIL));
        if until > self.given {
            let place = |sample: u64| {
                self.voice
                    .len()
                    .saturating_sub((self.now - sample) as usize)
            };
            let sound = self.voice.range(place(self.given)..place(until));
            match changes.last_mut() {
                Some(Change::Sound(earlier)) => earlier.extend(sound),
                _ => changes.push(Change::Sound(sound.copied().collect())),
            }
            self.given = until;
        }
    }

    fn close(&mut self, changes: &mut Vec<Change>) {
        if let Some(Open {
            start,
            power: (sum, count),
            ..
        }) = self.open.take()
        {
            changes.push(Change::Closed(time(self.given - start), dbfs(sum / count)));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// DCS 023, as radios' manuals list it. It is sent lowest bit first.
    const D023: u32 = 0x76_3813;

    /// Noise with transmissions of a 1 kHz tone, each with its start, end, amplitude and what lies beneath.
    fn air(seconds: f64, transmissions: &[(f64, f64, f64, &str)]) -> Vec<Iq> {
        let (mut phase, mut state) = (0.0, 1u64);
        let mut noise = move || {
            let uniform = |_| {
                state = state
                    .wrapping_mul(6_364_136_223_846_793_005)
                    .wrapping_add(1_442_695_040_888_963_407);
                (state >> 40) as f32 / (1 << 24) as f32 - 0.5
            };
            (0..6).map(uniform).sum::<f32>() * 0.02
        };
        let sample = |n: usize| {
            let t = n as f64 / 48e3;
            let on = transmissions
                .iter()
                .find(|(start, end, ..)| (*start..*end).contains(&t));
            let (.., amplitude, tone) = on.copied().unwrap_or_default();
            let low = match tone {
                "D023" => f64::from(D023 >> ((t * 134.4) as u32 % 23) & 1) * 2.0 - 1.0,
                _ => (TAU * tone.parse().unwrap_or(0.0) * t).sin(),
            };
            phase = (phase
                + TAU * (700.0 + 1500.0 * (TAU * 1000.0 * t).sin() + 400.0 * low) / 48e3)
                % TAU;
            Iq::from_polar(amplitude as f32, phase as f32) + Iq::new(noise(), noise())
        };
        (0..(seconds * 48e3) as usize).map(sample).collect()
    }

    /// Each transmission's gate, start and length, to a tenth of a second.
    fn receive(gates: &[(&str, Option<f64>)], air: &[Iq]) -> Vec<(usize, f64, f64)> {
        let gates = gates.iter().map(|&(tone, level_dbfs)| Gate {
            tone: tone.parse().ok(),
            level_dbfs,
        });
        let (mut receiver, mut changes) = (
            Receiver::new(gates.collect(), Emphasis::Standard),
            Vec::new(),
        );
        air.chunks(1001)
            .for_each(|block| receiver.feed(block, &mut changes));
        receiver.finish(&mut changes);
        let tenths = |time: Duration| (time.as_secs_f64() * 10.0).round() / 10.0;
        let transmission = |changes: &[Change]| {
            let [
                Change::Opened(gate, start),
                Change::Sound(sound),
                Change::Closed(length, _),
            ] = changes
            else {
                panic!("{} changes", changes.len());
            };
            assert_eq!(time(sound.len() as u64), *length);
            let peak = |part: &[f32]| {
                part.iter()
                    .fold(0f32, |peak, sample| peak.max(sample.abs()))
            };
            let (early, last) = (peak(&sound[400..800]), peak(&sound[sound.len() - 400..]));
            assert!(
                (0.25..0.45).contains(&early) && last < 0.6,
                "{early} {last}"
            );
            (*gate, tenths(*start), tenths(*length))
        };
        changes.chunks(3).map(transmission).collect()
    }

    #[test]
    fn carrier_opens_the_squelch_and_noise_clicks_and_fades_do_not_count() {
        let air = air(
            20.0,
            &[
                (1.0, 2.0, 0.1, ""),
                (2.2, 3.02, 0.1, ""),
                (5.0, 5.05, 1.0, ""),
                (18.0, 20.0, 1.0, "123.0"),
            ],
        );
        assert_eq!(
            receive(&[("", None)], &air),
            [(0, 1.0, 2.0), (0, 18.0, 2.0)].map(near)
        );
        assert_eq!(
            receive(&[("", Some(-15.0))], &air),
            [(0, 18.0, 2.0)].map(near)
        );
    }

    #[derive(Debug)]
    struct Near(usize, f64, f64);

    fn near((gate, start, length): (usize, f64, f64)) -> Near {
        Near(gate, start, length)
    }

    impl PartialEq<Near> for (usize, f64, f64) {
        fn eq(&self, other: &Near) -> bool {
            self.0 == other.0 && (self.1 - other.1).abs() < 0.11 && (self.2 - other.2).abs() < 0.11
        }
    }

    #[test]
    fn each_tone_opens_its_own_gate_from_the_first_word() {
        let air = air(
            13.0,
            &[
                (0.5, 2.5, 0.2, "123.0"),
                (3.0, 5.0, 0.2, "D023"),
                (6.0, 8.0, 0.2, "127.3"),
                (9.0, 9.5, 0.2, ""),
            ],
        );
        assert_eq!(
            receive(&[("D023", None), ("123.0", None)], &air),
            [(1, 0.5, 2.0), (0, 3.0, 2.0)].map(near)
        );
        assert_eq!(
            receive(&[("D023I", None), ("118.8", None)], &air),
            [].map(near)
        );
        let all = [(1, 0.5, 2.0), (0, 3.0, 2.0), (0, 6.0, 2.0), (0, 9.0, 0.5)];
        assert_eq!(receive(&[("", None), ("123.0", None)], &air), all.map(near));
    }

    #[test]
    fn repeaters_tail_without_the_tone_is_left_out() {
        let heard = receive(
            &[("100.0", None)],
            &air(8.0, &[(0.5, 2.5, 0.2, "100.0"), (2.5, 7.0, 0.2, "")]),
        );
        assert!(matches!(heard[..], [(0, 0.4..0.7, 2.0..2.4)]), "{heard:?}");
    }
}
