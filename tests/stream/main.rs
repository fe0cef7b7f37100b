//! Streams and frames through the public interface. The kernels have their own tests in the crate.

mod adapters;
mod allocation;
mod ccdm;
mod frames;
mod golden;
mod guarded;
mod sphere;

use dyadix::{Designer, Pmf};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn mb4() -> Designer {
    Designer::new(Pmf::maxwell_boltzmann(4, 1.75).unwrap())
}

fn random_bytes(count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    ChaCha8Rng::seed_from_u64(count as u64).fill_bytes(&mut bytes);
    bytes
}
