//! Telephone calls.

use twoslot_trunking::ltr::{CallKind, CallRecord, Event, Outcome};

use crate::{Timeline, assert_near, simulate, site_file};

const PHONES: &str = "phone = [{ number = '5550100' }, { number = '12125550100' }, { number = '911' }, \
    { number = '5550101', busy = true }, { number = '5550102', hangs_up_after = 4 }]";

/// Only 05 has a line. `block` and `rules` add to the interconnect block and to its table.
fn run(top: &str, block: &str, rules: &str, events: &[&str]) -> Timeline {
    let site = format!(
        "invalid = ['05-222']\nrepeater = [{{ number = 1 }}, {{ number = 5, line = true }}]\n[[site.block]]\n\
         [[site.block]]\nfirst = 230\nuse = 'paging'\n[[site.block]]\nfirst = 200\nlast = 229\nuse = 'interconnect'\n{block}\n\
         [site.interconnect]\ndirect = [{{ number = '5550221', group = '05-221' }}]\n{rules}"
    );
    let radios = [
        "m 05-221",
        "far 01-221",
        "pager 05-230",
        "d 01-001",
        "e 05-001",
        "bad 05-222",
    ];
    simulate(&site_file(
        &format!("seconds = 100\n{top}\n{PHONES}"),
        &site,
        &radios,
        events,
    ))
}

#[track_caller]
fn record(timeline: &Timeline) -> &CallRecord {
    let records = Vec::from_iter(timeline.0.iter().filter_map(|entry| match &entry.event {
        Event::CallRecord { record } => Some(record),
        _ => None,
    }));
    assert_eq!(records.len(), 1, "{}", timeline.dump());
    records[0]
}

#[test]
fn radio_dials_keeps_its_repeater_between_transmissions_and_hangs_up_with_hash() {
    let events = [
        "1 talk m",
        "3 talk m dial = '555-0100'",
        "14 talk m seconds = 2",
        "17 talk e",
        "20 talk m dial = '#', seconds = 1",
    ];
    let timeline = run("start = 2025-01-06T09:00:00", "", "", &events);
    let [_, _, connected, _, hung_up, _, _] = timeline.shows([
        "05 dial tone to the radio",
        "05 dials 5550100",
        "05 connects 05-221",
        "01 e proceed",
        "05 hears key #",
        "m releases",
        "05 free after 05-221",
    ]);
    assert_eq!(timeline.times("05 granted").len(), 1);
    let record = record(&timeline);
    assert_eq!(
        (record.kind, record.outcome, &*record.number),
        (CallKind::Outgoing, Outcome::RadioHungUp, "5550100")
    );
    assert_eq!(record.start.to_string(), "2025-01-06 09:00:01");
    assert_near(record.seconds, hung_up - connected, 0.002);
}

#[test]
fn telephone_call_goes_only_to_a_repeater_with_a_line() {
    let timeline = run("", "", "", &["1 talk far dial = '5550100'", "3 talk m"]);
    timeline.shows(["05 granted to 01-221", "m busy"]);
    timeline.lacks("01 granted");
}

#[test]
fn caller_overdials_05221_and_the_radio_answers_the_ring() {
    let timeline = run(
        "",
        "",
        "",
        &[
            "1 ring 5 overdial = '05221', seconds = 20",
            "2 ring 5",
            "8 talk m seconds = 1",
        ],
    );
    timeline.shows([
        "overdial tone to the line",
        "line is busy",
        "05 granted to 05-221",
        "m hears",
        "ring tone to the radio",
        "connects 05-221",
    ]);
    assert_eq!(
        (record(&timeline).kind, record(&timeline).outcome),
        (CallKind::Incoming, Outcome::LineHungUp)
    );
}

#[test]
fn direct_number_rings_its_group_without_overdial() {
    let timeline = run("", "", "", &["1 ring 5 direct = '5550221'"]);
    let [rung, ended] = timeline.shows(["05 granted to 05-221", "no answer"]);
    assert_near(ended - rung, 30.0, 0.05);
    timeline.lacks("overdial tone");
}

