//! Primes, their powers, and inverses modulo them.

use ff_ext::{Arithmetic, Error, Fp, Prime, Ring, UBig, is_prime};

use crate::{draw, next_prime, number, prime, rng};

#[test]
fn strong_pseudoprimes_are_composite() {
    let to_many_bases = ["318665857834031151167461", "3317044064679887385961981"];
    let to_base_two = ["1093^2", "3511^2", "2^67-1", "2^128+1", "2^257-1", "2^1024+1"];
    for text in to_base_two.into_iter().chain(to_many_bases).chain(["(2^89-1)^2"]) {
        assert!(!is_prime(&number(text)), "{text}");
    }
}

#[test]
fn the_primes_after_powers_of_two_are_found() {
    // OEIS A013597.
    for (bits, gap) in [(64, 13), (128, 51), (256, 297), (512, 75), (1024, 643)] {
        assert_eq!((0u32..).find(|k| is_prime(&((UBig::ONE << bits) + *k))), Some(gap));
    }
}

#[test]
fn a_prime_power_gives_its_prime_and_exponent() {
    for p in ["2", "3", "251", "257", "65537", "2^61-1", "2^127-1"] {
        for k in [1, 2, 3, 4, 12, 49, 101] {
            assert_eq!(Prime::of_power(&number(p).pow(k)), Ok((prime(p), k)));
        }
    }
    for size in ["0", "1", "6", "6^5", "2^40*3", "(257*263)^6", "257^2*263", "(2^67-1)^2"] {
        assert_eq!(Prime::of_power(&number(size)), Err(Error::NotPrime(number(size))));
    }
}

#[test]
fn constant_time_inverses_are_right_at_every_size() {
    fn check<const LIMBS: usize>() {
        for bits in [1, 61, 62, 63].into_iter().chain(64 * LIMBS - 3..64 * LIMBS) {
            let field = Fp::<LIMBS>::new(&next_prime((UBig::ONE << bits) + 1u8)).unwrap();
            assert!(bool::from(field.ct_inverse(&field.zero()).is_none()));
            let ends = [field.one(), field.int(2), field.int(-1)];
            for a in ends.into_iter().chain(draw(&field, 4, &mut rng(1))) {
                let product = field.inverse(&a).map(|inverse| field.mul(&a, &inverse));
                assert_eq!(product, (!field.is_zero(&a)).then(|| field.one()), "{field:?}");
            }
        }
    }
    check::<1>();
    check::<4>();
}
