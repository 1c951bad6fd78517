//! The handshake, trunking between repeaters, validation and the bus.

use twoslot_trunking::ltr::Event;

use crate::{THREE, assert_near, run, simulate, site_file};

#[test]
fn group_05_221_gets_its_home_in_280_ms_and_frees_it_at_once() {
    let timeline = run(
        THREE,
        &["a 05-221", "b 05-221", "c 05-220"],
        &["1 talk a seconds = 2"],
    );
    let [pressed, _, _, proceed, _, released, freed, _, _] = timeline.shows([
        "05 a calls 05-221",
        "05 a sends REQ 05-221 on 05",
        "05 sends COL 05-221 on 05, free 09",
        "05 a proceed",
        "05 a sends EOT 05-221",
        "05 a releases",
        "05 free after 05-221",
        "05 sends EOT 05-221, free 05",
        "05 b mutes",
    ]);
    assert_near(proceed - pressed, 0.28, 0.005);
    assert_near(freed, released, 0.01);
    timeline.shows(["05 b hears 05-221", "05 repeats audio"]);
    timeline.lacks("c hears");
    // The published REQ and EOT for this group.
    let sent = |hex: &str| {
        timeline
            .0
            .iter()
            .any(|entry| entry.event.to_string().contains(hex))
    };
    assert!(sent("AC0A5DDFAF") && sent("AC3E5DDF9E"));
}

#[test]
fn busy_home_sends_a_caller_to_the_free_repeater_and_collects_the_group_there() {
    let radios = ["a 05-001", "b 05-002", "c 05-002"];
    let timeline = run(
        THREE,
        &radios,
        &["1 talk a seconds = 3", "2 talk b seconds = 5", "9 talk c"],
    );
    let [_, _, _, _, home_free] = timeline.shows([
        "09 granted to 05-002",
        "05 sends COL 05-002 on 09, free 01",
        "09 c hears 05-002",
        "a releases",
        "05 free after 05-001",
    ]);
    // The home goes on collecting although it is free, and the reply is trunked anew.
    assert!(
        timeline
            .times("05 sends COL 05-002 on 09, free 05")
            .iter()
            .any(|&time| time > home_free + 1.0)
    );
    timeline.shows([
        "09 free after 05-002",
        "05 granted to 05-002",
        "05 b hears 05-002",
    ]);
}

#[test]
fn busy_home_gives_every_third_word_to_its_own_call() {
    let site = "repeater = [{ number = 1 }, { number = 2 }, { number = 3 }, { number = 4 }, { number = 5 }]";
    let radios = Vec::from_iter((1..=5).map(|n| format!("r{n} 01-00{n}")));
    let events = Vec::from_iter((1..=5).map(|n| format!("{n} talk r{n} seconds = 9")));
    let timeline = simulate(&site_file("", site, &radios, &events));
    let words = timeline
        .lines()
        .filter(|(time, line)| (6.0..9.0).contains(time) && line.starts_with("01 sends COL"));
    let order: String = words
        .map(|(_, line)| line.split(" on 0").nth(1).unwrap()[..1].to_owned())
        .collect();
    assert!(
        order.contains("123145123145") || order.contains("134152134152"),
        "{order}"
    );
}

#[test]
fn caller_gets_the_busy_tone_without_sending_when_no_repeater_is_free() {
    let radios = ["a 01-001", "b 01-002", "c 01-003", "d 01-004"];
    let timeline = run(
        THREE,
        &radios,
        &[
            "1 talk a seconds = 5",
            "2 talk b seconds = 5",
            "3 talk c seconds = 5",
            "4 talk d",
            "10 talk d",
        ],
    );
    let [_, busy, retry, _] = timeline.shows(["none free", "d busy", "d sends REQ", "d proceed"]);
    assert!(busy < 4.3 && retry >= 10.0);
}

#[test]
fn radio_out_of_coverage_tries_five_times_and_has_no_service() {
    let timeline = run(THREE, &["a 01-001"], &["0 leave-coverage a", "1 talk a"]);
    assert_eq!(timeline.times("a sends REQ").len(), 5);
    timeline.shows(["a no service"]);
    timeline.lacks("granted");
}

#[test]
fn colliding_callers_both_get_through() {
    let timeline = run(
        THREE,
        &["a 01-001", "b 01-002"],
        &["1 talk a seconds = 4", "1.02 talk b seconds = 4"],
    );
    let retried = |entry: &&twoslot_trunking::ltr::Entry| {
        matches!(entry.event, Event::Proceed { attempts: 2.., .. })
    };
    assert_eq!(
        timeline.0.iter().filter(retried).count(),
        2,
        "{}",
        timeline.dump()
    );
}

