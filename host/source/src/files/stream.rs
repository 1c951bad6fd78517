//! Bytes from and to a file, or `-`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::{Cause, Error, Format, sigmf};

pub(super) type Input = Box<dyn BufRead + Send>;

/// Bytes that are read at once.
pub(super) const BUFFER: usize = 1 << 16;

pub(super) fn buffered(input: impl Read + Send + 'static) -> Input {
    Box::new(BufReader::with_capacity(BUFFER, input))
}

/// Opens a file, or standard input for `-`. An input without a byte is an error.
pub fn open(path: &Path) -> Result<Box<dyn BufRead + Send>, Error> {
    let open = || {
        let mut reader = unchecked(path)?;
        if reader.fill_buf()?.is_empty() {
            return Err(Cause::Empty);
        }
        Ok(reader)
    };
    open().map_err(|cause| cause.at(path))
}

pub(super) fn unchecked(path: &Path) -> io::Result<Input> {
    Ok(if path == Path::new("-") {
        buffered(io::stdin())
    } else {
        buffered(File::open(path)?)
    })
}

/// The first `count` bytes, or all if there are fewer. They will be read again.
pub(super) fn peek(input: &mut Input, count: usize) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(count as u64).read_to_end(&mut start)?;
    let rest = std::mem::replace(input, Box::new(io::empty()));
    *input = Box::new(io::Cursor::new(start.clone()).chain(rest));
    Ok(start)
}

/// Adds to `rest` what has arrived, up to `most` records of `size` bytes, so that a slow pipe is
/// decoded as it comes. Gives the bytes of the whole records in it: none at the end.
pub(super) fn whole_records(
    input: &mut Input,
    rest: &mut Vec<u8>,
    size: usize,
    most: usize,
) -> io::Result<usize> {
    while rest.len() < size {
        let arrived = match input.fill_buf() {
            Ok([]) => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            arrived => arrived?,
        };
        let taken = arrived.len().min(most * size);
        rest.extend_from_slice(&arrived[..taken]);
        input.consume(taken);
    }
    Ok(rest.len() - rest.len() % size)
}

/// Creates a file, or takes standard output for `-`.
pub fn create(path: &Path) -> Result<Box<dyn Write + Send>, Error> {
    if path == Path::new("-") {
        return Ok(Box::new(BufWriter::new(io::stdout())));
    }
    match File::create(path) {
        Ok(file) => Ok(Box::new(BufWriter::new(file))),
        Err(error) => Err(Cause::Io(error).at(path)),
    }
}

/// Every file that the name of a recording can stand for.
pub fn companions(path: &Path, format: Option<Format>) -> Vec<PathBuf> {
    let mut paths = vec![path.to_owned(), sigmf::sidecar_path(path)];
    if format.or(Format::of(path)) == Some(Format::Sigmf) {
        paths.extend(sigmf::paths(path));
    }
    paths
}
