//! Group scan and system scan.

use crate::{THREE, run, simulate, site_file};

/// Whether a radio with these settings hears its second group, after the user has done `action`.
fn hears_second_group(settings: &str, action: &str) -> bool {
    let radio = format!("s 01-001,01-002 {settings}");
    let timeline = run(THREE, &[&radio, "a 01-002"], &[action, "1 talk a"]);
    timeline.shows(["a proceed"]);
    !timeline.times("s hears 01-002").is_empty()
}

#[test]
fn group_scan_follows_the_hook_switch_and_the_lockouts() {
    for (settings, action, heard) in [
        ("group_scan = false", "0 on-hook s", false),
        ("group_scan = false", "0 select s group = '01-002'", true),
        ("group_scan = true", "0 on-hook s", true),
        ("group_scan = true", "0 off-hook s", false),
        (
            "group_scan = true, off_hook_scan = true",
            "0 off-hook s",
            true,
        ),
        (
            "group_scan = true, interval_scan = true",
            "0 off-hook s",
            true,
        ),
        ("group_scan = true, portable = true", "0 off-hook s", true),
        (
            "group_scan = true, portable = true",
            "0 lock-out s group = '01-002'",
            false,
        ),
        (
            "group_scan = true, lockout = ['01-002']",
            "0 on-hook s",
            false,
        ),
        (
            "group_scan = true, lockout = ['01-002']",
            "0 unlock s group = '01-002'",
            true,
        ),
    ] {
        assert_eq!(
            hears_second_group(settings, action),
            heard,
            "{settings}: {action}"
        );
    }
}

#[test]
fn system_scan_finds_a_call_on_another_site() {
    let site = format!("{THREE}\n[[neighbour]]\nname = 'far'\n{THREE}");
    let far = "system = [{ site = 'far', groups = ['05-007'] }]";
    for scan in [true, false] {
        let radios = [
            format!("s 01-001 system_scan = {scan}, {far}"),
            format!("a 01-009 {far}"),
        ];
        let timeline = simulate(&site_file(
            "",
            &site,
            &radios,
            &["1 talk a group = '05-007', seconds = 2"],
        ));
        assert_eq!(timeline.times("s hears 05-007").len(), usize::from(scan));
    }
}

/// The paper's case: a home with 20 calls, and a radio that stays for three words.
#[test]
fn too_small_a_scan_weight_misses_a_call_on_a_busy_system() {
    let repeaters = Vec::from_iter((1..=20).map(|n| format!("{{ number = {n} }}"))).join(", ");
    let site = format!("repeater = [{repeaters}]\n[[neighbour]]\nname = 'far'\n{THREE}");
    let far = "system = [{ site = 'far', groups = ['01-001'] }]";
    let heard = |weight: u8| {
        let calls = (0..12).filter(|turn| {
            let mut radios = Vec::from_iter((1..=20).map(|n| format!("r{n} 01-{n}")));
            radios.push(format!(
                "s 01-020 system_scan = true, scan_weight = {weight}, {far}"
            ));
            let mut events = Vec::from_iter((1..20).map(|n| format!("{n} talk r{n} seconds = 40")));
            events.push(format!(
                "{} talk r20 seconds = 4",
                25.0 + 0.7 * f64::from(*turn)
            ));
            let timeline = simulate(&site_file("", &site, &radios, &events));
            timeline.shows(["r20 proceed"]);
            !timeline.times("s hears 01-020").is_empty()
        });
        calls.count()
    };
    let (light, heavy) = (heard(3), heard(30));
    assert!(light <= 9 && heavy >= 11, "{light} and {heavy} of 12");
}
