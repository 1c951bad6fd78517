//! What the full build's engine runs: the trellises, their channel trackers, and the tone finder.
//!
//! Like [`blocks`](crate::blocks), this module is not a stable interface.

/// Names registers in a row, from `$first` on. Each name has the number that it takes.
macro_rules! registers {
    ($first:expr; $(#[$meta:meta])* $public:vis $name:ident: $count:expr, $($rest:tt)*) => {
        $(#[$meta])*
        $public const $name: $crate::blocks::engine::Register = $first;
        registers!($name + $count; $($rest)*);
    };
    ($first:expr;) => {
        /// The first register that this module leaves free.
        pub(super) const END: $crate::blocks::engine::Register = $first;
    };
}

mod basis;
pub(crate) mod cpm;
pub(crate) mod d8psk;
pub(crate) mod dpsk;
pub(crate) mod echo;
pub(crate) mod tone;
pub(crate) mod trackers;
pub(crate) mod trellis;

use std::sync::LazyLock;

use num_complex::Complex64;

use crate::Role;
use crate::blocks::engine::compiler::compile;
use crate::blocks::engine::vector::{self, Body};
use crate::blocks::engine::{self, Firmware, Machine, REGISTERS, Register, Row};

/// The RMS amplitude that a kernel's samples should have.
pub(crate) const NOMINAL: i32 = 4 * crate::blocks::trellis::NOMINAL;

/// The kernels, by number.
#[derive(Clone, Copy)]
pub(crate) enum Kernel {
    Listen,
    Compare,
    Weigh,
    Back,
    Begin,
    Step,
    Finish,
    /// Of the continuous waveforms: every tracker goes on from the winner. Of H-CPM: the tables
    /// are made for a modulation index.
    Prepare,
    /// Of the downlink: starts a search for a long echo. Of H-D8PSK: sums the ripple.
    BeginSearch,
    /// Of the downlink: a symbol of that search. Of H-D8PSK: one of the search for the carrier.
    Search,
    /// Of the downlink alone.
    BeginTwoPaths,
}

/// The firmware of the engine of `role`.
pub fn firmware(role: Role) -> &'static Firmware {
    static DOWNLINK: LazyLock<Firmware> = LazyLock::new(|| of_dpsk::<4>(Role::Subscriber));
    static UPLINK: LazyLock<Firmware> = LazyLock::new(of_cpm);
    static D8PSK: LazyLock<Firmware> = LazyLock::new(|| of_dpsk::<8>(Role::D8psk));
    match role {
        Role::Subscriber => &DOWNLINK,
        Role::Base => &UPLINK,
        Role::D8psk => &D8PSK,
    }
}

/// Each of these functions as a kernel, for `$states` and with the registers from `$free` on to spare.
macro_rules! kernels {
    ($free:expr, $states:expr; $($function:expr),*) => {
        vec![$({
            struct This<const S: usize>;

            impl<const S: usize> Body for This<S> {
                #[inline(always)]
                fn run<M: Machine>(machine: &mut M) {
                    $function(machine);
                }
            }

            engine::Kernel {
                code: compile($free, |recorder| This::<$states>::run(recorder)),
                vector: vector::run::<This<$states>>,
            }
        }),*]
    };
}

fn of_dpsk<const STATES: usize>(role: Role) -> Firmware {
    let mut constants = Constants::new(STATES);
    dpsk::constants(&mut constants, role);
    let mut kernels = kernels!(echo::STEP.max(d8psk::END), STATES;
        tone::listen, tone::compare, trellis::weigh, trellis::back::<M, S>,
        trellis::begin::<M, { dpsk::TAPS }>, dpsk::step::<M, S>, dpsk::finish::<M, S>, dpsk::share
    );
    if role == Role::Subscriber {
        echo::constants(&mut constants);
        kernels.extend(kernels!(echo::END, 4; echo::begin, echo::step, dpsk::begin_two_paths));
    } else {
        d8psk::constants(&mut constants);
        kernels.extend(kernels!(d8psk::END, 8; d8psk::ripple, d8psk::fit_carrier));
    }
    Firmware {
        kernels,
        registers: constants.registers,
    }
}

fn of_cpm() -> Firmware {
    let mut constants = Constants::new(4);
    cpm::constants(&mut constants);
    Firmware {
        kernels: kernels!(cpm::END, 4;
            tone::listen, tone::compare, trellis::weigh, trellis::back::<M, S>,
            trellis::begin::<M, { cpm::TAPS }>, cpm::step, trellis::finish::<M, S, { cpm::TAPS }>, cpm::deviate
        ),
        registers: constants.registers,
    }
}

/// The first contents of the registers, while they are filled in. A lane is a tracker's state.
struct Constants {
    states: usize,
    registers: Box<[Row; REGISTERS]>,
}

impl Constants {
    fn new(states: usize) -> Self {
        let mut constants = Self {
            states,
            registers: Box::new([Row::default(); REGISTERS]),
        };
        trellis::constants(&mut constants);
        tone::constants(&mut constants);
        constants
    }

    fn integer(&mut self, register: Register, of_lane: impl Fn(usize) -> i32) {
        self.registers[register].0 = std::array::from_fn(|lane| of_lane(lane) as i16);
    }

    /// Q15. One is taken as the largest value, and minus one as its negative.
    fn fraction(&mut self, register: Register, of_lane: impl Fn(usize) -> f64) {
        self.integer(register, |lane| {
            let value = of_lane(lane);
            assert!(value.abs() < 1.0001, "{value} in register {register}");
            (value * 32_768.0).round().clamp(-32_767.0, 32_767.0) as i32
        });
    }

    fn complex(&mut self, register: Register, of_lane: impl Fn(usize) -> Complex64) {
        self.fraction(register, |lane| of_lane(lane).re);
        self.fraction(register + 1, |lane| of_lane(lane).im);
    }
}
