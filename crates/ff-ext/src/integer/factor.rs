//! Integer factoring with bounded effort.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use dashu_int::{
    UBig,
    ops::{BitTest, Gcd},
};

use crate::{Arithmetic, Error, Ring, Zmod, is_prime};

const TRIAL_BOUND: u64 = 1 << 10;

/// The prime factors of `n`, ascending, with their exponents.
///
/// # Errors
/// If `n` is 0, or has two prime factors beyond the reach of a few seconds' work.
pub fn factor(n: &UBig) -> Result<Vec<(UBig, usize)>, Error> {
    let [primes, _] = factor_by(n, &mut |n| {
        let steps = (1 << 26) / n.bit_len().div_ceil(64).pow(2);
        rho(n, steps).map(Some).ok_or_else(|| Error::Unfactored(n.clone()))
    })?;
    Ok(primes)
}

/// Numbers with their exponents, ascending.
pub type PrimePowers = Vec<(UBig, usize)>;

/// The prime factors of `n`, and the composite ones for which `split` finds no proper divisor. It is
/// asked about odd numbers that are no perfect powers.
///
/// # Errors
/// If `n` is 0, and those of `split`.
pub fn factor_by(
    n: &UBig,
    split: &mut dyn FnMut(&UBig) -> Result<Option<UBig>, Error>,
) -> Result<[PrimePowers; 2], Error> {
    if n.is_zero() {
        return Err(Error::Zero);
    }
    let (mut primes, mut composites) = (BTreeMap::new(), BTreeMap::<UBig, usize>::new());
    let mut rest = n.clone();
    for d in (2..TRIAL_BOUND).filter(|d| *d == 2 || d % 2 == 1) {
        if rest < UBig::from(d * d) {
            break;
        }
        while &rest % d == 0 {
            rest /= d;
            *primes.entry(UBig::from(d)).or_insert(0) += 1;
        }
    }
    let mut pending = vec![(rest, 1)];
    while let Some((n, exponent)) = pending.pop() {
        if n.is_one() {
            continue;
        }
        let mut shared = primes.keys().chain(composites.keys()).map(|known| known.gcd(&n));
        let divisor = if is_prime(&n) {
            pending.extend(composites.extract_if(.., |composite, _| (composite % &n).is_zero()));
            *primes.entry(n).or_insert(0) += exponent;
            continue;
        } else if let Some((root, power)) = perfect_power(&n) {
            pending.push((root, exponent * power));
            continue;
        } else if let Some(divisor) = shared.find(|divisor| !divisor.is_one() && *divisor != n) {
            Some(divisor)
        } else if composites.contains_key(&n) {
            None
        } else {
            split(&n)?
        };
        match divisor {
            Some(divisor) => pending.extend([(&n / &divisor, exponent), (divisor, exponent)]),
            None => *composites.entry(n).or_insert(0) += exponent,
        }
    }
    Ok([primes, composites].map(|factors| factors.into_iter().collect()))
}

/// The prime factors of a word, ascending, with their exponents; none for 0 and 1.
pub fn factor_u64(n: u64) -> Vec<(u64, usize)> {
    let factors = factor(&UBig::from(n.max(1))).expect("every word is within reach");
    factors.into_iter().filter_map(|(p, e)| Some((u64::try_from(p).ok()?, e))).collect()
}

/// `(r, k)` with `n = rᵏ` and `k > 1`, for `n` free of factors below the trial bound.
fn perfect_power(n: &UBig) -> Option<(UBig, usize)> {
    (2..=n.bit_len() / TRIAL_BOUND.ilog2() as usize)
        .filter(|&k| crate::is_prime_u64(k as u64))
        .map(|k| (n.nth_root(k), k))
        .find(|(root, k)| root.pow(*k) == *n)
}

/// A proper divisor of an odd composite that is not a perfect power, if so many steps find one.
pub fn rho(n: &UBig, mut steps: usize) -> Option<UBig> {
    let ring = Zmod::new(n.clone()).ok()?;
    (1..64).find_map(|shift| cycle(&ring, shift, &mut steps))
}

/// Pollard's rho on `x² + shift` with Brent's cycle search, drawing on a budget of `steps`.
fn cycle(ring: &Zmod, shift: i64, steps: &mut usize) -> Option<UBig> {
    const BATCH: usize = 64;
    let n = ring.characteristic();
    let shift = ring.int(shift);
    let next = |x: &_| ring.add(&ring.square(x), &shift);
    let (mut hare, mut tortoise) = (ring.int(2), ring.int(2));
    for batch in 1usize.. {
        *steps = steps.checked_sub(BATCH)?;
        let mut replay = hare.clone();
        let mut product = ring.one();
        for _ in 0..BATCH {
            hare = next(&hare);
            product = ring.mul(&product, &ring.sub(&hare, &tortoise));
        }
        if !ring.value(&product).gcd(n).is_one() {
            let divisors = (0..BATCH).map(|_| {
                replay = next(&replay);
                ring.value(&ring.sub(&replay, &tortoise)).gcd(n)
            });
            return { divisors }.find(|d| !d.is_one()).filter(|d| d != n);
        }
        if batch.is_power_of_two() {
            tortoise = hare.clone();
        }
    }
    None
}
