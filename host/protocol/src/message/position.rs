//! A place on the earth, as Motorola radios report it.

use super::field::real;
use super::{Error, Field, Members, Object, Reader, Writer};

const SIGN: u32 = 1 << 23;
const FULL_SCALE: f64 = (SIGN - 1) as f64;

/// A latitude and a longitude, each in 24 bits. In JSON they are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    latitude: u32,
    longitude: u32,
}

impl Position {
    /// The nearest position to these degrees north and east.
    pub fn new(latitude: f64, longitude: f64) -> Result<Self, Error> {
        let steps = |name, degrees: f64, limit: f64| match degrees.abs() <= limit {
            true => Ok((degrees.abs() / limit * FULL_SCALE).round() as u32),
            false => Err(Error::range(
                name,
                degrees,
                format!("-{limit} to {limit} degrees"),
            )),
        };
        let north = steps("latitude", latitude, 90.0)?;
        let east = steps("longitude", longitude, 180.0)?;
        Ok(Self {
            latitude: if latitude.is_sign_negative() {
                SIGN | north
            } else {
                north
            },
            longitude: if longitude.is_sign_negative() {
                SIGN | (SIGN - 1 - east)
            } else {
                east
            },
        })
    }

    /// Degrees north.
    pub fn latitude(self) -> f64 {
        let degrees = degrees(self.latitude & !SIGN, 90.0);
        if self.latitude & SIGN != 0 {
            -degrees
        } else {
            degrees
        }
    }

    /// Degrees east. On the air, a western longitude counts up from -180.
    pub fn longitude(self) -> f64 {
        match self.longitude & SIGN {
            0 => degrees(self.longitude, 180.0),
            _ => -degrees(!self.longitude & (SIGN - 1), 180.0),
        }
    }
}

/// Six decimals are a tenth of a step, so nothing is lost.
fn degrees(steps: u32, limit: f64) -> f64 {
    (f64::from(steps) / FULL_SCALE * limit * 1e6).round() / 1e6
}

impl Field for Position {
    fn read(reader: &mut Reader, _: u32) -> Self {
        Self {
            latitude: u32::read(reader, 24),
            longitude: u32::read(reader, 24),
        }
    }

    fn write(&self, writer: &mut Writer, _: &str, _: u32) -> Result<(), Error> {
        self.latitude.write(writer, "latitude", 24)?;
        self.longitude.write(writer, "longitude", 24)
    }

    fn write_json(&self, object: &mut Object, _: &str) {
        object.insert("latitude".into(), self.latitude().into());
        object.insert("longitude".into(), self.longitude().into());
    }

    fn read_json(members: &mut Members, _: &str, _: u32) -> Result<Self, Error> {
        let mut degrees = |name| {
            let value = members.require(name)?;
            real(value).ok_or_else(|| Error::range(name, value, "a number of degrees"))
        };
        Self::new(degrees("latitude")?, degrees("longitude")?)
    }

    fn describe(&self, _: &str) -> String {
        format!(
            "latitude {:.5}, longitude {:.5}",
            self.latitude(),
            self.longitude()
        )
    }
}
