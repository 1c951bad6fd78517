//! The cores, at their ports.

use twoslot_board::simulation::Port;
use twoslot_board::SimCore;
use twoslot_model::blocks::pack;
use twoslot_model::{Build, Core, Register, Role, Sample, Slot, SLOT_SAMPLES, SYMBOL_SAMPLES};

use crate::signals::{assert_same, besieged, extremes, good, long_echo, of_eight, symbols, ROLES};

type Kind = (Role, Build);

fn kinds() -> impl Iterator<Item = Kind> {
    [Build::Compact, Build::Full]
        .into_iter()
        .flat_map(|build| ROLES.map(|role| (role, build)))
}

/// The Verilog and the model, given the same.
struct Pair(SimCore, Core);

impl Pair {
    fn new((role, build): Kind) -> Self {
        let mut verilog = SimCore::of_build(role, build).unwrap();
        verilog.stall(7);
        Self(verilog, Core::of_build(role, build))
    }

    fn write(&mut self, register: Register, value: u16) {
        self.0.write(register, value);
        self.1.write(register, value);
    }

    #[track_caller]
    fn receive(&mut self, samples: &[Sample], what: &str) -> Vec<Slot> {
        let (mut verilog, mut model) = (Vec::new(), Vec::new());
        self.0.receive(samples, &mut verilog).unwrap();
        self.1.receive(samples, &mut model);
        assert_same(&verilog, &model, what);
        model
    }

    #[track_caller]
    fn transmit(&mut self, count: usize, blanks: u32, what: &str) {
        let (mut verilog, mut model) = (Vec::new(), Vec::new());
        let symbols = symbols(count, blanks, count as u64);
        let symbols = Vec::from_iter(
            symbols
                .iter()
                .copied()
                .chain(symbols.iter().copied().take(50).map(of_eight(1))),
        );
        self.0.transmit(&symbols, &mut verilog).unwrap();
        self.1.transmit(&symbols, &mut model);
        assert!(!model.is_empty());
        assert_same(&verilog, &model, what);
    }
}

fn receives_a_good_signal(role: Role) {
    for (seed, build) in [(2, Build::Compact), (3, Build::Compact), (3, Build::Full)] {
        let kind = (role, build);
        let slots = Pair::new(kind).receive(&good(role, 15, seed), "good signal");
        let locked = slots
            .iter()
            .filter(|slot| slot.report.signal() && (slot.report.locked() || role == Role::D8psk));
        assert!(
            locked.count() >= 8,
            "the signal was too poor to test anything"
        );
    }
}

#[test]
fn subscriber_receives_a_good_signal() {
    receives_a_good_signal(Role::Subscriber);
}

#[test]
fn base_receives_a_good_signal() {
    receives_a_good_signal(Role::Base);
}

#[test]
fn d8psk_core_receives_a_good_signal() {
    receives_a_good_signal(Role::D8psk);
}

#[test]
#[ignore = "needs a synthesized netlist: run `make netlist`"]
fn netlist_for_the_up5k_gives_the_same() {
    let mut pair = Pair(
        SimCore::of_design("netlist").unwrap(),
        Core::new(Role::Subscriber),
    );
    pair.write(Register::TxBurst, 1);
    pair.transmit(200, 1000, "a burst");
    let slots = pair.receive(&good(Role::Subscriber, 6, 2)[SLOT_SAMPLES..], "good signal");
    assert!(slots.iter().any(|slot| slot.report.sync()));
}

#[test]
#[ignore = "needs a synthesized netlist: run `make netlist`"]
fn netlist_for_the_ecp5_gives_the_same() {
    let mut pair = Pair(
        SimCore::of_design("netlist_full").unwrap(),
        Core::of_build(Role::Subscriber, Build::Full),
    );
    pair.transmit(50, 1000, "symbols");
    let slots = pair.receive(&besieged(Role::Subscriber, 9, 2), "besieged");
    let clear = slots.iter().filter(|slot| slot.report.quality_db() > 8.0);
    assert!(clear.count() >= 3);
}

