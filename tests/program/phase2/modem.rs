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
