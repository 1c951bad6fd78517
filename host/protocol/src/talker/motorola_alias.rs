//! Motorola's talker alias: a header and numbered blocks, which hold a radio's identity and its
//! scrambled name under one CRC.

use std::str::FromStr;

use crc::{CRC_16_GSM, Crc};

use super::Suid;
use crate::ids::GroupId;
use crate::lc::Lc;
use crate::message::{Field, Reader, Writer};
use crate::p2::mac::Tdma;

static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_GSM);

/// An alias of more blocks is ignored. In Phase 1 these hold 83 characters.
const MOST_BLOCKS: usize = 32;
const SUID_OCTETS: usize = 7;

/// Bits that are not whole octets: the value, and their number.
type Piece = (u128, u32);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Header {
    group: GroupId,
    blocks: usize,
    piece: Piece,
}

/// Gathers the aliases of one channel. Its size is fixed.
#[derive(Clone, Debug, Default)]
pub struct AliasAssembler {
    sequence: u8,
    header: Option<Header>,
    blocks: [Option<Piece>; MOST_BLOCKS],
}

/// An alias whose CRC holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScrambledAlias {
    /// The group that the radio talked to.
    pub group: GroupId,
    /// The radio.
    pub home: Suid,
    /// Its name, as sent.
    pub octets: Vec<u8>,
}

impl AliasAssembler {
    /// Takes any Link Control, and gives the alias that it completes.
    pub fn push_link_control(&mut self, word: &Lc) -> Option<ScrambledAlias> {
        match *word {
            Lc::MotorolaAliasHeader {
                group,
                blocks,
                sequence,
                ..
            } => self.header(sequence, group, blocks, (0, 0)),
            Lc::MotorolaAliasBlock {
                block,
                sequence,
                fragment,
            } => self.block(sequence, block, (fragment.0.into(), 44)),
            _ => None,
        }
    }

    /// Takes any MAC message, and gives the alias that it completes.
    pub fn push_mac(&mut self, message: &Tdma) -> Option<ScrambledAlias> {
        match message {
            Tdma::MotorolaAliasHeader { payload } => {
                let reader = &mut Reader::new(&payload.0);
                let (group, blocks) = (Field::read(reader, 16), Field::read(reader, 8));
                let [_, sequence, _, data] = [16, 4, 4, 64].map(|width| reader.take(width));
                self.header(sequence as u8, group, blocks, (data.into(), 64))
            }
            Tdma::MotorolaAliasBlock { payload } => {
                let mut reader = Reader::new(&payload.0);
                let [number, sequence, high, low] = [8, 4, 36, 64].map(|width| reader.take(width));
                let data = u128::from(high) << 64 | u128::from(low);
                self.block(sequence as u8, number as u8, (data, 100))
            }
            _ => None,
        }
    }

    fn header(
        &mut self,
        sequence: u8,
        group: GroupId,
        blocks: u8,
        piece: Piece,
    ) -> Option<ScrambledAlias> {
        self.join(sequence);
        let blocks = usize::from(blocks);
        self.header = (blocks <= MOST_BLOCKS).then_some(Header {
            group,
            blocks,
            piece,
        });
        self.complete()
    }

    fn block(&mut self, sequence: u8, number: u8, piece: Piece) -> Option<ScrambledAlias> {
        self.join(sequence);
        *self.blocks.get_mut(usize::from(number.checked_sub(1)?))? = Some(piece);
        self.complete()
    }

    /// Another sequence number starts afresh.
    fn join(&mut self, sequence: u8) {
        if sequence != self.sequence {
            *self = Self {
                sequence,
                ..Self::default()
            };
        }
    }

