use std::fs::File;
use std::time::SystemTime;

use chrono::DateTime;

use super::*;
use crate::config::Retention;
use crate::store::Store;
use crate::store::sound::Sound;
use crate::testing::{record, tone};

fn save(store: &Store, mut record: Record) -> PathBuf {
    store.out().join(
        store
            .save(&mut record, &Sound::new(tone(1.0)), true, true)
            .unwrap(),
    )
}

/// The seconds at which the calls that match began.
fn found(index: &Index, change: impl Fn(&mut Query)) -> Vec<i64> {
    let mut query = Query {
        limit: 2,
        ..Query::default()
    };
    change(&mut query);
    let mut seconds = Vec::new();
    loop {
        let page = index.search(&query).unwrap();
        seconds.extend(
            page.calls
                .iter()
                .map(|call| call.start.timestamp() - 1_736_154_000),
        );
        match page.next {
            Some(next) => query.after = Some(next.to_string().parse().unwrap()),
            None => return seconds,
        }
    }
}

fn all(index: &Index) -> Vec<i64> {
    found(index, |_| {})
}

#[test]
fn calls_are_found_by_each_key_and_page_after_page() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    let mut other_talker = record(4, 200);
    other_talker.talkers[0].src = 7002;
    for call in [
        record(1, 100),
        record(1, 101),
        record(1, 102),
        Record {
            short_name: "city".into(),
            ..record(2, 100)
        },
        Record {
            patched_talkgroups: vec![900, 100],
            ..record(3, 900)
        },
        other_talker,
        Record {
            unit_call: 1,
            ..record(5, 100)
        },
    ] {
        save(&store, call);
    }
    let index = Index::open_fresh(folder.path()).unwrap();
    let time = |second: i64| DateTime::from_timestamp(1_736_154_000 + second, 0);
    assert_eq!(all(&index), [5, 4, 3, 2, 1, 1, 1]);
    assert_eq!(found(&index, |q| q.group = Some(100)), [3, 2, 1]);
    assert_eq!(
        found(&index, |q| (q.group, q.system) =
            (Some(100), Some("city".into()))),
        [2]
    );
    assert_eq!(found(&index, |q| q.source = Some(7002)), [4]);
    assert_eq!(found(&index, |q| q.source = Some(100)), [5]);
    assert_eq!(
        found(&index, |q| (q.source, q.group) = (Some(7001), Some(200))),
        [0; 0]
    );
    assert_eq!(
        found(&index, |q| (q.source, q.group) = (Some(7001), Some(900))),
        [3]
    );
    assert_eq!(
        found(&index, |q| (q.since, q.until) = (time(2), time(5))),
        [4, 3, 2]
    );
}

fn backdate(folder: &Path) {
    for entry in fs::read_dir(folder)
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().is_dir())
    {
        backdate(&entry.path());
    }
    File::open(folder)
        .unwrap()
        .set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(1000))
        .unwrap();
}

#[test]
fn index_follows_the_files_and_is_rebuilt_when_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let (out, store) = (folder.path(), Store::open(folder.path()).unwrap());
    let [first, second, next_week] =
        [1, 2, 600_000].map(|second| save(&store, record(second, 100)));
    fs::write(
        first.with_file_name("9-call_9.json"),
        r#"{"talkgroup": 9, "start_time": 1}"#,
    )
    .unwrap();
    backdate(out);
    assert_eq!(all(&Index::open_fresh(out).unwrap()), [600_000, 2, 1]);
    fs::remove_file(first).unwrap();
    fs::remove_file(second.with_extension("wav")).unwrap();
    fs::remove_dir_all(next_week.parent().unwrap()).unwrap();
    save(&store, record(0, 100));
    let index = Index::open_fresh(out).unwrap();
    assert_eq!(found(&index, |q| q.source = Some(7001)), [2, 0]);
    let audio = index
        .search(&Query::default())
        .unwrap()
        .calls
        .remove(0)
        .audio;
    assert_eq!(out.join(audio.unwrap()), second.with_extension("mp3"));
    drop(index);
    fs::write(Index::path(out), [7; 9000]).unwrap();
    assert_eq!(all(&Index::open_fresh(out).unwrap()), [2, 0]);
    Index::open(out)
        .unwrap()
        .database
        .pragma_update(None, "user_version", 2)
        .unwrap();
    assert!(
        Index::open_fresh(out)
            .unwrap_err()
            .to_string()
            .contains("format 2")
    );
}

#[test]
fn retention_deletes_the_oldest_of_our_files_and_no_others() {
    let folder = tempfile::tempdir().unwrap();
    let (out, store) = (folder.path(), Store::open(folder.path()).unwrap());
    let days = [0, 1, 2, 3, 4].map(|day| save(&store, record(day * 86_400, 100)));
    let name = days[0].file_name().unwrap();
    fs::create_dir(out.join("keep")).unwrap();
    let others = [
        out.join("keep").join(name),
        days[0].with_extension("m4a"),
        days[0].with_file_name("best-call_1.json"),
    ];
    for other in &others {
        fs::copy(&days[0], other).unwrap();
    }
    let mut index = Index::open_fresh(out).unwrap();
    let (now, each) = (
        record(4 * 86_400 + 1, 0).start(),
        index.bytes().unwrap() / 5,
    );
    assert_eq!(index.prune(Retention::default(), now).unwrap(), 0);
    let age = Retention {
        age: Some(Duration::from_secs(3 * 86_400)),
        bytes: None,
    };
    assert_eq!(index.prune(age, now).unwrap(), 2);
    assert_eq!(
        index
            .prune(
                Retention {
                    bytes: Some(each * 5 / 2),
                    ..age
                },
                now
            )
            .unwrap(),
        1
    );
    assert_eq!(
        days.each_ref()
            .map(|day| day.with_extension("wav").exists()),
        [false, false, false, true, true]
    );
    assert!(others.iter().all(|other| other.exists()) && !days[1].parent().unwrap().exists());
    assert_eq!(
        found(&index, |q| q.group = Some(100)),
        [4 * 86_400, 3 * 86_400, 0, 0]
    );
}

#[test]
fn second_recorder_is_kept_out_and_no_file_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    assert!(
        Store::open(folder.path())
            .unwrap_err()
            .to_string()
            .contains("another recorder")
    );
    assert_ne!(save(&store, record(0, 1)), save(&store, record(0, 1)));
}
