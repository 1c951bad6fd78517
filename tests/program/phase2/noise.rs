//! Noise gives no event, whichever receiver listens.

use std::f64::consts::TAU;
use std::io::{BufWriter, Write};
use std::process::Stdio;

use twoslot_channel::{Iq, Noise};

use crate::support::Folder;

const RATE: f64 = 48_000.0;

fn white() -> impl Iterator<Item = Iq> + Send {
    Noise::for_eb_n0_db(6.0, 1)
}

/// White within the channel, and falling outside it: on a flat spectrum the receivers would rest.
fn channel_noise() -> impl Iterator<Item = Iq> + Send {
    let mut recent = [Iq::ZERO; 3];
    white().map(move |noise| {
        recent = [noise, recent[0], recent[1]];
        recent.iter().sum::<Iq>() / 2.0
    })
}

/// A carrier modulated by noise from about 300 to 3000 Hz, with a deviation of about 1.5 kHz RMS.
fn speech_band() -> impl Iterator<Item = Iq> + Send {
    let pole = |hertz: f64| 1.0 - (-TAU * hertz / RATE).exp();
    let (high, low) = (pole(3000.0), pole(300.0));
    let (mut first, mut second, mut slow, mut phase) = (0.0, 0.0, 0.0, 0.0);
    white().map(move |noise| {
        first += high * (noise.re - first);
        second += high * (first - second);
        slow += low * (second - slow);
        phase += TAU * 7500.0 * (second - slow) / RATE;
        Iq::cis(phase) + 0.05 * Iq::new(noise.im, -noise.im)
    })
}

fn gives_no_event(signal: impl Iterator<Item = Iq> + Send, minutes: usize) {
    let folder = Folder::new();
    let mut command = folder.command("rx - --format cs16 --rate 48000 --json");
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut rx = piped.stderr(Stdio::null()).spawn().unwrap();
    let mut input = BufWriter::new(rx.stdin.take().unwrap());
    let output = std::thread::scope(|scope| {
        scope.spawn(move || {
            for sample in signal.take(minutes * 60 * RATE as usize) {
                let numbers = [sample.re, sample.im].map(|x| ((x * 4000.0) as i16).to_le_bytes());
                input.write_all(numbers.as_flattened()).unwrap();
            }
        });
        rx.wait_with_output().unwrap()
    });
    assert!(output.status.success());
    assert_eq!(String::from_utf8_lossy(&output.stdout), "");
}

#[test]
fn a_minute_of_each_noise_gives_no_event() {
    gives_no_event(white(), 1);
    gives_no_event(channel_noise(), 1);
    gives_no_event(speech_band(), 1);
}

#[test]
#[ignore = "takes minutes; `make soak` runs it"]
fn an_hour_of_white_noise_gives_no_event() {
    gives_no_event(white(), 60);
    gives_no_event(channel_noise(), 60);
}

#[test]
#[ignore = "takes minutes; `make soak` runs it"]
fn an_hour_of_fm_speech_band_noise_gives_no_event() {
    gives_no_event(speech_band(), 60);
}
