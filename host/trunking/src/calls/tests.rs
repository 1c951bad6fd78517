use std::time::Duration;

use twoslot_protocol::call::{CallIndication, Destination, Encryption, Start, Talker, VoiceFrame};
use twoslot_protocol::ids::{AlgorithmId, GroupId, KeyId, UnitId};

use twoslot_protocol::call::{Confidence, Privacy};

use super::*;

const VOICE: CallIndication = CallIndication::Voice(VoiceFrame::HalfRate { bits: 7, errors: 1 });
const AES: Encryption = Encryption {
    algorithm: AlgorithmId::masked(0x84),
    key: KeyId::masked(5),
};

fn header(group: u64, source: u64, encryption: Encryption) -> CallIndication {
    let (group, source) = (GroupId::masked(group), UnitId::masked(source));
    CallIndication::Start(Start {
        group,
        source,
        encryption,
    })
}

fn talker(group: u64, source: u64, encrypted: bool) -> CallIndication {
    let (destination, source) = (
        Destination::Group(GroupId::masked(group)),
        UnitId::masked(source),
    );
    CallIndication::Talker(Talker {
        destination,
        source,
        emergency: false,
        encrypted,
    })
}

/// The calls as started and as ended, from signs at times in milliseconds.
fn track(signs: &[(u64, CallIndication)]) -> Vec<(Call, Call, Ending)> {
    let (mut tracker, mut changes) = (Tracker::default(), Vec::new());
    for &(time, sign) in signs {
        tracker.push(Duration::from_millis(time), sign, &mut changes);
    }
    tracker.finish(
        Duration::from_millis(signs[signs.len() - 1].0),
        &mut changes,
    );
    assert!(changes.is_sorted_by_key(|&(time, _)| time));
    let calls = changes.split_inclusive(|(_, change)| matches!(change, Change::Ended(..)));
    let whole = |call: &[(Duration, Change)]| match *call {
        [
            (_, Change::Started(first)),
            ref voice @ ..,
            (_, Change::Ended(last, ending)),
        ] => {
            assert!(
                voice
                    .iter()
                    .all(|(_, change)| matches!(change, Change::Voice(_)))
            );
            assert_eq!(voice.len(), last.frames as usize);
            (first, last, ending)
        }
        _ => panic!("not one call: {call:?}"),
    };
    calls.map(whole).collect()
}

fn sources(calls: &[(Call, Call, Ending)]) -> Vec<u32> {
    calls
        .iter()
        .map(|(call, ..)| call.source.map_or(0, UnitId::get))
        .collect()
}

#[test]
fn repeated_headers_talkers_and_ends_make_one_call() {
    let start = header(9, 100, Encryption::NONE);
    let user = talker(9, 100, false);
    let end = CallIndication::End;
    let signs = [user, start, start, VOICE, user, VOICE, end, end];
    let calls = track(&Vec::from_iter((0..).step_by(60).zip(signs)));
    let [(first, last, Ending::Released)] = calls[..] else {
        panic!("{calls:?}")
    };
    assert_eq!(
        first.destination,
        Some(Destination::Group(GroupId::masked(9)))
    );
    assert_eq!(
        (first.start, last.frames, last.errors),
        (Duration::from_millis(60), 2, 2)
    );
}

#[test]
fn neither_a_name_nor_voice_starts_a_call_alone() {
    assert_eq!(
        track(&[(0, talker(9, 100, false)), (900, talker(9, 100, false))]),
        []
    );
    assert_eq!(
        track(&[(0, VOICE), (900, VOICE), (950, CallIndication::End)]),
        []
    );
}

#[test]
fn voice_before_a_late_name_is_kept_within_a_bound() {
    let mut signs = Vec::from_iter((0..200).map(|n| (20 * n, VOICE)));
    signs.push((4000, talker(9, 100, false)));
    let (first, last, _) = track(&signs)[0];
    assert_eq!((first.start, last.frames), (Duration::from_secs(1), 150));
}

#[test]
fn a_clear_call_after_an_encrypted_one_is_clear() {
    let calls = track(&[
        (0, header(9, 100, AES)),
        (60, VOICE),
        (120, CallIndication::End),
        (180, talker(9, 100, true)),
        (240, header(9, 100, Encryption::NONE)),
        (300, VOICE),
    ]);
    let flags = Vec::from_iter(calls.iter().map(|(a, b, _)| (a.encrypted, b.encrypted)));
    assert_eq!(flags, [(true, true), (false, false)]);
    assert_eq!(calls[0].0.encryption, Some(AES));
}

#[test]
fn an_encrypted_call_joined_late_is_announced_with_its_algorithm() {
    let calls = track(&[
        (0, VOICE),
        (60, talker(9, 100, true)),
        (300, CallIndication::Encryption(AES)),
    ]);
    assert_eq!(calls[0].0.encryption, Some(AES));
}

#[test]
fn a_clear_call_stays_clear_when_the_next_talkers_encryption_sync_comes_before_their_name() {
    let [clear, aes] = [Encryption::NONE, AES].map(CallIndication::Encryption);
    let signs = [
        header(9, 100, Encryption::NONE),
        talker(9, 100, false),
        VOICE,
        clear,
        VOICE,
        aes,
        VOICE,
        talker(9, 200, true),
    ];
    let calls = track(&Vec::from_iter((0..).step_by(60).zip(signs)));
    let summary = calls
        .iter()
        .map(|(_, call, _)| (call.source.map(UnitId::get), call.encrypted));
    assert_eq!(
        Vec::from_iter(summary),
        [(Some(100), false), (Some(200), true)]
    );
}

