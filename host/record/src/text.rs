//! Text files and tables, as editors and spreadsheets save them.

use std::path::Path;

use csv::{ReaderBuilder, Trim};

/// The error does not name the file.
pub fn read(path: &Path) -> Result<String, String> {
    twoslot_source::files::read_text(path).map_err(|error| error.cause.to_string())
}

/// A row of a table.
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

fn cells(row: &str, delimiter: u8) -> Vec<String> {
    // The parser would take a quote after a space for part of the cell.
    let mark = char::from(delimiter);
    let row = row
        .trim_start_matches(' ')
        .replace(&format!("{mark} \""), &format!("{mark}\""));
    let mut builder = ReaderBuilder::new();
    let reader = builder
        .delimiter(delimiter)
        .has_headers(false)
        .trim(Trim::All);
    let record = reader.from_reader(row.as_bytes()).into_records().next();
    let record = record.and_then(Result::ok).unwrap_or_default();
    record.iter().map(String::from).collect()
}

/// The rows that are neither blank nor remarks. The delimiter is the one with which an early row
/// is `recognized`.
pub fn rows(text: &str, recognized: impl Fn(&[String]) -> bool) -> Result<Vec<Row>, String> {
    const ERRORS: [&str; 6] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!"];
    let is_remark = |line: &str| line.trim_start_matches([' ', '"']).starts_with('#');
    let delimiter = (text.lines().filter(|line| !is_remark(line)).take(100))
        .find_map(|line| {
            b",;\t|"
                .iter()
                .copied()
                .find(|&mark| recognized(&cells(line, mark)))
        })
        .unwrap_or(b',');
    let opens_quote = |row: &str| {
        let mut starts = row.split(char::from(delimiter));
        row.matches('"').count() % 2 == 1 && starts.any(|cell| cell.trim_start().starts_with('"'))
    };
    let (mut rows, mut lines) = (Vec::new(), (1..).zip(text.lines()));
    while let Some((line, start)) = lines.next() {
        if let Some(error) = ERRORS.iter().find(|&error| start.starts_with(error)) {
            return Err(format!("line {line}: {error} is a spreadsheet's error"));
        }
        if is_remark(start) {
            continue;
        }
        let mut row = start.to_owned();
        for count in 0.. {
            match opens_quote(&row).then(|| lines.next().filter(|_| count < 20)) {
                None => break,
                Some(Some((_, more))) => row = row + "\n" + more,
                Some(None) => return Err(format!("line {line}: a quote is not closed")),
            }
        }
        let cells = cells(&row, delimiter);
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push(Row { line, cells });
        }
    }
    Ok(rows)
}
