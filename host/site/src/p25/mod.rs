//! A simulated site's bursts as samples.

mod air;
mod on_air;
mod recorder;
mod transmitters;

pub use crate::BandError;
pub use air::ModemAir;
pub use on_air::OnAir;
pub use recorder::Recorder;
use twoslot_channel::{Channel, Stream};
use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p2::Direction;
use twoslot_trunking::p25::Phase;
use twoslot_trunking::p25::site::{ChannelPlan, Heard, Purpose, Scenario};

use twoslot_device::Backend;
use twoslot_dsp::{Hertz, Iq};
use twoslot_phy::p25::{Decoded, Expected};

/// The fading, the echo and the carrier error of one link. Each has its own random numbers.
fn path(scenario: &Scenario, plan: &ChannelPlan, direction: Direction) -> Channel {
    let air = scenario.air();
    let link = 2 * plan.frequency.0 as u64 + direction as u64;
    let mut channel = Channel::new(scenario.seed().rotate_left(40) ^ link)
        .carrier_offset(Hertz(air.carrier_offset));
    if let Some(doppler) = air.fading {
        channel = channel.fading(Hertz(doppler));
    }
    match air.echo.filter(|_| direction == Direction::Outbound) {
        Some(microseconds) => channel.echo(microseconds * 1e-6, 0.0),
        None => channel,
    }
}

fn through(stream: &mut Stream, samples: &[Iq]) -> Vec<Iq> {
    let sent = samples
        .iter()
        .map(|s| twoslot_channel::Iq::new(s.re.into(), s.im.into()));
    let mut arrived = Vec::new();
    stream.feed(&Vec::from_iter(sent), &mut arrived);
    Vec::from_iter(arrived.iter().map(|s| Iq::new(s.re as f32, s.im as f32)))
}

fn expected(
    scenario: &Scenario,
    plan: &ChannelPlan,
    direction: Direction,
    device: &Backend,
) -> Expected {
    let phase = if plan.purpose == Purpose::Phase2 {
        Phase::Two
    } else {
        Phase::One
    };
    Expected {
        phase,
        direction,
        seed: Some(scenario.system()),
        device: device.clone(),
    }
}

/// The messages in `decoded` that are for the system with this NAC.
fn heard(frequency: Frequency, direction: Direction, nac: Nac, decoded: &[Decoded]) -> Vec<Heard> {
    let mut heard = Vec::new();
    for decoded in decoded
        .iter()
        .filter(|decoded| decoded.nac().is_none_or(|theirs| theirs == nac))
    {
        let lch = decoded.lch();
        heard.extend(decoded.messages().into_iter().map(|(_, message)| Heard {
            frequency,
            direction,
            lch,
            message,
        }));
    }
    heard
}
