//! Reed-Solomon codes over GF(64), shortened and punctured.
//!
//! The soft decoder tries many codewords, so it cannot trust one for merely having been found. It
//! weighs each against what was received. With `r` parity bits, noise has a codeword whose chance
//! exceeds `2^(m - r)` at most once in `2^m` words, however the likelihoods are scaled and however
//! many codewords are tried. Only a codeword that likely is accepted.

use std::sync::OnceLock;

use super::gf64::{self, MAX_ROOTS, Received};
use super::ordered::OrderedStatistics;
use super::{Decoded, Hexbit, soft};

/// The `m` above: one word of noise in 16 million passes by its likelihoods.
const SOFT_MARGIN: f32 = 24.0;
/// The same for a word that is judged by its count of errors alone.
const HARD_MARGIN: f32 = 19.0;

/// One use of the code. Symbols are hexbits, one to a byte; data comes first.
#[derive(Debug)]
pub struct ReedSolomon {
    data: usize,
    roots: usize,
    sent: usize,
    /// Highest degree first.
    generator: [u8; MAX_ROOTS + 1],
    binary: OnceLock<OrderedStatistics>,
}

impl ReedSolomon {
    /// The code with `data` symbols and `roots` parity symbols, of which the first `sent` are sent.
    pub const fn new(data: usize, roots: usize, sent: usize) -> Self {
        assert!(roots <= MAX_ROOTS && sent <= roots && data + roots <= 63);
        let mut generator = [0; MAX_ROOTS + 1];
        generator[0] = 1;
        let mut root = 1;
        while root <= roots {
            let mut n = root;
            while n > 0 {
                generator[n] ^= gf64::multiply(generator[n - 1], gf64::power(root));
                n -= 1;
            }
            root += 1;
        }
        Self {
            data,
            roots,
            sent,
            generator,
            binary: OnceLock::new(),
        }
    }

    /// Symbols in a word as sent.
    pub const fn width(&self) -> usize {
        self.data + self.sent
    }

    /// The word as sent: `data`, then parity.
    ///
    /// # Panics
    /// If `data` is not of the code's length.
    pub fn encode(&self, data: &[u8]) -> Vec<u8> {
        assert_eq!(data.len(), self.data);
        let mut parity = [0; MAX_ROOTS + 1];
        for &symbol in data {
            let feedback = symbol ^ parity[0];
            for n in 0..self.roots {
                parity[n] = parity[n + 1] ^ gf64::multiply(feedback, self.generator[n + 1]);
            }
        }
        [data, &parity[..self.sent]].concat()
    }

    /// Decodes hard symbols, of which those at the indices `erasures` are unknown. It succeeds if
    /// the erasures and twice the errors do not outnumber the parity symbols sent.
    ///
    /// # Panics
    /// If `word` is not one word long.
    pub fn decode(&self, word: &[u8], erasures: &[usize]) -> Option<Decoded<Vec<u8>>> {
        let erasures: Vec<usize> = (0..word.len()).filter(|n| erasures.contains(n)).collect();
        let codeword = self.correct(&self.receive(word), &erasures)?;
        Some(self.result(codeword, word))
    }

    /// Decodes with likelihoods: first as received, then with ever more of the weakest symbols
    /// erased, then with the weakest bits erased. `check` may veto the data, as a CRC does.
    ///
    /// Noise passes, before `check`, at most twice in a million words.
    ///
    /// # Panics
    /// If `hexbits` is not one word long.
    pub fn decode_soft(
        &self,
        hexbits: &[Hexbit],
        check: impl Fn(&[u8]) -> bool,
    ) -> Option<Decoded<Vec<u8>>> {
        let word: Vec<u8> = hexbits.iter().map(Hexbit::likeliest).collect();
        let received = self.receive(&word);
        let parity_bits = 6.0 * self.sent as f32;
        let likely = |codeword: &[u8]| {
            let surprises = hexbits.iter().zip(codeword).map(|(h, &c)| h.surprise(c));
            surprises.sum::<f32>() <= parity_bits - SOFT_MARGIN
        };
        let near = |codeword: &[u8]| {
            // Bits of which nothing is known are decided as zeros, and zeros are a codeword.
            codeword.iter().any(|&symbol| symbol != 0)
                && self.sphere_bits(differences(codeword, &word)) <= parity_bits - HARD_MARGIN
        };
        let sound = |codeword: &Vec<u8>| likely(codeword) && check(&codeword[..self.data]);

        let plain = self.correct(&received, &[]);
        if let Some(codeword) = plain.filter(|c| (near(c) || likely(c)) && check(&c[..self.data])) {
            return Some(self.result(codeword, &word));
        }
        if !likely(&word) {
            // No codeword is likelier than the likeliest symbols.
            return None;
        }
        let mut weakest: Vec<usize> = (0..word.len()).collect();
        weakest.sort_by(|&a, &b| hexbits[a].confidence().total_cmp(&hexbits[b].confidence()));
        let codeword = (2 - self.sent % 2..=self.sent)
            .step_by(2)
            .find_map(|count| self.correct(&received, &weakest[..count]).filter(sound))
            .or_else(|| Some(self.solve_weakest_bits(hexbits)).filter(sound))?;
        Some(self.result(codeword, &word))
    }

