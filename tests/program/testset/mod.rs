//! `twoslot measure` and `twoslot ber`, and the impairments of `tx`, run as users run them.

use crate::support::Folder;
use serde_json::Value;

#[track_caller]
fn near(object: &Value, key: &str, wanted: f64, tolerance: f64) {
    assert!(
        (object[key].as_f64().unwrap() - wanted).abs() <= tolerance,
        "{key} is not {wanted}: {object}"
    );
}

#[test]
fn measure_finds_the_impairments_that_tx_adds() {
    let folder = Folder::new();
    let impairments = "--carrier-offset -420 --clock-error 15 --echo 70 --echo-level -5 --ebn0 30";
    for (command, signal) in [("p25p2", "hdqpsk"), ("p25p2-in", "hcpm"), ("p25p1", "c4fm")] {
        folder.succeed(&format!(
            "tx {command} --pattern tone --seconds 3 {impairments} -o a.cs16"
        ));
        let measured = &folder.events("measure a.cs16 --rate 48000")[0];
        assert_eq!(measured["signal"], signal);
        near(measured, "carrier_error", -420.0, 2.0);
        near(measured, "symbol_rate_error", 15.0, 1.0);
        near(measured, "echo_delay", 70.0, 10.0);
        near(measured, "echo_level", -5.0, 2.0);
    }
}

#[test]
fn our_own_transmitters_meet_every_limit() {
    let folder = Folder::new();
    for command in ["p25p2", "p25p2-in", "p25p1", "p25p1 --modulation cqpsk"] {
        for pattern in ["tone", "high-deviation"] {
            folder.succeed(&format!(
                "tx {command} --pattern {pattern} --seconds 1 -o a.cf32"
            ));
            let measured = &folder.events("measure a.cf32 --rate 48000 --check")[0];
            // A downlink's only limit is the mask, which is not for the deviation patterns.
            let judged = command != "p25p2" || pattern == "tone";
            assert_eq!(
                measured["pass"].as_bool(),
                judged.then_some(true),
                "{command} {pattern}: {measured}"
            );
        }
    }
}

#[test]
fn a_limit_that_is_not_met_is_shown_and_fails_a_check() {
    let folder = Folder::new();
    folder.succeed("tx p25p1 --pattern tone --seconds 1 --clock-error -30 -o a.cf32");
    let table = folder.succeed("measure a.cf32 --rate 48000").stdout;
    assert!(
        table
            .lines()
            .any(|line| line.contains("Symbol-rate error") && line.contains("FAIL")),
        "{table}"
    );
    folder.fail(
        "measure a.cf32 --rate 48000 --check",
        1,
        "out of limits: symbol_rate_error",
    );
}

#[test]
fn the_report_is_one_page_whose_axes_have_units() {
    let folder = Folder::new();
    folder.succeed("tx p25p2-in --pattern tone --seconds 1 -o a&b.cf32");
    folder.succeed("measure a&b.cf32 --rate 48000 --report page.html");
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert_eq!(page.matches("<svg").count(), 6);
    for text in [
        "a&amp;b",
        "Power in 100 Hz (dBc)",
        "over a symbol (kHz)",
        "Quadrature (RMS = 1)",
        "Time in the slot (ms)",
    ] {
        assert!(page.contains(text), "{text}");
    }
    assert!(!page.contains("src=") && !page.contains("href="));
}

#[test]
fn measure_refuses_what_it_cannot_measure() {
    let folder = Folder::new();
    folder.succeed("tx p25p1 --pattern tone --seconds 1 -o a.s16");
    folder.fail("measure a.s16 --rate 48000", 1, "needs IQ");
    folder.succeed("tx p25p1 --pattern tone --seconds 0.5 -o a.cf32");
    folder.fail(
        "measure a.cf32 --rate 48000 --mode hdqpsk",
        1,
        "no H-DQPSK signal",
    );
    folder.fail(
        "measure a.cf32 --rate 48000 --report a.cf32",
        2,
        "both input and output",
    );
    let run = folder.fail(
        "measure a.cf32 --rate 48000 --report missing/page.html",
        1,
        "missing/page.html",
    );
    assert!(run.stdout.contains("Carrier error"));
}

