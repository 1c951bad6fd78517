//! The downconverter: notch, mixers, channel filter, level meter and gain, on four multipliers.
//!
//! In: I and then Q of each sample, for its ring; and commands, each a strobe with `value`, which
//! are given only while `busy` is low. Out: after `read`, that many samples, filtered and scaled.
//! Takes 56 clocks a sample, and 5 for each input. Model: `blocks::downconverter`.

use twoslot_model::blocks::downconverter::{TAPS, filter};
use twoslot_model::blocks::pack;
use twoslot_model::{Role, Sample};

use crate::parts::*;
use crate::ring::Ring;
use crate::sine::Sine;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Fetch,
    MakeTone,
    Notch,
    Mix,
    Store,
    Filter,
    Turn,
    Turned,
    Scale,
    Scaled,
    Offer,
}

/// One part of a complex product or of the filter's sum: two products, a clock after their factors.
#[derive(LogicBlock, Default)]
struct Dot {
    pub clock: Signal<In, Clock>,
    /// Two factors each, the first in the low half.
    pub x: Signal<In, Bits<32>>,
    pub y: Signal<In, Bits<32>>,
    /// The products add to those of the last clock.
    pub goes_on: Signal<In, Bit>,
    /// The sum with 15 bits dropped.
    pub rounded: Signal<Out, Bits<16>>,
    /// The first product with 7 bits dropped, clipped to 14.
    pub clipped: Signal<Out, Bits<16>>,
    first: Multiplier,
    second: Multiplier,
    round: Saturate<17, 16>,
    clip: Saturate<25, 14>,
    sum: DFF<Bits<32>>,
    start: Signal<Local, Bits<32>>,
}

impl Logic for Dot {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second, sum);
        self.first.a.next = self.x.val().get_bits::<16>(0);
        self.first.b.next = self.y.val().get_bits::<16>(0);
        self.second.a.next = self.x.val().get_bits::<16>(16);
        self.second.b.next = self.y.val().get_bits::<16>(16);
        self.start.next = 0x4000.into();
        if self.goes_on.val() {
            self.start.next = self.sum.q.val();
        }
        self.sum.d.next = self.start.val() + self.first.product.val() + self.second.product.val();
        self.round.value.next = self.sum.d.val().get_bits::<17>(15);
        self.rounded.next = self.round.result.val();
        self.clip.value.next = self.first.product.val().get_bits::<25>(7);
        self.clipped.next = signed_bit_cast::<16, 14>(self.clip.result.val());
    }
}

/// What the meter keeps of I or of Q.
#[derive(LogicBlock, Default)]
struct Meter {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub add: Signal<In, Bit>,
    pub value: Signal<In, Bits<16>>,
    pub magnitude: Signal<Out, Bits<25>>,
    pub sum: Signal<Out, Bits<32>>,
    total: DFF<Bits<25>>,
    wide: Signal<Local, Bits<25>>,
}

impl Logic for Meter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.wide.next = signed_bit_cast::<25, 16>(self.value.val());
        self.magnitude.next = self.wide.val();
        if self.value.val().get_bit(15) {
            self.magnitude.next = !self.wide.val();
        }
        if self.clear.val() {
            self.total.d.next = 0.into();
        } else if self.add.val() {
            self.total.d.next = self.total.q.val() + self.wide.val();
        }
        self.sum.next = signed_bit_cast::<32, 25>(self.total.q.val());
    }
}

/// `a - b`, saturated.
#[derive(LogicBlock, Default)]
struct Difference {
    pub a: Signal<In, Bits<16>>,
    pub b: Signal<In, Bits<16>>,
    pub result: Signal<Out, Bits<16>>,
    limit: Saturate<17, 16>,
    wide_a: Signal<Local, Bits<17>>,
    wide_b: Signal<Local, Bits<17>>,
}

impl Logic for Difference {
    #[hdl_gen]
    fn update(&mut self) {
        self.wide_a.next = signed_bit_cast::<17, 16>(self.a.val());
        self.wide_b.next = signed_bit_cast::<17, 16>(self.b.val());
        self.limit.value.next = self.wide_a.val() - self.wide_b.val();
        self.result.next = self.limit.result.val();
    }
}

