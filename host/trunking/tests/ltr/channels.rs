//! Shared channels, conventional users and identification.

use crate::{THREE, Timeline, assert_near, run, simulate, site_file};

/// Home 01 is in use while a stranger is on 05, and two more callers come: during and after.
fn contest(settings: &str, stranger: &str) -> Timeline {
    let site = format!("repeater = [{{ number = 1 }}, {{ number = 5, {settings} }}]");
    run(
        &site,
        &["a 01-001", "b 01-002"],
        &["1 talk a seconds = 15", stranger, "4 talk b", "12 talk b"],
    )
}

#[test]
fn level_one_yields_to_another_licensees_radio_but_cannot_hear_its_repeater() {
    let timeline = contest("shared = 'level-one'", "2 co-channel-radio 5 seconds = 4");
    let [_, _, back, _] = timeline.shows([
        "05 leaves the pool",
        "b busy",
        "05 returns to the pool",
        "05 b proceed",
    ]);
    assert_near(back, 8.0, 0.1);
    contest(
        "shared = 'level-one'",
        "2 co-channel-repeater 5 seconds = 1",
    )
    .lacks("leaves the pool");
}

#[test]
fn level_two_yields_to_a_repeater_too_and_ignores_its_own() {
    for stranger in [
        "2 co-channel-repeater 5 seconds = 4",
        "2 co-channel-radio 5 seconds = 4",
    ] {
        let timeline = contest("shared = 'level-two'", stranger);
        timeline.shows([
            "05 leaves the pool",
            "b busy",
            "05 returns to the pool",
            "05 b proceed",
        ]);
        assert_eq!(timeline.times("leaves the pool").len(), 1);
    }
}

#[test]
fn conventional_user_is_repeated_and_takes_the_channel_out_of_the_pool() {
    for code in ["100.0", "D023"] {
        let timeline = contest(
            "conventional = ['100.0', 'D023']",
            &format!("2 conventional 5 squelch = '{code}', seconds = 4"),
        );
        timeline.shows([
            &format!("05 conventional user {code}"),
            "05 repeats audio",
            "b busy",
            "05 conventional user ends",
            "05 b proceed",
        ]);
        assert!(timeline.times("05 sends").iter().all(|&time| time > 12.0));
    }
    contest(
        "conventional = ['100.0']",
        "2 conventional 5 squelch = '103.5', seconds = 1",
    )
    .lacks("conventional user");
}

#[test]
fn callers_are_sent_to_a_shared_channel_last() {
    let site = "repeater = [{ number = 1 }, { number = 5, shared = 'level-one' }, { number = 9 }]";
    let events = ["1 talk a seconds = 5", "2 talk b seconds = 5", "3 talk c"];
    run(site, &["a 01-001", "b 01-002", "c 01-003"], &events).shows([
        "01 granted",
        "09 granted",
        "05 granted",
    ]);
}

#[test]
fn every_channel_identifies_at_uhf_and_only_the_first_at_800_mhz() {
    for (band, expected) in [
        ("vhf", "01 05 09"),
        ("uhf", "01 05 09"),
        ("800", "01"),
        ("900", "01"),
    ] {
        let site = format!("band = '{band}'\ncall_sign = 'WQZZ999'\nidentify_every = 20\n{THREE}");
        let timeline = simulate(&site_file("seconds = 35", &site, &["a 01-001"], &[""; 0]));
        let senders = timeline
            .lines()
            .filter(|(_, line)| line.contains("identifies as WQZZ999"));
        assert_eq!(
            Vec::from_iter(senders.map(|(_, line)| line[..2].to_owned())).join(" "),
            expected
        );
        timeline.lacks("a hears");
    }
}

#[test]
fn identification_holds_off_until_the_channel_has_been_quiet() {
    let site = format!("band = '800'\ncall_sign = 'WQZZ999'\nidentify_every = 10\n{THREE}");
    let timeline = run(&site, &["a 01-001"], &["8 talk a seconds = 5", "20 talk a"]);
    // A caller during the Morse is sent elsewhere.
    let [freed, identified, _] = timeline.shows(["01 free after", "01 identifies", "05 a proceed"]);
    assert_near(identified - freed, 5.0, 0.05);
}
