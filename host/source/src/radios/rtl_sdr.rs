//! RTL-SDR dongles with an R82xx tuner, the V3 and V4 among them, with no system library.

use std::io;
use std::time::{Duration, Instant};

use rtl_sdr_rs::error::{RtlsdrError, UsbErrorKind};
use rtl_sdr_rs::{AsyncReadEvent, AsyncReadHandle, BlogModel, DeviceDescriptor, RtlSdr, TunerGain};

use super::{Device, Driver, Opened, SILENCE, Settings, silent, unsuitable};
use crate::files::Format;

/// Transfers that wait at the kernel, of about 20 ms each.
const TRANSFERS: usize = 24;
const POLL: Duration = Duration::from_millis(4);

/// Why a dongle would refuse this rate, if it would.
pub(super) fn refusal(rate: u32) -> Option<String> {
    (!matches!(rate, 225_001..=300_000 | 900_001..=3_200_000))
        .then(|| format!("an RTL-SDR takes 225001 to 300000 or 900001 to 3200000 S/s, not {rate}"))
}

fn explained(error: RtlsdrError) -> io::Error {
    let RtlsdrError::Usb(usb) = &error else {
        return io::Error::other(error.to_string());
    };
    io::Error::other(match usb.kind() {
        UsbErrorKind::PermissionDenied => {
            "this user may not open the dongle; copy udev/70-twoslot.rules to /etc/udev/rules.d, \
             be in the group plugdev, and plug it in again".into()
        }
        UsbErrorKind::Busy => {
            "the dongle is held by another program or by the kernel's TV driver; for the driver, run \
             `rmmod dvb_usb_rtl28xxu`, and put `blacklist dvb_usb_rtl28xxu` in /etc/modprobe.d/twoslot.conf".into()
        }
        UsbErrorKind::Disconnected => "the dongle was unplugged".into(),
        _ => format!("USB failed: {usb}; check the cable and the power supply"),
    })
}

/// A machine without USB has none.
fn dongles() -> Vec<DeviceDescriptor> {
    RtlSdr::list_devices().unwrap_or_default()
}

pub(super) fn devices() -> Vec<Device> {
    let dongles = dongles();
    let device = |dongle: &DeviceDescriptor| {
        let is_unique = dongles
            .iter()
            .filter(|other| other.serial == dongle.serial)
            .count()
            == 1;
        let input = match is_unique && !dongle.serial.is_empty() {
            true => format!("rtl:{}", dongle.serial),
            false => format!("rtl:{}", dongle.index),
        };
        Device {
            input,
            description: format!("{} {}", dongle.manufacturer, dongle.product),
        }
    };
    dongles.iter().map(device).collect()
}

/// `name` is a serial number, or else a single digit for a place in the list, or empty for the first.
fn find(name: &str) -> io::Result<usize> {
    let dongles = dongles();
    let place = name
        .parse()
        .ok()
        .filter(|_| name.len() == 1)
        .or(name.is_empty().then_some(0));
    let named = Vec::from_iter(
        dongles
            .iter()
            .filter(|dongle| !name.is_empty() && dongle.serial == name),
    );
    let known = || Vec::from_iter(devices().into_iter().map(|device| device.input)).join(", ");
    Err(io::Error::other(match (&named[..], place) {
        ([dongle], _) => return Ok(dongle.index),
        ([], Some(place)) if place < dongles.len() => return Ok(place),
        _ if dongles.is_empty() => "no RTL-SDR is plugged in".into(),
        ([], _) => format!("no RTL-SDR has this serial number; there are {}", known()),
        _ => format!(
            "several dongles have this serial number; change one with rtl_eeprom -s, or name one of {}",
            known()
        ),
    }))
}

struct Dongle {
    stream: AsyncReadHandle,
    lowest: u32,
    /// Bytes in a transfer.
    transfer: usize,
    /// Counts the retunings. Samples from before the last are not given out.
    generation: u64,
    dropped: u64,
}

/// Outside its range the tuner does not lock, and says nothing.
fn tunable(center: f64, lowest: u32) -> io::Result<u32> {
    match (f64::from(lowest)..=1766e6).contains(&center) {
        true => Ok(center.round() as u32),
        false => Err(unsuitable(format!(
            "this dongle tunes from {} to 1766 MHz",
            f64::from(lowest) / 1e6
        ))),
    }
}

pub(super) fn open(name: &str, settings: &Settings) -> io::Result<Opened> {
    let (center, rate) = (
        settings.center()?,
        settings.rate.unwrap_or(super::USUAL_RATE),
    );
    if let Some(why) = refusal(rate) {
        return Err(unsuitable(why));
    }
    let index = find(name)?;
    // The driver panics at a tuner that it does not know.
    let opened = std::panic::catch_unwind(|| RtlSdr::open_with_index(index));
    let unknown = |_| {
        io::Error::other(
            "its tuner is no R820T or R828D; open it as soapy:driver=rtlsdr or through rtl_tcp",
        )
    };
    let mut dongle = opened.map_err(unknown)?.map_err(explained)?;
    let lowest = if dongle.blog_model() == BlogModel::None {
        24_000_000
    } else {
        500_000
    };
    let gain = settings.gain_db.map_or(TunerGain::Auto, |db| {
        TunerGain::Manual((db * 10.0).round() as i32)
    });
    let transfer = (rate as usize / 25).next_multiple_of(512);
    // The centre comes first, since the other settings tune to it again.
    (dongle.set_center_freq(tunable(center.0, lowest)?))
        .and_then(|()| dongle.set_freq_correction(settings.ppm.unwrap_or(0)))
        .and_then(|()| dongle.set_sample_rate(rate))
        .and_then(|()| dongle.set_tuner_gain(gain))
        .and_then(|()| dongle.set_bias_tee(settings.bias_tee))
        .and_then(|()| dongle.reset_buffer())
        .map_err(explained)?;
    let stream = dongle
        .into_async_reader(TRANSFERS, transfer)
        .map_err(explained)?;
    let driver = Dongle {
        stream,
        lowest,
        transfer,
        generation: 0,
        dropped: 0,
    };
    Ok(Opened::new(driver, Format::Cu8, rate))
}

impl Driver for Dongle {
    fn read(&mut self, bytes: &mut Vec<u8>) -> io::Result<u64> {
        let asked = Instant::now();
        while asked.elapsed() < SILENCE {
            match self.stream.try_recv().transpose().map_err(explained)? {
                Some(AsyncReadEvent::Samples { generation, data })
                    if generation == self.generation =>
                {
                    bytes.extend(&data[..data.len() & !1]);
                    let known = std::mem::replace(&mut self.dropped, self.stream.dropped_chunks());
                    return Ok((self.dropped - known) * self.transfer as u64 / 2);
                }
                Some(_) => {}
                None => std::thread::sleep(POLL),
            }
        }
        Err(silent("the dongle"))
    }

    fn tune(&mut self, center: f64) -> io::Result<u64> {
        let center = tunable(center, self.lowest)?;
        self.generation = self
            .stream
            .control_handle()
            .tune(center)
            .map_err(explained)?;
        Ok(0)
    }
}
