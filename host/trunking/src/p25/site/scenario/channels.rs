//! The site's carriers, and the band plan that numbers them.

use serde::Deserialize;
use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::{ChannelType, Frequency, Raster};

use super::file::{self, File};
use super::{ScenarioError, Text};
use crate::p25::{Band, BandPlan, Place};

/// The identifier of the Phase 1 channels.
pub const FDMA: u8 = 0;
/// The identifier of the Phase 2 channels.
pub const TDMA: u8 = 1;
const MOST_CARRIERS: usize = 64;
/// The least distance between two carriers.
const WIDTH: i64 = 12_500;

/// What a carrier is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Purpose {
    /// The Phase 1 control channel.
    Control,
    /// It is silent until the control channel fails, and then takes over.
    Secondary,
    /// One Phase 1 call.
    Phase1,
    /// Two Phase 2 calls.
    Phase2,
}

/// One of the site's carriers.
#[derive(Clone, Debug)]
pub struct ChannelPlan {
    /// Its downlink.
    pub frequency: Frequency,
    /// What radios send on.
    pub uplink: Frequency,
    /// What it is used for.
    pub purpose: Purpose,
    /// The level of its downlink, in decibels.
    pub level: f64,
    /// Whether Phase 1 is sent as CQPSK, and not as C4FM.
    pub simulcast: bool,
    /// The name of its Phase 2 modem.
    pub device: Option<String>,
    /// Its number as a Phase 1 channel, or that of its first logical channel.
    pub(in crate::p25::site) channel: Channel,
    pub(in crate::p25::site) traffic: Vec<(Channel, Place)>,
}

/// The first channel of the carrier at `frequency`.
fn number(raster: &Raster, identifier: u8, frequency: Frequency) -> Result<Channel, String> {
    let (base, spacing) = (raster.base(), raster.spacing());
    let slots = if identifier == TDMA { 2 } else { 1 };
    let above = frequency.0 - base.0;
    let number = u16::try_from(above / spacing.0 * slots)
        .ok()
        .filter(|_| above % spacing.0 == 0);
    number.and_then(|number| Channel::new(identifier, number)).ok_or_else(|| {
        let most = 4095 / slots;
        format!("{frequency} is not 0 to {most} steps of {spacing} above {base}; set `base` and `spacing` in [band]")
    })
}

pub fn fdma(raster: &Raster, frequency: Frequency) -> Result<Channel, String> {
    number(raster, FDMA, frequency)
}

fn raster(band: file::Band, lowest: Frequency) -> Result<Raster, String> {
    let base = band.base.map_or(lowest, |base| base.0);
    let usual_offset = match base.0 / 1_000_000 {
        935.. => -39_000_000,
        800.. => -45_000_000,
        700.. => 30_000_000,
        _ => 5_000_000,
    };
    let offset = band
        .uplink_offset
        .map_or(Frequency(usual_offset), |offset| offset.0);
    let spacing = band.spacing.map_or(Frequency(6250), |spacing| spacing.0);
    if spacing.0 <= 0 {
        return Err("the spacing must be above 0".into());
    }
    Raster::fine(base, spacing, offset).map_err(|error| error.to_string())
}

pub(super) fn read(text: Text, file: &File) -> Result<(Raster, Vec<ChannelPlan>), ScenarioError> {
    let entries = file.channel.get_ref();
    let mut controls = entries
        .iter()
        .filter(|entry| entry.get_ref().purpose == Purpose::Control);
    if let (None, _) | (_, Some(_)) = (controls.next(), controls.clone().next()) {
        let span = controls
            .next()
            .map_or(file.channel.span(), |second| second.span());
        return Err(text.fault(span, "exactly one channel must have use = \"control\""));
    }
    let own = entries.iter().map(|entry| entry.get_ref().frequency.0);
    let neighbours = file
        .neighbour
        .iter()
        .map(|entry| entry.get_ref().frequency.0);
    let lowest = own.chain(neighbours).min().unwrap_or_default();
    let band = file
        .band
        .as_ref()
        .map(|band| *band.get_ref())
        .unwrap_or_default();
    let span = file
        .band
        .as_ref()
        .map_or(file.channel.span(), |band| band.span());
    let raster = raster(band, lowest).map_err(|message| text.fault(span, message))?;
    let mut plan = BandPlan::default();
    for (identifier, channel_type) in [(FDMA, None), (TDMA, Some(ChannelType::PHASE_2))] {
        plan.update(
            identifier,
            Band {
                raster,
                channel_type,
            },
        );
    }
    let mut channels = Vec::new();
    for entry in entries {
        let channel = carrier(entry.get_ref(), &raster, &plan, &channels);
        channels.push(channel.map_err(|message| text.fault(entry.span(), message))?);
    }
    Ok((raster, channels))
}

fn carrier(
    entry: &file::Channel,
    raster: &Raster,
    plan: &BandPlan,
    earlier: &[ChannelPlan],
) -> Result<ChannelPlan, String> {
    let (frequency, purpose) = (entry.frequency.0, entry.purpose);
    if let Some(other) = earlier
        .iter()
        .find(|other| (other.frequency.0 - frequency.0).abs() < WIDTH)
    {
        return Err(format!(
            "{frequency} is less than 12.5 kHz from the channel on {}",
            other.frequency
        ));
    }
    if earlier.len() == MOST_CARRIERS {
        return Err(format!("a site can have at most {MOST_CARRIERS} channels"));
    }
    let (identifier, calls) = match purpose {
        Purpose::Control | Purpose::Secondary => (FDMA, 0),
        Purpose::Phase1 => (FDMA, 1),
        Purpose::Phase2 => (TDMA, 2),
    };
    let channel = number(raster, identifier, frequency)?;
    let traffic = (0..calls).map(|lch| Channel::masked(u64::from(channel.get()) + lch));
    Ok(ChannelPlan {
        frequency,
        uplink: Frequency(frequency.0 + raster.offset().0),
        purpose,
        level: entry.level,
        simulcast: entry.simulcast,
        device: entry.device.clone(),
        channel,
        traffic: traffic
            .filter_map(|channel| Some((channel, plan.locate(channel)?)))
            .collect(),
    })
}
