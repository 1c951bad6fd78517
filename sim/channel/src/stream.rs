//! A channel at work on a signal that comes in pieces.

use std::f64::consts::TAU;

use crate::channel::{Channel, Ray};
use crate::interference::Interferer;
use crate::interpolate::{REACH, interpolate};
use crate::{Iq, RATE};

/// A [`Channel`] for a signal of any length, in constant memory.
pub struct Stream {
    channel: Channel,
    rays: Vec<Ray>,
    interferers: Vec<Interferer>,
    /// The input from sample number `first` on.
    kept: Vec<Iq>,
    first: usize,
    given: usize,
    /// The last input, and the phase that the deviation error has added up to it.
    deviated: (Iq, f64),
}

impl Stream {
    pub(crate) fn new(channel: &Channel) -> Self {
        Self {
            channel: channel.clone(),
            rays: channel.rays(),
            interferers: channel.interferers(),
            kept: Vec::new(),
            first: 0,
            given: 0,
            deviated: (Iq::ZERO, 0.0),
        }
    }

    /// Takes the next samples, and appends those that no later input can change.
    pub fn feed(&mut self, signal: &[Iq], out: &mut Vec<Iq>) {
        self.keep(signal);
        let newest = self.kept.len() as f64 - REACH - 1.0;
        while self.positions().all(|position| position < newest) {
            out.push(self.next_sample());
        }
        let oldest = self.positions().fold(newest, f64::min) - REACH;
        let spent = oldest.max(0.0) as usize;
        self.kept.drain(..spent);
        self.first += spent;
    }

    /// Appends the rest of the signal, up to the end of its last echo.
    pub fn finish(mut self, out: &mut Vec<Iq>) {
        let end = self.kept.len() as f64;
        while self.positions().any(|position| position < end) {
            out.push(self.next_sample());
        }
    }

    /// As many samples as `signal` has, if it is the whole input.
    pub(crate) fn whole(mut self, signal: &[Iq]) -> Vec<Iq> {
        self.keep(signal);
        signal.iter().map(|_| self.next_sample()).collect()
    }

    fn keep(&mut self, signal: &[Iq]) {
        let (error, (last, added)) = (self.channel.deviation_error, &mut self.deviated);
        if error == 0.0 {
            return self.kept.extend(signal);
        }
        for &sample in signal {
            let step = sample * std::mem::replace(last, sample).conj();
            if step != Iq::ZERO {
                *added = (*added + error * step.arg()) % TAU;
            }
            self.kept.push(sample * Iq::cis(*added));
        }
    }

    /// Where in `kept` the next sample of an undelayed path is.
    fn now(&self) -> f64 {
        self.given as f64 / (1.0 + self.channel.clock_error) - self.first as f64
    }

    fn positions(&self) -> impl Iterator<Item = f64> {
        self.rays.iter().map(|ray| self.now() - ray.lag)
    }

    fn next_sample(&mut self) -> Iq {
        let now = self.now();
        let arriving = |ray: &mut Ray| interpolate(&self.kept, now - ray.lag) * ray.next_gain();
        let mut x: Iq = self.rays.iter_mut().map(arriving).sum();
        x += self
            .interferers
            .iter_mut()
            .map(Interferer::sample)
            .sum::<Iq>();
        let channel = &mut self.channel;
        x *= Iq::cis(TAU * (channel.carrier_offset.0 * self.given as f64 / RATE).fract());
        x += (channel.noise.as_mut()).map_or(Iq::ZERO, |noise| noise.sample());
        self.given += 1;
        (if channel.mirrored { x.conj() } else { x }) * channel.gain + channel.dc_offset
    }
}
