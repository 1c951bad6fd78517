//! An LTR site file that is accepted can be checked and run.

#![no_main]

use std::time::Duration;

use twoslot_trunking::ltr::{Scenario, Simulation, WordAir, check};

libfuzzer_sys::fuzz_target!(|text: &str| {
    check(text);
    if let Ok(scenario) = Scenario::parse(text) {
        let (air, end) = (WordAir::new(&scenario), scenario.duration());
        let mut simulation = Simulation::new(scenario, air);
        while simulation
            .advance(end.min(Duration::from_secs(80)))
            .is_some()
        {}
    }
});
