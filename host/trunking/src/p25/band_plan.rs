//! Channel numbers to frequencies.

use std::ops::RangeInclusive;

use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::{ChannelType, Frequency, Raster};
use twoslot_protocol::p1::Outbound;

/// The base frequencies that are believed, in hertz.
pub(super) const PLAUSIBLE: RangeInclusive<i64> = 25_000_000..=6_000_000_000;

/// An air interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// FDMA.
    One = 1,
    /// Two-slot TDMA.
    Two = 2,
}

/// What one receiver hears.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Carrier {
    /// The downlink.
    pub frequency: Frequency,
    /// What is sent on it.
    pub phase: Phase,
}

/// What an identifier update defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    /// Where its carriers lie.
    pub raster: Raster,
    /// How they are shared, if it came as a TDMA update.
    pub channel_type: Option<ChannelType>,
}

impl Band {
    /// Channels on one carrier; `None` for a reserved type.
    pub fn slots(&self) -> Option<u16> {
        self.channel_type.map_or(Some(1), ChannelType::slots)
    }

    fn is_plausible(&self) -> bool {
        let (raster, slots) = (self.raster, self.slots());
        slots.is_some() && raster.spacing().0 > 0 && PLAUSIBLE.contains(&raster.base().0)
    }

    /// The identifier that a block defines, and its band.
    pub(super) fn of(block: &Outbound) -> Option<(u8, Self)> {
        let (identifier, raster, channel_type) = match *block {
            Outbound::IdentifierUpdate {
                identifier, raster, ..
            }
            | Outbound::IdentifierUpdateVu {
                identifier, raster, ..
            } => (identifier, raster, None),
            Outbound::IdentifierUpdateTdma {
                identifier,
                channel_type,
                raster,
            } => (identifier, raster, Some(channel_type)),
            _ => return None,
        };
        Some((
            identifier,
            Self {
                raster,
                channel_type,
            },
        ))
    }
}

/// Where a channel is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// What the site sends on.
    pub downlink: Frequency,
    /// What radios send on.
    pub uplink: Frequency,
    /// The logical channel, on a carrier that has several.
    pub lch: Option<u8>,
    /// `None` for the kinds of channel that twoslot cannot receive.
    pub phase: Option<Phase>,
}

impl Place {
    /// What to receive in order to hear it.
    pub fn carrier(&self) -> Option<Carrier> {
        self.phase.map(|phase| Carrier {
            frequency: self.downlink,
            phase,
        })
    }
}

/// A system's sixteen identifiers.
#[derive(Clone, Debug, Default)]
pub struct BandPlan {
    bands: [Option<Band>; 16],
    /// For each identifier, an update that contradicts its band and has come once.
    doubted: [Option<Band>; 16],
}

impl BandPlan {
    /// Takes an update, and tells whether the plan changed.
    ///
    /// One that cannot be right is ignored. One that contradicts the plan must come twice in a row,
    /// because a 16-bit CRC passes a corrupt block now and then.
    pub fn update(&mut self, identifier: u8, band: Band) -> bool {
        let index = usize::from(identifier);
        let Some(known) = self.bands.get_mut(index).filter(|_| band.is_plausible()) else {
            return false;
        };
        let doubted = self.doubted[index].take();
        if *known == Some(band) {
            return false;
        }
        if known.is_some() && doubted != Some(band) {
            self.doubted[index] = Some(band);
            return false;
        }
        *known = Some(band);
        true
    }

    /// The identifiers that are defined, and their bands.
    pub fn bands(&self) -> impl Iterator<Item = (u8, Band)> {
        (0..)
            .zip(self.bands)
            .filter_map(|(identifier, band)| Some((identifier, band?)))
    }

    /// Where `channel` is, once its identifier is defined.
    pub fn locate(&self, channel: Channel) -> Option<Place> {
        let band =
            self.bands[usize::from(channel.identifier())].filter(|_| channel != Channel::NONE)?;
        let slots = band.slots()?;
        let carrier = channel.number() / slots;
        Some(Place {
            downlink: band.raster.downlink(carrier),
            uplink: band.raster.uplink(carrier),
            lch: (slots > 1).then_some((channel.number() % slots) as u8),
            phase: match band.channel_type {
                None | Some(ChannelType(1)) => Some(Phase::One),
                Some(ChannelType::PHASE_2) => Some(Phase::Two),
                Some(_) => None,
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn band(base: i64, spacing: i64, offset: i64, channel_type: Option<ChannelType>) -> Band {
        let raster = Raster::fine(Frequency(base), Frequency(spacing), Frequency(offset));
        Band {
            raster: raster.unwrap(),
            channel_type,
        }
    }

    #[test]
    fn a_uhf_tdma_channel_has_its_frequency_slot_and_uplink() {
        let mut plan = BandPlan::default();
        plan.update(
            0,
            band(467_512_500, 6250, -10_000_000, Some(ChannelType::PHASE_2)),
        );
        let place = Place {
            downlink: Frequency(468_137_500),
            uplink: Frequency(458_137_500),
            lch: Some(1),
            phase: Some(Phase::Two),
        };
        assert_eq!(plan.locate(Channel::masked(201)), Some(place));
        assert_eq!(plan.locate(Channel::masked(0x1000 + 201)), None);
    }

    #[test]
    fn corrupt_identifier_leaves_band_plan_unchanged() {
        let (mut plan, right) = (
            BandPlan::default(),
            band(851_006_250, 6250, -45_000_000, None),
        );
        assert!(plan.update(0, right));
        let impossible = [
            band(1000, 6250, 0, None),
            band(20_000_000_000, 6250, 0, None),
            band(851_006_250, 0, 0, None),
            band(851_006_250, 6250, 0, Some(ChannelType(9))),
        ];
        for band in impossible {
            assert!(!plan.update(0, band) && !plan.update(0, band) && !plan.update(1, band));
        }
        let other = band(762_006_250, 6250, 30_000_000, None);
        for band in [other, right, other] {
            assert!(!plan.update(0, band));
        }
        assert_eq!(Vec::from_iter(plan.bands()), [(0, right)]);
        assert!(plan.update(0, other), "a change that is repeated is real");
    }
}
