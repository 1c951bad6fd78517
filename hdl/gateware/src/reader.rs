//! The reader: mixer, channel filter, level meter and gain, on one multiplier.
//!
//! In: I and then Q of each sample, for its ring; and commands, each a strobe with `value`, which
//! are given only while `busy` is low. Out: after `read`, that many samples, filtered and scaled.
//! Takes 81 clocks a sample, and 11 for each input. Model: `blocks::reader`.

use twoslot_model::Role;
use twoslot_model::blocks::reader::Filter;

use crate::parts::*;
use crate::ring::Ring;
use crate::sine::Sine;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Fetch,
    Mix,
    Filter,
    Scale,
    Offer,
}

#[derive(LogicBlock)]
pub struct Reader {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub set_phase: Signal<In, Bit>,
    pub set_frequency: Signal<In, Bit>,
    pub set_gain: Signal<In, Bit>,
    pub seek: Signal<In, Bit>,
    pub read: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    /// The read under way waits for input.
    pub starved: Signal<Out, Bit>,
    pub filtered: Signal<Out, Bits<32>>,
    /// Holds until the next read.
    pub scaled: Signal<Out, Bits<32>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    pub level: Signal<Out, Bits<25>>,
    /// For a ring that is shared.
    pub ring_request: Signal<Out, Bits<31>>,
    pub ring_answer: Signal<In, Bits<16>>,
    ring: Ring,
    sine: Sine,
    /// The last 32 mixed samples, by half and then by sample number.
    window: Ram<16, 6>,
    taps: Rom<16, 8>,
    multiplier: Multiplier,
    round: Saturate<17, 16>,
    clip: Saturate<25, 14>,
    stage: DFF<Stage>,
    /// Clocks into the sum under way, which is for I or for Q.
    tick: DFF<Bits<6>>,
    for_q: DFF<Bit>,
    /// A term of the sum is at the multiplier's inputs, and at its output.
    multiplying: DFF<Bit>,
    adding: DFF<Bit>,
    sum: DFF<Bits<32>>,
    outputs_left: DFF<Bits<9>>,
    inputs_left: DFF<Bits<6>>,
    position: DFF<Bits<16>>,
    eighth: DFF<Bits<3>>,
    phase: DFF<Bits<16>>,
    frequency: DFF<Bits<16>>,
    gain: DFF<Bits<32>>,
    /// Each new half enters at the high end.
    filtered_halves: DFF<Bits<32>>,
    scaled_halves: DFF<Bits<32>>,
    level_sum: DFF<Bits<25>>,
    stride: Constant<Bits<6>>,
    summed: Signal<Local, Bit>,
    quarters: Signal<Local, Bits<10>>,
    oldest_first: Signal<Local, Bits<5>>,
    half_base: Signal<Local, Bits<6>>,
    magnitude: Signal<Local, Bits<15>>,
    clipped: Signal<Local, Bits<16>>,
}

impl Reader {
    pub fn new(role: Role, shared_ring: bool) -> Self {
        let filter = Filter::of(role);
        with_defaults!(Self {
            ring: Ring::new(shared_ring),
            sine: Sine::new(),
            taps: Rom::new(filter.taps.as_flattened().iter().copied()),
            stride: constant(filter.stride);
            clock, reset, in_data, in_valid, in_ready, value, set_phase, set_frequency, set_gain,
            seek, read, busy, starved, filtered, scaled, out_valid, out_ready, level, ring_request, ring_answer, window,
            multiplier, round, clip, stage, tick, for_q, multiplying, adding, sum, outputs_left,
            inputs_left, position, eighth, phase, frequency, gain, filtered_halves, scaled_halves,
            level_sum, summed, quarters, oldest_first, half_base, magnitude, clipped
        })
    }
}

