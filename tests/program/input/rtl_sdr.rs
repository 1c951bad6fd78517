//! The RTL-SDR driver, down to Linux's usbfs calls, against a model of the chips' registers.

use std::collections::{HashMap, VecDeque};
use std::ffi::c_int;
use std::sync::{Arc, Mutex};

use super::{call, converted, encoded, expected, interleaved, words};
use crate::support::{Folder, Run};
use crate::umockdev::{Data, EAGAIN, ENODEV, ENOTTY, Machine, Urb, Usb};

/// An RTL2832U: one interface, with one bulk endpoint.
const DESCRIPTORS: &str =
    "1201000200000040DA0B38280001010203010902190001010080FA0904000001FFFFFF0007058102000200";
const CRYSTAL: f64 = 28.8e6;
const R820T: u16 = 0x34;
const R828D: u16 = 0x74;
const EEPROM: u16 = 0xA0;
const EBUSY: c_int = 16;
const EPIPE: c_int = 32;
const ESHUTDOWN: c_int = 108;

#[derive(Default)]
struct Dongle {
    /// Its tuner's I2C address.
    tuner_address: u16,
    tuner: [u8; 32],
    /// By block or page, and address.
    registers: HashMap<(u16, u16), u8>,
    is_held: bool,
    /// It is unplugged when they run out.
    samples: VecDeque<u8>,
    /// The centre, the rate and the bias tee when samples were first asked for.
    seen: Option<(f64, f64, bool)>,
    done: VecDeque<Urb>,
}

impl Dongle {
    fn number(&self, page: u16, addresses: std::ops::Range<u16>) -> f64 {
        addresses.fold(0.0, |number, address| {
            256.0 * number + f64::from(self.registers[&(page, address)])
        })
    }

    fn settings(&self) -> (f64, f64, bool) {
        let pll = self.tuner.map(u32::from);
        let whole = 13 + 4 * (pll[0x14] & 0x3F) + (pll[0x14] >> 6);
        let ratio = f64::from(whole) + f64::from(pll[0x16] << 8 | pll[0x15]) / 65_536.0;
        let oscillator = 2.0 * CRYSTAL * ratio / f64::from(2 << (pll[0x10] >> 5));
        let intermediate = (1.0 - self.number(1, 0x19..0x1C) / 2f64.powi(22)) * CRYSTAL;
        let rate = CRYSTAL * 2f64.powi(22) / self.number(1, 0x9F..0xA3);
        (
            oscillator - intermediate,
            rate,
            self.registers[&(0x200, 0x3001)] & 1 == 1,
        )
    }

    fn control(&mut self, buffer: &mut [u8]) -> Result<usize, c_int> {
        let (&mut [kind, _, a, b, c, d, ..], data) = buffer.split_first_chunk_mut::<8>().unwrap();
        let (value, block, reads) = (
            u16::from_le_bytes([a, b]),
            u16::from_le_bytes([c & !0x10, d]),
            kind & 0x80 != 0,
        );
        match (block, reads) {
            (0x600, true) if value == EEPROM => data.fill(0x02),
            (0x600, false) if value == EEPROM => {}
            (0x600, _) if value != self.tuner_address => return Err(EPIPE),
            // Its ID, a locked PLL and the VCO's band, each with its bits reversed.
            (0x600, true) => {
                let band = if self.tuner_address == R820T {
                    0x04
                } else {
                    0x08
                };
                data.copy_from_slice(&[0x69, 0, 0x02, 0, band][..data.len()]);
            }
            (0x600, false) => {
                self.tuner[data[0].into()..][..data.len() - 1].copy_from_slice(&data[1..])
            }
            _ => {
                let first = if block < 0x100 { value >> 8 } else { value };
                for (address, byte) in (first..).zip(data.iter_mut()) {
                    let register = self.registers.entry((block, address)).or_default();
                    if reads {
                        *byte = *register
                    } else {
                        *register = *byte
                    }
                }
            }
        }
        Ok(data.len())
    }
}

impl Usb for Dongle {
    fn ioctl(&mut self, number: u8, argument: &mut Data) -> Result<(), c_int> {
        match number {
            // SUBMITURB
            10 => {
                let mut urb = Urb::submitted(argument);
                let result = match (urb.endpoint(), urb.buffer.bytes()) {
                    (0 | 0x80, _) if self.seen.is_some() => return Err(ENODEV),
                    (0 | 0x80, buffer) => self.control(buffer),
                    (_, buffer) => {
                        self.seen = self.seen.or(Some(self.settings()));
                        let count = buffer.len().min(self.samples.len());
                        buffer
                            .iter_mut()
                            .zip(self.samples.drain(..count))
                            .for_each(|(place, byte)| *place = byte);
                        if count == 0 {
                            Err(ESHUTDOWN)
                        } else {
                            Ok(count)
                        }
                    }
                };
                urb.complete(result);
                self.done.push_back(urb);
            }
            // DISCARDURB
            11 => {
                return Err(
                    if self
                        .done
                        .iter()
                        .any(|urb| urb.address == argument.address())
                    {
                        22
                    } else {
                        ENODEV
                    },
                );
            }
            // REAPURBNDELAY
            13 => self.done.pop_front().ok_or(EAGAIN)?.give_back(argument),
            // CLAIMINTERFACE and RELEASEINTERFACE
            15 if self.is_held => return Err(EBUSY),
            15 | 16 => {}
            _ => return Err(ENOTTY),
        }
        Ok(())
    }
}

