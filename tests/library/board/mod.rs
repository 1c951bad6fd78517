//! The driver and the boards' Verilog, through the simulated bridge and radio chip.

mod air;
mod bench;
mod faults;
mod safety;
mod selftest;
