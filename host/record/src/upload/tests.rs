use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::sync::{Arc, Mutex};

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use super::*;
use crate::status::UploadStatus;
use crate::testing::{certificates, config, record, tone, wait_for};

const KEY: &str = "s3cret-key";

struct Request {
    line: String,
    headers: HashMap<String, String>,
    body: Vec<u8>,
}

impl Request {
    /// A part's headers and its bytes.
    fn part(&self, name: &str) -> (String, Vec<u8>) {
        let boundary = self.headers["content-type"]
            .strip_prefix("multipart/form-data; boundary=")
            .unwrap();
        let body = String::from_iter(self.body.iter().map(|&byte| char::from(byte)));
        assert!(body.ends_with(&format!("\r\n--{boundary}--\r\n")));
        let parts = body
            .split(&format!("--{boundary}"))
            .filter_map(|part| part.split_once("\r\n\r\n"))
            .collect::<Vec<_>>();
        let (head, bytes) = parts
            .iter()
            .find(|(head, _)| head.contains(&format!("; name=\"{name}\"")))
            .expect(name);
        (
            head.to_string(),
            bytes
                .strip_suffix("\r\n")
                .unwrap()
                .chars()
                .map(|c| c as u8)
                .collect(),
        )
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.part(name).1).unwrap()
    }
}

type Requests = Arc<Mutex<Vec<Request>>>;

/// Status 0 is no answer at all.
fn answer(
    mut stream: impl Read + Write,
    requests: &Requests,
    reply: &dyn Fn(usize, &Request) -> (u16, String),
) -> io::Result<()> {
    let mut reader = BufReader::new(&mut stream);
    let mut lines = (&mut reader)
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty());
    let line = lines.next().ok_or(io::ErrorKind::UnexpectedEof)?;
    let headers = HashMap::from_iter(lines.map(|line| {
        line.split_once(": ")
            .map(|(k, v)| (k.to_lowercase(), v.to_owned()))
            .unwrap()
    }));
    let mut body = vec![0; headers["content-length"].parse().unwrap()];
    reader.read_exact(&mut body)?;
    let request = Request {
        line,
        headers,
        body,
    };
    let (status, text) = reply(requests.lock().unwrap().len(), &request);
    requests.lock().unwrap().push(request);
    match status {
        0 => stream.read(&mut [0]).map(drop),
        _ => write!(
            stream,
            "HTTP/1.1 {status} X\r\nContent-Length: {}\r\n\r\n{text}",
            text.len()
        ),
    }
}

fn serve(
    tls: Option<&Path>,
    reply: impl Fn(usize, &Request) -> (u16, String) + Send + 'static,
) -> (String, Requests) {
    let (listener, requests) = (
        TcpListener::bind("127.0.0.1:0").unwrap(),
        Requests::default(),
    );
    let tls = tls.map(|folder| {
        let chain = vec![CertificateDer::from_pem_file(folder.join("server.pem")).unwrap()];
        let builder = rustls::ServerConfig::builder_with_provider(crate::tls::provider())
            .with_safe_default_protocol_versions();
        let key = PrivateKeyDer::from_pem_file(folder.join("server.key")).unwrap();
        Arc::new(
            builder
                .unwrap()
                .with_no_client_auth()
                .with_single_cert(chain, key)
                .unwrap(),
        )
    });
    let url = format!(
        "http{}://{}",
        if tls.is_some() { "s" } else { "" },
        listener.local_addr().unwrap()
    );
    let seen = requests.clone();
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let _ = match &tls {
                Some(tls) => answer(
                    rustls::StreamOwned::new(
                        rustls::ServerConnection::new(tls.clone()).unwrap(),
                        stream,
                    ),
                    &seen,
                    &reply,
                ),
                None => answer(stream, &seen, &reply),
            };
        }
    });
    (url, requests)
}

fn always(status: u16, text: &'static str) -> (String, Requests) {
    serve(None, move |_, _| (status, text.into()))
}

struct Bench {
    store: Store,
    uploader: Uploader,
    status: SharedStatus,
}

impl Bench {
    fn new(folder: &Path, keys: &str) -> Self {
        let config = config(folder, &format!("[[upload]]\n{keys}"));
        let store = Store::open(&config.out).unwrap();
        let queue = Queue::open_all(&config.out, &config.uploads)
            .unwrap()
            .remove(0);
        let status = SharedStatus::default();
        let uploader = Uploader::start(
            &store,
            &config.uploads[0],
            queue,
            &status,
            Duration::from_micros(200),
        )
        .unwrap();
        Self {
            store,
            uploader,
            status,
        }
    }

    fn to(folder: &Path, kind: &str, url: &str) -> Self {
        Self::new(
            folder,
            &format!("kind = '{kind}'\nurl = '{url}'\nkey = '{KEY}'\nid = 7"),
        )
    }

    fn call(&self, group: u32) {
        let (mut record, sound) = (record(group.into(), group), Sound::new(tone(1.5)));
        let path = self.store.save(&mut record, &sound, true, true).unwrap();
        self.uploader
            .offer(&self.store, &path, &record, &sound)
            .unwrap();
    }

