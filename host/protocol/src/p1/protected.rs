//! Words under a Reed-Solomon code whose hexbits are in turn under a short binary code.

use crate::codes::{BlockCode, Decoded, GOLAY_18, GOLAY_24, HAMMING_10, ReedSolomon, soft};

static RS_36_20: ReedSolomon = ReedSolomon::new(20, 16, 16);
static RS_24_12: ReedSolomon = ReedSolomon::new(12, 12, 12);
static RS_24_16: ReedSolomon = ReedSolomon::new(16, 8, 8);

pub static HEADER: Concatenated<15> = Concatenated(&RS_36_20, &GOLAY_18, 1);
pub static VOICE_LINK_CONTROL: Concatenated<9> = Concatenated(&RS_24_12, &HAMMING_10, 1);
pub static TERMINATOR_LINK_CONTROL: Concatenated<9> = Concatenated(&RS_24_12, &GOLAY_24, 2);
pub static ENCRYPTION_SYNC: Concatenated<12> = Concatenated(&RS_24_16, &HAMMING_10, 1);

/// The outer code of `OCTETS` octets, the inner code, and the hexbits in one inner word.
pub struct Concatenated<const OCTETS: usize>(&'static ReedSolomon, &'static BlockCode, usize);

impl<const OCTETS: usize> Concatenated<OCTETS> {
    /// Bits in a coded word.
    pub fn width(&self) -> usize {
        self.0.width() / self.2 * self.1.width()
    }

    pub fn encode(&self, octets: &[u8; OCTETS]) -> Vec<bool> {
        let Self(outer, inner, hexbits) = *self;
        let word = outer.encode(&soft::regroup(octets, 8, 6));
        let joined = |chunk: &[u8]| chunk.iter().fold(0, |data, &h| data << 6 | u32::from(h));
        let codewords = word
            .chunks(hexbits)
            .map(|chunk| inner.encode(joined(chunk)));
        (codewords.flat_map(|word| soft::bits(word.into(), inner.width()))).collect()
    }

    /// Decodes with likelihoods. The count is of bits corrected.
    pub fn decode_soft(&self, soft: &[i8]) -> Option<Decoded<[u8; OCTETS]>> {
        let Self(outer, inner, _) = *self;
        // Most words need no correction, and weighing every inner codeword is the costly part.
        let clean = self.result(&self.uncorrected(soft), soft);
        if clean.corrected == 0 && !soft.contains(&0) {
            return Some(clean);
        }
        let mut hexbits = Vec::with_capacity(outer.width());
        (soft.chunks(inner.width())).for_each(|word| inner.hexbits(word, &mut hexbits));
        let decoded = outer.decode_soft(&hexbits, |_| true)?;
        Some(self.result(&decoded.data, soft))
    }

    /// Decodes the signs of the bits alone, each code up to its limit.
    pub fn decode_hard(&self, soft: &[i8]) -> Option<Decoded<[u8; OCTETS]>> {
        let Self(outer, inner, hexbits) = *self;
        let mut word = Vec::with_capacity(outer.width());
        for bits in soft.chunks(inner.width()) {
            let uncorrected = soft::decide(&bits[..6 * hexbits]) as u32;
            let data = (inner.decode(soft::decide(bits) as u32)).map_or(uncorrected, |d| d.data);
            word.extend((0..hexbits).rev().map(|n| (data >> (6 * n) & 63) as u8));
        }
        Some(self.result(&outer.decode(&word, &[])?.data, soft))
    }

    fn uncorrected(&self, soft: &[i8]) -> Vec<u8> {
        let words = soft.chunks(self.1.width());
        let hexbits = words.flat_map(|word| word.chunks(6).take(self.2));
        hexbits.map(|bits| soft::decide(bits) as u8).collect()
    }

    fn result(&self, hexbits: &[u8], soft: &[i8]) -> Decoded<[u8; OCTETS]> {
        let octets = soft::regroup(hexbits, 6, 8);
        let data = std::array::from_fn(|n| octets[n]);
        let sent = self.encode(&data).into_iter();
        let corrected = sent.zip(soft).filter(|&(bit, &s)| bit != (s < 0)).count() as u32;
        Decoded { data, corrected }
    }
}
