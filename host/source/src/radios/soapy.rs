//! Any radio that SoapySDR 0.8 has a module for. The library is loaded when it is first wanted.

#![allow(unsafe_code, reason = "SoapySDR has only C and C++ interfaces")]

use std::ffi::{CStr, CString, c_char, c_int, c_long, c_longlong, c_void};
use std::io;
use std::ptr::{null, null_mut};
use std::sync::LazyLock;
use std::time::Instant;

use libloading::Library;

use super::{Device, Driver, Opened, SILENCE, Settings, USUAL_RATE, push_cs16, silent, unsuitable};
use crate::files::Format;

const NAMES: [&str; 4] = [
    "libSoapySDR.so.0.8",
    "libSoapySDR.0.8.dylib",
    "/opt/homebrew/lib/libSoapySDR.0.8.dylib",
    "SoapySDR.dll",
];
const RX: c_int = 1;
const TIMEOUT: c_int = -1;
const OVERFLOW: c_int = -4;
/// What the modules call their bias tee.
const BIAS_TEES: [&CStr; 4] = [c"biastee", c"bias_tx", c"biasT_ctrl", c"biastee_rx"];

type Handle = *mut c_void;

/// `SoapySDRKwargs`.
#[repr(C)]
struct Arguments {
    size: usize,
    keys: *const *const c_char,
    values: *const *const c_char,
}

/// Declares the functions that are used, with the signatures of SoapySDR's headers.
macro_rules! api {
    ($($field:ident = $symbol:literal ($($argument:ty),*) -> $result:ty;)*) => {
        struct Api {
            $($field: unsafe extern "C" fn($($argument),*) -> $result,)*
            _library: Library,
        }

        impl Api {
            fn new(library: Library) -> Result<Self, libloading::Error> {
                // SAFETY: each signature is the header's, and the library lives as long as they do.
                Ok(Self { $($field: *unsafe { library.get($symbol.as_bytes()) }?,)* _library: library })
            }
        }
    };
}

api! {
    last_error = "SoapySDRDevice_lastError"() -> *const c_char;
    error_text = "SoapySDR_errToStr"(c_int) -> *const c_char;
    free = "SoapySDR_free"(*mut c_void) -> ();
    enumerate = "SoapySDRDevice_enumerateStrArgs"(*const c_char, *mut usize) -> *mut Arguments;
    clear_list = "SoapySDRKwargsList_clear"(*mut Arguments, usize) -> ();
    make = "SoapySDRDevice_makeStrArgs"(*const c_char) -> Handle;
    unmake = "SoapySDRDevice_unmake"(Handle) -> c_int;
    set_rate = "SoapySDRDevice_setSampleRate"(Handle, c_int, usize, f64) -> c_int;
    rate = "SoapySDRDevice_getSampleRate"(Handle, c_int, usize) -> f64;
    rates = "SoapySDRDevice_listSampleRates"(Handle, c_int, usize, *mut usize) -> *mut f64;
    set_frequency = "SoapySDRDevice_setFrequency"(Handle, c_int, usize, f64, *const Arguments) -> c_int;
    frequency = "SoapySDRDevice_getFrequency"(Handle, c_int, usize) -> f64;
    has_gain_mode = "SoapySDRDevice_hasGainMode"(Handle, c_int, usize) -> bool;
    set_gain_mode = "SoapySDRDevice_setGainMode"(Handle, c_int, usize, bool) -> c_int;
    set_gain = "SoapySDRDevice_setGain"(Handle, c_int, usize, f64) -> c_int;
    write_setting = "SoapySDRDevice_writeSetting"(Handle, *const c_char, *const c_char) -> c_int;
    read_setting = "SoapySDRDevice_readSetting"(Handle, *const c_char) -> *mut c_char;
    setup_stream = "SoapySDRDevice_setupStream"(Handle, c_int, *const c_char, *const usize, usize, *const Arguments) -> Handle;
    activate = "SoapySDRDevice_activateStream"(Handle, Handle, c_int, c_longlong, usize) -> c_int;
    deactivate = "SoapySDRDevice_deactivateStream"(Handle, Handle, c_int, c_longlong) -> c_int;
    close_stream = "SoapySDRDevice_closeStream"(Handle, Handle) -> c_int;
    read = "SoapySDRDevice_readStream"(Handle, Handle, *const *mut c_void, usize, *mut c_int, *mut c_longlong, c_long) -> c_int;
}

fn api() -> io::Result<&'static Api> {
    static API: LazyLock<Option<Api>> = LazyLock::new(|| {
        // SAFETY: the library's initialisers have no requirements.
        NAMES
            .iter()
            .find_map(|name| unsafe { Library::new(name) }.and_then(Api::new).ok())
    });
    API.as_ref().ok_or_else(|| {
        unsuitable("SoapySDR 0.8 is not installed; on Debian, install libsoapysdr0.8 and your radio's soapysdr-module-NAME")
    })
}

