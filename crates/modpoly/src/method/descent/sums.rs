//! One value modulo m, without the table (Sutherland).
//!
//! The coefficient of Xᵃ is Yᵇ·pₐ(Yˢ). Lift the powers of u = Yˢ from Z/m to Z: then the sum of the
//! coefficients of pₐ times those integers is an integer too, little longer than they are, and congruent
//! to pₐ(u). So each prime gives only these sums, straight from its rows.

use dashu_int::ops::BitTest;
use ff_ext::UBig;
use rand_chacha::ChaCha8Rng;

use super::transport::{Goal, Transported};
use crate::{Error, lift::Source, polynomial::Layout};

/// The sums for each coordinate of the powers in turn, by ascending a.
pub(super) struct Sums<'a> {
    pub(super) table: Box<dyn Transported>,
    pub(super) layout: &'a Layout,
    /// The coordinates over Z/m of 1, u, u², ….
    pub(super) powers: &'a [Vec<UBig>],
    pub(super) modulus: &'a UBig,
}

impl Sums<'_> {
    /// What tells its checkpoints from those of any other value: all coordinates, as one polynomial at a
    /// fixed point modulo 2¹²⁷ − 1. Those of u alone would not do, since its ring may depend on the value.
    pub(super) fn label(&self) -> String {
        let prime = (UBig::ONE << 127) - 1u8;
        let point = UBig::from(0x243f_6a88_85a3_08d3_1319_8a2e_0370_7344u128);
        let digits = self.powers.iter().flatten().flat_map(|coordinate| {
            let bytes = coordinate.to_le_bytes();
            let words: Vec<_> = bytes.chunks(8).map(UBig::from_le_bytes).collect();
            words.into_iter().chain([UBig::ONE << 64])
        });
        format!(
            "value{:032x}",
            digits.fold(UBig::ZERO, |sum, digit| (sum * &point + digit) % &prime)
        )
    }
}

impl Source for Sums<'_> {
    fn len(&self) -> usize {
        self.powers[0].len() * (self.layout.degree() + 1)
    }

    fn height_bits(&self) -> u64 {
        self.table.height_bits()
            + self.modulus.bit_len() as u64
            + u64::from(self.powers.len().ilog2())
    }

    fn height_is_proven(&self) -> bool {
        false
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        self.table.primes()
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        let vector = |k: usize| self.powers.iter().map(|power| &power[k] % prime).collect();
        self.table.transport(
            prime,
            rng,
            Goal::Sums(&(0..self.powers[0].len()).map(vector).collect::<Vec<_>>()),
        )
    }
}
