//! Lists of conventional channels, as trunk-recorder's `channelFile`.

use std::path::Path;

use twoslot_protocol::ltr::Squelch;
use twoslot_protocol::message::Frequency;

use super::fields::{Findings, Parsed, Place, flag, number, parsed, whole};
use super::tree::Value;
use super::{Channel, Mode};
use crate::store::GroupNames;
use crate::text::{self, Row};

pub const FM: Mode = Mode::Fm {
    tone: None,
    squelch_dbfs: None,
};
pub const P25: Mode = Mode::P25 { nac: None };

impl Channel {
    pub(super) fn plain(place: Place, frequency: Frequency, mode: Mode, group: u32) -> Self {
        Self {
            place,
            frequency,
            mode,
            group,
            names: GroupNames::default(),
        }
    }
}

pub fn squelch(value: &Value) -> Parsed<f64> {
    number(-200.0..=0.0)(value).map_err(|why| why + ", in dB against full scale")
}

/// Also as RadioReference writes them: `94.8 PL` and `023 DPL`.
pub fn tone(value: &Value) -> Parsed<Squelch> {
    let text = super::fields::text(value)?.to_ascii_uppercase();
    parsed(&Value::Text(match text.strip_suffix("DPL") {
        Some(code) => format!("D{}", code.trim()),
        None => text.trim_end_matches("PL").into(),
    }))
}

/// A cell as a number would be written with a decimal point.
fn decimal(cell: &str) -> Value {
    match cell.matches(',').count() == 1 && !cell.contains('.') {
        true => Value::Text(cell.replace(',', ".")),
        false => Value::Text(cell.into()),
    }
}

/// Megahertz under 10,000, and otherwise hertz.
fn frequency(cell: &str) -> Parsed<Frequency> {
    let text = super::fields::text(&decimal(cell))?;
    // A spreadsheet rounds a long number when it shows it so.
    let is_rounded = text.split_once(['e', 'E']).is_some_and(|(digits, power)| {
        digits.len() < 8 && power.parse().is_ok_and(|power: i32| power > 5)
    });
    match Frequency::from_text(
        &text,
        |number| if number < 1e4 { number * 1e6 } else { number },
    ) {
        Some(frequency @ Frequency(1_000_000..=100_000_000_000)) if !is_rounded => Ok(frequency),
        _ => Err(format!(
            "{cell:?} is no frequency; write 154.43 or 154430000"
        )),
    }
}

fn column_name(cell: &str) -> String {
    cell.replace(|c: char| !c.is_alphanumeric(), "")
        .to_lowercase()
}

/// `None` for a row that is switched off.
fn channel(header: &[String], row: &Row, usual: Mode, place: &Place) -> Parsed<Option<Channel>> {
    if row
        .cells
        .iter()
        .skip(header.len())
        .any(|cell| !cell.is_empty())
    {
        return Err(
            "the row has more cells than the header; put a name with a comma in quotes".into(),
        );
    }
    let cell = |name: &str| {
        let column = header.iter().position(|column| column == name);
        column
            .and_then(|column| row.cells.get(column))
            .map_or("", String::as_str)
    };
    let filled = |name| {
        Some(cell(name))
            .filter(|cell| !cell.is_empty())
            .map(decimal)
    };
    let about = |name: &'static str| move |why| format!("{name}: {why}");
    if filled("enable")
        .map(|cell| flag(&cell))
        .transpose()
        .map_err(about("Enable"))?
        == Some(false)
    {
        return Ok(None);
    }
    let is_none = |cell: &Value| number(0.0..=0.0)(cell).is_ok() || cell_is(cell, "csq");
    let mode = match usual {
        Mode::Fm { tone, squelch_dbfs } => Mode::Fm {
            tone: match filled("tone") {
                Some(cell) if is_none(&cell) => None,
                Some(cell) => Some(self::tone(&cell)?),
                None => tone,
            },
            squelch_dbfs: (filled("squelch").map(|cell| squelch(&cell)).transpose())
                .map_err(about("Squelch"))?
                .or(squelch_dbfs),
        },
        Mode::P25 { nac } => Mode::P25 {
            nac: filled("nac").map(|cell| parsed(&cell)).transpose()?.or(nac),
        },
    };
    // With a comma in it, 1,000 would pass for 1.
    let group = Value::Text(
        cell("tgnumber")
            .trim_end_matches(",00")
            .trim_end_matches(",0")
            .into(),
    );
    Ok(Some(Channel {
        place: place.clone(),
        frequency: frequency(cell("frequency"))?,
        mode,
        group: whole(1..=u32::MAX)(&group).map_err(about("TG Number"))?,
        names: GroupNames::new(
            cell("alphatag"),
            cell("description"),
            cell("tag"),
            cell("category"),
        ),
    }))
}

fn cell_is(cell: &Value, word: &str) -> bool {
    matches!(cell, Value::Text(text) if text.eq_ignore_ascii_case(word))
}

/// `named_at` is the line of the configuration that names the file.
pub fn read(path: &Path, usual: Mode, named_at: &Place, findings: &Findings) -> Vec<Channel> {
    let is_header = |cells: &[String]| {
        let has = |name| cells.iter().any(|cell| column_name(cell) == name);
        has("tgnumber") && has("frequency")
    };
    let rows = text::read(path).and_then(|text| text::rows(&text, is_header));
    let rows = match rows {
        Ok(rows) => rows,
        Err(why) => {
            findings.mistake(named_at, format!("{}: {why}", path.display()));
            return Vec::new();
        }
    };
    let Some(first) = rows.iter().position(|row| is_header(&row.cells)) else {
        let why = "there is no header; the first row must name the columns, such as TG Number,Frequency,Tone,Alpha Tag";
        findings.mistake(&Place::new(path, 1), why);
        return Vec::new();
    };
    let header = Vec::from_iter(rows[first].cells.iter().map(|cell| column_name(cell)));
    const KNOWN: &str =
        "tgnumber frequency tone nac squelch enable alphatag description tag category comment";
    for (name, cell) in header.iter().zip(&rows[first].cells) {
        if !name.is_empty() && !KNOWN.split(' ').any(|known| known == name) {
            findings.note(
                &Place::new(path, rows[first].line),
                format!("the column {cell:?} is ignored"),
            );
        }
    }
    let mistakes = findings.mistakes();
    let read = |row: &Row| {
        let place = Place::new(path, row.line);
        channel(&header, row, usual, &place)
            .map_err(|why| findings.mistake(&place, why))
            .ok()?
    };
    let rows = rows[first..].iter().filter(|row| !is_header(&row.cells));
    let channels = Vec::from_iter(rows.filter_map(read));
    if channels.is_empty() && findings.mistakes() == mistakes {
        findings.mistake(named_at, format!("{}: it lists no channel", path.display()));
    }
    channels
}

/// Finds channels that nothing on the air tells apart.
pub fn check(channels: &[Channel], findings: &Findings) {
    let selector = |channel: &Channel| match channel.mode {
        Mode::Fm { tone, .. } => (
            channel.frequency,
            Mode::Fm {
                tone,
                squelch_dbfs: None,
            },
        ),
        mode => (channel.frequency, mode),
    };
    for (index, channel) in channels.iter().enumerate() {
        if let Some(earlier) = channels[..index]
            .iter()
            .find(|other| selector(other) == selector(channel))
        {
            let why = format!(
                "{} is listed again with the same tone or NAC; {} holds",
                channel.frequency, earlier.place
            );
            findings.note(&channel.place, why);
        }
    }
}
