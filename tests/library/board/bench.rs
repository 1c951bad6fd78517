//! A simulated board that the test and the driver both hold.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use twoslot_board::board::{Air, Build, SimBoard};
use twoslot_model::board::Target;
use twoslot_model::{Hertz, Role, Symbol};
use twoslot_radio::board::{Board, Error, Paths, Radio, Tuning};

pub const DOWNLINK: Hertz = Hertz(460.0125e6);
pub const UPLINK: Hertz = Hertz(465.0125e6);

pub fn build(role: Role) -> Build {
    Build::of(Target::with(role))
}

pub fn tuning(receive: Hertz, transmit: Hertz) -> Tuning {
    let mut tuning = Tuning::receiving(receive);
    tuning.transmit = Some(transmit);
    tuning
}

pub fn symbols(dibits: &[u8]) -> Vec<Symbol> {
    dibits
        .iter()
        .filter_map(|&dibit| Symbol::from_dibit(dibit))
        .collect()
}

pub fn milliseconds(count: u64) -> Duration {
    Duration::from_millis(count)
}

#[derive(Clone)]
pub struct Bench(Arc<Mutex<SimBoard>>);

impl Bench {
    pub fn new(build: &Build) -> Self {
        Self(Arc::new(Mutex::new(SimBoard::new(build).unwrap())))
    }

    pub fn board(&self) -> MutexGuard<'_, SimBoard> {
        self.0.lock().unwrap()
    }

    pub fn open(&self) -> Result<Board, Error> {
        Board::simulated(self.0.clone())
    }

    pub fn radio(&self, tuning: &Tuning, paths: &Paths) -> Radio {
        self.open().unwrap().into_radio(tuning, paths).unwrap()
    }

    pub fn air<T>(&self, work: impl FnOnce(&mut Air) -> T) -> T {
        work(&mut self.board().radio.as_mut().unwrap().air)
    }

    /// Whether the radio chip's driver is on.
    pub fn keyed(&self) -> bool {
        self.board().radio.as_ref().unwrap().keyed()
    }

    pub fn seconds(&self) -> f64 {
        self.board().now().as_secs_f64()
    }

    #[track_caller]
    pub fn assert_no_complaint(&self) {
        assert_eq!(self.board().radio.as_ref().unwrap().complaints, [""; 0]);
    }
}
