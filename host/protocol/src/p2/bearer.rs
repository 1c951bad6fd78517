//! The signalling channels, and the CRC and Reed-Solomon code that guard a PDU in each.

use std::fmt;

use crc::{Algorithm, Crc};

use super::{Direction, SlotNumber};
use crate::codes::{Decoded, Hexbit, ReedSolomon, soft};
use crate::ids::Nac;

/// A kind of burst that carries a MAC PDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Bearer {
    /// Slow associated control channel: slots 10 and 11.
    Sacch,
    /// Fast associated control channel: in place of voice.
    Facch,
    /// Logical control channel: every slot of a TDMA control channel.
    Lcch,
}

impl Bearer {
    /// The octets of a PDU, without its CRC.
    pub const fn octets(self, direction: Direction) -> usize {
        match (direction, self) {
            (Direction::Outbound, Self::Sacch) => 21,
            (Direction::Outbound, Self::Lcch) => 19,
            (Direction::Inbound, Self::Lcch) => 15,
            _ => 18,
        }
    }

    /// Whether it may be sent in `slot`.
    pub const fn fits(self, slot: SlotNumber) -> bool {
        match self {
            Self::Sacch => slot.is_sacch(),
            Self::Facch => !slot.is_sacch(),
            Self::Lcch => true,
        }
    }
}

impl fmt::Display for Bearer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sacch => "SACCH",
            Self::Facch => "FACCH",
            Self::Lcch => "LCCH",
        })
    }
}

const fn inverted(width: u8, poly: u16, check: u16) -> Algorithm<u16> {
    let xorout = u16::MAX >> (16 - width);
    Algorithm {
        width,
        poly,
        init: 0,
        refin: false,
        refout: false,
        xorout,
        check,
        residue: 0,
    }
}

static CRC_12: Crc<u16> = Crc::<u16>::new(&inverted(12, 0x897, 0));
static CRC_16: Crc<u16> = Crc::<u16>::new(&crc::CRC_16_GSM);

/// What a signalling burst protects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Word {
    pub octets: Vec<u8>,
    /// Follows the octets on an outbound LCCH only.
    pub colour: Option<Nac>,
}

/// The coding of one bearer in one direction.
pub(super) struct Coding {
    octets: usize,
    colour: bool,
    crc: &'static Crc<u16>,
    /// Hexbits before the parity.
    hexbits: usize,
    code: &'static ReedSolomon,
}

impl Coding {
    pub fn of(bearer: Bearer, direction: Direction) -> Self {
        static LONG: ReedSolomon = ReedSolomon::new(30, 28, 22);
        static SHORT: ReedSolomon = ReedSolomon::new(26, 28, 19);
        static INBOUND: ReedSolomon = ReedSolomon::new(26, 28, 20);
        static INBOUND_CONTROL: ReedSolomon = ReedSolomon::new(23, 28, 23);
        let (hexbits, code) = match (direction, bearer) {
            (Direction::Outbound, Bearer::Facch) => (26, &SHORT),
            (Direction::Outbound, _) => (30, &LONG),
            (Direction::Inbound, Bearer::Lcch) => (23, &INBOUND_CONTROL),
            (Direction::Inbound, _) => (26, &INBOUND),
        };
        let control = bearer == Bearer::Lcch;
        Self {
            octets: bearer.octets(direction),
            colour: control && direction == Direction::Outbound,
            crc: if control { &CRC_16 } else { &CRC_12 },
            hexbits,
            code,
        }
    }

    /// The number of bits that the CRC covers.
    pub fn information_bits(&self) -> usize {
        8 * self.octets + if self.colour { Nac::BITS as usize } else { 0 }
    }

    /// The information, its CRC, and zeros up to a whole hexbit.
    fn checked(&self, information: &[bool]) -> Vec<u8> {
        // Leading zeros do not change a CRC that starts from zero.
        let mut bits = vec![0; information.len().next_multiple_of(8) - information.len()];
        let padding = bits.len();
        bits.extend(information.iter().map(|&bit| u8::from(bit)));
        let crc = self.crc.checksum(&soft::regroup(&bits, 1, 8));
        bits.extend(soft::bits(crc.into(), self.crc.algorithm.width.into()).map(u8::from));
        debug_assert_eq!((bits.len() - padding).div_ceil(6), self.hexbits);
        soft::regroup(&bits[padding..], 1, 6)
    }

    /// The code bits, which start with `information`.
    pub fn encode_bits(&self, information: &[bool]) -> Vec<bool> {
        unpack(&self.code.encode(&self.checked(information)), 6)
    }

