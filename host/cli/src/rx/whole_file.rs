//! Files that appear whole or not at all, and replace nothing.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The first path in `folder` that is free: `stem` and `suffix`, with a number between if need be.
fn free_path(folder: &Path, stem: &str, suffix: &str) -> PathBuf {
    let mut path = folder.join(format!("{stem}{suffix}"));
    for number in 2.. {
        if path.symlink_metadata().is_err() {
            break;
        }
        path = folder.join(format!("{stem}-{number}{suffix}"));
    }
    path
}

/// Creates `stem` with `suffix` in `folder`, numbering the name so as to overwrite nothing.
pub fn create(folder: &Path, stem: &str, suffix: &str) -> Result<(PathBuf, File)> {
    let path = free_path(folder, stem, suffix);
    let file = File::create_new(&path).with_context(|| path.display().to_string())?;
    Ok((path, file))
}

/// Writes `contents` under a hidden name, and then gives the file its own.
pub fn write_whole(
    folder: &Path,
    stem: &str,
    suffix: &str,
    mut contents: impl Read,
) -> Result<PathBuf> {
    let (part, mut file) = create(folder, &format!(".twoslot-{}", std::process::id()), ".part")?;
    let path = free_path(folder, stem, suffix);
    let written = io::copy(&mut contents, &mut file).map(|_| drop(file));
    let renamed = written.and_then(|()| fs::rename(&part, &path));
    if renamed.is_err() {
        // The first error is the one to tell.
        let _ = fs::remove_file(&part);
    }
    renamed.with_context(|| path.display().to_string())?;
    Ok(path)
}
