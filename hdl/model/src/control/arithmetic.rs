//! Division and the angle of a vector, which the sequencer has no instruction for.

use super::assembler::{Assembler, Routine};
use super::expression::{Compare, Value, Variable};

/// One, as [`Arithmetic::ratio`] scales it.
pub const WHOLE: i32 = 1 << 16;

/// A fraction as [`Arithmetic::ratio`] scales it.
pub fn fraction(value: f64) -> i32 {
    (value * f64::from(WHOLE)).round() as i32
}

#[derive(Clone, Copy)]
pub struct Arithmetic {
    numerator: Variable,
    denominator: Variable,
    result: Variable,
    divide: Routine,
    re: Variable,
    im: Variable,
    measure_angle: Routine,
}

impl Arithmetic {
    pub fn new(p: &mut Assembler) -> Self {
        let [numerator, denominator, result, re, im] = p.variables();
        let divide = p.routine(|p| {
            p.set(result, WHOLE - 1);
            p.when([numerator.below(denominator)], |p| {
                // The 1 that starts the result marks the end when it has moved up 16 places.
                p.set(result, 1);
                p.repeat_while(result.below(WHOLE), |p| {
                    p.set(result, result << 1);
                    p.set(numerator, numerator << 1);
                    p.when([numerator.at_least(denominator)], |p| {
                        p.set(numerator, numerator - denominator);
                        p.add(result, 1);
                    });
                });
                p.set(result, result - WHOLE);
            });
        });
        let measure_angle = p.routine(|p| {
            p.set(numerator, im);
            p.when([numerator.below(0)], |p| p.set(numerator, -im));
            p.set(denominator, numerator + re);
            p.when([re.below(0)], |p| p.set(denominator, numerator - re));
            p.add(denominator, 1);
            p.call(divide);
            p.set(result, result >> 2);
            p.when([re.below(0)], |p| {
                p.set(result, Value::from(WHOLE / 2) - result)
            });
            p.when([im.below(0)], |p| p.set(result, -result));
        });
        Self {
            numerator,
            denominator,
            result,
            divide,
            re,
            im,
            measure_angle,
        }
    }

    /// The quotient in 65536ths, at most 65535. Neither side is negative or reaches 2^30.
    ///
    /// The result lasts until the next ratio or angle.
    pub fn ratio(
        &self,
        p: &mut Assembler,
        numerator: impl Into<Value>,
        denominator: impl Into<Value>,
    ) -> Variable {
        p.set(self.numerator, numerator);
        p.set(self.denominator, denominator);
        p.call(self.divide);
        self.result
    }

    /// The angle in 65536ths of a turn, measured along a diamond, so to within 4.1 degrees.
    pub fn angle(&self, p: &mut Assembler, re: impl Into<Value>, im: impl Into<Value>) -> Variable {
        p.set(self.re, re);
        p.set(self.im, im);
        p.call(self.measure_angle);
        self.result
    }
}
