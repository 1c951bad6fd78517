//! Sync search on phase differences.
//!
//! In: filtered samples; `clear` begins a run. Out: the run's best match, valid while `in_ready`
//! is high. Takes up to 120 clocks a sample. Model: `blocks::search`.

use twoslot_model::Link;
use twoslot_model::blocks::search::{angle_table, circle, lag, pattern};

use crate::parts::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Normalize,
    Difference,
    Correlate,
    Measure,
    Compare,
}

#[derive(LogicBlock)]
pub struct Search {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub clear: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<32>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    /// Twice the sample on which the match ends, plus 1 if it is mirrored.
    pub match_end: Signal<Out, Bits<10>>,
    pub match_sum: Signal<Out, Bits<32>>,
    angles: Rom<5, 8>,
    pattern: Rom<5, 6>,
    /// I in the low nibble, Q in the high.
    circle: Rom<8, 5>,
    differences: Ram<5, 6>,
    mismatch: AddSubtract<5, 6>,
    stage: DFF<Stage>,
    re: DFF<Bits<16>>,
    im: DFF<Bits<16>>,
    /// Shifts made, and then the age of the difference being fetched.
    tick: DFF<Bits<6>>,
    last_angle: DFF<Bits<5>>,
    older_angle: DFF<Bits<5>>,
    count: DFF<Bits<9>>,
    mirrored: DFF<Bit>,
    sum_re: DFF<Bits<10>>,
    sum_im: DFF<Bits<10>>,
    size: DFF<Bits<9>>,
    best_size: DFF<Bits<9>>,
    best_end: DFF<Bits<10>>,
    best_re: DFF<Bits<10>>,
    best_im: DFF<Bits<10>>,
    long_lag: Constant<Bit>,
    last_tick: Constant<Bits<6>>,
    first_end: Constant<Bits<9>>,
    term_re: Signal<Local, Bits<10>>,
    term_im: Signal<Local, Bits<10>>,
    size_re: Signal<Local, Bits<9>>,
    size_im: Signal<Local, Bits<9>>,
    wide_re: Signal<Local, Bits<16>>,
    wide_im: Signal<Local, Bits<16>>,
}

impl Search {
    pub fn new(link: Link) -> Self {
        let pattern = pattern(link);
        with_defaults!(Self {
            angles: Rom::new(angle_table()),
            circle: Rom::new(circle().map(|point| point.im << 4 | point.re & 15)),
            long_lag: Constant::new(lag(link) == 2),
            last_tick: constant(pattern.len() + 1),
            first_end: constant(pattern.len() + lag(link) - 1),
            pattern: Rom::new(pattern);
            clock, reset, clear, in_data, in_valid, in_ready, match_end, match_sum, differences,
            mismatch, stage, re, im, tick, last_angle, older_angle, count, mirrored, sum_re, sum_im,
            size, best_size, best_end, best_re, best_im, term_re, term_im, size_re, size_im,
            wide_re, wide_im
        })
    }
}

