//! The two halves of the Baillie–PSW test, for an odd modulus above 1.

use dashu_int::{
    UBig,
    ops::{BitTest, SquareRootRem},
};

use super::jacobi;
use crate::{Arithmetic, Residue, Ring, Zmod};

/// Whether the modulus is a strong probable prime to base 2.
pub(super) fn passes_base_two(ring: &Zmod) -> bool {
    let (odd, twos) = odd_part(ring.modulus() - 1u8);
    let power = (0..odd.bit_len()).rev().fold(ring.one(), |power, bit| {
        let square = ring.square(&power);
        if odd.bit(bit) { ring.double(&square) } else { square }
    });
    ring.is_one(&power) || meets(power, &ring.int(-1), twos, |x| ring.square(x))
}

/// Whether the modulus n is an extra strong Lucas probable prime, for Q = 1 and the least P ≥ 3
/// with (P² − 4 / n) = −1.
pub(super) fn passes_lucas(ring: &Zmod) -> bool {
    let n = ring.modulus();
    // A square has no such P.
    if n.sqrt_rem().1.is_zero() {
        return false;
    }
    let symbol = |p: u32| jacobi(&(u64::from(p).pow(2) - 4).into(), n);
    let p = (3..).find(|&p| symbol(p) != 1).expect("the range has no end");
    if symbol(p) == 0 {
        // P + 2 is the first number found to share a factor with n.
        return *n == UBig::from(p + 2);
    }
    let p = ring.int(p.into());
    let (two, (odd, twos)) = (ring.int(2), odd_part(n + 1u8));
    let double_index = |v: &Residue| ring.sub(&ring.square(v), &two);
    // V_k and V_{k+1}, as k runs through the leading parts of `odd`.
    let (mut low, mut high) = (two.clone(), p.clone());
    for bit in (0..odd.bit_len()).rev() {
        let middle = ring.sub(&ring.mul(&low, &high), &p);
        (low, high) =
            if odd.bit(bit) { (middle, double_index(&high)) } else { (double_index(&low), middle) };
    }
    // (P² − 4) U_k = 2V_{k+1} − PV_k.
    let u_is_zero = ring.double(&high) == ring.mul(&p, &low);
    u_is_zero && (low == two || low == ring.neg(&two))
        || meets(low, &ring.zero(), twos - 1, double_index)
}

/// `(d, s)` with `n = 2ˢd` and d odd.
fn odd_part(n: UBig) -> (UBig, usize) {
    let twos = n.trailing_zeros().expect("n is not 0");
    (n >> twos, twos)
}

/// Whether `target` is among the first `count` terms of the orbit of `start`.
fn meets(
    start: Residue,
    target: &Residue,
    count: usize,
    next: impl Fn(&Residue) -> Residue,
) -> bool {
    core::iter::successors(Some(start), |x| Some(next(x))).take(count).any(|x| x == *target)
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::{is_prime, is_prime_u64, text::parse_unsigned};

    /// The composites below 32000 that pass `test`, which no prime may fail.
    fn pseudoprimes(test: fn(&Zmod) -> bool) -> Vec<u64> {
        let is_wrong = |n: &u64| test(&Zmod::new(*n).unwrap()) != is_prime_u64(*n);
        (3..32000).step_by(2).filter(is_wrong).collect()
    }

    #[test]
    fn each_half_has_its_known_pseudoprimes() {
        // OEIS A001262 and A217719.
        assert_eq!(pseudoprimes(passes_base_two), [2047, 3277, 4033, 4681, 8321, 15841, 29341]);
        assert_eq!(
            pseudoprimes(passes_lucas),
            [989, 3239, 5777, 10877, 27971, 29681, 30739, 31631]
        );
    }

    #[test]
    fn strong_pseudoprimes_fail_the_second_half() {
        let to_many_bases = ["318665857834031151167461", "3317044064679887385961981"];
        for text in ["1093^2", "3511^2", "2^67-1", "2^128+1", "2^257-1", "2^1024+1"]
            .into_iter()
            .chain(to_many_bases)
        {
            let ring = Zmod::new(parse_unsigned(text).unwrap()).unwrap();
            assert!(passes_base_two(&ring) && !passes_lucas(&ring), "{text}");
            assert!(!is_prime(ring.modulus()), "{text}");
        }
    }

    #[test]
    fn the_primes_after_powers_of_two_are_found() {
        // OEIS A013597.
        for (bits, gap) in [(64, 13), (128, 51), (256, 297), (512, 75), (1024, 643)] {
            assert_eq!((0u32..).find(|k| is_prime(&((UBig::ONE << bits) + *k))), Some(gap));
        }
    }
}
