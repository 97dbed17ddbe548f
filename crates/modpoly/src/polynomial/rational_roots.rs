//! The rational roots of a polynomial, by lifting its roots modulo a prime.
//!
//! If f has integer coefficients and leading coefficient c, then c times a rational root is an
//! integer of size at most |c| + max |fᵢ|, which its residue modulo a high power of p determines.

use dashu_int::ops::{BitTest, DivRem, Gcd, RemEuclid, UnsignedAbs};
use ff_ext::{Fp64, IBig, PolyRing, Ring, UBig, is_prime_u64};

use crate::{Error, RBig};

/// The primes tried are those from here on, which exceed every degree.
const FIRST_PRIME: u64 = (1 << 40) + 15;

/// The rational roots, ascending and with their multiplicities, of the polynomial with these
/// coefficients, constant first. The list is proven right and complete.
///
/// ```
/// use modpoly::{RBig, rational_roots};
///
/// let roots = rational_roots(&[1, -4, 4].map(RBig::from))?;
/// assert_eq!(roots, [(RBig::from_parts(1.into(), 2u8.into()), 2)]);
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// # Errors
/// If the polynomial is zero.
pub fn rational_roots(coefficients: &[RBig]) -> Result<Vec<(RBig, usize)>, Error> {
    let mut f = clear_denominators(coefficients);
    while f.pop_if(|c| c.is_zero()).is_some() {}
    let zeros = f.iter().position(|c| !c.is_zero()).ok_or(ff_ext::Error::ZeroPolynomial)?;
    // Only the finitely many primes that divide c, or at which distinct roots meet, can fail.
    for prime in (FIRST_PRIME..).filter(|&n| is_prime_u64(n)) {
        if let Some(mut roots) = roots_by_prime(&f[zeros..], prime)? {
            roots.extend((zeros > 0).then_some((RBig::ZERO, zeros)));
            roots.sort();
            return Ok(roots);
        }
    }
    Err(Error::CheckFailed("no prime separates the roots"))
}

fn clear_denominators(coefficients: &[RBig]) -> Vec<IBig> {
    let lcm = |lcm: UBig, c: &RBig| c.denominator() / (&lcm).gcd(c.denominator()) * lcm;
    let common = coefficients.iter().fold(UBig::ONE, lcm);
    coefficients.iter().map(|c| c.numerator() * (&common / c.denominator())).collect()
}

/// The rational roots of f, where f(0) ≠ 0, unless this prime cannot tell.
fn roots_by_prime(f: &[IBig], prime: u64) -> Result<Option<Vec<(RBig, usize)>>, Error> {
    let (field, leading) = (Fp64::new(prime)?, &f[f.len() - 1]);
    if field.is_zero(&field.reduce(leading)) {
        return Ok(None);
    }
    let polys = PolyRing::new(field.clone());
    let height = f.iter().map(|c| c.unsigned_abs().bit_len()).max().unwrap_or(0);
    let digits = (height + 2).div_ceil(prime.ilog2() as usize);
    let mut roots = Vec::new();
    for (residue, order) in polys.roots(&polys.poly(f.iter().map(|c| field.reduce(c)).collect()))? {
        // A root of order m is a simple root of the derivative of order m − 1.
        let simple = (1..order).fold(f.to_vec(), |g, _| derivative(&g));
        let start = IBig::from(field.index(&residue));
        let (root, modulus) = lift(&simple, &start, &field, digits);
        let half = &modulus >> 1;
        let numerator = IBig::from((root * leading + &half).rem_euclid(&modulus)) - half;
        let candidate = RBig::from_parts_signed(numerator, leading.clone());
        let multiplicity = multiplicity(f, &candidate);
        if order > 1 && multiplicity < order {
            // If f(r + t) is tᵐ times a unit modulo pᵐᵏ, every root in the class of r agrees with
            // r modulo pᵏ, and so the candidate was the only one.
            let (root, modulus) = lift(&simple, &start, &field, digits * order);
            let derivatives = std::iter::successors(Some(f.to_vec()), |g| Some(derivative(g)));
            if !derivatives.take(order - 1).all(|g| value(&g, &root, &modulus).is_zero()) {
                return Ok(None);
            }
        }
        roots.extend((multiplicity > 0).then_some((candidate, multiplicity)));
    }
    Ok(Some(roots))
}