#[derive(LogicBlock)]
pub struct Downconverter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub set_phase: Signal<In, Bit>,
    pub set_frequency: Signal<In, Bit>,
    pub set_gain: Signal<In, Bit>,
    pub set_tone: Signal<In, Bit>,
    pub set_tone_frequency: Signal<In, Bit>,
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
    pub sum_i: Signal<Out, Bits<32>>,
    pub sum_q: Signal<Out, Bits<32>>,
    /// For a ring that is shared.
    pub ring_request: Signal<Out, Bits<31>>,
    pub ring_answer: Signal<In, Bits<16>>,
    ring: Ring,
    sine: Sine,
    cosine: Sine,
    /// The last 128 mixed samples, counted from the seek: the even ones and the odd.
    even: Ram<32, 6>,
    odd: Ram<32, 6>,
    /// By eighth, then by pair.
    taps: Rom<32, 9>,
    /// Each for I, then for Q.
    dots: [Dot; 2],
    meters: [Meter; 2],
    notches: [Difference; 2],
    /// The sample's number times the tone's frequency.
    tone_phase: Multiplier,
    stage: DFF<Stage>,
    /// Clocks into the filter.
    tick: DFF<Bits<6>>,
    outputs_left: DFF<Bits<9>>,
    inputs_left: DFF<Bits<7>>,
    position: DFF<Bits<16>>,
    mixed: DFF<Bits<7>>,
    eighth: DFF<Bits<3>>,
    coarse_phase: DFF<Bits<10>>,
    phase: DFF<Bits<16>>,
    frequency: DFF<Bits<16>>,
    gain: DFF<Bits<32>>,
    tone: DFF<Bits<32>>,
    tone_frequency: DFF<Bits<16>>,
    /// The sample on its way.
    sample: DFF<Bits<32>>,
    output_sample: DFF<Bits<32>>,
    level_sum: DFF<Bits<25>>,
    stride: Constant<Bits<7>>,
    /// The stride is 6, not 4.
    longer: Constant<Bit>,
    length: Constant<Bits<7>>,
    pairs: Constant<Bits<6>>,
    back: Signal<Local, Bits<16>>,
    rounded: Signal<Local, Bits<32>>,
    fine: Signal<Local, Bits<16>>,
}

impl Downconverter {
    pub fn new(role: Role, shared_ring: bool) -> Self {
        let filter = filter(role);
        let pairs = filter.taps.iter().flat_map(|taps| {
            let pairs = taps
                .chunks(2)
                .map(|pair| pack(Sample::new(pair[0], pair[1])));
            pairs.chain(std::iter::repeat(0)).take(64)
        });
        with_defaults!(Self {
            ring: Ring::new(shared_ring),
            sine: Sine::new(),
            cosine: Sine::new(),
            taps: Rom::new(pairs),
            stride: constant(filter.stride),
            longer: Constant::new(filter.stride == 6),
            length: constant(TAPS),
            pairs: constant(TAPS / 2);
            clock, reset, in_data, in_valid, in_ready, value, set_phase, set_frequency, set_gain,
            set_tone, set_tone_frequency, seek, read, busy, starved, filtered, scaled, out_valid,
            out_ready, level, sum_i, sum_q, ring_request, ring_answer, even, odd, dots, meters,
            notches, tone_phase, stage, tick, outputs_left, inputs_left, position, mixed, eighth,
            coarse_phase, phase, frequency, gain, tone, tone_frequency, sample, output_sample,
            level_sum, back, rounded, fine
        })
    }
}

