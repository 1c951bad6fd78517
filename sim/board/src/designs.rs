//! The bindings that the build script writes for each design.

#![allow(
    unsafe_code,
    reason = "the bindings call the C++ that Verilator writes"
)]
#![allow(
    missing_abi,
    missing_docs,
    non_camel_case_types,
    clippy::all,
    reason = "generated"
)]

use std::io;
use std::path::Path;
use std::time::Duration;

/// A Verilated design. Naming a port that it lacks is a bug, and panics.
pub trait Module: Send {
    fn set(&mut self, port: Port, value: u64);
    fn get(&self, port: Port) -> u64;
    fn clear_inputs(&mut self);
    fn evaluate(&mut self);
    fn open_waveforms(&mut self, path: &Path) -> io::Result<()>;
    fn dump(&mut self, time: Duration);
}

macro_rules! implement_module {
    ($name:ident, $self:ident, $value:ident, [$($input:ident),*], { $($setters:tt)* }, { $($getters:tt)* }) => {
        use super::Port;

        // SAFETY: a Verilated model owns its state, and may move between threads while not in use.
        unsafe impl Send for $name {}

        impl super::Module for $name {
            fn set(&mut $self, name: Port, $value: u64) {
                match name { $($setters)* _ => panic!("{name:?} is no input") }
            }

            fn get(&$self, name: Port) -> u64 {
                match name { $($getters)* _ => panic!("{name:?} is no output") }
            }

            fn clear_inputs(&mut self) {
                $(self.set(Port::$input, 0);)*
            }

            fn evaluate(&mut self) {
                self.eval();
            }

            fn open_waveforms(&mut self, path: &Path) -> std::io::Result<()> {
                self.open_trace(path, 99)
            }

            fn dump(&mut self, time: std::time::Duration) {
                self.trace_at(time);
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/designs.rs"));
