//! Runs a small LTR site, and prints which repeater each call gets.

use twoslot_trunking::ltr::{Event, Scenario, Simulation, WordAir};

const SITE: &str = r#"
site.repeater = [{ number = 1 }, { number = 11 }]
radio = [{ name = "truck", groups = ["01-010"] }, { name = "guard", groups = ["01-020"] }]
event = [
    { at = 1, do = "talk", radio = "truck", seconds = 5 },
    { at = 2, do = "talk", radio = "guard", seconds = 2 },
]
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scenario = Scenario::parse(SITE)?;
    let (air, end) = (WordAir::new(&scenario), scenario.duration());
    let mut simulation = Simulation::new(scenario, air);
    while let Some(entry) = simulation.advance(end) {
        if let Event::Granted { group } = entry.event {
            println!(
                "{:.2?}: {group} has repeater {}",
                entry.time, entry.repeater
            );
        }
    }
    Ok(())
}
