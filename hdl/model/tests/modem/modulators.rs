//! The modulators against the standard's formulas.

use twoslot_channel::{Iq, Waveform, dequantize, hcpm, hcpm_burst, hdqpsk};
use twoslot_model::{BURST_SYMBOLS, Core, Register, Role, SLOT_SAMPLES, Symbol};

use crate::bench::random;

fn modulate(mut core: Core, symbols: impl IntoIterator<Item = Option<Symbol>>) -> Vec<Iq> {
    let mut samples = Vec::new();
    core.transmit(&Vec::from_iter(symbols.into_iter().flatten()), &mut samples);
    dequantize(&samples)
}

fn symbols(dibits: &[u8]) -> Vec<Symbol> {
    dibits
        .iter()
        .filter_map(|&dibit| Symbol::from_dibit(dibit))
        .collect()
}

/// The RMS difference, away from the ends.
fn difference(ours: &[Iq], formula: &[Iq]) -> f64 {
    let errors = Vec::from_iter(
        ours.iter()
            .zip(formula)
            .skip(100)
            .map(|(a, b)| (a - b).norm_sqr()),
    );
    (errors[..errors.len() - 100].iter().sum::<f64>() / (errors.len() - 100) as f64).sqrt()
}

#[test]
fn continuous_signals_are_within_half_a_percent_of_the_formulas() {
    let dibits = random(3000, 4, 1);
    for (role, formula) in [
        (Role::Base, hdqpsk(&symbols(&dibits))),
        (Role::Subscriber, hcpm(&symbols(&dibits))),
    ] {
        let ours = modulate(
            Core::new(role),
            dibits.iter().map(|&dibit| Symbol::from_dibit(dibit)),
        );
        let error = difference(&ours[role.transmit_delay()..], &formula);
        assert!(error < 0.005, "{role:?}: {error}");
    }
    let tribits = random(3000, 8, 1);
    for (wide, waveform) in [(0, Waveform::Hd8psk), (1, Waveform::Hd8pskWide)] {
        let mut core = Core::new(Role::D8psk);
        core.write(Register::TxWide, wide);
        let ours = modulate(
            core,
            tribits.iter().map(|&tribit| Symbol::from_tribit(tribit)),
        );
        let error = difference(
            &ours[Role::D8psk.transmit_delay()..],
            &waveform.modulate(&tribits),
        );
        assert!(error < 0.005, "wide {wide}: {error}");
    }
}

#[test]
fn steps_of_a_sixth_of_a_turn_do_not_drift() {
    let samples = modulate(
        Core::new(Role::Subscriber),
        vec![Some(Symbol::PlusOne); 120_000],
    );
    let turn = 6 * 8;
    assert_eq!(samples[turn..2 * turn], samples[samples.len() - turn..]);
}

#[test]
fn burst_starts_where_it_is_told_and_ramps_within_a_millisecond() {
    let dibits = random(BURST_SYMBOLS, 4, 2);
    for start in [0, 777, 1439] {
        let mut core = Core::new(Role::Subscriber);
        core.write(Register::TxBurst, 1);
        core.write(Register::TxStart, start);
        let sent = dibits
            .iter()
            .map(|&dibit| Symbol::from_dibit(dibit))
            .chain([Some(Symbol::Blank)]);
        let samples = modulate(core, sent);
        let (before, rest) = samples.split_at(start.into());
        let (burst, after) = rest.split_at(SLOT_SAMPLES);
        assert!(before.iter().chain(after).all(|&sample| sample == Iq::ZERO));
        assert_eq!(after.len(), SLOT_SAMPLES);
        assert!(burst[0].norm() < 0.001 && burst[SLOT_SAMPLES - 1].norm() < 0.001);
        assert!(
            burst[48..SLOT_SAMPLES - 48]
                .iter()
                .all(|sample| (sample.norm() - 1.0).abs() < 0.001)
        );
        assert!(difference(burst, &hcpm_burst(&symbols(&dibits).try_into().unwrap())) < 0.005);
    }
}
