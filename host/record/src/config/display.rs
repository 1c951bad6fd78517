//! A configuration as it was understood, for its user to compare with what was meant.

use std::fmt;

use super::{Channel, Config, Kind, Mode, Source};

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "source {}", self.name)?;
        let settings = [
            self.center.map(|center| format!("at {center}")),
            self.rate.map(|rate| format!("{rate} S/s")),
            self.gain_db.map(|gain| format!("gain {gain}")),
            self.ppm.map(|ppm| format!("{ppm} ppm")),
            self.bias_tee.then(|| "bias tee on".into()),
        ];
        settings
            .iter()
            .flatten()
            .try_for_each(|setting| write!(f, ", {setting}"))
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mode, code, squelch) = match self.mode {
            Mode::Fm { tone, squelch_dbfs } => {
                ("FM", tone.map(|tone| format!("tone {tone}")), squelch_dbfs)
            }
            Mode::P25 { nac } => ("P25", nac.map(|nac| format!("NAC {nac}")), None),
        };
        write!(f, "{}, {mode}, group {}", self.frequency, self.group)?;
        let name = Some(self.names.name().to_owned()).filter(|name| !name.is_empty());
        let settings = [name, code, squelch.map(|db| format!("squelch {db} dB"))];
        settings
            .iter()
            .flatten()
            .try_for_each(|setting| write!(f, ", {setting}"))
    }
}

/// A line for each source, system, channel and destination. It shows no key.
impl fmt::Display for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sources
            .iter()
            .try_for_each(|source| writeln!(f, "{source}"))?;
        for system in &self.systems {
            writeln!(f, "system {}, {}", system.name, system.kind.name())?;
            match &system.kind {
                Kind::P25 { control, .. } => control
                    .iter()
                    .try_for_each(|(frequency, _)| writeln!(f, "  {frequency}, control")),
                Kind::Ltr { repeaters } => {
                    repeaters.iter().try_for_each(|(number, (frequency, _))| {
                        writeln!(f, "  {frequency}, repeater {number}")
                    })
                }
                Kind::Conventional { channels } => channels
                    .iter()
                    .try_for_each(|channel| writeln!(f, "  {channel}")),
            }?;
            let mut uploads = self
                .uploads
                .iter()
                .filter(|upload| upload.system == system.name);
            uploads.try_for_each(|upload| writeln!(f, "  upload to {}", upload.service.kind()))?;
        }
        if let Some(mqtt) = &self.mqtt {
            writeln!(
                f,
                "MQTT to {}:{} under {}",
                mqtt.broker.host, mqtt.broker.port, mqtt.topic
            )?;
        }
        if let Some(age) = self.retention.age {
            writeln!(
                f,
                "calls are deleted after {} days",
                age.as_secs_f64() / 86_400.0
            )?;
        }
        if let Some(bytes) = self.retention.bytes {
            writeln!(
                f,
                "the oldest calls are deleted beyond {} MB",
                bytes as f64 / 1e6
            )?;
        }
        Ok(())
    }
}