impl Logic for Search {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stage,
            re,
            im,
            tick,
            last_angle,
            older_angle,
            count,
            mirrored
        );
        dff_setup!(
            self, clock, sum_re, sum_im, size, best_size, best_end, best_re, best_im
        );
        clock!(self, clock, angles, pattern, circle, differences);

        self.angles.enable.next = true;
        self.angles.address.next = (bit_cast::<8, 4>(self.im.q.val().get_bits::<4>(12)) << 4)
            | bit_cast::<8, 4>(self.re.q.val().get_bits::<4>(12));
        self.differences.write.next = self.stage.q.val() == Stage::Difference;
        self.differences.write_address.next = self.count.q.val().get_bits::<6>(0);
        self.differences.write_data.next = self.angles.data.val() - self.last_angle.q.val();
        if self.long_lag.val() {
            self.differences.write_data.next = self.angles.data.val() - self.older_angle.q.val();
        }

        // The term of the age on one tick is added two ticks later.
        self.differences.read_address.next =
            self.count.q.val().get_bits::<6>(0) - self.tick.q.val();
        self.pattern.enable.next = true;
        self.pattern.address.next = self.tick.q.val();
        self.mismatch.a.next = self.differences.read_data.val();
        self.mismatch.b.next = self.pattern.data.val();
        self.mismatch.subtract.next = !self.mirrored.q.val();
        self.circle.enable.next = true;
        self.circle.address.next = self.mismatch.result.val();
        self.term_re.next = signed_bit_cast::<10, 4>(self.circle.data.val().get_bits::<4>(0));
        self.term_im.next = signed_bit_cast::<10, 4>(self.circle.data.val().get_bits::<4>(4));

        self.size_re.next = self.sum_re.q.val().get_bits::<9>(0);
        if self.sum_re.q.val().get_bit(9) {
            self.size_re.next = !self.size_re.val();
        }
        self.size_im.next = self.sum_im.q.val().get_bits::<9>(0);
        if self.sum_im.q.val().get_bit(9) {
            self.size_im.next = !self.size_im.val();
        }
        if self.size_re.val() < self.size_im.val() {
            self.size_re.next = self.size_re.val() >> 1;
        } else {
            self.size_im.next = self.size_im.val() >> 1;
        }
        self.size.d.next = self.size_re.val() + self.size_im.val();

        self.tick.d.next = 0.into();
        match self.stage.q.val() {
            Stage::Idle => {
                self.re.d.next = self.in_data.val().get_bits::<16>(0);
                self.im.d.next = self.in_data.val().get_bits::<16>(16);
                self.mirrored.d.next = false;
                if self.in_valid.val() {
                    self.stage.d.next = Stage::Normalize;
                }
            }
            Stage::Normalize => {
                self.re.d.next = self.re.q.val() << 1;
                self.im.d.next = self.im.q.val() << 1;
                self.tick.d.next = self.tick.q.val() + 1;
                if self.re.q.val().get_bits::<2>(14).xor()
                    | self.im.q.val().get_bits::<2>(14).xor()
                    | (self.tick.q.val() == 12)
                {
                    self.stage.d.next = Stage::Difference;
                }
            }
            Stage::Difference => {
                self.last_angle.d.next = self.angles.data.val();
                self.older_angle.d.next = self.last_angle.q.val();
                self.stage.d.next = Stage::Correlate;
            }
            Stage::Correlate => {
                self.tick.d.next = self.tick.q.val() + 1;
                self.sum_re.d.next = self.sum_re.q.val() + self.term_re.val();
                self.sum_im.d.next = self.sum_im.q.val() + self.term_im.val();
                if self.tick.q.val() == 1 {
                    self.sum_re.d.next = 0.into();
                    self.sum_im.d.next = 0.into();
                }
                if self.tick.q.val() == self.last_tick.val() {
                    self.stage.d.next = Stage::Measure;
                }
            }
            Stage::Measure => {
                self.stage.d.next = Stage::Compare;
            }
            Stage::Compare => {
                if (self.count.q.val() >= self.first_end.val())
                    & (self.size.q.val() > self.best_size.q.val())
                {
                    self.best_size.d.next = self.size.q.val();
                    self.best_end.d.next = (bit_cast::<10, 9>(self.count.q.val()) << 1)
                        | bit_cast::<10, 1>(self.mirrored.q.val().into());
                    self.best_re.d.next = self.sum_re.q.val();
                    self.best_im.d.next = self.sum_im.q.val();
                }
                self.mirrored.d.next = true;
                self.stage.d.next = Stage::Correlate;
                if self.mirrored.q.val() {
                    self.count.d.next = self.count.q.val() + 1;
                    self.stage.d.next = Stage::Idle;
                }
            }
        }

        self.in_ready.next = self.stage.q.val() == Stage::Idle;
        self.match_end.next = self.best_end.q.val();
        self.wide_re.next = signed_bit_cast::<16, 10>(self.best_re.q.val());
        self.wide_im.next = signed_bit_cast::<16, 10>(self.best_im.q.val());
        self.match_sum.next =
            (bit_cast::<32, 16>(self.wide_im.val()) << 16) | bit_cast::<32, 16>(self.wide_re.val());
        if self.clear.val() {
            self.count.d.next = 0.into();
            self.best_size.d.next = 0.into();
            self.best_end.d.next = 0.into();
            self.best_re.d.next = 0.into();
            self.best_im.d.next = 0.into();
        }
        if self.reset.val() {
            self.stage.d.next = Stage::Idle;
        }
    }
}
