//! The Verilog gives what the golden model gives, bit for bit.

mod blocks;
mod signals;
mod whole_core;
