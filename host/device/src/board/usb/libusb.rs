//! The transfers of a real board, through libusb.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, TrySendError, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rusb::{Context, Device, DeviceHandle, UsbContext};
use twoslot_model::board::Bridge;

use super::{Channel, Error, Transport, read_length};

const FTDI: u16 = 0x0403;
const TIMEOUT: Duration = Duration::from_secs(2);
/// Transfers that may wait for the program: 16 s or more. Later ones are lost.
const BACKLOG: usize = 8192;

/// A device with the bridge of a supported board. Many other devices have one too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// Its place: the bus, and the ports on the way to it.
    pub place: String,
    /// Its bridge.
    pub bridge: &'static str,
    /// Its serial number, if it has one and may be opened.
    pub serial: Option<String>,
    /// What it calls itself, likewise.
    pub product: Option<String>,
    /// Whether this user may open it.
    pub permitted: bool,
}

impl Found {
    /// What follows `usb:` to pick it.
    pub fn name(&self) -> &str {
        self.serial.as_deref().unwrap_or(&self.place)
    }
}

fn error(error: rusb::Error) -> Error {
    match error {
        rusb::Error::NoDevice | rusb::Error::Io => Error::Unplugged,
        rusb::Error::Busy => Error::Busy,
        rusb::Error::Pipe => Error::Stalled,
        other => Error::Usb(other.to_string()),
    }
}

fn describe(device: Device<Context>) -> Option<(Found, Bridge, Device<Context>)> {
    let descriptor = device.device_descriptor().ok()?;
    let (bridge, chip) = match (descriptor.vendor_id(), descriptor.product_id()) {
        // Version 5 is the older and slower FT2232C.
        (FTDI, 0x6010) if descriptor.device_version().major() >= 7 => (Bridge::Ft2232h, "FT2232H"),
        (FTDI, 0x6015) => (Bridge::Ft231x, "FT231X"),
        _ => return None,
    };
    let ports = Vec::from_iter(
        device
            .port_numbers()
            .unwrap_or_default()
            .iter()
            .map(u8::to_string),
    );
    let handle = device.open();
    let text = |index: Option<u8>| {
        let text = handle
            .as_ref()
            .ok()?
            .read_string_descriptor_ascii(index?)
            .ok()?;
        Some(text.replace(char::is_control, "?")).filter(|text| !text.is_empty())
    };
    let found = Found {
        place: format!("{}-{}", device.bus_number(), ports.join(".")),
        bridge: chip,
        serial: text(descriptor.serial_number_string_index()),
        product: text(descriptor.product_string_index()),
        permitted: !matches!(handle, Err(rusb::Error::Access)),
    };
    Some((found, bridge, device))
}

fn candidates() -> Result<Vec<(Found, Bridge, Device<Context>)>, Error> {
    // rusb's global context would panic where there is no bus.
    let devices = Context::new()
        .and_then(|context| context.devices())
        .map_err(|_| Error::NoBus)?;
    let mut found = Vec::from_iter(devices.iter().filter_map(describe));
    found.sort_by(|a, b| a.0.place.cmp(&b.0.place));
    Ok(found)
}

/// The devices that could be boards. Nothing is sent to their FPGAs.
pub fn list() -> Result<Vec<Found>, Error> {
    Ok(candidates()?.into_iter().map(|(found, ..)| found).collect())
}

fn pick(wanted: Option<&str>) -> Result<(Found, Bridge, Device<Context>), Error> {
    let mut all = candidates()?;
    let present = Vec::from_iter(all.iter().map(|(found, ..)| found.name())).join(", ");
    let places = Vec::from_iter(all.iter().map(|(found, ..)| found.place.as_str())).join(", ");
    let forbidden = all
        .iter()
        .find(|(found, ..)| !found.permitted)
        .map(|(found, ..)| found.place.clone());
    all.retain(|(found, ..)| {
        wanted.is_none_or(|wanted| wanted == found.name() || wanted == found.place)
    });
    match (all.len(), wanted, forbidden) {
        (1, ..) => Ok(all.remove(0)),
        (2.., None, _) => Err(Error::SeveralBoards(present)),
        (2.., Some(_), _) => Err(Error::SeveralBoards(places)),
        // Its serial number could not be read.
        (_, _, Some(place)) => Err(Error::NoPermission(place)),
        (_, Some(wanted), _) if !present.is_empty() => Err(Error::NoSuchBoard {
            wanted: wanted.into(),
            present,
        }),
        _ => Err(Error::NoBoard),
    }
}

type Transfer = Result<Vec<u8>, Error>;

pub struct Libusb {
    name: String,
    bridge: Bridge,
    packet_size: usize,
    handle: Arc<DeviceHandle<Context>>,
    opened: Instant,
    stop: Arc<AtomicBool>,
    /// Starts with the first read, after the bridge has been set up.
    reader: Option<(Receiver<Transfer>, JoinHandle<()>)>,
    _token: Arc<()>,
}

