//! Ordered-statistics decoding, which serves any systematic binary linear code.
//!
//! The least reliable bits that can be solved for are erased and worked out from the others, of
//! which none, one or two are taken to be wrong. The likeliest of those codewords is the result.

/// Pairs of errors are sought among this many of the weakest trusted bits.
const PAIR_DEPTH: usize = 96;

/// A column of the parity-check matrix: one bit for each check.
#[derive(Clone, Copy, Debug, Default)]
struct Checks([u64; 3]);

impl Checks {
    fn from_bits(bits: impl Iterator<Item = bool>) -> Self {
        let mut checks = Self::default();
        for (n, bit) in bits.enumerate() {
            checks.0[n / 64] |= u64::from(bit) << (n % 64);
        }
        checks
    }

    fn single(n: usize) -> Self {
        Self(std::array::from_fn(|w| u64::from(w == n / 64) << (n % 64)))
    }

    fn xor(self, other: Self) -> Self {
        Self(std::array::from_fn(|w| self.0[w] ^ other.0[w]))
    }

    fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|w| self.0[w] & !other.0[w]))
    }

    fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn ones(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let w = self.0.iter().position(|&word| word != 0)?;
            let n = self.0[w].trailing_zeros() as usize;
            self.0[w] &= self.0[w] - 1;
            Some(64 * w + n)
        })
    }

    /// Adds `change` if check `n` is set.
    fn eliminate(&mut self, n: usize, change: Self) {
        let mask = (self.0[n / 64] >> (n % 64) & 1).wrapping_neg();
        *self = self.xor(Self(change.0.map(|word| word & mask)));
    }
}

/// A decoder for one code of at most 192 parity bits.
#[derive(Debug)]
pub struct OrderedStatistics {
    columns: Vec<Checks>,
    checks: usize,
}

impl OrderedStatistics {
    /// `parity_of(n)` gives the parity bits of the word in which only data bit `n` is set.
    pub fn new(data_bits: usize, parity_of: impl Fn(usize) -> Vec<bool>) -> Self {
        let checks = parity_of(0).len();
        let data = (0..data_bits).map(|n| Checks::from_bits(parity_of(n).into_iter()));
        let columns = data.chain((0..checks).map(Checks::single)).collect();
        Self { columns, checks }
    }

    /// A codeword near `likelihoods`, which are positive for 0. It may well be a wrong one.
    pub fn decode(&self, likelihoods: &[f32]) -> Vec<bool> {
        let mut word: Vec<bool> = likelihoods.iter().map(|&l| l < 0.0).collect();
        let mut syndrome = (self.columns.iter().zip(&word))
            .filter(|&(_, &bit)| bit)
            .fold(Checks::default(), |sum, (&column, _)| sum.xor(column));
        let weight = |place: usize| likelihoods[place].abs();
        let mut places: Vec<usize> = (0..word.len()).collect();
        places.sort_by(|&a, &b| weight(a).total_cmp(&weight(b)));

        let mut columns: Vec<Checks> = places.iter().map(|&place| self.columns[place]).collect();
        let mut solved = vec![0; self.checks];
        let mut used = Checks::default();
        let mut trusted = Vec::new();
        for (rank, &place) in places.iter().enumerate() {
            let Some(check) = columns[rank].without(used).ones().next() else {
                trusted.push((place, columns[rank]));
                continue;
            };
            let change = columns[rank].xor(Checks::single(check));
            for column in &mut columns[rank + 1..] {
                column.eliminate(check, change);
            }
            syndrome.eliminate(check, change);
            used = used.xor(Checks::single(check));
            solved[check] = place;
        }

        let cost = |flips: Checks| flips.ones().map(|n| weight(solved[n])).sum::<f32>();
        let mut best = (cost(syndrome), syndrome, vec![]);
        // A wrong guess flips about half of the erased bits, and is not worth weighing.
        let plausible = self.checks as u32 * 2 / 5;
        let mut consider = |flips: Checks, guess: &[usize]| {
            if flips.count() <= plausible {
                let total = cost(flips) + guess.iter().map(|&place| weight(place)).sum::<f32>();
                if total < best.0 {
                    best = (total, flips, guess.to_vec());
                }
            }
        };
        for (rank, &(first, column)) in trusted.iter().enumerate() {
            let flips = syndrome.xor(column);
            consider(flips, &[first]);
            if rank < PAIR_DEPTH {
                for &(second, column) in &trusted[..rank] {
                    consider(flips.xor(column), &[first, second]);
                }
            }
        }
        for place in best.1.ones().map(|n| solved[n]).chain(best.2) {
            word[place] ^= true;
        }
        word
    }
}
