//! H-CPM modulator, continuous or in bursts.
//!
//! In: symbols, and `settings` from the registers, which count between bursts. Out: samples, I
//! in the low half, 13 clocks apart at best. The first symbol of a burst is held at the input
//! while the samples before it go out. `idle` says that nothing more comes without a symbol.
//! Model: `blocks::cpm_modulator`.

use twoslot_model::SLOT_SAMPLES;
use twoslot_model::blocks::cpm_modulator::{
    FIRST_PULSE, LAST_PULSE, RAMP, RAMP_SAMPLES, SIXTHS, TABLE,
};

use crate::parts::*;
use crate::sine::Sine;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Sending {
    /// Nothing, or the zeros before a slot's start.
    Between,
    Continuous,
    Silence,
    Burst,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Decide,
    Compute,
    Offer,
}

/// Makes one sample from the pulses under way. It is ready 10 clocks after `run` rises.
#[derive(LogicBlock)]
struct Sampler {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    /// Four symbols, newest lowest.
    pub pulses: Signal<In, Bits<12>>,
    pub sixths: Signal<In, Bits<3>>,
    /// The sample's number in its symbol.
    pub offset: Signal<In, Bits<3>>,
    pub ramp: Signal<In, Bits<6>>,
    pub keyed: Signal<In, Bit>,
    pub last: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<32>>,
    table_rom: Rom<16, 8>,
    sine: Sine,
    multiplier: Multiplier,
    tick: DFF<Bits<4>>,
    phase: DFF<Bits<16>>,
    halves: DFF<Bits<32>>,
    sixths_start: Constant<Bits<8>>,
    ramp_start: Constant<Bits<8>>,
    symbol: Signal<Local, Bits<3>>,
}

impl Logic for Sampler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, tick, phase, halves);
        clock!(self, clock, table_rom, sine, multiplier);
        // Ticks 0 to 3 look up the pulses, 4 the finished symbols, and the later ones the ramp.
        match self.tick.q.val().get_bits::<2>(0).index() {
            0 => self.symbol.next = self.pulses.val().get_bits::<3>(0),
            1 => self.symbol.next = self.pulses.val().get_bits::<3>(3),
            2 => self.symbol.next = self.pulses.val().get_bits::<3>(6),
            _ => self.symbol.next = self.pulses.val().get_bits::<3>(9),
        }
        self.table_rom.enable.next = true;
        self.table_rom.address.next = self.ramp_start.val() | bit_cast::<8, 6>(self.ramp.val());
        if self.tick.q.val() < 4 {
            self.table_rom.address.next = (bit_cast::<8, 3>(self.symbol.val()) << 5)
                | (bit_cast::<8, 2>(self.tick.q.val().get_bits::<2>(0)) << 3)
                | bit_cast::<8, 3>(self.offset.val());
        } else if self.tick.q.val() == 4 {
            self.table_rom.address.next =
                self.sixths_start.val() | bit_cast::<8, 3>(self.sixths.val());
        }
        if self.tick.q.val() == 0 {
            self.phase.d.next = 0.into();
        } else if self.tick.q.val() < 6 {
            self.phase.d.next = self.phase.q.val() + self.table_rom.data.val();
        }

        // The cosine starts on tick 6 and the sine on 7. Each is scaled two ticks later.
        self.sine.phase.next = self.phase.q.val().get_bits::<10>(6);
        if !self.tick.q.val().get_bit(0) {
            self.sine.phase.next = self.phase.q.val().get_bits::<10>(6) + 256;
        }
        self.multiplier.a.next = self.sine.value.val();
        self.multiplier.b.next = self.table_rom.data.val();
        self.tick.d.next = 0.into();
        if self.run.val() {
            self.tick.d.next = self.tick.q.val() + 1;
            self.halves.d.next = (self.halves.q.val() >> 16)
                | (bit_cast::<32, 16>(self.multiplier.product.val().get_bits::<16>(15)) << 16);
            if !self.keyed.val() {
                self.halves.d.next = 0.into();
            }
        }
        self.last.next = self.tick.q.val() == 9;
        self.sample.next = self.halves.q.val();
    }
}

#[derive(LogicBlock)]
pub struct CpmModulator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub settings: Signal<In, Bits<13>>,
    pub symbol_data: Signal<In, Bits<4>>,
    pub symbol_valid: Signal<In, Bit>,
    pub symbol_ready: Signal<Out, Bit>,
    pub sample_data: Signal<Out, Bits<32>>,
    pub sample_valid: Signal<Out, Bit>,
    pub sample_ready: Signal<In, Bit>,
    pub idle: Signal<Out, Bit>,
    sampler: Sampler,
    sending: DFF<Sending>,
    stage: DFF<Stage>,
    pulses: DFF<Bits<12>>,
    sixths: DFF<Bits<3>>,
    offset: DFF<Bits<3>>,
    ramp: DFF<Bits<6>>,
    slot_clock: DFF<Bits<11>>,
    burst_clock: DFF<Bits<11>>,
    last_sample: Constant<Bits<11>>,
    first_pulse: Constant<Bits<11>>,
    last_pulse: Constant<Bits<11>>,
    fall_start: Constant<Bits<11>>,
    full: Constant<Bits<6>>,
    start: Signal<Local, Bits<11>>,
    on_start: Signal<Local, Bit>,
    needs_symbol: Signal<Local, Bit>,
    symbol: Signal<Local, Bits<3>>,
    turned: Signal<Local, Bits<4>>,
}

