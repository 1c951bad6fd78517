//! A simulated iCEBreaker behind Linux's usbfs calls, as umockdev hands them over.
//!
//! The program under test runs with umockdev's library preloaded, and so sees this device and no
//! other. The board's time passes while the program asks for finished transfers.

#![allow(unsafe_code, reason = "umockdev has only a C interface")]

use std::collections::VecDeque;
use std::ffi::{CStr, CString, c_char, c_int, c_long, c_ulong, c_void};
use std::process::Command;
use std::ptr::null_mut;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};

use libloading::Library;
use twoslot_board::board::{SimBoard, UsbError};

pub const NODE: &str = "/dev/bus/usb/001/002";
pub const SERIAL: &str = "ib7Qk2";

/// An FT2232H: its device descriptor, and one configuration of two interfaces.
const DESCRIPTORS: &str = concat!(
    "120100020000004003041060000701020301",
    "0902370002010080FA",
    "0904000002FFFFFF020705810200020007050202000200",
    "0904010002FFFFFF020705830200020007050402000200",
);
const EAGAIN: c_int = 11;
const ENOTTY: c_int = 25;
const ENODEV: c_int = 19;
const ENODATA: c_int = 61;
/// `struct usbdevfs_urb`: its size, and where its fields are.
const URB: usize = 56;
const STATUS: usize = 4;
const BUFFER: usize = 16;
const LENGTH: usize = 24;
const ACTUAL_LENGTH: usize = 28;

type Object = *mut c_void;

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    // SAFETY: the library's initialisers have no requirements.
    unsafe { Library::new("libumockdev.so.0") }
        .expect("umockdev is installed; `make test` installs it")
});

/// Calls a function of umockdev or of GObject, whose signature is as its header gives it.
macro_rules! call {
    ($name:ident($($argument:expr => $type:ty),*) -> $result:ty) => {
        // SAFETY: the signature is the header's, and every object is one that the library gave out.
        unsafe {
            let function = LIBRARY.get::<unsafe extern "C" fn($($type),*) -> $result>(stringify!($name).as_bytes());
            function.unwrap()($($argument),*)
        }
    };
}

/// `UMockdevIoctlData`: a copy of some of the program's memory, written back as calls complete.
#[repr(C)]
struct RawData {
    object: [usize; 3],
    bytes: *mut u8,
    length: c_int,
    address: c_ulong,
}

struct Data(*mut RawData);

// SAFETY: only umockdev's one worker thread touches it.
unsafe impl Send for Data {}

impl Data {
    /// What the pointer at `offset` points to.
    fn follow(&self, offset: usize, length: usize) -> Self {
        let data = call!(umockdev_ioctl_data_resolve(self.0 => *mut RawData, offset => usize, length => usize, null_mut() => Object) -> *mut RawData);
        assert!(!data.is_null());
        Self(data)
    }

    fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the object is alive, and owns that many bytes.
        unsafe { std::slice::from_raw_parts_mut((*self.0).bytes, (*self.0).length as usize) }
    }

    fn put(&mut self, offset: usize, value: i32) {
        self.bytes()[offset..][..4].copy_from_slice(&value.to_ne_bytes());
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        call!(g_object_unref(self.0 => *mut RawData) -> ());
    }
}

