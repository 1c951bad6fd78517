//! A SpyServer of the test's own, on loopback.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;

use super::{call, converted, encoded, expected, interleaved, words};
use crate::support::{Folder, Run};

fn bytes(fields: &[u32]) -> Vec<u8> {
    fields
        .iter()
        .flat_map(|field| field.to_le_bytes())
        .collect()
}

fn pair(stream: &mut TcpStream) -> Option<[u32; 2]> {
    let mut words = [[0; 4]; 2];
    stream.read_exact(words.as_flattened_mut()).ok()?;
    Some(words.map(u32::from_le_bytes))
}

/// An Airspy of 3.84 MS/s that sends `samples` as messages of `kind`, and skips 100 of their numbers
/// after the first. Also gives the settings that it got.
fn run(
    folder: &Folder,
    options: &str,
    may_control: u32,
    kind: u32,
    samples: Vec<u8>,
) -> (Run, Vec<[u32; 2]>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!(
        "rx spyserver://{} --reconnect 0 --json {options}",
        listener.local_addr().unwrap()
    );
    let server = thread::spawn(move || {
        let (mut stream, mut hello, mut settings) =
            (listener.accept().unwrap().0, [0; 19], Vec::new());
        stream.read_exact(&mut hello).unwrap();
        assert_eq!(&hello, b"\0\0\0\0\x0B\0\0\0\xA4\x06\0\x02twoslot");
        let message = |kind, number, body: &[u8]| {
            [
                &bytes(&[0x0200_06A4, kind, 1, number, body.len() as u32]),
                body,
            ]
            .concat()
        };
        let device = bytes(&[
            1,
            7,
            3_840_000,
            3_000_000,
            5,
            3,
            21,
            24_000_000,
            1_800_000_000,
            12,
            1,
            0,
        ]);
        let state = bytes(&[
            may_control,
            0,
            100_000_000,
            100_000_000,
            0,
            99_000_000,
            101_000_000,
            0,
            0,
        ]);
        stream
            .write_all(&[message(0, 0, &device), message(1, 0, &state)].concat())
            .unwrap();
        while settings.last() != Some(&[1, 1]) && pair(&mut stream) == Some([2, 8]) {
            settings.extend(pair(&mut stream));
        }
        let bodies = [&[128; 4800][..]].into_iter().chain(samples.chunks(4800));
        for (number, body) in [0].into_iter().chain(101..).zip(bodies) {
            let _ = stream.write_all(&message(kind | 6 << 16, number, body));
        }
        settings
    });
    (folder.run(&line), server.join().unwrap())
}

#[test]
fn server_is_set_up_and_each_of_its_formats_is_read() {
    let folder = Folder::new();
    let numbers = interleaved(&converted(&call(&folder), 240_000, 12_500.0));
    for (kind, format, lost) in [
        (100, "u8", "1.00"),
        (101, "i16", "0.50"),
        (103, "f32", "0.25"),
    ] {
        let options = "--rate 240k --center 851M --freq 851.0125M --gain 15";
        let (run, settings) = run(&folder, options, 1, kind, encoded(&numbers, format));
        assert_eq!(words(&run.events()), expected(&folder), "{}", run.stderr);
        assert!(
            run.stderr.contains(&format!("dropped {lost} s")),
            "{}",
            run.stderr
        );
        assert_eq!(
            settings,
            [
                [100, 2],
                [102, 4],
                [101, 851_000_000],
                [0, 1],
                [2, 15],
                [103, 18],
                [1, 1]
            ]
        );
    }
}

#[test]
fn what_the_server_cannot_give_is_named() {
    for (options, may_control, cause) in [
        (
            "--freq 851M --rate 2.4M",
            1,
            "1920000, 960000, 480000, 240000, 120000",
        ),
        ("--freq 851M --gain 30", 1, "from 0 to 21"),
        ("--freq 10M", 1, "24 to 1800 MHz"),
        (
            "--freq 851M",
            0,
            "another client controls the radio, and leaves the centres 99 to 101 MHz",
        ),
    ] {
        let (run, _) = run(&Folder::new(), options, may_control, 101, Vec::new());
        assert!(
            matches!(run.code, Some(1 | 2)) && run.stderr.contains(cause),
            "{}",
            run.stderr
        );
    }
}
