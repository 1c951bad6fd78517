//! `mod`, `demod` and `demo`.

use crate::support::Folder;

#[test]
fn symbols_survive_mod_and_demod_in_every_format() {
    let folder = Folder::new();
    for (signal, mode, burst, slot) in [
        ("p25p2", "hdqpsk", "", 180),
        ("p25p2-in", "hcpm", "--burst", 168),
    ] {
        // Framed symbols, so that the receiver has sync words to find.
        folder.succeed(&format!("tx {signal} --call group=1,source=1 -o call.cf32"));
        let demod = format!("demod --mode {mode} --rate 48000");
        folder.succeed(&format!("{demod} call.cf32 -o sent.bin"));
        let sent = folder.read("sent.bin");
        for format in ["cf32", "cs16", "cs8", "cu8"] {
            folder.succeed(&format!(
                "mod --mode {mode} {burst} sent.bin -o air.{format}"
            ));
            folder.succeed(&format!("{demod} air.{format} -o heard.bin"));
            let heard = folder.read("heard.bin");
            let mut heard = heard.chunks(slot);
            // The receiver needs a few slots to lock, and the last lacks its tail.
            let mut middle = sent.chunks(slot).take(sent.len() / slot - 1).skip(6);
            assert!(middle.len() > 10);
            let found = middle.all(|sent| heard.any(|heard| heard == sent));
            assert!(found, "{mode} as {format}");
        }
    }
}

#[test]
fn soft_bits_are_positive_for_zero() {
    let folder = Folder::new();
    folder.succeed("tx p25p2 --seconds 1 -o idle.cs16");
    let demod = "demod --mode hdqpsk --rate 48000 idle.cs16";
    folder.succeed(&format!("{demod} -o hard.bin"));
    folder.succeed(&format!("{demod} -o soft.bin --soft"));
    let (hard, soft) = (folder.read("hard.bin"), folder.read("soft.bin"));
    assert!(hard.len() > 5000);
    let decided = soft.chunks(2).map(|pair| pair[0] >> 7 << 1 | pair[1] >> 7);
    assert_eq!(Vec::from_iter(decided), hard);
}

#[test]
fn the_demo_brings_both_calls_through_both_links() {
    let folder = Folder::new();
    let shown = folder.succeed("demo --ebn0 12").stdout;
    for call in [
        "group 100, source 7001",
        "group 200, source 7002, EMERGENCY",
    ] {
        assert_eq!(shown.matches(&format!("call end: {call}")).count(), 2);
    }
    assert!(shown.contains("864 of 864"), "{shown}");
    let (_, path) = shown.rsplit_once("sound in ").unwrap();
    assert_eq!(
        folder.read(path.lines().next().unwrap()).len(),
        44 + 432 * 320
    );
    assert_eq!(shown.matches("bit error rate").count(), 2);
}

#[test]
fn the_demo_fails_when_its_calls_do_not_come_through() {
    Folder::new().fail("demo --ebn0 -10", 1, "did not come through");
}

/// The bit error rate of our modem in a sweep of one point.
fn swept(folder: &Folder, options: &str) -> f64 {
    let csv = folder
        .succeed(&format!("ber sweep --seconds 1.5 {options}"))
        .stdout;
    let row = csv.lines().find(|row| row.contains("modem")).unwrap();
    row.split(',').nth(7).unwrap().parse().unwrap()
}

#[test]
fn the_full_build_is_the_default_and_copes_with_what_defeats_the_compact_one() {
    let folder = Folder::new();
    for channel in [
        "--ebn0 12 --adjacent 50",
        "--ebn0 20 --spur 6 --spur-at -900",
        "--mode hcpm --ebn0 12 --deviation-error -10",
        "--mode hcpm --ebn0 25 --fade 10 --echo 110 --echoes 2 --echo-level -2",
    ] {
        let [full, compact] =
            ["", "--modem compact"].map(|build| swept(&folder, &format!("{channel} {build}")));
        assert!(
            3.0 * full < compact && compact > 0.03,
            "{channel}: {full} and {compact}"
        );
    }
    assert!(swept(&folder, "--ebn0 30 --cochannel 0") > 0.1);
    assert!(swept(&folder, "--ebn0 30 --impulses 3000") > 0.01);
    folder.fail("ber sweep --modem large", 2, "full and compact");
    folder.fail("ber sweep --modem full --device usb", 2, "its bitstream");
}

#[test]
fn a_call_is_heard_through_all_the_impairments_of_tx_at_once() {
    let folder = Folder::new();
    folder.succeed(
        "tx p25p2 --pattern tone --seconds 2 --ebn0 25 --echo 40 --echo 90 --echo-level -8 \
         --adjacent 10 --cochannel -25 --spur 3 --impulses 5 -o air.cf32",
    );
    let events = folder.events("ber air.cf32 --rate 48000 --mode p25p2");
    assert!(events[0]["ber"].as_f64().unwrap() < 0.005, "{events:?}");
}
