//! What the decoder and the leveller sound like, by frequency and level.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use twoslot_protocol::call::{Codec, Confidence, Privacy, TimedFrame, VoiceFrame};
use twoslot_protocol::p1;
use twoslot_vocoder::{CallSound, Decoder, Leveller};

const CODECS: &[Codec] = &[
    Codec::FullRate,
    #[cfg(feature = "half-rate")]
    Codec::HalfRate,
];

fn decoded(frames: &[VoiceFrame]) -> Vec<f32> {
    let mut decoder = Decoder::new(frames[0].codec()).unwrap();
    frames.iter().flat_map(|f| decoder.decode(f)).collect()
}

/// Two seconds of a steady frame, once it has settled.
fn steady(frame: impl Fn(usize) -> VoiceFrame) -> Vec<f32> {
    decoded(&Vec::from_iter((0..125).map(frame))).split_off(4000)
}

fn full_rate(bits: [u8; 11]) -> impl Fn(usize) -> VoiceFrame {
    move |n| VoiceFrame::FullRate {
        bits: p1::nth_repeat(bits, n),
        errors: 0,
    }
}

fn with_errors(mut frame: VoiceFrame, count: u8) -> VoiceFrame {
    let (VoiceFrame::FullRate { errors, .. } | VoiceFrame::HalfRate { errors, .. }) = &mut frame;
    *errors = count;
    frame
}

fn dbfs(sound: &[f32]) -> f64 {
    let energy: f64 = sound.iter().map(|&s| f64::from(s).powi(2)).sum();
    10.0 * (energy / sound.len() as f64).log10()
}

/// The share of the power that is at `hertz`.
fn share(sound: &[f32], hertz: f64) -> f64 {
    let (mut re, mut im) = (0.0, 0.0);
    for (n, &s) in sound.iter().enumerate() {
        let (sin, cos) = (TAU * hertz * n as f64 / 8000.0).sin_cos();
        (re, im) = (re + f64::from(s) * cos, im + f64::from(s) * sin);
    }
    2.0 * (re * re + im * im) / (sound.len() as f64).powi(2) / 10f64.powf(dbfs(sound) / 10.0)
}

fn levelled(sound: &[f32], piece: usize) -> Vec<f32> {
    let (mut leveller, mut out) = (Leveller::default(), Vec::new());
    sound.chunks(piece).for_each(|s| leveller.push(s, &mut out));
    leveller.finish(&mut out);
    out.iter().map(|&s| f32::from(s) / 32768.0).collect()
}

#[test]
fn full_rate_test_patterns_have_their_frequency_and_level() {
    let tone = steady(full_rate(p1::TONE));
    assert!(share(&tone, 1010.53) > 0.95);
    assert!((dbfs(&tone) + 28.0).abs() < 0.2, "{}", dbfs(&tone));
    assert!(dbfs(&steady(full_rate(p1::SILENCE))) < -90.0);
}

#[cfg(feature = "half-rate")]
#[test]
fn half_rate_test_patterns_have_their_frequency_and_level() {
    let tone = steady(|_| twoslot_protocol::p2::TONE);
    // The table puts the nominal 1031.25 Hz at three times 343.761.
    assert!(share(&tone, 1031.283) > 0.999);
    assert!((dbfs(&tone) + 27.9).abs() < 0.1, "{}", dbfs(&tone));
    assert!(dbfs(&steady(|_| twoslot_protocol::p2::SILENCE)) < -85.0);
}

#[cfg(feature = "half-rate")]
#[test]
fn tone_frames_give_pairs_silence_or_nothing() {
    let tone = |id: u64| {
        let bits = 0xFEE << 37 | id << 29;
        steady(|_| VoiceFrame::HalfRate { bits, errors: 0 })
    };
    // The key 5 is nominally 770 and 1336 Hz.
    for hertz in [766.72, 1341.76] {
        assert!((share(&tone(133), hertz) - 0.5).abs() < 0.01);
    }
    for id in 0..=255 {
        let sounds = matches!(id, 5..=122 | 128..=163);
        assert_eq!(tone(id).iter().any(|&s| s != 0.0), sounds, "{id}");
    }
}

#[cfg(not(feature = "half-rate"))]
#[test]
fn half_rate_is_refused_where_it_is_left_out() {
    assert!(Decoder::new(Codec::HalfRate).is_err());
}

