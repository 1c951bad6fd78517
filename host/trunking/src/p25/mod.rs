//! P25 trunking: following a site, and being one.

mod band_plan;
pub mod follow;
mod message;
mod party;
pub mod site;
mod supplement;

pub use band_plan::{Band, BandPlan, Carrier, Phase, Place};
pub use message::Message;
pub use supplement::{Alias, Supplement, SupplementReader};
