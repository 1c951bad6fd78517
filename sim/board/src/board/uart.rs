//! The bridge's serial port at 8N1, in true time.

/// Sends bytes.
#[derive(Default)]
pub struct Sender {
    /// What is left of a byte, with its stop bit, lowest first, and when the lowest ends.
    bits: u16,
    until: f64,
}

impl Sender {
    /// The level of the line. `next` is asked for a byte when the last has gone.
    #[inline]
    pub fn line(&mut self, now: f64, bit_time: f64, next: impl FnOnce() -> Option<u8>) -> bool {
        if now >= self.until {
            self.bits >>= 1;
            if self.bits == 0 {
                self.bits = next().map_or(0, |byte| (u16::from(byte) | 1 << 8) << 1);
            }
            self.until = if self.bits == 0 {
                now
            } else {
                self.until.max(now - bit_time / 8.0) + bit_time
            };
        }
        self.bits == 0 || self.bits & 1 == 1
    }
}

/// Receives bytes.
#[derive(Default)]
pub struct Receiver {
    /// When the middle of the next bit is, while a byte is coming.
    middle: Option<f64>,
    count: u8,
    bits: u16,
}

impl Receiver {
    /// Watches the line, and gives each byte with whether its stop bit was there.
    #[inline]
    pub fn watch(&mut self, now: f64, bit_time: f64, line: bool) -> Option<(u8, bool)> {
        match self.middle {
            None if !line => {
                *self = Self {
                    middle: Some(now + 1.5 * bit_time),
                    count: 0,
                    bits: 0,
                }
            }
            Some(middle) if now >= middle => {
                self.bits |= u16::from(line) << self.count;
                self.count += 1;
                self.middle = (self.count < 9).then_some(middle + bit_time);
                return self.middle.is_none().then_some((self.bits as u8, line));
            }
            _ => {}
        }
        None
    }
}
