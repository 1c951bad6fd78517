//! The H-CPM detector, on vectors.

use fearless_simd::prelude::*;

use super::{Detector, Fields, Lanes, Part, Winners, by_diagonal};
use crate::Sample;
use crate::blocks::trellis::cpm::{
    ADVANCE, DRIFT, GAIN, MINUS_REFERENCE, SLIP, SLOPE, WEIGHT, branch,
};
use crate::blocks::trellis::{GAIN_STEP, Memory, ONE, STATES};

type Table = [Lanes; STATES];

pub struct Cpm {
    minus_references: [Table; 2],
    /// What each sample's error is taken along: for the gain, and for the timing.
    directions: [[Table; 2]; 2],
    advance: Table,
    gain_step: Lanes,
}

impl Cpm {
    pub fn new(memory: &Memory) -> Self {
        let entry = |table: usize| move |state, next| table + branch(state, next);
        Self {
            minus_references: MINUS_REFERENCE.map(|table| Lanes::leaving(memory, entry(table))),
            directions: [MINUS_REFERENCE, SLOPE]
                .map(|pair| pair.map(|table| Lanes::entering(memory, entry(table)))),
            advance: Lanes::entering(memory, entry(ADVANCE)),
            gain_step: Lanes::gather(memory, |tracker, _| GAIN_STEP + tracker),
        }
    }
}

impl Detector for Cpm {
    #[inline(always)]
    fn errors<S: Simd>(
        &self,
        part: Part<S>,
        fields: &Fields,
        n: usize,
        sample: Sample,
    ) -> [S::i32s; STATES] {
        by_diagonal(
            part,
            part.all(sample),
            part.old(fields, GAIN),
            &self.minus_references[n],
        )
    }

    #[inline(always)]
    fn extend<S: Simd>(
        &self,
        winners: &Winners<S>,
        fields: &mut Fields,
        _: [Sample; 2],
    ) -> S::i32s {
        let Winners { part, errors, .. } = *winners;
        let mut along = errors;
        for (along, [first, second]) in along.iter_mut().zip(&self.directions) {
            let sum = part.sum().plus_conjugate(errors[0], winners.entry(first));
            *along = sum.plus_conjugate(errors[1], winners.entry(second)).round();
        }
        let gain = winners.old(fields, GAIN);
        let adapted = part
            .sum()
            .plus_real(gain, part.all(ONE))
            .plus_real(along[0], part.load(&self.gain_step));
        let advanced = part
            .sum()
            .plus_small(adapted.round(), winners.entry(&self.advance));
        part.set_new(fields, GAIN, advanced.round());

        let weighted = part.sum().plus_real(gain, part.all(WEIGHT)).round();
        for (field, error) in [(DRIFT, along[0]), (SLIP, along[1])] {
            let sum = part
                .sum()
                .plus_real(winners.old(fields, field), part.all(ONE));
            part.set_new(fields, field, sum.plus_conjugate(error, weighted).round());
        }
        part.all(Sample::ZERO)
    }
}
