//! Each block alone, with random words, pauses and resets.

use rand::rngs::SmallRng;
use rand::Rng;
use twoslot_board::simulation::{Port, Simulation};
use twoslot_model::blocks::cpm_modulator::CpmModulator;
use twoslot_model::blocks::dc_block::DcBlock;
use twoslot_model::blocks::dpsk_modulator::DpskModulator;
use twoslot_model::blocks::front_end::{FrontEnd, Reference};
use twoslot_model::blocks::reader::Reader;
use twoslot_model::blocks::search::Search;
use twoslot_model::blocks::sequencer::{Ports, Sequencer};
use twoslot_model::blocks::soft_output::{Pass, SoftOutput};
use twoslot_model::blocks::trellis::{self, Trellis};
use twoslot_model::blocks::{pack, unpack};
use twoslot_model::{control, Build, Link, Role, Sample};

use crate::signals::{assert_same, extremes, good, of_eight, rng, symbols};

const LINKS: [(Role, &str); 2] = [(Role::Subscriber, "downlink"), (Role::Base, "uplink")];
const INPUT: [Port; 3] = [Port::InData, Port::InValid, Port::InReady];

fn link_of(role: Role) -> Link {
    role.link().unwrap()
}

fn word(sample: Sample) -> u32 {
    pack(sample) as u32
}

/// A good signal and every extreme one, a slot of each.
fn inputs(role: Role) -> Vec<(&'static str, Vec<Sample>)> {
    [("good", good(role, 2, 2))]
        .into_iter()
        .chain(extremes(1, 3))
        .collect()
}

/// A block on a bench.
struct Bench {
    pins: Simulation,
    rng: SmallRng,
}

impl Bench {
    fn new(name: &str) -> Self {
        Self {
            pins: Simulation::new(name).unwrap(),
            rng: rng(5),
        }
    }

    fn command(&mut self, strobe: Port, value: i32) {
        self.pins.set(Port::Value, value as u32);
        self.pins.strobe(strobe);
    }

    fn wait(&mut self, port: Port, level: bool) {
        for _ in 0..1_000_000 {
            if self.pins.is(port) == level {
                return;
            }
            self.pins.tick();
        }
        panic!("{port:?} never became {level}");
    }

    /// Feeds `words` with random pauses, and calls `watch` before each edge until it has had enough.
    fn feed(
        &mut self,
        [data, valid, ready]: [Port; 3],
        words: impl IntoIterator<Item = u32>,
        accept: Option<Port>,
        mut watch: impl FnMut(&Simulation, bool) -> bool,
    ) {
        let (mut words, mut offered) = (words.into_iter().peekable(), false);
        for _ in 0..10_000_000 {
            offered = words.peek().is_some() && (offered || self.rng.random_ratio(1, 3));
            self.pins.set(valid, offered);
            self.pins.set(
                data,
                words
                    .peek()
                    .copied()
                    .filter(|_| offered)
                    .unwrap_or(self.rng.random()),
            );
            let accepted = self.rng.random_ratio(1, 3);
            if let Some(accept) = accept {
                self.pins.set(accept, accepted);
            }
            self.pins.settle();
            let finished = watch(&self.pins, accepted) && words.peek().is_none();
            if offered && self.pins.is(ready) {
                (offered, _) = (false, words.next());
            }
            self.pins.edge();
            if finished {
                return;
            }
        }
        panic!("the block is stuck");
    }

    /// Modulates, leaves a symbol half done, and resets.
    fn modulate(&mut self, symbols: &[twoslot_model::Symbol]) -> Vec<Sample> {
        let mut samples = Vec::new();
        let input = [Port::SymbolData, Port::SymbolValid, Port::SymbolReady];
        self.pins.strobe(Port::Reset);
        self.feed(
            input,
            symbols.iter().map(|&s| s as u32),
            Some(Port::SampleReady),
            |pins, accepted| {
                if accepted && pins.is(Port::SampleValid) {
                    samples.push(unpack(pins.get(Port::SampleData) as i32));
                }
                pins.is(Port::Idle)
            },
        );
        self.pins.set(Port::SymbolValid, true);
        (0..29).for_each(|_| self.pins.tick());
        self.pins.set(Port::SymbolValid, false);
        samples
    }
}

