//! `twoslot tx ltr` and `ltr-in`.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use twoslot_dsp::{Block, Iq, Resampler};
use twoslot_phy::ltr::{Tones, Transmitter, VOICE_RATE, peak_voice_deviation};
use twoslot_protocol::ltr::{
    BitRate, CallSign, Check, Deviation, Direction, Group, Key, Packet, Repeater, Squelch, Word,
};
use twoslot_source::files::{Channels, Options, Recording};

use super::words::{self, AnyWord, Given};
use crate::failure::Usage;
use crate::tx::{self, Output};
use crate::{text, units};

/// Seconds that a call or a squelch code lasts when nothing else sets its length.
const USUAL_SECONDS: f64 = 2.0;
/// The longest signal, in seconds.
const LONGEST: f64 = 86_400.0;
/// A tone's peak, relative to a sound file's full scale.
const TONE_LEVEL: f32 = 0.55;

#[derive(clap::Subcommand)]
pub enum TxCommand {
    /// An LTR repeater: words, a call or a squelch code, under audio
    #[command(after_help = "Examples:
  twoslot tx ltr --group 05-221 --voice speech.wav -o call.cf32
  twoslot tx ltr AC021FF0A6 AC0A570128 --seconds 5 -o words.wav
  twoslot tx ltr --squelch D023 --dtmf 5550100 -o conventional.cf32")]
    Ltr(Args),
    /// An LTR radio: the same, with its words inverted
    #[command(
        after_help = "Example:\n  twoslot tx ltr-in --group 05-221 --repeater 9 --seconds 3 -o request.cf32"
    )]
    LtrIn(Args),
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("signalling").required(true), group = clap::ArgGroup::new("sound"))]
pub struct Args {
    /// Words of 10 hex digits or PassPort words of 17, sent in turn until the audio ends; or a file of them as
    /// `ltr decode --json` or `rx --json` prints them; - is standard input
    #[arg(value_name = "HEX|JSON", group = "signalling")]
    words: Vec<String>,
    /// Send a call of this group, such as 05-221, and end it with EOT
    #[arg(long, group = "signalling")]
    group: Option<Group>,
    /// Send a CTCSS tone such as 100.0, or a DCS code such as D023 or D023I
    #[arg(long, value_name = "CODE", group = "signalling")]
    squelch: Option<Squelch>,
    /// The repeater that carries the call [default: the group's home]
    #[arg(long, value_name = "N", conflicts_with_all = ["words", "squelch"])]
    repeater: Option<Repeater>,
    /// The call's free field [default: 0, none, from a repeater; 31 from a radio]
    #[arg(long, value_name = "N", conflicts_with_all = ["words", "squelch"], value_parser = clap::value_parser!(u8).range(..=31))]
    free: Option<u8>,
    /// The call's area bit
    #[arg(long, default_value_t = 0, conflicts_with_all = ["words", "squelch"], value_parser = clap::value_parser!(u8).range(..=1))]
    area: u8,
    /// The audio: a WAV or FLAC file at any rate
    #[arg(long, alias = "audio", value_name = "FILE", group = "sound")]
    voice: Option<PathBuf>,
    /// The audio: these DTMF keys
    #[arg(long, value_name = "KEYS", group = "sound")]
    dtmf: Option<String>,
    /// The audio: this call sign in Morse
    #[arg(long, value_name = "SIGN", group = "sound")]
    morse: Option<CallSign>,
    /// The least length
    #[arg(long, value_parser = units::within(0.0, LONGEST))]
    seconds: Option<f64>,
    /// Deviate for a 25 kHz channel instead of a 12.5 kHz one
    #[arg(long)]
    wide: bool,
    /// Bits a second; sources give 300 and 297.6
    #[arg(long, value_name = "RATE", default_value = "300")]
    bit_rate: BitRate,
    /// Complement each word's check, as some radios may
    #[arg(long)]
    complement_check: bool,
    /// Send the other polarity
    #[arg(long)]
    invert: bool,
    /// Leave out pre-emphasis
    #[arg(long)]
    flat: bool,
    #[command(flatten)]
    output: Output,
}

/// Voice samples between -1 and 1.
type Sound = Box<dyn Iterator<Item = Result<f32>>>;

fn sound_file(path: &Path) -> Result<Sound> {
    let mut options = Options::default();
    options.channels = Some(Channels::Left);
    let mut recording = Recording::open(path, &options)?;
    let mut resampler = Resampler::new(recording.rate(), VOICE_RATE);
    let (mut ready, mut ended) = (VecDeque::new(), false);
    Ok(Box::new(std::iter::from_fn(move || {
        while ready.is_empty() && !ended {
            let mut samples = match recording.read() {
                Ok(Some(Block::Audio(samples))) => samples.to_vec(),
                Ok(_) => Vec::new(),
                Err(error) => return Some(Err(error.into())),
            };
            ended = samples.is_empty();
            resampler.run(&mut samples, ended);
            ready.extend(samples);
        }
        ready.pop_front().map(Ok)
    })))
}

impl Args {
    fn sound(&self) -> Result<Sound> {
        let tones = match (&self.voice, &self.dtmf, &self.morse) {
            (Some(path), ..) => return sound_file(path),
            (_, Some(keys), _) => Tones::keys(
                &Key::sequence(keys).map_err(|error| Usage(format!("--dtmf: {error}")))?,
            ),
            (.., Some(sign)) => Tones::morse(sign),
            _ => Tones::keys(&[]),
        };
        Ok(Box::new(tones.map(|sample| Ok(TONE_LEVEL * sample))))
    }

