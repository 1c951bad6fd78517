//! When nothing decodes, the program says why.

use twoslot_channel::{Channel, Iq, Noise};

use super::wav::wav;
use super::{call, converted, discriminated, encoded, interleaved};
use crate::support::Folder;

#[track_caller]
fn assert_says(folder: &Folder, input: &str, reason: &str) {
    let run = folder.succeed(&format!("rx {input}"));
    assert!(
        run.stdout.is_empty() && run.stderr.contains(reason),
        "{input}: {}{}",
        run.stdout,
        run.stderr
    );
    assert_eq!(run.stderr.lines().count(), 2, "{input}: {}", run.stderr);
}

#[test]
fn noise_and_silence_are_no_signal() {
    let folder = Folder::new();
    let noise = Vec::from_iter(Noise::for_eb_n0_db(30.0, 1).take(200_000));
    folder.write_cf32("noise.cf32", &noise);
    folder.write("noise.wav", wav(&interleaved(&noise), "i16", 1, 48_000));
    folder.write("zero.cs16", [0; 40_000]);
    for input in [
        "noise.cf32 --rate 48000",
        "noise.cf32 --rate 2.4M",
        "noise.wav",
        "zero.cs16 --rate 48000",
    ] {
        assert_says(&folder, input, "no signal");
    }
}

#[test]
fn signal_off_centre_is_located() {
    let folder = Folder::new();
    let signal = call(&folder);
    for (rate, offset, advice) in [
        (48_000, -12_500.0, "12.5 kHz below"),
        (1_024_000, 312_500.0, "--offset 312.5k or --freq 851.312"),
    ] {
        folder.write(
            "a.cu8",
            encoded(&interleaved(&converted(&signal, rate, offset)), "u8"),
        );
        assert_says(
            &folder,
            &format!("a.cu8 --rate {rate} --center 851M"),
            advice,
        );
    }
}

#[test]
fn wrong_rate_is_told_by_the_symbol_rate() {
    let folder = Folder::new();
    let signal = call(&folder);
    for (real, given) in [
        (48_000, 44_100),
        (48_000, 2_048_000),
        (250_000, 48_000),
        (2_048_000, 2_400_000),
    ] {
        folder.write(
            "a.cu8",
            encoded(&interleaved(&converted(&signal, real, 0.0)), "u8"),
        );
        assert_says(
            &folder,
            &format!("a.cu8 --rate {given}"),
            &format!("--rate {real}"),
        );
    }
    folder.write("a.s16", encoded(&discriminated(&signal), "i16"));
    assert_says(&folder, "a.s16 --rate 96000", "--rate 48000");
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn wrong_rate_of_off_air_captures_is_told() {
    let folder = Folder::new();
    for name in [
        "p1-c4fm-control.cu8",
        "p1-cqpsk-control-echo.cu8",
        "p2-outbound.cu8",
        "p1-trunked-call.flac",
    ] {
        folder.take_capture(name);
        assert_says(&folder, &format!("{name} --rate 44100"), "try --rate 48000");
    }
}

#[test]
fn clipping_is_named() {
    let folder = Folder::new();
    let noise = Vec::from_iter(Noise::for_eb_n0_db(0.0, 1).take(50_000));
    let limited = Vec::from_iter(interleaved(&noise).iter().map(|x| x.clamp(-1.0, 1.0)));
    for (name, kind) in [("a.cu8", "u8"), ("a.cf32", "f32")] {
        folder.write(name, encoded(&limited, kind));
        assert!(
            folder
                .succeed(&format!("rx {name} --rate 48000"))
                .stderr
                .contains("clipping"),
            "{name}"
        );
    }
}

#[test]
fn speaker_audio_is_named() {
    let folder = Folder::new();
    let mut audio = discriminated(&call(&folder));
    // Three high-pass sections at 300 Hz, and de-emphasis.
    for section in 0..4 {
        let mut low = 0.0;
        for x in &mut audio {
            low += (*x - low) * 0.04;
            *x = if section < 3 { *x - low } else { low };
        }
    }
    folder.write("a.wav", wav(&audio, "i16", 1, 48_000));
    assert_says(&folder, "a.wav", "speaker filter");
}

#[test]
fn signal_of_another_mode_is_described() {
    let folder = Folder::new();
    let signal: Vec<Iq> = Channel::new(2)
        .eb_n0_db(15.0)
        .apply(&call(&folder).iter().map(|x| x * 4.0).collect::<Vec<_>>());
    folder.write_cf32("a.cf32", &signal);
    assert_says(
        &folder,
        "a.cf32 --rate 48000 --mode ltr",
        "with 6000 symbols a second",
    );
}

#[test]
fn following_a_site_at_the_wrong_rate_names_the_right_one() {
    let folder = Folder::new();
    folder.succeed("tx p25p1 --tsbk BB0000BEE0014C211470 --seconds 3 --ebn0 25 -o a.cf32");
    let said = folder.succeed("p25 follow a.cf32 --rate 96k").stderr;
    assert!(said.contains("--rate 48000"), "{said}");
}
