//! Random traffic on the real controllers and radios.

mod statistics;
mod tally;
mod traffic;

use std::fmt;

use serde::Serialize;

pub use self::statistics::erlang_b;
pub use self::tally::LoadResult;

/// What a run adds to plain dispatch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Case {
    /// Nothing.
    Dispatch,
    /// Some conversations are telephone calls.
    Interconnect,
    /// Some channels have co-channel users.
    SharedChannels,
    /// Some conversations are one short data message.
    MobileData,
    /// A repeater stays with its group after each transmission.
    HangTime,
}

impl Case {
    /// Every case, plain dispatch first.
    pub const ALL: &[Self] = &[
        Self::Dispatch,
        Self::Interconnect,
        Self::SharedChannels,
        Self::MobileData,
        Self::HangTime,
    ];

    /// Its name in tables and in JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Dispatch => "dispatch",
            Self::Interconnect => "interconnect",
            Self::SharedChannels => "shared-channels",
            Self::MobileData => "mobile-data",
            Self::HangTime => "hang-time",
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A site and its traffic. Times are in seconds, and shares between 0 and 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// Repeaters, 1 to 20.
    pub repeaters: usize,
    /// Radios. `None` is the 80 a channel that count as a full load.
    pub users: Option<usize>,
    /// Radios in a group.
    pub group_size: usize,
    /// Simulated hours.
    pub hours: f64,
    /// Conversations that a user begins in an hour.
    pub calls_per_hour: f64,
    /// Transmissions in a conversation.
    pub exchanges: usize,
    /// The mean length of a transmission.
    pub talk_time: f64,
    /// The share of conversations that are telephone calls, in that case.
    pub telephone_share: f64,
    /// The mean length of a telephone call.
    pub telephone_time: f64,
    /// Repeaters with a line. `None` is two in five.
    pub lines: Option<usize>,
    /// Repeaters on shared channels, in that case. `None` is two in five.
    pub shared: Option<usize>,
    /// The share of the time for which co-channel users occupy each of them.
    pub co_channel_share: f64,
    /// The share of conversations that are data messages, in that case.
    pub data_share: f64,
    /// The hang time, in that case.
    pub hang_time: f64,
    /// The chance that a word survives a collision, as the stronger of two FM signals does.
    pub capture: f64,
    /// Requests that a radio sends for one press, before it gives up.
    pub attempts: u8,
    /// The seed of the traffic.
    pub seed: u64,
}

impl Default for Load {
    fn default() -> Self {
        Self {
            repeaters: 5,
            users: None,
            group_size: 8,
            hours: 10.0,
            calls_per_hour: 1.5,
            exchanges: 3,
            talk_time: 4.0,
            telephone_share: 0.05,
            telephone_time: 90.0,
            lines: None,
            shared: None,
            co_channel_share: 0.3,
            data_share: 0.3,
            hang_time: 3.0,
            capture: 0.5,
            attempts: 5,
            seed: 1,
        }
    }
}

/// A setting that cannot be simulated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{name} is {value}, but must be from {least} to {most}")]
pub struct LoadError {
    name: &'static str,
    value: f64,
    least: f64,
    most: f64,
}

impl Load {
    /// The users for whom a channel counts as fully loaded.
    pub const FULL_LOAD: usize = 80;
    /// The blocking at which [`LoadResult::users_per_channel`] is given.
    pub const GRADE_OF_SERVICE: f64 = 0.05;

    /// The number of radios.
    pub fn user_count(&self) -> usize {
        self.users
            .unwrap_or(self.repeaters.saturating_mul(Self::FULL_LOAD))
    }

    fn line_count(&self) -> usize {
        self.lines.unwrap_or((self.repeaters * 2).div_ceil(5))
    }

    fn shared_count(&self) -> usize {
        self.shared.unwrap_or(self.repeaters * 2 / 5)
    }

    /// Simulates one case.
    pub fn run(&self, case: Case) -> Result<LoadResult, LoadError> {
        self.validate()?;
        Ok(traffic::run(self, case))
    }

    /// Finds a setting that [`run`](Self::run) would refuse.
    pub fn validate(&self) -> Result<(), LoadError> {
        let within = |name, value: f64, least: f64, most: f64| {
            (least..=most)
                .contains(&value)
                .then_some(())
                .ok_or(LoadError {
                    name,
                    value,
                    least,
                    most,
                })
        };
        let repeaters = self.repeaters as f64;
        within("repeaters", repeaters, 1.0, 20.0)?;
        within("shared", self.shared_count() as f64, 0.0, repeaters - 1.0)?;
        within("lines", self.line_count() as f64, 1.0, repeaters)?;
        within("group size", self.group_size as f64, 2.0, 200.0)?;
        let groups = (self.repeaters - self.shared_count()) * traffic::DISPATCH_IDS;
        within(
            "users",
            self.user_count() as f64,
            2.0,
            (groups * self.group_size).min(20_000) as f64,
        )?;
        within("hours", self.hours, 0.01, 700.0)?;
        within("calls per hour", self.calls_per_hour, 0.001, 100.0)?;
        within("exchanges", self.exchanges as f64, 1.0, 100.0)?;
        within("talk time", self.talk_time, 0.0, 600.0)?;
        within("telephone share", self.telephone_share, 0.0, 1.0)?;
        within("telephone time", self.telephone_time, 1.0, 3600.0)?;
        within("co-channel share", self.co_channel_share, 0.0, 0.95)?;
        within("data share", self.data_share, 0.0, 1.0)?;
        within("attempts", self.attempts.into(), 1.0, 9.0)?;
        within("capture", self.capture, 0.0, 1.0)?;
        within("hang time", self.hang_time, 0.0, 60.0)
    }
}
