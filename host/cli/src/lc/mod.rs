//! `twoslot lc`: Link Control words to their fields, and back.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::message::{from_hex, to_hex};

use crate::failure::Usage;
use crate::terminal::note;
use crate::text;

/// What else `rx` prints.
const OTHER_EVENTS: [&str; 14] = [
    "gap",
    "system",
    "call_start",
    "call_end",
    "header",
    "ess",
    "lsd",
    "tsbk",
    "mbt",
    "mac",
    "ltr",
    "ctcss",
    "dcs",
    "dtmf",
];

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the fields of words
    #[command(after_help = "Example:
  twoslot lc decode 00000400289000A0DF 4F0000000000FFFFFD")]
    Decode {
        /// Words of 18 hex digits [default: standard input, a word a line]
        #[arg(value_name = "HEX")]
        words: Vec<String>,
        /// Print one JSON object a line, which `encode` reads
        #[arg(long)]
        json: bool,
    },
    /// Build words from their fields, and print them in hex
    #[command(after_help = r#"Examples:
  twoslot lc encode '{"name": "group_voice_user", "group": 100, "source": 7001}'
  twoslot rx call.wav --json | twoslot lc encode"#)]
    Encode {
        /// Objects as `decode --json` prints them, or a file of them [default: standard input]
        #[arg(value_name = "JSON")]
        json: Option<String>,
    },
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Decode { words, json } => decode(&words, json),
        Command::Encode { json } => encode(json.as_deref().unwrap_or("-")),
    }
}

/// Reads a word in hex.
pub fn parse_word(hex: &str) -> Result<LinkControl> {
    let octets = from_hex(hex).and_then(|octets| octets.try_into().ok());
    let wrong = || {
        format!(
            "{} is not a Link Control word, which is 18 hex digits",
            text::quoted(hex)
        )
    };
    octets.map(LinkControl::parse).with_context(wrong)
}

fn standard_input(what: &str) -> Result<String> {
    ensure!(
        !io::stdin().is_terminal(),
        Usage(format!("give {what} as an argument, or on standard input"))
    );
    text::read(Path::new("-"))
}

fn decode(arguments: &[String], json: bool) -> Result<()> {
    let mut out = io::stdout().lock();
    let mut print = |word: LinkControl| {
        let mut object = word.to_json();
        object.shift_insert(0, "type".into(), "lc".into());
        match json {
            true => writeln!(out, "{}", Value::Object(object)),
            false => writeln!(out, "{word:#}"),
        }
    };
    if !arguments.is_empty() && arguments != ["-"] {
        // A word may have been pasted with spaces between its octets.
        if let Ok(word) = parse_word(&arguments.join(" ")) {
            return Ok(print(word)?);
        }
        return arguments
            .iter()
            .try_for_each(|hex| Ok(print(parse_word(hex)?)?));
    }
    let input = standard_input("the words")?;
    let lines = text::hex_lines(&input);
    ensure!(!lines.is_empty(), "there is no word in the input");
    for (line, hex) in lines {
        print(parse_word(hex).with_context(|| format!("line {line}"))?)?;
    }
    Ok(())
}

/// Takes back the lines that `decode` prints for people, as long as they are unchanged.
fn encode_printed(input: &str) -> Result<()> {
    ensure!(
        !input.trim().is_empty(),
        "there is no Link Control word in the input"
    );
    for (number, line) in (1..)
        .zip(input.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty())
    {
        let word = line.split(' ').next().and_then(|hex| parse_word(hex).ok());
        let word = word.filter(|word| format!("{word:#}").trim() == line).with_context(|| {
            format!("line {number} is not JSON, nor as `lc decode` prints it; to change a field, edit what `lc decode --json` prints")
        })?;
        writeln!(io::stdout(), "{}", to_hex(&word.octets()))?;
    }
    Ok(())
}

fn encode(argument: &str) -> Result<()> {
    let input = match argument.trim_start().chars().next() {
        Some('{' | '[') => argument.to_owned(),
        _ if argument == "-" => standard_input("the JSON")?,
        _ => text::read(Path::new(argument))?,
    };
    if !input.contains(['{', '[']) {
        return encode_printed(&input);
    }
    let (mut out, mut count) = (io::stdout().lock(), 0);
    for (line, value) in text::json_objects(&input)? {
        let Value::Object(mut object) = value else {
            continue;
        };
        let kind = object.get("type").and_then(Value::as_str);
        let kind = kind.map(|kind| kind.trim().to_ascii_lowercase());
        if let Some(kind) = kind.filter(|kind| kind != "lc") {
            if !OTHER_EVENTS.contains(&kind.as_str()) {
                note(format_args!(
                    "line {line}: the type {} is unknown, and skipped",
                    text::quoted(&kind)
                ));
            }
            continue;
        }
        crate::p1::strip_measured(&mut object);
        let word = LinkControl::from_json(&object).with_context(|| format!("line {line}"))?;
        writeln!(out, "{}", to_hex(&word.octets()))?;
        count += 1;
    }
    if count == 0 {
        bail!("there is no Link Control word in the input");
    }
    Ok(())
}
