//! One suite of laws, run on every type of ring and field.

use ff_ext::{
    Arithmetic, BinaryField, Extension, ExtensionField, Field, Fp, Fp64, FpBig, Gf, IBig, PolyRing,
    Quadratic, Ring, SeededRng, UBig, Zmod, Zmod64, is_prime,
};
use proptest::prelude::*;

use crate::{draw, gf, gf_by, next_prime, number, prime, rng, seeded};

// Compiled here from its source, so that it runs whether or not its feature is on.
#[allow(unreachable_pub)]
#[path = "../../src/laws.rs"]
pub(crate) mod suite;

#[track_caller]
fn holds(outcome: Result<(), suite::BrokenLaw>) {
    if let Err(broken) = outcome {
        panic!("{broken}");
    }
}

pub(crate) fn ring_laws<R: Ring>(ring: &R, seed: u64) {
    holds(suite::check_ring(ring, seed));
}

pub(crate) fn check_product<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) {
    holds(suite::check_products(ring, a, b));
}

pub(crate) fn field_laws<F: Field>(field: &F, seed: u64) {
    holds(suite::check_field(field, seed));
}

pub(crate) fn extension_laws<E: ExtensionField>(field: &E) {
    holds(suite::check_extension(field, 1));
}

#[test]
fn prime_fields() {
    for p in ["2", "3", "65537", "2^61-1", "2^64-59"] {
        field_laws(&Fp64::new(prime(p).to_u64().unwrap()).unwrap(), 1);
    }
    for p in ["2", "2^61-1", "2^127-1", "2^216*3^137-1", "2^521-1", "2^1279-1"] {
        field_laws(&FpBig::new(&prime(p)), 1);
    }
    for p in ["3", "2^64+13", "2^255-19", "2^256-189"] {
        let field = Fp::<4>::new(&prime(p)).unwrap();
        field_laws(&field, 1);
        check_product(&field, &draw(&field, 130, &mut rng(1)), &[field.int(-1); 150]);
    }
}

#[test]
fn binary_fields() {
    for degree in [1, 2, 8, 63, 64, 65, 128, 233, 571] {
        field_laws(&BinaryField::new(degree).unwrap(), 1);
    }
    // All the terms, and enough words for Karatsuba's method.
    for degree in [100, 1060] {
        let field = BinaryField::with_modulus(&((UBig::ONE << (degree + 1)) - UBig::ONE)).unwrap();
        ring_laws(&field, 1);
        assert!(field.is_one(&field.pow_u64(&field.generator(), degree as u64 + 1)));
    }
    field_laws(&gf_by("2", "(t^101 - 1)/(t - 1)"), 1);
}

#[test]
fn extensions_and_towers() {
    for p in [2, 3, 5, 1048583, (1 << 50) - 27, u64::MAX - 58] {
        let base = Fp64::new(p).unwrap();
        extension_laws(&Quadratic::new(base.clone()));
        extension_laws(&Extension::of_degree(base.clone(), 1).unwrap());
        extension_laws(&Extension::of_degree(base.clone(), 7).unwrap());
        extension_laws(&Extension::of_degree(Quadratic::new(base), 3).unwrap());
    }
    let base = Fp64::new(1031).unwrap();
    let general = PolyRing::new(base.clone()).from_ints(&[1, 1, 1]);
    let general = Quadratic::with_modulus(base, &general).unwrap();
    extension_laws(&general);
    extension_laws(&Extension::of_degree(general, 10).unwrap());
    for base in [gf("2", 3), gf("3", 2), gf("2^89-1", 1)] {
        extension_laws(&Quadratic::new(Extension::of_degree(base, 3).unwrap()));
    }
}

#[test]
fn run_time_fields() {
    for (p, degree) in [("2", 1), ("2", 2), ("3", 40), ("431", 2), ("2^255-19", 2), ("2^127-1", 3)]
    {
        field_laws(&gf(p, degree), 1);
    }
    field_laws(&gf_by("2", "(t^5 - 1)/(t - 1)"), 1);
    field_laws(&gf_by("3", "(t^79 - 1)/(t - 1)"), 1);
}

