//! Where a radio is.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::message::{Position, Reader};

/// An angle, to a millionth of a degree. In JSON it is in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Degrees(i32);

impl Degrees {
    pub(crate) fn new(degrees: f64) -> Self {
        Self((degrees * 1e6).round() as i32)
    }

    /// Its degrees.
    pub fn get(self) -> f64 {
        f64::from(self.0) / 1e6
    }
}

impl Serialize for Degrees {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.get())
    }
}

/// A speed, to a tenth of a knot. In JSON it is in knots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speed(u16);

impl Speed {
    /// Its knots.
    pub fn knots(self) -> f64 {
        f64::from(self.0) / 10.0
    }
}

impl Serialize for Speed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.knots())
    }
}

/// A radio's position, and its motion where that is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// North of the equator.
    pub latitude: Degrees,
    /// East of Greenwich.
    pub longitude: Degrees,
    /// From north.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub course: Option<Degrees>,
    /// Over the ground.
    #[serde(rename = "knots", skip_serializing_if = "Option::is_none")]
    pub speed: Option<Speed>,
    /// The second of the UTC day, less 65,536 after 18:12:15.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<u16>,
}

impl Fix {
    pub(crate) fn at(latitude: Degrees, longitude: Degrees) -> Self {
        Self {
            latitude,
            longitude,
            course: None,
            speed: None,
            seconds: None,
        }
    }

    /// Reads a Harris radio's 14 octets. `None` if they are no place, or zero for want of a fix.
    pub fn from_harris(octets: &[u8]) -> Option<Self> {
        let mut reader = Reader::new(octets.get(..14)?);
        let [latitude, longitude] = [90.0, 180.0].map(|limit| {
            let [fraction, negative, minutes, whole] = [16, 1, 7, 8].map(|w| reader.take(w) as f64);
            let degrees = whole + (minutes + fraction / 10_000.0) / 60.0;
            let real = fraction < 10_000.0 && minutes < 60.0 && degrees <= limit;
            real.then(|| Degrees::new(degrees * (1.0 - 2.0 * negative)))
        });
        let [seconds, course_low, speed_low, speed_high, course_high] =
            [16, 8, 8, 4, 4].map(|width| reader.take(width) as u16);
        let course = f64::from(course_high << 8 | course_low) / 10.0;
        let fix = Self {
            course: (course <= 360.0).then(|| Degrees::new(course)),
            speed: Some(Speed(speed_high << 8 | speed_low)),
            seconds: Some(seconds),
            ..Self::at(latitude?, longitude?)
        };
        (fix.latitude.0 != 0 || fix.longitude.0 != 0).then_some(fix)
    }
}

impl From<Position> for Fix {
    fn from(position: Position) -> Self {
        Self::at(
            Degrees::new(position.latitude()),
            Degrees::new(position.longitude()),
        )
    }
}

impl fmt::Display for Fix {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (north, east) = (self.latitude.get(), self.longitude.get());
        write!(f, "latitude {north:.5}, longitude {east:.5}")?;
        (self.course.iter()).try_for_each(|course| write!(f, ", course {:.0}", course.get()))?;
        (self.speed.iter()).try_for_each(|speed| write!(f, ", {:.1} knots", speed.knots()))
    }
}
