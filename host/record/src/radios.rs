//! The names of radios: from the user's list, and from the air. Both files are trunk-recorder's.

use std::collections::HashMap;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use chrono::{DateTime, Utc};
use regex_lite::Regex;
use twoslot_protocol::ids::UnitId;
use twoslot_trunking::p25::follow::Name;

use crate::config::{Findings, NameOrder, Place};
use crate::text;

/// The most names that are kept from the air. Beyond it, the older half is forgotten.
const MOST_HEARD: usize = 65_536;

/// The user's list. The first row that matches a radio names it.
#[derive(Debug, Default)]
pub struct RadioList {
    /// Each with its line.
    numbers: HashMap<u32, (usize, String)>,
    patterns: Vec<(usize, Regex, String)>,
}

fn is_pattern(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit() || "\\.".contains(c))
        && cell
            .chars()
            .all(|c| c.is_ascii_digit() || "/^$()[]{}|?*+.,:-\\d".contains(c))
}

impl RadioList {
    /// What cannot be read is a mistake in `findings`. `named_at` is the line that names the file.
    pub fn read(path: &Path, named_at: &Place, findings: &Findings) -> Self {
        let is_entry = |cells: &[String]| cells.len() > 1 && is_pattern(&cells[0]);
        let mut list = Self::default();
        if path.metadata().is_ok_and(|file| file.len() == 0) {
            return list;
        }
        let rows = text::read(path).and_then(|text| text::rows(&text, is_entry));
        let report = |why| findings.mistake(named_at, format!("{}: {why}", path.display()));
        for row in rows.map_err(report).unwrap_or_default() {
            let place = Place::new(path, row.line);
            let [pattern, name, ..] = &row.cells[..] else {
                findings.note(&place, "the row has one cell, and is skipped");
                continue;
            };
            let digits = [".0", ".00", ",0", ",00"]
                .iter()
                .find_map(|zeros| pattern.strip_suffix(zeros));
            if let Ok(number) = digits.unwrap_or(pattern).parse() {
                list.numbers
                    .entry(number)
                    .or_insert((row.line, name.clone()));
            } else if !pattern.contains(['\\', '[', '(', '*', '|', '^', '/', '?'])
                && !pattern.ends_with(['.', '+'])
            {
                let why = format!(
                    "{:?} is neither a radio's number nor a pattern",
                    Name::new(pattern).as_str()
                );
                match list.numbers.is_empty() && list.patterns.is_empty() && !is_pattern(pattern) {
                    true => findings.note(&place, why + ", and the row is taken for a heading"),
                    false => findings.mistake(&place, why),
                }
            } else {
                match Regex::new(&format!("^(?:{})$", pattern.trim_matches('/'))) {
                    Ok(regex) => list.patterns.push((row.line, regex, braced(name))),
                    Err(error) => {
                        findings.mistake(&place, format!("the pattern is not valid: {error}"))
                    }
                }
            }
        }
        list
    }

    fn name(&self, radio: UnitId) -> Option<Name> {
        let (exact, digits) = (self.numbers.get(&radio.get()), radio.get().to_string());
        let mut earlier = (self.patterns.iter())
            .take_while(|(line, ..)| exact.is_none_or(|exact| *line < exact.0));
        let matched = earlier.find_map(|(_, regex, template)| {
            let mut name = String::new();
            regex.captures(&digits)?.expand(template, &mut name);
            Some(Name::new(&name))
        });
        matched
            .or(exact.map(|(_, name)| Name::new(name)))
            .filter(|name| !name.as_str().is_empty())
    }
}

/// `$1A` as `${1}A`, which would otherwise be read as a capture named `1A`.
fn braced(template: &str) -> String {
    let mut parts = template.split('$');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| match part.split_at_checked(1) {
        Some((digit, rest)) if digit.parse::<u8>().is_ok() => format!("{text}${{{digit}}}{rest}"),
        _ => format!("{text}$${part}"),
    })
}

/// The names that radios have sent, in a file that only grows by whole rows.
#[derive(Debug)]
pub struct Aliases {
    path: PathBuf,
    names: HashMap<u32, (i64, Name)>,
}