impl Logic for Reader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stage,
            tick,
            for_q,
            multiplying,
            adding,
            sum,
            outputs_left
        );
        dff_setup!(
            self,
            clock,
            inputs_left,
            position,
            eighth,
            phase,
            frequency,
            gain
        );
        dff_setup!(self, clock, filtered_halves, scaled_halves, level_sum);
        clock!(self, clock, ring, sine, window, taps, multiplier);

        self.ring_request.next = self.ring.request.val();
        self.ring.answer.next = self.ring_answer.val();
        self.ring.reset.next = self.reset.val();
        self.ring.in_data.next = self.in_data.val();
        self.ring.in_valid.next = self.in_valid.val();
        self.in_ready.next = self.ring.in_ready.val();
        self.ring.wanted.next = self.position.q.val();
        self.ring.half.next = self.tick.q.val().get_bit(0);
        self.ring.read.next = self.stage.q.val() == Stage::Mix;

        // I is re cos + im sin, and Q is -re sin + im cos: sines one, none, two and one quarter on.
        self.quarters.next = 256.into();
        if self.tick.q.val().get_bit(0) & !self.for_q.q.val() {
            self.quarters.next = 0.into();
        } else if !self.tick.q.val().get_bit(0) & self.for_q.q.val() {
            self.quarters.next = 512.into();
        }
        self.sine.phase.next = self.phase.q.val().get_bits::<10>(6) + self.quarters.val();

        self.half_base.next = bit_cast::<6, 1>(self.for_q.q.val().into()) << 5;
        self.oldest_first.next =
            self.position.q.val().get_bits::<5>(0) + self.tick.q.val().get_bits::<5>(0);
        self.window.read_address.next =
            self.half_base.val() | bit_cast::<6, 5>(self.oldest_first.val());
        self.window.write_address.next =
            self.half_base.val() | bit_cast::<6, 5>(self.position.q.val().get_bits::<5>(0));
        self.taps.enable.next = true;
        self.taps.address.next = (bit_cast::<8, 3>(self.eighth.q.val()) << 5)
            | bit_cast::<8, 5>(self.tick.q.val().get_bits::<5>(0));

        // A term starts on each tick from 0, and is in the sum three ticks later.
        self.multiplier.a.next = self.filtered_halves.q.val().get_bits::<16>(16);
        self.multiplier.b.next = self.gain.q.val().get_bits::<16>(0);
        if self.for_q.q.val() {
            self.multiplier.b.next = self.gain.q.val().get_bits::<16>(16);
        }
        self.multiplying.d.next = false;
        self.summed.next = false;
        match self.stage.q.val() {
            Stage::Mix => {
                self.multiplier.a.next = self.ring.data.val();
                self.multiplier.b.next = self.sine.value.val();
                self.multiplying.d.next = !self.tick.q.val().get_bits::<2>(1).any();
                self.summed.next = self.tick.q.val().get_bit(2);
            }
            Stage::Filter => {
                self.multiplier.a.next = self.window.read_data.val();
                self.multiplier.b.next = self.taps.data.val();
                self.multiplying.d.next = !self.tick.q.val().get_bit(5);
                self.summed.next = self.tick.q.val() == 34;
            }
            Stage::Scale => {
                self.summed.next = self.tick.q.val().get_bit(0);
            }
            _ => {}
        }
        self.adding.d.next = self.multiplying.q.val();
        self.sum.d.next = self.sum.q.val() + self.multiplier.product.val();
        if !self.adding.q.val() {
            self.sum.d.next = 0x4000.into();
        }
        self.round.value.next = self.sum.q.val().get_bits::<17>(15);
        self.clip.value.next = self.multiplier.product.val().get_bits::<25>(7);
        self.clipped.next = signed_bit_cast::<16, 14>(self.clip.result.val());
        self.magnitude.next = self.filtered_halves.q.val().get_bits::<15>(16);
        if self.filtered_halves.q.val().get_bit(31) {
            self.magnitude.next = !self.magnitude.val();
        }
        self.tick.d.next = self.tick.q.val() + 1;
        if self.summed.val() {
            self.tick.d.next = 0.into();
        }

        self.window.write.next = false;
        self.window.write_data.next = self.round.result.val();
        match self.stage.q.val() {
            Stage::Idle => {
                if self.read.val() {
                    self.outputs_left.d.next = self.value.val().get_bits::<9>(0);
                    self.stage.d.next = Stage::Fetch;
                }
            }
            Stage::Fetch => {
                self.tick.d.next = 0.into();
                self.for_q.d.next = false;
                if !self.inputs_left.q.val().any() {
                    self.stage.d.next = Stage::Filter;
                } else if self.ring.available.val() {
                    self.stage.d.next = Stage::Mix;
                }
            }
            Stage::Mix => {
                if self.summed.val() {
                    self.window.write.next = true;
                    self.for_q.d.next = true;
                    if self.for_q.q.val() {
                        self.position.d.next = self.position.q.val() + 1;
                        self.phase.d.next = self.phase.q.val() + self.frequency.q.val();
                        self.inputs_left.d.next = self.inputs_left.q.val() - 1;
                        self.stage.d.next = Stage::Fetch;
                    }
                }
            }
            Stage::Filter => {
                if self.summed.val() {
                    self.filtered_halves.d.next = (self.filtered_halves.q.val() >> 16)
                        | (bit_cast::<32, 16>(self.round.result.val()) << 16);
                    self.stage.d.next = Stage::Scale;
                }
            }
            Stage::Scale => {
                if self.summed.val() {
                    self.scaled_halves.d.next = (self.scaled_halves.q.val() >> 16)
                        | (bit_cast::<32, 16>(self.clipped.val()) << 16);
                    self.level_sum.d.next =
                        self.level_sum.q.val() + bit_cast::<25, 15>(self.magnitude.val());
                    self.for_q.d.next = true;
                    self.stage.d.next = Stage::Filter;
                    if self.for_q.q.val() {
                        self.stage.d.next = Stage::Offer;
                    }
                }
            }
            Stage::Offer => {
                if self.out_ready.val() {
                    self.inputs_left.d.next = self.stride.val();
                    self.outputs_left.d.next = self.outputs_left.q.val() - 1;
                    self.stage.d.next = Stage::Fetch;
                    if self.outputs_left.q.val() == 1 {
                        self.stage.d.next = Stage::Idle;
                    }
                }
            }
        }

        if self.set_phase.val() {
            self.phase.d.next = self.value.val().get_bits::<16>(0);
        }
        if self.set_frequency.val() {
            self.frequency.d.next = self.value.val().get_bits::<16>(0);
        }
        if self.set_gain.val() {
            self.gain.d.next = self.value.val();
        }
        if self.seek.val() {
            self.eighth.d.next = self.value.val().get_bits::<3>(0);
            self.position.d.next = self.value.val().get_bits::<16>(3);
            self.inputs_left.d.next = 32.into();
            self.level_sum.d.next = 0.into();
        }

        self.busy.next = self.stage.q.val() != Stage::Idle;
        self.starved.next = (self.stage.q.val() == Stage::Fetch)
            & self.inputs_left.q.val().any()
            & self.ring.starved.val();
        self.out_valid.next = self.stage.q.val() == Stage::Offer;
        self.filtered.next = self.filtered_halves.q.val();
        self.scaled.next = self.scaled_halves.q.val();
        self.level.next = self.level_sum.q.val();
        if self.reset.val() {
            self.stage.d.next = Stage::Idle;
            self.position.d.next = 0.into();
        }
    }
}
