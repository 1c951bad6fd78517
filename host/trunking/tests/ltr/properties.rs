//! What must hold on a crowded site of 20 repeaters, whatever is lost and whatever fails.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_trunking::ltr::Event;

use crate::{Timeline, simulate, site_file};

const RADIOS: usize = 120;

/// Two radios share each group. Every fifth group is for the telephone.
fn group(radio: usize) -> String {
    let place = radio / 2;
    format!(
        "{:02}-{:03}",
        1 + place % 7 * 3,
        if place.is_multiple_of(5) { 200 } else { 1 } + place / 7
    )
}

/// A minute of calls, many of them begun together, with `failures` at 30 s.
fn crowd(seed: u64, failures: &[u8]) -> Timeline {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let repeaters =
        Vec::from_iter((1..=20).map(|n| format!("{{ number = {n}, line = {} }}", n % 4 == 0)))
            .join(", ");
    let site = format!(
        "invalid = ['04-001']\nblock = [{{}}, {{ first = 200, use = 'interconnect' }}]\nrepeater = [{repeaters}]"
    );
    let radios = Vec::from_iter((0..RADIOS).map(|radio| format!("r{radio} {}", group(radio))));
    let mut events = Vec::from_iter(failures.iter().map(|number| format!("30 fail {number}")));
    for _ in 0..100 {
        let at = random.random_range(0.0..60.0);
        for _ in 0..random.random_range(1..4) {
            let (radio, seconds) = (
                random.random_range(0..RADIOS),
                random.random_range(0.0..8.0),
            );
            events.push(format!(
                "{} talk r{radio} seconds = {seconds}",
                at + random.random_range(0.0..0.15)
            ));
        }
    }
    let (loss, capture) = ((seed % 4) as f64 * 0.05, (seed % 3) as f64 * 0.4);
    let top = format!(
        "seed = {seed}\nseconds = 120\nair = {{ word_loss = {loss}, capture = {capture} }}"
    );
    simulate(&site_file(&top, &site, &radios, &events))
}

/// Checks the three promises, and gives the calls that went through and those that collided first.
fn audit(timeline: &Timeline) -> (usize, usize) {
    let (mut owners, mut open) = (BTreeMap::new(), BTreeMap::new());
    let (mut served, mut collided) = (0, 0);
    for entry in &timeline.0 {
        let radio = entry
            .radio
            .as_ref()
            .map(|name| name[1..].parse::<usize>().unwrap());
        match entry.event {
            Event::Granted { group } => {
                assert_eq!(owners.insert(entry.repeater, group), None, "{entry:?}")
            }
            Event::Freed { group, .. } => {
                assert_eq!(owners.remove(&entry.repeater), Some(group), "{entry:?}")
            }
            Event::Failed => drop(owners.remove(&entry.repeater)),
            Event::Proceed {
                group, attempts, ..
            } => {
                // The answer may have been on its way while the call ended, but is never another's.
                assert!(
                    owners
                        .get(&entry.repeater)
                        .is_none_or(|&owner| owner == group),
                    "{entry:?}"
                );
                (served, collided) = (served + 1, collided + usize::from(attempts > 1));
            }
            Event::Unmuted { group: heard } => {
                assert_eq!(heard.to_string(), group(radio.unwrap()), "{entry:?}");
                assert!(
                    owners
                        .get(&entry.repeater)
                        .is_none_or(|&owner| owner == heard),
                    "{entry:?}"
                );
                open.insert(radio, entry.repeater);
            }
            Event::Muted => drop(open.remove(&radio)),
            _ => {}
        }
    }
    assert!(
        owners.is_empty() && open.is_empty(),
        "still in use: {owners:?}, {open:?}"
    );
    (served, collided)
}

#[test]
fn no_repeater_has_two_groups_no_radio_hears_another_and_all_come_free() {
    for seed in 0..24 {
        let (served, collided) = audit(&crowd(seed, &[]));
        assert!(
            served > 80 && collided > 10,
            "seed {seed}: {served} served, {collided} collided"
        );
    }
}

#[test]
fn site_carries_on_when_the_master_and_other_controllers_fail() {
    for seed in 0..8 {
        let timeline = crowd(seed, &[1, 2, 3 + seed as u8]);
        audit(&timeline);
        let [_, master] = timeline.shows(["01 fails", "is sync master"]);
        assert!(master < 30.2);
        let later = timeline
            .times("proceed")
            .into_iter()
            .filter(|&time| time > 31.0)
            .count();
        assert!(later > 25, "seed {seed}: {later} calls after the failures");
    }
}
