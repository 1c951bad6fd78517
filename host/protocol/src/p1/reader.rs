//! The soft bits of a frame to the words that it carries.

use super::data::{BlockRate, Packet};
use super::frame::{BODY, LOW_SPEED, PIECE_WIDTH, PIECES, VOICE};
use super::opcode::is_sealed;
use super::protected::{
    Concatenated, ENCRYPTION_SYNC, HEADER, TERMINATOR_LINK_CONTROL, VOICE_LINK_CONTROL,
};
use super::{
    Direction, Duid, EncryptionSync, Header, Multiblock, Nid, SYNC, SYNC_SYMBOLS, Status, Tsbk,
    imbe, status,
};
use crate::call::{CallIndication, Confidence, Start, VoiceFrame};
use crate::codes::{LOW_SPEED_DATA, soft, trellis, trellis_three_quarters};
use crate::ids::UnitId;
use crate::lc::LinkControl;

/// Noise gives about 14 corrections in a voice frame, and rarely fewer than this.
const NOISE_ERRORS: u8 = 11;
/// The greatest surprise, in bits, of a block that is believed. It has 100 bits of parity.
const BLOCK_SURPRISE: f32 = 96.0;

/// Something in a frame that passed its check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Word {
    /// From an HDU.
    Header(Header),
    /// From an LDU1 or a TDULC.
    LinkControl(LinkControl),
    /// From an LDU2.
    EncryptionSync(EncryptionSync),
    /// From either LDU.
    LowSpeedData([u8; 2]),
    /// From either LDU. Voice has no check; its count of corrections tells how good it is.
    Voice(VoiceFrame),
    /// From a TSDU.
    Tsbk(Tsbk),
    /// From a PDU.
    Multiblock(Multiblock),
    /// From a PDU whose header passed its check. Its data is there if that passed too.
    Packet(Packet),
}

/// What was read from one frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// Whose frame it is, and of what kind.
    pub nid: Nid,
    /// The words in order, each with the symbol that it starts on. An LDU's own word is spread
    /// over the frame, and is placed at symbol 0.
    pub words: Vec<(usize, Word)>,
    /// The status symbols, which have no protection.
    pub status: Vec<Status>,
    /// The frame's length. If that is more than was given, there is more to read.
    pub symbols: usize,
    /// Words that failed their check.
    pub lost: u32,
    /// Bits corrected in the others.
    pub corrected: u32,
    /// How far each voice frame among the words can be trusted, in their order.
    pub confidence: Vec<Confidence>,
}

impl Contents {
    /// What the frame says about the call on its channel, each with the symbol that it starts on.
    pub fn signs(&self) -> Vec<(usize, CallIndication)> {
        if matches!(self.nid.duid, Duid::Tdu | Duid::Tdulc) {
            return vec![(0, CallIndication::End)];
        }
        let sign = |word: &Word| match word {
            Word::Header(header) => Some(CallIndication::Start(Start {
                group: header.group,
                source: UnitId::NONE,
                encryption: header.sync.encryption,
            })),
            Word::LinkControl(word) => word.message()?.talker().map(CallIndication::Talker),
            Word::EncryptionSync(sync) => Some(CallIndication::Encryption(sync.encryption)),
            Word::Voice(frame) => Some(CallIndication::Voice(*frame)),
            _ => None,
        };
        (self
            .words
            .iter()
            .filter_map(|(at, word)| Some((*at, sign(word)?))))
        .collect()
    }

    fn push(&mut self, bit: usize, word: Word) {
        self.words.push((status::symbol_of(bit), word));
    }
}

/// How frames are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameReader {
    direction: Direction,
    hard: bool,
}

impl FrameReader {
    /// A reader that takes trunking blocks to go in `direction`.
    pub const fn new(direction: Direction) -> Self {
        Self {
            direction,
            hard: false,
        }
    }

    /// Decodes words from the signs of their bits alone, as a yardstick for the soft decoders.
    /// Nothing then guards against false words but the codes' own limits.
    pub const fn with_hard_decisions(self) -> Self {
        Self { hard: true, ..self }
    }

