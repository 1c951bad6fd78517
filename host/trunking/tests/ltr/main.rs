//! LTR sites, run from scenarios at word level.

mod channels;
mod dispatch;
mod interconnect;
mod load;
mod monitor;
mod planning;
mod properties;
mod scanning;

use twoslot_trunking::ltr::{Entry, Scenario, Simulation, WordAir};

const THREE: &str = "repeater = [{ number = 1 }, { number = 5 }, { number = 9 }]";

/// A site file. `site` is the `[site]` table and any after it. A radio is `NAME GROUP [KEYS]`, and
/// an event `TIME ACTION [RADIO or REPEATER] [KEYS]`.
fn site_file(
    top: &str,
    site: &str,
    radios: &[impl AsRef<str>],
    events: &[impl AsRef<str>],
) -> String {
    let mut text = format!("{top}\nradio = [\n");
    for radio in radios {
        let mut words = radio.as_ref().splitn(3, ' ');
        let (name, groups) = (
            words.next().unwrap(),
            words.next().unwrap().replace(',', "', '"),
        );
        let rest = words
            .next()
            .map_or(String::new(), |rest| format!(", {rest}"));
        text += &format!("{{ name = '{name}', groups = ['{groups}']{rest} }},\n");
    }
    text += "]\nevent = [\n";
    for event in events {
        let words: Vec<&str> = event.as_ref().splitn(4, ' ').collect();
        let subject = match words[2].parse::<u8>() {
            Ok(number) => format!("repeater = {number}"),
            Err(_) => format!("radio = '{}'", words[2]),
        };
        let rest = words
            .get(3)
            .map_or(String::new(), |rest| format!(", {rest}"));
        text += &format!(
            "{{ at = {}, do = '{}', {subject}{rest} }},\n",
            words[0], words[1]
        );
    }
    text + "]\n[site]\n" + site
}

fn simulate(text: &str) -> Timeline {
    let scenario = Scenario::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let (air, end) = (WordAir::new(&scenario), scenario.duration());
    let mut simulation = Simulation::new(scenario, air);
    simulation.show_words(true);
    Timeline(std::iter::from_fn(|| simulation.advance(end)).collect())
}

fn run(site: &str, radios: &[&str], events: &[&str]) -> Timeline {
    simulate(&site_file("", site, radios, events))
}

struct Timeline(Vec<Entry>);

impl Timeline {
    /// Each entry's time, and its text as `REPEATER [RADIO] EVENT`. A word is given by its meaning.
    fn lines(&self) -> impl Iterator<Item = (f64, String)> {
        self.0.iter().map(|entry| {
            let radio = entry
                .radio
                .as_ref()
                .map_or(String::new(), |name| format!("{name} "));
            let event = match &entry.event {
                twoslot_trunking::ltr::Event::Word { packet, .. } => format!("sends {packet}"),
                other => other.to_string(),
            };
            (
                entry.time.as_secs_f64(),
                format!("{} {radio}{event}", entry.repeater),
            )
        })
    }

    fn times(&self, part: &str) -> Vec<f64> {
        self.lines()
            .filter(|(_, line)| line.contains(part))
            .map(|(time, _)| time)
            .collect()
    }

    fn dump(&self) -> String {
        self.lines()
            .filter(|(_, line)| !line.contains("sends"))
            .map(|(time, line)| format!("{time:8.3} {line}\n"))
            .collect()
    }

    /// The times of lines with these parts, which must come in this order.
    #[track_caller]
    fn shows<const N: usize>(&self, parts: [&str; N]) -> [f64; N] {
        let mut lines = self.lines();
        parts.map(|part| match lines.find(|(_, line)| line.contains(part)) {
            Some((time, _)) => time,
            None => panic!("no `{part}` in its place:\n{}", self.dump()),
        })
    }

    #[track_caller]
    fn lacks(&self, part: &str) {
        assert!(
            self.times(part).is_empty(),
            "`{part}` appears:\n{}",
            self.dump()
        );
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, margin: f64) {
    assert!(
        (found - expected).abs() <= margin,
        "{found} is not {expected} ± {margin}"
    );
}
