//! USB devices behind Linux's usbfs calls, as umockdev hands them over.
//!
//! The program under test runs with umockdev's library preloaded, and so sees these and no others.

#![allow(unsafe_code, reason = "umockdev has only a C interface")]

use std::ffi::{CStr, CString, c_char, c_int, c_long, c_ulong, c_void};
use std::process::Command;
use std::ptr::null_mut;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};

use libloading::Library;

pub const NODE: &str = "/dev/bus/usb/001/002";
pub const EAGAIN: c_int = 11;
pub const ENOTTY: c_int = 25;
pub const ENODEV: c_int = 19;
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

pub struct Data(*mut RawData);

// SAFETY: only umockdev's one worker thread touches it.
unsafe impl Send for Data {}

impl Data {
    /// What the pointer at `offset` points to.
    pub fn follow(&self, offset: usize, length: usize) -> Self {
        let data = call!(umockdev_ioctl_data_resolve(self.0 => *mut RawData, offset => usize, length => usize, null_mut() => Object) -> *mut RawData);
        assert!(!data.is_null());
        Self(data)
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the object is alive, and owns that many bytes.
        unsafe { std::slice::from_raw_parts_mut((*self.0).bytes, (*self.0).length as usize) }
    }

    /// The pointer that it holds.
    pub fn address(&mut self) -> u64 {
        u64::from_ne_bytes(self.bytes().try_into().unwrap())
    }

    pub fn put(&mut self, offset: usize, value: i32) {
        self.bytes()[offset..][..4].copy_from_slice(&value.to_ne_bytes());
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        call!(g_object_unref(self.0 => *mut RawData) -> ());
    }
}

pub struct Urb {
    pub address: u64,
    urb: Data,
    pub buffer: Data,
}

impl Urb {
    /// From the argument of SUBMITURB.
    pub fn submitted(argument: &mut Data) -> Self {
        let mut urb = argument.follow(0, URB);
        let length = i32::from_ne_bytes(urb.bytes()[LENGTH..][..4].try_into().unwrap());
        Self {
            address: argument.address(),
            buffer: urb.follow(BUFFER, length as usize),
            urb,
        }
    }

    pub fn endpoint(&mut self) -> u8 {
        self.urb.bytes()[1]
    }

    /// With the bytes that were moved, or an `errno`.
    pub fn complete(&mut self, result: Result<usize, c_int>) {
        self.urb.put(STATUS, -result.err().unwrap_or(0));
        self.urb.put(ACTUAL_LENGTH, result.unwrap_or(0) as i32);
    }

    /// Through the argument of REAPURB.
    pub fn give_back(self, argument: &Data) {
        let place = argument.follow(0, 8);
        call!(umockdev_ioctl_data_set_ptr(place.0 => *mut RawData, 0 => usize, self.urb.0 => *mut RawData) -> c_int);
    }
}

pub trait Usb: Send + 'static {
    fn ioctl(&mut self, number: u8, argument: &mut Data) -> Result<(), c_int>;
}

extern "C" fn handle<D: Usb>(_: Object, client: Object, device: *const Mutex<D>) -> c_int {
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

    /// `more` holds further lines of the device's description for umockdev. With `is_file` the node
    /// gives the descriptors when it is read, but cannot be polled.
    pub fn attach<D: Usb>(
        &self,
        device: D,
        descriptors: &str,
        more: &str,
        is_file: bool,
    ) -> Arc<Mutex<D>> {
        let contents = if is_file {
            format!("={descriptors}")
        } else {
            String::new()
        };
        let description = format!(
            "P: /devices/usb1/1-1\nN: bus/usb/001/002{contents}\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\nE: DEVNAME={NODE}\n\
             E: BUSNUM=001\nE: DEVNUM=002\nA: busnum=1\\n\nA: devnum=2\\n\nA: speed=480\\n\nA: dev=189:1\\n\n\
             A: bConfigurationValue=1\\n\nH: descriptors={descriptors}\n{more}"
        );
        let (description, node) = (
            CString::new(description).unwrap(),
            CString::new(NODE).unwrap(),
        );
        let added = call!(umockdev_testbed_add_from_string(self.testbed => Object, description.as_ptr() => *const c_char, null_mut() => Object) -> c_int);

        let (device, handler) = (
            Arc::new(Mutex::new(device)),
            call!(umockdev_ioctl_base_new() -> Object),
        );
        call!(g_signal_connect_data(
            handler => Object,
            c"handle-ioctl".as_ptr() => *const c_char,
            handle::<D> => extern "C" fn(Object, Object, *const Mutex<D>) -> c_int,
            Arc::into_raw(device.clone()) => *const Mutex<D>,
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
