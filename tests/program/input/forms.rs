//! One signal, saved in every form, gives the same messages.

use serde_json::{Value, json};
use twoslot_channel::Iq;

use super::wav::wav;
use super::{CALL, call, converted, discriminated, encoded, expected, interleaved, messages};
use crate::support::{Folder, pick};

fn assert_same_at_every_rate(folder: &Folder, signal: &[Iq], expected: &[String]) {
    for (rate, offset, suffix, kind) in [
        (12_500, 0.0, "cfile", "f32"),
        (25_000, 0.0, "cs16", "i16"),
        (44_100, -9000.0, "cf64", "f64"),
        (250_000, 62_500.0, "cs8", "i8"),
        (2_048_000, -612_500.0, "cu8", "u8"),
    ] {
        let moved = converted(signal, rate, offset);
        let mirrored = Vec::from_iter(moved.iter().map(Iq::conj));
        for (signal, offset) in [(moved, offset), (mirrored, -offset)] {
            folder.write(&format!("a.{suffix}"), encoded(&interleaved(&signal), kind));
            assert_eq!(
                messages(
                    folder,
                    &format!("a.{suffix} --rate {rate} --offset {offset}")
                ),
                expected,
                "{rate} {offset}"
            );
        }
    }
}

#[test]
fn raw_iq_reads_the_same_at_every_rate_off_centre_and_mirrored() {
    let folder = Folder::new();
    assert_same_at_every_rate(&folder, &call(&folder), &expected(&folder));
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn off_air_capture_reads_the_same_at_every_rate_off_centre_and_mirrored() {
    let folder = Folder::new();
    folder.take_capture("p1-cqpsk-control.cu8");
    let number = |byte: u8| (f64::from(byte) - 127.5) / 256.0;
    let signal = Vec::from_iter(
        folder
            .read("p1-cqpsk-control.cu8")
            .chunks(2)
            .map(|pair| Iq::new(number(pair[0]), number(pair[1]))),
    );
    let expected = messages(&folder, "p1-cqpsk-control.cu8 --rate 48000");
    assert!(expected.len() >= 52);
    assert_same_at_every_rate(&folder, &signal, &expected);
}

#[test]
fn floats_of_any_scale_are_read() {
    let folder = Folder::new();
    let signal = call(&folder);
    for scale in [1e-6, 3e4] {
        folder.write_cf32("a.cf32", &Vec::from_iter(signal.iter().map(|x| x * scale)));
        assert_eq!(
            messages(&folder, "a.cf32 --rate 48k"),
            expected(&folder),
            "{scale}"
        );
    }
}

#[test]
fn audio_reads_the_same_at_every_rate() {
    let folder = Folder::new();
    let audio = Vec::from_iter(discriminated(&call(&folder)).into_iter().map(Iq::from));
    folder.succeed("tx ltr --group 05-221 -o ltr.cf32");
    let ltr = Vec::from_iter(
        discriminated(&folder.read_cf32("ltr.cf32"))
            .into_iter()
            .map(Iq::from),
    );
    let at = |audio: &[Iq], rate| {
        Vec::from_iter(converted(audio, rate, 0.0).iter().map(|x| -0.8 * x.re))
    };
    for rate in [22_050, 44_100, 96_000] {
        folder.write("a.wav", wav(&at(&audio, rate), "i24", 1, rate));
        folder.write("a.s16", encoded(&at(&audio, rate), "i16"));
        assert_eq!(messages(&folder, "a.wav"), expected(&folder), "{rate}");
        assert_eq!(
            messages(&folder, &format!("a.s16 --rate {rate}")),
            expected(&folder),
            "{rate}"
        );
    }
    folder.write("a.wav", wav(&at(&ltr, 8000), "u8", 1, 8000));
    assert_eq!(
        messages(&folder, "a.wav"),
        messages(&folder, "ltr.cf32 --rate 48000")
    );
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn flac_capture_is_read() {
    let folder = Folder::new();
    folder.take_capture("p1-trunked-call.flac");
    assert!(messages(&folder, "p1-trunked-call.flac").len() >= 57);
    folder.write("cut.flac", &folder.read("p1-trunked-call.flac")[..300_000]);
    assert!(
        !folder
            .fail("rx cut.flac --json", 1, "damaged or truncated")
            .events()
            .is_empty()
    );
}

#[test]
fn rate_and_centre_come_from_the_name_or_the_metadata_and_options_override_them() {
    let folder = Folder::new();
    let numbers = interleaved(&converted(&call(&folder), 96_000, 12_500.0));
    let big_endian = Vec::from_iter(
        encoded(&numbers, "i16")
            .chunks(2)
            .flat_map(|pair| [pair[1], pair[0]]),
    );
    let meta = json!({
        "global": {"core:datatype": "ci16_be", "core:version": "1.2.5", "core:sample_rate": 96e3},
        "captures": [{"core:sample_start": 0, "core:frequency": 851e6}], "annotations": [],
    });
    folder.write("a.sigmf-meta", meta.to_string());
    folder.write("a.iq.json", r#"{"format": "dsd-neo-iq", "sample_format": "cu8", "sample_rate_hz": 96000, "center_frequency_hz": 851000000}"#);
    for (name, bytes, options) in [
        (
            "gqrx_20240102_030405_851000000_96000_fc.raw",
            encoded(&numbers, "f32"),
            "",
        ),
        (
            "gqrx_20240102_030405_144000000_48000_fc.raw",
            encoded(&numbers, "f32"),
            "--rate 96k --center 851M",
        ),
        (
            "baseband_851000000Hz_03-04-05_02-01-2024.wav",
            wav(&numbers, "i16", 2, 96_000),
            "",
        ),
        (
            "SDRSharp_20160101_231914Z_851000kHz_IQ.wav",
            wav(&numbers, "i16", 2, 96_000),
            "",
        ),
        (
            "20240102_030405_851000000_County_baseband.wav",
            wav(&numbers, "i16", 2, 96_000),
            "",
        ),
        (
            "no-suffix",
            wav(&numbers, "i16", 2, 1000),
            "--rate 96000 --center 851000000",
        ),
        ("a.sigmf-data", big_endian, ""),
        ("a.iq", encoded(&numbers, "u8"), ""),
        (
            "a.dat",
            encoded(&numbers, "i8"),
            "--format cs8 --rate 96000 --center 851MHz",
        ),
    ] {
        folder.write(name, bytes);
        let events = folder.events(&format!("rx {name} {options} --freq 851.0125M"));
        assert_eq!(super::words(&events), expected(&folder), "{name}");
        assert_eq!(
            pick(&events, "call_start", &["frequency"]),
            [json!([851_012_500])]
        );
    }
}

#[test]
fn what_is_not_known_is_asked_for() {
    let folder = Folder::new();
    for name in ["a.cu8", "a.dat", "a.sigmf-data", "a.bin", "b.sigmf-data"] {
        folder.write(name, [127; 64]);
    }
    folder.write("a.sigmf-meta", r#"{"global": {"core:datatype": "cu8"}}"#);
    for (input, code, cause) in [
        ("a.cu8", 2, "--rate"),
        ("a.sigmf-meta", 2, "--rate"),
        ("a.dat --rate 48000", 2, "--format"),
        ("a.bin", 1, "--format"),
        ("b.sigmf-data", 1, "b.sigmf-meta: No such file"),
        ("a.cu8 --rate 48000 --freq 851M", 2, "--center"),
        (
            "a.cu8 --rate 250k --center 851M --freq 852M",
            2,
            "spans 850.875 to 851.125 MHz",
        ),
        ("a.cu8 --rate 21M", 1, "from 8000 to 20000000"),
        ("a.cu8 --rate 48000 --gain 20", 2, "rtl_tcp"),
    ] {
        folder.fail(&format!("rx {input}"), code, cause);
    }
}

#[test]
fn sigmf_is_written_with_what_was_decoded() {
    let folder = Folder::new();
    let wide = converted(&call(&folder), 250_000, 50_000.0);
    folder.write_cf32("wide.cf32", &wide);
    let events = folder.events("rx wide.cf32 --rate 250k --center 851M --offset 50k --sigmf out");
    assert_eq!(messages(&folder, "out.sigmf-meta"), expected(&folder));
    let meta: Value = serde_json::from_slice(&folder.read("out.sigmf-meta")).unwrap();
    assert_eq!(
        (
            &meta["global"]["core:sample_rate"],
            &meta["captures"][0]["core:frequency"]
        ),
        (&json!(48_000), &json!(851.05e6))
    );
    let annotations = meta["annotations"].as_array().unwrap();
    assert_eq!(annotations.len(), events.len());
    assert!(
        annotations
            .is_sorted_by_key(|annotation| annotation["core:sample_start"].as_u64().unwrap())
    );
    let start = annotations
        .iter()
        .find(|annotation| annotation["core:label"] == "call_start")
        .unwrap();
    let t = pick(&events, "call_start", &["t"])[0][0].as_f64().unwrap();
    assert!((start["core:sample_start"].as_f64().unwrap() - t * 48e3).abs() < 5.0);
    folder.fail("rx out.sigmf-meta --sigmf out", 2, "both input and output");

    folder.succeed(&format!("{CALL} -o iq.wav --format wav-iq"));
    assert_eq!(messages(&folder, "iq.wav"), expected(&folder));
}

/// Saves dibits as each program does, and gives the files' names.
fn symbol_files(folder: &Folder, dibits: &[u8]) -> [&'static str; 4] {
    let records = dibits
        .iter()
        .flat_map(|&dibit| [dibit, 255, 0, 0, 0, 0, 0, 0, 0, 0]);
    folder.write("op25.bin", dibits);
    folder.write(
        "inverted.bin",
        Vec::from_iter(dibits.iter().map(|dibit| dibit ^ 2)),
    );
    folder.write(
        "neo.bin",
        Vec::from_iter(
            b"DSDNSYM2\x02\x0A\0\0\0\0\0\0"
                .iter()
                .copied()
                .chain(records),
        ),
    );
    folder.write(
        "trunk.bits",
        Vec::from_iter(
            dibits
                .chunks(4)
                .map(|four| four.iter().fold(0, |byte, dibit| byte << 2 | dibit)),
        ),
    );
    ["op25.bin", "inverted.bin", "neo.bin", "trunk.bits"]
}

#[test]
fn symbol_files_of_other_programs_give_the_same_messages() {
    let folder = Folder::new();
    call(&folder);
    folder.succeed("demod --mode hdqpsk plain.cf32 --rate 48000 -o a.bin");
    for name in symbol_files(&folder, &folder.read("a.bin")) {
        assert_eq!(messages(&folder, name), expected(&folder), "{name}");
    }
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn published_phase_1_symbols_give_their_link_control() {
    let folder = Folder::new();
    folder.take_capture("p1-1011hz.bin");
    for name in symbol_files(&folder, &folder.read("p1-1011hz.bin")) {
        assert_eq!(
            pick(&folder.events(&format!("rx {name}")), "lc", &["hex"]),
            [json!(["000000000001000001"])],
            "{name}"
        );
    }
}

#[test]
fn a_tuners_spike_stronger_than_the_signal_costs_no_more_than_the_first_words() {
    let folder = Folder::new();
    for signal in [
        "p25p1 --call group=9,source=7,duration=3",
        "p25p1 --call group=9,source=7,duration=3 --modulation cqpsk",
        "p25p2 --call group=9,source=7,duration=3",
        "ltr --group 05-221 --seconds 3",
    ] {
        folder.succeed(&format!("tx {signal} --cnr 15 --level -20 -o a.cf32"));
        let spoilt = folder
            .read_cf32("a.cf32")
            .into_iter()
            .map(|x| x + Iq::new(0.2, -0.1));
        folder.write_cf32("b.cf32", &Vec::from_iter(spoilt));
        let [clean, spoilt] =
            ["a", "b"].map(|name| messages(&folder, &format!("{name}.cf32 --rate 48k")));
        assert!(
            clean.len() >= 10 && clean.len() <= spoilt.len() + 2,
            "{signal}: {spoilt:?}"
        );
        assert!(clean.ends_with(&spoilt), "{signal}: {spoilt:?}");
    }
}
