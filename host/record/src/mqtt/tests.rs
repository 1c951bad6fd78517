//! Against a real mosquitto on the loopback address, watched with its own subscriber.

use std::fs;
use std::io::{BufRead, BufReader};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use super::*;
use crate::status::SystemStatus;
use crate::store::sound::Sound;
use crate::testing::{certificates, config, record, tone, wait_for};

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

fn free_ports() -> [u16; 2] {
    [(); 2]
        .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
        .map(|port| port.local_addr().unwrap().port())
}

/// It needs a password, and speaks TLS on the second port.
fn mosquitto(folder: &Path, [plain, tls]: [u16; 2]) -> Process {
    certificates(folder);
    let made = Command::new("mosquitto_passwd")
        .args(["-b", "-c", "users", "me", "hunter2"])
        .current_dir(folder)
        .status();
    assert!(made.expect("run scripts/require services").success());
    let settings = format!(
        "user root\npassword_file users\nlistener {plain} 127.0.0.1\nlistener {tls} 127.0.0.1\ncertfile server.pem\nkeyfile server.key\n"
    );
    fs::write(folder.join("mosquitto.conf"), settings).unwrap();
    let program = Some("/usr/sbin/mosquitto")
        .filter(|path| Path::new(path).exists())
        .unwrap_or("mosquitto");
    let child = Command::new(program)
        .args(["-c", "mosquitto.conf"])
        .current_dir(folder)
        .stderr(Stdio::null())
        .spawn();
    let broker = Process(child.unwrap());
    wait_for(|| TcpStream::connect(("127.0.0.1", tls)).is_ok());
    broker
}

struct Subscriber {
    _process: Process,
    lines: Box<dyn Iterator<Item = String>>,
}

impl Subscriber {
    fn new(port: u16) -> Self {
        let arguments = format!("-h 127.0.0.1 -p {port} -u me -P hunter2 -t # -v -W 120");
        let mut child = Command::new("mosquitto_sub")
            .args(arguments.split(' '))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = Box::new(
            BufReader::new(child.stdout.take().unwrap())
                .lines()
                .map_while(Result::ok),
        );
        Self {
            _process: Process(child),
            lines,
        }
    }

    fn next(&mut self, topic: &str) -> Value {
        let payload = self
            .lines
            .find_map(|line| Some(line.strip_prefix(topic)?.strip_prefix(' ')?.to_owned()));
        serde_json::from_str(&payload.expect(topic)).unwrap()
    }
}

fn publisher(folder: &Path, broker: &str, keys: &str) -> (Publisher, SharedStatus) {
    let config = config(
        folder,
        &format!("[mqtt]\nbroker = '{broker}'\nusername = 'me'\ninstance = 'attic'\n{keys}"),
    );
    let status = SharedStatus::default();
    let system = SystemStatus {
        name: "county".into(),
        kind: "p25",
        wacn: "BEE00".parse().ok(),
        ..SystemStatus::default()
    };
    status.lock().systems.push(system);
    (
        Publisher::start(config.mqtt.as_ref().unwrap(), &config, &status).unwrap(),
        status,
    )
}

const STATUS: &str = "twoslot/trunk_recorder/status";

#[test]
fn calls_are_published_over_tls_with_trunk_recorders_topics() {
    let (folder, ports) = (tempfile::tempdir().unwrap(), free_ports());
    let _broker = mosquitto(folder.path(), ports);
    let keys = "password = 'hunter2'\nca_file = 'ca.pem'\nunit_topic = 'units'\nqos = 2";
    let (publisher, _) = publisher(
        folder.path(),
        &format!("ssl://127.0.0.1:{}", ports[1]),
        keys,
    );
    let mut subscriber = Subscriber::new(ports[0]);
    assert_eq!(subscriber.next(STATUS)["status"], "connected");
    assert_eq!(
        subscriber.next("twoslot/rates")["rates"][0]["sys_name"],
        "county"
    );
    let (call, messages) = (record(0, 100), publisher.messages.clone());
    publisher.publish([
        messages.call_end(0, "p25", &call, None),
        messages.audio(&call, &Sound::new(tone(60.0))),
    ]);
    publisher.publish(messages.talker(0, &call, &call.talkers[0], messages::State::Recording));
    publisher.finish();
    let end = subscriber.next("twoslot/call_end");
    assert_eq!(
        [&end["type"], &end["instance_id"], &end["call"]["id"]],
        ["call_end", "attic", "0_100_1736154000"]
    );
    assert_eq!(
        [
            &end["call"]["talkgroup_alpha_tag"],
            &end["call"]["unit_alpha_tag"]
        ],
        ["Fire", "Engine 1"]
    );
    assert!(
        subscriber.next("twoslot/audio")["call"]["audio_wav_base64"]
            .as_str()
            .unwrap()
            .starts_with("UklGR")
    );
    assert_eq!(subscriber.next("units/county/call")["call"]["unit"], 7001);
    assert_eq!(subscriber.next(STATUS)["status"], "disconnected");
    assert_eq!(
        Subscriber::new(ports[0]).next("twoslot/systems")["systems"][0]["wacn"],
        "BEE00"
    );
}

#[test]
fn messages_wait_for_a_broker_that_comes_late_and_the_will_tells_of_a_broken_link() {
    let (folder, ports) = (tempfile::tempdir().unwrap(), free_ports());
    let _broker = mosquitto(folder.path(), ports);
    let relay = TcpListener::bind("127.0.0.1:0").unwrap();
    let (publisher, status) = publisher(
        folder.path(),
        &format!("tcp://{}", relay.local_addr().unwrap()),
        "password = 'hunter2'",
    );
    let connect = || {
        let (near, far) = (
            relay.accept().unwrap().0,
            TcpStream::connect(("127.0.0.1", ports[0])).unwrap(),
        );
        for (from, to) in [(&near, &far), (&far, &near)] {
            let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
            thread::spawn(move || io::copy(&mut from, &mut to));
        }
        [near, far]
    };
    let (link, mut subscriber) = (connect(), Subscriber::new(ports[0]));
    assert_eq!(subscriber.next(STATUS)["status"], "connected");
    link.iter()
        .for_each(|end| end.shutdown(std::net::Shutdown::Both).unwrap());
    assert_eq!(subscriber.next(STATUS)["status"], "disconnected");
    wait_for(|| status.get().mqtt_connected == Some(false));
    publisher.publish([publisher.messages.call_start(0, "p25", &record(0, 100))]);
    let _link = connect();
    assert_eq!(subscriber.next(STATUS)["status"], "connected");
    assert_eq!(
        subscriber.next("twoslot/call_start")["call"]["talkgroup"],
        100
    );
    publisher.finish();
}

#[test]
fn wrong_password_connects_nothing_and_the_outbox_stays_bounded() {
    let (folder, ports) = (tempfile::tempdir().unwrap(), free_ports());
    let _broker = mosquitto(folder.path(), ports);
    let (publisher, status) = publisher(
        folder.path(),
        &format!("tcp://127.0.0.1:{}", ports[0]),
        "password = 'wrong'",
    );
    wait_for(|| publisher.shared.change(|state| state.link == Link::Down));
    publisher.publish((0..40).map(|_| Message {
        topic: "t".into(),
        payload: vec![0; 1 << 20],
        retain: false,
    }));
    assert_eq!(
        publisher
            .shared
            .change(|state| (state.outbox.len(), state.dropped)),
        (16, 24)
    );
    assert_eq!(status.get().mqtt_connected, Some(false));
    publisher.finish();
}
