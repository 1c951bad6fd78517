//! Tells the user when calls go unheard, and what to do about it.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::system::WARNING_INTERVAL;
use crate::{Air, Call, Unheard};

/// This many in a row are no accident.
const SEVERAL: u32 = 3;

#[derive(Default)]
pub struct UnheardCalls {
    in_a_row: u32,
    warned: BTreeMap<Unheard, Duration>,
}

impl UnheardCalls {
    /// Takes a call that has ended, and gives the warning if one is due.
    pub fn count(&mut self, now: Duration, call: &Call) -> Option<String> {
        self.in_a_row = if call.unheard.is_some() {
            self.in_a_row + 1
        } else {
            0
        };
        let why = call.unheard?;
        // These will stop every call.
        let is_certain = matches!(why, Unheard::NoBandPlan | Unheard::UnknownCentre);
        if self.in_a_row < SEVERAL && !is_certain
            || self
                .warned
                .get(&why)
                .is_some_and(|&last| now < last + WARNING_INTERVAL)
        {
            return None;
        }
        self.warned.insert(why, now);
        let place = call
            .frequency
            .map_or("its channel".into(), |frequency| frequency.to_string());
        let remedy = match (why, call.air) {
            (Unheard::OutsideInput, Air::Ltr { repeater, .. }) => format!("repeater {repeater} is not among those that are followed; change --center or raise --rate to cover it, and name it if you give --repeater"),
            (Unheard::OutsideInput, _) => format!("{place} is outside the input; change --center or raise --rate to cover it, or use --narrow with a radio"),
            (Unheard::NoBandPlan, _) => {
                let identifier = call.channel.map_or(0, |channel| channel.identifier());
                format!("the site has sent no band plan for identifier {identifier}; state it with --band {identifier}=BASE,SPACING or --band-plan FILE.csv")
            }
            (Unheard::UnknownCentre, _) => "the input's centre frequency is unknown; give --center or --control".into(),
            (Unheard::NoReceiver, _) => "the one receiver was with other calls; use a wide input without --narrow, or lock groups out".into(),
            (Unheard::UnsupportedChannel, _) => format!("{place} is neither Phase 1 nor two-slot Phase 2, and cannot be received"),
            _ => format!("nothing was decoded on {place}; check the antenna, --gain, --ppm and the band plan"),
        };
        Some(match self.in_a_row {
            1 => format!("a call was not heard: {remedy}"),
            count => format!("{count} calls in a row were not heard: {remedy}"),
        })
    }
}