    fn receive(&self, word: &[u8]) -> Received {
        assert_eq!(word.len(), self.width());
        let mut symbols: Vec<u8> = word.iter().map(|symbol| symbol & 63).collect();
        symbols.resize(self.data + self.roots, 0);
        Received::new(symbols, self.roots)
    }

    fn correct(&self, received: &Received, erasures: &[usize]) -> Option<Vec<u8>> {
        let punctured = self.width()..self.data + self.roots;
        let erasures: Vec<usize> = punctured.chain(erasures.iter().copied()).collect();
        let mut codeword = received.correct(&erasures)?;
        codeword.truncate(self.width());
        Some(codeword)
    }

    fn solve_weakest_bits(&self, hexbits: &[Hexbit]) -> Vec<u8> {
        let binary = self.binary.get_or_init(|| {
            OrderedStatistics::new(6 * self.data, |n| {
                let mut data = vec![0; self.data];
                data[n / 6] = 32 >> (n % 6);
                let parity = self.encode(&data).split_off(self.data).into_iter();
                parity.flat_map(|p| soft::bits(p.into(), 6)).collect()
            })
        });
        let likelihoods: Vec<f32> = hexbits.iter().flat_map(Hexbit::bit_likelihoods).collect();
        let bits: Vec<u8> = (binary.decode(&likelihoods).into_iter().map(u8::from)).collect();
        soft::regroup(&bits, 1, 6)
    }

    /// The base-2 logarithm of the number of words that differ from one word in `errors` symbols.
    fn sphere_bits(&self, errors: u32) -> f32 {
        let choices = |n: u32| 63.0 * (self.width() as u32 - n) as f32 / (n + 1) as f32;
        (0..errors).map(|n| choices(n).log2()).sum()
    }

    fn result(&self, mut data: Vec<u8>, received: &[u8]) -> Decoded<Vec<u8>> {
        let corrected = differences(&data, received);
        data.truncate(self.data);
        Decoded { data, corrected }
    }
}