/// # Safety
/// `text` is null or a C string.
unsafe fn owned(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: by the caller.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into()
}

impl Api {
    fn failure(&self, doing: &str) -> io::Error {
        // SAFETY: it returns this thread's last message.
        io::Error::other(format!("SoapySDR could not {doing}: {}", unsafe {
            owned((self.last_error)())
        }))
    }

    fn check(&self, status: c_int, doing: &str) -> io::Result<()> {
        if status == 0 {
            Ok(())
        } else {
            Err(self.failure(doing))
        }
    }
}

pub(super) fn devices() -> io::Result<Vec<Device>> {
    let (api, mut count) = (api()?, 0);
    // SAFETY: the list has `count` entries, each with `size` keys and values, until it is cleared.
    let found = unsafe {
        let list = (api.enumerate)(c"".as_ptr(), &raw mut count);
        let pairs = |entry: &Arguments| {
            Vec::from_iter(
                (0..entry.size).map(|k| (owned(*entry.keys.add(k)), owned(*entry.values.add(k)))),
            )
        };
        let found = Vec::from_iter((0..count).map(|index| pairs(&*list.add(index))));
        (api.clear_list)(list, count);
        found
    };
    let device = |pairs: &Vec<(String, String)>| {
        let value = |key: &str| {
            pairs
                .iter()
                .find(|pair| pair.0 == key)
                .map(|pair| pair.1.clone())
        };
        let keys = ["driver", "remote", "serial"]
            .into_iter()
            .filter_map(|key| Some(format!("{key}={}", value(key)?)));
        Device {
            input: format!("soapy:{}", Vec::from_iter(keys).join(",")),
            description: value("label").unwrap_or_default(),
        }
    };
    Ok(found.iter().map(device).collect())
}

/// `device` is live until the drop, and so is `stream` unless it is null.
struct Radio {
    api: &'static Api,
    device: Handle,
    stream: Handle,
    settings: Settings,
    rate: u32,
    numbers: Vec<f32>,
    /// When samples last came, and the time at which the radio said that the next would begin.
    last_read: Instant,
    next_time: Option<c_longlong>,
}

// SAFETY: SoapySDR lets a device be used from any thread, one at a time.
unsafe impl Send for Radio {}

impl Radio {
    /// Modules take a rate that they lack and use another, so it is read back.
    fn set_rate(&mut self) -> io::Result<()> {
        let (api, mut count) = (self.api, 0);
        // SAFETY: the device is live, and the list has `count` entries until it is freed.
        let rates = unsafe {
            let list = (api.rates)(self.device, RX, 0, &raw mut count);
            let rates = Vec::from_iter((0..count).map(|index| (*list.add(index)).round() as u32));
            (api.free)(list.cast());
            rates
        };
        let nearest = rates
            .iter()
            .copied()
            .min_by_key(|rate| rate.abs_diff(USUAL_RATE));
        let wanted = self.settings.rate.or(nearest).unwrap_or(USUAL_RATE);
        // SAFETY: the device is live.
        let (status, rate) = unsafe {
            (
                (api.set_rate)(self.device, RX, 0, wanted.into()),
                (api.rate)(self.device, RX, 0),
            )
        };
        if status != 0 || (rate / f64::from(wanted) - 1.0).abs() > 1e-4 {
            let rates = Vec::from_iter(rates.iter().map(u32::to_string)).join(", ");
            return Err(unsuitable(format!(
                "the radio does not take {wanted} S/s; it lists these rates: {rates}"
            )));
        }
        self.rate = rate.round() as u32;
        Ok(())
    }

    /// Returns what could not be set.
    fn set_front_end(&self) -> io::Result<Vec<String>> {
        let (api, device, mut warnings) = (self.api, self.device, Vec::new());
        let gain = self.settings.gain_db;
        // SAFETY: the device is live.
        unsafe {
            if (api.has_gain_mode)(device, RX, 0) {
                api.check(
                    (api.set_gain_mode)(device, RX, 0, gain.is_none()),
                    "set the gain",
                )?;
            } else if gain.is_none() {
                warnings.push("this radio has no automatic gain; give it a gain".into());
            }
            gain.map_or(Ok(()), |db| {
                api.check((api.set_gain)(device, RX, 0, db.into()), "set the gain")
            })?;
        }
        // SAFETY: the device is live, and what is read is ours to free.
        let switch_on = |key: &&CStr| unsafe {
            (api.write_setting)(device, key.as_ptr(), c"true".as_ptr());
            let state = (api.read_setting)(device, key.as_ptr());
            let is_on = owned(state) == "true";
            (api.free)(state.cast());
            is_on
        };
        if self.settings.bias_tee && !BIAS_TEES.iter().any(switch_on) {
            warnings.push("this radio's module has no bias tee".into());
        }
        Ok(warnings)
    }
}

