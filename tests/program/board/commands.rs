//! `--device sim-board`, and what is refused before any board is opened.

use crate::support::Folder;

#[test]
fn simulated_board_modulates_as_the_model_does() {
    let folder = Folder::new();
    for (mode, levels) in [("hdqpsk", 4), ("hcpm", 4), ("hd8psk", 8)] {
        folder.write(
            "in.bin",
            Vec::from_iter((0..100_u32).map(|n| (n * n / 3 % levels) as u8)),
        );
        for device in ["model", "sim-board"] {
            folder.succeed(&format!(
                "mod --mode {mode} in.bin -o {device}.cs16 --device {device}"
            ));
        }
        assert!(
            folder.read("model.cs16") == folder.read("sim-board.cs16"),
            "{mode}"
        );
    }
}

#[test]
fn a_board_with_a_full_core_says_so_and_gives_the_bits_of_the_default_model() {
    let (folder, board) = (Folder::new(), "--device sim-board:ulx3s-85f-subscriber");
    assert_eq!(
        folder.events(&format!("board info {board}"))[0]["build"],
        "full"
    );
    folder.succeed("tx p25p2 --pattern tone --seconds 0.06 --ebn0 8 -o short.cs16");
    let demod = "demod --mode hdqpsk --soft --rate 48000 short.cs16";
    folder.succeed(&format!("{demod} -o model.soft"));
    folder.succeed(&format!("{demod} -o board.soft {board}"));
    assert!(!folder.read("model.soft").is_empty());
    assert!(folder.read("model.soft") == folder.read("board.soft"));
    folder.succeed(&format!("board selftest {board}"));
}

#[test]
fn info_and_tune_describe_the_board() {
    let folder = Folder::new();
    let info = &folder.events("board info --device sim-board:icebreaker-base")[0];
    assert_eq!(
        (&info["target"], &info["cores"][0]),
        (&"icebreaker-base".into(), &"base".into())
    );
    let tuned = folder.events("board tune 460.0125M --seconds 0.02 --device sim-board");
    assert_eq!(tuned[0]["reference"], 32e6);
    assert!(tuned[1]["level"].as_f64().unwrap() < -50.0, "{}", tuned[1]);
}

#[test]
fn nothing_is_sent_without_leave_a_frequency_in_range_and_a_radio() {
    let folder = Folder::new();
    let tx = "tx p25p2 --pattern tone";
    folder.fail(&format!("{tx} --device usb --freq 460M"), 2, "--transmit");
    folder.fail(&format!("{tx} --device usb --transmit"), 2, "--freq");
    folder.fail(
        &format!("{tx} --device usb --transmit --freq 851.0125M"),
        2,
        "400 to 510 MHz",
    );
    folder.fail(&format!("{tx} --transmit --freq 460M"), 2, "no radio");
    folder.fail(
        &format!("{tx} --device sim-board:icebreaker-subscriber --transmit --freq 460M"),
        1,
        "flash icebreaker-base",
    );
    folder.fail("rx sim-board", 2, "--freq");
}

#[cfg(unix)]
#[test]
fn flash_calls_the_loader_with_the_boards_options() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let run = |line: &str| {
        let output = folder
            .command(line)
            .env("PATH", folder.path(""))
            .output()
            .unwrap();
        (
            output.status.success(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    assert!(run("board flash ulx3s").1.contains("make bitstreams"));
    folder.write("x.bit", "a bitstream");
    assert!(
        run("board flash ulx3s --bitstream x.bit")
            .1
            .contains("openFPGALoader is not installed")
    );

    folder.write("openFPGALoader", "#!/bin/sh\necho \"$@\"\n");
    std::fs::set_permissions(
        folder.path("openFPGALoader"),
        PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    for (line, options) in [
        ("ulx3s", "-b ulx3s -f /"),
        (
            "ulx3s --volatile --device usb:K1",
            "-b ulx3s --ftdi-serial K1 /",
        ),
        ("icebreaker-base", "-b ice40_generic /"),
    ] {
        let (succeeded, said) = run(&format!("board flash --bitstream x.bit {line}"));
        assert!(succeeded && said.starts_with(options), "{said}");
    }
}
