//! A controller's place on the data bus, and its readiness to become sync master.

use std::time::Duration;

use twoslot_protocol::ltr::{Group, Repeater};

use super::bus::{Frame, Slot};

/// Frames of silence before the planned master takes the bus. Each other controller waits as many
/// more as its number, so that no two start together.
const SILENT_FRAMES: u32 = 2;

pub struct BusPort {
    number: Repeater,
    patience: Duration,
    last_frame: Duration,
    pub master: bool,
    pub slots: [Slot; Repeater::COUNT],
    /// The repeater whose trunked call was announced last.
    announced: usize,
}

impl BusPort {
    pub fn new(now: Duration, number: Repeater, planned_master: bool, frame: Duration) -> Self {
        let turn = if planned_master {
            0
        } else {
            number.number().into()
        };
        Self {
            number,
            patience: frame * (SILENT_FRAMES + turn),
            last_frame: now,
            master: false,
            slots: Default::default(),
            announced: 0,
        }
    }

    /// Takes the bus if nobody times it. Tells whether that just happened.
    pub fn take_over(&mut self, now: Duration) -> bool {
        let taking = !self.master && now >= self.last_frame + self.patience;
        self.master |= taking;
        taking
    }

    pub fn read(&mut self, now: Duration, frame: &Frame) {
        (self.last_frame, self.slots) = (now, frame.slots);
        self.master = frame.master == self.number;
    }

    /// The other repeaters and their slots, in turn from the one after index `after`.
    fn others(&self, after: usize) -> impl Iterator<Item = (Repeater, Slot)> {
        let turn = Repeater::all()
            .cycle()
            .skip(after + 1)
            .take(Repeater::COUNT);
        turn.filter(|&other| other != self.number)
            .map(|other| (other, self.slots[other.index()]))
    }

    /// The free repeaters, starting above this one.
    pub fn free(&self) -> impl Iterator<Item = Repeater> {
        self.others(self.number.index())
            .filter(|&(_, slot)| slot == Slot::Free)
            .map(|(other, _)| other)
    }

    /// The next in turn of the calls that groups homed here have on other repeaters.
    pub fn next_trunked(&mut self) -> Option<(Repeater, Group)> {
        let (repeater, group) =
            self.others(self.announced)
                .find_map(|(other, slot)| match slot {
                    Slot::Call(group) if group.home() == self.number => Some((other, group)),
                    _ => None,
                })?;
        self.announced = repeater.index();
        Some((repeater, group))
    }

    pub fn in_call_elsewhere(&self, group: Group) -> bool {
        self.others(0).any(|(_, slot)| slot == Slot::Call(group))
    }

    /// How many other repeaters are in use, and how many there are.
    pub fn load(&self) -> (usize, usize) {
        let present = self
            .others(0)
            .filter(|&(_, slot)| slot != Slot::Empty)
            .count();
        (present - self.free().count(), present)
    }
}
