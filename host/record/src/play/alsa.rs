//! The default ALSA device. The library is loaded when it is wanted, so that building needs none.

#![allow(unsafe_code, reason = "ALSA has only a C interface")]

use std::ffi::{CStr, c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::io;
use std::ptr::null_mut;

use libloading::Library;

const PLAYBACK: c_int = 0;
const S16_NATIVE: c_int = if cfg!(target_endian = "little") { 2 } else { 3 };
const INTERLEAVED: c_int = 3;

type Pcm = *mut c_void;
type Complaint =
    unsafe extern "C" fn(*const c_char, c_int, *const c_char, c_int, *const c_char, *mut c_void);

/// The library's functions, with the signatures of `alsa/pcm.h` and `alsa/error.h`.
struct Functions {
    open: unsafe extern "C" fn(*mut Pcm, *const c_char, c_int, c_int) -> c_int,
    set_params: unsafe extern "C" fn(Pcm, c_int, c_int, c_uint, c_uint, c_int, c_uint) -> c_int,
    write: unsafe extern "C" fn(Pcm, *const c_void, c_ulong) -> c_long,
    recover: unsafe extern "C" fn(Pcm, c_int, c_int) -> c_int,
    drain: unsafe extern "C" fn(Pcm) -> c_int,
    close: unsafe extern "C" fn(Pcm) -> c_int,
    set_complaint: unsafe extern "C" fn(Option<Complaint>) -> Option<Complaint>,
    /// Keeps the pointers above valid.
    _library: Library,
}

pub struct Alsa {
    functions: Functions,
    pcm: Pcm,
}

// SAFETY: a PCM handle may be used from any thread, by one at a time, which `&mut self` ensures.
unsafe impl Send for Alsa {}

/// ALSA would print a dozen lines on a machine without a sound card.
extern "C" fn ignore(
    _: *const c_char,
    _: c_int,
    _: *const c_char,
    _: c_int,
    _: *const c_char,
    _: *mut c_void,
) {
}

fn checked(code: c_int) -> io::Result<()> {
    if code < 0 {
        Err(io::Error::from_raw_os_error(-code))
    } else {
        Ok(())
    }
}

impl Functions {
    fn load() -> Result<Self, libloading::Error> {
        // SAFETY: loading libasound runs no code that needs anything of us, and each symbol has
        // the type of its field.
        unsafe {
            let library = Library::new("libasound.so.2")?;
            Ok(Self {
                open: *library.get(b"snd_pcm_open")?,
                set_params: *library.get(b"snd_pcm_set_params")?,
                write: *library.get(b"snd_pcm_writei")?,
                recover: *library.get(b"snd_pcm_recover")?,
                drain: *library.get(b"snd_pcm_drain")?,
                close: *library.get(b"snd_pcm_close")?,
                set_complaint: *library.get(b"snd_lib_error_set_local")?,
                _library: library,
            })
        }
    }
}

impl Alsa {
    /// Opens it for one channel at `rate`, with a buffer of `microseconds`.
    pub fn open(rate: u32, microseconds: u32) -> io::Result<Self> {
        const DEVICE: &CStr = c"default";
        let functions =
            Functions::load().map_err(|_| io::Error::other("libasound is not installed"))?;
        let mut pcm = null_mut();
        // SAFETY: both pointers are valid for the call, and `ignore` reads no argument.
        checked(unsafe {
            (functions.set_complaint)(Some(ignore));
            (functions.open)(&mut pcm, DEVICE.as_ptr(), PLAYBACK, 0)
        })?;
        let alsa = Self { functions, pcm };
        // SAFETY: the handle is open.
        checked(unsafe {
            (alsa.functions.set_params)(pcm, S16_NATIVE, INTERLEAVED, 1, rate, 1, microseconds)
        })?;
        Ok(alsa)
    }

    /// Waits until the buffer has taken all of `sound`.
    pub fn write(&mut self, mut sound: &[i16]) -> io::Result<()> {
        while !sound.is_empty() {
            // SAFETY: the handle is open, and a frame is one sample, so the length is right.
            let count = unsafe {
                (self.functions.write)(self.pcm, sound.as_ptr().cast(), sound.len() as c_ulong)
            };
            match usize::try_from(count) {
                Ok(count) => sound = sound.get(count..).unwrap_or_default(),
                // SAFETY: the handle is open. It runs dry in every pause between calls.
                Err(_) => {
                    checked(unsafe { (self.functions.recover)(self.pcm, count as c_int, 1) })?
                }
            }
        }
        Ok(())
    }
}

/// Plays what is left.
impl Drop for Alsa {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe {
            (self.functions.drain)(self.pcm);
            (self.functions.close)(self.pcm);
        }
    }
}