    fn complete(&mut self) -> Option<ScrambledAlias> {
        let Header {
            group,
            blocks,
            piece,
        } = self.header?;
        let mut writer = Writer::default();
        for piece in [Some(piece)].iter().chain(&self.blocks[..blocks]) {
            let (bits, width) = (*piece)?;
            writer.put((bits >> 64) as u64, width.saturating_sub(64));
            writer.put(bits as u64, width.min(64));
        }
        let joined = writer.into_octets();
        // Nothing states the length. It is where the CRC holds and only zeros follow.
        let used = joined.iter().rposition(|&octet| octet != 0)? + 1;
        let end = (SUID_OCTETS..joined.len().saturating_sub(1))
            .step_by(2)
            .find(|&end| {
                end + 2 >= used
                    && CRC.checksum(&joined[..end]).to_be_bytes() == joined[end..end + 2]
            })?;
        *self = Self::default();
        let reader = &mut Reader::new(&joined);
        Some(ScrambledAlias {
            group,
            home: Suid {
                wacn: Field::read(reader, 20),
                sysid: Field::read(reader, 12),
                unit: Field::read(reader, 24),
            },
            octets: joined[SUID_OCTETS..end].to_vec(),
        })
    }
}

/// The substitution that an alias is scrambled with. The user supplies it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AliasTable([u8; 256]);

/// Text that is not an [`AliasTable`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AliasTableError {
    /// This is not an octet.
    #[error("{0:?} is not a number from -128 to 255")]
    Entry(String),
    /// There are this many entries.
    #[error("the table has {0} numbers, but must have 256")]
    Length(usize),
    /// This entry comes again.
    #[error("the table has {0} twice, but must have each octet once")]
    Repeated(u8),
}

impl FromStr for AliasTable {
    type Err = AliasTableError;

    /// Reads 256 numbers between commas, spaces or brackets, with comments after `#` or `//`.
    ///
    /// They are decimal, or hex after `0x`, or all hex if all have two digits. If some are
    /// negative, the table is taken to be indexed by signed octets too, and to start at -128.
    fn from_str(text: &str) -> Result<Self, AliasTableError> {
        let code = text
            .lines()
            .filter_map(|line| line.split(['#', '/']).next());
        let apart = |c: char| c.is_whitespace() || ",;[]{}\u{FEFF}".contains(c);
        let words = Vec::from_iter(
            code.flat_map(|line| line.split(apart))
                .filter(|w| !w.is_empty()),
        );
        let radix = if words.iter().all(|word| word.len() == 2) {
            16
        } else {
            10
        };
        let entry = |word: &&str| {
            let number = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
                Some(digits) => i16::from_str_radix(digits, 16),
                None => i16::from_str_radix(word, radix),
            };
            let octet = number.ok().filter(|number| (-128..=255).contains(number));
            octet.ok_or_else(|| AliasTableError::Entry(word.chars().take(40).collect()))
        };
        let entries: Vec<i16> = words.iter().map(entry).collect::<Result<_, _>>()?;
        if entries.len() != 256 {
            return Err(AliasTableError::Length(entries.len()));
        }
        let first = if entries.iter().any(|&entry| entry < 0) {
            0x80
        } else {
            0
        };
        let table: [u8; 256] = std::array::from_fn(|n| entries[n ^ first] as u8);
        match (1..256).find(|&n| table[..n].contains(&table[n])) {
            Some(n) => Err(AliasTableError::Repeated(table[n])),
            None => Ok(Self(table)),
        }
    }
}

impl AliasTable {
    /// The alias's text.
    pub fn unscramble(&self, alias: &ScrambledAlias) -> String {
        let mut sum = alias.octets.len() as u16;
        let clear = alias.octets.iter().map(|&sent| {
            let [high, low] = sum.wrapping_mul(293).wrapping_add(0x72E9).to_be_bytes();
            sum = sum.wrapping_add(u16::from(sent) + 1);
            // Every odd octet's 64th power is 1.
            let inverse = (low | 1).wrapping_pow(63);
            self.0[usize::from(sent)]
                .wrapping_sub(high)
                .wrapping_mul(inverse)
        });
        let clear = Vec::from_iter(clear);
        let units = clear
            .as_chunks()
            .0
            .iter()
            .map(|&pair| u16::from_be_bytes(pair));
        String::from_utf16_lossy(&Vec::from_iter(units))
    }
}