#[test]
fn ber_counts_no_errors_in_a_pattern_and_a_twentieth_in_the_calibration() {
    let folder = Folder::new();
    for mode in ["p25p1", "p25p2", "p25p2-in"] {
        for (sent, pattern, rate) in [
            ("tone", "tone", 0.0),
            ("silence", "silence", 0.0),
            ("calibration", "tone", 0.05),
        ] {
            folder.succeed(&format!(
                "tx {mode} --pattern {sent} --seconds 3 --ebn0 25 --carrier-offset 200 -o a.cf32"
            ));
            let counted = &folder.events("ber a.cf32 --rate 48000")[0];
            assert!(
                counted["mode"] == mode
                    && counted["pattern"] == pattern
                    && counted["lost"].as_u64() <= Some((sent == "calibration").into()),
                "{sent}: {counted}"
            );
            assert!(counted["bits"].as_u64() > Some(12_000), "{sent}: {counted}");
            // The uplink receiver trusts its pilots, and wrong ones cost their neighbours too.
            near(
                counted,
                "ber",
                rate,
                rate * if mode == "p25p2-in" { 0.12 } else { 0.01 },
            );
        }
    }
}

#[test]
fn ber_tells_of_lost_frames_and_of_other_signals() {
    let folder = Folder::new();
    folder.succeed("tx p25p1 --pattern tone --seconds 3 -o a.cf32");
    let mut samples = folder.read_cf32("a.cf32");
    samples[120 + 4 * 8640..120 + 7 * 8640].fill(Default::default());
    folder.write_cf32("a.cf32", &samples);
    let counted = &folder.events("ber a.cf32 --rate 48000")[0];
    assert!(
        counted["received"] == 15 && counted["lost"] == 3,
        "{counted}"
    );

    folder.succeed("tx p25p2 --pattern tone --seconds 1 --wacn BEE00 -o a.cf32");
    folder.fail("ber a.cf32 --rate 48000", 1, "no test pattern");
    assert!(
        folder
            .succeed("ber a.cf32 --rate 48000 --wacn BEE00")
            .stdout
            .contains("0.000 %")
    );
}

#[test]
fn a_sweep_puts_the_modem_between_the_two_references() {
    let folder = Folder::new();
    // The H-D8PSK receiver passes the differential detector only above about 8 dB.
    let sweeps = ["hd8psk --ebn0 10:11", "hdqpsk,hcpm --ebn0 6:7 --svg a.svg"];
    let csvs = sweeps.map(|sweep| {
        folder
            .succeed(&format!("ber sweep --seconds 3 --mode {sweep}"))
            .stdout
    });
    let lines = csvs.iter().flat_map(|csv| csv.lines().skip(1));
    let rows = Vec::from_iter(lines.map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows.len(), 18);
    for point in rows.chunks(3) {
        let column =
            |n: usize| [0, 1, 2].map(|receiver| point[receiver][n].parse::<f64>().unwrap());
        let ([modem, differential, trellis], low, high) = (column(7), column(8), column(9));
        assert!(
            low[2] < high[0] && modem < 3.0 * high[2] && high[0] < differential,
            "{point:?}"
        );
        assert!(low[2] < trellis && trellis < high[2]);
    }
    let picture = String::from_utf8(folder.read("a.svg")).unwrap();
    assert_eq!(picture.matches("Eb/N0 (dB)").count(), 2);
}

#[test]
fn a_sweep_refuses_bad_lists() {
    let folder = Folder::new();
    folder.fail("ber sweep --ebn0 5:1", 2, "must rise");
    folder.fail("ber sweep --ebn0 0:10:0", 2, "must be a number");
    folder.fail("ber sweep --echo 400", 2, "0 to 330");
    folder.fail("ber sweep --ebn0 0:100:0.01", 2, "10001 points");
    folder.fail("ber sweep --svg missing/a.svg", 1, "missing/a.svg");
}