#[test]
fn caller_waits_for_a_dispatch_call_to_end_and_reaches_a_group_homed_elsewhere() {
    let timeline = run(
        "",
        "",
        "",
        &["1 talk e seconds = 4", "2 ring 5 overdial = '01221'"],
    );
    timeline.shows([
        "line rings",
        "05 free after 05-001",
        "overdial tone",
        "01 sends COL 01-221 on 05",
        "05 far hears",
    ]);
}

#[test]
fn page_is_one_way_and_ends_by_itself() {
    let timeline = run("", "", "page_time = 6", &["1 ring 5 overdial = '05230'"]);
    timeline.shows(["pager hears 05-230", "pager mutes"]);
    assert_eq!(record(&timeline).kind, CallKind::Page);
    assert_near(record(&timeline).seconds, 6.0, 0.03);
}

#[test]
fn each_call_ends_for_its_own_reason() {
    for (block, event, outcome) in [
        ("", "1 talk m dial = '12125550100'", Outcome::Barred),
        (
            "calls = 'long-distance'",
            "1 talk m dial = '12125550100'",
            Outcome::Inactivity,
        ),
        (
            "calls = 'long-distance'",
            "1 talk m dial = '01144201234567'",
            Outcome::Barred,
        ),
        ("", "1 talk m dial = '*6712125550100'", Outcome::Barred),
        (
            "calls = 'none'",
            "1 talk m dial = '5550100'",
            Outcome::Barred,
        ),
        (
            "calls = 'none'",
            "1 talk m dial = '911'",
            Outcome::Inactivity,
        ),
        ("", "1 talk m dial = '5550101'", Outcome::Busy),
        ("", "1 talk m dial = '5550102'", Outcome::LineHungUp),
        ("", "1 talk m dial = '5559999'", Outcome::NoAnswer),
        ("", "1 talk m", Outcome::NoNumber),
        ("", "1 talk bad dial = '5550100'", Outcome::Invalid),
        ("", "1 ring 5 overdial = '05222'", Outcome::Invalid),
        ("", "1 ring 5 overdial = '05001'", Outcome::Barred),
        (
            "incoming = false",
            "1 ring 5 overdial = '05221'",
            Outcome::Barred,
        ),
    ] {
        let timeline = run("", block, "", &[event, "90 talk e"]);
        assert_eq!(record(&timeline).outcome, outcome, "{block}: {event}");
        timeline.shows(["telephone call ends", "05 e proceed"]);
    }
}

#[test]
fn inactivity_counts_from_the_radios_last_transmission() {
    let timeline = run(
        "",
        "",
        "inactivity = 12",
        &["1 talk m dial = '5550100'", "18 talk m"],
    );
    let [_, released, ended] = timeline.shows(["connects", "m releases", "the radio was inactive"]);
    assert_near(ended - released, 12.0, 0.05);
}

#[test]
fn limit_is_fixed_or_follows_the_load_or_the_clock_and_is_warned_of() {
    const MONDAY: &str = "start = 2025-01-06T09:00:00";
    for (start, other, limit) in [
        (MONDAY, "90 talk d", 40.0),
        (MONDAY, "5 talk d seconds = 60", 20.0),
        ("start = 2025-01-06T20:00:00", "90 talk d", 60.0),
        ("start = 2025-01-04T09:00:00", "90 talk d", 60.0),
    ] {
        let block = "limit = 40\nbusy_limit = 20\noff_peak_limit = 60";
        let timeline = run(
            start,
            block,
            "inactivity = 999\nwarning = 8",
            &["1 talk m dial = '5550100'", other],
        );
        let [warned, ended, _] =
            timeline.shows(["warning tone to the radio", "time limit", "05 free after"]);
        assert_near(record(&timeline).seconds, limit, 0.05);
        assert_near(ended - warned, 8.0, 0.05);
    }
}
