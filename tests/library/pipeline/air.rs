//! A site's air, and a source that plays it.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_protocol::p1::{Frame, Outbound, Tsbk};
use twoslot_radio::files::Error;
use twoslot_radio::p25::Recorder;
use twoslot_radio::{Backend, Block, Hertz, Iq, Kind};
use twoslot_receive::channel::CallLog;
use twoslot_source::{Info, Piece, Source};
use twoslot_trunking::p25::site::{Burst, MessageAir, Scenario, Simulation};

/// A call's talker, frequency and frames.
pub type Sent = (u32, i64, u32);

#[derive(Clone)]
pub struct Air {
    pub samples: Vec<Iq>,
    pub rate: u32,
    pub center: f64,
    /// In order of talker.
    pub calls: Vec<Sent>,
}

/// A site on `[control, secondary, phase2, phase1]`, whose radios are `first` and the next two. They
/// call at 1.5, 1.8 and 2.1 s, and `more` events follow.
pub fn site(
    number: u8,
    [control, secondary, phase2, phase1]: [i64; 4],
    first: u32,
    more: &str,
) -> String {
    let [second, third] = [first + 1, first + 2];
    format!(
        r#"site = {{ wacn = "BEE00", sysid = "14C", nac = "293", site = {number}, hang_time = 0.3 }}
        band = {{ base = "850.5M" }}
        air = {{ ebn0 = 25 }}
        channel = [
            {{ frequency = {control}, use = "control" }}, {{ frequency = {secondary}, use = "secondary" }},
            {{ frequency = {phase2}, use = "phase2" }}, {{ frequency = {phase1}, use = "phase1" }},
        ]
        radio = [{{ id = {first}, group = 100 }}, {{ id = {second}, group = 200 }}, {{ id = {third}, group = 300, phase = 1 }}]
        event = [
            {{ at = 1.5, action = "call", radio = {first} }}, {{ at = 1.8, action = "call", radio = {second} }},
            {{ at = 2.1, action = "call", radio = {third} }}, {more}
        ]"#
    )
}

pub const CHANNELS: [i64; 4] = [851_012_500, 851_037_500, 851_062_500, 851_112_500];

impl Air {
    /// The site on [`CHANNELS`], at 240 kS/s.
    pub fn usual(more: &str, edit: impl Fn(f64, &Outbound) -> Option<Outbound>) -> Self {
        Self::of(&site(1, CHANNELS, 1, more), 240_000, 851.05e6, edit)
    }

    /// `edit` has each trunking block that the site sends, with its time, and gives what goes on the
    /// air instead. Without any, a block of no known opcode does.
    pub fn of(
        site: &str,
        rate: u32,
        center: f64,
        edit: impl Fn(f64, &Outbound) -> Option<Outbound>,
    ) -> Self {
        let scenario = Scenario::parse(site, |name| Err(name.into())).unwrap();
        let devices = vec![Backend::Model; scenario.channels().len()];
        let mut recorder =
            Recorder::new(&scenario, &devices, Some(rate), Some(Hertz(center))).unwrap();
        let (mut simulation, mut medium) = (Simulation::new(&scenario), MessageAir::new(&scenario));
        let (mut samples, mut logs, mut events) = (
            Vec::new(),
            std::collections::BTreeMap::<_, CallLog>::new(),
            Vec::new(),
        );
        while !simulation.is_over() {
            let now = simulation.now();
            let mut sent = simulation.transmit();
            simulation.receive(&medium.carry(&sent));
            simulation.events();
            for sent in sent.iter_mut().filter(|sent| sent.radio.is_none()) {
                for heard in sent.heard() {
                    let (log, mut own) = (logs.entry(heard.frequency).or_default(), Vec::new());
                    log.push(now, heard.lch, &heard.message, &mut own);
                    events.extend(
                        own.into_iter()
                            .map(|event| event.on_channel(Some(heard.frequency))),
                    );
                }
                let Burst::Frame(_, Frame::Tsdu(blocks)) = &mut sent.burst else {
                    continue;
                };
                for block in blocks {
                    if let Some(message) = block.outbound_message() {
                        let unknown =
                            Tsbk::with_crc([0x3F, 0x7E, 0, 0, 0, 0, 0, 0, 0, 0], block.direction());
                        *block = edit(now.as_secs_f64(), message)
                            .map_or(unknown, |message| Tsbk::outbound(message).unwrap());
                    }
                }
            }
            samples.extend(recorder.record(&sent).unwrap());
        }
        samples.extend(recorder.finish().unwrap());
        Self {
            samples,
            rate,
            center,
            calls: super::heard(&events),
        }
    }

