//! Short binary codes: Golay, Hamming and the low-speed data code.

use std::sync::OnceLock;

use super::{Decoded, Hexbit, soft};

const GOLAY_POLYNOMIAL: u16 = 0xC75;

/// The perfect Golay code (23,12). It corrects 3 errors.
pub static GOLAY_23: BlockCode = BlockCode::new(&cyclic::<12>(GOLAY_POLYNOMIAL), 11, 3);
/// The Golay code (24,12), with an even-parity bit last. It corrects 3 errors and detects 4.
pub static GOLAY_24: BlockCode = BlockCode::new(&extended::<12>(GOLAY_POLYNOMIAL), 12, 3);
/// Golay (24,12) without its first six bits.
pub(crate) static GOLAY_18: BlockCode = BlockCode::new(&extended::<6>(GOLAY_POLYNOMIAL), 12, 3);
pub(crate) static HAMMING_10: BlockCode = BlockCode::new(&[14, 13, 11, 7, 3, 12], 4, 1);
pub(crate) static HAMMING_15: BlockCode =
    BlockCode::new(&[15, 14, 13, 12, 11, 10, 9, 7, 6, 5, 3], 4, 1);
pub(crate) static LOW_SPEED_DATA: BlockCode = BlockCode::new(&cyclic::<8>(0x139), 8, 2);

/// The parity rows of a cyclic code.
const fn cyclic<const K: usize>(polynomial: u16) -> [u16; K] {
    let top = 1 << polynomial.ilog2();
    let mut rows = [0; K];
    let mut remainder = polynomial ^ top;
    let mut n = K;
    while n > 0 {
        n -= 1;
        rows[n] = remainder;
        remainder <<= 1;
        if remainder & top != 0 {
            remainder ^= polynomial;
        }
    }
    rows
}

/// The same, followed by an even-parity bit.
const fn extended<const K: usize>(polynomial: u16) -> [u16; K] {
    let mut rows = cyclic::<K>(polynomial);
    let mut n = 0;
    while n < K {
        rows[n] = rows[n] << 1 | (rows[n].count_ones() as u16 + 1) & 1;
        n += 1;
    }
    rows
}

/// A systematic binary code with at most 12 data bits, followed by at most 12 parity bits.
#[derive(Debug)]
pub struct BlockCode {
    rows: &'static [u16],
    parity_bits: usize,
    limit: u32,
    parities: OnceLock<Vec<u16>>,
}

impl BlockCode {
    /// A code that corrects `limit` errors. `rows` holds the parity of each data bit, first bit
    /// first.
    pub const fn new(rows: &'static [u16], parity_bits: usize, limit: u32) -> Self {
        assert!(rows.len() <= 12 && parity_bits <= 12);
        Self {
            rows,
            parity_bits,
            limit,
            parities: OnceLock::new(),
        }
    }

    /// Bits in a codeword.
    pub const fn width(&self) -> usize {
        self.rows.len() + self.parity_bits
    }

    fn parities(&self) -> &[u16] {
        self.parities.get_or_init(|| {
            let mut table = vec![0];
            for row in self.rows.iter().rev() {
                table.extend(table.clone().iter().map(|parity| parity ^ row));
            }
            table
        })
    }

    /// The codeword of the low bits of `data`.
    pub fn encode(&self, data: u32) -> u32 {
        let data = data & ((1 << self.rows.len()) - 1);
        data << self.parity_bits | u32::from(self.parities()[data as usize])
    }

    /// Decodes hard bits. `None` if no codeword is within the code's limit.
    pub fn decode(&self, word: u32) -> Option<Decoded<u32>> {
        let soft: Vec<i8> = soft::sure(word.into(), self.width()).collect();
        Some(self.decode_soft(&soft)).filter(|decoded| decoded.corrected <= self.limit)
    }

    /// The likeliest codeword, however far it is.
    ///
    /// # Panics
    /// If `soft` is not one codeword long.
    pub fn decode_soft(&self, soft: &[i8]) -> Decoded<u32> {
        assert_eq!(soft.len(), self.width());
        let received = soft::decide(soft) as u32;
        let mut data = received >> self.parity_bits;
        if self.encode(data) != received {
            data = self.likeliest(soft);
        }
        let corrected = (self.encode(data) ^ received).count_ones();
        Decoded { data, corrected }
    }

    /// How much likelier the soft bits are if the codeword of `data` was sent than if they are
    /// noise, in bits.
    pub(crate) fn evidence(&self, soft: &[i8], data: u32) -> f32 {
        let sent = soft::bits(self.encode(data).into(), self.width());
        self.parity_bits as f32 - soft::surprise(soft, sent)
    }

