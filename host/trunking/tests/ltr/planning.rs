//! `check`, and the site files that are refused.

use twoslot_trunking::ltr::{Scenario, Severity, check};

/// A site whose repeater `n`, counted from 0, is on line `4 + n`.
fn site(band: &str, repeaters: &[&str]) -> String {
    let lines: String = repeaters
        .iter()
        .map(|repeater| format!("{{ {repeater} }},\n"))
        .collect();
    format!("[site]\nband = '{band}'\nrepeater = [\n{lines}]\n")
}

#[track_caller]
fn assert_finds(text: &str, line: usize, severity: Severity, part: &str) {
    let findings = check(text).findings;
    let found = findings.iter().any(|found| {
        (found.line, found.severity) == (line, severity) && found.message.contains(part)
    });
    assert!(found, "{findings:#?}");
}

#[test]
fn example_site_has_no_fault() {
    assert_eq!(
        check(include_str!("../../../../docs/examples/ltr-site.toml")).findings,
        []
    );
}

#[test]
fn papers_454_and_461_mhz_site_lacks_its_guard_band() {
    let text = site(
        "uhf",
        &[
            "number = 1, transmit = 454",
            "number = 7, transmit = 454.5",
            "number = 14, transmit = 461",
        ],
    );
    let receivers = Vec::from_iter(
        check(&text)
            .channels
            .iter()
            .map(|plan| plan.receive.unwrap().0),
    );
    assert_eq!(receivers, [459_000_000, 459_500_000, 466_000_000]);
    assert_finds(
        &text,
        5,
        Severity::Error,
        "459.5000 MHz, 1.5000 MHz from repeater 14's transmitter",
    );
    for spelling in ["462", "462000000", "'462M'", "'462.0 MHz'"] {
        assert_eq!(check(&text.replace("461", spelling)).findings, []);
    }
}

#[test]
fn fcc_channels_give_their_frequencies_and_are_checked() {
    for (band, channel, transmit, receive) in [
        ("800", 452, 862_287_500, 817_287_500),
        ("900", 399, 939_987_500, 900_987_500),
    ] {
        let plan = &check(&site(band, &[&format!("number = 1, channel = {channel}")])).channels[0];
        assert_eq!(
            (plan.transmit.unwrap().0, plan.receive.unwrap().0),
            (transmit, receive)
        );
    }
    assert_finds(
        &site("900", &["number = 1, channel = 400"]),
        4,
        Severity::Error,
        "outside 1 to 399",
    );
    assert_finds(
        &site("800", &["number = 1, channel = 1, transmit = 852.0"]),
        4,
        Severity::Error,
        "is 851.0125 MHz",
    );
    assert_finds(
        &site("800", &["number = 1, channel = 700"]),
        4,
        Severity::Error,
        "varies by vendor",
    );
    assert_finds(
        &site("vhf", &["number = 1, transmit = 151.0"]),
        4,
        Severity::Error,
        "give `receive`",
    );
}

#[test]
fn band_may_be_a_bare_number() {
    assert_eq!(
        check(&site("800", &["number = 1, channel = 1"]).replace("'800'", "800")).findings,
        []
    );
}

#[test]
fn clustered_numbers_get_the_papers_balanced_ones() {
    let repeaters = Vec::from_iter((1..=5).map(|n| format!("number = {n}, channel = {n}0")));
    let text = site("800", &Vec::from_iter(repeaters.iter().map(String::as_str)));
    assert_finds(&text, 1, Severity::Warning, "01M, 05, 09, 13, 17");
}

#[test]
fn intermodulation_on_a_receiver_is_named_by_its_formula() {
    let pair = |receive| {
        site(
            "vhf",
            &[
                &format!("number = 1, transmit = 150, receive = {receive}"),
                "number = 11, transmit = 153, receive = 170.1",
            ],
        )
    };
    assert_finds(
        &pair(156.0),
        4,
        Severity::Error,
        "third-order intermodulation falls on its receiver, 156.0000 MHz: 2 × 153.0000 − 150.0000",
    );
    assert_finds(
        &pair(159.0),
        4,
        Severity::Warning,
        "fifth-order intermodulation falls on its receiver, 159.0000 MHz: 3 × 153.0000 − 2 × 150.0000",
    );
    assert_eq!(check(&pair(156.0125)).findings, []);
}

#[test]
fn shared_or_conventional_home_is_refused_with_its_line() {
    for (setting, cause) in [
        ("shared = 'level-one'", "shared"),
        ("conventional = ['100.0']", "conventional"),
    ] {
        let text = site("uhf", &["number = 1", &format!("number = 11, {setting}")])
            + "[[radio]]\nname = 'a'\ngroups = ['11-001']\n";
        let error = Scenario::parse(&text).unwrap_err().to_string();
        assert!(
            error.starts_with("line 9: repeater 11 cannot be a home") && error.contains(cause),
            "{error}"
        );
        assert_finds(&text, 9, Severity::Error, "cannot be a home");
    }
}

#[test]
fn misspelt_key_and_impossible_value_are_errors_with_their_line() {
    let good = site("uhf", &["number = 1"]);
    for (text, expected) in [
        (
            good.clone() + &"[[site.block]]\n".repeat(5001),
            "line 5006: there are more than 5000 of `block`",
        ),
        (good.replace("band", "bnad"), "line 2: unknown field `bnad`"),
        (
            good.replace("number = 1", "number = 21"),
            "line 4: `21` is not a repeater number",
        ),
        (
            format!("format = 2\n{good}"),
            "line 1: the file has format 2",
        ),
        (
            format!("{good}[[event]]\nat = 1\ndo = 'fail'\nrepeater = 1\nsecnds = 2"),
            "unknown field `secnds`",
        ),
        (
            format!("{good}[[event]]\nat = 1\ndo = 'talk'\nradio = 'x'"),
            "line 6: there is no radio `x`",
        ),
    ] {
        let error = Scenario::parse(&text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
