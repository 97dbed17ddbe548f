//! `count` against the methods of `ec-weierstrass`, on random curves in long Weierstrass form.

use ec_count::{
    Counter, Error, count,
    ec_weierstrass::{CountMethod, Curve},
    ff_ext::{
        Field, Fp64, Gf, SeededRng,
        control::{CancelToken, Control},
    },
};

use crate::{field, prime};

fn random_curves<F: Field>(field: F) -> impl Iterator<Item = Curve<F>> {
    let mut rng = SeededRng::new(field.degree() as u64);
    let draw = move || Curve::new(field.clone(), [(); 5].map(|()| field.random(&mut rng)));
    std::iter::repeat_with(draw).flatten()
}

fn agrees(fields: &[(&str, usize)], curves: usize, methods: &[CountMethod]) {
    for &(p, degree) in fields {
        for curve in random_curves(Gf::new(&prime(p), degree).unwrap()).take(curves) {
            let order = count(&curve).unwrap();
            for &method in methods {
                assert_eq!(order, curve.count_points(method).unwrap(), "{method:?} {curve:?}");
            }
        }
    }
}

#[test]
fn counts_agree_with_enumeration_and_with_schoof() {
    let primes = [("2", 1), ("3", 1), ("5", 1), ("47", 1), ("1009", 1)];
    let extensions = [("2", 2), ("2", 9), ("3", 2), ("3", 5), ("5", 4), ("7", 3), ("31", 2)];
    let methods = [CountMethod::Enumeration, CountMethod::Schoof];
    agrees(&[&primes[..], &extensions].concat(), 6, &methods);
}

#[test]
fn the_copies_on_words_agree_with_the_general_search() {
    let primes = [("7", 1), ("4093", 1), ("4099", 1), ("2^32-5", 1), ("65521", 2), ("251", 4)];
    let extensions = [("2", 6), ("2", 8), ("2", 32), ("3", 4), ("3", 20), ("5", 13), ("113", 4)];
    agrees(&[&primes[..], &extensions].concat(), 4, &[CountMethod::BabyGiant]);
}

/// These fields are just too large for `count` to hand them to the curve library.
const MIDDLING: [(&str, usize); 10] = [
    ("2^33-9", 1),
    ("2^40-87", 1),
    ("131071", 2),
    ("2053", 3),
    ("101", 5),
    ("13", 9),
    ("5", 14),
    ("3", 21),
    ("2", 33),
    ("2", 37),
];

#[test]
fn general_methods_agree_with_schoof() {
    // Over extensions of higher degree Schoof's algorithm is slow.
    agrees(&MIDDLING[..4], 1, &[CountMethod::Schoof]);
}

#[test]
fn general_methods_agree_with_baby_and_giant_steps() {
    agrees(&MIDDLING, 5, &[CountMethod::BabyGiant]);
}

#[test]
fn the_type_of_the_field_and_the_threads_do_not_matter() {
    let curve = Curve::parse(Fp64::new((1 << 61) - 1).unwrap(), "12,34").unwrap();
    for threads in [1, 3] {
        let order = Counter::new().threads(threads).count(&curve).unwrap();
        assert_eq!(order, 2_305_843_008_626_730_174u64.into());
    }
    assert!(matches!(Counter::new().threads(usize::MAX).count(&curve), Err(Error::Limit { .. })));
}

#[test]
fn a_count_is_cancelled_before_it_starts_or_once_its_method_is_chosen() {
    for (text, curve) in [("2^255-19", "12,34"), ("2, t^163+t^7+t^6+t^3+1", "1,0,0,0,t")] {
        let (curve, token) = (Curve::parse(field(text), curve).unwrap(), CancelToken::new());
        let counter = Counter::new().control(Control::new().cancel_token(token.clone()));
        let cancelling = counter.clone().on_method(move |_| token.cancel());
        assert!(matches!(cancelling.count(&curve), Err(Error::Cancelled)));
        assert!(matches!(counter.count(&curve), Err(Error::Cancelled)));
    }
}
