//! Follows a P25 trunked site.

mod carrier;
mod control;
mod events;
mod follower;
mod monitor;
mod probe;
mod search;
mod settings;

pub(crate) use events::SiteEvents;
pub use monitor::Monitor;
pub use settings::{Observation, Receivers, Settings};