impl CpmModulator {
    pub fn new() -> Self {
        let sampler = with_defaults!(Sampler {
            table_rom: Rom::new(*TABLE),
            sine: Sine::new(),
            sixths_start: constant(SIXTHS),
            ramp_start: constant(RAMP);
            clock, run, pulses, sixths, offset, ramp, keyed, last, sample, multiplier, tick, phase,
            halves, symbol
        });
        with_defaults!(Self {
            sampler: sampler,
            last_sample: constant(SLOT_SAMPLES - 1),
            first_pulse: constant(FIRST_PULSE),
            last_pulse: constant(LAST_PULSE),
            fall_start: constant(SLOT_SAMPLES - 1 - RAMP_SAMPLES),
            full: constant(RAMP_SAMPLES);
            clock, reset, settings, start, symbol_data, symbol_valid, symbol_ready, sample_data,
            sample_valid, sample_ready, idle, sending, stage, pulses, sixths, offset, ramp,
            slot_clock, burst_clock, on_start, needs_symbol, symbol, turned
        })
    }
}

impl Logic for CpmModulator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            sending,
            stage,
            pulses,
            sixths,
            offset,
            ramp,
            slot_clock,
            burst_clock
        );
        clock!(self, clock, sampler);
        self.sampler.run.next = self.stage.q.val() == Stage::Compute;
        self.sampler.pulses.next = self.pulses.q.val();
        self.sampler.sixths.next = self.sixths.q.val();
        self.sampler.offset.next = self.offset.q.val();
        self.sampler.ramp.next = self.ramp.q.val();
        self.sampler.keyed.next = (self.sending.q.val() == Sending::Continuous)
            | (self.sending.q.val() == Sending::Burst);

        self.start.next = self.settings.val().get_bits::<11>(0);
        self.on_start.next = (self.slot_clock.q.val() == self.start.val())
            | ((self.slot_clock.q.val() == self.last_sample.val())
                & (self.start.val() > self.last_sample.val()));
        self.needs_symbol.next = !self.offset.q.val().any()
            & ((self.sending.q.val() == Sending::Continuous)
                | ((self.sending.q.val() == Sending::Burst)
                    & (self.burst_clock.q.val() >= self.first_pulse.val())
                    & (self.burst_clock.q.val() < self.last_pulse.val())));
        // Codes above 4 count as blanks.
        self.symbol.next = 4.into();
        if self.needs_symbol.val() & (self.symbol_data.val() < 4) {
            self.symbol.next = self.symbol_data.val().get_bits::<3>(0);
        }
        // The oldest pulse's level, modulo 6, joins the finished symbols.
        self.turned.next = bit_cast::<4, 3>(self.sixths.q.val());
        if self.pulses.q.val().get_bit(9) {
            self.turned.next = self.turned.val() + 3;
        } else if self.pulses.q.val().get_bit(10) {
            self.turned.next = self.turned.val() + 5;
        } else if !self.pulses.q.val().get_bit(11) {
            self.turned.next = self.turned.val() + 1;
        }
        if self.turned.val() > 5 {
            self.turned.next = self.turned.val() - 6;
        }

        self.symbol_ready.next = false;
        self.idle.next = false;
        if self.stage.q.val() == Stage::Compute {
            if self.sampler.last.val() {
                self.stage.d.next = Stage::Offer;
            }
        } else if self.stage.q.val() == Stage::Offer {
            if self.sample_ready.val() {
                self.stage.d.next = Stage::Decide;
                self.slot_clock.d.next = self.slot_clock.q.val() + 1;
                if self.slot_clock.q.val() == self.last_sample.val() {
                    self.slot_clock.d.next = 0.into();
                }
                self.offset.d.next = self.offset.q.val() + 1;
                self.burst_clock.d.next = self.burst_clock.q.val() + 1;
                if self.burst_clock.q.val() >= self.fall_start.val() {
                    self.ramp.d.next = self.ramp.q.val() - 1;
                } else if self.ramp.q.val() != self.full.val() {
                    self.ramp.d.next = self.ramp.q.val() + 1;
                }
                if (self.burst_clock.q.val() == self.last_sample.val())
                    | ((self.sending.q.val() == Sending::Continuous) & self.offset.q.val().all())
                {
                    self.sending.d.next = Sending::Between;
                }
            }
        } else if self.sending.q.val() == Sending::Between {
            self.idle.next = true;
            self.burst_clock.d.next = 0.into();
            self.offset.d.next = self.first_pulse.val().get_bits::<3>(0);
            self.ramp.d.next = 0.into();
            if self.symbol_valid.val() {
                if !self.settings.val().get_bit(11) {
                    self.sending.d.next = Sending::Continuous;
                    self.offset.d.next = 0.into();
                    self.ramp.d.next = self.full.val();
                } else if !self.on_start.val() {
                    self.stage.d.next = Stage::Compute;
                } else if self.symbol_data.val() > 3 {
                    self.symbol_ready.next = true;
                    self.sending.d.next = Sending::Silence;
                } else {
                    self.sending.d.next = Sending::Burst;
                }
            }
        } else {
            self.idle.next = self.needs_symbol.val();
            self.symbol_ready.next = self.needs_symbol.val();
            if self.symbol_valid.val() | !self.needs_symbol.val() {
                self.stage.d.next = Stage::Compute;
                if !self.offset.q.val().any() & (self.sending.q.val() != Sending::Silence) {
                    self.pulses.d.next =
                        (self.pulses.q.val() << 3) | bit_cast::<12, 3>(self.symbol.val());
                    self.sixths.d.next = self.turned.val().get_bits::<3>(0);
                }
            }
        }

        self.sample_valid.next = self.stage.q.val() == Stage::Offer;
        self.sample_data.next = self.sampler.sample.val();
        if self.reset.val() {
            self.sending.d.next = Sending::Between;
            self.stage.d.next = Stage::Decide;
            self.pulses.d.next = 0o4444.into();
            self.sixths.d.next = 0.into();
            self.slot_clock.d.next = 0.into();
        }
    }
}
