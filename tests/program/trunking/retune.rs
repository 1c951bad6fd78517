//! `p25 follow` with a radio that hears one channel at a time.

use std::f64::consts::TAU;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde_json::json;
use twoslot_channel::Iq;

use super::{SMALL, recorded};
use crate::support::pick;

/// Plays `air` as an rtl_tcp server at 48 kS/s does. Returns the centres that it was tuned to.
fn serve(listener: TcpListener, air: &[Iq]) -> Vec<u32> {
    let (mut client, _) = listener.accept().unwrap();
    client.write_all(b"RTL0\0\0\0\x05\0\0\0\0").unwrap();
    let (mut commands, (dial, tunings)) = (client.try_clone().unwrap(), mpsc::channel());
    thread::spawn(move || {
        let mut command = [0; 5];
        while commands.read_exact(&mut command).is_ok() {
            if let [1, center @ ..] = command {
                dial.send(u32::from_be_bytes(center)).unwrap();
            }
        }
    });
    let mut centers = vec![tunings.recv().unwrap()];
    for (tenth, samples) in air.chunks(24_000).enumerate() {
        centers.extend(tunings.try_iter());
        let offset = f64::from(centers[centers.len() - 1]) - 851.05e6;
        let turn = |n: usize| Iq::cis(-TAU * offset * (24_000 * tenth + n) as f64 / 240e3);
        let mixed = Vec::from_iter(
            samples
                .iter()
                .enumerate()
                .map(|(n, sample)| sample * turn(n)),
        );
        let narrow = mixed.chunks(5).map(|five| five.iter().sum::<Iq>() * 12.0);
        let bytes = narrow.flat_map(|sample| [sample.re, sample.im].map(|x| (x + 128.0) as u8));
        client.write_all(&Vec::from_iter(bytes)).unwrap();
        thread::sleep(Duration::from_millis(60));
    }
    client.shutdown(std::net::Shutdown::Write).unwrap();
    centers
}

#[test]
fn a_narrow_radio_is_tuned_to_the_call_and_back() {
    let (site, _) = SMALL.split_once("event = [").unwrap();
    let call = r#"event = [{ at = 1.5, action = "call", radio = 1, duration = 5.4 }]"#;
    let (folder, _) = recorded(&format!("seconds = 13\n{site}{call}"));
    let air = folder.read_cf32("air.cf32");
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let server = thread::spawn(move || serve(listener, &air));
    let run = folder.run(&format!(
        "p25 follow rtl_tcp://{address} --rate 48k --control 851.0125M --reconnect 0 --json"
    ));
    let centers = Vec::from_iter(
        server
            .join()
            .unwrap()
            .iter()
            .map(|center| (center + 200) / 500),
    );
    assert_eq!(
        centers,
        [851_012_500, 851_062_500, 851_012_500].map(|center| center / 500)
    );
    let calls = pick(
        &run.events(),
        "call_end",
        &["group", "source", "heard", "reason"],
    );
    assert_eq!(calls, [json!([100, 1, true, "released"])], "{}", run.stderr);
}
