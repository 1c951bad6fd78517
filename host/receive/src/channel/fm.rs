//! Conventional FM transmissions as calls.

use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::{Block, Hertz, SAMPLE_RATE};
use twoslot_phy::fm::{Change, Gate, Receiver};
use twoslot_trunking::p25::Phase;

use super::search::ModeSearch;
use super::{Settings, emphasis};
use crate::worker::ChannelDecoder;
use crate::{Air, Call, Content, Ending, Event, Signal};

/// How much sound is looked at before a transmission of unknown kind is taken for FM: 10 s. It is
/// longer than any digital signal takes to be recognized.
const TRIAL_SAMPLES: usize = 80_000;

pub struct FmDecoder {
    receiver: Receiver,
    gates: Vec<Gate>,
    call: Option<Call>,
    samples: u64,
}

impl FmDecoder {
    pub fn new(settings: &Settings) -> Self {
        let gates = if settings.gates.is_empty() {
            vec![Gate::default()]
        } else {
            settings.gates.clone()
        };
        Self {
            receiver: Receiver::new(gates.clone(), emphasis(settings.flat)),
            gates,
            call: None,
            samples: 0,
        }
    }

    fn report(&mut self, changes: Vec<Change>, ending: Ending, events: &mut Vec<Event>) {
        let now = Duration::from_secs(self.samples) / SAMPLE_RATE;
        events.extend(changes.into_iter().filter_map(|change| {
            let content = match change {
                Change::Opened(gate, start) => {
                    let call = Call::new(
                        Air::Fm {
                            gate,
                            tone: self.gates[gate].tone,
                        },
                        start,
                    );
                    Content::CallStart(Box::new(self.call.insert(call).clone()))
                }
                Change::Sound(sound) => Content::Sound(self.call.as_ref()?.number, sound),
                Change::Closed(duration, level) => {
                    let signal = Signal {
                        frequency: None,
                        offset: Hertz(0.0),
                        phase: Phase::One,
                        is_control: false,
                        level_dbfs: Some(level),
                        quality_db: None,
                        error: None,
                    };
                    Content::CallEnd(Box::new(Call {
                        duration,
                        ending: Some(ending),
                        signal: Some(signal),
                        ..self.call.take()?
                    }))
                }
            };
            Some(Event::new(now, content))
        }));
    }
}

impl ChannelDecoder<Event> for FmDecoder {
    /// Discriminator audio does not show a carrier, and gives no calls.
    fn feed(&mut self, block: Block<'_>, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let mut changes = Vec::new();
        if let Block::Iq(samples) = block {
            self.receiver.feed(samples, &mut changes);
        }
        self.samples += block.len() as u64;
        self.report(changes, Ending::Released, events);
        Ok(())
    }

    fn finish(mut self: Box<Self>, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let mut changes = Vec::new();
        self.receiver.finish(&mut changes);
        self.report(changes, Ending::Cut, events);
        Ok(())
    }
}

/// Whether a sound is speech, which comes and goes, or a tone. Data that did not decode is neither.
fn is_analogue(sound: &[f32]) -> bool {
    // A block in which the carrier was gone says nothing.
    let blocks = Vec::from_iter(
        sound
            .chunks_exact(320)
            .skip(1)
            .filter(|block| !block.contains(&0.0)),
    );
    let mut powers = Vec::from_iter(
        blocks
            .iter()
            .map(|block| block.iter().map(|x| x * x).sum::<f32>()),
    );
    powers.sort_by(f32::total_cmp);
    // In a pure tone, each sample is a fixed multiple of its neighbours' sum.
    let is_tone = |block: &&&[f32]| {
        let sum = |term: fn(f32, f32) -> f32| {
            block
                .windows(3)
                .map(|x| term(x[1], x[0] + x[2]))
                .sum::<f32>()
        };
        sum(|x, y| x * y).powi(2) > 0.99 * sum(|x, _| x * x) * sum(|_, y| y * y)
            && block.windows(2).map(|x| (x[1] - x[0]).powi(2)).sum::<f32>()
                > 0.35 * sum(|x, _| x * x)
    };
    let tenth = powers.len() / 10;
    powers.len() >= 8
        && (powers[powers.len() - 1 - tenth] > 16.0 * powers[tenth]
            || 2 * blocks.iter().filter(is_tone).count() > blocks.len())
}

/// The search among modes, and FM for as long as that has recognized nothing.
pub struct SearchOrFm {
    search: ModeSearch,
    /// Absent once the channel is known to be another kind.
    fm: Option<FmDecoder>,
    /// The events of the transmission that is on trial.
    held: Vec<Event>,
    /// Whether the one in progress has passed, once it has been judged.
    verdict: Option<bool>,
}

impl SearchOrFm {
    pub fn new(search: ModeSearch, settings: &Settings) -> Self {
        Self {
            search,
            fm: Some(FmDecoder::new(settings)),
            held: Vec::new(),
            verdict: None,
        }
    }
}

/// Passes on the transmissions that sound analogue.
fn judge(
    held: &mut Vec<Event>,
    verdict: &mut Option<bool>,
    new: Vec<Event>,
    events: &mut Vec<Event>,
) {
    for event in new {
        let has_ended = matches!(event.content, Content::CallEnd(_));
        held.push(event);
        let sounds = held.iter().filter_map(|event| match &event.content {
            Content::Sound(_, sound) => Some(&sound[..]),
            _ => None,
        });
        if verdict.is_none()
            && (has_ended || sounds.clone().map(<[f32]>::len).sum::<usize>() > TRIAL_SAMPLES)
        {
            *verdict = Some(is_analogue(&Vec::from_iter(sounds).concat()));
        }
        match *verdict {
            Some(true) => events.append(held),
            Some(false) => held.clear(),
            None => {}
        }
        *verdict = verdict.filter(|_| !has_ended);
    }
}

impl ChannelDecoder<Event> for SearchOrFm {
    fn feed(&mut self, block: Block<'_>, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let (known, mut new) = (events.len(), Vec::new());
        self.search.feed(block, events)?;
        if let Some(fm) = self
            .fm
            .take_if(|_| events[known..].iter().any(Event::is_word))
        {
            // A call that has been reported is ended.
            self.verdict = self.verdict.or(Some(false));
            Box::new(fm).finish(&mut new)?;
        }
        self.fm
            .as_mut()
            .map_or(Ok(()), |fm| fm.feed(block, &mut new))?;
        judge(&mut self.held, &mut self.verdict, new, events);
        Ok(())
    }

    fn finish(self: Box<Self>, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let (
            Self {
                search,
                fm,
                mut held,
                mut verdict,
            },
            known,
            mut new,
        ) = (*self, events.len(), Vec::new());
        Box::new(search).finish(events)?;
        if events[known..].iter().any(Event::is_word) {
            verdict = verdict.or(Some(false));
        }
        fm.map_or(Ok(()), |fm| Box::new(fm).finish(&mut new))?;
        judge(&mut held, &mut verdict, new, events);
        Ok(())
    }
}
