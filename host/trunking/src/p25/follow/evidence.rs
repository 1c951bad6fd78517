//! What one carrier shows of being a control channel, and of whose.

use std::time::Duration;

use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::Frequency;

use super::SiteId;
use super::notice::Notice;
use crate::p25::{BandPlan, Message};

/// A control channel sends at least this many messages, for at least this long, without a pause
/// of this length. Traffic channels and conventional ones send a few, between calls.
const FEWEST_MESSAGES: u32 = 5;
const SHORTEST_RUN: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
const MOST_SECONDARIES: usize = 16;

/// The control messages since the last pause, or the last Phase 1 voice.
#[derive(Clone, Copy, Debug)]
struct Run {
    first: Duration,
    last: Duration,
    messages: u32,
    /// Whether any of them told of a site or its calls.
    is_informative: bool,
}

/// Gathers a carrier's own account of itself, apart from what is known of the site that is followed.
#[derive(Clone, Debug, Default)]
pub struct ControlEvidence {
    run: Option<Run>,
    site: Option<(SiteId, Channel)>,
    /// A contradiction of `site` that has come once. A 16-bit CRC passes a corrupt block now and then.
    doubted: Option<(SiteId, Channel)>,
    secondaries: Vec<Channel>,
    bands: BandPlan,
}

impl ControlEvidence {
    /// Takes the carrier's next message.
    pub fn take(&mut self, time: Duration, message: &Message) {
        if matches!(
            message,
            Message::Header(_) | Message::Lc(_) | Message::Terminator(_)
        ) {
            self.run = None;
        }
        if !message.is_control() {
            return;
        }
        let notices = Notice::all_in(message);
        let before = self.run.filter(|run| time < run.last + LONGEST_PAUSE);
        self.run = Some(Run {
            first: before.map_or(time, |run| run.first),
            last: time,
            messages: before.map_or(1, |run| run.messages.saturating_add(1)),
            is_informative: before.is_some_and(|run| run.is_informative) || !notices.is_empty(),
        });
        for notice in notices {
            match notice {
                Notice::Band(identifier, band) => drop(self.bands.update(identifier, band)),
                Notice::Site(id, channel) => {
                    let told = Some((id, channel));
                    if std::mem::replace(&mut self.doubted, told) == told || self.site.is_none() {
                        self.site = told;
                    }
                }
                Notice::Secondary(channel)
                    if !self.secondaries.contains(&channel)
                        && self.secondaries.len() < MOST_SECONDARIES =>
                {
                    self.secondaries.push(channel);
                }
                _ => {}
            }
        }
    }

    /// When its present run of control messages began, and its latest message.
    pub fn run(&self) -> Option<(Duration, Duration)> {
        self.run.map(|run| (run.first, run.last))
    }

    /// Whether it behaves like a control channel. Less will do when the input `has_ended`.
    pub fn is_control(&self, has_ended: bool) -> bool {
        self.run.is_some_and(|run| match has_ended {
            true => run.messages >= 2,
            false => {
                run.is_informative
                    && run.messages >= FEWEST_MESSAGES
                    && run.last >= run.first + SHORTEST_RUN
            }
        })
    }

    /// The site that it says it is.
    pub fn site(&self) -> Option<SiteId> {
        self.site.map(|(id, _)| id)
    }

    fn locate(&self, channel: Channel, known: &BandPlan) -> Option<Frequency> {
        self.bands
            .locate(channel)
            .or(known.locate(channel))
            .map(|place| place.downlink)
    }

    /// The frequency that it calls the site's control channel. `known` has bands from elsewhere.
    pub fn announced(&self, known: &BandPlan) -> Option<Frequency> {
        self.locate(self.site?.1, known)
    }

    /// That, and then those of the secondary control channels that it lists.
    pub fn frequencies(&self, known: &BandPlan) -> Vec<Frequency> {
        let channels = self
            .site
            .iter()
            .map(|site| &site.1)
            .chain(&self.secondaries);
        channels
            .filter_map(|&channel| self.locate(channel, known))
            .collect()
    }
}