#[test]
fn full_cores_give_the_same_among_a_tone_clicks_and_a_neighbour() {
    for role in ROLES {
        let slots = Pair::new((role, Build::Full)).receive(&besieged(role, 9, 2), "besieged");
        let clear = slots.iter().filter(|slot| slot.report.quality_db() > 8.0);
        assert!(clear.count() >= 3, "{role:?} has not been defended");
    }
}

#[test]
fn full_subscriber_gives_the_same_and_keeps_up_while_it_looks_for_a_long_echo() {
    let (kind, samples) = ((Role::Subscriber, Build::Full), long_echo(9));
    let mut pair = Pair(
        SimCore::of_build(kind.0, kind.1).unwrap(),
        Core::of_build(kind.0, kind.1),
    );
    let mut slots = Vec::new();
    for slot in samples.chunks(SLOT_SAMPLES) {
        let before = pair.0.pins().clocks();
        slots.extend(pair.receive(slot, "long echo"));
        let clocks = (pair.0.pins().clocks() - before) / 180;
        assert!(clocks < 4000, "{clocks} clocks a symbol");
    }
    assert!(slots.iter().any(|slot| slot.report.sync()));
}

#[test]
fn extreme_inputs_give_the_same_from_reset_and_after_a_lock() {
    for kind @ (role, _) in kinds() {
        let mut locked = Pair::new(kind);
        assert!(!locked.receive(&good(role, 6, 4), "lead-in").is_empty());
        for (what, samples) in extremes(2, 1) {
            Pair::new(kind).receive(&[samples.as_slice(), &samples[..400]].concat(), what);
            locked.receive(&samples, what);
        }
    }
}

#[test]
fn clipped_signal_gives_the_same() {
    for kind @ (role, _) in kinds() {
        let clip = |part: i16| part.saturating_mul(60);
        let samples = good(role, 6, 6)
            .into_iter()
            .map(|s| Sample::new(clip(s.re), clip(s.im)));
        assert!(!Pair::new(kind)
            .receive(&Vec::from_iter(samples), "clipped")
            .is_empty());
    }
}

#[test]
fn reset_in_the_middle_of_work_leaves_nothing_behind() {
    for kind @ (role, _) in kinds() {
        let mut pair = Pair::new(kind);
        for clocks in [1, 300_001, 1_100_000] {
            pair.write(Register::TxBurst, 1);
            let pins = pair.0.pins();
            let mut samples = good(role, 4, 8).into_iter().peekable();
            pins.set(Port::SymbolData, 1_u8);
            for port in [
                Port::RxValid,
                Port::SymbolValid,
                Port::TxReady,
                Port::SoftReady,
            ] {
                pins.set(port, true);
            }
            for _ in 0..clocks {
                pins.set(
                    Port::RxData,
                    pack(*samples.peek().unwrap_or(&Sample::ZERO)) as u32,
                );
                pins.settle();
                samples.next_if(|_| pins.is(Port::RxReady));
                pins.edge();
            }
            pair.0.reset();
            pair.1.reset();
            pair.transmit(30, 9, "after reset");
            assert!(!pair.receive(&good(role, 5, 2), "after reset").is_empty());
        }
    }
}

#[test]
fn registers_hold_only_their_writable_bits_and_steer_the_receiver() {
    for kind @ (role, _) in kinds() {
        let mut pair = Pair::new(kind);
        for register in Register::MAP {
            for value in [0xFFFF, 0x5A5A, 0] {
                pair.write(register, value);
                for read in Register::MAP {
                    assert_eq!(pair.0.read(read), pair.1.read(read), "{read:?}");
                }
            }
        }
        pair.write(Register::RxCenter, -900_i16 as u16);
        assert!(!pair.receive(&good(role, 4, 2), "off centre").is_empty());
    }
}

