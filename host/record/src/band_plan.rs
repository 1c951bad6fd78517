//! Band plans from the user, for P25 sites that send none.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use twoslot_protocol::message::{ChannelType, Frequency, Raster};
use twoslot_source::files::read_text;
use twoslot_source::units;
use twoslot_trunking::p25::{Band, BandPlan};

const COLUMNS: [&str; 5] = ["tableid", "type", "base", "spacing", "offset"];

fn band(base: Frequency, spacing: Frequency, offset: Frequency, is_tdma: bool) -> Result<Band> {
    let raster = Raster::fine(base, spacing, offset)
        .or_else(|error| Raster::coarse(base, spacing, offset).map_err(|_| error))?;
    let band = Band {
        raster,
        channel_type: is_tdma.then_some(ChannelType::PHASE_2),
    };
    ensure!(
        BandPlan::default().update(0, band),
        "a base of {base} with a spacing of {spacing} is no band"
    );
    Ok(band)
}

fn is_tdma(text: &str) -> Option<bool> {
    ["fdma", "tdma"]
        .iter()
        .position(|kind| text.eq_ignore_ascii_case(kind))
        .map(|place| place == 1)
}

/// Reads `ID=BASE,SPACING[,OFFSET][,tdma]`, such as `0=851.00625M,6.25k,-45M`.
pub fn parse(text: &str) -> Result<(u8, Band), String> {
    const FORM: &str = "write ID=BASE,SPACING[,OFFSET][,tdma], such as 0=851.00625M,6.25k,-45M, with an ID from 0 to 15";
    let (identifier, rest) = text.split_once('=').ok_or(FORM)?;
    let identifier = identifier
        .trim()
        .parse()
        .ok()
        .filter(|&identifier| identifier < 16)
        .ok_or(FORM)?;
    let mut parts = Vec::from_iter(rest.split(',').map(str::trim));
    let kind = parts.last().copied().and_then(is_tdma);
    parts.truncate(parts.len() - usize::from(kind.is_some()));
    let (base, spacing, offset) = match parts[..] {
        [base, spacing] => (base, spacing, "0"),
        [base, spacing, offset] => (base, spacing, offset),
        _ => return Err(FORM.into()),
    };
    let [base, spacing, offset] = [
        units::frequency(base)?,
        units::offset(spacing)?,
        units::offset(offset)?,
    ]
    .map(|hertz| Frequency(hertz.0.round() as i64));
    Ok((
        identifier,
        band(base, spacing, offset, kind == Some(true)).map_err(|error| error.to_string())?,
    ))
}

/// Reads trunk-recorder's frequency table. Its `TABLEID` counts from 1, and its units are MHz, kHz
/// and MHz.
pub fn read(path: &Path) -> Result<BTreeMap<u8, Band>> {
    table(&read_text(path)?).with_context(|| path.display().to_string())
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .from_reader(line.as_bytes());
    let row = reader
        .records()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    row.iter()
        .map(|cell| cell.trim().trim_matches('"').replace('\u{2212}', "-"))
        .collect()
}

/// The delimiter, the place of each of the columns and the count of all, if `line` is a header.
fn header(line: &str) -> Option<(u8, [usize; 5], usize)> {
    b",;\t|".iter().find_map(|&delimiter| {
        let names = Vec::from_iter(cells(line, delimiter).iter().map(|cell| {
            cell.replace(|c: char| !c.is_alphanumeric(), "")
                .to_lowercase()
        }));
        let places: Option<Vec<usize>> = COLUMNS
            .iter()
            .map(|column| names.iter().position(|name| name == column))
            .collect();
        Some((delimiter, places?.try_into().ok()?, names.len()))
    })
}