    /// Reads the soft bits of a frame, from its sync on. Bits that are missing count as unknown.
    pub fn read(&self, nid: Nid, frame: &[i8]) -> Contents {
        let mut contents = Contents {
            nid,
            words: Vec::new(),
            status: Vec::new(),
            symbols: nid.duid.symbols(),
            lost: 0,
            corrected: 0,
            confidence: Vec::new(),
        };
        let mut bits = status::strip(frame);
        let given = bits.len();
        if !matches!(nid.duid, Duid::Tsdu | Duid::Pdu) {
            bits.resize(given.max(2 * contents.symbols), 0);
        }
        let out = &mut contents;
        match nid.duid {
            Duid::Tdu => {}
            Duid::Hdu => {
                // A transmitter that stalls sends zeros, and they are a codeword.
                if let Some(octets) = self.word(&HEADER, &bits[BODY..], false, out) {
                    out.push(0, Word::Header(Header::parse(octets)));
                }
            }
            Duid::Tdulc => {
                // Steady tones read as ones and zeros, which are a NID and a word too.
                if let Some(octets) = self.word(
                    &TERMINATOR_LINK_CONTROL,
                    &bits[BODY..],
                    sync_errors(frame) <= 3,
                    out,
                ) {
                    out.push(0, Word::LinkControl(LinkControl::parse(octets)));
                }
            }
            Duid::Ldu1 | Duid::Ldu2 => self.speech(&bits, given, out),
            Duid::Tsdu => self.trunking_blocks(frame, &bits, out),
            Duid::Pdu => self.packet(&bits, out),
        }
        contents.status = status::read(&frame[..frame.len().min(2 * contents.symbols)]);
        contents
    }

    fn word<const OCTETS: usize>(
        &self,
        code: &Concatenated<OCTETS>,
        bits: &[i8],
        may_be_zero: bool,
        out: &mut Contents,
    ) -> Option<[u8; OCTETS]> {
        let decoded = match self.hard {
            true => code.decode_hard(&bits[..code.width()]),
            false => code.decode_soft(&bits[..code.width()]),
        };
        let decoded = decoded.filter(|decoded| may_be_zero || decoded.data != [0; OCTETS]);
        out.lost += u32::from(decoded.is_none());
        out.corrected += decoded?.corrected;
        Some(decoded?.data)
    }

    fn speech(&self, bits: &[i8], given: usize, out: &mut Contents) {
        let whole = VOICE
            .into_iter()
            .filter(|start| start + imbe::WIDTH <= given);
        let mut voice: Vec<(usize, (VoiceFrame, Confidence))> = whole
            .map(|start| (start, imbe::decode(&bits[start..][..imbe::WIDTH])))
            .collect();
        out.corrected += voice.iter().map(|v| u32::from(v.1.0.errors())).sum::<u32>();
        // A transmission that breaks off leaves noise in the rest of its frame.
        while voice
            .pop_if(|(_, (frame, _))| frame.errors() >= NOISE_ERRORS)
            .is_some()
        {}
        let unbroken = voice.len() == VOICE.len();

        let word = PIECES.map(|start| &bits[start..][..PIECE_WIDTH]).concat();
        let word = match out.nid.duid {
            Duid::Ldu1 => (self.word(&VOICE_LINK_CONTROL, &word, unbroken, out))
                .map(|octets| Word::LinkControl(LinkControl::parse(octets))),
            _ => (self.word(&ENCRYPTION_SYNC, &word, unbroken, out))
                .map(|octets| Word::EncryptionSync(EncryptionSync::parse(octets))),
        };
        out.words.extend(word.map(|word| (0, word)));
        for (start, (frame, confidence)) in voice {
            if let Some(data) = (start > LOW_SPEED[0])
                .then(|| low_speed_data(bits))
                .flatten()
            {
                out.push(LOW_SPEED[0], Word::LowSpeedData(data));
            }
            out.push(start, Word::Voice(frame));
            out.confidence.push(confidence);
        }
    }