    pub fn at(&self, seconds: f64) -> usize {
        ((seconds * f64::from(self.rate)) as usize).min(self.samples.len())
    }

    /// With `other` beside it, at this amplitude, from `seconds` on.
    pub fn with(mut self, other: &[Iq], amplitude: f32, seconds: f64) -> Self {
        let from = self.at(seconds);
        self.samples[from..]
            .iter_mut()
            .zip(other)
            .for_each(|(sum, sample)| *sum += sample * amplitude);
        self
    }

    /// Moved up by `hertz`, as a tuner that is that much low shows it.
    pub fn shifted(mut self, hertz: f64) -> Self {
        let step = num_complex::Complex64::cis(TAU * hertz / f64::from(self.rate));
        let mut turn = num_complex::Complex64::ONE;
        for sample in &mut self.samples {
            *sample *= Iq::new(turn.re as f32, turn.im as f32);
            turn *= step;
        }
        self
    }

    pub fn mirrored(mut self) -> Self {
        self.samples
            .iter_mut()
            .for_each(|sample| *sample = sample.conj());
        self
    }

    /// A recording of it that states this centre.
    pub fn play(&self, center: Option<f64>) -> Player {
        let mut info = Info::new(Kind::Iq, self.rate);
        info.center = center.map(Hertz);
        Player {
            samples: self.samples.as_slice().into(),
            info,
            next: 0,
            end: self.samples.len() as u64,
        }
    }

    pub fn source(&self) -> Player {
        self.play(Some(self.center))
    }
}

/// Passes every block as it is.
pub fn unchanged(_: f64, message: &Outbound) -> Option<Outbound> {
    Some(message.clone())
}

pub struct Player {
    samples: Arc<[Iq]>,
    pub info: Info,
    next: u64,
    /// Past the end of the samples they begin again.
    pub end: u64,
}

impl Source for Player {
    fn info(&self) -> Info {
        self.info
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        let (index, from) = (self.next, (self.next % self.samples.len() as u64) as usize);
        let count = (self.end - index)
            .min(u64::from(self.info.rate / 50))
            .min((self.samples.len() - from) as u64);
        self.next += count;
        let block = Block::Iq(&self.samples[from..][..count as usize]);
        let utc = self.info.start.map(|start| start + self.info.length(index));
        Ok((count > 0).then_some(Piece::Samples { block, index, utc }))
    }

    fn tune(&mut self, _: Hertz) -> Result<(), Error> {
        unreachable!("it is not tunable")
    }
}

pub fn noon() -> DateTime<Utc> {
    "2025-01-06T12:00:00Z".parse().unwrap()
}

/// Makes a live source of another, whose samples begin at [`noon`] and arrive 30 ms late. At `at` it
/// loses `lost`, and says so if it `knows`.
pub struct Outage<S> {
    pub source: S,
    pub at: Duration,
    pub lost: Duration,
    pub knows: bool,
    pub now: Duration,
}

impl<S: Source> Source for Outage<S> {
    fn info(&self) -> Info {
        let mut info = self.source.info();
        info.live = true;
        info
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        let (info, is_after) = (self.source.info(), self.now >= self.at);
        if is_after && std::mem::take(&mut self.knows) {
            // A driver's estimate includes the time that it took to notice.
            return Ok(Some(Piece::Gap(self.lost + Duration::from_millis(400))));
        }
        Ok(self.source.next()?.map(|piece| match piece {
            Piece::Samples { block, index, .. } => {
                self.now = info.length(index + block.len() as u64);
                let late =
                    Duration::from_millis(30) + if is_after { self.lost } else { Duration::ZERO };
                Piece::Samples {
                    block,
                    index,
                    utc: Some(noon() + info.length(index) + late),
                }
            }
            other => other,
        }))
    }

    fn tune(&mut self, center: Hertz) -> Result<(), Error> {
        self.source.tune(center)
    }
}
