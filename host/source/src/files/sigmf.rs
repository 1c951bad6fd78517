//! Metadata beside the samples: SigMF, read and written, and dsd-neo's `.iq.json`.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use chrono::{DateTime, Utc};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::raw::{Layout, Number};
use super::{Cause, Error, Format, LARGEST_HEADER};
use twoslot_dsp::{Hertz, Kind};

/// Annotations held back, so that those which come late can still be written in order.
const REORDER: usize = 256;

/// What a metadata file says.
pub(super) struct Metadata {
    pub data: PathBuf,
    pub layout: Layout,
    pub rate: Option<u32>,
    pub center: Option<Hertz>,
    pub start: Option<DateTime<Utc>>,
    /// Bytes before the first sample.
    pub skip: u64,
}

#[derive(Deserialize)]
struct Meta {
    global: Global,
    #[serde(default)]
    captures: Vec<Capture>,
}

#[derive(Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:sample_rate")]
    rate: Option<f64>,
    #[serde(rename = "core:num_channels")]
    channels: Option<u64>,
    #[serde(rename = "core:dataset")]
    dataset: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Capture {
    #[serde(rename = "core:frequency")]
    frequency: Option<f64>,
    #[serde(rename = "core:datetime")]
    datetime: Option<serde_json::Value>,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: u64,
}

#[derive(Deserialize)]
struct Sidecar {
    sample_format: String,
    sample_rate_hz: Option<f64>,
    center_frequency_hz: Option<f64>,
}

/// The samples' file and the metadata's, given either or their common stem.
pub(super) fn paths(path: &Path) -> [PathBuf; 2] {
    let stem = if Format::of(path) == Some(Format::Sigmf) {
        path.with_extension("")
    } else {
        path.to_owned()
    };
    [".sigmf-data", ".sigmf-meta"].map(|suffix| suffixed(&stem, suffix))
}

pub(super) fn sidecar_path(path: &Path) -> PathBuf {
    suffixed(path, ".json")
}

fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn json<T: DeserializeOwned>(path: &Path) -> Result<T, Cause> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(LARGEST_HEADER + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_HEADER {
        return Err(Cause::LongHeader);
    }
    serde_json::from_str(&super::decode_text(&bytes))
        .map_err(|error| Cause::Damaged(error.to_string()))
}

fn layout(datatype: &str) -> Option<Layout> {
    let (name, order) = datatype.split_once('_').unwrap_or((datatype, "le"));
    let (shape, number) = name.split_at_checked(1)?;
    let number = match number {
        "f32" => Number::F32,
        "f64" => Number::F64,
        "i8" => Number::I8,
        "u8" => Number::U8,
        "i16" => Number::I16,
        "u16" => Number::U16,
        "i32" => Number::I32,
        _ => return None,
    };
    let width = ["r", "c"].iter().position(|&known| known == shape)? + 1;
    ["le", "be"].contains(&order).then_some(Layout {
        number,
        width,
        big_endian: order == "be",
    })
}

/// The metadata of a SigMF recording. `center` overrides its own.
pub(super) fn read(path: &Path, center: Option<Hertz>) -> Result<Metadata, Error> {
    let [data, meta] = paths(path);
    if path.is_file() && !meta.exists() && path.extension().is_some_and(|suffix| suffix == "sigmf")
    {
        return Err(
            Cause::Unsupported("this is a SigMF archive; unpack it with `tar xf`".into()).at(path),
        );
    }
    let parse = || {
        let Meta { global, captures } = json(&meta)?;
        let unsupported = |what: &str| Cause::Unsupported(format!("{what} cannot be read"));
        let first = captures.first();
        let later = captures.get(1..).unwrap_or_default();
        let frequency = first.and_then(|capture| capture.frequency);
        let retuned = later
            .iter()
            .any(|capture| capture.frequency.is_some() && capture.frequency != frequency);
        if global.channels.is_some_and(|channels| channels != 1) {
            return Err(unsupported("a recording of several channels"));
        }
        if later.iter().any(|capture| capture.header_bytes > 0) {
            return Err(unsupported("a recording with headers among its samples"));
        }
        let dataset = global.dataset.as_deref().and_then(Path::file_name);
        Ok(Metadata {
            data: dataset.map_or(data, |name| meta.with_file_name(name)),
            layout: layout(&global.datatype)
                .ok_or_else(|| unsupported(&format!("datatype {:?}", global.datatype)))?,
            rate: global.rate.map(|rate| rate.round() as u32),
            // A recording that changes frequency has no one centre.
            center: center.or(frequency.filter(|_| !retuned).map(Hertz)),
            start: first
                .and_then(|capture| crate::units::time(capture.datetime.as_ref()?.as_str()?).ok()),
            skip: first.map_or(0, |capture| capture.header_bytes),
        })
    };
    parse().map_err(|cause: Cause| cause.at(&meta))
}