#[test]
fn residues_agree_with_integers_at_every_size() {
    let sizes = (1..=16).flat_map(|words| [64 * words - 1, 64 * words, 64 * words + 1]);
    for (bits, offset) in sizes.flat_map(|bits| [-2, -1, 0].map(|offset| (bits, offset))) {
        let m = UBig::try_from((IBig::ONE << bits) + offset).unwrap();
        for m in [&m / 3u8 * 2u8, m] {
            let ring = Zmod::new(m.clone()).unwrap();
            let mut values = draw(&ring, 2, &mut rng(bits as u64));
            // The largest stored form is −1 if m is even, and −1/R otherwise.
            let radix = ring.element(&(UBig::ONE << bits.next_multiple_of(64)));
            values.push(ring.neg(&ring.inverse(&radix).unwrap_or(ring.one())));
            for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
                let (x, y) = (ring.value(a), ring.value(b));
                assert_eq!(ring.value(&ring.add(a, b)), (&x + &y) % &m);
                assert_eq!(ring.value(&ring.sub(a, b)), (&x + &m - &y) % &m);
                assert_eq!(ring.value(&ring.mul(a, b)), &x * &y % &m);
                assert_eq!(ring.value(&ring.sum_of_products(a, b, b, a)), &x * &y * 2u8 % &m);
            }
            check_product(&ring, &draw(&ring, 33, &mut rng(1)), &draw(&ring, 24, &mut rng(2)));
            let long = vec![values[2].clone(); 100];
            let product = ring.convolve(&long, &long);
            assert_eq!(ring.value(&product[99]), ring.value(&long[0]).sqr() * 100u8 % &m);
            assert_eq!(ring.dot(&long, &long), product[99]);
        }
    }
    for m in ["4", "10^19", "2^64", "10^40", "3^100", "2^1000", "2^2000+1"] {
        ring_laws(&Zmod::new(number(m)).unwrap(), 1);
    }
}

#[test]
fn products_of_every_length() {
    let lengths = [(1, 40), (5, 4), (17, 33), (64, 64), (100, 131), (3, 700), (400, 530)];
    for m in [
        3,
        1 << 20,
        (1 << 26) - 1,
        (1 << 26) + 1,
        (1 << 52) - 1,
        (1 << 52) + 1,
        u64::MAX - 1,
        u64::MAX,
    ] {
        let ring = Zmod64::new(m).unwrap();
        ring_laws(&ring, 1);
        let largest =
            ring.neg(&ring.inverse(&ring.reduce(&(IBig::ONE << 64))).unwrap_or(ring.one()));
        for (j, k) in lengths.into_iter().chain([(256, 256), (384, 384)]) {
            check_product(&ring, &draw(&ring, j, &mut rng(1)), &draw(&ring, k, &mut rng(2)));
            check_product(&ring, &vec![largest; j], &vec![largest; k]);
        }
    }
    let others = [
        ("2", "t^9+t+1"),
        ("3", "t^5+2*t+1"),
        ("2^127-1", "t"),
        ("2^89-1", "t^2+4"),
        ("2^20+7", "t^2+1"),
    ];
    let radicals = [
        ("2^50-27", "t^2-2"),
        ("2^61-1", "t^2+2"),
        ("2^255-19", "t^2-2"),
        ("2^372*3^239-1", "t^2+1"),
    ];
    for field in others.into_iter().chain(radicals).map(|(p, modulus)| gf_by(p, modulus)) {
        for (j, k) in lengths.into_iter().take(6).chain([(200, 210)]) {
            check_product(&field, &draw(&field, j, &mut rng(1)), &draw(&field, k, &mut rng(2)));
        }
    }
}

/// The largest sums, of either sign, at every size and so at each change in the number of primes.
#[test]
fn products_that_fill_their_primes() {
    for bits in (40..=64usize).chain(104..=130) {
        let field = Quadratic::new(ff_ext::FpBig::new(
            &(1u32..)
                .step_by(4)
                .find_map(|k| ff_ext::Prime::new((UBig::ONE << bits) - k).ok())
                .unwrap(),
        ));
        let base = field.base();
        let largest = base
            .neg(&base.inverse(&base.element(&(UBig::ONE << bits.next_multiple_of(64)))).unwrap());
        for c in [[largest.clone(), largest.clone()], [base.zero(), largest.clone()]] {
            let product = field.convolve(&vec![c.clone(); 341], &vec![c.clone(); 341]);
            assert_eq!(product[340], field.mul(&field.square(&c), &field.int(341)));
        }
        let long = vec![largest.clone(); 511];
        assert_eq!(base.convolve(&long, &long)[510], base.dot(&long, &long));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_fields(start: u128, shift in 0..128u32, degree in 1..7usize, seed: u64) {
        field_laws(&Gf::new(&next_prime((start >> shift).into()), degree).unwrap(), seed);
    }

    #[test]
    fn random_moduli(bytes in prop::collection::vec(any::<u8>(), 1..120), seed: u64) {
        ring_laws(&Zmod::new(UBig::from_le_bytes(&bytes) + 2u8).unwrap(), seed);
    }
}

#[test]
fn fixed_limbs_agree_with_integers() {
    use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};
    let field = Fp::<4>::new(&prime("2^255-19")).unwrap();
    let (a, b) = (field.from_words(&[u64::MAX; 4]), field.element(&number("3^160")));
    assert_eq!(field.to_words(&a), [37, 0, 0, 0]);
    assert_eq!(field.value(&field.square(&b)), number("3^320") % field.modulus());
    assert!(bool::from(
        a.ct_eq(&field.int(37)) & !a.ct_eq(&b) & field.ct_inverse(&field.zero()).is_none()
    ));
    assert_eq!(
        [0, 1].map(|bit| ff_ext::FpElem::conditional_select(&a, &b, Choice::from(bit))),
        [a, b]
    );
}
