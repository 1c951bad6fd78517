//! Files that appear whole or not at all.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

/// `contents` under a hidden name, which is removed if the file is dropped.
pub fn draft(folder: &Path, mut contents: impl Read) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".twoslot-").suffix(".part");
    // As any other file, less the user's mask.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder)?;
    io::copy(&mut contents, &mut file)?;
    Ok(file)
}

/// Writes `stem` with `suffix` in `folder`, numbering the name so as to replace nothing.
pub fn write_whole(
    folder: &Path,
    stem: &str,
    suffix: &str,
    contents: impl Read,
) -> Result<PathBuf> {
    let mut path = folder.join(format!("{stem}{suffix}"));
    let mut file = draft(folder, contents).with_context(|| path.display().to_string())?;
    for number in 2.. {
        match file.persist_noclobber(&path) {
            Ok(_) => break,
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => file = taken.file,
            Err(failed) => return Err(failed.error).with_context(|| path.display().to_string()),
        }
        path = folder.join(format!("{stem}-{number}{suffix}"));
    }
    Ok(path)
}

/// Replaces the file at `path`.
pub fn replace_whole(path: &Path, contents: impl Read) -> Result<()> {
    let replace = || {
        draft(path.parent().unwrap_or(Path::new("")), contents)?
            .persist(path)
            .map_err(|failed| failed.error)
    };
    replace()
        .map(drop)
        .with_context(|| path.display().to_string())
}
