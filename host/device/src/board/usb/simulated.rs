//! The transfers of a simulated board. Its time passes only during them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use twoslot_board::board::{SimBoard, UsbError};
use twoslot_model::board::Bridge;

use super::{Channel, Error, Transport, read_length};

pub struct Simulated {
    board: Arc<Mutex<SimBoard>>,
}

fn error(error: UsbError) -> Error {
    match error {
        UsbError::Stall => Error::Stalled,
        UsbError::NoDevice => Error::Unplugged,
        other => Error::Usb(format!("{other:?}")),
    }
}

impl Simulated {
    pub fn new(board: Arc<Mutex<SimBoard>>) -> Self {
        Self { board }
    }

    fn board(&self) -> MutexGuard<'_, SimBoard> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn clearing<T>(&self, endpoint: u8, result: Result<T, UsbError>) -> Result<T, Error> {
        if result
            .as_ref()
            .is_err_and(|error| *error == UsbError::Stall)
        {
            self.board().bridge.clear_halt(endpoint).map_err(error)?;
        }
        result.map_err(error)
    }
}

impl Transport for Simulated {
    fn name(&self) -> String {
        "simulated".into()
    }

    fn bridge(&self) -> Bridge {
        self.board().bridge.chip()
    }

    fn packet_size(&self) -> usize {
        self.board().bridge.packet_size()
    }

    fn now(&self) -> Duration {
        self.board().now()
    }

    fn patience(&self) -> Duration {
        // No operating system stands in the way.
        Duration::from_millis(50)
    }

    fn request(&mut self, request: u8, value: u16, index: u16) -> Result<(), Error> {
        self.board()
            .bridge
            .control(0x40, request, value, index)
            .map_err(error)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let endpoint = Channel::of(self.bridge()).endpoint_out;
        let result = self.board().write(endpoint, bytes);
        self.clearing(endpoint, result)
    }

    fn read(&mut self, transfers: &mut Vec<Vec<u8>>) -> Result<(), Error> {
        let (endpoint, length) = (
            Channel::of(self.bridge()).endpoint_in,
            read_length(self.packet_size()),
        );
        loop {
            let result = self.board().read(endpoint, length);
            transfers.push(self.clearing(endpoint, result)?);
            if !self.board().bridge.has_transfer(length) {
                return Ok(());
            }
        }
    }
}
