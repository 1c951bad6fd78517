//! Seeded traffic, its passage through the channel simulator, and what the receiver makes of it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use twoslot_channel::Channel;
use twoslot_protocol::codes::soft;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::message::Message;
use twoslot_protocol::p1::{
    Direction, EncryptionSync, Frame, FrameReader, Outbound, Speech, Status, Tsbk, Word,
};
use twoslot_radio::p1::{Modulation, Modulator, Receiver, Reception};
use twoslot_radio::{Block, Hertz, Iq, Kind};

pub const SOFT: FrameReader = FrameReader::new(Direction::Outbound);
pub const BOTH: [Modulation; 2] = [Modulation::C4fm, Modulation::Cqpsk];

/// Frames and the words in them, which all differ.
pub struct Traffic {
    pub dibits: Vec<u8>,
    pub words: Vec<Word>,
}

impl Traffic {
    fn new(
        frames: usize,
        mut frame: impl FnMut(usize, &mut ChaCha8Rng, &mut Vec<Word>) -> Frame,
    ) -> Self {
        let (mut rng, mut words) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
        let frames = (0..frames).map(|n| frame(n, &mut rng, &mut words));
        let dibits = frames
            .flat_map(|frame| frame.dibits(Nac::DEFAULT, |_| Status::Unknown))
            .collect();
        Self { dibits, words }
    }

    /// A control channel with three blocks in each frame of 75 ms.
    pub fn control(frames: usize) -> Self {
        Self::new(frames, |_, rng, words| {
            let blocks = [false, false, true].map(|last| {
                let message = Outbound::parse(0, &rng.random::<[u8; 8]>()).unwrap();
                Tsbk::outbound(message).unwrap().with_last(last)
            });
            words.extend(blocks.clone().map(Word::Tsbk));
            Frame::Tsdu(blocks.into())
        })
    }

    /// Voice, with a Link Control word in every other frame of 180 ms.
    pub fn voice(frames: usize) -> Self {
        Self::new(frames, |n, rng, words| {
            let speech = Speech {
                voice: rng.random(),
                low_speed_data: [0; 2],
            };
            if n % 2 == 1 {
                return Frame::Ldu2(speech, EncryptionSync::CLEAR);
            }
            let word = LinkControl::parse(rng.random());
            words.push(Word::LinkControl(word.clone()));
            Frame::Ldu1(speech, word)
        })
    }

    pub fn modulated(&self, modulation: Modulation) -> Vec<Iq> {
        let (mut modulator, mut samples) = (Modulator::new(modulation), Vec::new());
        modulator.send(&self.dibits, &mut samples);
        modulator.finish(&mut samples);
        samples
    }

    /// The share of the words that is missing from `frames`.
    ///
    /// # Panics
    /// If they hold a word that was not sent.
    pub fn loss(&self, frames: &[Reception]) -> f64 {
        let (lost, false_words) = self.score(frames);
        assert_eq!(false_words, 0, "words that were not sent");
        lost
    }

    /// The share of wrong bits in the frames that were found, after their syncs.
    pub fn bit_errors(&self, frames: &[Reception]) -> f64 {
        let (mut wrong, mut total) = (0, 0);
        for frame in frames {
            let symbol = frame.start.as_secs_f64() * 4800.0 - Modulator::EDGE_SYMBOLS as f64;
            // Every frame starts on a microslot.
            let sent = &self.dibits[36 * (symbol / 36.0).round() as usize..];
            for (bits, &dibit) in frame.soft.chunks(2).zip(sent).skip(24) {
                wrong += (soft::decide(bits) as u8 ^ dibit).count_ones();
                total += 2;
            }
        }
        f64::from(wrong) / f64::from(total)
    }

    /// The share of the words that is missing, and the number of false ones.
    pub fn score(&self, frames: &[Reception]) -> (f64, usize) {
        let (mut found, mut false_words) = (0, 0);
        let mut rest = &self.words[..];
        for (_, word) in frames.iter().flat_map(|frame| &frame.contents.words) {
            match word {
                Word::Voice(_) | Word::LowSpeedData(_) => {}
                Word::EncryptionSync(sync) if *sync == EncryptionSync::CLEAR => {}
                _ => match rest.iter().position(|sent| sent == word) {
                    Some(n) => (rest, found) = (&rest[n + 1..], found + 1),
                    None => false_words += 1,
                },
            }
        }
        (
            1.0 - f64::from(found) / self.words.len() as f64,
            false_words,
        )
    }
}

/// White noise at this Eb/N0, for 9600 bit/s.
pub fn noisy(db: f64, seed: u64) -> Channel {
    Channel::new(seed).carrier_to_noise_db(db, Hertz(9600.0))
}

pub fn through(channel: &Channel, samples: &[Iq]) -> Vec<Iq> {
    let wide = samples
        .iter()
        .map(|s| twoslot_channel::Iq::new(s.re.into(), s.im.into()));
    let received = channel.apply(&wide.collect::<Vec<_>>());
    received
        .iter()
        .map(|s| Iq::new(s.re as f32, s.im as f32))
        .collect()
}

pub fn receive(reader: FrameReader, block: Block) -> Vec<Reception> {
    let kind = if matches!(block, Block::Iq(_)) {
        Kind::Iq
    } else {
        Kind::Audio
    };
    let (mut receiver, mut frames) = (Receiver::new(kind, reader), Vec::new());
    receiver.feed(block, &mut frames);
    receiver.finish(&mut frames);
    frames
}
