//! The radio chip's I2S master, in mode B2 with words of 32 bits.

/// The pins that the chip drives.
#[derive(Clone, Copy, Default)]
pub struct Pins {
    pub clock: bool,
    pub word_select: bool,
    pub data: bool,
}

#[derive(Default)]
pub struct I2s {
    pub pins: Pins,
    /// When the clock changes next.
    next_edge: f64,
    /// The bit on the line, from the top of I (0) to the bottom of Q (63).
    place: u32,
    outgoing: u64,
    incoming: u64,
}

impl I2s {
    /// Begins afresh at `now`, part way through a frame.
    pub fn restart(&mut self, now: f64) {
        *self = Self {
            next_edge: now,
            place: 41,
            ..Self::default()
        };
    }

    /// Moves on to `now`. At each frame's start, `frame` gets that time and the frame that came in,
    /// and gives the one to go out. I is in the high half.
    #[inline]
    pub fn step(
        &mut self,
        now: f64,
        bit_time: f64,
        data: bool,
        frame: impl FnOnce(f64, u64) -> u64,
    ) {
        if now < self.next_edge {
            return;
        }
        self.pins.clock ^= true;
        if self.pins.clock {
            self.incoming = self.incoming << 1 | u64::from(data);
        } else {
            self.place = (self.place + 1) % 64;
            if self.place == 0 {
                self.outgoing = frame(self.next_edge, self.incoming);
            }
            self.pins.word_select = (self.place + 1) % 64 >= 32;
            self.pins.data = self.outgoing >> (63 - self.place) & 1 == 1;
        }
        self.next_edge += bit_time / 2.0;
    }
}