/// `arguments` are SoapySDR's, such as `driver=airspy,serial=26a4`.
pub(super) fn open(arguments: &str, settings: &Settings) -> io::Result<Opened> {
    let (center, api) = (settings.center()?, api()?);
    // SAFETY: it takes a C string.
    let device = unsafe { (api.make)(CString::new(arguments)?.as_ptr()) };
    if device.is_null() {
        let failure = api.failure("open it");
        return Err(io::Error::other(format!(
            "{failure}; is it plugged in, and its soapysdr-module installed? `twoslot devices` lists what is found"
        )));
    }
    let mut radio = Radio {
        api,
        device,
        stream: null_mut(),
        settings: settings.clone(),
        rate: 0,
        numbers: Vec::new(),
        last_read: Instant::now(),
        next_time: None,
    };
    radio.set_rate()?;
    radio.tune(center.0)?;
    let warnings = radio.set_front_end()?;
    // SAFETY: the device is live, and the list has its one channel.
    radio.stream =
        unsafe { (api.setup_stream)(device, RX, c"CF32".as_ptr(), [0].as_ptr(), 1, null()) };
    if radio.stream.is_null() {
        return Err(api.failure("receive"));
    }
    // SAFETY: both are live.
    api.check(
        unsafe { (api.activate)(device, radio.stream, 0, 0, 0) },
        "receive",
    )?;
    let rate = radio.rate;
    radio.numbers = vec![0.0; 2 * (rate as usize / 50).max(1024)];
    Ok(Opened {
        warnings,
        ..Opened::new(radio, Format::Cs16, rate)
    })
}

impl Driver for Radio {
    fn read(&mut self, bytes: &mut Vec<u8>) -> io::Result<u64> {
        const HAS_TIME: c_int = 1 << 2;
        let (asked, mut has_overflowed) = (Instant::now(), false);
        while asked.elapsed() < SILENCE {
            let (buffers, room) = ([self.numbers.as_mut_ptr().cast()], self.numbers.len() / 2);
            let (mut flags, mut time) = (0, 0);
            // SAFETY: both are live, and the buffer has room for so many pairs of floats.
            let status = unsafe {
                (self.api.read)(
                    self.device,
                    self.stream,
                    buffers.as_ptr(),
                    room,
                    &raw mut flags,
                    &raw mut time,
                    100_000,
                )
            };
            let count = match status {
                1.. => (status as usize).min(room),
                0 | TIMEOUT | OVERFLOW => {
                    has_overflowed |= status == OVERFLOW;
                    std::thread::sleep(std::time::Duration::from_millis(1));
                    continue;
                }
                // SAFETY: it returns a constant C string.
                _ => {
                    return Err(io::Error::other(format!("the radio failed: {}", unsafe {
                        owned((self.api.error_text)(status))
                    })));
                }
            };
            push_cs16(self.numbers[..2 * count].iter().copied(), bytes);
            // A radio without time stamps leaves only the clock to tell how much was lost.
            let (rate, time) = (
                f64::from(self.rate),
                Some(time).filter(|_| flags & HAS_TIME != 0),
            );
            let stamped = time
                .zip(self.next_time)
                .map(|(time, due)| time.saturating_sub(due) as f64 / 1e9);
            let lost = stamped
                .unwrap_or(self.last_read.elapsed().as_secs_f64())
                .min(3600.0);
            self.last_read = Instant::now();
            self.next_time =
                time.map(|time| time.saturating_add((count as f64 / rate * 1e9) as c_longlong));
            return Ok(if has_overflowed {
                ((lost * rate).round() as u64).max(1)
            } else {
                0
            });
        }
        Err(silent("the radio"))
    }

    fn tune(&mut self, center: f64) -> io::Result<u64> {
        // Few modules correct for their crystal, and some only claim to.
        let (api, wanted) = (self.api, self.settings.corrected(center));
        // SAFETY: the device is live.
        let tuned = unsafe {
            api.check(
                (api.set_frequency)(self.device, RX, 0, wanted, null()),
                "tune",
            )?;
            (api.frequency)(self.device, RX, 0)
        };
        match (tuned - wanted).abs() < 1000.0 {
            true => Ok(0),
            false => Err(unsuitable(format!(
                "the radio tunes to {} MHz instead of {}",
                tuned / 1e6,
                center / 1e6
            ))),
        }
    }
}

impl Drop for Radio {
    fn drop(&mut self) {
        // SAFETY: both are live until here.
        unsafe {
            if !self.stream.is_null() {
                (self.api.deactivate)(self.device, self.stream, 0, 0);
                (self.api.close_stream)(self.device, self.stream);
            }
            (self.api.unmake)(self.device);
        }
    }
}