    fn likeliest(&self, soft: &[i8]) -> u32 {
        let [data_high, data_low, parity_high, parity_low] = self.quarters(soft).map(distances);
        let mut best = (u16::MAX, 0);
        for (high, parities) in self.parities().chunks(64).enumerate() {
            if data_high[high] >= best.0 {
                continue;
            }
            for (low, &parity) in parities.iter().enumerate() {
                let parity = usize::from(parity);
                let distance = data_high[high]
                    + data_low[low]
                    + parity_high[parity >> 6 & 63]
                    + parity_low[parity & 63];
                best = best.min((distance, (high << 6 | low) as u32));
            }
        }
        best.1
    }

    /// The data and the parity, each cut before its last six bits.
    fn quarters<'a>(&self, soft: &'a [i8]) -> [&'a [i8]; 4] {
        let (data, parity) = soft.split_at(self.rows.len());
        let cut = |bits: &'a [i8]| bits.split_at(bits.len().saturating_sub(6));
        let (data, parity) = (cut(data), cut(parity));
        [data.0, data.1, parity.0, parity.1]
    }

    /// Appends what a codeword says about the one or two hexbits that it carries.
    pub(crate) fn hexbits(&self, soft: &[i8], out: &mut Vec<Hexbit>) {
        let [data_high, data_low, parity_high, parity_low] = self.quarters(soft).map(soft::chances);
        let (mut highs, mut lows) = ([0.0; 64], [0.0; 64]);
        for (high, parities) in self.parities().chunks(64).enumerate() {
            for (low, &parity) in parities.iter().enumerate() {
                let parity = usize::from(parity);
                let data = f64::from(data_high[high]) * f64::from(data_low[low]);
                let chance = data
                    * f64::from(parity_high[parity >> 6 & 63])
                    * f64::from(parity_low[parity & 63]);
                highs[high] += chance;
                lows[low] += chance;
            }
        }
        if self.rows.len() > 6 {
            out.push(Hexbit::from_weights(highs));
        }
        out.push(Hexbit::from_weights(lows));
    }
}

/// The summed magnitudes that contradict each value of up to six soft bits.
fn distances(soft: &[i8]) -> [u16; 64] {
    let mut table = [0; 64];
    for (n, &s) in soft.iter().rev().enumerate() {
        let (zeros, ones) = table.split_at_mut(1 << n);
        for (with_zero, with_one) in zeros.iter_mut().zip(ones) {
            *with_one = *with_zero + s.max(0) as u16;
            *with_zero += u16::from(s.min(0).unsigned_abs());
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng, seq::index::sample};

    use super::*;

    static ALL: [(&BlockCode, u32, u32); 6] = [
        (&GOLAY_23, 0xABC, 0x55E11E),
        (&GOLAY_24, 0xABC, 0xABC23C),
        (&GOLAY_18, 0x2A, 0x2A235),
        (&HAMMING_10, 0x2A, 0x2A6),
        (&HAMMING_15, 0x5A5, 0x5A51),
        (&LOW_SPEED_DATA, 0x41, 0x411E),
    ];

    #[test]
    fn codewords_equal_the_published_ones() {
        for (code, data, word) in ALL {
            assert_eq!(code.encode(data), word);
        }
        assert_eq!(GOLAY_24.encode(0xF80), 0xF80148);
    }

    #[test]
    fn each_code_corrects_up_to_its_limit() {
        let mut rng = StdRng::seed_from_u64(1);
        for (code, ..) in ALL {
            for _ in 0..500 {
                let data = rng.random_range(0..1 << code.rows.len());
                let corrected = rng.random_range(0..=code.limit);
                let errors = sample(&mut rng, code.width(), corrected as usize);
                let word = errors.iter().fold(code.encode(data), |w, n| w ^ 1 << n);
                assert_eq!(code.decode(word), Some(Decoded { data, corrected }));
            }
        }
    }

    #[test]
    fn extended_golay_detects_four_errors() {
        assert_eq!(GOLAY_24.decode(0xABC23C ^ 0x810201), None);
    }

    #[test]
    fn likelihoods_correct_beyond_the_limit() {
        for (code, data, word) in ALL {
            let mut soft: Vec<i8> = soft::sure(word.into(), code.width()).collect();
            let corrected = 2 * code.limit;
            for s in &mut soft[..corrected as usize] {
                *s = -3 * s.signum();
            }
            assert_eq!(code.decode_soft(&soft), Decoded { data, corrected });
        }
    }
}
