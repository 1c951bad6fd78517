//! Between the radio chip's rate and 48 kS/s, in both directions, on one multiplier.
//!
//! Each I and Q heard from the chip is answered with one to send, within 30 clocks of the I. When a
//! sample at 48 kS/s is due, it takes I and Q from `in_data`, or zero if no I is waiting, and then
//! strobes `tick`; and it gives I and Q on `out_data`. Takes at most 100 clocks a sample of the
//! chip, and 128 after reset. Model: `blocks::front_end`.

use twoslot_model::blocks::front_end::{MIXER, Reference, SPAN, table};

use crate::parts::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Clear,
    AwaitI,
    Take,
    Interpolate,
    AwaitQ,
    Mix,
    Decimate,
}

#[derive(LogicBlock)]
pub struct FrontEnd {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub fast_reference: Signal<In, Bit>,
    pub swap: Signal<In, Bit>,
    /// Zeros take the place of what is taken.
    pub mute: Signal<In, Bit>,
    pub offset: Signal<In, Bits<32>>,
    pub heard_data: Signal<In, Bits<17>>,
    pub heard_valid: Signal<In, Bit>,
    pub heard_ready: Signal<Out, Bit>,
    pub sent_data: Signal<Out, Bits<17>>,
    pub sent_valid: Signal<Out, Bit>,
    pub sent_ready: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub out_data: Signal<Out, Bits<16>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    pub tick: Signal<Out, Bit>,
    /// A sample was waiting on the last tick.
    pub sending: Signal<Out, Bit>,
    /// By region (mixed, to send, heard), by part, and by sample.
    history: Ram<16, 8>,
    coefficients: Rom<16, 9>,
    multiplier: Multiplier,
    round: Saturate<17, 16>,
    stage: DFF<Stage>,
    for_q: DFF<Bit>,
    phase: DFF<Bits<7>>,
    due: DFF<Bit>,
    active: DFF<Bit>,
    ticked: DFF<Bit>,
    /// The places of the newest samples.
    frames: DFF<Bits<5>>,
    ticks: DFF<Bits<5>>,
    /// The sum under way: its next term's sample, and that term's distance from the filter's middle.
    begun: DFF<Bit>,
    issuing: DFF<Bit>,
    multiplying: DFF<Bit>,
    adding: DFF<Bit>,
    place: DFF<Bits<5>>,
    distance: DFF<Bits<10>>,
    sum: DFF<Bits<32>>,
    steps: [Constant<Bits<10>>; 2],
    periods: [Constant<Bits<10>>; 2],
    halves: [Constant<Bits<10>>; 2],
    mixer: Constant<Bits<9>>,
    step: Signal<Local, Bits<10>>,
    period: Signal<Local, Bits<10>>,
    half: Signal<Local, Bits<10>>,
    stepped: Signal<Local, Bits<10>>,
    wrapped: Signal<Local, Bits<10>>,
    first: Signal<Local, Bits<10>>,
    stride: Signal<Local, Bits<10>>,
    further: Signal<Local, Bits<10>>,
    beyond: Signal<Local, Bits<10>>,
    eighths: Signal<Local, Bits<3>>,
    part: Signal<Local, Bits<8>>,
    start: Signal<Local, Bits<32>>,
    summed: Signal<Local, Bit>,
    last_term: Signal<Local, Bit>,
    /// The stage is done with I or with Q.
    finished: Signal<Local, Bit>,
}

impl FrontEnd {
    pub fn new() -> Self {
        let periods = Reference::ALL.map(Reference::periods);
        with_defaults!(Self {
            coefficients: Rom::new(table()),
            steps: periods.map(|(step, _)| constant(step)),
            halves: periods.map(|(_, period)| constant(period * SPAN / 2)),
            periods: periods.map(|(_, period)| constant(period)),
            mixer: constant(MIXER);
            clock, reset, fast_reference, swap, mute, offset, heard_data, heard_valid, heard_ready,
            sent_data, sent_valid, sent_ready, in_data, in_valid, in_ready, out_data, out_valid,
            out_ready, tick, sending, history, multiplier, round, stage, for_q, phase, due, active,
            ticked, frames, ticks, begun, issuing, multiplying, adding, place, distance, sum, step,
            period, half, stepped, wrapped, first, stride, further, beyond, eighths, part, start,
            summed, last_term, finished
        })
    }
}

