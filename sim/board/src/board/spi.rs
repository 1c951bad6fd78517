//! The radio chip's SPI port: mode 0, with its set-up and hold times checked.

/// What a change of the pins has led to.
pub enum Event {
    /// The byte of this register goes out next.
    Fetch(u8),
    /// A byte for this register has come.
    Write(u8, u8),
    /// The master broke a rule of timing.
    Violation(&'static str),
}

#[derive(Default)]
pub struct Spi {
    selected: bool,
    sck: bool,
    mosi: bool,
    /// When NSS last changed, SCK last rose, and MOSI last changed.
    nss_at: f64,
    rose_at: f64,
    mosi_at: f64,
    bits: u32,
    shifted: u8,
    address: u8,
    writing: bool,
    /// What is left to go out, highest bit first.
    pub answer: u8,
    miso: bool,
}

impl Spi {
    /// MISO, unless it floats.
    pub fn miso(&self) -> Option<bool> {
        self.selected.then_some(self.miso)
    }

    /// Follows the pins.
    #[inline]
    pub fn step(&mut self, now: f64, nss: bool, sck: bool, mosi: bool, events: &mut Vec<Event>) {
        let mut require = |met: bool, rule| events.extend((!met).then_some(Event::Violation(rule)));
        if nss == self.selected {
            require(!sck, "SCK is not low when NSS changes");
            require(now - self.rose_at >= 50e-9, "NSS is not held for 50 ns");
            require(
                self.bits.is_multiple_of(8) || !nss,
                "NSS rises in the middle of a byte",
            );
            (
                self.selected,
                self.nss_at,
                self.bits,
                self.answer,
                self.miso,
            ) = (!nss, now, 0, 0, false);
        }
        if mosi != self.mosi {
            require(
                !self.selected || now - self.rose_at >= 60e-9,
                "MOSI is not held for 60 ns",
            );
            (self.mosi, self.mosi_at) = (mosi, now);
        }
        if sck == std::mem::replace(&mut self.sck, sck) || !self.selected {
            return;
        }
        if !sck {
            (self.miso, self.answer) = (self.answer >= 0x80, self.answer << 1);
            return;
        }
        require(now - self.rose_at >= 100e-9, "SCK is faster than 10 MHz");
        require(
            now - self.mosi_at.max(self.nss_at) >= 30e-9,
            "MOSI or NSS is not set up for 30 ns",
        );
        (self.rose_at, self.bits, self.shifted) =
            (now, self.bits + 1, self.shifted << 1 | u8::from(mosi));
        if self.bits == 8 {
            (self.writing, self.address) = (self.shifted >= 0x80, self.shifted & 0x7F);
            events.push(Event::Fetch(self.address));
        } else if self.bits.is_multiple_of(8) {
            events.extend(
                self.writing
                    .then_some(Event::Write(self.address, self.shifted)),
            );
            self.address = (self.address + 1) & 0x7F;
            events.push(Event::Fetch(self.address));
        }
    }
}
