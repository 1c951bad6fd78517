//! Each fault of the input gets a message that names it.

use crate::support::{Folder, pick};

const READERS: [&str; 2] = ["rx", "demod --mode hdqpsk -o out.bin"];

#[test]
fn a_missing_or_empty_file_and_a_missing_rate_are_named() {
    let folder = Folder::new();
    folder.write("empty.cf32", []);
    folder.write("some.cf32", [0; 80]);
    for command in READERS {
        let fail = |input, code, cause| folder.fail(&format!("{command} {input}"), code, cause);
        fail("absent.cf32 --rate 48000", 1, "absent.cf32: No such file");
        fail("empty.cf32 --rate 48000", 1, "empty");
        fail("some.cf32", 2, "--rate");
    }
    folder.fail("mod --mode hcpm absent.bin -o out.cf32", 1, "absent.bin");
    folder.fail("mod --mode hcpm empty.cf32 -o out.cf32", 1, "empty");
}

#[test]
fn what_came_before_a_truncated_or_nan_sample_is_kept() {
    let folder = Folder::new();
    folder.succeed("tx p25p2 --call group=100,source=7001 -o good.cf32");
    let good = folder.read("good.cf32");
    let nan = [f32::NAN.to_le_bytes(); 2].concat();
    for (tail, cause) in [(&[0; 3][..], "truncated"), (&nan, "NaN")] {
        folder.write("bad.cf32", [&good, tail].concat());
        let run = folder.fail("rx bad.cf32 --rate 48000 --json", 1, cause);
        assert_eq!(pick(&run.events(), "call_end", &["frames"])[0][0], 54);
        folder.fail(&format!("{} bad.cf32 --rate 48000", READERS[1]), 1, cause);
        assert!(folder.read("out.bin").len() > good.len() / 64 - 4 * 180);
    }
}

#[test]
fn a_symbol_out_of_range_is_named_with_its_place() {
    let folder = Folder::new();
    folder.write("symbols.bin", [0, 1, 2, 3, 4, 0]);
    for mode in ["hdqpsk", "hcpm"] {
        let line = format!("mod --mode {mode} symbols.bin -o out.cf32");
        folder.fail(&line, 1, "byte 4 is 4");
        assert_eq!(folder.read_cf32("out.cf32").len(), 4 * 8);
    }
}

#[test]
fn an_output_never_overwrites_its_input() {
    let folder = Folder::new();
    folder.write("both.cf32", [1; 64]);
    for line in ["mod --mode hcpm", "demod --mode hcpm --rate 48000"] {
        let line = format!("{line} both.cf32 -o ./both.cf32");
        folder.fail(&line, 2, "both input and output");
    }
    assert_eq!(folder.read("both.cf32"), [1; 64]);
}

#[test]
fn a_call_that_cannot_be_sent_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("phase1.imb", b".imb");
    for (call, code, cause) in [
        ("group=65536", 1, "65536 is not a group"),
        ("group=1,lch=2", 1, "lch is 2"),
        ("source=1", 1, "needs either a group or a target"),
        ("group=1,sauce=1", 2, "no field \"sauce\""),
        (
            "group=1,voice=phase1.imb",
            1,
            "not a voice file of this phase",
        ),
    ] {
        folder.fail(&format!("tx p25p2 --call {call} -o out.cf32"), code, cause);
    }
    folder.write("events.json", "{\"pdu\": \"idle\"}\n{\"pdu\": \"lazy\"}\n");
    folder.fail("tx p25p2 events.json -o out.cf32", 1, "events.json: line 2");
    assert!(!folder.path("out.cf32").exists());
}