#[test]
fn speech_has_the_level_that_another_decoder_gives() {
    for (&codec, expected) in CODECS.iter().zip([-26.3, -27.6]) {
        let level = dbfs(&decoded(&codec.example_speech()));
        assert!((level - expected).abs() < 0.1, "{level}");
    }
}

#[test]
fn missing_frames_fade_to_silence_and_back_without_a_click() {
    let frame = full_rate(p1::TONE);
    let mut decoder = Decoder::new(Codec::FullRate).unwrap();
    let sound = (0..60).flat_map(|n| match n {
        20..45 => decoder.conceal(),
        _ => decoder.decode(&frame(n)),
    });
    let sound: Vec<f32> = sound.collect();
    assert!((dbfs(&sound[20 * 160..21 * 160]) + 28.0).abs() < 0.5);
    assert!(sound[24 * 160..45 * 160].iter().all(|&s| s == 0.0));
    // A steady sinusoid leaves nothing after this filter, and a step leaves its own size.
    let factor = 2.0 * (TAU * 1010.53 / 8000.0).cos() as f32;
    let rest = |s: &[f32]| (s[0] - factor * s[1] + s[2]).abs();
    let worst = |sound: &[f32]| sound.windows(3).map(rest).fold(0.0, f32::max);
    assert!(worst(&sound[20 * 160..]) < worst(&sound[10 * 160..20 * 160]) + 0.003);
    let tally = decoder.tally();
    assert_eq!((tally.decoded, tally.repeated, tally.muted), (35, 3, 22));
}

#[test]
fn the_standard_repeats_and_mutes_by_counts() {
    for (&codec, [first, repeats, mutes]) in CODECS.iter().zip([[2, 11, 13], [2, 6, 5]]) {
        let frame = codec.example_speech()[15];
        let tally = |first, total, frames| {
            let mut decoder = Decoder::new(codec).unwrap();
            for _ in 0..frames {
                decoder
                    .decode_by_counts(&with_errors(frame, total), Confidence::new(first, 0, 0.0));
            }
            decoder.tally()
        };
        assert_eq!(tally(first, repeats, 1).repeated, 1);
        assert_eq!(tally(first - 1, repeats, 1).repeated, 0);
        assert_eq!(tally(first, repeats - 1, 1).repeated, 0);
        assert!(tally(0, mutes, 200).muted > 100);
        assert_eq!(tally(0, mutes - 2, 200).muted, 0);
    }
}

#[test]
fn confidence_overrules_counts() {
    for &codec in CODECS {
        let frame = codec.example_speech()[15];
        let mut decoder = Decoder::new(codec).unwrap();
        decoder.decode_by_confidence(&with_errors(frame, 15), Confidence::new(4, 0, 0.01));
        assert_eq!(decoder.tally().repeated, 0);
        decoder.decode_by_confidence(&frame, Confidence::new(0, 0, 0.95));
        assert_eq!(decoder.tally().repeated, 1);
    }
}

#[test]
fn random_frames_stay_in_range_and_leave_no_drone() {
    let mut rng = ChaCha8Rng::seed_from_u64(14);
    for case in 0..400 {
        let codec = CODECS[case % CODECS.len()];
        let mut decoder = Decoder::new(codec).unwrap();
        let most_errors = [0, 3, 20, 255][rng.random_range(0..4)];
        for _ in 0..20 {
            let errors = rng.random_range(0..=most_errors);
            let frame = match codec {
                Codec::FullRate => VoiceFrame::FullRate {
                    bits: rng.random(),
                    errors,
                },
                Codec::HalfRate => VoiceFrame::HalfRate {
                    bits: rng.random(),
                    errors,
                },
            };
            // The same frame again and again winds the predictor up furthest.
            for _ in 0..[1, 1, 12][rng.random_range(0..3)] {
                let confidence = Confidence::new(errors / 4, errors / 8, rng.random());
                let sound = match rng.random_range(0..8) {
                    0 => decoder.conceal(),
                    1..4 => decoder.decode_by_confidence(&frame, confidence),
                    _ => decoder.decode_by_counts(&frame, confidence),
                };
                assert!(sound.iter().all(|s| s.abs() <= 1.0), "case {case}");
            }
        }
        let invalid = full_rate([0xFF; 11])(0);
        let after = Vec::from_iter((0..5).map(|_| decoder.decode(&invalid)));
        assert_eq!(after[4], [0.0; 160], "case {case}");
    }
}

