//! The real driver and the real libusb, talking to the simulated board.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use twoslot_board::board::{Build, SimBoard};
use twoslot_channel::Channel;
use twoslot_model::board::Target;
use twoslot_model::{Hertz, Role};

use super::umockdev::{Device, Machine, NODE, SERIAL};
use crate::support::{Folder, Run, pick};

struct Desk {
    folder: Folder,
    machine: Machine,
    device: Arc<Mutex<Device>>,
}

fn run(machine: &Machine, mut command: Command) -> Run {
    machine.enter(&mut command);
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        code: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

impl Desk {
    fn new(role: Role) -> Self {
        let machine = Machine::new();
        let device = machine.plug_in(SimBoard::new(&Build::of(Target::with(role))).unwrap());
        Self {
            folder: Folder::new(),
            machine,
            device,
        }
    }

    #[track_caller]
    fn expect(&self, line: &str, code: i32, said: &str) -> Run {
        let run = run(&self.machine, self.folder.command(line));
        assert!(
            run.code == Some(code) && run.stderr.contains(said),
            "{line}: {:?} {}{}",
            run.code,
            run.stdout,
            run.stderr
        );
        run
    }

    /// Has `event` happen to the board once, at the first read for which `due` holds.
    fn once(
        &self,
        due: impl Fn(&SimBoard) -> bool + Send + 'static,
        event: impl FnOnce(&mut SimBoard) + Send + 'static,
    ) {
        let mut event = Some(event);
        self.device.lock().unwrap().meddle = Box::new(move |board| {
            if let Some(event) = event.take_if(|_| due(board)) {
                event(board);
            }
        });
    }

    /// Runs a command that has no end, and presses Ctrl-C when `due` holds.
    fn interrupt(&self, line: &str, due: impl Fn(&SimBoard) -> bool + Send + 'static) -> Run {
        let mut command = self.folder.command(line);
        self.machine.enter(&mut command);
        let child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let kill = format!("kill -INT {}", child.id());
        self.once(due, move |_| {
            assert!(
                Command::new("sh")
                    .args(["-c", &kill])
                    .status()
                    .unwrap()
                    .success()
            )
        });
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Puts a site's downlink on the air, at 460 MHz.
    fn switch_site_on(&self) {
        self.folder
            .succeed("tx p25p2 --call group=100,source=7001 --nac 293 -o site.cf32");
        let signal = Channel::new(1)
            .eb_n0_db(20.0)
            .level_db(-30.0)
            .apply(&self.folder.read_cf32("site.cf32"));
        self.device
            .lock()
            .unwrap()
            .board
            .radio
            .as_mut()
            .unwrap()
            .air
            .bring(Hertz(460e6), &signal);
    }
}

fn after(milliseconds: u64) -> impl Fn(&SimBoard) -> bool + Send {
    move |board| board.now() > Duration::from_millis(milliseconds)
}

fn keyed(board: &SimBoard) -> bool {
    board.radio.as_ref().unwrap().keyed()
}

#[test]
fn board_is_listed_picked_by_its_serial_number_and_passes_its_selftest() {
    let desk = Desk::new(Role::Subscriber);
    let listed = desk.expect("board list", 0, "").stdout;
    assert!(
        listed.starts_with(&format!("usb:{SERIAL}")) && listed.contains("iCEBreaker"),
        "{listed}"
    );
    desk.expect("board info --device usb:other", 1, SERIAL);
    let checks = desk
        .expect(
            &format!("board selftest --device usb:{SERIAL} --json"),
            0,
            "",
        )
        .events();
    assert!(
        checks.len() == 7 && checks.iter().all(|check| check["result"] == "ok"),
        "{checks:?}"
    );
}

#[test]
fn recording_goes_through_the_board_past_stalled_endpoints_until_it_is_unplugged() {
    let desk = Desk::new(Role::Subscriber);
    desk.folder
        .succeed("tx p25p2 --pattern tone --seconds 0.12 --ebn0 8 -o short.cs16");
    let demod = |device| {
        format!(
            "demod --mode hdqpsk --soft --rate 48000 short.cs16 -o {device}.soft --device {device}"
        )
    };
    desk.folder.succeed(&(demod("model") + " --modem compact"));
    desk.once(after(40), |board| board.bridge.halted = [true; 2]);
    desk.expect(&demod("usb"), 0, "2 stalled endpoints");
    let expected = desk.folder.read("model.soft");
    assert!(expected.len() >= 3 * 360 && desk.folder.read("usb.soft") == expected);

    let now = desk.device.lock().unwrap().board.now().as_millis() as u64;
    desk.once(after(now + 90), |board| board.bridge.unplugged = true);
    desk.expect(&demod("usb"), 1, "unplugged");
    let kept = desk.folder.read("usb.soft");
    assert!(!kept.is_empty() && expected.starts_with(&kept));
}

#[test]
fn site_is_received_off_the_air_by_the_boards_own_core() {
    let desk = Desk::new(Role::Subscriber);
    desk.switch_site_on();
    let run = desk.interrupt("rx usb --freq 460M --device usb --json", after(800));
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    assert_eq!(
        pick(&run.events(), "call_start", &["group", "source"]),
        [serde_json::json!([100, 7001])],
        "{}",
        run.stdout
    );
}

#[test]
fn ctrl_c_unkeys_at_once() {
    for line in ["tx p25p2 --pattern tone", "tx p25p1 --pattern tone"] {
        let desk = Desk::new(Role::Base);
        let run = desk.interrupt(
            &format!("{line} --seconds 60 --device usb --transmit --freq 460M"),
            keyed,
        );
        let device = desk.device.lock().unwrap();
        assert_eq!(
            (run.code, keyed(&device.board)),
            (Some(0), false),
            "{}",
            run.stderr
        );
        assert!(
            device
                .board
                .radio
                .as_ref()
                .unwrap()
                .air
                .last_radiated
                .is_some()
        );
        assert!(
            device.board.now() < Duration::from_millis(600),
            "{line}: {:?}",
            device.board.now()
        );
    }
}

#[test]
fn uplink_starts_on_the_superframe_of_the_site_that_it_hears() {
    let desk = Desk::new(Role::Subscriber);
    desk.switch_site_on();
    let run = desk.interrupt("tx p25p2-in --call group=1,source=2,lch=1 --device usb --transmit --freq 465M --site-freq 460M", keyed);
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    // The site's slot 0 began at power-up. Logical channel 1 sends first in slot 0 of a superframe.
    let slots = desk
        .device
        .lock()
        .unwrap()
        .board
        .radio
        .as_ref()
        .unwrap()
        .air
        .first_radiated
        .unwrap()
        / 0.03;
    assert!(
        (slots - (slots / 12.0).round() * 12.0).abs() < 0.01,
        "{slots}"
    );
}

#[test]
fn no_bus_no_board_and_no_permission_each_say_what_to_do() {
    let (machine, folder) = (Machine::new(), Folder::new());
    let said = |command: Command| {
        let run = run(&machine, command);
        assert_eq!(run.code, Some(1), "{}", run.stderr);
        run.stderr
    };
    let bare = said(folder.command("board info"));
    assert!(
        bare.contains("no USB bus") || bare.contains("no board is connected"),
        "{bare}"
    );

    machine.plug_in(SimBoard::new(&Build::of(Target::with(Role::Base))).unwrap());
    let node = fs::canonicalize(format!("{}{NODE}", machine.root)).unwrap();
    fs::set_permissions(&node, PermissionsExt::from_mode(0o0)).unwrap();
    // Root may open anything, so it hands the test to nobody, with a copy of the program.
    fs::copy(
        env!("CARGO_BIN_EXE_twoslot-under-test"),
        folder.path("twoslot"),
    )
    .unwrap();
    let mut command = Command::new(folder.path("twoslot"));
    command.args(["board", "info"]);
    if fs::metadata(folder.path("twoslot")).unwrap().uid() == 0 {
        // umockdev connects to the node's socket even when the node did not open.
        let socket = format!("{}/ioctl{NODE}", machine.root);
        for open in [folder.path(""), machine.root.clone().into(), socket.into()] {
            fs::set_permissions(open, PermissionsExt::from_mode(0o777)).unwrap();
        }
        command.uid(65_534).gid(65_534);
    }
    let message = said(command);
    assert!(message.contains("70-twoslot.rules"), "{message}");
}
