//! One design at its ports. This module serves the tests, and is not a stable interface.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{env, fs, process};

use crate::designs::{module, Module};
use crate::Error;

pub use crate::designs::Port;

/// A design, its clock and its waveform file.
pub struct Simulation {
    module: Box<dyn Module>,
    clocks: u64,
    dumping: bool,
}

impl Simulation {
    /// The design whose top module is `twoslot_` and `name`.
    pub fn new(name: &str) -> Result<Self, Error> {
        // Models share one context, which is not made safely from several threads.
        static STARTED: Mutex<u32> = Mutex::new(0);
        let mut started = STARTED.lock().unwrap_or_else(PoisonError::into_inner);
        *started += 1;

        let folder = env::var_os("TWOSLOT_VCD").filter(|folder| !folder.is_empty());
        verilated::trace_ever_on(folder.is_some());
        // A memory without first contents starts with random words, as the real one does.
        verilated::set_rand_reset(verilated::RandomMode::Randomize);
        let mut module = module(&format!("twoslot_{name}")).expect("the design was built");
        module.clear_inputs();
        if let Some(folder) = &folder {
            let path = Path::new(folder).join(format!("{name}-{}-{started}.vcd", process::id()));
            fs::create_dir_all(folder)
                .and_then(|()| fs::File::create(&path))
                .and_then(|_| module.open_waveforms(&path))
                .map_err(|source| Error::Waveforms { path, source })?;
        }
        module.evaluate();
        Ok(Self {
            module,
            clocks: 0,
            dumping: folder.is_some(),
        })
    }

    /// Drives an input. Outputs follow after [`Self::settle`].
    #[inline]
    pub fn set(&mut self, port: Port, value: impl Into<u64>) {
        self.module.set(port, value.into());
    }

    /// An output.
    #[inline]
    pub fn get(&self, port: Port) -> u64 {
        self.module.get(port)
    }

    /// Whether an output is not zero.
    #[inline]
    pub fn is(&self, port: Port) -> bool {
        self.get(port) != 0
    }

    /// Lowers the clock, and lets the outputs follow the inputs.
    #[inline]
    pub fn settle(&mut self) {
        self.half_clock(false);
    }

    /// Raises the clock, after [`Self::settle`].
    #[inline]
    pub fn edge(&mut self) {
        self.half_clock(true);
        self.clocks += 1;
    }

    /// A whole clock.
    pub fn tick(&mut self) {
        self.settle();
        self.edge();
    }

    /// Raises an input for one clock.
    pub fn strobe(&mut self, port: Port) {
        self.set(port, true);
        self.tick();
        self.set(port, false);
    }

    /// Rising edges so far.
    pub fn clocks(&self) -> u64 {
        self.clocks
    }

    #[inline]
    fn half_clock(&mut self, high: bool) {
        self.module.set(Port::Clock, high.into());
        self.module.evaluate();
        if self.dumping {
            // In the file, a nanosecond stands for half a clock.
            self.module
                .dump(Duration::from_nanos(2 * self.clocks + u64::from(high)));
        }
    }
}