#[test]
fn dpsk_modulators() {
    for (role, name) in [
        (Role::Base, "dqpsk_modulator"),
        (Role::D8psk, "d8psk_modulator"),
    ] {
        let mut bench = Bench::new(name);
        for (blanks, wide) in [(1, false), (3, true), (1000, false), (1000, true)] {
            let symbols = Vec::from_iter(symbols(300, blanks, 1).into_iter().map(of_eight(1)));
            let (mut model, mut expected) = (DpskModulator::new(role), Vec::new());
            symbols
                .iter()
                .for_each(|&symbol| model.push(symbol, wide, &mut expected));
            bench.pins.set(Port::Settings, u16::from(wide) << 12);
            assert_same(&bench.modulate(&symbols), &expected, name);
        }
    }
}

#[test]
fn front_end() {
    let mut bench = Bench::new("front_end");
    let sources = inputs(Role::Base);
    for (n, (what, heard)) in sources.iter().enumerate() {
        for reference in Reference::ALL {
            let mut model = FrontEnd::new(reference);
            (model.swap, model.offset) = (bench.rng.random(), unpack(bench.rng.random()) / 4);
            let source = &sources[sources.len() - 1 - n].1;
            let mut to_send = source.iter().copied();
            let (mut sent, mut received) = (Vec::new(), Vec::new());
            for &sample in heard {
                let (answer, output) = model.exchange(sample, || to_send.next().unwrap());
                sent.extend(tagged(answer));
                received.extend(output.into_iter().flat_map(|s| [s.re as u16, s.im as u16]));
            }

            let Bench { pins, rng } = &mut bench;
            pins.set(Port::FastReference, reference == Reference::Fast);
            pins.set(Port::Swap, model.swap);
            pins.set(Port::Offset, word(model.offset));
            pins.set(Port::HeardValid, false);
            pins.strobe(Port::Reset);
            (0..130).for_each(|_| pins.tick());
            let mut heard = heard.iter().copied().flat_map(tagged).peekable();
            let mut source = source
                .iter()
                .flat_map(|s| [s.re as u16, s.im as u16])
                .peekable();
            let (mut answers, mut outputs) = (Vec::new(), Vec::new());
            pins.set(Port::InValid, true);
            for _ in 0..100 * sent.len() {
                let [offer, take_answer, take_output]: [bool; 3] = rng.random();
                pins.set(Port::HeardValid, offer && heard.peek().is_some());
                pins.set(Port::HeardData, *heard.peek().unwrap_or(&0));
                pins.set(Port::InData, *source.peek().unwrap());
                pins.set(Port::SentReady, take_answer);
                pins.set(Port::OutReady, take_output);
                pins.settle();
                heard.next_if(|_| offer && pins.is(Port::HeardReady));
                source.next_if(|_| pins.is(Port::InReady));
                answers.extend(
                    (take_answer && pins.is(Port::SentValid))
                        .then(|| pins.get(Port::SentData) as u32),
                );
                outputs.extend(
                    (take_output && pins.is(Port::OutValid))
                        .then(|| pins.get(Port::OutData) as u16),
                );
                pins.edge();
            }
            assert_same(&answers, &sent, what);
            assert_same(&outputs, &received, what);
        }
    }
}

/// The two words of a sample on the radio's side.
fn tagged(sample: Sample) -> [u32; 2] {
    [word(sample) & 0xFFFF, word(sample) >> 16 | 1 << 16]
}

#[test]
fn cpm_modulator() {
    let mut bench = Bench::new("cpm_modulator");
    for (start, blanks) in [
        (None, 7),
        (Some(0), 1000),
        (Some(77), 3),
        (Some(1439), 40),
        (Some(1500), 90),
    ] {
        let (symbols, mut model, mut expected) =
            (symbols(400, blanks, 1), CpmModulator::default(), Vec::new());
        symbols
            .iter()
            .for_each(|&symbol| model.push(symbol, start, &mut expected));
        bench
            .pins
            .set(Port::Settings, start.map_or(0, |start| start | 1 << 11));
        assert_same(&bench.modulate(&symbols), &expected, "samples");
    }
}

#[test]
fn dc_block() {
    let mut bench = Bench::new("dc_block");
    let all: Vec<_> = extremes(3, 1)
        .into_iter()
        .flat_map(|(_, samples)| samples)
        .collect();
    for (what, samples) in inputs(Role::Base)
        .into_iter()
        .chain([("every gear", all), ("bursts", good(Role::Base, 50, 2))])
    {
        let (mut model, mut halves) = (DcBlock::default(), Vec::new());
        let expected = samples
            .iter()
            .map(|&sample| model.push(sample))
            .flat_map(|s| [s.re, s.im]);
        bench.pins.strobe(Port::Reset);
        bench.feed(
            INPUT,
            samples.iter().copied().map(word),
            Some(Port::OutReady),
            |pins, accepted| {
                if accepted && pins.is(Port::OutValid) {
                    halves.push(pins.get(Port::OutData) as i16);
                }
                true
            },
        );
        assert_same(&halves, &Vec::from_iter(expected), what);
    }
}