fn plug_in(machine: &Machine, product: &str, dongle: Dongle) -> Arc<Mutex<Dongle>> {
    let attributes = format!(
        "devpath=1;idVendor=0bda;idProduct=2838;bcdDevice=0100;version= 2.00;bDeviceClass=00;bDeviceSubClass=00;\
         bDeviceProtocol=00;bMaxPacketSize0=64;manufacturer=RTLSDRBlog;product={product};serial=00000101"
    );
    let lines = String::from_iter(
        attributes
            .split(';')
            .flat_map(|attribute| ["A: ", attribute, "\\n\n"]),
    );
    machine.attach(dongle, DESCRIPTORS, &lines, true)
}

fn run(machine: &Machine, folder: &Folder, line: &str) -> Run {
    let shim = folder.compile("cc", "poll_file.c", include_str!("poll_file.c"), &[]);
    let mut command = folder.command(line);
    machine.enter(&mut command);
    command.env(
        "LD_PRELOAD",
        format!("{}:libumockdev-preload.so.0", shim.display()),
    );
    // No module of this machine's SoapySDR is loaded.
    Run::of(command.env("SOAPY_SDR_ROOT", folder.path("none")))
}

#[test]
fn v3_and_v4_are_tuned_and_read_until_they_are_unplugged() {
    let folder = Folder::new();
    let samples = encoded(
        &interleaved(&converted(&call(&folder), 960_000, 12_500.0)),
        "u8",
    );
    for (product, tuner_address, options, ppm, bias_tee) in [
        ("Blog V3", R820T, "--ppm 20", 20.0, false),
        ("Blog V4", R828D, "--gain 30 --bias-tee", 0.0, true),
    ] {
        let machine = Machine::new();
        let dongle = plug_in(
            &machine,
            product,
            Dongle {
                tuner_address,
                samples: samples.clone().into(),
                ..Dongle::default()
            },
        );
        let line = format!(
            "rx rtl:00000101 --center 851M --freq 851.0125M --reconnect 0 --json {options}"
        );
        let run = run(&machine, &folder, &line);
        assert!(
            run.code == Some(1) && run.stderr.contains("unplugged"),
            "{}",
            run.stderr
        );
        assert_eq!(words(&run.events()), expected(&folder));
        let (center, rate, is_powered) = dongle.lock().unwrap().seen.unwrap();
        // The tuner's steps are about 220 Hz.
        assert!(
            (center * (1.0 + ppm / 1e6) - 851e6).abs() < 700.0,
            "{center}"
        );
        assert_eq!((rate.round(), is_powered), (960e3, bias_tee));
    }
}

#[test]
fn dongles_are_listed_and_each_fault_names_its_remedy() {
    let (machine, folder) = (Machine::new(), Folder::new());
    let fails = |input: &str, cause: &str| {
        let run = run(&machine, &folder, &format!("rx {input}"));
        assert!(
            matches!(run.code, Some(1 | 2)) && run.stderr.contains(cause),
            "{input}: {}",
            run.stderr
        );
    };
    fails("rtl --freq 851M", "no RTL-SDR is plugged in");
    let dongle = plug_in(
        &machine,
        "Blog V3",
        Dongle {
            is_held: true,
            ..Dongle::default()
        },
    );
    let listed = run(&machine, &folder, "devices --json").events();
    assert_eq!(
        listed,
        [serde_json::json!({"input": "rtl:00000101", "description": "RTLSDRBlog Blog V3"})]
    );
    fails("rtl:00000102 --freq 851M", "there are rtl:00000101");
    fails("rtl --freq 851M --rate 500k", "900001 to 3200000");
    fails("rtl", "give --center or --freq");
    fails("rtl:0 --freq 851M", "blacklist dvb_usb_rtl28xxu");
    dongle.lock().unwrap().is_held = false;
    fails("rtl --freq 851M", "soapy:driver=rtlsdr");
    dongle.lock().unwrap().tuner_address = R820T;
    fails("rtl --freq 2.4G", "tunes from 24 to 1766 MHz");
}
