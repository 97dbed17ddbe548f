//! A generator for callers who have none.

use core::convert::Infallible;

use rand_chacha::ChaCha20Rng;
use rand_core::{SeedableRng, TryCryptoRng, TryRng};

/// The ChaCha20 generator, whose output depends on its seed alone, on every machine.
///
/// [`new`](Self::new) serves tests and experiments. For secrets, give
/// [`from_seed`](SeedableRng::from_seed) 32 bytes from the operating system.
///
/// ```
/// use ff_ext::{Fp64, Ring, SeededRng};
///
/// let field = Fp64::new(1_000_003)?;
/// assert_eq!(field.random(&mut SeededRng::new(7)), field.random(&mut SeededRng::new(7)));
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Debug)]
pub struct SeededRng(ChaCha20Rng);

impl SeededRng {
    /// The generator with this seed.
    pub fn new(seed: u64) -> Self {
        Self::seed_from_u64(seed)
    }
}

impl SeedableRng for SeededRng {
    type Seed = [u8; 32];

    fn from_seed(seed: [u8; 32]) -> Self {
        Self(ChaCha20Rng::from_seed(seed))
    }
}

impl TryRng for SeededRng {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}

impl TryCryptoRng for SeededRng {}
