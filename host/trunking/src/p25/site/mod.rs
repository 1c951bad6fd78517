//! A site and its radios, run from a [`Scenario`] one 30 ms slot at a time.
//!
//! A [`Simulation`] says what is [`Sent`] in each slot, and is told what was [`Heard`]. What lies
//! between is up to the caller: a [`MessageAir`], modems, or real radios.
//!
//! ```
//! use twoslot_trunking::p25::site::{Event, MessageAir, Scenario, Simulation};
//!
//! let text = r#"
//!     site = { wacn = "BEE00", sysid = "14C", nac = "293" }
//!     channel = [{ frequency = "851.0125M", use = "control" }]
//!     radio = [{ id = 7001, group = 100 }]
//! "#;
//! let scenario = Scenario::parse(text, |_| Err("no voice files".into()))?;
//! let (mut air, mut site) = (MessageAir::new(&scenario), Simulation::new(&scenario));
//! while !site.is_over() {
//!     let sent = site.transmit();
//!     site.receive(&air.carry(&sent));
//! }
//! assert!(matches!(site.events()[0].1, Event::Registration { accepted: true, .. }));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod air;
mod allocator;
mod broadcast;
mod controller;
mod event;
mod radio;
mod repeater;
mod retry_queue;
mod scenario;
mod service_request;
mod simulation;
mod speaker;
#[cfg(test)]
pub(super) mod tests;
mod traffic_session;

pub use air::{Burst, Heard, MessageAir, Sent};
pub use event::{Event, Parties, Reason, Service};
pub use scenario::{Air, ChannelPlan, Purpose, Scenario, ScenarioError};
pub use simulation::Simulation;