/// Keeps a read pending, since the bridge's buffer lasts only milliseconds.
fn read_on(
    handle: &DeviceHandle<Context>,
    endpoint: u8,
    length: usize,
    stop: &AtomicBool,
    out: &SyncSender<Transfer>,
) {
    while !stop.load(Ordering::Relaxed) {
        let mut buffer = vec![0; length];
        let transfer = match handle.read_bulk(endpoint, &mut buffer, TIMEOUT / 4) {
            Ok(length) => Ok(buffer[..length].to_vec()),
            Err(rusb::Error::Timeout) => continue,
            Err(rusb::Error::Pipe) => Err(handle
                .clear_halt(endpoint)
                .map_or_else(error, |()| Error::Stalled)),
            Err(other) => Err(error(other)),
        };
        let fatal = !matches!(transfer, Ok(_) | Err(Error::Stalled));
        if matches!(out.try_send(transfer), Err(TrySendError::Disconnected(_))) || fatal {
            return;
        }
    }
}

impl Libusb {
    /// Claims the FPGA's channel of the board with this serial number or place, or of the only one.
    pub fn open(wanted: Option<&str>, token: Arc<()>) -> Result<Self, Error> {
        let (found, bridge, device) = pick(wanted)?;
        let handle = device.open().map_err(|cause| match cause {
            rusb::Error::Access | rusb::Error::NotSupported => {
                Error::NoPermission(found.place.clone())
            }
            other => error(other),
        })?;
        let channel = Channel::of(bridge);
        // This takes only our interface from the kernel, and gives it back. Not every system can.
        let _ = handle.set_auto_detach_kernel_driver(true);
        if handle.active_configuration().map_err(error)? != 1 {
            handle.set_active_configuration(1).map_err(error)?;
        }
        handle.claim_interface(channel.interface).map_err(error)?;
        let configuration = device.config_descriptor(0).map_err(error)?;
        let packet_size = configuration
            .interfaces()
            .flat_map(|interface| interface.descriptors())
            .flat_map(|setting| setting.endpoint_descriptors())
            .find(|endpoint| {
                endpoint.address() == channel.endpoint_in && endpoint.max_packet_size() > 2
            })
            .ok_or(Error::Usb("the bridge lacks its serial endpoint".into()))?
            .max_packet_size();
        Ok(Self {
            name: found.name().into(),
            bridge,
            packet_size: packet_size.into(),
            handle: Arc::new(handle),
            opened: Instant::now(),
            stop: Arc::default(),
            reader: None,
            _token: token,
        })
    }
}

impl Transport for Libusb {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn bridge(&self) -> Bridge {
        self.bridge
    }

    fn packet_size(&self) -> usize {
        self.packet_size
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn patience(&self) -> Duration {
        TIMEOUT
    }

    fn request(&mut self, request: u8, value: u16, index: u16) -> Result<(), Error> {
        self.handle
            .write_control(0x40, request, value, index, &[], TIMEOUT)
            .map(drop)
            .map_err(error)
    }

    fn write(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        let endpoint = Channel::of(self.bridge).endpoint_out;
        while !bytes.is_empty() {
            // A time-out that moved some bytes counts as success.
            match self.handle.write_bulk(endpoint, bytes, TIMEOUT) {
                Ok(0) => return Err(error(rusb::Error::Timeout)),
                Ok(written) => bytes = &bytes[written..],
                Err(rusb::Error::Pipe) => {
                    return Err(self
                        .handle
                        .clear_halt(endpoint)
                        .map_or_else(error, |()| Error::Stalled));
                }
                Err(other) => return Err(error(other)),
            }
        }
        Ok(())
    }

    fn read(&mut self, transfers: &mut Vec<Vec<u8>>) -> Result<(), Error> {
        let (receiver, _) = self.reader.get_or_insert_with(|| {
            let (handle, stop, (sender, receiver)) = (
                self.handle.clone(),
                self.stop.clone(),
                sync_channel(BACKLOG),
            );
            let (endpoint, length) = (
                Channel::of(self.bridge).endpoint_in,
                read_length(self.packet_size),
            );
            (
                receiver,
                thread::spawn(move || read_on(&handle, endpoint, length, &stop, &sender)),
            )
        });
        let first = match receiver.recv_timeout(Duration::from_millis(10)) {
            Err(RecvTimeoutError::Disconnected) => return Err(Error::Unplugged),
            first => first.ok(),
        };
        for transfer in first.into_iter().chain(receiver.try_iter().take(BACKLOG)) {
            transfers.push(transfer?);
        }
        Ok(())
    }
}

impl Drop for Libusb {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        if let Some((_, thread)) = self.reader.take() {
            // It only reads, so a panic there leaves nothing to clean up.
            let _ = thread.join();
        }
    }
}