fn derivative(f: &[IBig]) -> Vec<IBig> {
    f.iter().enumerate().skip(1).map(|(k, c)| c * k).collect()
}

fn value(f: &[IBig], x: &IBig, modulus: &IBig) -> IBig {
    f.iter().rev().fold(IBig::ZERO, |sum, c| (sum * x + c) % modulus)
}

/// Newton's iteration from a simple root modulo p: the root modulo p^`digits`, and that power.
fn lift(f: &[IBig], start: &IBig, field: &Fp64, digits: usize) -> (IBig, IBig) {
    let (prime, slope) = (field.characteristic().as_ibig(), derivative(f));
    let inverse = field.inverse(&field.reduce(&value(&slope, start, prime)));
    let mut inverse = IBig::from(field.index(&inverse.expect("the root is simple")));
    let (mut root, mut modulus) = (start.clone(), prime.clone());
    for halvings in (0..digits.next_power_of_two().ilog2()).rev() {
        inverse = (IBig::from(2) - value(&slope, &root, &modulus) * &inverse) * inverse % &modulus;
        modulus = prime.pow(digits.div_ceil(1 << halvings));
        root = (&root - value(f, &root, &modulus) * &inverse) % &modulus;
    }
    (root, modulus)
}

/// How often Y − x divides f, where f(0) ≠ 0.
fn multiplicity(f: &[IBig], x: &RBig) -> usize {
    if x.is_zero() {
        return 0;
    }
    std::iter::successors(divide(f, x), |quotient| divide(quotient, x)).count()
}

/// f/(a − bY) for x = a/b, if that is exact. Starting at the constant exposes a false root at once.
fn divide(f: &[IBig], x: &RBig) -> Option<Vec<IBig>> {
    let (leading, lower) = f.split_last()?;
    let (mut quotient, mut carry) = (Vec::with_capacity(lower.len()), IBig::ZERO);
    for c in lower {
        let (digit, remainder) = (c + carry).div_rem(x.numerator());
        if !remainder.is_zero() {
            return None;
        }
        carry = &digit * x.denominator();
        quotient.push(digit);
    }
    (leading + carry).is_zero().then_some(quotient)
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    /// The roots found in `cofactor` times the linear factors of these.
    fn found(roots: &[(RBig, usize)], cofactor: &[i64]) -> Vec<(RBig, usize)> {
        let mut f: Vec<_> = cofactor.iter().map(|&c| RBig::from(c)).collect();
        for root in roots.iter().flat_map(|(root, count)| std::iter::repeat_n(root, *count)) {
            f.insert(0, RBig::ZERO);
            for k in 1..f.len() {
                f[k - 1] = &f[k - 1] - root * &f[k];
            }
        }
        rational_roots(&f).unwrap()
    }

    #[test]
    fn roots_that_meet_or_have_a_pole_at_the_first_prime_are_found() {
        assert!(is_prime_u64(FIRST_PRIME));
        let p = RBig::from(FIRST_PRIME);
        for roots in [
            vec![(RBig::ONE, 1), (RBig::ONE + &p, 1)],
            vec![(RBig::ONE - &p, 1), (RBig::ONE, 1), (RBig::ONE + &p, 1)],
            vec![(RBig::ONE, 2), (RBig::ONE + &p * &p * &p, 3)],
            vec![(RBig::ONE / &p, 2), (p, 1)],
        ] {
            assert_eq!(found(&roots, &[1]), roots);
        }
    }

    #[test]
    fn repeated_roots_modulo_every_prime_need_not_be_rational() {
        // The square of (Y² − 2)(Y² − 3)(Y² − 6).
        let square = [1296, 0, -2592, 0, 2088, 0, -864, 0, 193, 0, -22, 0, 1];
        assert_eq!(found(&[], &square), []);
        assert_eq!(found(&[], &[5, 0]), []);
        assert!(rational_roots(&[RBig::ZERO]).is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn planted_roots_are_found(
            planted in prop::collection::vec((prop_oneof![-3..3i64, any::<i64>()], 1..50u8, 1..4usize), 0..5),
        ) {
            let root = |(a, b, count): (i64, u8, _)| (RBig::from_parts(a.into(), b.into()), count);
            let mut roots: Vec<_> = planted.into_iter().map(root).collect();
            roots.sort();
            roots.dedup_by(|a, b| a.0 == b.0);
            prop_assert_eq!(found(&roots, &[-14, 0, 0, 3]), roots);
        }
    }
}
