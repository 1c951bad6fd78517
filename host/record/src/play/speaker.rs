//! The sound card: through ALSA, or else through a player that the system has.

use std::io::{self, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use super::alsa::Alsa;

const RATE: u32 = 8000;
/// Phase 1 sound comes 180 ms at a time, and a wide input later still.
const BUFFER: Duration = Duration::from_millis(500);
/// A player that finds no sound card has ended by then.
const PLAYER_START: Duration = Duration::from_millis(300);
/// Each reads 16-bit samples at 8 kHz from its standard input.
const PLAYERS: [&str; 4] = [
    "pacat --raw --format=s16le --rate=8000 --channels=1",
    "aplay -q -t raw -f S16_LE -r 8000 -c 1",
    "play -q -t raw -e signed -b 16 -L -r 8000 -c 1 -",
    "ffplay -nodisp -autoexit -loglevel quiet -f s16le -ar 8000 -i -",
];

enum Device {
    Alsa(Alsa),
    Player(Child),
}

/// Plays sound at 8 kHz. Dropping it waits for the end of what it was given.
pub struct Speaker(Device);

fn start(line: &str) -> Option<Child> {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next()?);
    command
        .args(words)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut player = command.spawn().ok()?;
    std::thread::sleep(PLAYER_START);
    matches!(player.try_wait(), Ok(None)).then_some(player)
}

impl Speaker {
    /// Opens the default sound card.
    pub fn open() -> io::Result<Self> {
        let alsa = Alsa::open(RATE, BUFFER.as_micros() as u32).map(Device::Alsa);
        let device = alsa.or_else(|error| {
            let player = PLAYERS.into_iter().find_map(start).map(Device::Player);
            let text = format!("no sound card was found (ALSA: {error}; none of pacat, aplay, play and ffplay works)");
            player.ok_or(io::Error::other(text))
        });
        device.map(Self)
    }

    /// Returns once the card has taken `sound`, and so no faster than it plays.
    pub fn play(&mut self, sound: &[i16]) -> io::Result<()> {
        let written = match &mut self.0 {
            Device::Alsa(alsa) => alsa.write(sound),
            Device::Player(player) => {
                let bytes = Vec::from_iter(sound.iter().flat_map(|sample| sample.to_le_bytes()));
                player
                    .stdin
                    .iter_mut()
                    .try_for_each(|input| input.write_all(&bytes))
            }
        };
        written.map_err(|error| io::Error::other(format!("the sound card has stopped: {error}")))
    }

    /// Makes it play what it holds, which it would keep until its buffer is full.
    pub fn flush(&mut self) -> io::Result<()> {
        self.play(&[0; (BUFFER.as_millis() as u32 * RATE / 1000) as usize])
    }
}

impl Drop for Speaker {
    fn drop(&mut self) {
        if let Device::Player(player) = &mut self.0 {
            // This closes its input first. Nothing is left to do if it fails.
            let _ = player.wait();
        }
    }
}
