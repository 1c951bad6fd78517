//! What users really have: recordings, live radios and text from any editor.

mod diagnosis;
mod flac;
mod forms;
mod habits;
mod live;
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
mod rtl_sdr;
#[cfg(target_os = "linux")]
mod soapy;
mod spyserver;
mod text;
mod wav;

use std::f64::consts::TAU;

use crate::support::Folder;
use rustfft::FftPlanner;
use serde_json::Value;
use twoslot_channel::{Channel, Iq};

const CALL: &str =
    "tx p25p2 --call group=100,source=7001,duration=1 --wacn BEE00 --sysid 14C --nac 293";

/// A Phase 2 call with a little noise, at a quarter of full scale, saved as `plain.cf32` too.
fn call(folder: &Folder) -> Vec<Iq> {
    folder.succeed(&format!("{CALL} -o plain.cf32"));
    let signal = Channel::new(1)
        .eb_n0_db(25.0)
        .level_db(-12.0)
        .apply(&folder.read_cf32("plain.cf32"));
    folder.write_cf32("plain.cf32", &signal);
    signal
}

/// The words among events.
fn words(events: &[Value]) -> Vec<String> {
    events
        .iter()
        .filter_map(|event| Some(event["hex"].as_str()?.to_owned()))
        .collect()
}

fn messages(folder: &Folder, input: &str) -> Vec<String> {
    words(&folder.events(&format!("rx {input}")))
}

/// The messages of `plain.cf32`.
fn expected(folder: &Folder) -> Vec<String> {
    let expected = messages(folder, "plain.cf32 --rate 48000");
    assert!(expected.len() >= 10, "{expected:?}");
    expected
}

/// The signal at another rate and `offset` from the centre, by transform, unlike the program's way.
fn converted(signal: &[Iq], rate: u32, offset: f64) -> Vec<Iq> {
    // A whole number of hundredths of a second is a whole number of samples at the rates tried.
    let mut bins = signal.to_vec();
    bins.resize(signal.len().next_multiple_of(2400), Iq::ZERO);
    let (from, to) = (bins.len(), bins.len() * rate as usize / 48_000);
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(from).process(&mut bins);
    let (mut moved, kept) = (vec![Iq::ZERO; to], from.min(to) / 2);
    moved[..kept].copy_from_slice(&bins[..kept]);
    moved[to - kept..].copy_from_slice(&bins[from - kept..]);
    planner.plan_fft_inverse(to).process(&mut moved);
    let turn = |n: usize| Iq::cis(TAU * (offset * n as f64 / f64::from(rate)).fract());
    moved
        .iter()
        .enumerate()
        .map(|(n, x)| x * turn(n) / from as f64)
        .collect()
}

fn interleaved(signal: &[Iq]) -> Vec<f64> {
    signal.iter().flat_map(|x| [x.re, x.im]).collect()
}

/// What a discriminator makes of a signal, with 12 kHz at full scale.
fn discriminated(signal: &[Iq]) -> Vec<f64> {
    signal
        .windows(2)
        .map(|pair| ((pair[1] * pair[0].conj()).arg() / TAU * 4.0).clamp(-0.9, 0.9))
        .collect()
}

/// Numbers from -1 to 1 as little-endian `u8`, `i8`, `i16`, `i24`, `i32`, `f32` or `f64`.
fn encoded(numbers: &[f64], kind: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let size = kind[1..].parse::<usize>().unwrap() / 8;
    for &x in numbers {
        match kind {
            "f32" => bytes.extend((x as f32).to_le_bytes()),
            "f64" => bytes.extend(x.to_le_bytes()),
            "u8" => bytes.push((x * 127.5 + 127.5).round() as u8),
            _ => bytes.extend(&((x * 2f64.powi(31)) as i32).to_le_bytes()[4 - size..]),
        }
    }
    bytes
}
