//! Keeps the sound of long calls out of memory until they close.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;

use super::call::Transmission;

/// Samples of open calls that may stay in memory: 4 MiB.
const MOST_IN_MEMORY: usize = 2 << 20;

/// A transmission's sound, in a file without a name that lasts as long as any of its parts.
#[derive(Clone, Debug)]
pub struct Spooled {
    file: Arc<File>,
    offset: u64,
    pub samples: usize,
}

impl Spooled {
    pub fn append_to(&self, sound: &mut Vec<i16>) -> io::Result<()> {
        let (mut file, mut bytes) = (&*self.file, vec![0; 2 * self.samples]);
        file.seek(SeekFrom::Start(self.offset))?;
        file.read_exact(&mut bytes)?;
        sound.extend(
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&pair| i16::from_le_bytes(pair)),
        );
        Ok(())
    }
}

/// Moves the transmissions' sound to a file in `folder`, if there is much. After an error it is
/// all still in memory.
pub fn spill(mut parts: Vec<&mut Transmission>, folder: &Path) -> io::Result<()> {
    parts.retain(|part| !part.sound.is_empty());
    if parts.iter().map(|part| part.sound.len()).sum::<usize>() <= MOST_IN_MEMORY {
        return Ok(());
    }
    let mut file = BufWriter::new(tempfile::tempfile_in(folder)?);
    let mut samples = parts.iter().flat_map(|part| &part.sound);
    samples.try_for_each(|sample| file.write_all(&sample.to_le_bytes()))?;
    let (file, mut offset) = (Arc::new(file.into_inner()?), 0);
    for part in parts {
        let samples = std::mem::take(&mut part.sound).len();
        part.spooled = Some(Spooled {
            file: file.clone(),
            offset,
            samples,
        });
        offset += 2 * samples as u64;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recorder::call::Call;
    use crate::testing::talk;

    #[test]
    fn long_call_leaves_memory_and_comes_back_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let transmissions = vec![
            talk(1, 1, 0.0, 200.1),
            talk(1, 2, 201.0, 70.0),
            talk(1, 3, 272.0, 1.0),
        ];
        let mut call = Call {
            system: 0,
            number: 1,
            transmissions,
        };
        let (length, sound) = (call.length(), call.clone().into_sound().unwrap());
        assert!(
            spill(
                call.transmissions.iter_mut().collect(),
                &folder.path().join("absent")
            )
            .is_err()
        );
        spill(call.transmissions[..2].iter_mut().collect(), folder.path()).unwrap();
        assert!(
            call.transmissions[..2]
                .iter()
                .all(|part| part.sound.is_empty())
        );
        assert!(call.length() == length && call.into_sound().unwrap() == sound);
    }
}
