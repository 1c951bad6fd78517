//! The standard's waveforms and the radio channel, in floating point.
