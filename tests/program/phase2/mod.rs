//! The Phase 2 commands, run as users run them.

mod bad_input;
mod calls;
mod capture;
mod field_faults;
mod modem;
mod noise;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SYSTEM: &str = "--wacn BEE00 --sysid 14C --nac 293";

/// An `.amb` file of frames that all differ.
fn voice_file(frames: usize, seed: u64) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut file = b".amb".to_vec();
    for _ in 0..frames {
        file.push(0);
        file.extend(random.random::<[u8; 6]>());
        file.push(random.random_range(0..2));
    }
    file
}
