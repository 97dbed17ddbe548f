//! What fields need from the integers: primality, factoring, symbols and word conversions.

mod convert;
mod factor;
mod power;
mod prime;

use alloc::vec::Vec;

pub use convert::{FromInteger, ToInteger};
use dashu_int::{IBig, Sign, UBig, Word, ops::BitTest};
pub use factor::{PrimePowers, factor, factor_by, factor_u64, rho};
pub use prime::{Prime, is_prime, is_prime_u64};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

/// The generator behind searches whose result must be the same on every run.
pub(crate) fn fixed_rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(0)
}

/// Writes the low words of `n` to `words`, whatever the word size of the machine.
#[allow(clippy::useless_conversion)]
pub(crate) fn write_words(n: &UBig, words: &mut [u64]) {
    words.fill(0);
    for (word, parts) in words.iter_mut().zip(n.as_words().chunks((64 / Word::BITS) as usize)) {
        for (k, &part) in parts.iter().enumerate() {
            *word |= u64::from(part) << (k as u32 * Word::BITS);
        }
    }
}

/// The integer with these little-endian words.
pub(crate) fn from_words(words: &[u64]) -> UBig {
    let parts = |&word: &u64| (0..64 / Word::BITS).map(move |k| (word >> (k * Word::BITS)) as Word);
    UBig::from_words(&words.iter().flat_map(parts).collect::<smallvec::SmallVec<[Word; 16]>>())
}

/// An integer below `bound`, within 2⁻¹²⁸ of uniform, without a rejection loop.
pub(crate) fn random_below<G: Rng + ?Sized>(bound: &UBig, rng: &mut G) -> UBig {
    let words: Vec<u64> = (0..bound.bit_len().div_ceil(64) + 2).map(|_| rng.next_u64()).collect();
    from_words(&words) % bound
}

/// Kronecker's symbol (a/n) of any two integers. It is Jacobi's for an odd n > 0, and Legendre's
/// for an odd prime.
///
/// ```
/// use ff_ext::kronecker;
///
/// assert_eq!([2, 5, 23].map(|n| kronecker(-23, n)), [1, -1, 0]);
/// ```
pub fn kronecker(a: impl ToInteger, n: impl ToInteger) -> i32 {
    signed_kronecker(a.to_ibig(), n.to_ibig())
}

fn signed_kronecker(a: IBig, n: IBig) -> i32 {
    let ((a_sign, a), (n_sign, n)) = (a.into_parts(), n.into_parts());
    let Some(twos) = n.trailing_zeros() else { return a.is_one().into() };
    if twos > 0 && !a.bit(0) {
        return 0;
    }
    let odd = n >> twos;
    // (a/2) is −1 for a ≡ ±3 mod 8, (a/−1) is the sign of a, and (−1/m) is −1 for m ≡ 3 mod 4.
    let by_two = twos % 2 == 1 && a.bit(1) != a.bit(2);
    let by_signs = a_sign == Sign::Negative && (n_sign == Sign::Negative) != odd.bit(1);
    jacobi(&a, &odd) * if by_two == by_signs { 1 } else { -1 }
}

/// The Jacobi symbol (a/n), for odd n.
pub(crate) fn jacobi(a: &UBig, n: &UBig) -> i32 {
    let (mut a, mut n, mut sign) = (a % n, n.clone(), 1);
    while let Some(twos) = a.trailing_zeros() {
        if let (Ok(a), Ok(n)) = (u64::try_from(&a), u64::try_from(&n)) {
            return sign * jacobi_u64(a, n);
        }
        if n.bit_len() <= (64 * BINARY_WORDS).min(a.bit_len() + 64) {
            return sign * jacobi_words(&a, &n);
        }
        a >>= twos;
        if (twos % 2 == 1 && n.bit(1) != n.bit(2)) != (a.bit(1) && n.bit(1)) {
            sign = -sign;
        }
        n %= &a;
        core::mem::swap(&mut a, &mut n);
    }
    if n.is_one() { sign } else { 0 }
}

/// Up to so many words, shifts and differences in place beat Euclid's divisions.
const BINARY_WORDS: usize = 16;

/// [`jacobi_u64`] on several words, for `a` below `n`.
fn jacobi_words(a: &UBig, n: &UBig) -> i32 {
    let (mut length, mut flips) = (n.bit_len().div_ceil(64), 0);
    let [mut first, mut second] = [[0; BINARY_WORDS + 1]; 2];
    write_words(a, &mut first);
    write_words(n, &mut second);
    let (mut a, mut n) = (&mut first, &mut second);
    while length > 1 {
        if a[0] == 0 {
            if a[..length].iter().all(|&word| word == 0) {
                // The last difference was of two equal numbers, and they have several words.
                return 0;
            }
            a.copy_within(1..=length, 0);
            continue;
        }
        let twos = a[0].trailing_zeros();
        for k in 0..length {
            a[k] = a[k] >> twos | a[k + 1] << 1 << (63 - twos);
        }
        flips ^= u64::from(twos << 1) & (n[0] ^ n[0] >> 1);
        if a[..length].iter().rev().lt(n[..length].iter().rev()) {
            flips ^= a[0] & n[0];
            core::mem::swap(&mut a, &mut n);
        }
        let mut borrow = false;
        for k in 0..length {
            (a[k], borrow) = a[k].borrowing_sub(n[k], borrow);
        }
        while length > 1 && a[length - 1] | n[length - 1] == 0 {
            length -= 1;
        }
    }
    jacobi_u64(a[0], n[0]) * (1 - (flips & 2) as i32)
}

/// The Jacobi symbol by the binary algorithm; bit 1 of `flips` holds the sign.
fn jacobi_u64(mut a: u64, mut n: u64) -> i32 {
    let mut flips = 0;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        flips ^= u64::from(twos << 1) & (n ^ n >> 1);
        flips ^= if a < n { a & n } else { 0 };
        (a, n) = (a.abs_diff(n), a.min(n));
    }
    if n == 1 { 1 - (flips & 2) as i32 } else { 0 }
}

#[cfg(test)]
#[test]
fn the_symbol_on_words_is_eulers_criterion() {
    use crate::{Arithmetic, Ring, Zmod};

    let mut rng = fixed_rng();
    for bits in [89, 127, 521, 607] {
        let p = (UBig::ONE << bits) - 1u8;
        let ring = Zmod::new(p.clone()).unwrap();
        for shift in (0..bits).step_by(11) {
            let drawn = random_below(&p, &mut rng);
            for a in [&drawn >> shift, &drawn >> shift << shift, &p - (&drawn >> shift)] {
                let power = ring.pow(&ring.element(&a), &(&p >> 1));
                assert_eq!(ring.int(jacobi(&a, &p).into()), power, "{a} {p}");
                assert_eq!(jacobi(&(&a * &p), &(&p * &p)), 0);
                assert_eq!(ring.is_zero(&power), jacobi(&a, &p.sqr()) == 0);
            }
        }
    }
}