fn table(text: &str) -> Result<BTreeMap<u8, Band>> {
    let (mut bands, mut columns) = (BTreeMap::new(), None);
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(found) = header(line) {
            columns = Some(found);
        } else if let Some((delimiter, places, count)) = columns {
            let cells = cells(line, delimiter);
            let is_remark = line.trim_start().starts_with("# ")
                || cells.iter().skip(1).all(String::is_empty) && line.trim_start().starts_with('#');
            if is_remark || cells.iter().all(String::is_empty) {
                continue;
            }
            ensure!(
                cells.iter().skip(count).all(String::is_empty),
                "line {number}: the row has more than the header's {count} cells"
            );
            let (identifier, band) =
                row(places.map(|place| cells.get(place).map_or("", String::as_str)))
                    .with_context(|| format!("line {number}"))?;
            ensure!(
                *bands.entry(identifier).or_insert(band) == band,
                "line {number}: TABLEID {} is given twice",
                identifier + 1
            );
        }
    }
    ensure!(
        columns.is_some(),
        "line 1: there is no header; the first row must be TABLEID,TYPE,BASE,SPACING,OFFSET"
    );
    ensure!(!bands.is_empty(), "it lists no band");
    Ok(bands)
}

fn row([identifier, kind, base, spacing, offset]: [&str; 5]) -> Result<(u8, Band)> {
    // A spreadsheet may write a decimal comma.
    let number = |text: &str| {
        text.replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|number| number.abs() < 1e4)
    };
    let hertz = |text: &str, column: &str, unit: &str, scale: f64| {
        let hertz = number(text).map(|number| Frequency((number * scale).round() as i64));
        hertz.ok_or_else(|| anyhow!("{column} is {text:?}, but must be a number of {unit}"))
    };
    let Some(identifier) = (1..=16u8).find(|&id| number(identifier) == Some(id.into())) else {
        bail!(
            "TABLEID is {identifier:?}, but must be 1 to 16: one more than the site's identifier"
        );
    };
    let is_tdma =
        is_tdma(kind).ok_or_else(|| anyhow!("TYPE is {kind:?}, but must be FDMA or TDMA"))?;
    let band = band(
        hertz(base, "BASE", "MHz", 1e6)?,
        hertz(spacing, "SPACING", "kHz", 1e3)?,
        hertz(offset, "OFFSET", "MHz", 1e6)?,
        is_tdma,
    )?;
    Ok((identifier - 1, band))
}

#[cfg(test)]
mod tests {
    use twoslot_protocol::ids::Channel;

    use super::*;

    #[test]
    fn the_option_and_the_table_give_the_same_channels() {
        let options = ["0=851.00625M,6.25k,-45M", "2=762.00625M,12.5k,30M,TDMA"]
            .map(|text| parse(text).unwrap());
        for text in [
            "TABLEID,TYPE,BASE,SPACING,OFFSET\n1,FDMA,851.00625,6.25,-45\n3,TDMA,762.00625,12.5,+30\n",
            "Our site\nType;Table ID;Base;Spacing;Offset\n# a remark\nfdma;1;851,00625;6,25;\u{2212}45\n;;;;\ntdma;3,0;762,00625;12,5;30",
        ] {
            assert_eq!(table(text).unwrap(), BTreeMap::from(options));
        }
        let mut plan = BandPlan::default();
        options
            .into_iter()
            .for_each(|(id, band)| assert!(plan.update(id, band)));
        let place = |channel| {
            plan.locate(Channel::masked(channel))
                .map(|place| (place.downlink.0, place.lch))
        };
        assert_eq!(
            [place(9), place(0x2005)],
            [Some((851_062_500, None)), Some((762_031_250, Some(1)))]
        );
    }

    #[test]
    fn a_faulty_table_is_refused_with_its_line() {
        for (row, cause) in [
            ("0,FDMA,851.00625,6.25,-45", "line 2: TABLEID is \"0\""),
            ("1,X,851.00625,6.25,-45", "line 2: TYPE"),
            ("1,FDMA,851006250,6.25,-45", "line 2: BASE"),
            ("1,FDMA,851,00625,6,25,-45", "line 2: the row has more"),
            ("1,FDMA,851.00625,0,0", "is no band"),
        ] {
            let error = format!(
                "{:#}",
                table(&format!("TABLEID,TYPE,BASE,SPACING,OFFSET\n{row}")).unwrap_err()
            );
            assert!(error.contains(cause), "{error}");
        }
    }
}
