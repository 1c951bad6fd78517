//! A radio's systems and groups, and which of them it listens for.

use std::sync::Arc;

use twoslot_protocol::ltr::{Group, Repeater};

use crate::ltr::scenario::{Program, Scenario, Site};

pub struct System {
    pub site_index: usize,
    pub site: Arc<Site>,
    pub home: Repeater,
    /// Each group, with whether it is locked out of the scan.
    groups: Vec<(Group, bool)>,
    pub selected: Group,
    group_scan: bool,
}

pub struct Memory {
    pub systems: Vec<System>,
    /// The system that the user has chosen.
    pub selected: usize,
    pub off_hook: bool,
    pub scan_weight: u8,
    has_hook_switch: bool,
    scans_groups_off_hook: bool,
    system_scan: bool,
}

impl Memory {
    /// `program` must have passed the scenario's rules.
    pub fn new(scenario: &Scenario, program: &Program) -> Self {
        let systems = program
            .systems
            .iter()
            .map(|system| system.get_ref())
            .filter_map(|system| {
                let site_index = scenario.find_site(system.site.as_deref())?;
                let selected = system.groups().next()?;
                Some(System {
                    site_index,
                    site: scenario.site(site_index).clone(),
                    home: selected.home(),
                    groups: system
                        .groups()
                        .map(|group| (group, program.lockout.contains(&group)))
                        .collect(),
                    selected,
                    group_scan: system.group_scan.unwrap_or(program.group_scan),
                })
            });
        Self {
            systems: systems.collect(),
            selected: 0,
            off_hook: false,
            scan_weight: program.scan_weight.0,
            has_hook_switch: !program.portable,
            scans_groups_off_hook: program.off_hook_scan || program.interval_scan,
            system_scan: program.system_scan,
        }
    }

    fn lifted(&self) -> bool {
        self.off_hook && self.has_hook_switch
    }

    pub fn scans_systems(&self) -> bool {
        self.system_scan && self.systems.len() > 1 && !self.lifted()
    }

    pub fn listens_for(&self, system: usize, group: Group) -> bool {
        let system = &self.systems[system];
        let scanning = system.group_scan && (!self.lifted() || self.scans_groups_off_hook);
        group == system.selected || scanning && system.groups.contains(&(group, false))
    }

    /// Selects the group on `site`, or with `None` in the first system that has it.
    pub fn select(&mut self, site: Option<usize>, group: Group) {
        let has = |system: &System| {
            site.is_none_or(|site| site == system.site_index)
                && system.groups.iter().any(|&(own, _)| own == group)
        };
        if let Some(index) = self.systems.iter().position(has) {
            (self.selected, self.systems[index].selected) = (index, group);
        }
    }

    pub fn lock_out(&mut self, group: Group, locked: bool) {
        for entry in self
            .systems
            .iter_mut()
            .flat_map(|system| &mut system.groups)
        {
            if entry.0 == group {
                entry.1 = locked;
            }
        }
    }
}
