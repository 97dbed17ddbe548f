use dashu_int::ops::RemEuclid;
use ff_ext::{Gf, IBig, Prime, UBig};
use quadratic_order::Discriminant;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use super::{integers::is_resultant, *};
use crate::{
    Control,
    class::{Hilbert, weber},
};

/// Compares both descents with the polynomial of the complex values of j.
fn compare(d: u64, moduli: &[UBig]) {
    let (discriminant, control) = (&Discriminant::new(-IBig::from(d)).unwrap(), Control::new());
    let hilbert = Hilbert::new(discriminant, false, &control).unwrap();
    let small = weber::polynomial(discriminant, &control).unwrap();
    let expected = hilbert.direct(&control).unwrap();
    let control_of_lift = control.clone().into();
    let lift =
        over_integers(&hilbert, &small, crate::class::Order::Ascending, &control_of_lift).unwrap();
    assert_eq!(lift.integers().unwrap(), expected, "{discriminant}");
    for modulus in moduli {
        let reduced: Vec<_> = expected.iter().map(|c| c.rem_euclid(modulus.as_ibig())).collect();
        assert_eq!(
            modulo(&hilbert, small.clone(), modulus, &control).unwrap(),
            reduced,
            "{discriminant} mod {modulus}"
        );
    }
}

#[test]
fn the_descent_agrees_with_the_direct_product_in_every_class() {
    let mut rng = ChaCha8Rng::seed_from_u64(12);
    for class in (0..96).filter(|class| matches!(class % 4, 0 | 3)) {
        let d = class + 96 * (1 + rng.next_u64() % 30);
        let random = UBig::from(rng.next_u64() | 2) << (rng.next_u32() % 100) as usize;
        compare(d, &[random, UBig::from(30030u16).pow(1 + rng.next_u32() as usize % 5)]);
    }
}

#[test]
fn the_least_discriminants_and_large_conductors_are_no_exception() {
    let moduli = [2u64, 3, 4, 5, 6u64.pow(20)].map(UBig::from);
    let orders = [4 << 10, 3 << 10, 7 << 8, 8 << 8, 3 * 729, 4 * 729, 11 * 225, 3 * 49 * 25];
    for d in (3..64).filter(|d| matches!(d % 4, 0 | 3)).chain(orders) {
        compare(d, &moduli);
    }
}

#[test]
fn long_polynomials_go_through_the_product_trees() {
    for d in [5711, 7559, 4 * 2141, 9999] {
        compare(d, &[UBig::from(6u8).pow(20), (UBig::ONE << 255) - 19u8]);
    }
}

#[test]
fn a_product_in_pieces_has_the_same_terms() {
    let ring = &ff_ext::Zmod::new(UBig::from(1000u16)).unwrap();
    let series: Vec<_> = (1..40).map(|k| ff_ext::Arithmetic::int(ring, k * k * k)).collect();
    let sums = |piece| {
        let sums = sums::Sums { ring, piece, advance: &|_| Ok(()) };
        let traces = sums.of_roots(&series, 298).unwrap();
        sums.of_values(&traces, series.first_chunk().unwrap()).unwrap()
    };
    assert!([1, 7, 64].iter().all(|&piece| sums(piece) == sums(usize::MAX)));
}

#[test]
fn the_check_sees_any_wrong_coefficient() {
    let prime = (1u64 << 61) - 1;
    let field = Gf::prime(&Prime::new(prime).unwrap());
    for discriminant in &[-23, -56, -59, -87].map(|d| Discriminant::new(d).unwrap()) {
        let small = weber::polynomial(discriminant, &Control::new()).unwrap();
        let hilbert = Hilbert::new(discriminant, false, &Control::new()).unwrap();
        let residues = modulo(&hilbert, small.clone(), &prime.into(), &Control::new()).unwrap();
        let truth: Vec<u64> = residues.iter().map(|c| c.try_into().unwrap()).collect();
        assert!(is_resultant(&field, &truth, &small, &weber::shape(discriminant)));
        for index in 0..truth.len() {
            let mut wrong = truth.clone();
            wrong[index] ^= 1;
            assert!(!is_resultant(&field, &wrong, &small, &weber::shape(discriminant)));
        }
    }
}
