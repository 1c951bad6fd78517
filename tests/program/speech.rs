//! Calls as sound.

#[path = "../library/speech/likeness.rs"]
mod likeness;

use std::fs;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use twoslot_protocol::call::Codec;

use crate::support::{Folder, pick};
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

/// The example speech as it sounds without a radio in the way.
fn reference(folder: &Folder, codec: Codec) -> Vec<i16> {
    folder.write("reference", speech_file(codec));
    folder.succeed("voice reference -o reference.wav");
    wav(folder, "reference.wav")
}

/// For each call that `line` saves, its sound if it has any.
fn saved(folder: &Folder, line: &str) -> Vec<Option<Vec<i16>>> {
    let ends = pick(&folder.events(line), "call_end", &["file", "sound"]);
    let sound = |end: &Value| {
        let beside = folder.path(end[0].as_str().unwrap()).with_extension("wav");
        assert_eq!(
            end[1].as_str().map(|name| folder.path(name)),
            beside.exists().then_some(beside)
        );
        end[1].as_str().map(|name| wav(folder, name))
    };
    ends.iter().map(sound).collect()
}

const MODES: [(&str, Codec); 3] = [
    ("p25p1", Codec::FullRate),
    ("p25p2", Codec::HalfRate),
    ("p25p2-in", Codec::HalfRate),
];

#[test]
fn a_call_keeps_its_length_through_a_cut_and_is_quiet_in_it_without_a_click() {
    for (mode, codec) in MODES {
        let folder = Folder::new();
        folder.succeed(&format!(
            "tx {mode} --call group=100,source=7001,voice=speech --ebn0 20 -o call.cf32"
        ));
        let rx = |name: &str| format!("rx {name} --rate 48000 --mode {mode} --out calls");
        let [Some(whole)] = &saved(&folder, &rx("call.cf32"))[..] else {
            panic!("{mode}")
        };
        assert_eq!(whole.len(), 432 * 160, "{mode}");
        assert!(likeness(&reference(&folder, codec), whole) > 0.99, "{mode}");

        let step = |sound: &[i16]| sound.windows(2).map(|pair| pair[0].abs_diff(pair[1])).max();
        for start in [63_840, 97_000, 151_111] {
            let mut signal = folder.read_cf32("call.cf32");
            signal[start..][..24_000].fill(Default::default());
            folder.write_cf32("cut.cf32", &signal);
            let [Some(cut)] = &saved(&folder, &rx("cut.cf32"))[..] else {
                panic!("{mode}")
            };
            assert_eq!(cut.len(), whole.len(), "{mode} {start}");
            let differs = |n: usize| whole[n] != 0 && cut[n..n + 2800].iter().all(|&s| s == 0);
            let gap = (start / 6 - 4000..start / 6 + 2000)
                .find(|&n| differs(n))
                .expect(mode);
            let end = gap + cut[gap..].iter().position(|&s| s != 0).unwrap();
            assert!(
                step(&cut[gap - 8..=gap]).max(step(&cut[end - 1..end + 4])) < Some(800),
                "{mode} {start}"
            );
            assert!(
                likeness(&whole[end..], &cut[end..]) > 0.95,
                "{mode} {start}"
            );
        }
    }
}

#[test]
fn an_encrypted_call_is_silent_wherever_it_is_joined_and_a_clear_one_is_not() {
    for (mode, _) in MODES {
        let folder = Folder::new();
        for (algorithm, is_clear) in [("84", false), ("80", true)] {
            let call =
                format!("group=100,source=7001,voice=speech,duration=2.16,algorithm={algorithm}");
            folder.succeed(&format!("tx {mode} --call {call} -o call.cf32"));
            let signal = folder.read_cf32("call.cf32");
            for start in [0, 21_000, 30_000, 39_000] {
                folder.write_cf32("late.cf32", &signal[start..]);
                let line =
                    format!("rx late.cf32 --rate 48000 --mode {mode} --out calls --pcm heard.raw");
                let [sound] = &saved(&folder, &line)[..] else {
                    panic!("{mode} {start}")
                };
                assert_eq!(
                    sound.as_ref().is_some_and(|sound| dbfs(sound) > -30.0),
                    is_clear,
                    "{mode} {start}"
                );
                assert!(raw(&folder.read("heard.raw")) == sound.clone().unwrap_or_default());
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn rx_plays_p25_and_ltr_or_gives_raw_sound_in_place_of_its_events() {
    let folder = Folder::new();
    let speech = reference(&folder, Codec::FullRate);
    folder.succeed("tx p25p1 --call group=100,source=7001,voice=speech -o p25.cf32");
    folder.succeed("tx ltr --group 05-221 --voice reference.wav -o ltr.cf32");
    for name in ["p25", "ltr"] {
        let rx = format!("rx {name}.cf32 --rate 48000");
        let piped = raw(&folder
            .command(&format!("{rx} --pcm -"))
            .output()
            .unwrap()
            .stdout);
        assert!(
            likeness(&speech, &piped) > 0.85 && (dbfs(&piped) + 21.0).abs() < 3.0,
            "{name}"
        );
        assert!(
            played(&folder, &format!("{rx} --play")).starts_with(&piped),
            "{name}"
        );
    }
    let output = without_a_card(&folder, "rx p25.cf32 --rate 48000 --play");
    assert!(String::from_utf8_lossy(&output.stderr).contains("no sound card"));
    assert!(String::from_utf8_lossy(&output.stdout).contains("call end"));
    folder.fail(
        "rx p25.cf32 --rate 48000 --pcm - --json",
        2,
        "takes standard output",
    );
    folder.fail(
        "rx p25.cf32 --rate 48000 --pcm p25.cf32",
        2,
        "both input and output",
    );
}

#[test]
fn the_example_site_speaks_and_its_follower_plays_the_group_of_highest_priority() {
    let folder = Folder::new();
    let (full, half) = (
        reference(&folder, Codec::FullRate),
        reference(&folder, Codec::HalfRate),
    );
    folder.write(
        "site.toml",
        include_str!("../../docs/examples/p25-site.toml"),
    );
    folder.write("groups.csv", "Decimal,Alpha Tag,Priority\n200,Fire,1\n");
    let sent = saved(
        &folder,
        "p25 site site.toml --seconds 9 -o site.sigmf-data --out sent",
    );
    let heard = saved(
        &folder,
        "p25 follow site.sigmf-data --talkgroups groups.csv --out heard --pcm one.raw",
    );
    for calls in [sent, heard] {
        let speaks = |sound: &&Vec<i16>| likeness(&full, sound).max(likeness(&half, sound)) > 0.97;
        let long = calls.iter().flatten().filter(|sound| sound.len() > 24_000);
        assert_eq!(long.filter(speaks).count(), 3);
    }
    // Group 100 starts first, and has less than a second before 200 cuts in.
    let one = raw(&folder.read("one.raw"));
    let late = (0..8000)
        .step_by(160)
        .map(|start| likeness(&half[..24_000], &one[start..][..24_000]));
    assert!(late.skip(1).step_by(5).fold(0.0, f64::max) > 0.97);
}
