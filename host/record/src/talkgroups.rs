//! Talkgroup lists, as RadioReference exports them and as trunk-recorder reads them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use anyhow::{Context, Result, anyhow, bail, ensure};
use csv::{ReaderBuilder, StringRecord, Trim};
use twoslot_protocol::ids::GroupId;
use twoslot_trunking::p25::follow::{Interest, Name};

use twoslot_receive::{Address, Event, Output, Talkgroup};
use twoslot_source::files::read_text;

/// The lines within which the header must lie.
const HEAD: usize = 100;

/// The names, priorities and lockouts of groups. Its copies share them, and see them replaced.
#[derive(Clone, Debug, Default)]
pub struct Talkgroups(Arc<RwLock<BTreeMap<GroupId, Arc<Talkgroup>>>>);

/// Gives calls their groups' entries, and passes them on to the next output.
pub struct Named<O>(pub Talkgroups, pub O);

impl<O: Output> Output for Named<O> {
    fn take(&mut self, mut events: Vec<Event>) -> Result<()> {
        for call in events.iter_mut().flat_map(Event::calls_mut) {
            call.talkgroup = call
                .group()
                .and_then(|group| self.0.of(GroupId::masked(group.into())));
        }
        self.1.take(events)
    }

    fn finish(&mut self) -> Result<()> {
        self.1.finish()
    }
}

/// The names of the columns, in lower case and without spaces.
struct Header(Vec<String>);

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .comment(Some(b'#'));
    builder.from_reader(text.as_bytes())
}

impl Header {
    const ID: &[&str] = &["decimal", "dec", "tgid"];

    fn new(line: &str, delimiter: u8) -> Self {
        let cells = reader(line, delimiter)
            .into_records()
            .next()
            .and_then(Result::ok)
            .unwrap_or_default();
        let plain = |cell: &str| {
            cell.replace(|c: char| !c.is_alphanumeric(), "")
                .to_lowercase()
        };
        Self(cells.iter().map(plain).collect())
    }

    fn column(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .find_map(|name| self.0.iter().position(|column| column == name))
    }

    /// The byte at which the header starts, its delimiter, and the header.
    fn find(text: &str) -> Result<(usize, u8, Self)> {
        let mut start = 0;
        for (number, line) in (1..).zip(text.split_inclusive('\n').take(HEAD)) {
            for delimiter in *b",;\t|" {
                let header = Self::new(line, delimiter);
                if header.column(&["rfss", "sitedec", "frequencies"]).is_some() {
                    bail!(
                        "line {number}: this is a list of sites; --talkgroups needs the list of talkgroups"
                    );
                }
                if header.0.len() > 1 && header.column(Self::ID).is_some() {
                    return Ok((start, delimiter, header));
                }
            }
            start += line.len();
        }
        bail!(
            "line 1: there is no header; the first row must name the columns, such as Decimal,Alpha Tag,Description"
        )
    }

    fn row(&self, row: &StringRecord) -> Result<(GroupId, Talkgroup)> {
        let cells = self.0.len();
        ensure!(
            row.iter().skip(cells).all(str::is_empty),
            "the row has more than the header's {cells} cells; put a name with a comma in quotes"
        );
        let cell = |names| {
            self.column(names)
                .and_then(|column| row.get(column))
                .unwrap_or_default()
        };
        let id = whole(cell(Self::ID))
            .and_then(|id| id.try_into().ok())
            .and_then(GroupId::new)
            .or_else(|| ltr_group(cell(Self::ID)));
        let id = id.ok_or_else(|| {
            anyhow!(
                "{:?} is not a talkgroup (0 to 65535, in decimal)",
                Name::new(cell(Self::ID)).as_str()
            )
        })?;
        let interest = match cell(&["priority"]) {
            _ if cell(&["mode"]).eq_ignore_ascii_case("b") => Interest::LockedOut,
            "" => Interest::Ordinary,
            text => match whole(text) {
                Some(..0) => Interest::LockedOut,
                Some(priority) => Interest::Priority(priority as u32),
                None => bail!(
                    "{:?} is not a priority (1 is the highest, and -1 locks out)",
                    Name::new(text).as_str()
                ),
            },
        };
        // A spreadsheet's mark for text that looks like a formula.
        let name = |names| {
            Name::new(
                cell(names)
                    .strip_prefix('\'')
                    .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
                    .unwrap_or(cell(names)),
            )
        };
        let mut group = Talkgroup::default();
        (group.alpha_tag, group.description) =
            (name(&["alphatag", "name"]), name(&["description"]));
        (group.tag, group.category, group.interest) =
            (name(&["tag"]), name(&["category", "group"]), interest);
        Ok((id, group))
    }
}

