//! The golden model against the standard's formulas and the channel simulator.

mod bench;
mod field;
mod front_end;
mod modulators;
mod receivers;
mod vectors;