    /// The code bits of a PDU of the bearer's size.
    pub fn encode(&self, octets: &[u8], colour: Nac) -> Vec<bool> {
        let mut information = unpack(octets, 8);
        information.extend(soft::bits(colour.get().into(), Nac::BITS as usize));
        self.encode_bits(&information[..self.information_bits()])
    }

    fn information(&self, hexbits: &[u8]) -> Vec<bool> {
        let mut bits = unpack(hexbits, 6);
        bits.truncate(self.information_bits());
        bits
    }

    pub fn decode(&self, received: &[i8]) -> Option<Decoded<Word>> {
        let hexbits: Vec<Hexbit> = received.chunks(6).map(Hexbit::from_soft).collect();
        let sound = |data: &[u8]| self.checked(&self.information(data)) == data;
        let Decoded { data, corrected } = self.code.decode_soft(&hexbits, sound)?;
        let mut octets = soft::regroup(&data, 6, 8);
        let after = u64::from(octets[self.octets]) << 4 | u64::from(octets[self.octets + 1]) >> 4;
        octets.truncate(self.octets);
        let colour = self.colour.then_some(Nac::masked(after));
        Some(Decoded {
            data: Word { octets, colour },
            corrected,
        })
    }
}

/// The bits of `values` that are each `width` wide.
pub(super) fn unpack(values: &[u8], width: usize) -> Vec<bool> {
    (values
        .iter()
        .flat_map(|&value| soft::bits(value.into(), width)))
    .collect()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, seq::index::sample};
    use rand_chacha::ChaCha8Rng;

    use super::super::testing::{FORMATS, hex, octets, sure};
    use super::*;

    fn idle(bearer: Bearer) -> String {
        let mut pdu = vec![0; bearer.octets(Direction::Outbound)];
        pdu[0] = 0x7C;
        let bits = Coding::of(bearer, Direction::Outbound).encode(&pdu, Nac::DEFAULT);
        hex(&bits[8 * pdu.len()..])
    }

    #[test]
    fn idle_pdus_get_the_published_crc_and_parity() {
        assert_eq!(idle(Bearer::Facch), "CA768DBB6608C88D86DFEDF3BA26D028");
        assert_eq!(idle(Bearer::Sacch), "131517EBBB7CC2FEDB5C8893972E68BD01C7");
    }

    #[test]
    fn the_control_channel_crc_covers_the_colour_code() {
        let coding = Coding::of(Bearer::Lcch, Direction::Outbound);
        let pdu = octets("1C7B04927151F8825A70002C08078888888888");
        let bits = coding.encode(&pdu, Nac::masked(0x02C));
        assert_eq!(hex(&bits[152..180]), "02C1DDD");
        let word = coding.decode(&sure(&bits)).unwrap().data;
        assert_eq!((word.octets, word.colour), (pdu, Nac::new(0x02C)));
    }

    #[test]
    fn the_inbound_code_gives_the_published_parity() {
        let code = Coding::of(Bearer::Facch, Direction::Inbound).code;
        let parity = [
            49, 35, 32, 7, 49, 33, 8, 17, 60, 58, 1, 41, 44, 49, 47, 53, 47, 48, 52, 40,
        ];
        assert_eq!(code.encode(&Vec::from_iter(1..=26))[26..], parity);
    }

    #[test]
    fn each_bearer_corrects_up_to_its_limit() {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        for ((direction, bearer), limit) in FORMATS.into_iter().zip([11, 9, 11, 10, 10, 11]) {
            let coding = Coding::of(bearer, direction);
            for _ in 0..50 {
                let pdu: Vec<u8> = (0..coding.octets).map(|_| rng.random()).collect();
                let mut bits = coding.encode(&pdu, Nac::DEFAULT);
                for hexbit in sample(&mut rng, bits.len() / 6, limit) {
                    let error = soft::bits(rng.random_range(1..64), 6);
                    (bits[6 * hexbit..].iter_mut().zip(error)).for_each(|(bit, e)| *bit ^= e);
                }
                let decoded = coding.decode(&sure(&bits)).unwrap();
                assert_eq!(
                    (decoded.data.octets, decoded.corrected),
                    (pdu, limit as u32)
                );
            }
        }
    }

    #[test]
    fn a_codeword_with_a_wrong_crc_is_rejected() {
        let coding = Coding::of(Bearer::Sacch, Direction::Outbound);
        let mut hexbits = coding.checked(&[true; 168]);
        hexbits[29] ^= 1;
        assert_eq!(
            coding.decode(&sure(&unpack(&coding.code.encode(&hexbits), 6))),
            None
        );
    }
}