impl Logic for FrontEnd {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, stage, for_q, phase, due, active, ticked, frames, ticks
        );
        dff_setup!(
            self,
            clock,
            begun,
            issuing,
            multiplying,
            adding,
            place,
            distance,
            sum
        );
        clock!(self, clock, history, coefficients, multiplier);
        self.step.next = self.steps[0].val();
        self.period.next = self.periods[0].val();
        self.half.next = self.halves[0].val();
        if self.fast_reference.val() {
            self.step.next = self.steps[1].val();
            self.period.next = self.periods[1].val();
            self.half.next = self.halves[1].val();
        }

        // A term's operands.
        self.part.next = bit_cast::<8, 1>(self.for_q.q.val().into()) << 5;
        self.history.read_address.next = self.part.val() | bit_cast::<8, 5>(self.place.q.val());
        self.coefficients.enable.next = true;
        self.coefficients.address.next = self.distance.q.val().get_bits::<9>(0);
        if self.distance.q.val().get_bit(9) {
            self.coefficients.address.next = !self.coefficients.address.val();
        }
        if self.fast_reference.val() {
            self.coefficients.address.next = self.coefficients.address.val() | 384;
        }
        self.first.next = !bit_cast::<10, 7>(self.phase.q.val());
        self.first.next = self.first.val() + self.step.val();
        self.stride.next = self.step.val();
        self.start.next = 0.into();
        if self.stage.q.val() == Stage::Interpolate {
            self.history.read_address.next = self.history.read_address.val() | 64;
            self.first.next = bit_cast::<10, 7>(self.phase.q.val());
            self.stride.next = self.period.val();
            self.start.next = signed_bit_cast::<32, 16>(self.offset.val().get_bits::<16>(0));
            if self.for_q.q.val() {
                self.start.next = signed_bit_cast::<32, 16>(self.offset.val().get_bits::<16>(16));
            }
        }
        self.further.next = self.distance.q.val() + self.stride.val();
        self.beyond.next = self.further.val() - self.half.val();
        self.last_term.next = !self.further.val().get_bit(9) & !self.beyond.val().get_bit(9);
        // I is re cos + im sin, and Q is -re sin + im cos: sines two, none, four and two eighths on.
        self.eighths.next = 2.into();
        if self.place.q.val() != self.frames.q.val() {
            self.eighths.next = 0.into();
        }
        if self.for_q.q.val() {
            self.eighths.next = self.eighths.val() + 2;
        }
        self.eighths.next = self.eighths.val() + self.frames.q.val().get_bits::<3>(0);
        if self.stage.q.val() == Stage::Mix {
            self.last_term.next = self.place.q.val() != self.frames.q.val();
            self.history.read_address.next =
                (bit_cast::<8, 1>(self.last_term.val().into()) << 5) | 128;
            self.coefficients.address.next = self.mixer.val()
                | (bit_cast::<9, 1>(self.fast_reference.val().into()) << 7)
                | bit_cast::<9, 3>(self.eighths.val());
        }

        // The sum.
        self.multiplier.a.next = self.history.read_data.val();
        self.multiplier.b.next = self.coefficients.data.val();
        self.multiplying.d.next = self.issuing.q.val();
        self.adding.d.next = self.multiplying.q.val();
        if self.adding.q.val() {
            self.sum.d.next = self.sum.q.val() + self.multiplier.product.val();
        }
        if self.issuing.q.val() {
            self.place.d.next = self.place.q.val() - 1;
            self.distance.d.next = self.further.val();
            self.issuing.d.next = !self.last_term.val();
        }
        if !self.begun.q.val()
            & ((self.stage.q.val() == Stage::Interpolate)
                | (self.stage.q.val() == Stage::Mix)
                | (self.stage.q.val() == Stage::Decimate))
        {
            self.begun.d.next = true;
            self.issuing.d.next = true;
            self.sum.d.next = (self.start.val() << 15) | 0x4000;
            self.distance.d.next = self.first.val() - self.half.val();
            self.place.d.next = self.frames.q.val();
            if self.stage.q.val() == Stage::Interpolate {
                self.place.d.next = self.ticks.q.val();
            }
        }
        self.summed.next = self.begun.q.val()
            & !self.issuing.q.val()
            & !self.multiplying.q.val()
            & !self.adding.q.val();
        self.round.value.next = self.sum.q.val().get_bits::<17>(15);
        self.out_data.next = self.round.result.val();
        self.sent_data.next = (bit_cast::<17, 1>(self.for_q.q.val().into()) << 16)
            | bit_cast::<17, 16>(self.round.result.val());

        self.stepped.next = bit_cast::<10, 7>(self.phase.q.val()) + self.step.val();
        self.wrapped.next = self.stepped.val() - self.period.val();
        self.heard_ready.next = false;
        self.sent_valid.next = false;
        self.in_ready.next = false;
        self.out_valid.next = false;
        self.ticked.d.next = false;
        self.history.write.next = false;
        self.history.write_data.next = self.heard_data.val().get_bits::<16>(0);
        self.history.write_address.next =
            (bit_cast::<8, 1>((self.heard_data.val().get_bit(16) ^ self.swap.val()).into()) << 5)
                | 128;
        self.finished.next = false;
        match self.stage.q.val() {
            Stage::Clear => {
                self.heard_ready.next = true;
                self.history.write.next = true;
                self.history.write_data.next = 0.into();
                self.history.write_address.next = bit_cast::<8, 7>(self.phase.q.val());
                self.phase.d.next = self.phase.q.val() + 1;
                if self.phase.q.val().all() {
                    self.stage.d.next = Stage::AwaitI;
                }
            }
            Stage::AwaitI => {
                self.heard_ready.next = true;
                if self.heard_valid.val() & !self.heard_data.val().get_bit(16) {
                    self.history.write.next = true;
                    self.due.d.next = !self.wrapped.val().get_bit(9);
                    self.phase.d.next = self.stepped.val().get_bits::<7>(0);
                    self.stage.d.next = Stage::Interpolate;
                    if !self.wrapped.val().get_bit(9) {
                        self.phase.d.next = self.wrapped.val().get_bits::<7>(0);
                        self.ticks.d.next = self.ticks.q.val() + 1;
                        self.active.d.next = self.in_valid.val();
                        self.stage.d.next = Stage::Take;
                    }
                }
            }
            Stage::Take => {
                self.in_ready.next = self.active.q.val();
                self.finished.next = self.in_valid.val() | !self.active.q.val();
                self.history.write.next = true;
                self.history.write_data.next = self.in_data.val();
                if self.mute.val() | !self.active.q.val() {
                    self.history.write_data.next = 0.into();
                }
                self.history.write_address.next =
                    (bit_cast::<8, 1>((self.for_q.q.val() ^ self.swap.val()).into()) << 5)
                        | bit_cast::<8, 5>(self.ticks.q.val())
                        | 64;
                if self.finished.val() & self.for_q.q.val() {
                    self.ticked.d.next = true;
                    self.stage.d.next = Stage::Interpolate;
                }
            }
            Stage::Interpolate => {
                self.sent_valid.next = self.summed.val();
                self.finished.next = self.summed.val() & self.sent_ready.val();
                if self.finished.val() & self.for_q.q.val() {
                    self.stage.d.next = Stage::AwaitQ;
                }
            }
            Stage::AwaitQ => {
                self.heard_ready.next = true;
                if self.heard_valid.val() & self.heard_data.val().get_bit(16) {
                    self.history.write.next = true;
                    self.stage.d.next = Stage::Mix;
                }
            }
            Stage::Mix => {
                self.finished.next = self.summed.val();
                self.history.write.next = self.summed.val();
                self.history.write_data.next = self.round.result.val();
                self.history.write_address.next =
                    self.part.val() | bit_cast::<8, 5>(self.frames.q.val());
                if self.finished.val() & self.for_q.q.val() {
                    self.stage.d.next = Stage::Decimate;
                    if !self.due.q.val() {
                        self.frames.d.next = self.frames.q.val() + 1;
                        self.stage.d.next = Stage::AwaitI;
                    }
                }
            }
            Stage::Decimate => {
                self.out_valid.next = self.summed.val();
                self.finished.next = self.summed.val() & self.out_ready.val();
                if self.finished.val() & self.for_q.q.val() {
                    self.frames.d.next = self.frames.q.val() + 1;
                    self.stage.d.next = Stage::AwaitI;
                }
            }
        }
        if self.finished.val() {
            self.for_q.d.next = !self.for_q.q.val();
            self.begun.d.next = false;
        }

        self.tick.next = self.ticked.q.val();
        self.sending.next = self.active.q.val();
        if self.reset.val() {
            self.stage.d.next = Stage::Clear;
            self.for_q.d.next = false;
            self.phase.d.next = 0.into();
            self.frames.d.next = 0.into();
            self.active.d.next = false;
            self.begun.d.next = false;
            self.issuing.d.next = false;
        }
    }
}