struct Urb {
    address: u64,
    urb: Data,
    buffer: Data,
}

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
        urb.urb.put(STATUS, -errno);
        urb.urb.put(ACTUAL_LENGTH, result.unwrap_or(0) as i32);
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
        let address = u64::from_ne_bytes(argument.bytes().try_into().unwrap());
        let mut urb = argument.follow(0, URB);
        let (endpoint, length) = (
            urb.bytes()[1],
            i32::from_ne_bytes(urb.bytes()[LENGTH..][..4].try_into().unwrap()),
        );
        let mut urb = Urb {
            address,
            buffer: urb.follow(BUFFER, length as usize),
            urb,
        };
        let result = match endpoint {
            0 => self.control(urb.buffer.bytes()),
            _ if !self.claimed => return Err(2),
            1..0x80 => self
                .board
                .write(endpoint, urb.buffer.bytes())
                .map(|()| length as usize),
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
            let (endpoint, buffer) = (urb.urb.bytes()[1], urb.buffer.bytes());
            let result = self
                .board
                .read(endpoint, buffer.len())
                .inspect(|bytes| buffer[..bytes.len()].copy_from_slice(bytes));
            self.complete(urb, result.map(|bytes| bytes.len()));
        }
        let urb = self.done.pop_front().ok_or(EAGAIN)?;
        let place = argument.follow(0, 8);
        call!(umockdev_ioctl_data_set_ptr(place.0 => *mut RawData, 0 => usize, urb.urb.0 => *mut RawData) -> c_int);
        Ok(())
    }

    fn ioctl(&mut self, number: u8, argument: &mut Data) -> Result<(), c_int> {
        let word = || u32::from_ne_bytes(argument.follow(0, 4).bytes().try_into().unwrap());
        match number {
            13 => return self.reap(argument),
            _ if self.board.bridge.unplugged => return Err(ENODEV),
            10 => return self.submit(argument),
            // DISCARDURB
            11 => {
                let address = u64::from_ne_bytes(argument.bytes().try_into().unwrap());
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

extern "C" fn handle(_: Object, client: Object, device: *const Mutex<Device>) -> c_int {
    let request = call!(umockdev_ioctl_client_get_request(client => Object) -> c_ulong);
    let argument = call!(umockdev_ioctl_client_get_arg(client => Object) -> *mut RawData);
    let mut argument = Data(call!(g_object_ref(argument => *mut RawData) -> *mut RawData));
    // SAFETY: the pointer is from an `Arc` that is never given up.
    let result = unsafe { &*device }
        .lock()
        .unwrap()
        .ioctl(request as u8, &mut argument);
    let (value, errno) = result.map_or_else(|errno| (-1, errno), |()| (0, 0));
    call!(umockdev_ioctl_client_complete(client => Object, value => c_long, errno => c_int) -> ());
    1
}

/// A machine's devices. umockdev keeps state in the process, so there is one at a time.
pub struct Machine {
    testbed: Object,
    pub root: String,
    _only: MutexGuard<'static, ()>,
}

impl Machine {
    pub fn new() -> Self {
        static ONLY: Mutex<()> = Mutex::new(());
        let only = ONLY
            .lock()
            .unwrap_or_else(std::sync::PoisonError::into_inner);
        let testbed = call!(umockdev_testbed_new() -> Object);
        let root = call!(umockdev_testbed_get_root_dir(testbed => Object) -> *const c_char);
        // SAFETY: it is a C string.
        let root = unsafe { CStr::from_ptr(root) }.to_str().unwrap().into();
        Self {
            testbed,
            root,
            _only: only,
        }
    }

    pub fn plug_in(&self, board: SimBoard) -> Arc<Mutex<Device>> {
        let description = format!(
            "P: /devices/usb1/1-1\nN: bus/usb/001/002\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\nE: DEVNAME={NODE}\n\
             E: BUSNUM=001\nE: DEVNUM=002\nA: busnum=1\\n\nA: devnum=2\\n\nA: speed=480\\n\nA: dev=189:1\\n\n\
             A: bConfigurationValue=1\\n\nH: descriptors={DESCRIPTORS}\n"
        );
        let (description, node) = (
            CString::new(description).unwrap(),
            CString::new(NODE).unwrap(),
        );
        let added = call!(umockdev_testbed_add_from_string(self.testbed => Object, description.as_ptr() => *const c_char, null_mut() => Object) -> c_int);

        let device = Device {
            board,
            meddle: Box::new(|_| {}),
            claimed: false,
            reading: VecDeque::new(),
            done: VecDeque::new(),
        };
        let (device, handler) = (
            Arc::new(Mutex::new(device)),
            call!(umockdev_ioctl_base_new() -> Object),
        );
        call!(g_signal_connect_data(
            handler => Object,
            c"handle-ioctl".as_ptr() => *const c_char,
            handle => extern "C" fn(Object, Object, *const Mutex<Device>) -> c_int,
            Arc::into_raw(device.clone()) => *const Mutex<Device>,
            null_mut() => Object,
            0 => c_int
        ) -> c_ulong);
        let attached = call!(umockdev_testbed_attach_ioctl(self.testbed => Object, node.as_ptr() => *const c_char, handler => Object, null_mut() => Object) -> c_int);
        assert!(added != 0 && attached != 0);
        device
    }

    /// Makes a command see this machine's devices in place of the real ones.
    pub fn enter(&self, command: &mut Command) {
        command
            .env("LD_PRELOAD", "libumockdev-preload.so.0")
            .env("UMOCKDEV_DIR", &self.root);
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        call!(g_object_unref(self.testbed => Object) -> ());
    }
}