    fn until(&self, done: impl Fn(&UploadStatus) -> bool) {
        wait_for(|| done(&self.status.get().uploads[0]));
    }

    fn finish(self) -> UploadStatus {
        Uploader::finish_all(vec![self.uploader], &|| false);
        self.status.get().uploads.remove(0)
    }
}

fn send_one(kind: &str, url: &str) -> UploadStatus {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::to(folder.path(), kind, url);
    bench.call(100);
    bench.finish()
}

fn groups(requests: &Requests) -> Vec<String> {
    requests
        .lock()
        .unwrap()
        .iter()
        .map(|request| request.text("talkgroup"))
        .collect()
}

#[test]
fn rdio_scanner_gets_its_form() {
    let (url, requests) = always(200, "Call imported successfully.\n");
    assert_eq!(send_one("rdio", &url).delivered, 1);
    let request = &requests.lock().unwrap()[0];
    assert_eq!(request.line, "POST /api/call-upload HTTP/1.1");
    let fields = [
        "key",
        "system",
        "talkgroup",
        "dateTime",
        "frequency",
        "talkgroupLabel",
        "sources",
    ];
    let sources = r#"[{"src":7001,"pos":0.0,"tag":"Engine 1"}]"#;
    assert_eq!(
        fields.map(|name| request.text(name)),
        [KEY, "7", "100", "1736154100", "851012500", "Fire", sources]
    );
    let (head, wav) = request.part("audio");
    assert!(head.contains(".wav\"") && wav.starts_with(b"RIFF") && wav.len() == 24_044);
}

#[test]
fn openmhz_gets_its_form() {
    let (url, requests) = always(200, "");
    assert_eq!(send_one("openmhz", &url).delivered, 1);
    let request = &requests.lock().unwrap()[0];
    assert_eq!(request.line, "POST /7/upload HTTP/1.1");
    let fields = [
        "api_key",
        "talkgroup_num",
        "start_time",
        "call_length",
        "patch_list",
    ];
    assert_eq!(
        fields.map(|name| request.text(name)),
        [KEY, "100", "1736154100", "1.5", "[]"]
    );
    let (head, mp3) = request.part("call");
    assert!(head.contains(".mp3\"") && mp3.starts_with(&[0xFF, 0xE3]));
}

#[test]
fn broadcastify_gets_the_call_and_then_its_sound_until_that_is_taken() {
    let (url, requests) = serve(None, |count, request| match count {
        0 | 2 => (
            200,
            format!("0 http://{}/put?signature=1", request.headers["host"]),
        ),
        1 => (503, String::new()),
        _ => (200, String::new()),
    });
    assert_eq!(send_one("broadcastify", &url).delivered, 1);
    let requests = requests.lock().unwrap();
    let fields = [
        "apiKey",
        "systemId",
        "callDuration",
        "tg",
        "src",
        "freq",
        "enc",
    ];
    assert_eq!(
        fields.map(|name| requests[2].text(name)),
        [KEY, "7", "1.5", "100", "7001", "851.0125", "mp3"]
    );
    assert_eq!(requests[3].line, "PUT /put?signature=1 HTTP/1.1");
    assert_eq!(requests[3].headers["content-type"], "audio/mpeg");
    assert!(requests[3].body.starts_with(&[0xFF, 0xF3]));
}

#[test]
fn refusals_are_final_and_outages_are_not_and_no_key_is_repeated() {
    let (delivered, refused, waits) = ((1, 0, 0), (0, 1, 0), (0, 0, 1));
    for (kind, status, text, expected) in [
        (
            "rdio",
            401,
            "Invalid API key for system 7: s3cret-key",
            refused,
        ),
        ("rdio", 417, "Incomplete call data: no talkgroup", refused),
        ("rdio", 400, "Invalid content-type", refused),
        ("rdio", 301, "", refused),
        ("rdio", 417, "ioread: unexpected EOF", waits),
        ("rdio", 200, "<!doctype html>", waits),
        ("rdio", 429, "", waits),
        ("rdio", 502, "s3cret-key", waits),
        ("openmhz", 500, "API Keys do not match!", refused),
        ("openmhz", 500, "ShortName does not exist: 7", refused),
        (
            "openmhz",
            500,
            "Talkgroup does not exist, skipping.",
            refused,
        ),
        ("openmhz", 500, "Error, invalid filename", refused),
        ("openmhz", 500, "Error parsing sourcelist", waits),
        (
            "broadcastify",
            200,
            "1 SKIPPED---ALREADY-RECEIVED-THIS-CALL",
            delivered,
        ),
        ("broadcastify", 200, "1 REJECTED", refused),
        ("broadcastify", 200, "1 Invalid-API-Key", refused),
        ("broadcastify", 200, "1 API-Key-Access-Denied", refused),
        ("broadcastify", 200, "busy", waits),
    ] {
        let (url, requests) = always(status, text);
        let status = send_one(kind, &url);
        assert_eq!(
            (status.delivered, status.failed, status.waiting),
            expected,
            "{text}"
        );
        assert_eq!(
            requests.lock().unwrap().len() > 1,
            expected == waits,
            "{text}"
        );
        assert!(!format!("{status:?}").contains(KEY));
    }
}

