//! Calls as sound.

#[path = "../library/speech/likeness.rs"]
mod likeness;

use std::fs;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use twoslot_protocol::call::Codec;

use crate::support::Folder;
use likeness::likeness;

fn speech_file(codec: Codec) -> Vec<u8> {
    let frames = codec.example_speech();
    let records = frames.iter().flat_map(|frame| frame.record());
    codec.file_header().bytes().chain(records).collect()
}

fn wav(folder: &Folder, name: &str) -> Vec<i16> {
    let mut reader = hound::WavReader::open(folder.path(name)).unwrap();
    let spec = reader.spec();
    assert_eq!(
        (spec.channels, spec.sample_rate, spec.bits_per_sample),
        (1, 8000, 16)
    );
    reader.samples().map(Result::unwrap).collect()
}

fn raw(bytes: &[u8]) -> Vec<i16> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&pair| i16::from_le_bytes(pair))
        .collect()
}

fn dbfs(sound: &[i16]) -> f64 {
    let energy: f64 = sound
        .iter()
        .map(|&s| (f64::from(s) / 32768.0).powi(2))
        .sum();
    10.0 * (energy / sound.len() as f64).log10()
}

/// What the program gives to a sound card that is a file, if this machine has ALSA.
fn played(folder: &Folder, line: &str) -> Vec<i16> {
    let card = folder.path("card.raw");
    let device = format!(
        "pcm.!default {{ type file; slave.pcm {{ type null }} file {card:?}; format raw }}"
    );
    folder.write("alsa.conf", device);
    let mut command = folder.command(line);
    command
        .env("ALSA_CONFIG_PATH", folder.path("alsa.conf"))
        .env("PATH", "");
    let output = command.output().unwrap();
    assert!(output.status.success() && card.exists(), "{output:?}");
    raw(&folder.read("card.raw"))
}

/// The program on a machine with no sound card, and only the players in the folder.
fn without_a_card(folder: &Folder, line: &str) -> std::process::Output {
    folder.write("none.conf", "");
    let mut command = folder.command(line);
    command
        .env("ALSA_CONFIG_PATH", folder.path("none.conf"))
        .env("PATH", folder.path(""));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    output
}

#[test]
fn saved_frames_become_sound_in_a_file_or_on_standard_output() {
    let folder = Folder::new();
    folder.write("a.imb", speech_file(Codec::FullRate));
    folder.write("b.amb", speech_file(Codec::HalfRate));
    folder.succeed("voice a.imb -o full.wav");
    folder.succeed("voice b.amb");
    let (full, half) = (wav(&folder, "full.wav"), wav(&folder, "b.wav"));
    assert_eq!((full.len(), half.len()), (432 * 160, 432 * 160));
    assert!(likeness(&full, &half) > 0.85 && (dbfs(&full) + 21.0).abs() < 2.0);
    assert!(likeness(&full[16_000..], &half) < 0.3);
    let piped = folder
        .command("voice a.imb --no-level -o -")
        .output()
        .unwrap();
    assert!((dbfs(&raw(&piped.stdout)) + 26.3).abs() < 0.1);
}

#[test]
fn a_folder_is_converted_past_its_bad_files_and_keeps_its_sounds() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("calls/day")).unwrap();
    folder.write("calls/bad.amb", "RIFF");
    folder.write(
        "calls/cut.imb",
        &speech_file(Codec::FullRate)[..4 + 12 * 40 + 5],
    );
    folder.write("calls/day/x.AMB", speech_file(Codec::HalfRate));
    folder.write("calls/day/x.imb", speech_file(Codec::FullRate));
    folder.write("calls/kept.imb", ".imb");
    folder.write("calls/kept.wav", "mine");
    let run = folder.fail("voice calls", 1, "2 of 5 files failed");
    assert!(
        run.stderr.contains("bad.amb: not a voice file") && run.stderr.contains("within frame 40")
    );
    let lengths = ["cut.wav", "day/x.wav", "day/x.imb.wav"]
        .map(|name| wav(&folder, &format!("calls/{name}")).len());
    assert_eq!(
        (lengths, folder.read("calls/kept.wav")),
        ([6400, 69_120, 69_120], b"mine".into())
    );
    folder.succeed("voice calls/day -o sounds");
    assert_eq!(folder.read("sounds/x.wav"), folder.read("calls/day/x.wav"));
    folder.fail("voice calls -o all.wav", 2, "must be a folder");
    folder.fail(
        "voice calls/cut.imb -o calls/cut.imb",
        2,
        "both input and output",
    );
    folder.fail("voice sounds", 1, "no .imb or .amb file");
}

#[test]
fn saved_encrypted_frames_are_silence() {
    let folder = Folder::new();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let frames = (0..1200).map(|n| if n % 12 == 0 { 0 } else { random.random() });
    folder.write("random.imb", Vec::from_iter(".imb".bytes().chain(frames)));
    folder.write("marked.imb", speech_file(Codec::FullRate));
    folder.write("marked.json", r#"{"encrypted": 1}"#);
    for name in ["random", "marked"] {
        assert!(
            folder
                .succeed(&format!("voice {name}.imb"))
                .stderr
                .contains("encrypted")
        );
        assert!(wav(&folder, &format!("{name}.wav")).iter().all(|&s| s == 0));
        folder.succeed(&format!("voice {name}.imb --force"));
        assert!(dbfs(&wav(&folder, &format!("{name}.wav"))) > -30.0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn sound_goes_to_alsa_or_to_a_player_or_is_said_to_be_missing() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::new();
    folder.write("a.imb", speech_file(Codec::FullRate));
    let said = without_a_card(&folder, "voice a.imb --play -o a.wav").stderr;
    assert!(String::from_utf8_lossy(&said).starts_with("twoslot: no sound card"));
    let sound = wav(&folder, "a.wav");
    assert!(played(&folder, "voice a.imb --play").starts_with(&sound));
    for (name, script) in [("pacat", "exit 1"), ("aplay", "exec /bin/cat > player.raw")] {
        folder.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    without_a_card(&folder, "voice a.imb --play");
    assert!(raw(&folder.read("player.raw")) == sound);
}
