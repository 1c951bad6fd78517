//! Keeps calls: their files, lists of names, the index, uploads and MQTT.

pub mod band_plan;
pub mod calls;
pub mod play;
pub mod talkgroups;
