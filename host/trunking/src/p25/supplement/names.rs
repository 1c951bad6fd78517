//! The plain-text names that come in pieces.

use std::time::Duration;

/// Harris's Link Control: four words of seven characters.
#[derive(Debug, Default)]
pub struct HarrisAlias([Option<[u8; 7]>; 4]);

impl HarrisAlias {
    /// Takes word `part`, from 0, and gives the name so far. The second pair of words mostly
    /// repeats the first, so either pair is a name, and two that differ are one long name.
    pub fn push(&mut self, part: usize, text: [u8; 7]) -> Option<Vec<u8>> {
        // Other text in the same place starts another name.
        if self.0[part].is_some_and(|known| known != text) {
            self.0 = [None; 4];
        }
        self.0[part] = Some(text);
        match self.0 {
            [Some(a), Some(b), Some(c), Some(d)] if (a, b) != (c, d) => Some([a, b, c, d].concat()),
            [Some(a), Some(b), ..] | [.., Some(a), Some(b)] => Some([a, b].concat()),
            _ => None,
        }
    }
}

/// The first octet of the low-speed data that opens a name. The second counts its characters.
const OPENING: u8 = 0x02;
/// Low-speed data comes every 180 ms. After a longer wait some was lost.
const LONGEST_STEP: Duration = Duration::from_millis(270);

/// A Motorola radio's "Soft ID": up to eight characters in the low-speed data.
#[derive(Debug, Default)]
pub struct SoftId {
    /// When the last piece came, and the characters still due.
    due: Option<(Duration, usize)>,
    text: Vec<u8>,
}

impl SoftId {
    pub fn push(&mut self, time: Duration, data: [u8; 2]) -> Option<Vec<u8>> {
        if let [OPENING, count @ 1..=8] = data {
            self.due = Some((time, count.into()));
            self.text.clear();
            return None;
        }
        let (last, due) = self.due.take()?;
        let characters = &data[..due.min(2)];
        let is_text = |c: &u8| matches!(c, 0 | b' '..=b'~');
        if time > last + LONGEST_STEP || !characters.iter().all(is_text) {
            return None;
        }
        self.text.extend(characters);
        self.due = (due > 2).then(|| (time, due - 2));
        self.due.is_none().then(|| self.text.clone())
    }
}