/// The number of an LTR group that is written `05-221`, or with its area `0-05-221`.
fn ltr_group(text: &str) -> Option<GroupId> {
    let (area, group) = match text.split_once('-')? {
        (area @ ("0" | "1"), group) if group.contains('-') => (u32::from(area == "1"), group),
        _ => (0, text),
    };
    Some(GroupId::masked(
        (8192 * area + Address::Ltr(group.parse().ok()?).number()).into(),
    ))
}

/// A whole number, also as a spreadsheet writes it with one or two decimals.
fn whole(text: &str) -> Option<i32> {
    let digits = [".0", ".00", ",0", ",00"]
        .iter()
        .find_map(|zeros| text.strip_suffix(zeros));
    digits.unwrap_or(text).replace('\u{2212}', "-").parse().ok()
}

impl Talkgroups {
    /// Reads a list. What is odd in it but does no harm is logged as a warning.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_noting(path, |note| log::warn!("{note}"))
    }

    pub(crate) fn read_noting(path: &Path, note: impl Fn(String)) -> Result<Self> {
        let name = path.display();
        let listed = parse(&read_text(path)?, |line, id| {
            note(format!(
                "{name}: line {line}: group {id} is listed again, and its first row holds"
            ))
        });
        let listed = listed.with_context(|| name.to_string())?;
        if listed.is_empty() {
            note(format!("{name}: it lists no talkgroup"));
        }
        Ok(Self(Arc::new(RwLock::new(
            listed
                .into_iter()
                .map(|(id, group)| (id, Arc::new(group)))
                .collect(),
        ))))
    }

    fn listed(&self) -> RwLockReadGuard<'_, BTreeMap<GroupId, Arc<Talkgroup>>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the entries of `other` in place of its own.
    pub fn replace(&self, other: &Self) {
        let listed = other.listed().clone();
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = listed;
    }

    /// A group's entry.
    pub fn of(&self, group: GroupId) -> Option<Arc<Talkgroup>> {
        self.listed().get(&group).cloned()
    }

    /// How much each listed group is wanted.
    pub fn interests(&self) -> BTreeMap<GroupId, Interest> {
        self.listed()
            .iter()
            .map(|(&id, group)| (id, group.interest))
            .collect()
    }
}

fn parse(text: &str, repeated: impl Fn(usize, GroupId)) -> Result<BTreeMap<GroupId, Talkgroup>> {
    let (start, delimiter, header) = Header::find(text)?;
    // These would pass for remarks.
    let errors = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"];
    for (line, row) in (1..).zip(text.lines()) {
        if let Some(error) = errors.iter().find(|&error| row.starts_with(error)) {
            bail!("line {line}: {error} is a spreadsheet's error, not a talkgroup");
        }
    }
    let (mut rows, mut row) = (reader(&text[start..], delimiter), StringRecord::new());
    let (mut listed, mut read, mut lines) = (BTreeMap::new(), 0, 0);
    while rows.read_record(&mut row)? {
        let end = start + rows.position().byte() as usize;
        let written = &text[std::mem::replace(&mut read, end)..end];
        lines += written.matches('\n').count();
        let within = row.as_slice().matches('\n').count();
        let line = 1 + lines - within - usize::from(written.ends_with('\n'));
        let is_header = header
            .column(Header::ID)
            .and_then(|id| row.get(id))
            .is_some_and(|id| Header::ID.iter().any(|name| id.eq_ignore_ascii_case(name)));
        if is_header
            || written.len() == end
            || row.iter().all(str::is_empty)
            || row[0].starts_with('#')
        {
            continue;
        }
        ensure!(
            within == 0 || written.matches('"').count().is_multiple_of(2),
            "line {line}: a quote is not closed"
        );
        let (id, group) = header.row(&row).with_context(|| format!("line {line}"))?;
        if *listed.entry(id).or_insert_with(|| group.clone()) != group {
            repeated(line, id);
        }
    }
    Ok(listed)
}