/// At a minute's pause, 70 failures are over an hour.
#[test]
fn long_outage_loses_no_call_and_repeats_none() {
    let (url, requests) = serve(None, |count, _| {
        (if count < 70 { 503 } else { 200 }, String::new())
    });
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::to(folder.path(), "rdio", &url);
    (1..=5).for_each(|group| bench.call(group));
    bench.until(|status| status.delivered == 5);
    assert_eq!(bench.finish().waiting, 0);
    let mut taken = groups(&requests).split_off(70);
    taken.sort();
    assert_eq!(taken, ["1", "2", "3", "4", "5"]);
}

#[test]
fn call_that_always_fails_does_not_hold_up_the_others() {
    let (url, _) = serve(None, |_, request| {
        (
            if request.text("talkgroup") == "1" {
                500
            } else {
                200
            },
            String::new(),
        )
    });
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::to(folder.path(), "rdio", &url);
    (1..=4).for_each(|group| bench.call(group));
    bench.until(|status| status.delivered == 3);
    assert_eq!(bench.finish().waiting, 1);
}

#[test]
fn silent_server_is_timed_out_and_tried_again() {
    let (url, requests) = serve(None, |count, _| {
        (if count == 0 { 0 } else { 200 }, String::new())
    });
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::new(
        folder.path(),
        &format!("kind = 'rdio'\nurl = '{url}'\nkey = 'k'\nid = 1\ntimeout = 1"),
    );
    bench.call(1);
    assert_eq!(bench.finish().delivered, 1);
    assert!(groups(&requests).len() >= 2);
}

#[test]
fn queue_outlasts_a_restart_a_new_address_and_the_calls_own_files() {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench::to(folder.path(), "rdio", &always(503, "").0);
    (1..=3).for_each(|group| bench.call(group));
    assert_eq!(bench.finish().waiting, 3);
    fs::remove_dir_all(folder.path().join("calls/county")).unwrap();
    let (url, requests) = always(200, "");
    for _ in 0..2 {
        Bench::to(folder.path(), "rdio", &url).finish();
        assert_eq!(groups(&requests), ["1", "2", "3"]);
    }
}

#[test]
fn denied_call_is_sent_again_only_with_another_key() {
    let (url, requests) = serve(None, |_, request| {
        (
            if request.text("key") == KEY { 200 } else { 401 },
            String::new(),
        )
    });
    let (folder, wrong) = (
        tempfile::tempdir().unwrap(),
        format!("kind = 'rdio'\nurl = '{url}'\nkey = 'wrong'\nid = 7"),
    );
    let bench = Bench::new(folder.path(), &wrong);
    bench.call(1);
    bench.finish();
    Bench::new(folder.path(), &wrong).finish();
    assert_eq!(groups(&requests).len(), 1);
    assert_eq!(Bench::to(folder.path(), "rdio", &url).finish().delivered, 1);
}

#[test]
fn https_needs_a_certificate_that_is_trusted() {
    let folder = tempfile::tempdir().unwrap();
    let (ours, other) = (folder.path().join("ours"), folder.path().join("other"));
    [&ours, &other]
        .into_iter()
        .for_each(|folder| certificates(folder));
    let (url, _) = serve(Some(&ours), |_, _| (200, String::new()));
    let keys = |ca: &str| {
        format!("kind = 'rdio'\nurl = '{url}'\nkey = 'k'\nid = 1\nca_file = '{ca}/ca.pem'")
    };
    let bench = Bench::new(folder.path(), &keys("other"));
    bench.call(1);
    assert!(bench.finish().error.unwrap().contains("certificate"));
    assert_eq!(
        Bench::new(folder.path(), &keys("ours")).finish().delivered,
        1
    );
}

#[test]
fn script_gets_its_words_unexpanded_and_may_ask_to_be_run_again() {
    let folder = tempfile::tempdir().unwrap();
    let (script, log) = (folder.path().join("up.sh"), folder.path().join("log"));
    let body = "cd $(dirname $0); test -e once || { touch once; exit 75; }\ncase $2 in */102-*) exit 1;; */103-*) exec sleep 60;; esac\nls $2 $3 $4 >/dev/null && echo \"$1\" >> log";
    fs::write(&script, body).unwrap();
    let keys = format!(
        "kind = 'script'\ncommand = \"sh {} '$HOME; *'\"\nallow = ['1??']\ndeny = ['*9']\ntimeout = 2",
        script.display()
    );
    let bench = Bench::new(folder.path(), &keys);
    [100, 102, 103, 109, 1000]
        .into_iter()
        .for_each(|group| bench.call(group));
    let status = bench.finish();
    assert_eq!((status.delivered, status.failed), (1, 2));
    assert_eq!(fs::read_to_string(log).unwrap(), "$HOME; *\n");
}
