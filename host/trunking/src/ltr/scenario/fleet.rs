//! How radios are programmed.

use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;
use twoslot_protocol::ltr::Group;

use super::values::Within;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    pub name: Arc<str>,
    /// The first system, for a radio that needs no table of them.
    #[serde(default)]
    groups: Vec<Spanned<Group>>,
    #[serde(default, rename = "system")]
    pub systems: Vec<Spanned<System>>,
    #[serde(default)]
    pub group_scan: bool,
    #[serde(default)]
    pub lockout: Vec<Group>,
    #[serde(default)]
    pub portable: bool,
    #[serde(default)]
    pub off_hook_scan: bool,
    #[serde(default)]
    pub interval_scan: bool,
    #[serde(default)]
    pub system_scan: bool,
    /// Words to hear on a busy home channel before scanning on.
    #[serde(default = "usual_weight")]
    pub scan_weight: Within<1, 60>,
}

fn usual_weight() -> Within<1, 60> {
    Within(3)
}

/// Groups that share a site and a home repeater.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct System {
    pub site: Option<Arc<str>>,
    pub groups: Vec<Spanned<Group>>,
    pub group_scan: Option<bool>,
}

impl Program {
    /// Makes `groups` the first of `systems`.
    pub fn gather_systems(&mut self) {
        if let Some(first) = self.groups.first() {
            let span = first.span();
            let system = System {
                site: None,
                groups: std::mem::take(&mut self.groups),
                group_scan: None,
            };
            self.systems.insert(0, Spanned::new(span, system));
        }
    }
}

impl System {
    pub fn groups(&self) -> impl Iterator<Item = Group> {
        self.groups.iter().map(|group| *group.get_ref())
    }
}
