//! Carries a site's bursts through modulators, the channel simulator and receivers.

use twoslot_channel::Stream;
use twoslot_model::Role;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p2::Direction;

use twoslot_trunking::p25::site::{ChannelPlan, Heard, Scenario, Sent};

use super::transmitters::Transmitters;
use super::{expected, heard, path, through};
use twoslot_device::{Backend, Device, DeviceError};
use twoslot_dsp::{Block, Kind};
use twoslot_phy::p25::{Decoder, Expected};

/// The slots for which a carrier's receivers run on after its last burst.
const TAIL: u64 = 8;
/// The level at the receivers, which leaves room for noise and collisions.
const LEVEL_DB: f64 = -20.0;

struct Link {
    transmitters: Transmitters,
    path: Stream,
    expected: Expected,
    /// Present while the carrier is in use.
    decoder: Option<Decoder>,
}

struct Carrier {
    frequency: Frequency,
    links: [Link; 2],
    /// The first slot after its tail.
    idle_from: u64,
}

/// The air between a site and its radios, in samples.
///
/// Each carrier has a receiver at the site, and one that all the radios share.
pub struct ModemAir {
    carriers: Vec<Carrier>,
    nac: Nac,

    slot: u64,
}

impl ModemAir {
    /// The air of `scenario`. `devices` has the Phase 2 modem of each of its channels.
    pub fn new(scenario: &Scenario, devices: &[Backend]) -> Result<Self, DeviceError> {
        // A modem that cannot be had is better known now than at the first call.
        devices
            .iter()
            .try_for_each(|device| Device::open(device, Role::Base).map(drop))?;
        let link = |plan: &ChannelPlan, device: &Backend, direction| {
            let mut channel = path(scenario, plan, direction).level_db(LEVEL_DB);
            if let Some(ebn0) = scenario.air().ebn0 {
                channel = channel.eb_n0_db(
                    ebn0 + if direction == Direction::Outbound {
                        plan.level
                    } else {
                        0.0
                    },
                );
            }
            Link {
                transmitters: Transmitters::new(plan, direction, scenario.system(), device),
                path: channel.stream(),
                expected: expected(scenario, plan, direction, device),
                decoder: None,
            }
        };
        let carrier = |(plan, device): (&ChannelPlan, _)| Carrier {
            frequency: plan.frequency,
            links: [Direction::Outbound, Direction::Inbound]
                .map(|direction| link(plan, device, direction)),
            idle_from: 0,
        };
        Ok(Self {
            carriers: scenario
                .channels()
                .iter()
                .zip(devices)
                .map(carrier)
                .collect(),
            nac: scenario.system().nac,
            slot: 0,
        })
    }

    /// Takes what starts in the next slot, and gives what has been decoded by its end.
    pub fn carry(&mut self, sent: &[Sent]) -> Result<Vec<Heard>, DeviceError> {
        let mut arrived = Vec::new();
        for Carrier {
            frequency,
            links,
            idle_from,
        } in &mut self.carriers
        {
            if sent.iter().any(|sent| sent.frequency == *frequency) {
                // The longest frame lasts six slots.
                *idle_from = self.slot + TAIL;
            }
            for link in links {
                let samples = link.transmitters.slot(sent)?;
                let decoded = match link.decoder.take() {
                    open if self.slot < *idle_from => {
                        let decoder =
                            open.map_or_else(|| Decoder::open(Kind::Iq, &link.expected), Ok)?;
                        link.decoder
                            .insert(decoder)
                            .feed(Block::Iq(&through(&mut link.path, &samples)))?
                    }
                    Some(decoder) => decoder.finish()?,
                    None => continue,
                };
                arrived.extend(heard(
                    *frequency,
                    link.expected.direction,
                    self.nac,
                    &decoded,
                ));
            }
        }
        self.slot += 1;
        Ok(arrived)
    }
}
