//! A simulated iCEBreaker behind Linux's usbfs calls, as umockdev hands them over.
//!
//! The board's time passes while the program asks for finished transfers.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::sync::{Arc, Mutex};

use twoslot_board::board::{SimBoard, UsbError};

use crate::umockdev::{Data, EAGAIN, ENODEV, ENOTTY, Urb, Usb};
pub use crate::umockdev::{Machine, NODE};

pub const SERIAL: &str = "ib7Qk2";

/// An FT2232H: its device descriptor, and one configuration of two interfaces.
const DESCRIPTORS: &str = concat!(
    "120100020000004003041060000701020301",
    "0902370002010080FA",
    "0904000002FFFFFF020705810200020007050202000200",
    "0904010002FFFFFF020705830200020007050402000200",
);
const ENODATA: c_int = 61;

pub struct Device {
    pub board: SimBoard,
    /// Called before each read that the board serves.
    pub meddle: Box<dyn FnMut(&mut SimBoard) + Send>,
    claimed: bool,
    reading: VecDeque<Urb>,
    done: VecDeque<Urb>,
}

fn string_descriptor(index: u8) -> Vec<u8> {
    let text = match index {
        0 => return vec![4, 3, 0x09, 0x04],
        1 => "1BitSquared",
        2 => "iCEBreaker V1.0e",
        _ => SERIAL,
    };
    [2 + 2 * text.len() as u8, 3]
        .into_iter()
        .chain(text.bytes().flat_map(|letter| [letter, 0]))
        .collect()
}

impl Device {
    fn complete(&mut self, mut urb: Urb, result: Result<usize, UsbError>) {
        let errno = match result {
            Ok(_) => 0,
            Err(UsbError::Stall) => 32,
            Err(UsbError::Overflow) => 75,
            Err(UsbError::Timeout) => 2,
            Err(UsbError::NoDevice) => 108,
        };
        urb.complete(result.map_err(|_| errno));
        self.done.push_back(urb);
    }

    fn control(&mut self, buffer: &mut [u8]) -> Result<usize, UsbError> {
        let (&mut [kind, request, a, b, c, d, ..], data) =
            buffer.split_first_chunk_mut::<8>().unwrap();
        if (kind, request, b) == (0x80, 6, 3) {
            let descriptor = string_descriptor(a);
            let length = descriptor.len().min(data.len());
            data[..length].copy_from_slice(&descriptor[..length]);
            return Ok(length);
        }
        self.board
            .bridge
            .control(
                kind,
                request,
                u16::from_le_bytes([a, b]),
                u16::from_le_bytes([c, d]),
            )
            .map(|()| 0)
    }

    fn submit(&mut self, argument: &mut Data) -> Result<(), c_int> {
        let mut urb = Urb::submitted(argument);
        let (endpoint, length) = (urb.endpoint(), urb.buffer.bytes().len());
        let result = match endpoint {
            0 => self.control(urb.buffer.bytes()),
            _ if !self.claimed => return Err(2),
            1..0x80 => self
                .board
                .write(endpoint, urb.buffer.bytes())
                .map(|()| length),
            _ => {
                self.reading.push_back(urb);
                return Ok(());
            }
        };
        self.complete(urb, result);
        Ok(())
    }

    fn reap(&mut self, argument: &Data) -> Result<(), c_int> {
        if let Some(mut urb) = self
            .done
            .is_empty()
            .then(|| self.reading.pop_front())
            .flatten()
        {
            (self.meddle)(&mut self.board);
            let (endpoint, buffer) = (urb.endpoint(), urb.buffer.bytes());
            let result = self
                .board
                .read(endpoint, buffer.len())
                .inspect(|bytes| buffer[..bytes.len()].copy_from_slice(bytes));
            self.complete(urb, result.map(|bytes| bytes.len()));
        }
        self.done.pop_front().ok_or(EAGAIN)?.give_back(argument);
        Ok(())
    }
}

impl Usb for Device {
    fn ioctl(&mut self, number: u8, argument: &mut Data) -> Result<(), c_int> {
        let word = || u32::from_ne_bytes(argument.follow(0, 4).bytes().try_into().unwrap());
        match number {
            13 => return self.reap(argument),
            _ if self.board.bridge.unplugged => return Err(ENODEV),
            10 => return self.submit(argument),
            // DISCARDURB
            11 => {
                let address = argument.address();
                let place = self
                    .reading
                    .iter()
                    .position(|urb| urb.address == address)
                    .ok_or(22)?;
                let urb = self.reading.remove(place).unwrap();
                self.complete(urb, Err(UsbError::Timeout));
            }
            // CLAIMINTERFACE and DISCONNECT_CLAIM. The first interface is the programmer's.
            15 | 27 => self.claimed = word() == 1,
            // RELEASEINTERFACE
            16 => self.claimed = false,
            // IOCTL, to give the interface back to a kernel driver that there is not.
            18 => return Err(ENODATA),
            // CLEAR_HALT
            21 => self
                .board
                .bridge
                .clear_halt(word() as u8)
                .map_err(|_| ENODEV)?,
            // GET_CAPABILITIES: no limit on a transfer's length.
            26 => argument.follow(0, 4).put(0, 0x0F),
            _ => return Err(ENOTTY),
        }
        Ok(())
    }
}

impl Machine {
    pub fn plug_in(&self, board: SimBoard) -> Arc<Mutex<Device>> {
        let device = Device {
            board,
            meddle: Box::new(|_| {}),
            claimed: false,
            reading: VecDeque::new(),
            done: VecDeque::new(),
        };
        self.attach(device, DESCRIPTORS, "", false)
    }
}