#[test]
fn reader() {
    read_at_random(Role::Base, "reader", 50);
    read_at_random(Role::D8psk, "d8psk_reader", 34);
}

fn read_at_random(role: Role, name: &str, count: i32) {
    let mut bench = Bench::new(name);
    for (what, samples) in inputs(role) {
        let mut model = Reader::new(role);
        bench.pins.strobe(Port::Reset);
        for (n, chunk) in samples.chunks_exact(240).enumerate() {
            model.ring.write(chunk);
            let rng = &mut bench.rng;
            (model.phase, model.frequency) = rng.random();
            model.gain = unpack(rng.random()) / rng.random_range(1..200);
            let position = 8 * 240 * n as i32 - rng.random_range(0..800);
            model.seek(position);
            bench.command(Port::SetPhase, model.phase.into());
            bench.command(Port::SetFrequency, model.frequency.into());
            bench.command(Port::SetGain, pack(model.gain));
            bench.command(Port::Seek, position);
            // The read starts before its samples are there.
            bench.command(Port::Read, count);
            let expected: Vec<_> = (0..count)
                .map(|_| model.read())
                .map(|o| [o.filtered, o.scaled])
                .collect();
            let mut outputs = Vec::new();
            let halves = chunk
                .iter()
                .flat_map(|s| [s.re, s.im])
                .map(|half| half as u32);
            bench.feed(INPUT, halves, Some(Port::OutReady), |pins, accepted| {
                if accepted && pins.is(Port::OutValid) {
                    outputs.push(
                        [Port::Filtered, Port::Scaled].map(|port| unpack(pins.get(port) as i32)),
                    );
                }
                !pins.is(Port::Busy)
            });
            assert_same(&outputs, &expected, what);
            assert_eq!(bench.pins.get(Port::Level) as i32, model.level(), "{what}");
        }
    }
}

#[test]
fn search() {
    for (role, link) in LINKS {
        let (mut bench, mut model) = (
            Bench::new(&format!("{link}_search")),
            Search::new(link_of(role)),
        );
        for (what, samples) in inputs(role) {
            bench.pins.strobe(Port::InValid);
            bench.pins.strobe(Port::Reset);
            for run in [&samples[..], &samples[..200], &samples[100..140]] {
                bench.pins.strobe(Port::Clear);
                model.clear();
                let run = run.iter().step_by(4).take(420);
                run.clone().for_each(|&sample| model.push(sample));
                bench.feed(INPUT, run.copied().map(word), None, |pins, _| {
                    pins.is(Port::InReady)
                });
                let best = model.best();
                let found = (
                    bench.pins.get(Port::MatchEnd),
                    unpack(bench.pins.get(Port::MatchSum) as i32),
                );
                assert_eq!(
                    found,
                    (
                        u64::from(best.end) << 1 | u64::from(best.mirrored),
                        best.sum
                    ),
                    "{what}"
                );
            }
        }
    }
}

#[test]
fn trellis() {
    for (role, link) in LINKS {
        let mut bench = Bench::new(&format!("{link}_trellis"));
        let fields = if role == Role::Base { 4 } else { 8 };
        let survivors = (0..fields).flat_map(|n| trellis::field(n)..trellis::field(n) + 24);
        let state: Vec<_> = survivors
            .chain(trellis::FLOOR..trellis::FLOOR + 3)
            .collect();
        for (what, samples) in inputs(role) {
            let mut model = Trellis::new(link_of(role));
            bench.feed(INPUT, [1, 2], None, |_, _| true);
            (0..999).for_each(|_| bench.pins.tick());
            bench.pins.strobe(Port::Reset);
            for &address in &state {
                let value = unpack(bench.rng.random()) / 16;
                // Path metrics are never negative.
                model.memory[address] = match address {
                    trellis::FLOOR..trellis::FIELD_WORDS => Sample::ZERO,
                    ..trellis::FLOOR => Sample::new(value.re.abs(), value.im),
                    _ => value,
                };
                bench.command(Port::SetAddress, address as i32);
                bench.command(Port::Write, pack(model.memory[address]));
            }

            // The reader clips what it gives the trellis to 14 bits.
            let clip = |part: i16| part.clamp(-8192, 8191);
            let samples: Vec<_> = samples
                .iter()
                .step_by(4)
                .take(120)
                .map(|s| Sample::new(clip(s.re), clip(s.im)))
                .collect();
            let steps = samples
                .chunks(2)
                .flat_map(|pair| model.step([pair[0], pair[1]]));
            let expected: Vec<u16> = steps.flatten().flatten().collect();
            let mut candidates = Vec::new();
            bench.feed(INPUT, samples.into_iter().map(word), None, |pins, _| {
                if pins.is(Port::CandidateValid) {
                    candidates.push(pins.get(Port::Candidate) as u16);
                }
                pins.is(Port::InReady)
            });
            assert_same(&candidates, &expected, what);
            for &address in &state {
                bench.command(Port::SetAddress, address as i32);
                bench.pins.tick();
                let word = unpack(bench.pins.get(Port::Word) as i32);
                assert_eq!(word, model.memory[address], "{what}, word {address}");
            }
            for _ in 0..2 * trellis::TRACKERS {
                assert_eq!(
                    bench.pins.get(Port::Cost) as i32,
                    model.take_cost(),
                    "{what}"
                );
                bench.pins.strobe(Port::TakeCost);
            }
        }
    }
}

