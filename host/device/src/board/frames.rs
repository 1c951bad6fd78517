//! The frames of the host link, as `twoslot_model::board::link` lays them out.

use crc::{CRC_16_IBM_3740, Crc};
use twoslot_model::board::link::{ESCAPE, FLAG, FLIP, Status, kind};
use twoslot_model::{Role, Sample, Slot, SlotReport};

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);
/// No frame from a board is longer.
const LONGEST: usize = 512;

/// A frame for the board, as it goes on the line.
pub fn encode(sequence: u8, address: u8, words: &[u16]) -> Vec<u8> {
    let mut frame = vec![sequence, address];
    frame.extend(words.iter().flat_map(|word| word.to_be_bytes()));
    frame.extend(CRC.checksum(&frame).to_be_bytes());
    let mut line = Vec::new();
    for byte in frame {
        match byte {
            FLAG | ESCAPE => line.extend([ESCAPE, byte ^ FLIP]),
            _ => line.push(byte),
        }
    }
    line.push(FLAG);
    line
}

/// What a frame from the board holds.
#[derive(Debug, PartialEq)]
pub enum Body {
    /// Its words. Another version of the link may have other ones after the first two.
    Status(Vec<u16>),
    /// A received slot.
    Slot(Role, Slot),
    /// Samples.
    Samples(Vec<Sample>),
    /// A frame that a restart cut short, or of an unknown kind.
    Other,
}

/// A frame from the board, whose CRC is good.
#[derive(Debug, PartialEq)]
pub struct Frame {
    /// Counts all frames.
    pub sequence: u16,
    /// A slot's number, or the count of the words before these samples.
    pub index: u16,
    /// The rest.
    pub body: Body,
}

fn words(bytes: &[u8]) -> Vec<u16> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_be_bytes(pair))
        .collect()
}

fn slot(kind: u8, body: &[u8]) -> Option<Body> {
    let role = *Role::ALL.get(usize::from(kind))?;
    let bits = if role == Role::Base {
        2 * twoslot_model::BURST_SYMBOLS
    } else {
        2 * twoslot_model::SLOT_SYMBOLS
    };
    let (soft, report) = body.split_at_checked(bits)?;
    let report = SlotReport::from_words(words(report).try_into().ok()?);
    Some(Body::Slot(
        role,
        Slot {
            report,
            soft: soft.iter().map(|&bit| bit as i8).collect(),
        },
    ))
}

fn parse(frame: &[u8]) -> Option<Frame> {
    let (&[kind, a, b, c, d], rest) = frame.split_first_chunk()?;
    let (body, _) = rest
        .split_last_chunk::<2>()
        .filter(|_| CRC.checksum(frame) == 0)?;
    let sample = |pair: &[u16; 2]| Sample::new(pair[0] as i16, pair[1] as i16);
    let body = match kind {
        kind::STATUS if body.len() / 2 > Status::Identity as usize => Body::Status(words(body)),
        kind::SAMPLES => Body::Samples(words(body).as_chunks().0.iter().map(sample).collect()),
        _ => slot(kind, body).unwrap_or(Body::Other),
    };
    Some(Frame {
        sequence: u16::from_be_bytes([a, b]),
        index: u16::from_be_bytes([c, d]),
        body,
    })
}

/// Finds the frames in the bytes from a board. What is not a whole, good frame is skipped.
#[derive(Debug, Default)]
pub struct Decoder {
    frame: Vec<u8>,
    escaped: bool,
}

impl Decoder {
    /// Takes a byte, and gives the frame that it ends.
    pub fn push(&mut self, byte: u8) -> Option<Frame> {
        let escaped = std::mem::replace(&mut self.escaped, byte == ESCAPE);
        match byte {
            FLAG => return parse(&std::mem::take(&mut self.frame)),
            ESCAPE => {}
            _ if self.frame.len() == LONGEST => {}
            _ => self.frame.push(if escaped { byte ^ FLIP } else { byte }),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frame_has_the_catalogue_crc_and_escapes() {
        assert_eq!(CRC.checksum(b"123456789"), 0x29B1);
        // Python's binascii.crc_hqx(bytes.fromhex("7e047d01"), 0xffff).
        assert_eq!(
            encode(0x7E, 4, &[0x7D01]),
            [0x7D, 0x5E, 4, 0x7D, 0x5D, 1, 0xD6, 0x0B, 0x7E]
        );
    }

    #[test]
    fn decoder_skips_damage_and_endless_frames() {
        // The kind, the sequence number, the index and one sample.
        let mut good = vec![kind::SAMPLES, 0, 9, 0, 6, 0xFF, 0xFE, 0, 3];
        good.extend(CRC.checksum(&good).to_be_bytes());
        good.push(FLAG);
        let mut bad = good.clone();
        bad[5] ^= 1;
        let line = [&[0x55; 5000][..], &[FLAG, ESCAPE, FLAG], &bad, &good].concat();
        let mut decoder = Decoder::default();
        let frames = Vec::from_iter(line.into_iter().filter_map(|byte| decoder.push(byte)));
        assert_eq!(
            frames,
            [Frame {
                sequence: 9,
                index: 6,
                body: Body::Samples(vec![Sample::new(-2, 3)])
            }]
        );
    }
}
