//! Bytes from and to a file, or `-`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use super::{Cause, Error};

/// Opens a file, or standard input for `-`. An input without a byte is an error.
pub fn open(path: &Path) -> Result<Box<dyn BufRead + Send>, Error> {
    const BUFFER: usize = 1 << 16;
    let open = || {
        let mut reader: Box<dyn BufRead + Send> = if path == Path::new("-") {
            Box::new(BufReader::with_capacity(BUFFER, io::stdin()))
        } else {
            Box::new(BufReader::with_capacity(BUFFER, File::open(path)?))
        };
        if reader.fill_buf()?.is_empty() {
            return Err(Cause::Empty);
        }
        Ok(reader)
    };
    open().map_err(|cause| cause.at(path))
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
