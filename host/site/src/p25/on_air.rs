//! One of a site's carriers on a real radio.

use std::io;

use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p2::Direction;
use twoslot_trunking::p25::site::{ChannelPlan, Heard, Scenario, Sent};

use super::transmitters::Transmitters;
use super::{expected, heard};
use twoslot_device::{Backend, DeviceError, Duplex};
use twoslot_dsp::{Block, Iq, Kind};
use twoslot_phy::p25::Decoder;

/// Sends a carrier's downlink through a [`Duplex`], and decodes its uplink. The modems are the
/// host's.
pub struct OnAir {
    frequency: Frequency,
    nac: Nac,

    transmitters: Transmitters,
    decoder: Decoder,
    radio: Box<dyn Duplex>,
}

impl OnAir {
    /// Puts `channel`, which is one of the scenario's, on `radio`.
    pub fn new(
        scenario: &Scenario,
        channel: &ChannelPlan,
        radio: Box<dyn Duplex>,
    ) -> Result<Self, DeviceError> {
        let model = &Backend::Model;
        Ok(Self {
            frequency: channel.frequency,
            nac: scenario.system().nac,

            transmitters: Transmitters::new(channel, Direction::Outbound, scenario.system(), model),
            decoder: Decoder::open(
                Kind::Iq,
                &expected(scenario, channel, Direction::Inbound, model),
            )?,
            radio,
        })
    }

    /// Takes what starts in the next slot, and waits for that slot to pass. Gives what has been
    /// decoded, or `None` if the radio's stream has ended.
    pub fn exchange(&mut self, sent: &[Sent]) -> io::Result<Option<Vec<Heard>>> {
        let samples = self.transmitters.slot(sent).map_err(io::Error::other)?;
        let keyed = samples.iter().any(|&sample| sample != Iq::ZERO);
        let mut received = vec![Iq::ZERO; samples.len()];
        if !self.radio.exchange(&samples, keyed, &mut received)? {
            return Ok(None);
        }
        let decoded = self
            .decoder
            .feed(Block::Iq(&received))
            .map_err(io::Error::other)?;
        Ok(Some(heard(
            self.frequency,
            Direction::Inbound,
            self.nac,
            &decoded,
        )))
    }
}
