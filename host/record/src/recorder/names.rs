//! What one system calls its groups and radios, and which groups it keeps.

use std::sync::Arc;

use twoslot_protocol::ids::{GroupId, UnitId};
use twoslot_receive::Talkgroup;
use twoslot_trunking::p25::follow::{Interest, Name};

use super::call::{Call, Naming, Transmission};
use crate::config::{Channel, Config, Findings, Kind, NameOrder, System};
use crate::radios::{self, Aliases, RadioList};
use crate::store::GroupNames;
use crate::talkgroups::Talkgroups;

pub struct Names {
    system: String,
    channels: Vec<Channel>,
    talkgroups: Talkgroups,
    radios: RadioList,
    pub aliases: Aliases,
    order: NameOrder,
}

impl Names {
    /// What cannot be read is a mistake in `findings`, and is left empty.
    pub fn read(config: &Config, system: &System, findings: &Findings) -> Self {
        let place = &system.place;
        let talkgroups = system.talkgroups.as_ref().and_then(|path| {
            let read = Talkgroups::read_noting(path, |note| findings.note(place, note));
            read.map_err(|error| findings.mistake(place, format!("{error:#}")))
                .ok()
        });
        let heard = system
            .radios
            .heard
            .clone()
            .unwrap_or(config.out.join(&system.name).join("radios-heard.csv"));
        let mut aliases = Aliases::new(&heard);
        if let Err(error) = aliases.load() {
            findings.mistake(place, format!("{}: {error}", heard.display()));
        }
        Self {
            system: system.name.clone(),
            channels: match &system.kind {
                Kind::Conventional { channels } => channels.clone(),
                _ => Vec::new(),
            },
            talkgroups: talkgroups.unwrap_or_default(),
            radios: (system.radios.list.as_ref())
                .map(|path| RadioList::read(path, place, findings))
                .unwrap_or_default(),
            aliases,
            order: system.radios.order,
        }
    }

    /// Takes the user's lists from `newer`.
    pub fn renew(&mut self, newer: Self) {
        (self.talkgroups, self.radios) = (newer.talkgroups, newer.radios);
    }

    pub fn channel(&self, listing: usize) -> Option<&Channel> {
        self.channels.get(listing)
    }

    /// The group's entry, or else those of the groups that are patched to it.
    fn entries(&self, group: u32, patched: &[u32]) -> Vec<Arc<Talkgroup>> {
        let entry = |&group: &u32| self.talkgroups.of(GroupId::new(group.try_into().ok()?)?);
        entry(&group).map_or_else(
            || patched.iter().filter_map(entry).collect(),
            |own| vec![own],
        )
    }

    pub fn of_group(&self, group: u32, patched: &[u32]) -> GroupNames {
        let names = |entry: Arc<Talkgroup>| {
            GroupNames::new(
                entry.alpha_tag.as_str(),
                entry.description.as_str(),
                entry.tag.as_str(),
                entry.category.as_str(),
            )
        };
        GroupNames::joined(&Vec::from_iter(
            self.entries(group, patched).into_iter().map(names),
        ))
    }

    /// Why the list keeps a call out, if it does.
    pub fn refusal(&self, call: &Call, listed_only: bool) -> Option<&'static str> {
        let patched = Vec::from_iter(
            call.transmissions
                .iter()
                .flat_map(|part| part.patched.iter().copied()),
        );
        let entries = if call.first().unit_call {
            Vec::new()
        } else {
            self.entries(call.first().group, &patched)
        };
        match entries
            .iter()
            .all(|entry| entry.interest == Interest::LockedOut)
        {
            _ if entries.is_empty() => listed_only.then_some("unlisted"),
            is_locked_out => is_locked_out.then_some("locked_out"),
        }
    }
}

impl Naming for Names {
    fn system(&self) -> &str {
        &self.system
    }

    fn group(&self, first: &Transmission, patched: &[u32]) -> GroupNames {
        let channel = self
            .channel(first.bearer.listing)
            .filter(|channel| channel.names != GroupNames::default());
        match (
            channel,
            UnitId::new(first.group).filter(|_| first.unit_call),
        ) {
            (Some(channel), _) => channel.names.clone(),
            (None, Some(radio)) => GroupNames::new(&self.radio(radio).0, "", "", ""),
            (None, None) => self.of_group(first.group, patched),
        }
    }

    fn radio(&self, radio: UnitId) -> (String, String) {
        let text = |name: Option<&Name>| name.map(Name::to_string).unwrap_or_default();
        (
            text(radios::name(self.order, &self.radios, &self.aliases, radio).as_ref()),
            text(self.aliases.name(radio)),
        )
    }
}
