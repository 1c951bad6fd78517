//! Keeps calls: their files, lists of names, the index, uploads and MQTT.

pub mod band_plan;
pub mod calls;
pub mod config;
pub mod index;
mod mqtt;
pub mod play;
mod radios;
pub mod recorder;
pub mod status;
pub mod store;
pub mod talkgroups;
#[cfg(test)]
mod testing;
mod text;
mod tls;
mod upload;
