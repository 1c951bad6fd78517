//! Sine of a 16-bit phase, from a quarter wave of 256 entries.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

/// A quarter turn of phase.
pub const QUARTER_TURN: u16 = 0x4000;

/// The first quadrant, Q15, each entry taken at the middle of its step.
pub fn quarter_wave() -> [i16; 256] {
    std::array::from_fn(|n| {
        (32_767.0 * (FRAC_PI_2 * (n as f64 + 0.5) / 256.0).sin()).round() as i16
    })
}

/// The whole wave, as the gateware unfolds it: negative values are one's complements.
pub struct Sine([i16; 1024]);

/// The one table.
pub static SINE: LazyLock<Sine> = LazyLock::new(|| {
    let quarter = quarter_wave();
    Sine(std::array::from_fn(|n| {
        let magnitude = quarter[if n & 256 == 0 { n & 255 } else { !n & 255 }];
        if n & 512 == 0 { magnitude } else { !magnitude }
    }))
});

impl Sine {
    /// The sine, Q15, of a phase in 65536ths of a turn.
    #[inline]
    pub fn at(&self, phase: u16) -> i32 {
        self.0[usize::from(phase >> 6)].into()
    }
}

/// The cosine and the sine of each phase, packed.
pub(crate) static OSCILLATOR: LazyLock<[i32; 1024]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        let phase = (n << 6) as u16;
        SINE.at(phase) << 16 | SINE.at(phase.wrapping_add(QUARTER_TURN)) & 0xFFFF
    })
});
