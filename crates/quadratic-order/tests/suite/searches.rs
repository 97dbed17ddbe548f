//! Small cases, against a search of everything.

use std::collections::HashSet;

use quadratic_order::{Form, NormEquation, Prime, UBig, cornacchia};

use crate::{checked_group, discriminants};

#[test]
fn the_reduced_forms_are_all_there_and_the_generators_reach_each_once() {
    for (abs, discriminant) in discriminants(2500) {
        let pairs = (1..=abs.isqrt()).flat_map(|a| (1 - a..=a).map(move |b| (a, b)));
        let expected: Vec<_> = pairs
            .filter(|(a, b)| (b * b + abs) % (4 * a) == 0)
            .map(|(a, b)| (a, b, (b * b + abs) / (4 * a)))
            .filter(|&(a, b, c)| a < c || a == c && b >= 0)
            .filter_map(|(a, b, c)| Form::new(a, b, c).ok())
            .collect();
        assert_eq!(discriminant.reduced_forms().unwrap().collect::<Vec<_>>(), expected);
        assert_eq!(discriminant.class_number().unwrap(), expected.len().into());

        let (group, mut span) = (checked_group(&discriminant), vec![Form::identity(&discriminant)]);
        for (form, &order) in group.generators().iter().zip(group.invariants()) {
            let coset = |k| span.iter().map(move |x| x.compose(&form.pow(k)).unwrap());
            span = (0..order).flat_map(coset).collect();
        }
        assert!(group.invariants().windows(2).all(|pair| pair[0] % pair[1] == 0));
        assert_eq!(span.len(), expected.len());
        assert_eq!(HashSet::<Form>::from_iter(span), HashSet::from_iter(expected));
    }
}

#[test]
fn the_order_of_a_form_is_its_first_principal_power() {
    for form in discriminants(500).flat_map(|(_, d)| d.reduced_forms().unwrap()) {
        assert_eq!(form.order().ok(), (1..).find(|&n| form.pow(n).is_principal()));
    }
}

#[test]
fn the_conductor_is_the_greatest_index_that_leaves_a_discriminant() {
    for (abs, discriminant) in discriminants(20_000) {
        let fits = |f: &i64| abs % (f * f) == 0 && matches!(abs / (f * f) % 4, 0 | 3);
        let index = (1..=abs.isqrt()).rfind(fits).unwrap() as u64;
        let (maximal, conductor) = discriminant.fundamental().unwrap();
        assert_eq!(conductor, index.into());
        assert_eq!(maximal.suborder(&conductor).unwrap(), discriminant);
        assert_eq!(discriminant.is_fundamental(), Ok(index == 1));
    }
}

#[test]
fn a_prime_has_a_form_exactly_if_one_begins_with_it() {
    for (abs, discriminant) in discriminants(300) {
        for p in [2, 3, 5, 7, 17] {
            let b = (0..=p).find(|b| (b * b + abs) % (4 * p) == 0);
            let expected = b.and_then(|b| Form::new(p, b, (b * b + abs) / (4 * p)).ok());
            assert_eq!(Form::prime(&discriminant, &Prime::new(p as u64).unwrap()), expected);
        }
    }
}

#[test]
fn no_element_of_a_norm_is_missed() {
    for n in (1..=330u64).chain([625, 729, 1024, 1729, 2401, 3600, 5040, 30030]) {
        let equation = NormEquation::new(&n.into()).unwrap();
        let power = Prime::of_power(&n.into()).ok();
        for (abs, discriminant) in discriminants(260) {
            let v = |t: u64| ((4 * n - t * t) / abs as u64).isqrt();
            let traces =
                (0..=(4 * n).isqrt()).filter(|&t| t * t + abs as u64 * v(t).pow(2) == 4 * n);
            let mut expected: Vec<(UBig, UBig)> = traces.map(|t| (t.into(), v(t).into())).collect();
            assert_eq!(equation.solutions(&discriminant).unwrap(), expected, "{abs} {n}");
            if let Some((p, exponent)) = &power {
                expected.retain(|(t, _)| !(t % p.get()).is_zero());
                let mut found = cornacchia(&discriminant, p, *exponent).unwrap();
                found.sort();
                assert_eq!(found, expected, "{abs} {n}");
            }
        }
    }
}
