//! Finding a sync word: the search block's best guess, refined and judged by coherent correlation.

use std::f64::consts::FRAC_PI_3;

use num_complex::Complex64;

use super::arithmetic::{Arithmetic, WHOLE, fraction};
use super::assembler::{Assembler, Routine};
use super::expression::{Compare, Variable};
use super::ports::{Input, Output, TO_SEARCH};
use super::tuner::{SAMPLE, Tuner, symbols};
use crate::Link;
use crate::blocks::reader::STRIDE;
use crate::blocks::{pack, quantize, search};
use crate::waveform::{FIRST_PILOT, sync_template, uplink_template};

/// A sync word is correlated in this many segments. The turn between them gives the frequency.
const SEGMENTS: usize = 4;
/// A guess that fits worse than this is not refined.
const WORTH_REFINING: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Acquisition {
    /// How many positions, half a symbol apart, `find` tries.
    pub positions: Variable,
    /// Looks for the sync word from the tuner's position on, and tunes to the best match.
    pub find: Routine,
    /// The level over the stretch that was searched.
    pub level: Variable,
    /// The share of the power that the sync word explains, as a fraction.
    pub fit: Variable,
    /// The channel's gain over the sync word: I and Q.
    pub channel: [Variable; 2],
    /// Where in the templates `correlate` begins.
    pub template: Variable,
    /// Where the template of a voice burst's start is. That of the sync word is at 0.
    pub pilot_template: usize,
    /// Reads a segment and correlates it.
    pub correlate: Routine,
    /// The channel's gain over that segment: I and Q.
    pub segment: [Variable; 2],
}

/// The templates, scaled so that a segment's correlation is the channel's gain in Q14.
fn templates(link: Link) -> Vec<i32> {
    let mut samples = sync_template(link);
    let segment_energy = samples.iter().map(Complex64::norm_sqr).sum::<f64>() / SEGMENTS as f64;
    let mut scale = Complex64::from(16_384.0 / segment_energy);
    if link == Link::Up {
        samples.extend(uplink_template(FIRST_PILOT));
        // The trellis has no state for fill. It starts as if after a +1, whose turn is taken off.
        scale *= Complex64::cis(FRAC_PI_3);
    }
    samples
        .into_iter()
        .map(|sample| pack(quantize(sample * scale)))
        .collect()
}

impl Acquisition {
    pub fn new(p: &mut Assembler, link: Link, arithmetic: Arithmetic, tuner: Tuner) -> Self {
        let length = sync_template(link).len();
        let span = length / SEGMENTS;
        let table = p.table(&templates(link)).indexed();
        let [template, re, im, energy, sample, sample_im, table_im] = p.variables();
        let correlate = p.routine(|p| {
            p.set(re, 0);
            p.set(im, 0);
            p.repeat(span, |p| {
                p.index(template);
                p.add(template, 1);
                p.output(Output::Read, 1);
                p.set(sample, Input::Sample);
                p.set(sample_im, sample >> 16);
                p.set(table_im, table >> 16);
                p.add(re, sample * table + sample_im * table_im);
                p.add(im, sample_im * table - sample * table_im);
                p.add(energy, sample * sample + sample_im * sample_im);
            });
            p.set(re, re >> 14);
            p.set(im, im >> 14);
        });

        let [fit, sum_re, sum_im, turn_re, turn_im, last_re, last_im] = p.variables();
        let measure = p.routine(|p| {
            p.call(tuner.seek);
            for variable in [
                template, energy, sum_re, sum_im, turn_re, turn_im, last_re, last_im,
            ] {
                p.set(variable, 0);
            }
            p.repeat_while(template.below(length), |p| {
                p.call(correlate);
                p.add(turn_re, re * last_re + im * last_im);
                p.add(turn_im, im * last_re - re * last_im);
                for (part, last, sum) in [(re, last_re, sum_re), (im, last_im, sum_im)] {
                    p.set(last, part);
                    p.add(sum, part >> SEGMENTS.ilog2());
                }
            });
            let explained = ((sum_re * sum_re + sum_im * sum_im) >> 9) * length;
            let ratio = arithmetic.ratio(p, explained, (energy >> 9) + 1);
            p.set(fit, ratio);
        });
        let refine_frequency = |p: &mut Assembler| {
            p.call(measure);
            let angle = arithmetic.angle(p, turn_re, turn_im);
            let per_sample = fraction(1.0 / (span * STRIDE) as f64);
            p.add(tuner.frequency, ((angle * per_sample) >> 16) * tuner.sign);
            p.call(measure);
        };

        let [positions, level, found, middle, early] = p.variables();
        let find = p.routine(|p| {
            p.set(tuner.phase, 0);
            p.set(tuner.frequency, Input::Center);
            p.call(tuner.seek);
            p.output(Output::Read, positions + (length as i32 - 1 + TO_SEARCH));
            p.set(level, Input::Level);
            p.set(found, Input::MatchEnd);
            p.set(tuner.sign, (found & 1) * -2 + 1);
            p.set(found, (found >> 1) - (length - 1));
            p.at_least(found, 0);
            p.add(tuner.position, found * (STRIDE as i32 * SAMPLE));
            let angle = arithmetic.angle(p, Input::MatchSum * 1, Input::MatchSum >> 16);
            p.add(
                tuner.frequency,
                angle >> (STRIDE * search::lag(link)).ilog2(),
            );

            p.call(tuner.seek);
            p.output(Output::Read, length);
            p.set(tuner.expected, 0);
            p.repeat(2 * symbols(link) / length, |p| {
                p.add(tuner.expected, Input::Level)
            });
            p.call(tuner.set_gain);

            refine_frequency(p);
            p.when([fit.at_least(fraction(WORTH_REFINING))], |p| {
                // The top of the parabola through the fits two samples either side.
                p.set(middle, fit);
                p.add(tuner.position, -2 * SAMPLE);
                p.call(measure);
                p.set(early, fit);
                p.add(tuner.position, 4 * SAMPLE);
                p.call(measure);
                // With drops of e and l, it is (e - l) / (e + l) samples late. The ratio is that,
                // from two samples early to two late.
                p.set(early, middle - early);
                p.set(middle, middle - fit + early);
                p.set(early, (early << 1) + middle);
                p.at_least(early, 0);
                p.at_least(middle, 1);
                let ratio = arithmetic.ratio(p, early, middle << 2);
                p.add(
                    tuner.position,
                    (ratio >> (WHOLE / (4 * SAMPLE)).ilog2()) - 4 * SAMPLE,
                );
                refine_frequency(p);
            });
        });
        Self {
            positions,
            find,
            level,
            fit,
            channel: [sum_re, sum_im],
            template,
            pilot_template: length,
            correlate,
            segment: [re, im],
        }
    }
}
