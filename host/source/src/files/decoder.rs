//! The bytes after a header, as numbers.

use std::io::{self, Read};

use super::raw::Layout;
use super::stream::{self, Input, whole_records};
use super::symbols::Symbols;
use super::{Cause, LARGEST_HEADER};

pub(super) enum Decoder {
    Raw {
        input: Input,
        layout: Layout,
        /// Bytes read that do not yet make a sample.
        rest: Vec<u8>,
        /// Whether an end within a sample goes unremarked, because a wrong length already has.
        lenient: bool,
    },
    Flac(Box<claxon::FlacReader<Input>>),
    Symbols(Box<Symbols>),
}

/// A FLAC stream without its tags and pictures, which the decoder would keep in memory.
fn stripped(mut input: Input) -> Result<Input, Cause> {
    const LAST: u8 = 0x80;
    /// The signature, and the one block that is needed.
    const NEEDED: usize = 4 + 4 + 34;
    let short = |_| Cause::Damaged("it ends in its header".into());
    // Taggers put an ID3 tag in front. Its size has seven bits in each of four bytes.
    if let [b'I', b'D', b'3', _, _, _, size @ ..] = &stream::peek(&mut input, 10)?[..] {
        let size = size
            .iter()
            .take(4)
            .fold(0, |sum, &byte| sum << 7 | u64::from(byte));
        if size > LARGEST_HEADER {
            return Err(Cause::LongHeader);
        }
        io::copy(&mut (&mut input).take(10 + size), &mut io::sink())?;
    }
    let mut start = [0; NEEDED];
    input.read_exact(&mut start).map_err(short)?;
    let (mut flags, mut skipped) = (start[4], 0);
    while start.starts_with(b"fLaC") && flags & LAST == 0 {
        let mut head = [0; 4];
        input.read_exact(&mut head).map_err(short)?;
        flags = std::mem::take(&mut head[0]);
        let size = u64::from(u32::from_be_bytes(head));
        skipped += 4 + size;
        if skipped > LARGEST_HEADER {
            return Err(Cause::LongHeader);
        }
        io::copy(&mut (&mut input).take(size), &mut io::sink())?;
    }
    start[4] |= LAST;
    Ok(stream::buffered(io::Cursor::new(start).chain(input)))
}

impl Decoder {
    pub fn raw(input: Input, layout: Layout, lenient: bool) -> Self {
        Self::Raw {
            input,
            layout,
            rest: Vec::new(),
            lenient,
        }
    }

    /// The decoder, the channels and the rate.
    pub fn flac(input: Input) -> Result<(Self, usize, u32), Cause> {
        let flac = claxon::FlacReader::new(stripped(input)?)?;
        let info = flac.streaminfo();
        match info.channels {
            1 | 2 => Ok((
                Self::Flac(Box::new(flac)),
                info.channels as usize,
                info.sample_rate,
            )),
            channels => Err(Cause::Channels(channels)),
        }
    }

    /// Appends the numbers of about `most` samples, and none at the end. `done` have come before.
    pub fn read(&mut self, most: usize, done: u64, out: &mut Vec<f32>) -> Result<(), Cause> {
        match self {
            Self::Raw {
                input,
                layout,
                rest,
                lenient,
            } => {
                let whole = whole_records(input, rest, layout.size(), most)?;
                if whole == 0 && !rest.is_empty() && !*lenient {
                    return Err(Cause::Truncated {
                        sample: done,
                        bytes: std::mem::take(rest).len(),
                    });
                }
                if layout.big_endian {
                    rest[..whole]
                        .chunks_mut(layout.number.size())
                        .for_each(<[u8]>::reverse);
                }
                layout.number.parse(&rest[..whole], out);
                rest.drain(..whole);
            }
            Self::Flac(flac) => {
                let info = flac.streaminfo();
                let scale = (1.0 - info.bits_per_sample as f32).exp2();
                if let Some(block) = flac.blocks().read_next_or_eof(Vec::new())? {
                    if block.channels() != info.channels {
                        return Err(Cause::Damaged("the number of channels changes".into()));
                    }
                    for n in 0..block.duration() {
                        out.extend(
                            (0..info.channels)
                                .map(|channel| block.sample(channel, n) as f32 * scale),
                        );
                    }
                }
            }
            Self::Symbols(symbols) => symbols.read(out)?,
        }
        Ok(())
    }
}
