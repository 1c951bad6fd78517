//! The field of 64 elements, by x^6 + x + 1, and the decoder that Reed-Solomon and BCH share.

/// Most roots that a generator polynomial has.
pub const MAX_ROOTS: usize = 28;

/// Coefficients, lowest degree first.
type Polynomial = [u8; MAX_ROOTS + 2];

const POWERS: [u8; 128] = {
    let mut table = [1; 128];
    let mut n = 1;
    while n < 128 {
        let doubled = table[n - 1] << 1;
        table[n] = if doubled > 63 {
            doubled ^ 0x43
        } else {
            doubled
        };
        n += 1;
    }
    table
};

static PRODUCTS: [[u8; 64]; 64] = {
    let mut table = [[0; 64]; 64];
    let mut n = 0;
    while n < 63 * 63 {
        let (a, b) = (n / 63, n % 63);
        table[POWERS[a] as usize][POWERS[b] as usize] = POWERS[a + b];
        n += 1;
    }
    table
};

const INVERSES: [u8; 64] = {
    let mut table = [0; 64];
    let mut n = 0;
    while n < 63 {
        table[POWERS[n] as usize] = POWERS[63 - n];
        n += 1;
    }
    table
};

/// The primitive element to the power `n`.
pub const fn power(n: usize) -> u8 {
    POWERS[n % 63]
}

pub const fn multiply(a: u8, b: u8) -> u8 {
    PRODUCTS[a as usize & 63][b as usize & 63]
}

fn divide(a: u8, b: u8) -> u8 {
    multiply(a, INVERSES[usize::from(b & 63)])
}

fn evaluate(coefficients: &[u8], x: u8) -> u8 {
    (coefficients.iter().rev()).fold(0, |sum, &c| multiply(sum, x) ^ c)
}

/// A received word with its syndromes, ready to be corrected with any choice of erasures.
pub struct Received {
    symbols: Vec<u8>,
    syndromes: Vec<u8>,
}

impl Received {
    /// `symbols` come highest degree first, from a code whose roots are the first `roots` powers.
    pub fn new(symbols: Vec<u8>, roots: usize) -> Self {
        let mut syndromes = vec![0; roots];
        for &symbol in &symbols {
            for (syndrome, &root) in syndromes.iter_mut().zip(&POWERS[1..]) {
                *syndrome = multiply(*syndrome, root) ^ symbol;
            }
        }
        Self { symbols, syndromes }
    }

    /// The codeword for which the erasures and twice the errors do not outnumber the roots.
    /// `erasures` are distinct indices into the word.
    pub fn correct(&self, erasures: &[usize]) -> Option<Vec<u8>> {
        let roots = self.syndromes.len();
        let mut word = self.symbols.clone();
        if erasures.len() > roots {
            return None;
        }
        if self.syndromes.iter().all(|&syndrome| syndrome == 0) {
            return Some(word);
        }
        let (locator, degree) = self.locator(erasures);
        if 2 * degree > roots + erasures.len() {
            return None;
        }
        let locator = &locator[..=degree];
        let inverse_place = |index: usize| power(64 + index - self.symbols.len());
        let places: Vec<usize> = (0..word.len())
            .filter(|&index| evaluate(locator, inverse_place(index)) == 0)
            .collect();
        if places.len() != degree {
            return None;
        }
        // Forney's formula.
        let evaluator: Vec<u8> = (0..degree).map(|n| self.convolve(locator, n)).collect();
        let odd: Vec<u8> = locator.iter().skip(1).step_by(2).copied().collect();
        for index in places {
            let x = inverse_place(index);
            word[index] ^= divide(evaluate(&evaluator, x), evaluate(&odd, multiply(x, x)));
        }
        Some(word)
    }

    /// Coefficient `n` of the product of `polynomial` and the syndromes.
    fn convolve(&self, polynomial: &[u8], n: usize) -> u8 {
        let terms = polynomial.iter().zip(self.syndromes[..=n].iter().rev());
        terms.fold(0, |sum, (&a, &b)| sum ^ multiply(a, b))
    }

    /// Berlekamp-Massey, started from the erasures: the errata locator and its degree.
    fn locator(&self, erasures: &[usize]) -> (Polynomial, usize) {
        let mut locator: Polynomial = [0; MAX_ROOTS + 2];
        locator[0] = 1;
        for (done, &index) in erasures.iter().enumerate() {
            let place = power(self.symbols.len() - 1 - index);
            for n in (0..=done).rev() {
                locator[n + 1] ^= multiply(locator[n], place);
            }
        }
        let mut previous = locator;
        let mut degree = erasures.len();
        for step in erasures.len()..self.syndromes.len() {
            previous.copy_within(..MAX_ROOTS + 1, 1);
            previous[0] = 0;
            let discrepancy = self.convolve(&locator, step);
            if discrepancy == 0 {
                continue;
            }
            let before = locator;
            for (coefficient, &p) in locator.iter_mut().zip(&previous) {
                *coefficient ^= multiply(p, discrepancy);
            }
            if 2 * degree <= step + erasures.len() {
                degree = step + 1 + erasures.len() - degree;
                previous = before.map(|coefficient| divide(coefficient, discrepancy));
            }
        }
        (locator, degree)
    }
}
