//! Reads a word of each kind, and makes an LTR word.

use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::ltr::{self, Packet, Word};
use twoslot_protocol::p1::{self, Tsbk};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lc = LinkControl::parse([0, 0, 0, 0, 0, 100, 0, 0x1B, 0x59]);
    println!("{}: {:?}", lc.name(), lc.message());

    let octets = [
        0x02, 0x00, 0x01, 0x91, 0x25, 0x31, 0x01, 0x91, 0x25, 0x31, 0x74, 0x2F,
    ];
    let tsbk = Tsbk::parse(octets, p1::Direction::Outbound).ok_or("the CRC is wrong")?;
    println!("{}", serde_json::Value::Object(tsbk.to_json()));

    let word = Word::parse(0xAC_0A57_0128)?;
    let packet = Packet::parse(word, ltr::Direction::Outbound).ok_or("not plain LTR")?;
    println!("{word}: {packet}");

    let end = Packet::End {
        group: "05-112".parse()?,
        free: ltr::Repeater::new(5),
    };
    println!("{}: {end}", end.emit(false));
    Ok(())
}
