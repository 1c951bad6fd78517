//! Fields in and out of octets, most significant bit first.

/// Takes fields from the front of some octets.
pub struct Reader<'a> {
    octets: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(octets: &'a [u8]) -> Self {
        Self {
            octets,
            position: 0,
        }
    }

    /// The next `width` bits, or the last 64 of them. Past the end they are zero.
    pub fn take(&mut self, width: u32) -> u64 {
        let start = self.position;
        self.position += width as usize;
        (start..self.position).fold(0, |value, n| {
            let octet = self.octets.get(n / 8).unwrap_or(&0);
            value << 1 | u64::from(octet >> (7 - n % 8) & 1)
        })
    }

    /// Bits not yet taken.
    pub fn remaining(&self) -> usize {
        (8 * self.octets.len()).saturating_sub(self.position)
    }
}

/// Appends fields to a growing run of octets.
#[derive(Default)]
pub struct Writer {
    octets: Vec<u8>,
    position: usize,
}

impl Writer {
    /// Appends the low `width` bits of `value`.
    pub fn put(&mut self, value: u64, width: u32) {
        for n in (0..width).rev() {
            self.octets.resize(self.position / 8 + 1, 0);
            let bit = value.checked_shr(n).unwrap_or(0) as u8 & 1;
            self.octets[self.position / 8] |= bit << (7 - self.position % 8);
            self.position += 1;
        }
    }

    /// What was written, padded with zeros to a whole octet.
    pub fn into_octets(self) -> Vec<u8> {
        self.octets
    }
}
