//! The tables of off-air bursts and PDUs in the folder that `TWOSLOT_CAPTURES` names.

use std::path::Path;
use std::time::Duration;

use super::Direction::Outbound;
use super::bearer::{Coding, unpack};
use super::burst::{Burst, Reading};
use super::mac::Pdu;
use super::scrambler::Scrambler;
use super::testing::{hex, octets, sure};
use super::*;

fn rows(name: &str) -> Vec<Vec<String>> {
    let captures = std::env::var_os("TWOSLOT_CAPTURES").expect("TWOSLOT_CAPTURES is not set");
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let table = std::fs::read_to_string(root.join(captures).join(name)).unwrap();
    let rows = table.lines().filter(|line| !line.starts_with('#'));
    let rows = Vec::from_iter(rows.map(|row| row.split('\t').map(String::from).collect()));
    assert!(!rows.is_empty());
    rows
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn off_air_bursts_give_their_pdus_and_are_built_again() {
    let seed = Seed::from_bits(0xBEE_001F_C1F0);
    for row in rows("p2-facch-bursts.tsv") {
        let slot: i64 = row[0].parse().unwrap();
        // A row starts ten symbols before its slot.
        let mut air = Vec::from_iter(row[1].bytes().skip(10).map(|digit| digit - b'0'));
        air.resize(180, 0);
        let burst = Burst::new(Outbound, Duration::ZERO, &sure(&unpack(&air, 2))).unwrap();
        let state = Scrambler::new(seed, Outbound).state(SlotNumber::wrapping(slot));
        let Reading::Signalling {
            bearer,
            scrambled,
            word,
        } = burst.read(Some(state))
        else {
            panic!("{row:?}")
        };
        assert_eq!(word.data.octets, octets(&row[2][..36]));

        let mut framer = Framer::new(Outbound, seed, [Usage::Traffic; 2]);
        (0..slot).for_each(|_| framer.skip());
        let built = framer.burst(&Payload::Signalling {
            bearer,
            octets: word.data.octets,
            scrambled,
        });
        assert_eq!(built[10..170], air[10..170]);
    }
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn off_air_pdus_pass_their_crc_and_are_built_again_from_json() {
    for row in rows("p2-mac-pdus.tsv") {
        let (bearer, bits) = match &row[1][..] {
            "crc12/156" => (Bearer::Facch, 156),
            "crc12/180" => (Bearer::Sacch, 180),
            _ => (Bearer::Lcch, 180),
        };
        let size = bearer.octets(Outbound);
        let pdu = Pdu::parse(&octets(&row[0][..2 * size]), Outbound);
        let again = Pdu::from_json(&pdu.to_json(), Outbound).unwrap();
        let colour = row[0][2 * size..][..3].parse().unwrap();
        let coded = Coding::of(bearer, Outbound).encode(&again.emit(size).unwrap(), colour);
        assert_eq!(hex(&coded[..bits]), row[0][..bits / 4]);

        let meanings = [
            ("talker GPS", "harris_talker_gps"),
            ("MAC_IDLE", "idle"),
            ("MAC_PTT", "ptt"),
            ("Motorola opcode 80", "motorola_patch_voice_user"),
            ("Harris regroup", "harris_regroup"),
            ("RFSS status", "rfss_status"),
            ("opcode 78", "system_services"),
        ];
        let (_, name) = meanings.iter().find(|m| row[3].contains(m.0)).unwrap();
        assert!(pdu.to_string().contains(name), "{pdu}");
    }
}