#[test]
fn soft_output() {
    for (role, link) in LINKS {
        let mut bench = Bench::new(&format!("{link}_soft_output"));
        for (what, samples) in inputs(role) {
            let (mut model, mut source) =
                (SoftOutput::new(link_of(role)), Trellis::new(link_of(role)));
            source.memory[trellis::field(1)..][..24].fill(Sample::new(2048, 0));
            bench.pins.strobe(Port::CandidateValid);
            bench.pins.strobe(Port::Reset);
            for pair in samples.chunks(8).take(100) {
                let candidates = source.step([pair[0] / 4, pair[4] / 4]);
                model.push(&candidates);
                for candidate in candidates.into_iter().flatten().flatten() {
                    bench.pins.set(Port::Candidate, candidate);
                    bench.pins.strobe(Port::CandidateValid);
                    (0..bench.rng.random_range(0..3)).for_each(|_| bench.pins.tick());
                }
            }
            model.cursor = 200;
            bench.command(Port::SetCursor, 200);
            for (symbols, first) in [(93, Pass::FIRST), (7, 0)] {
                let command = symbols | first | bench.rng.random_range(0..3) << Pass::TRACKER_SHIFT;
                model.pass(Pass::from_word(command));
                bench.command(Port::Pass, command);
                bench.wait(Port::Busy, false);
            }
            for bit in 0..200 {
                bench.pins.tick();
                assert_eq!(
                    bench.pins.get(Port::Margin) as i16,
                    model.next_margin(),
                    "{what}, bit {bit}"
                );
                bench.pins.strobe(Port::NextMargin);
            }
        }
    }
}

/// Answers every read at random, and notes each access as its port and what was written.
struct Recorder {
    answers: SmallRng,
    accesses: Vec<(u8, Option<i32>)>,
}

impl Recorder {
    const LENGTH: usize = 20_000;

    fn answer(&mut self) -> i32 {
        // Often the same, as the program looks for a word that it has read before.
        match self.answers.random_range(0..4) {
            0 => 0,
            1 => self.answers.random_range(0..1 << 12),
            _ => self.answers.random::<i32>() >> self.answers.random_range(0..20),
        }
    }
}

impl Ports for Recorder {
    fn input(&mut self, port: u8) -> i32 {
        self.accesses.push((port, None));
        self.answer()
    }

    fn output(&mut self, port: u8, value: i32) -> bool {
        self.accesses.push((port, Some(value)));
        self.accesses.len() < Self::LENGTH
    }
}

#[test]
fn sequencer() {
    for (role, link) in LINKS {
        let mut bench = Bench::new(&format!("{link}_sequencer"));
        for seed in 0..3 {
            let [mut model, mut verilog] = [(); 2].map(|()| Recorder {
                answers: rng(seed),
                accesses: Vec::new(),
            });
            Sequencer::new(control::program(role, Build::Compact)).run(&mut model);
            bench.pins.strobe(Port::Reset);
            let deadline = bench.pins.clocks() + 10_000_000;
            while verilog.accesses.len() < model.accesses.len() {
                assert!(bench.pins.clocks() < deadline, "the sequencer is stuck");
                let (pins, done) = (&mut bench.pins, bench.rng.random());
                let (port, mut answer) = (pins.get(Port::Port) as u8, bench.rng.random());
                if done && pins.is(Port::Reading) {
                    answer = verilog.input(port);
                } else if done && pins.is(Port::Writing) {
                    verilog.output(port, pins.get(Port::Value) as i32);
                }
                pins.set(Port::Answer, answer as u32);
                pins.set(Port::Done, done);
                pins.tick();
            }
            assert_same(&verilog.accesses, &model.accesses, link);
        }
    }
}