    /// The words that repeat, and those that end the transmission.
    fn words(&self, direction: Direction) -> Result<(Vec<Given>, Vec<Word>)> {
        let untimed = |word| Given {
            word,
            inverted: false,
            t: None,
        };
        if let Some(group) = self.group {
            let goto = self.repeater.unwrap_or(group.home());
            let (pass, free) = (
                self.free.unwrap_or(Packet::PASS_CODE),
                self.free.and_then(Repeater::new),
            );
            let (call, end) = match direction {
                Direction::Inbound => (
                    Packet::Request { group, goto, pass },
                    vec![Packet::Release { group, pass }],
                ),
                _ if free.is_none() && self.free > Some(0) => {
                    bail!(Usage("a repeater's --free is 0 to 20".into()))
                }
                _ => (
                    Packet::Collect { group, goto, free },
                    vec![Packet::End { group, free }; 2],
                ),
            };
            let emit = |packet: Packet| packet.emit(self.area == 1);
            return Ok((
                vec![untimed(AnyWord::Ltr(emit(call)))],
                end.into_iter().map(emit).collect(),
            ));
        }
        let mut given = Vec::new();
        for text in &self.words {
            if text == "-" || text.contains(['.', '/']) || Path::new(text).is_file() {
                given.extend(words::from_json(&text::read(Path::new(text))?, text)?);
            } else {
                given.push(untimed(
                    AnyWord::from_hex(text).with_context(|| text.clone())?.0,
                ));
            }
        }
        if given.iter().any(|word| word.t > Some(LONGEST)) {
            bail!("a word's `t` is over {LONGEST} s");
        }
        Ok((given, Vec::new()))
    }
}

/// A transmitter with its audio and its file.
struct Station<'a> {
    args: &'a Args,
    transmitter: Transmitter,
    deviation: Deviation,
    sound: std::iter::Peekable<Sound>,
    sink: tx::Transmitter,
    samples: Vec<Iq>,
    /// Voice samples so far.
    count: u64,
}

impl Station<'_> {
    fn seconds(&self) -> f64 {
        self.count as f64 / f64::from(VOICE_RATE)
    }

    fn run_while(&mut self, going: impl Fn(&mut Self) -> bool) -> Result<()> {
        while going(self) {
            let voice = self.sound.next().transpose()?.unwrap_or(0.0)
                * peak_voice_deviation(self.deviation);
            let samples = self.transmitter.modulate(voice);
            self.samples.extend(samples.map(|sample| {
                if self.args.invert {
                    sample.conj()
                } else {
                    sample
                }
            }));
            self.count += 1;
            if self.samples.len() >= VOICE_RATE as usize {
                self.sink
                    .write(Block::Iq(&std::mem::take(&mut self.samples)))?;
            }
        }
        Ok(())
    }

    fn send(&mut self, word: AnyWord) -> Result<()> {
        match word {
            AnyWord::Ltr(word) if self.args.complement_check => {
                self.transmitter.send(word.with_check(Check::Complemented));
            }
            AnyWord::Ltr(word) => self.transmitter.send(word),
            AnyWord::PassPort(word) => self.transmitter.send_passport(word),
        }
        self.run_while(|station| !station.transmitter.ready())
    }

    fn has_more(&mut self, least: f64) -> bool {
        self.sound.peek().is_some() || self.seconds() < least
    }
}

pub fn transmit(command: TxCommand) -> Result<()> {
    let (direction, args) = match command {
        TxCommand::Ltr(args) => (Direction::Outbound, args),
        TxCommand::LtrIn(args) => (Direction::Inbound, args),
    };
    let (words, ending) = args.words(direction)?;
    let mut sound = args.sound()?.peekable();
    let open_ended = args.words.is_empty() && sound.peek().is_none();
    let least = args
        .seconds
        .unwrap_or(if open_ended { USUAL_SECONDS } else { 0.0 });
    let deviation = if args.wide {
        Deviation::Wide
    } else {
        Deviation::Narrow
    };
    let inputs: Vec<&Path> = args
        .words
        .iter()
        .map(Path::new)
        .chain(args.voice.as_deref())
        .collect();
    let mut station = Station {
        args: &args,
        transmitter: Transmitter::new(
            direction,
            deviation,
            args.bit_rate,
            super::emphasis(args.flat),
        ),
        deviation,
        sound,
        sink: args.output.create(&inputs, args.bit_rate.per_second())?,
        samples: Vec::new(),
        count: 0,
    };

    if args.squelch.is_some() {
        station.transmitter.key(args.squelch);
        station.run_while(|station| station.has_more(least))?;
    }
    let half_word = args.bit_rate.word_time().as_secs_f64() / 2.0;
    for (place, given) in words.iter().cycle().enumerate() {
        if place >= words.len() && !station.has_more(least) {
            break;
        }
        // A word that was heard after a pause is sent after one.
        if let Some(t) = given.t.filter(|&t| t > station.seconds() + half_word) {
            station.transmitter.unkey();
            station.run_while(|station| station.seconds() < t)?;
        }
        station.send(given.word)?;
    }
    ending
        .into_iter()
        .try_for_each(|word| station.send(AnyWord::Ltr(word)))?;
    station.transmitter.unkey();
    station.run_while(|station| station.transmitter.radiating())?;
    station.sink.write(Block::Iq(&station.samples))?;
    station.sink.finish()
}
