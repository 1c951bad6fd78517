//! An rtl_tcp server of the test's own on loopback, and pipes.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::thread::{self, JoinHandle};

use super::{call, converted, encoded, expected, interleaved, words};
use crate::support::Folder;

const GREETING: &[u8] = b"RTL0\0\0\0\x05\0\0\0\x1D";

/// Serves `clients` connections in turn, and gives the `rx` command that reads from it.
fn serve<T: Send + 'static>(
    clients: usize,
    mut serve: impl FnMut(usize, TcpStream) -> T + Send + 'static,
) -> (String, JoinHandle<Vec<T>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let command = format!("rx rtl_tcp://{} --json", listener.local_addr().unwrap());
    (
        command,
        thread::spawn(move || {
            (0..clients)
                .map(|client| serve(client, listener.accept().unwrap().0))
                .collect()
        }),
    )
}

/// Greets, and takes `count` commands.
fn greet(stream: &mut TcpStream, count: usize) -> Vec<(u8, i32)> {
    stream.set_nodelay(true).unwrap();
    GREETING
        .chunks(5)
        .for_each(|piece| stream.write_all(piece).unwrap());
    let mut bytes = vec![0; 5 * count];
    stream.read_exact(&mut bytes).unwrap();
    bytes
        .chunks(5)
        .map(|command| {
            (
                command[0],
                i32::from_be_bytes(command[1..].try_into().unwrap()),
            )
        })
        .collect()
}

#[test]
fn server_is_tuned_and_its_short_reads_are_joined() {
    let folder = Folder::new();
    let samples = encoded(
        &interleaved(&converted(&call(&folder), 240_000, 12_500.0)),
        "u8",
    );
    let (command, server) = serve(1, move |_, mut stream| {
        let commands = greet(&mut stream, 5);
        for piece in samples.chunks(1001) {
            piece
                .chunks(333)
                .for_each(|bit| stream.write_all(bit).unwrap());
            thread::yield_now();
        }
        commands
    });
    let options = "--rate 240k --center 851M --freq 851.0125M --gain 29.7 --ppm -3 --reconnect 0";
    let run = folder.fail(
        &format!("{command} {options}"),
        1,
        "the server closed the connection",
    );
    assert_eq!(words(&run.events()), expected(&folder));
    assert_eq!(
        server.join().unwrap(),
        [[(2, 240_000), (5, -3), (1, 851_000_000), (3, 1), (4, 297)]]
    );
}

#[test]
fn connection_dropped_within_a_sample_is_made_again_and_tuned_again() {
    let folder = Folder::new();
    let mut samples = encoded(
        &interleaved(&converted(&call(&folder), 240_000, 50_000.0)),
        "u8",
    );
    samples.resize(samples.len() + 48_000, 127);
    let (command, server) = serve(2, move |client, mut stream| {
        let commands = greet(&mut stream, 3);
        // With I and Q out of step, the signal would be on the other side of the centre.
        stream
            .write_all(if client == 0 { &[127; 4801] } else { &samples })
            .unwrap();
        commands
    });
    let run = folder.fail(
        &format!("{command} --rate 240k --center 851M --offset 50k --reconnect 2"),
        1,
        "refused",
    );
    assert!(
        run.stderr.contains("reconnecting") && run.stderr.contains("were missed"),
        "{}",
        run.stderr
    );
    assert_eq!(words(&run.events()), expected(&folder));
    assert_eq!(
        server.join().unwrap(),
        [[(2, 240_000), (1, 851_000_000), (3, 0)]; 2]
    );
}

#[test]
fn rsp_tcps_block_is_read_and_a_rate_that_a_dongle_refuses_is_warned_of() {
    let folder = Folder::new();
    let numbers = interleaved(&converted(&call(&folder), 480_000, 50_000.0));
    for (number_size, format) in [(0, "u8"), (1, "u8"), (2, "i16")] {
        let samples = encoded(&numbers, format);
        let (command, server) = serve(1, move |_, mut stream| {
            let commands = greet(&mut stream, 4);
            let block = [&b"RSP0"[..], &[0; 19], &[number_size], &[0; 21]].concat();
            for piece in block
                .chunks(3)
                .filter(|_| number_size > 0)
                .chain([&samples[..]])
            {
                stream.write_all(piece).unwrap();
            }
            commands[3]
        });
        let run = folder.run(&format!(
            "{command} --rate 480k --center 851M --offset 50k --bias-tee --reconnect 0"
        ));
        assert_eq!(words(&run.events()), expected(&folder));
        assert_eq!(
            run.stderr.contains("would keep its old rate"),
            number_size == 0
        );
        assert_eq!(server.join().unwrap(), [(14, 1)]);
    }
}

#[test]
fn wrong_greeting_is_named() {
    let (command, server) = serve(1, |_, mut stream| {
        stream.write_all(b"HTTP/1.1 400\r\n").unwrap()
    });
    Folder::new().fail(
        &command,
        1,
        "not an rtl_tcp server: its greeting begins `HTTP`",
    );
    server.join().unwrap();
}

#[test]
fn silence_before_or_after_the_greeting_is_named() {
    let tries = [&[][..], GREETING].map(|greeting| {
        thread::spawn(move || {
            let (command, server) = serve(1, move |_, mut stream| {
                stream.write_all(greeting).unwrap();
                let _ = stream.read_to_end(&mut Vec::new());
            });
            Folder::new().fail(&format!("{command} --reconnect 1"), 1, "silent for 3 s");
            server.join().unwrap();
        })
    });
    tries
        .into_iter()
        .for_each(|attempt| attempt.join().unwrap());
}

#[test]
#[cfg(unix)]
fn events_come_while_a_pipe_is_open_and_ctrl_c_leaves_the_files_complete() {
    let folder = Folder::new();
    folder.succeed("tx ltr --group 05-221 --seconds 3 -o a.cs8");
    let mut command = folder.command("rx - --format cs8 --rate 48000 --out calls --sigmf copy");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut radio = child.stdin.take().unwrap();
    radio.write_all(&folder.read("a.cs8")[..60_000]).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line.contains("call start")));

    let interrupt = format!("kill -INT {}", child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &interrupt])
            .status()
            .unwrap()
            .success()
    );
    let end = lines.find(|line| line.contains("cut, saved as")).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(
        hound::WavReader::open(folder.path(end.rsplit(' ').next().unwrap()))
            .unwrap()
            .len()
            > 2000
    );
    assert!(
        folder
            .succeed("rx copy.sigmf-meta")
            .stdout
            .contains("call start")
    );
}
