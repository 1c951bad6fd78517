//! Words as text and as JSON: `ltr decode` and `ltr encode`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::{Value, json};
use twoslot_protocol::ltr::{Check, Direction, Fields, PassPort, Word};
use twoslot_receive::describe_ltr_word as describe;

use crate::terminal::note;
use crate::{terminal, text};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  twoslot ltr decode AC0A570128 53F5A22050")]
pub struct DecodeArgs {
    /// Words of 10 hex digits, or PassPort words of 17, in either polarity [default: those on standard input]
    #[arg(value_name = "HEX")]
    words: Vec<String>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  twoslot ltr encode '{"goto": 5, "home": 5, "id": 112, "free": 2}'
  twoslot ltr decode AC0A570128 --json | twoslot ltr encode"#)]
pub struct EncodeArgs {
    /// Objects with area, goto, home, id and free, or a file of them [default: standard input]
    #[arg(value_name = "JSON")]
    json: Option<String>,
}

/// A word of either length.
#[derive(Clone, Copy)]
pub enum AnyWord {
    Ltr(Word),
    PassPort(PassPort),
}

impl AnyWord {
    /// Reads hex of either polarity, and tells whether it was inverted.
    pub fn from_hex(text: &str) -> Result<(Self, bool)> {
        if text.len() < PassPort::BITS / 4 {
            let (word, inverted) = Word::from_hex(text)?;
            return Ok((Self::Ltr(word), inverted));
        }
        let (word, inverted) = PassPort::from_hex(text)?;
        Ok((Self::PassPort(word), inverted))
    }
}

pub fn decode(args: &DecodeArgs) -> Result<()> {
    let piped = args.words.is_empty() || args.words == ["-"];
    let text = if piped {
        text::read(Path::new("-"))?
    } else {
        args.words.join(" ")
    };
    let mut bad = 0;
    for hex in text
        .split([' ', '\t', '\n', ',', ';'])
        .filter(|hex| !hex.is_empty())
    {
        let (word, inverted) = match AnyWord::from_hex(hex) {
            Ok(read) => read,
            Err(error) => {
                note(format_args!("{}: {error}", hex.escape_debug()));
                bad += 1;
                continue;
            }
        };
        let (kind, (fields, line)) = match word {
            AnyWord::Ltr(word) if inverted => ("ltr", describe(word, Direction::Inbound)),
            AnyWord::Ltr(word) => ("ltr", describe(word, Direction::of(word))),
            AnyWord::PassPort(word) => ("passport", (word.to_json().into(), word.to_string())),
        };
        let Value::Object(fields) = fields else {
            continue;
        };
        let mut object = json!({"type": kind});
        fields
            .into_iter()
            .for_each(|(key, value)| object[key] = value);
        object["inverted"] = inverted.into();
        terminal::print(match args.json {
            true => format!("{object}\n"),
            false => format!("{line}{}\n", if inverted { " (inverted)" } else { "" }),
        })?;
    }
    ensure!(bad == 0, "{bad} word(s) could not be read");
    Ok(())
}

/// A word as a JSON object gives it.
pub struct Given {
    pub word: AnyWord,
    pub inverted: bool,
    /// When it was heard.
    pub t: Option<f64>,
}

/// The words among JSON objects, which `name` holds. Events of other types are skipped.
pub fn from_json(json: &str, name: &str) -> Result<Vec<Given>> {
    let objects = text::json_objects(json).context(name.to_owned())?;
    let is_word = |object: &Value| {
        let kind = object["type"].as_str().map(str::trim);
        let ours = |kind: &str| matches!(&*kind.to_lowercase(), "ltr" | "passport");
        !object["goto"].is_null() || kind.is_none_or(ours)
    };
    let words = objects.iter().filter(|(_, object)| is_word(object));
    let words =
        words.map(|(line, object)| given(object).with_context(|| format!("{name}: line {line}")));
    let words = words.collect::<Result<Vec<_>>>()?;
    ensure!(!words.is_empty(), "{name}: there is no LTR word in it");
    Ok(words)
}

fn given(object: &Value) -> Result<Given> {
    let (word, inverted) = match object["hex"].as_str() {
        _ if !object["channel"].is_null() => {
            let fields = serde_json::from_value(object.clone())?;
            (AnyWord::PassPort(PassPort::new(fields)?), false)
        }
        Some(hex) if hex.len() >= PassPort::BITS / 4 => AnyWord::from_hex(hex)?,
        _ => given_ltr(object).map(|(word, inverted)| (AnyWord::Ltr(word), inverted))?,
    };
    let stated: Option<bool> =
        serde_json::from_value(object["inverted"].clone()).context("`inverted`")?;
    Ok(Given {
        word,
        inverted: stated.unwrap_or(inverted),
        t: serde_json::from_value(object["t"].clone()).context("`t`")?,
    })
}

fn given_ltr(object: &Value) -> Result<(Word, bool)> {
    const FIELDS: [&str; 5] = ["area", "goto", "home", "id", "free"];
    /// What `decode` and `rx` print besides.
    const OTHERS: [&str; 14] = [
        "utc",
        "net",
        "type",
        "t",
        "hex",
        "name",
        "inbound",
        "inverted",
        "check",
        "polarity",
        "corrected",
        "quality_db",
        "offset",
        "deviation",
    ];
    let mut keys = object
        .as_object()
        .into_iter()
        .flat_map(|object| object.keys());
    if let Some(key) =
        keys.find(|key| !FIELDS.contains(&key.as_str()) && !OTHERS.contains(&key.as_str()))
    {
        bail!("unknown key {key:?}; a word has {}", FIELDS.join(", "));
    }
    let number = |key: &str| {
        let value = &object[key];
        let number = value
            .as_f64()
            .or_else(|| value.as_str()?.trim().parse().ok());
        match number {
            None if value.is_null() && key == "area" => Ok(0),
            None if value.is_null() => Err(anyhow!("`{key}` is missing")),
            Some(number @ 0.0..=255.0) if number.fract() == 0.0 => Ok(number as u8),
            _ => Err(anyhow!(
                "`{key}` is {value}, but must be a whole number from 0 to 255"
            )),
        }
    };
    Ok(match object["hex"].as_str() {
        Some(hex) if FIELDS.iter().all(|key| object[key].is_null()) => Word::from_hex(hex)?,
        _ => {
            let [area, goto, home, id, free] = FIELDS.map(number);
            let word = Word::new(Fields {
                area: area?,
                goto: goto?,
                home: home?,
                id: id?,
                free: free?,
            })?;
            let check: Option<Check> =
                serde_json::from_value(object["check"].clone()).context("`check`")?;
            (word.with_check(check.unwrap_or_default()), false)
        }
    })
}

pub fn encode(args: &EncodeArgs) -> Result<()> {
    let words = match args.json.as_deref().unwrap_or("-") {
        json if json.trim_start().starts_with(['{', '[']) => from_json(json, "the argument")?,
        path => from_json(&text::read(&PathBuf::from(path))?, path)?,
    };
    for Given { word, inverted, .. } in words {
        let (bits, width) = match word {
            AnyWord::Ltr(word) => (word.emit().into(), Word::BITS),
            AnyWord::PassPort(word) => (word.emit(), PassPort::BITS),
        };
        let flip = u128::from(inverted) * ((1 << width) - 1);
        terminal::print(format!("{:01$X}\n", bits ^ flip, width / 4))?;
    }
    Ok(())
}