#[test]
fn a_special_address_neither_names_the_talker_nor_splits_the_call() {
    let signs = [
        talker(9, 0, false),
        VOICE,
        talker(9, 100, false),
        talker(9, 0xFF_FFFF, false),
        VOICE,
    ];
    assert_eq!(
        sources(&track(&Vec::from_iter((0..).step_by(200).zip(signs)))),
        [100]
    );
}

#[test]
fn a_new_talker_or_header_ends_a_call_whose_end_was_lost() {
    let start = header(9, 200, Encryption::NONE);
    let signs = [
        talker(9, 100, false),
        VOICE,
        talker(9, 200, false),
        VOICE,
        start,
        VOICE,
    ];
    let calls = track(&Vec::from_iter((0..).step_by(200).zip(signs)));
    assert_eq!(sources(&calls), [100, 200, 200]);
    let endings = Vec::from_iter(calls.iter().map(|call| call.2));
    assert_eq!(endings, [Ending::Replaced, Ending::Replaced, Ending::Cut]);
}

#[test]
fn the_previous_talker_named_just_after_a_header_is_ignored() {
    let signs = [
        header(9, 200, Encryption::NONE),
        VOICE,
        talker(9, 100, false),
        VOICE,
    ];
    assert_eq!(
        sources(&track(&Vec::from_iter((0..).step_by(60).zip(signs)))),
        [200]
    );
}

#[test]
fn a_short_fade_does_not_end_a_call_and_a_long_one_does() {
    let calls = track(&[
        (0, talker(9, 100, false)),
        (0, VOICE),
        (1900, VOICE),
        (4000, VOICE),
    ]);
    let [(_, last, Ending::Lost)] = calls[..] else {
        panic!("{calls:?}")
    };
    assert_eq!(
        (last.frames, last.duration),
        (2, Duration::from_millis(1900))
    );
}

#[test]
fn any_five_signs_give_whole_calls() {
    let choices = [
        header(9, 1, AES),
        header(0, 0, AES),
        talker(9, 1, false),
        talker(8, 2, true),
        VOICE,
        CallIndication::End,
    ];
    let mut calls = 0;
    for pick in 0..choices.len().pow(5) {
        for step in [60, 700, 2500] {
            let sign = |n: u32| (step * u64::from(n), choices[pick / 6usize.pow(n) % 6]);
            calls += track(&Vec::from_iter((0..5).map(sign))).len();
        }
    }
    assert!(calls > 10_000);
}

/// What is said of each voice frame, from indications 60 ms apart. `None` is a lost burst.
fn privacy(indications: &[Option<CallIndication>]) -> Vec<Privacy> {
    let (mut tracker, mut progress) = (CallTracker::default(), Vec::new());
    for (indication, n) in indications.iter().zip(0..) {
        indication
            .inspect(|&sign| tracker.push(Duration::from_millis(60 * n), sign, &mut progress));
    }
    tracker.finish(Duration::from_secs(9), &mut progress);
    let voice = progress.iter().filter_map(|(_, progress)| match progress {
        Progress::Voice(timed) => Some(timed.privacy),
        _ => None,
    });
    voice.collect()
}

#[test]
fn voice_is_clear_only_while_an_algorithm_vouches_for_it() {
    use Privacy::{Clear, Encrypted, Unknown};
    let (voice, user) = (Some(VOICE), Some(talker(1, 2, false)));
    let [clear, aes] = [Encryption::NONE, AES].map(|e| Some(CallIndication::Encryption(e)));
    assert_eq!(
        privacy(&[voice, user, voice, aes, voice]),
        [Unknown, Unknown, Encrypted]
    );
    assert_eq!(privacy(&[voice, clear, user, voice]), [Clear, Clear]);
    let start = Some(header(1, 2, Encryption::NONE));
    let fade = [
        start, user, voice, None, None, None, None, voice, clear, voice,
    ];
    assert_eq!(privacy(&fade), [Clear, Unknown, Clear]);
    let switched = [
        start,
        user,
        voice,
        Some(talker(1, 2, true)),
        voice,
        aes,
        voice,
    ];
    assert_eq!(privacy(&switched), [Clear, Unknown, Encrypted]);

    assert_eq!(
        privacy(&[&[user][..], &[voice; 30]].concat()),
        [Unknown; 30]
    );
}

#[test]
fn a_held_frame_keeps_its_time_and_its_confidence() {
    let (mut tracker, mut progress) = (CallTracker::default(), Vec::new());
    let doubtful = Confidence::new(3, 0, 0.7);
    let signs = [
        CallIndication::Confidence(doubtful),
        VOICE,
        VOICE,
        talker(1, 2, false),
    ];
    for (sign, time) in signs.into_iter().zip([1, 1, 2, 3]) {
        tracker.push(Duration::from_secs(time), sign, &mut progress);
    }
    let [_, (_, Progress::Voice(first)), (_, Progress::Voice(second))] = progress[..] else {
        panic!()
    };
    assert_eq!(
        (first.time.as_secs(), first.confidence),
        (1, Some(doubtful))
    );
    assert_eq!((second.time.as_secs(), second.confidence), (2, None));
}
