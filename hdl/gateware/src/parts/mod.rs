//! What the blocks are built from.
//!
//! Signed values travel as plain bits in two's complement, because rust-hdl's Verilog mixes up
//! signed and unsigned expressions.

mod arithmetic;
mod crossing;
mod memory;

pub use arithmetic::{AddSubtract, InstantMultiplier, Multiplier, Saturate, signed_bit_cast};
pub use crossing::{CrossingFifo, FallingDff, Synchronizer};
pub use memory::{DualPortRam, Ram, Rom, SinglePortRam, TwiceReadRam};
pub use rust_hdl_core::prelude::*;
pub use rust_hdl_widgets::dff::DFF;
pub use rust_hdl_widgets::dff_setup;

/// A constant from a number of the model. A negative one is cut to its two's complement.
pub fn constant<const N: usize>(value: usize) -> Constant<Bits<N>> {
    Constant::new(bits(value as u64 & ((1 << N) - 1)))
}

/// A struct from the fields before the semicolon, and the defaults of those named after it.
/// `Constant` has no default, so a block with one cannot use `..Self::default()`.
macro_rules! with_defaults {
    ($name:ident { $($field:ident: $value:expr),*; $($default:ident),* }) => {
        $name { $($field: $value,)* $($default: Default::default(),)* }
    };
}
pub(crate) use with_defaults;

/// An enum that a field of `$width` bits is read as. Its variants stand in the order of their codes.
macro_rules! coded {
    ($(#[$meta:meta])* enum $name:ident: $width:literal { $($(#[$doc:meta])* $variant:ident),* $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, LogicState)]
        pub enum $name { $($(#[$doc])* $variant),* }

        impl From<Bits<$width>> for $name {
            fn from(code: Bits<$width>) -> Self {
                [$(Self::$variant),*][code.index()]
            }
        }
    };
}
pub(crate) use coded;