    /// Block `n` and the bits corrected in it, if it is there and is likely enough.
    fn block(&self, bits: &[i8], n: usize) -> Option<([u8; 12], u32)> {
        let soft = bits.get(block_start(n)..block_start(n + 1))?;
        let path = match self.hard {
            true => trellis::decode(&soft.iter().map(|s| s.signum()).collect::<Vec<_>>()),
            false => trellis::decode(soft),
        };
        (self.hard || path.surprise <= BLOCK_SURPRISE)
            .then_some((path.block.data, path.block.corrected))
    }

    fn trunking_blocks(&self, frame: &[i8], bits: &[i8], out: &mut Contents) {
        for n in 0..3 {
            out.symbols = status::frame_symbols(block_start(n + 1));
            let block = self.block(bits, n);
            let tsbk = block.and_then(|(octets, _)| Tsbk::parse(octets, self.direction));
            let is_last = match (tsbk, block) {
                (Some(tsbk), Some((_, corrected))) => {
                    let is_last = tsbk.is_last();
                    out.corrected += corrected;
                    out.push(block_start(n), Word::Tsbk(tsbk));
                    is_last
                }
                _ => {
                    out.lost += 1;
                    frame.get(2 * out.symbols..).is_some_and(starts_with_sync)
                }
            };
            if is_last {
                return;
            }
        }
    }

    fn packet(&self, bits: &[i8], out: &mut Contents) {
        let Some((header, corrected)) = self.block(bits, 0).filter(|b| is_sealed(&b.0)) else {
            out.lost += 1;
            return;
        };
        out.corrected += corrected;
        let Some(count) = Multiblock::announced(&header) else {
            return self.data_packet(header, bits, out);
        };
        out.symbols = status::frame_symbols(block_start(count + 1));
        let data = (1..=count).map_while(|n| self.block(bits, n));
        let (mut blocks, corrected): (Vec<_>, Vec<u32>) = data.unzip();
        blocks.insert(0, header);
        match Multiblock::parse(&blocks) {
            Some(message) => {
                out.corrected += corrected.iter().sum::<u32>();
                out.push(BODY, Word::Multiblock(message));
            }
            None => out.lost += 1,
        }
    }

    fn data_packet(&self, header: [u8; 12], bits: &[i8], out: &mut Contents) {
        let Some((rate, count)) = Packet::announced(&header) else {
            return;
        };
        out.symbols = status::frame_symbols(block_start(count + 1));
        let block = |n| match rate {
            BlockRate::Half => {
                (self.block(bits, n)).map(|(data, corrected)| (data.to_vec(), corrected))
            }
            BlockRate::ThreeQuarters => {
                let soft = bits.get(block_start(n)..block_start(n + 1))?.iter();
                let soft = Vec::from_iter(soft.map(|&s| if self.hard { s.signum() } else { s }));
                let block = trellis_three_quarters::decode(&soft);
                Some((block.data.to_vec(), block.corrected))
            }
        };
        let (blocks, corrected): (Vec<_>, Vec<u32>) = (1..=count).map_while(block).unzip();
        if let Some(packet) = Packet::parse(header, &blocks.concat()) {
            match packet.data() {
                Some(_) => out.corrected += corrected.iter().sum::<u32>(),
                None => out.lost += 1,
            }
            out.push(BODY, Word::Packet(packet));
        }
    }
}

const fn block_start(n: usize) -> usize {
    BODY + n * trellis::WIDTH
}

/// The wrong bits of the sync that `soft` should start with.
fn sync_errors(soft: &[i8]) -> u32 {
    let head = soft.get(..2 * SYNC_SYMBOLS);
    head.map_or(u32::MAX, |head| (soft::decide(head) ^ SYNC).count_ones())
}

fn starts_with_sync(soft: &[i8]) -> bool {
    sync_errors(soft) <= 10
}

/// The code is weak, so a word is believed only with one error at most, and few bits in doubt.
fn low_speed_data(bits: &[i8]) -> Option<[u8; 2]> {
    let [first, second] = LOW_SPEED.map(|start| {
        let soft = &bits[start..][..16];
        let decoded = LOW_SPEED_DATA.decode_soft(soft);
        let expected_errors: f32 = soft.iter().map(|&s| soft::doubt(s)).sum();
        (decoded.corrected <= 1 && expected_errors <= 0.5).then_some(decoded.data as u8)
    });
    Some([first?, second?])
}
