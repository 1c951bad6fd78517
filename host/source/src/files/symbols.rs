//! Other programs' symbol files, turned back into a clean signal so that every receiver takes them.

use std::io::{self, Read};

use twoslot_protocol::p2::Direction;

use super::Cause;
use super::stream::{self, Input, whole_records};
use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::Iq;
use twoslot_phy::{p1, p2};

/// How dsd-neo's files begin.
pub(super) const SOFT_SIGNATURE: &[u8] = b"DSDNSYM2";
const SOFT_HEADER: usize = 16;
/// Where that header gives the size of a record, whose first byte is the dibit.
const SOFT_RECORD_SIZE: usize = 9;
/// Symbols modulated at once.
const BLOCK: usize = 480;
/// The most symbols searched for a sync word.
const SEARCHED: usize = 1 << 20;
/// Each phase's downlink sync word, and its bits.
const SYNCS: [(Phase, u64, u32); 2] = [
    (Phase::One, 0x5575_F5FF_77FF, 48),
    (Phase::Two, 0x57_5D57_F7FF, 40),
];
/// The sign bits of dibits.
const SIGNS: u64 = 0xAAAA_AAAA_AAAA_AAAA;

/// Which P25 air interface symbols belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// 4800 symbols a second.
    One,
    /// The downlink, at 6000 symbols a second.
    Two,
}

struct Dibits {
    input: Input,
    packed: bool,
    record: usize,
    rest: Vec<u8>,
    count: u64,
}

enum Modulator {
    One(Box<p1::Modulator>),
    Two(Box<p2::Modulator>),
}

pub(super) struct Symbols {
    dibits: Dibits,
    /// What the search for a sync word has read, and the fault that ended it.
    ahead: std::collections::VecDeque<u8>,
    fault: Option<Cause>,
    /// `None` after the end.
    modulator: Option<Modulator>,
}

impl Dibits {
    /// Appends some symbols, and none at the end.
    fn read(&mut self, out: &mut Vec<u8>) -> Result<(), Cause> {
        let whole = whole_records(&mut self.input, &mut self.rest, self.record, BLOCK / 4)?;
        for record in self.rest[..whole].chunks(self.record) {
            match record[0] {
                byte if self.packed => out.extend([6, 4, 2, 0].map(|shift| byte >> shift & 3)),
                dibit @ 0..4 => out.push(dibit),
                value => {
                    return Err(Cause::NotSymbol {
                        index: self.count,
                        value,
                    });
                }
            }
            self.count += 1;
        }
        self.rest.drain(..whole);
        Ok(())
    }
}

fn device(error: DeviceError) -> Cause {
    Cause::Io(io::Error::other(error))
}

impl Symbols {
    /// Without a `phase`, the first sync word tells it.
    pub fn open(mut input: Input, packed: bool, mut phase: Option<Phase>) -> Result<Self, Cause> {
        let header = stream::peek(&mut input, SOFT_HEADER)?;
        let mut record = 1;
        if header.starts_with(SOFT_SIGNATURE) {
            let size = header
                .get(SOFT_RECORD_SIZE)
                .filter(|&&size| size > 0 && header.len() == SOFT_HEADER);
            record = usize::from(
                *size.ok_or_else(|| Cause::Damaged("its header gives no record size".into()))?,
            );
            input.read_exact(&mut [0; SOFT_HEADER])?;
        }
        let mut dibits = Dibits {
            input,
            packed,
            record,
            rest: Vec::new(),
            count: 0,
        };
        let (mut ahead, mut fault, mut latest) = (Vec::new(), None, 0u64);
        while phase.is_none() && fault.is_none() && ahead.len() < SEARCHED {
            let known = ahead.len();
            fault = dibits.read(&mut ahead).err();
            if ahead.len() == known {
                break;
            }
            phase = ahead[known..].iter().find_map(|&dibit| {
                latest = latest << 2 | u64::from(dibit);
                let ends_in = |sync: u64, bits: u32| (latest ^ sync) << (64 - bits) == 0;
                let found = SYNCS
                    .iter()
                    .find(|&&(_, sync, bits)| ends_in(sync, bits) || ends_in(sync ^ SIGNS, bits));
                found.map(|&(phase, ..)| phase)
            });
        }
        let modulator = match phase {
            Some(Phase::One) => Modulator::One(Box::new(p1::Modulator::new(p1::Modulation::Cqpsk))),
            Some(Phase::Two) => Modulator::Two(Box::new(
                p2::Modulator::continuous(&Backend::Model, Direction::Outbound).map_err(device)?,
            )),
            None => {
                let advice =
                    "the symbols hold no sync word of P25 Phase 1 or of a Phase 2 downlink";
                return Err(fault.unwrap_or(Cause::Unsupported(advice.into())));
            }
        };
        Ok(Self {
            dibits,
            ahead: ahead.into(),
            fault,
            modulator: Some(modulator),
        })
    }

    /// Appends some samples at 48 kS/s as I and Q, and none at the end.
    pub fn read(&mut self, out: &mut Vec<f32>) -> Result<(), Cause> {
        let mut samples: Vec<Iq> = Vec::new();
        while let Some(modulator) = self.modulator.as_mut().filter(|_| samples.is_empty()) {
            let mut dibits: Vec<u8> = self.ahead.drain(..self.ahead.len().min(BLOCK)).collect();
            if dibits.is_empty() && self.fault.is_none() {
                self.fault = self.dibits.read(&mut dibits).err();
            }
            match modulator {
                Modulator::One(modulator) => modulator.send(&dibits, &mut samples),
                Modulator::Two(modulator) => {
                    modulator.feed(&dibits, &mut samples).map_err(device)?
                }
            }
            match self.modulator.take_if(|_| dibits.is_empty()) {
                Some(Modulator::One(mut modulator)) => modulator.finish(&mut samples),
                Some(Modulator::Two(modulator)) => {
                    modulator.finish(&mut samples).map_err(device)?
                }
                None => {}
            }
        }
        out.extend(samples.iter().flat_map(|sample| [sample.re, sample.im]));
        self.fault
            .take_if(|_| self.modulator.is_none())
            .map_or(Ok(()), Err)
    }
}
