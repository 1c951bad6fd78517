//! WAV and RF64, as recorders really write them: with chunks of their own, and wrong lengths.

use std::io::{self, BufRead, Read};

use super::raw::{Layout, Number};
use super::stream::Input;
use super::{Cause, LARGEST_HEADER, Notice, Options};
use twoslot_dsp::Hertz;

/// Bytes of a chunk's name and size.
const HEAD: usize = 8;
/// As much of a chunk as is ever needed.
const INTEREST: u64 = 40;

pub(super) struct Header {
    pub layout: Layout,
    pub rate: u32,
    pub center: Option<Hertz>,
    /// Where the samples begin, and how many bytes of them are announced.
    pub start: u64,
    pub length: u64,
}

fn damaged(what: &str) -> Cause {
    Cause::Damaged(what.into())
}

/// The little-endian number of `size` bytes at `at`.
fn field(bytes: &[u8], at: usize, size: usize) -> Option<u64> {
    Some(
        bytes
            .get(at..at + size)?
            .iter()
            .rev()
            .fold(0, |value, &byte| value << 8 | u64::from(byte)),
    )
}

fn take(input: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads up to the first sample.
pub(super) fn header(input: &mut Input) -> Result<Header, Cause> {
    if super::Format::sniff(&take(input, 12)?) != Some(super::Format::Wav) {
        return Err(damaged("it does not begin as WAV or RF64 does"));
    }
    let (mut start, mut described, mut center, mut long_length) = (12, None, None, None);
    loop {
        let head = take(input, HEAD as u64)?;
        let size = field(&head, 4, 4).ok_or_else(|| damaged("it ends before its `data` chunk"))?;
        start += HEAD as u64;
        if head.starts_with(b"data") {
            let (layout, rate) =
                described.ok_or_else(|| damaged("it has no `fmt` chunk before its samples"))?;
            let length = long_length
                .filter(|_| size == u64::from(u32::MAX))
                .unwrap_or(size);
            return Ok(Header {
                layout,
                rate,
                center,
                start,
                length,
            });
        }
        start += size;
        if start > LARGEST_HEADER {
            return Err(Cause::LongHeader);
        }
        let body = take(input, size.min(INTEREST))?;
        io::copy(
            &mut input.take(size.saturating_sub(INTEREST)),
            &mut io::sink(),
        )?;
        match &head[..4] {
            b"fmt " => described = Some(describe(&body)?),
            b"ds64" => long_length = field(&body, 8, 8),
            // It begins with a year. One program writes XML under the same name.
            b"auxi" if matches!(field(&body, 0, 2), Some(0 | 1900..=2200)) => {
                center = field(&body, 32, 4)
                    .filter(|&hertz| hertz > 0)
                    .map(|hertz| Hertz(hertz as f64));
            }
            _ => {}
        }
        // An odd chunk should be padded, and sometimes is not.
        if size % 2 == 1
            && !input
                .fill_buf()?
                .first()
                .is_some_and(u8::is_ascii_alphabetic)
        {
            start += take(input, 1)?.len() as u64;
        }
    }
}

fn describe(format: &[u8]) -> Result<(Layout, u32), Cause> {
    const EXTENSIBLE: u64 = 0xFFFE;
    let get =
        |at, size| field(format, at, size).ok_or_else(|| damaged("its `fmt` chunk is too short"));
    let (channels, rate, bits) = (get(2, 2)?, get(4, 4)?, get(14, 2)?);
    let coding = if get(0, 2)? == EXTENSIBLE {
        get(24, 2)?
    } else {
        get(0, 2)?
    };
    let number = match (coding, bits.div_ceil(8)) {
        (1, 1) => Number::U8,
        (1, 2) => Number::I16,
        (1, 3) if get(12, 2)? != 4 * channels => Number::I24,
        (1, 3 | 4) => Number::I32,
        (3, 4) => Number::F32,
        (3, 8) => Number::F64,
        _ => {
            return Err(Cause::Unsupported(format!(
                "the WAV file has coding {coding} with {bits} bits; save it as PCM of 8 to 32 bits, or as floats"
            )));
        }
    };
    if !matches!(channels, 1 | 2) {
        return Err(Cause::Channels(channels as u32));
    }
    Ok((Layout::new(number, channels as usize), rate as u32))
}

/// The samples: as many as were announced if another chunk follows them, and else all there are.
pub(super) struct Samples {
    input: Input,
    /// `None` once the announced length has been passed.
    left: Option<u64>,
    padded: bool,
    /// Whether the writer could know the length at all.
    announced: bool,
    options: Options,
}

impl Samples {
    pub fn new(input: Input, length: u64, announced: bool, options: Options) -> Self {
        Self {
            input,
            left: Some(length),
            padded: length % 2 == 1,
            announced,
            options,
        }
    }

    fn complain(&mut self) {
        if std::mem::take(&mut self.announced) {
            self.options.notify(Notice::WrongLength);
        }
    }
}

fn is_chunk(bytes: &[u8]) -> bool {
    let named = |name: &[u8]| {
        name.iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte))
    };
    field(bytes, 4, 4).is_some_and(|size| size < LARGEST_HEADER && named(&bytes[..4]))
}

impl Read for Samples {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == Some(0) {
            let next = take(&mut self.input, HEAD as u64 + 1)?;
            let rest = std::mem::replace(&mut self.input, Box::new(io::empty()));
            let after_pad = next.get(usize::from(self.padded)..).unwrap_or_default();
            if !(after_pad.is_empty() || is_chunk(after_pad) || is_chunk(&next)) {
                self.complain();
                self.input = Box::new(io::Cursor::new(next).chain(rest));
            }
            self.left = None;
        }
        let most = self.left.unwrap_or(u64::MAX).min(buffer.len() as u64) as usize;
        let count = self.input.read(&mut buffer[..most])?;
        self.left = self.left.map(|left| left - count as u64);
        if count == 0 && most > 0 && self.left.is_some() && !self.options.stopped() {
            self.complain();
        }
        Ok(count)
    }
}
