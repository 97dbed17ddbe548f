//! Values from PARI/GP 2.15, one case a line in `pari.txt`.

use quadratic_order::{Discriminant, Form, IBig, Prime, UBig, cornacchia, kronecker};

use crate::checked_group;

fn cases(kind: &str) -> Vec<Vec<IBig>> {
    let lines = include_str!("pari.txt").lines().filter_map(|line| line.strip_prefix(kind));
    let numbers = |line: &str| line.split_whitespace().map(|n| n.parse().unwrap()).collect();
    let cases: Vec<_> = lines.map(numbers).collect();
    assert!(!cases.is_empty(), "{kind}");
    cases
}

fn form(coefficients: &[IBig]) -> Form {
    Form::new(&coefficients[0], &coefficients[1], &coefficients[2]).unwrap()
}

fn prime(p: &IBig) -> Prime {
    Prime::new(UBig::try_from(p.clone()).unwrap()).unwrap()
}

/// D, the class number and the invariants.
#[test]
fn class_groups_are_those_of_quadclassunit() {
    for case in cases("group") {
        let discriminant = Discriminant::new(&case[0]).unwrap();
        let group = checked_group(&discriminant);
        let invariants: Vec<_> = group.invariants().iter().map(|&n| IBig::from(n)).collect();
        assert_eq!((&group.order().into(), &invariants[..]), (&case[1], &case[2..]), "{case:?}");
        let is_small = *discriminant.fundamental().unwrap().0.abs() <= 1_000_000_000u32.into();
        assert_eq!(group.is_proven(), is_small);
        if *discriminant.abs() < (1u64 << 34).into() {
            assert_eq!(discriminant.reduced_forms().unwrap().count() as u64, group.order());
        }
    }
}

/// D, the class number and the fundamental part.
#[test]
fn large_conductors_have_class_numbers() {
    for case in cases("number") {
        let discriminant = Discriminant::new(&case[0]).unwrap();
        assert_eq!(IBig::from(discriminant.class_number().unwrap()), case[1]);
        let (maximal, conductor) = discriminant.fundamental().unwrap();
        assert_eq!(maximal.suborder(&conductor).unwrap(), discriminant);
        assert_eq!(IBig::from(maximal), case[2]);
    }
}

/// x, y, n, and then x reduced, xy and xⁿ.
#[test]
fn the_group_law_is_that_of_qfbcomp_and_qfbpow() {
    for case in cases("forms") {
        let (x, y) = (form(&case), form(&case[3..]));
        assert_eq!(x.reduced(), form(&case[7..]));
        assert_eq!(x.compose(&y).unwrap(), form(&case[10..]));
        assert_eq!(x.pow(&case[6]), form(&case[13..]));
    }
}

#[test]
fn prime_forms_are_those_of_qfbprimeform() {
    for case in cases("prime") {
        let found = Form::prime(&Discriminant::new(&case[0]).unwrap(), &prime(&case[1]));
        assert_eq!(found, Some(form(&case[1..])));
    }
}

#[test]
fn symbols_are_those_of_kronecker() {
    for case in cases("kronecker") {
        assert_eq!(IBig::from(kronecker(&case[0], &case[1])), case[2], "{case:?}");
    }
    // A weighted sum over small pairs, with their zeros and signs.
    let pairs = (-20..=20).flat_map(|a| (-20..=20).map(move |n| (a, n)));
    let term = |(a, n): (i64, i64)| i64::from(kronecker(a, n)) * (41 * a + n + 1000).pow(2);
    assert_eq!(pairs.map(term).sum::<i64>(), 239065612);
}

/// D, p, and the solution if there is one.
#[test]
fn norms_are_those_of_qfbcornacchia() {
    for case in cases("cornacchia") {
        let found = cornacchia(&Discriminant::new(&case[0]).unwrap(), &prime(&case[1]), 1).unwrap();
        let found: Vec<_> = found.into_iter().flat_map(|(t, v)| [t, v].map(IBig::from)).collect();
        assert_eq!(found, case[2..]);
    }
}