impl Aliases {
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.into(),
            names: HashMap::new(),
        }
    }

    /// A missing file holds no names, and a row that a power cut has broken is passed over.
    pub fn load(&mut self) -> io::Result<()> {
        let bytes = match fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            bytes => bytes?,
        };
        for line in String::from_utf8_lossy(&bytes).lines() {
            let rows = text::rows(line, |cells| cells.len() > 3).unwrap_or_default();
            if let Some([radio, name, _, time, ..]) = rows.first().map(|row| &row.cells[..])
                && let (Ok(radio), Ok(time)) = (radio.parse(), time.parse())
                && self.names.get(&radio).is_none_or(|known| known.0 <= time)
            {
                self.remember(radio, time, Name::new(name));
            }
        }
        Ok(())
    }

    fn remember(&mut self, radio: u32, time: i64, name: Name) {
        if self.names.len() >= MOST_HEARD {
            let mut ages =
                Vec::from_iter(self.names.iter().map(|(&radio, &(time, _))| (time, radio)));
            ages.sort_unstable();
            for (_, radio) in &ages[..MOST_HEARD / 2] {
                self.names.remove(radio);
            }
        }
        self.names.insert(radio, (time, name));
    }

    /// The name counts from now on, even if it cannot be written.
    pub fn learn(&mut self, radio: UnitId, name: &Name, time: DateTime<Utc>) -> io::Result<()> {
        if name.as_str().is_empty() || self.name(radio) == Some(name) {
            return Ok(());
        }
        // The newest row wins, also when a recording of an earlier day is read.
        let time = time
            .timestamp()
            .max(self.names.get(&radio.get()).map_or(0, |known| known.0));
        self.remember(radio.get(), time, name.clone());
        fs::create_dir_all(self.path.parent().unwrap_or(Path::new("")))?;
        let mut file = OpenOptions::new()
            .read(true)
            .append(true)
            .create(true)
            .open(&self.path)?;
        let mut last = [b'\n'];
        if io::Seek::seek(&mut file, io::SeekFrom::End(-1)).is_ok() {
            io::Read::read_exact(&mut file, &mut last)?;
        }
        let lead = if last == [b'\n'] { "" } else { "\n" };
        let name = name.as_str().replace('"', "\"\"");
        file.write_all(format!("{lead}{},\"{name}\",twoslot,{time},,,\n", radio.get()).as_bytes())
    }

    /// What the radio last called itself.
    pub fn name(&self, radio: UnitId) -> Option<&Name> {
        self.names.get(&radio.get()).map(|(_, name)| name)
    }
}

/// What to call a radio.
pub fn name(order: NameOrder, list: &RadioList, aliases: &Aliases, radio: UnitId) -> Option<Name> {
    let heard = || aliases.name(radio).cloned();
    match order {
        NameOrder::ListFirst => list.name(radio).or_else(heard),
        NameOrder::AirFirst => heard().or_else(|| list.name(radio)),
        NameOrder::ListOnly => list.name(radio),
        NameOrder::Neither => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(text: &str) -> (RadioList, Findings) {
        let (file, findings) = (tempfile::NamedTempFile::new().unwrap(), Findings::default());
        fs::write(&file, text).unwrap();
        (
            RadioList::read(file.path(), &Place::new(file.path(), 0), &findings),
            findings,
        )
    }

    fn aliases(path: &Path) -> io::Result<Aliases> {
        let mut aliases = Aliases::new(path);
        aliases.load().map(|()| aliases)
    }

    fn radio(number: u32) -> UnitId {
        UnitId::new(number).unwrap()
    }

    #[test]
    fn first_row_that_matches_the_whole_number_names_a_radio() {
        let (list, findings) = list(
            "Radio;Name\n# remark\n7001;Chief\n70([0-9]{2});Engine $1A\n7012;Late\n/9/;Nine $\n",
        );
        let name = |number| list.name(radio(number)).map(|name| name.to_string());
        assert_eq!(findings.mistakes(), 0);
        assert_eq!(name(7001).unwrap(), "Chief");
        assert_eq!(name(7012).unwrap(), "Engine 12A");
        assert_eq!(name(9).unwrap(), "Nine $");
        assert_eq!((name(17012), name(99)), (None, None));
    }

    #[test]
    fn broken_pattern_or_number_is_named_with_its_line() {
        let (_, findings) = list("1,One\n70([0-9],Two\n\"7,001\",Three\n");
        let lines = Vec::from_iter(
            findings
                .sorted()
                .iter()
                .map(|finding| finding.place.to_string()),
        );
        assert!(
            lines[0].ends_with("line 2") && lines[1].ends_with("line 3"),
            "{lines:?}"
        );
    }

    #[test]
    fn names_from_the_air_outlast_a_restart_and_a_broken_row() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("heard.csv");
        fs::write(
            &path,
            "5,Newer,MotoP25,200,BEE00,1A2,100\n5,Older,MotoP25,100,,,\n6,\"Cut of",
        )
        .unwrap();
        let awkward = Name::new("Car \"7\", east");
        aliases(&path)
            .unwrap()
            .learn(radio(7), &awkward, Utc::now())
            .unwrap();
        let (aliases, (list, _)) = (aliases(&path).unwrap(), list("5,Listed\n"));
        assert_eq!(
            (aliases.name(radio(6)), aliases.name(radio(7))),
            (None, Some(&awkward))
        );
        let named = |order| name(order, &list, &aliases, radio(5)).unwrap().to_string();
        assert_eq!(
            [NameOrder::ListFirst, NameOrder::AirFirst].map(named),
            ["Listed", "Newer"]
        );
    }
}