impl Logic for Downconverter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stage,
            tick,
            outputs_left,
            inputs_left,
            position,
            mixed,
            eighth
        );
        dff_setup!(
            self,
            clock,
            coarse_phase,
            phase,
            frequency,
            gain,
            tone,
            tone_frequency
        );
        dff_setup!(self, clock, sample, output_sample, level_sum);
        clock!(self, clock, ring, sine, cosine, even, odd, taps, tone_phase);

        self.ring_request.next = self.ring.request.val();
        self.ring.answer.next = self.ring_answer.val();
        self.ring.reset.next = self.reset.val();
        self.ring.in_data.next = self.in_data.val();
        self.ring.in_valid.next = self.in_valid.val();
        self.in_ready.next = self.ring.in_ready.val();
        self.ring.wanted.next = self.position.q.val();
        self.ring.half.next = self.stage.q.val() == Stage::MakeTone;
        self.ring.read.next = (self.stage.q.val() == Stage::MakeTone)
            | ((self.stage.q.val() == Stage::Fetch)
                & self.inputs_left.q.val().any()
                & self.ring.available.val());

        // Each phase is given a clock before its product.
        self.tone_phase.a.next = self.position.q.val();
        self.tone_phase.b.next = self.tone_frequency.q.val();
        self.back.next = !self.tone_phase.product.val().get_bits::<16>(0) + 1;
        self.sine.phase.next = self.phase.q.val().get_bits::<10>(6);
        if self.stage.q.val() == Stage::Fetch {
            self.sine.phase.next = self.back.val().get_bits::<10>(6);
        } else if self.stage.q.val() == Stage::Notch {
            self.sine.phase.next = self.coarse_phase.q.val();
        }
        self.cosine.phase.next = self.sine.phase.val() + 256;

        // The window's oldest pair is as far behind the next to be written as the filter is long.
        self.even.read_address.next =
            self.mixed.q.val().get_bits::<6>(1) - self.pairs.val() + self.tick.q.val();
        self.odd.read_address.next = self.even.read_address.val();
        self.taps.enable.next = true;
        self.taps.address.next =
            (bit_cast::<9, 3>(self.eighth.q.val()) << 6) | bit_cast::<9, 6>(self.tick.q.val());

        // Unless the stage says otherwise, the sample is turned back.
        self.dots[0].x.next = self.sample.q.val();
        if self.stage.q.val() == Stage::MakeTone {
            self.dots[0].x.next = self.tone.q.val();
        }
        self.dots[1].x.next = self.dots[0].x.val();
        self.dots[0].y.next = (bit_cast::<32, 16>(self.sine.value.val()) << 16)
            | bit_cast::<32, 16>(self.cosine.value.val());
        self.dots[1].y.next = ((bit_cast::<32, 16>(self.cosine.value.val()) << 16)
            | bit_cast::<32, 16>(self.sine.value.val()))
            ^ 0xFFFF;
        if self.stage.q.val() == Stage::Filter {
            self.dots[0].x.next =
                (self.odd.read_data.val() << 16) | (self.even.read_data.val() & 0xFFFF);
            self.dots[1].x.next =
                ((self.odd.read_data.val() >> 16) << 16) | (self.even.read_data.val() >> 16);
            self.dots[0].y.next = self.taps.data.val();
            self.dots[1].y.next = self.taps.data.val();
        } else if self.stage.q.val() == Stage::Scale {
            self.dots[1].x.next = self.sample.q.val() >> 16;
            self.dots[0].y.next = self.gain.q.val();
            self.dots[1].y.next = self.gain.q.val() >> 16;
        }
        for n in 0..2 {
            self.dots[n].clock.next = self.clock.val();
            self.dots[n].goes_on.next = self.tick.q.val() > 2;
            self.meters[n].clock.next = self.clock.val();
            self.meters[n].clear.next = self.seek.val();
            self.meters[n].add.next = self.stage.q.val() == Stage::Scale;
            self.notches[n].b.next = self.dots[n].rounded.val();
        }
        self.rounded.next = (bit_cast::<32, 16>(self.dots[1].rounded.val()) << 16)
            | bit_cast::<32, 16>(self.dots[0].rounded.val());
        self.notches[0].a.next = self.sample.q.val().get_bits::<16>(0);
        self.notches[1].a.next = self.ring.data.val();
        self.meters[0].value.next = self.sample.q.val().get_bits::<16>(0);
        self.meters[1].value.next = self.sample.q.val().get_bits::<16>(16);

        self.even.write_address.next = self.mixed.q.val().get_bits::<6>(1);
        self.odd.write_address.next = self.mixed.q.val().get_bits::<6>(1);
        self.even.write_data.next = self.rounded.val();
        self.odd.write_data.next = self.rounded.val();
        self.even.write.next =
            (self.stage.q.val() == Stage::Store) & !self.mixed.q.val().get_bit(0);
        self.odd.write.next = (self.stage.q.val() == Stage::Store) & self.mixed.q.val().get_bit(0);

        self.fine.next = (self.frequency.q.val() & 63) << 2;
        if self.longer.val() {
            self.fine.next = self.fine.val() + (self.fine.val() >> 1);
        }
        self.tick.d.next = 0.into();
        match self.stage.q.val() {
            Stage::Idle => {
                if self.read.val() {
                    self.outputs_left.d.next = self.value.val().get_bits::<9>(0);
                    self.stage.d.next = Stage::Fetch;
                }
            }
            Stage::Fetch => {
                if !self.inputs_left.q.val().any() {
                    self.stage.d.next = Stage::Filter;
                } else if self.ring.available.val() {
                    self.stage.d.next = Stage::MakeTone;
                }
            }
            Stage::MakeTone => {
                self.sample.d.next = bit_cast::<32, 16>(self.ring.data.val());
                self.position.d.next = self.position.q.val() + 1;
                self.stage.d.next = Stage::Notch;
            }
            Stage::Notch => {
                self.sample.d.next = (bit_cast::<32, 16>(self.notches[1].result.val()) << 16)
                    | bit_cast::<32, 16>(self.notches[0].result.val());
                self.stage.d.next = Stage::Mix;
            }
            Stage::Mix => self.stage.d.next = Stage::Store,
            Stage::Store => {
                self.mixed.d.next = self.mixed.q.val() + 1;
                self.coarse_phase.d.next =
                    self.coarse_phase.q.val() + self.frequency.q.val().get_bits::<10>(6);
                self.inputs_left.d.next = self.inputs_left.q.val() - 1;
                self.stage.d.next = Stage::Fetch;
            }
            Stage::Filter => {
                // A pair is addressed on each tick from 0, and is in the sum two ticks later.
                self.tick.d.next = self.tick.q.val() + 1;
                if self.tick.q.val() > self.pairs.val() {
                    self.tick.d.next = 0.into();
                    self.sample.d.next = self.rounded.val();
                    self.stage.d.next = Stage::Turn;
                }
            }
            Stage::Turn => self.stage.d.next = Stage::Turned,
            Stage::Turned => {
                self.sample.d.next = self.rounded.val();
                self.phase.d.next = self.phase.q.val() + self.fine.val();
                self.stage.d.next = Stage::Scale;
            }
            Stage::Scale => {
                self.level_sum.d.next = self.level_sum.q.val()
                    + self.meters[0].magnitude.val()
                    + self.meters[1].magnitude.val();
                self.stage.d.next = Stage::Scaled;
            }
            Stage::Scaled => {
                self.output_sample.d.next = (bit_cast::<32, 16>(self.dots[1].clipped.val()) << 16)
                    | bit_cast::<32, 16>(self.dots[0].clipped.val());
                self.stage.d.next = Stage::Offer;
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
        if self.set_tone.val() {
            self.tone.d.next = self.value.val();
        }
        if self.set_tone_frequency.val() {
            self.tone_frequency.d.next = self.value.val().get_bits::<16>(0);
        }
        if self.seek.val() {
            self.eighth.d.next = self.value.val().get_bits::<3>(0);
            self.position.d.next = self.value.val().get_bits::<16>(3);
            self.inputs_left.d.next = self.length.val();
            self.mixed.d.next = 0.into();
            self.coarse_phase.d.next = 0.into();
            self.level_sum.d.next = 0.into();
        }

        self.busy.next = self.stage.q.val() != Stage::Idle;
        self.starved.next = (self.stage.q.val() == Stage::Fetch)
            & self.inputs_left.q.val().any()
            & self.ring.starved.val();
        self.out_valid.next = self.stage.q.val() == Stage::Offer;
        self.filtered.next = self.sample.q.val();
        self.scaled.next = self.output_sample.q.val();
        self.level.next = self.level_sum.q.val();
        self.sum_i.next = self.meters[0].sum.val();
        self.sum_q.next = self.meters[1].sum.val();
        if self.reset.val() {
            self.stage.d.next = Stage::Idle;
            self.position.d.next = 0.into();
        }
    }
}
