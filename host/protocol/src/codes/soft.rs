//! Conversions between numbers, bits and soft bits.

/// The soft value of a 0 that is beyond doubt.
pub const SURE: i8 = 127;

/// The likeliest value of up to 64 soft bits.
pub fn decide(soft: &[i8]) -> u64 {
    soft.iter().fold(0, |word, &s| word << 1 | u64::from(s < 0))
}

/// The low `width` bits of `word`, most significant first.
pub fn bits(word: u64, width: usize) -> impl Iterator<Item = bool> + Clone {
    (0..width).rev().map(move |n| word >> n & 1 == 1)
}

/// The low `width` bits of `word` as soft bits that are beyond doubt.
pub fn sure(word: u64, width: usize) -> impl Iterator<Item = i8> + Clone {
    bits(word, width).map(|bit| if bit { -SURE } else { SURE })
}

/// Regroups `from`-bit values as `to`-bit values, both at most 8. The last is padded with zeros.
pub fn regroup(values: &[u8], from: usize, to: usize) -> Vec<u8> {
    let mut out = Vec::with_capacity((values.len() * from).div_ceil(to));
    let (mut held, mut count) = (0u32, 0);
    for &value in values {
        held = held << from | u32::from(value) & ((1 << from) - 1);
        count += from;
        while count >= to {
            count -= to;
            out.push((held >> count & ((1 << to) - 1)) as u8);
        }
    }
    if count > 0 {
        out.push((held << (to - count) & ((1 << to) - 1)) as u8);
    }
    out
}

/// The chance that a soft bit is the opposite of what it says.
pub(crate) fn doubt(soft: i8) -> f32 {
    static TABLE: std::sync::LazyLock<[f32; 129]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|magnitude| 1.0 / (1.0 + (magnitude as f32 / 4.0).exp()))
    });
    TABLE[usize::from(soft.unsigned_abs())]
}

/// The chance of each value of up to six soft bits.
pub(crate) fn chances(soft: &[i8]) -> [f32; 64] {
    let mut table = [0.0; 64];
    table[0] = 1.0;
    for (n, &s) in soft.iter().rev().enumerate() {
        // The floor keeps products of many chances within the range of an f32.
        let wrong = doubt(s).max(1e-4);
        let one = if s < 0 { 1.0 - wrong } else { wrong };
        let (zeros, ones) = table.split_at_mut(1 << n);
        for (with_zero, with_one) in zeros.iter_mut().zip(ones) {
            *with_one = *with_zero * one;
            *with_zero *= 1.0 - one;
        }
    }
    table
}

/// The summed magnitudes of the soft bits that contradict `word`.
pub(crate) fn distance(soft: &[i8], word: u64) -> u32 {
    let mut wrong = decide(soft) ^ word;
    let mut sum = 0;
    while wrong != 0 {
        let n = wrong.trailing_zeros() as usize;
        sum += u32::from(soft[soft.len() - 1 - n].unsigned_abs());
        wrong &= wrong - 1;
    }
    sum
}

/// How unlikely the bits `sent` are, in bits. No one bit counts for more than six, since the
/// modem can be sure and wrong.
pub(crate) fn surprise(soft: &[i8], sent: impl Iterator<Item = bool>) -> f32 {
    static COSTS: std::sync::LazyLock<[[f32; 2]; 129]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|magnitude| {
            let wrong = doubt(magnitude.min(127) as i8).max(1.0 / 64.0);
            [-(1.0 - wrong).log2(), -wrong.log2()]
        })
    });
    let costs = &*COSTS;
    let cost =
        |(bit, &s): (bool, &i8)| costs[usize::from(s.unsigned_abs())][usize::from(bit != (s < 0))];
    sent.zip(soft).map(cost).sum()
}
