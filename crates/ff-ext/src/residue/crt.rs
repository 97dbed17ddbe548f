//! The constants of the explicit Chinese remainder theorem (Bernstein and Sorenson, "Modular
//! exponentiation via the explicit Chinese remainder theorem", section 2).
//!
//! With M = ∏pᵢ and cᵢ = (M/pᵢ)⁻¹ mod pᵢ, the integer with residues xᵢ is x = Σ yᵢM/pᵢ − rM, where
//! yᵢ ≡ xᵢcᵢ mod pᵢ and r is the integer nearest to Σ yᵢ/pᵢ. The distance between those two is x/M.
//! The primes are odd and distinct.

use alloc::{vec, vec::Vec};

use dashu_int::UBig;

use super::odd_word::{OddWord, wide_product};
use crate::parallel::by_halves;

/// M.
pub fn product(primes: &[u64]) -> UBig {
    let leaf = |primes: &[u64]| primes.iter().fold(UBig::ONE, |product, &prime| product * prime);
    by_halves(primes, 8, &leaf, &|_, left, right| left * right, &|_| false)
}

/// The cᵢ, for an M that has the further factor `outside`.
pub fn cofactor_inverses(primes: &[u64], outside: &UBig) -> Vec<u64> {
    let inverse = |&value: &u64| {
        // Each step divides by 2⁶⁴, and `shift` keeps count of that.
        let (prime, others) = (OddWord::new(value), primes.iter().filter(|&&other| other != value));
        let (cofactor, shift) = others.fold((outside % value, 1), |(cofactor, shift), &other| {
            (prime.descale(wide_product(cofactor, other)), prime.descale(shift.into()))
        });
        prime.mul(prime.invert(cofactor), shift)
    };
    primes.iter().map(inverse).collect()
}

/// The weights of the yᵢ and of r modulo m: each M/pᵢ, and last −M. M itself is never formed.
pub fn weights(primes: &[u64], m: &UBig) -> Vec<UBig> {
    let mut weights = vec![UBig::ONE];
    for (index, &prime) in primes.iter().enumerate() {
        weights.push(&weights[index] * prime % m);
    }
    let mut suffix = UBig::ONE;
    for (weight, &prime) in weights.iter_mut().zip(primes).rev() {
        *weight = &*weight * &suffix % m;
        suffix = suffix * prime % m;
    }
    weights[primes.len()] = (m - suffix) % m;
    weights
}

#[test]
fn the_constants_rebuild_an_integer() {
    let (primes, m) = ([3, 1009, (1 << 48) - 59, (1 << 61) - 1], UBig::from(10u8).pow(15));
    let (x, all) = (UBig::from(7u8).pow(40), product(&primes));
    let inverses = cofactor_inverses(&primes, &UBig::ONE);
    assert_eq!(cofactor_inverses(&primes[1..], &3u8.into()), inverses[1..]);
    let digit = |(&p, c): (&u64, u64)| OddWord::new(p).mul(&x % p, c);
    let digits: Vec<_> = primes.iter().zip(inverses).map(digit).collect();
    let fraction: f64 = digits.iter().zip(primes).map(|(&y, p)| y as f64 / p as f64).sum();
    let terms = digits.into_iter().chain([fraction.round() as u64]).zip(weights(&primes, &m));
    assert!(&x * 4u8 < all);
    assert_eq!(terms.map(|(y, weight)| weight * y).sum::<UBig>() % &m, x % m);
}
