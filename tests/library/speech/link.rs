//! The example speech through a transmitter, a channel and a receiver.

use std::time::Duration;

use twoslot_channel::{Channel, hdqpsk};
use twoslot_model::Symbol;
use twoslot_protocol::call::{Codec, Destination, Encryption, Talker, TimedFrame, VoiceFrame};
use twoslot_protocol::ids::{GroupId, Mfid, Nac, UnitId};
use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::p1::{self, EncryptionSync, Frame, FrameReader, Header, Speech};
use twoslot_protocol::p2::{Deframer, Direction, Ess, Lch, Schedule, Seed, Transmission};
use twoslot_radio::{Backend, Block, Hertz, Iq, Kind};
use twoslot_trunking::calls::{CallTracker, Progress};
use twoslot_trunking::p25::Message;
use twoslot_vocoder::{CallSound, FRAME_SAMPLES};

use super::likeness::likeness;

const GROUP: GroupId = GroupId::masked(100);
const TALKER: Talker = Talker {
    destination: Destination::Group(GROUP),
    source: UnitId::masked(7001),
    emergency: false,
    encrypted: false,
};

pub struct Link {
    codec: Codec,
    signal: Vec<twoslot_channel::Iq>,
    /// What comes through without noise.
    clean: Vec<TimedFrame>,
}

fn phase1(frames: &[VoiceFrame]) -> Vec<twoslot_channel::Iq> {
    let sync = EncryptionSync {
        indicator: [0; 9],
        encryption: Encryption::NONE,
    };
    let voice = frames.chunks(9).enumerate().map(|(n, nine)| {
        let voice = std::array::from_fn(|k| nine[k].record()[1..].try_into().unwrap());
        let speech = Speech {
            voice,
            low_speed_data: [0; 2],
        };
        match n % 2 {
            0 => Frame::Ldu1(speech, LinkControl::new(TALKER.into()).unwrap()),
            _ => Frame::Ldu2(speech, sync),
        }
    });
    let header = Frame::Hdu(Header {
        sync,
        mfid: Mfid::STANDARD,
        group: GROUP,
    });
    let (mut modulator, mut samples) = (
        twoslot_radio::p1::Modulator::new(twoslot_radio::p1::Modulation::C4fm),
        Vec::new(),
    );
    for frame in [header].into_iter().chain(voice).chain([Frame::Tdu]) {
        modulator.send(
            &frame.dibits(Nac::DEFAULT, |_| p1::Status::Busy),
            &mut samples,
        );
    }
    modulator.finish(&mut samples);
    samples
        .iter()
        .map(|s| twoslot_channel::Iq::new(s.re.into(), s.im.into()))
        .collect()
}

fn phase2(frames: Vec<VoiceFrame>) -> Vec<twoslot_channel::Iq> {
    let mut schedule = Schedule::new(Direction::Outbound, Seed::TEST);
    schedule.call(
        &Transmission {
            lch: Lch::Zero,
            talker: TALKER,
            ess: Ess::CLEAR,
            frames,
        },
        24,
    );
    let slots = schedule.span() as usize + 2;
    let dibits = schedule.into_slots().take(slots).flatten().flatten();
    hdqpsk(&Vec::from_iter(dibits.filter_map(Symbol::from_dibit)))
}

impl Link {
    pub fn new(codec: Codec) -> Self {
        let signal = match codec {
            Codec::FullRate => phase1(&codec.example_speech()),
            Codec::HalfRate => phase2(codec.example_speech()),
        };
        let mut link = Self {
            codec,
            signal,
            clean: Vec::new(),
        };
        link.clean = link.through(60.0, 0.0, 0);
        assert_eq!(link.clean.len(), codec.example_speech().len());
        link
    }

    /// The frames that come through at this Eb/N0, with Rayleigh fading unless `doppler` is 0.
    pub fn through(&self, ebn0: f64, doppler: f64, seed: u64) -> Vec<TimedFrame> {
        let bit_rate = if self.codec == Codec::FullRate {
            9600.0
        } else {
            12_000.0
        };
        let mut channel = Channel::new(seed)
            .carrier_to_noise_db(ebn0, Hertz(bit_rate))
            .level_db(-24.0)
            .carrier_offset(Hertz(300.0));
        if doppler > 0.0 {
            channel = channel.fading(Hertz(doppler));
        }
        let signal = Vec::from_iter(
            channel
                .apply(&self.signal)
                .iter()
                .map(|s| Iq::new(s.re as f32, s.im as f32)),
        );
        let (mut tracker, mut progress) = (CallTracker::default(), Vec::new());
        for (time, message) in self.receive(Block::Iq(&signal)) {
            message
                .sign()
                .inspect(|&sign| tracker.push(time, sign, &mut progress));
        }
        tracker.finish(Duration::from_secs(60), &mut progress);
        let voice = progress
            .into_iter()
            .filter_map(|(_, progress)| match progress {
                Progress::Voice(timed) => Some(timed),
                _ => None,
            });
        voice.collect()
    }

    fn receive(&self, block: Block<'_>) -> Vec<(Duration, Message)> {
        let mut messages = Vec::new();
        if self.codec == Codec::FullRate {
            let reader = FrameReader::new(Direction::Outbound);
            let (mut receiver, mut frames) = (
                twoslot_radio::p1::Receiver::new(Kind::Iq, reader),
                Vec::new(),
            );
            receiver.feed(block, &mut frames);
            receiver.finish(&mut frames);
            for frame in frames {
                let all = Message::all_of_frame(&frame.contents).into_iter();
                messages.extend(all.map(|(symbol, message)| (frame.time_of(symbol), message)));
            }
        } else {
            let mut deframer = Deframer::new(Direction::Outbound);
            deframer.expect_seed(Seed::TEST);
            let (mut receiver, mut bursts) = (
                twoslot_radio::p2::Receiver::open(&Backend::Model, deframer).unwrap(),
                Vec::new(),
            );
            receiver.feed(block, &mut bursts).unwrap();
            receiver.finish(&mut bursts).unwrap();
            for event in bursts
                .iter()
                .map(|burst| &burst.event)
                .filter(|event| event.lch == Some(Lch::Zero))
            {
                messages.extend(Message::all_of_burst(event).map(|message| (event.time, message)));
            }
        }
        messages
    }

    /// Frames that are lost at either end become silence.
    fn sound(&self, frames: &[TimedFrame], standard_rules: bool) -> Vec<i16> {
        let mut call = CallSound::new(self.codec).unwrap().without_levelling();
        if standard_rules {
            call = call.with_standard_rules();
        }
        let first = frames.first().map_or(Duration::ZERO, |first| first.time);
        let late = self
            .clean
            .iter()
            .filter(|sent| sent.time + Duration::from_millis(5) < first);
        let mut sound = vec![0; FRAME_SAMPLES * late.count()];
        frames.iter().for_each(|timed| call.push(timed, &mut sound));
        call.finish(true, &mut sound);
        sound.resize(FRAME_SAMPLES * self.clean.len(), 0);
        sound
    }

    /// The likeness to the sound without noise: by confidence, and by the standard's rules.
    pub fn likeness(&self, frames: &[TimedFrame]) -> [f64; 2] {
        let clean = self.sound(&self.clean, false);
        [false, true].map(|standard_rules| likeness(&clean, &self.sound(frames, standard_rules)))
    }
}
