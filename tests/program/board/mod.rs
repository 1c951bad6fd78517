//! The commands that use a board: simulated, and through the real libusb under umockdev.

mod commands;
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
mod umockdev;
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
mod usb;
