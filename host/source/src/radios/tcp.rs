//! Connections to a radio's server.

use std::io::{self, ErrorKind};
use std::net::{TcpStream, ToSocketAddrs};

use super::{SILENCE, silent};

pub fn explained(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::TimedOut => silent("the server"),
        ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
            io::Error::other("the server closed the connection")
        }
        _ => error,
    }
}

fn with_port(address: &str, usual: u16) -> String {
    let address = address.trim_end_matches('/');
    match address
        .rsplit(']')
        .next()
        .is_some_and(|tail| tail.contains(':'))
    {
        true => address.into(),
        false => format!("{address}:{usual}"),
    }
}

/// `address` is `HOST` or `HOST:PORT`.
pub fn connect(address: &str, usual_port: u16, program: &str) -> io::Result<TcpStream> {
    let addresses = with_port(address, usual_port).to_socket_addrs()?;
    let mut attempts = addresses.map(|address| TcpStream::connect_timeout(&address, SILENCE));
    let first = attempts.next().ok_or(ErrorKind::NotFound)?;
    let stream = first.or_else(|error| attempts.flatten().next().ok_or(error));
    let stream = stream.map_err(|error| match error.kind() {
        ErrorKind::ConnectionRefused => io::Error::other(format!(
            "the connection was refused; is {program} running there?"
        )),
        _ => explained(error),
    })?;
    stream.set_read_timeout(Some(SILENCE))?;
    stream.set_write_timeout(Some(SILENCE))?;
    // A new centre must not wait for the next command.
    stream.set_nodelay(true)?;
    Ok(stream)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_port_is_added_unless_one_is_given() {
        for (address, expected) in [
            ("pi", "pi:1234"),
            ("pi:7/", "pi:7"),
            ("[::1]", "[::1]:1234"),
        ] {
            assert_eq!(with_port(address, 1234), expected);
        }
    }
}
