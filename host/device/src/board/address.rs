//! Which board is meant.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use twoslot_model::Role;
use twoslot_model::board::{TARGETS, Target};

use super::Error;
use super::live::Shared;
use super::usb::{self, Transport};

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    /// By default, the first target with the core that is needed.
    Simulated(Option<&'static Target>),
    /// By default, the only board there is.
    Usb(Option<String>),
}

/// What this process is doing with a board.
#[derive(Debug, Default)]
pub(super) struct Use {
    /// Lives as long as the board is open over USB.
    pub open: Weak<()>,
    pub live: Weak<Shared>,
}

/// A board, named as `usb`, `usb:SERIAL`, `sim-board` or `sim-board:TARGET`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    place: Place,
}

impl std::str::FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (kind, name) = text
            .split_once(':')
            .map_or((text, None), |(kind, name)| (kind, Some(name)));
        let target = |name| {
            let known = Vec::from_iter(TARGETS.iter().map(|target| target.name)).join(", ");
            Target::named(name).ok_or(format!("the simulated boards are {known}"))
        };
        let place = match (kind, name) {
            ("usb", Some("")) => return Err("a serial number must follow `usb:`".into()),
            ("usb", name) => Place::Usb(name.map(String::from)),
            ("sim-board", name) => Place::Simulated(name.map(target).transpose()?),
            _ => return Err("a board is usb, usb:SERIAL, sim-board or sim-board:TARGET".into()),
        };
        Ok(Self { place })
    }
}

impl Address {
    /// The serial number or bus place that was given, for a board on USB.
    pub fn usb_name(&self) -> Option<&str> {
        match &self.place {
            Place::Usb(name) => name.as_deref(),
            Place::Simulated(_) => None,
        }
    }

    /// Whether the board is simulated.
    pub fn is_simulated(&self) -> bool {
        matches!(self.place, Place::Simulated(_))
    }

    pub(super) fn with_use<T>(&self, work: impl FnOnce(&mut Use) -> T) -> T {
        static USES: Mutex<Vec<(Place, Use)>> = Mutex::new(Vec::new());
        let mut uses = USES.lock().unwrap_or_else(PoisonError::into_inner);
        let known = uses
            .iter()
            .position(|(place, _)| *place == self.place)
            .unwrap_or(uses.len());
        if known == uses.len() {
            uses.push((self.place.clone(), Use::default()));
        }
        work(&mut uses[known].1)
    }

    /// Whether this process has the board open, under this name.
    pub(crate) fn is_taken(&self) -> bool {
        self.with_use(|board| board.open.strong_count() + board.live.strong_count() > 0)
    }

    pub(super) fn connect(&self, role: Option<Role>) -> Result<Box<dyn Transport>, Error> {
        match &self.place {
            Place::Usb(name) => {
                let token = Arc::new(());
                self.with_use(|board| board.open = Arc::downgrade(&token));
                Ok(Box::new(usb::Libusb::open(name.as_deref(), token)?))
            }
            Place::Simulated(target) => {
                simulate(target.unwrap_or(Target::with(role.unwrap_or(Role::Subscriber))))
            }
        }
    }
}

#[cfg(feature = "sim")]
fn simulate(target: &'static Target) -> Result<Box<dyn Transport>, Error> {
    use twoslot_board::board::{Build, SimBoard};
    Ok(Box::new(usb::Simulated::new(Arc::new(Mutex::new(
        SimBoard::new(&Build::of(target))?,
    )))))
}

#[cfg(not(feature = "sim"))]
fn simulate(_: &'static Target) -> Result<Box<dyn Transport>, Error> {
    Err(Error::NoSimulator)
}