fn differences(a: &[u8], b: &[u8]) -> u32 {
    a.iter().zip(b).filter(|(a, b)| a != b).count() as u32
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng, seq::index::sample};

    use super::*;

    /// Data, roots and parity sent, for Phase 1 and then Phase 2.
    const SHAPES: [(usize, usize, usize); 8] = [
        (20, 16, 16),
        (12, 12, 12),
        (16, 8, 8),
        (30, 28, 22),
        (26, 28, 19),
        (26, 28, 20),
        (23, 28, 23),
        (16, 28, 28),
    ];

    fn hexbits(hex: &str) -> Vec<u8> {
        let nibbles: Vec<u8> = hex.chars().map(|c| c.to_digit(16).unwrap() as u8).collect();
        soft::regroup(&nibbles, 4, 6)
    }

    fn soft_hexbits(soft: &[i8]) -> Vec<Hexbit> {
        soft.chunks(6).map(Hexbit::from_soft).collect()
    }

    #[test]
    fn generators_equal_the_published_ones() {
        let octal = |roots: usize| {
            let generator = ReedSolomon::new(1, roots, roots).generator;
            generator.map(|c| format!("{c:02o}"))[..=roots].join(" ")
        };
        assert_eq!(octal(8), "01 67 75 45 60 57 24 06 26");
        assert_eq!(octal(12), "01 71 05 55 03 71 34 60 11 74 02 41 50");
        assert_eq!(
            octal(16),
            "01 34 35 02 23 21 27 22 33 64 42 05 73 51 46 73 60"
        );
        assert_eq!(
            octal(28),
            "01 26 55 65 12 51 67 43 12 26 35 27 15 75 55 42 67 50 45 56 61 42 51 11 53 07 24 13 34"
        );
    }

    #[test]
    fn parity_equals_the_published_examples() {
        let facch = format!("7C{}CA7", "00".repeat(17));
        let sacch = format!("7C{}131", "00".repeat(20));
        for (shape, data, parity) in [
            (
                0,
                "000000000000000000008000000001",
                "5D4A90CF1E6A8848D244A0CC",
            ),
            (1, "00000400289000A0DF", "A51B36740F71F2C62C"),
            (2, "000000000000000000800000", "ACB8A49BDC75"),
            (3, &sacch, "517EBBB7CC2FEDB5C8893972E68BD01C7"),
            (4, &facch, "68DBB6608C88D86DFEDF3BA26D028"),
            (
                7,
                "800000000000000000000000",
                "34D23C11D1F5A9034CE0574F2CF7FC560B2BEC9303",
            ),
            (
                7,
                "8412340123456789ABCDEF00",
                "9D870ECAD1244267F3544385523FC36AD0125FB31D",
            ),
        ] {
            let (k, roots, sent) = SHAPES[shape];
            let word = ReedSolomon::new(k, roots, sent).encode(&hexbits(data));
            assert_eq!(word[k..], hexbits(parity)[..sent]);
        }
        let word = ReedSolomon::new(26, 28, 20).encode(&(1..=26).collect::<Vec<u8>>());
        let parity = [
            49, 35, 32, 7, 49, 33, 8, 17, 60, 58, 1, 41, 44, 49, 47, 53, 47, 48, 52, 40,
        ];
        assert_eq!(word[26..], parity);
    }

    #[test]
    fn errors_and_erasures_are_corrected_up_to_the_limit() {
        let mut rng = StdRng::seed_from_u64(2);
        for (k, roots, sent) in SHAPES {
            let code = ReedSolomon::new(k, roots, sent);
            for trial in 0..400 {
                let data: Vec<u8> = (0..k).map(|_| rng.random_range(0..64)).collect();
                let erased = trial % (sent + 1);
                let places = sample(&mut rng, k + sent, erased + (sent - erased) / 2).into_vec();
                let mut word = code.encode(&data);
                for &place in &places {
                    word[place] ^= rng.random_range(1..64);
                }
                let corrected = places.len() as u32;
                let decoded = code.decode(&word, &places[..erased]);
                assert_eq!(decoded, Some(Decoded { data, corrected }));
            }
        }
    }

    #[test]
    fn weak_bits_are_corrected_in_more_symbols_than_there_is_parity() {
        let mut rng = StdRng::seed_from_u64(3);
        let code = ReedSolomon::new(30, 28, 22);
        for wrong in [12, 18, 22, 28] {
            let data: Vec<u8> = (0..30).map(|_| rng.random_range(0..64)).collect();
            let word = code.encode(&data).into_iter();
            let mut soft: Vec<i8> = word.flat_map(|s| soft::sure(s.into(), 6)).collect();
            for symbol in sample(&mut rng, 52, wrong) {
                soft[6 * symbol + rng.random_range(0..6)] /= -60;
            }
            let hexbits = soft_hexbits(&soft);
            assert_eq!(code.decode_soft(&hexbits, |_| true).unwrap().data, data);
            assert_eq!(code.decode_soft(&hexbits, |_| false), None);
        }
    }

    #[test]
    fn noise_gives_no_word_however_its_likelihoods_are_scaled() {
        let mut rng = StdRng::seed_from_u64(4);
        for (k, parity) in [(12, 12), (16, 8)] {
            let code = ReedSolomon::new(k, parity, parity);
            for trial in 0..8000 {
                let scale = [8, 20, 50, 127][trial % 4];
                let soft: Vec<i8> = (0..144).map(|_| rng.random_range(-scale..=scale)).collect();
                assert_eq!(code.decode_soft(&soft_hexbits(&soft), |_| true), None);
            }
        }
    }
}