#[test]
fn quiet_and_loud_speech_come_out_alike() {
    let sound = decoded(&Codec::FullRate.example_speech());
    for gain in [-23.0, -10.0, 0.0, 12.0] {
        let scaled = Vec::from_iter(sound.iter().map(|s| s * 10f32.powf(gain / 20.0)));
        let out = levelled(&scaled, 160);
        assert!((dbfs(&out) + 21.5).abs() < 2.5, "{gain}: {}", dbfs(&out));
        assert!(dbfs(&out[..16000]) > -29.0, "{}", dbfs(&out[..16000]));
        assert!(out.iter().all(|s| s.abs() < 0.9));
    }
}

#[test]
fn levelling_keeps_length_and_silence_however_the_input_is_cut() {
    let mut sound = decoded(&Codec::FullRate.example_speech()[..60]);
    sound[4000..4004].copy_from_slice(&[f32::NAN, f32::MAX, f32::INFINITY, -3.0]);
    for length in [0, 1, 160, 161, 9000] {
        let whole = levelled(&sound[..length], 10_000);
        assert_eq!(whole.len(), length);
        assert_eq!(whole, levelled(&sound[..length], 7));
        assert!(whole.iter().all(|s| s.abs() < 0.9));
    }
    assert!(dbfs(&levelled(&steady(full_rate(p1::SILENCE)), 160)) < -75.0);
}

#[test]
fn frames_wait_until_their_call_is_known_to_be_clear() {
    use Privacy::{Clear, Encrypted, Unknown};
    let frames_out = |privacy: &[Privacy], clear: bool| {
        let (mut sound, mut out) = (CallSound::new(Codec::FullRate).unwrap(), Vec::new());
        for (n, &privacy) in privacy.iter().enumerate() {
            let (time, frame) = (VoiceFrame::DURATION * n as u32, full_rate(p1::TONE)(n));
            sound.push(
                &TimedFrame {
                    time,
                    frame,
                    confidence: None,
                    privacy,
                },
                &mut out,
            );
        }
        sound.finish(clear, &mut out);
        let loud = out
            .chunks(160)
            .filter(|frame| frame.iter().any(|&s| s != 0));
        (out.len() / 160, loud.count())
    };
    assert_eq!(frames_out(&[Unknown, Unknown, Clear], false), (3, 3));
    assert_eq!(frames_out(&[Unknown, Unknown, Encrypted], true), (0, 0));
    assert_eq!(frames_out(&[Clear, Unknown, Encrypted], false), (1, 1));
    assert_eq!(frames_out(&[Unknown; 3], true), (3, 3));
    assert_eq!(frames_out(&[Unknown; 600], false), (600, 0));
}

#[test]
fn random_frames_look_encrypted_and_no_second_of_speech_does() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for &codec in CODECS {
        assert!(
            !codec
                .example_speech()
                .windows(50)
                .any(twoslot_vocoder::looks_encrypted)
        );
        let mut frame = |_| match codec {
            Codec::FullRate => VoiceFrame::FullRate {
                bits: rng.random(),
                errors: 0,
            },
            Codec::HalfRate => VoiceFrame::HalfRate {
                bits: rng.random(),
                errors: 0,
            },
        };
        let random = Vec::from_iter((0..50_000).map(&mut frame));
        let missed = random
            .chunks(50)
            .filter(|second| !twoslot_vocoder::looks_encrypted(second));
        assert!(missed.count() < 15);
    }
}

#[cfg(feature = "half-rate")]
#[test]
fn a_faded_burst_of_two_frames_that_is_read_as_four_adds_no_time() {
    let (mut sound, mut out) = (CallSound::new(Codec::HalfRate).unwrap(), Vec::new());
    for slot in 0..18 {
        let (count, doubt) = match slot {
            10 => (4, 1.0),
            _ => ([4, 4, 4, 4, 2, 0][slot % 6], 0.0),
        };
        let timed = TimedFrame {
            time: VoiceFrame::DURATION * 3 * slot as u32,
            frame: twoslot_protocol::p2::TONE,
            confidence: Some(Confidence::new(0, 0, doubt)),
            privacy: Privacy::Clear,
        };
        (0..count).for_each(|_| sound.push(&timed, &mut out));
    }
    sound.finish(true, &mut out);
    assert_eq!(out.len(), 54 * 160);
}