#[test]
fn repeater_comes_free_when_its_radio_vanishes_without_an_eot() {
    let timeline = run(
        THREE,
        &["a 01-001", "b 01-001"],
        &["1 talk a seconds = 9", "3 leave-coverage a"],
    );
    let [freed, _] = timeline.shows(["01 free after 01-001, which sent no EOT", "b mutes"]);
    assert_near(freed, 4.0, 0.2);
}

#[test]
fn site_with_the_other_area_bit_on_the_same_frequency_is_ignored() {
    let site = "repeater = [{ number = 1, transmit = 461.0 }]\n\
        [[neighbour]]\nname = 'far'\narea = 1\nrepeater = [{ number = 1, transmit = 461.0 }]";
    let text = site_file(
        "",
        site,
        &["a 01-001", "b 01-001"],
        &["1 talk a seconds = 1"],
    );
    let timeline = simulate(&text.replace(
        "radio = [",
        "radio = [{ name = 'c', system = [{ site = 'far', groups = ['01-001'] }] },",
    ));
    timeline.shows(["b hears"]);
    assert_eq!(timeline.times("granted").len(), 1);
    timeline.lacks("c hears");
}

#[test]
fn idle_words_come_every_ten_seconds_if_asked_for() {
    let idle = |setting| {
        simulate(&site_file(
            "seconds = 35",
            &format!("idle_words = {setting}\n{THREE}"),
            &["a 01-001"],
            &[""; 0],
        ))
    };
    assert_eq!(
        idle(true).times("05 sends IDLE on 05, free 05"),
        [10.0, 20.0, 30.0]
    );
    idle(false).lacks("sends");
}

#[test]
fn invalid_id_gets_its_handshake_but_no_audio_and_its_listeners_get_eot() {
    let call = |settings: &str| {
        run(
            &format!("{settings}\n{THREE}"),
            &["a 05-066", "b 05-066"],
            &["1 talk a seconds = 3"],
        )
    };
    for settings in ["invalid = ['05-066']", "block = [{ last = 65 }]"] {
        let timeline = call(settings);
        let [_, _, muted, _] = timeline.shows([
            "05 05-066 is invalid",
            "a proceed",
            "b mutes",
            "05 free after",
        ]);
        assert!(muted < 1.5 && timeline.times("05 sends EOT 05-066").len() > 20);
        timeline.lacks("repeats audio");
    }
    call("invalid = ['05-066']\nvalidation = false").shows(["05 repeats audio"]);
}

#[test]
fn data_call_leaves_the_speaker_closed() {
    let site = format!("block = [{{}}, {{ first = 240, use = 'data' }}]\n{THREE}");
    let timeline = run(
        &site,
        &["a 01-240", "b 01-240"],
        &["1 talk a seconds = 0.05"],
    );
    timeline.shows(["b takes data for 01-240"]);
    timeline.lacks("b hears");
}

#[test]
fn hang_time_keeps_the_repeater_for_the_reply() {
    let timeline = run(
        &format!("hang_time = 3\n{THREE}"),
        &["a 01-001", "b 01-001"],
        &["1 talk a seconds = 1", "4 talk b seconds = 1"],
    );
    let [_, released, freed] = timeline.shows(["b proceed", "b releases", "01 free after"]);
    assert_eq!(timeline.times("granted").len(), 1);
    assert_near(freed - released, 3.0, 0.05);
}

#[test]
fn others_carry_on_trunking_and_validating_when_the_sync_master_fails() {
    let radios = ["a 05-001", "b 05-002", "c 05-002", "d 05-066", "e 01-001"];
    let events = [
        "1 talk a seconds = 6",
        "2 fail 1",
        "3 talk b seconds = 1",
        "10 talk d",
        "12 talk e",
        "20 restore 1",
        "21 talk e",
    ];
    let timeline = run(&format!("invalid = ['05-066']\n{THREE}"), &radios, &events);
    let [_, failed, taken, ..] = timeline.shows([
        "01 is sync master",
        "01 fails",
        "05 is sync master",
        "09 c hears 05-002",
        "05 free after 05-001",
        "05-066 is invalid",
        "e no service",
        "01 e proceed",
    ]);
    assert!(taken - failed < 0.2);
    assert_eq!(timeline.times("is sync master").len(), 2);
}