#[test]
fn modulators_give_the_same_as_their_settings_change() {
    for kind in kinds() {
        let mut pair = Pair::new(kind);
        pair.transmit(500, 20, "continuous");
        pair.write(Register::TxBurst, 1);
        for start in [0, 1, 333, 1439, 2047] {
            pair.write(Register::TxStart, start);
            pair.transmit(400, 60, "bursts");
            pair.transmit(3, 1, "blanks");
        }
        pair.write(Register::TxBurst, 0);
        pair.write(Register::TxWide, 1);
        pair.transmit(300, 1000, "continuous again");
    }
}

/// The clocks that each slot's samples cost, when the core is never kept waiting.
fn clocks_by_slot((role, build): Kind, samples: &[Sample]) -> Vec<u64> {
    let mut core = SimCore::of_build(role, build).unwrap();
    let cost = |slot: &[Sample]| {
        let before = core.pins().clocks();
        core.receive(slot, &mut Vec::new()).unwrap();
        core.pins().clocks() - before
    };
    samples.chunks(SLOT_SAMPLES).map(cost).collect()
}

#[test]
fn receivers_use_at_most_four_fifths_of_the_clocks() {
    // Of H-DQPSK and H-CPM, which last 4000 clocks.
    const SYMBOLS: u64 = (SLOT_SAMPLES / SYMBOL_SAMPLES) as u64;
    for kind @ (role, _) in kinds() {
        let [.., (_, noise), _] = extremes(10, 1);
        for (what, samples) in [("signal", good(role, 14, 2)), ("noise", noise)] {
            let clocks = clocks_by_slot(kind, &samples);
            // Work comes in slots of the signal, which straddle those of the input.
            let busiest = clocks
                .windows(4)
                .map(|four| four.iter().sum::<u64>())
                .max()
                .unwrap()
                / 4
                / SYMBOLS;
            let mean = clocks[6..].iter().sum::<u64>() / clocks[6..].len() as u64 / SYMBOLS;
            println!(
                "{kind:?}, {what}: {mean} clocks a symbol, {busiest} in the busiest four slots"
            );
            assert!(busiest <= 3200, "{kind:?}, {what}: {busiest}");
        }
    }
}

/// Samples come every 500 clocks, as from a radio, and the core must take each before the next.
#[test]
fn bits_leave_within_two_slots_in_real_time() {
    const SAMPLE_CLOCKS: u64 = 500;
    for kind @ (role, build) in kinds() {
        let mut core = SimCore::of_build(role, build).unwrap();
        let pins = core.pins();
        let (zero, mut words, mut worst) = (pins.clocks(), Vec::new(), 0.0_f64);
        let mut first_bit = None;
        pins.set(Port::SoftReady, true);
        pins.set(Port::ReportReady, true);
        (0..2000).for_each(|_| pins.tick());
        for (n, sample) in good(role, 14, 2).into_iter().enumerate() {
            pins.set(Port::RxData, pack(sample) as u32);
            let mut waiting = true;
            for _ in 0..SAMPLE_CLOCKS {
                pins.set(Port::RxValid, waiting);
                pins.settle();
                waiting &= !pins.is(Port::RxReady);
                if pins.is(Port::SoftValid) {
                    first_bit
                        .get_or_insert((pins.clocks() - zero - 2000) as f64 / SAMPLE_CLOCKS as f64);
                }
                if pins.is(Port::ReportValid) {
                    words.push(pins.get(Port::ReportData) as u16);
                }
                if let Ok(report) = words.as_slice().try_into() {
                    let start = twoslot_model::SlotReport::from_words(report).start(n as u64);
                    worst = worst.max((first_bit.take().unwrap() - start) / SLOT_SAMPLES as f64);
                    words.clear();
                }
                pins.edge();
            }
            assert!(!waiting, "{kind:?} fell behind at sample {n}");
        }
        println!("{kind:?}: a slot's first bit leaves at most {worst:.2} slots after it came");
        assert!(worst > 1.0 && worst <= 2.0, "{kind:?}: {worst}");
    }
}