/// The metadata that dsd-neo left beside `NAME.iq`, if it did. `path` may name either file.
pub(super) fn read_sidecar(path: &Path) -> Result<Option<Metadata>, Error> {
    let data = if path.extension().is_some_and(|suffix| suffix == "json") {
        path.with_extension("")
    } else {
        path.to_owned()
    };
    let meta = sidecar_path(&data);
    if data.extension().is_none_or(|suffix| suffix != "iq") || !meta.is_file() {
        return Ok(None);
    }
    let sidecar: Sidecar = json(&meta).map_err(|cause| cause.at(&meta))?;
    let layout = sidecar.sample_format.parse().ok().and_then(Layout::of);
    let unknown = || {
        Cause::Unsupported(format!(
            "sample_format {:?} cannot be read",
            sidecar.sample_format
        ))
        .at(&meta)
    };
    Ok(Some(Metadata {
        data,
        layout: layout.ok_or_else(unknown)?,
        rate: sidecar.sample_rate_hz.map(|rate| rate.round() as u32),
        center: sidecar
            .center_frequency_hz
            .filter(|&hertz| hertz > 0.0)
            .map(Hertz),
        start: None,
        skip: 0,
    }))
}

/// A note on a stretch of a SigMF recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    /// When it begins, in seconds.
    pub start: f64,
    /// How long it lasts.
    pub seconds: f64,
    /// A short name.
    pub label: String,
    /// The rest.
    pub comment: String,
}

/// Writes a `.sigmf-meta` file as its annotations come.
pub(super) struct MetaWriter {
    file: BufWriter<File>,
    rate: f64,
    waiting: VecDeque<Annotation>,
    /// The first sample of the last annotation written.
    written: Option<u64>,
}

impl MetaWriter {
    pub fn create(path: &Path, kind: Kind, rate: u32, center: Option<Hertz>) -> io::Result<Self> {
        let global = json!({
            "core:datatype": if kind == Kind::Iq { "cf32_le" } else { "rf32_le" },
            "core:sample_rate": rate,
            "core:version": "1.2.5",
            "core:recorder": "twoslot",
        });
        let mut capture = json!({"core:sample_start": 0});
        if let Some(center) = center {
            capture["core:frequency"] = center.0.into();
        }
        let mut file = BufWriter::new(File::create(path)?);
        write!(
            file,
            "{{\n\"global\": {global},\n\"captures\": [{capture}],\n\"annotations\": ["
        )?;
        Ok(Self {
            file,
            rate: rate.into(),
            waiting: VecDeque::new(),
            written: None,
        })
    }

    pub fn add(&mut self, annotation: Annotation) -> io::Result<()> {
        let place = self
            .waiting
            .partition_point(|other| other.start <= annotation.start);
        self.waiting.insert(place, annotation);
        self.keep(REORDER)
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.keep(0)?;
        self.file.write_all(b"\n]\n}\n")?;
        self.file.flush()
    }

    /// Writes all but the latest `count` annotations.
    fn keep(&mut self, count: usize) -> io::Result<()> {
        for annotation in self
            .waiting
            .drain(..self.waiting.len().saturating_sub(count))
        {
            let start =
                ((annotation.start * self.rate).round() as u64).max(self.written.unwrap_or(0));
            let entry = json!({
                "core:sample_start": start,
                "core:sample_count": (annotation.seconds * self.rate).round() as u64,
                "core:label": annotation.label,
                "core:comment": annotation.comment,
            });
            let comma = if self.written.replace(start).is_some() {
                ","
            } else {
                ""
            };
            write!(self.file, "{comma}\n{entry}")?;
        }
        Ok(())
    }
}
