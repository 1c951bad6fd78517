//! Sends slots through a board's own modulator, each on its place in the slot grid.

use twoslot_model::{Role, SLOT_SYMBOLS, Symbol};
use twoslot_protocol::p2::{Deframer, Direction, SLOT};

use twoslot_device::board::{Board, Error, Paths, Radio, Tuning};

const SUPERFRAME: u64 = 12;
/// Slots between the keying and the first burst.
const LEAD: u64 = 3;
/// Slots that a radio listens for its site: 3 s.
const SITE_TIMEOUT: u64 = 100;

/// A board that sends a downlink, or an uplink to the site that it hears. Dropping it unkeys.
pub struct OnAir {
    radio: Radio,
    direction: Direction,
    next: u64,
}

/// The first slot, `LEAD` or more from now, that begins one of the site's superframes.
fn await_superframe(radio: &mut Radio) -> Result<u64, Error> {
    let (mut deframer, mut events) = (Deframer::new(Direction::Outbound), Vec::new());
    while radio.next_slot() < SITE_TIMEOUT {
        radio.poll()?;
        for heard in radio
            .slots()
            .into_iter()
            .filter(|heard| heard.slot.report.locked())
        {
            deframer.push(SLOT * heard.number as u32, &heard.slot.soft, &mut events);
        }
        if let Some((time, place)) = events
            .drain(..)
            .rev()
            .find_map(|event| Some((event.time, event.slot?)))
        {
            let began =
                time.div_duration_f64(SLOT).round() as u64 + SUPERFRAME - u64::from(place.get());
            return Ok(began
                + (radio.next_slot() + LEAD)
                    .saturating_sub(began)
                    .next_multiple_of(SUPERFRAME));
        }
    }
    Err(Error::NoSite)
}

impl OnAir {
    /// Keys the board. An uplink first waits until it knows the superframe of the downlink on the
    /// tuning's receive frequency.
    pub fn start(board: Board, tuning: &Tuning, direction: Direction) -> Result<Self, Error> {
        let mut paths = Paths::core(if direction == Direction::Inbound {
            Role::Subscriber
        } else {
            Role::Base
        });
        paths.listeners.retain(|&role| role == Role::Subscriber);
        let mut radio = board.into_radio(tuning, &paths)?;
        let next = match direction {
            Direction::Outbound => radio.next_slot() + LEAD,
            Direction::Inbound => await_superframe(&mut radio)?,
        };
        radio.key()?;
        Ok(Self {
            radio,
            direction,
            next,
        })
    }

    /// Queues the dibits of the next slot, or silence. The first slot begins a superframe. This
    /// waits while a second is queued.
    pub fn send(&mut self, dibits: Option<&[u8]>) -> Result<(), Error> {
        self.next += 1;
        self.radio.slots();
        match dibits {
            Some(dibits) => {
                let symbols = Vec::from_iter(
                    dibits
                        .iter()
                        .filter_map(|dibit| Symbol::from_dibit(dibit & 3)),
                );
                self.radio.queue(self.next - 1, &symbols)
            }
            None => self.radio.await_slot(self.next.saturating_sub(SUPERFRAME)),
        }
    }

    /// Waits until all has been sent, or `stop` says so, and unkeys.
    pub fn finish(mut self, stop: impl Fn() -> bool) -> Result<(), Error> {
        if self.direction == Direction::Outbound {
            // The last symbols are still in the modulator's filter.
            self.radio
                .queue(self.next, &[Symbol::Blank; SLOT_SYMBOLS])?;
        }
        while self.radio.next_slot() < self.next {
            if stop() {
                return Ok(());
            }
            self.radio.await_slot(self.radio.next_slot() + 1)?;
        }
        self.radio.finish()
    }
}
