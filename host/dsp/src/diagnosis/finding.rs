//! What a diagnosis finds, and what to do about it.

use std::fmt;

use crate::Hertz;

/// A possible reason why samples do not decode.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// There are too few samples to tell anything.
    TooShort,
    /// Every sample is the same.
    Silence,
    /// Nothing stands out of the noise.
    NoSignal,
    /// The audio has no symbols in it.
    NoData,
    /// Samples are at full scale.
    Clipping {
        /// Their share of all.
        share: f64,
    },
    /// The channel is empty, and the strongest signal lies elsewhere.
    OffCentre {
        /// Its distance from the channel.
        by: Hertz,
        /// Its distance from the recording's centre.
        offset: Hertz,
        /// Its radio frequency, if the centre is known.
        frequency: Option<Hertz>,
    },
    /// The symbol rate is none of P25's.
    WrongRate {
        /// Symbols a second, if the sample rate is right.
        symbol_rate: f64,
        /// The sample rates that would make it P25's.
        rates: Vec<u32>,
    },
    /// The audio lacks the lowest frequencies, which carry data.
    SpeakerAudio,
    /// The audio has symbols at one of P25's rates, and nothing plainly wrong.
    UndecodableAudio {
        /// Symbols a second.
        symbol_rate: f64,
    },
    /// There is a signal in the channel, and nothing plainly wrong.
    Undecodable {
        /// Its bandwidth.
        width: Hertz,
        /// How far its spectrum rises above the noise, in decibels.
        above_noise_db: f64,
        /// Symbols a second, if it has any.
        symbol_rate: Option<f64>,
    },
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kilohertz = |Hertz(hertz): &Hertz| (hertz / 100.0).round() / 10.0;
        match self {
            Self::TooShort => write!(f, "the input is too short to hold a message"),
            Self::Silence => write!(f, "no signal: the input is silent"),
            Self::NoSignal => write!(
                f,
                "no signal: the input holds only noise; check the frequency, the antenna, the gain and --format"
            ),
            Self::NoData => write!(f, "no signal: the audio holds only noise, speech or tones"),
            Self::Clipping { share } => write!(
                f,
                "the input is clipping in {:.1} % of its samples; lower the gain",
                100.0 * share
            ),
            Self::OffCentre {
                by,
                offset,
                frequency,
            } => {
                let side = if by.0 < 0.0 { "below" } else { "above" };
                let (by, offset) = (kilohertz(by).abs(), kilohertz(offset));
                write!(
                    f,
                    "the strongest signal is off centre, {by} kHz {side} the channel; try --offset {offset}k"
                )?;
                match frequency {
                    Some(Hertz(hertz)) => write!(f, " or --freq {:.4}M", hertz / 1e6),
                    None => Ok(()),
                }
            }
            Self::WrongRate { symbol_rate, rates } => {
                write!(
                    f,
                    "the signal has {symbol_rate:.0} symbols a second, and P25 has 4800 or 6000: "
                )?;
                match Vec::from_iter(rates.iter().map(|rate| format!("--rate {rate}"))).join(" or ")
                {
                    advice if advice.is_empty() => {
                        write!(f, "it is of another kind, or --rate or --format is wrong")
                    }
                    advice => write!(
                        f,
                        "unless it is of another kind, the sample rate is wrong; try {advice}"
                    ),
                }
            }
            Self::SpeakerAudio => write!(
                f,
                "the audio has nothing below 300 Hz, so it has been through a speaker filter; record the discriminator's output, or IQ"
            ),
            Self::UndecodableAudio { symbol_rate } => write!(
                f,
                "the audio has {symbol_rate:.0} symbols a second; it is too distorted, or of a kind that is not being listened for"
            ),
            Self::Undecodable {
                width,
                above_noise_db,
                symbol_rate,
            } => {
                write!(
                    f,
                    "the channel has a signal {} kHz wide, {above_noise_db:.0} dB above the noise",
                    kilohertz(width)
                )?;
                let weak = if *above_noise_db < 12.0 {
                    "too weak, or "
                } else {
                    ""
                };
                match symbol_rate {
                    Some(rate) => write!(
                        f,
                        ", with {rate:.0} symbols a second; it is {weak}of a kind that is not being listened for"
                    ),
                    None => write!(
                        f,
                        "; it is {weak}of a kind that is not being listened for, or --rate is wrong"
                    ),
                }
            }
        }
    }
}
