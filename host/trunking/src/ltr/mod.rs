//! Logic Trunked Radio: repeater controllers, radios, whole sites, and following calls.
//!
//! A [`Scenario`] describes sites, their radios and what happens to them. A [`Simulation`] runs a
//! controller for each repeater and a state machine for each radio over an [`Air`], which carries
//! either whole words ([`WordAir`]) or samples. Times are durations since the start.

mod air;
mod bus;
mod bus_port;
mod check;
mod controller;
mod event;
mod interconnect;
mod load;
mod monitor;
mod ports;
mod radio;
mod scenario;
mod simulation;
mod word_air;

pub use air::{Air, Emission, Heard, Link, Path, Sound};
pub use check::{ChannelPlan, Report, check};
pub use event::{Entry, Event};
pub use interconnect::{CallKind, CallRecord, Outcome};
pub use load::{Case, Load, LoadError, LoadResult, erlang_b};
pub use monitor::{Call, CallChange, Monitor};
pub use scenario::{Finding, Scenario, ScenarioError, Severity};
pub use simulation::Simulation;
pub use word_air::WordAir;
