use std::collections::BTreeSet;

use ff_ext::{
    Arithmetic, Field, PolyRing, Ring, SeededRng, control::CancelToken, is_prime, is_prime_u64,
    rand_core::Rng, text::parse_unsigned,
};

use super::*;

fn prime(p: impl Into<UBig>) -> Prime {
    Prime::new(p).unwrap()
}

/// The curve, once a count and H_D have confirmed it.
fn confirmed(request: Cm) -> CmCurve {
    let found = request.run().unwrap_or_else(|error| panic!("{request:?}: {error}"));
    let (curve, field) = (found.curve(), found.curve().field());
    assert_eq!(crate::count(curve).unwrap(), *found.order(), "{request:?}");
    let class = modpoly::hilbert_class_polynomial(found.discriminant()).unwrap();
    let ring = PolyRing::new(field.clone());
    let class = ring.poly(class.iter().map(|c| field.reduce(c)).collect());
    assert!(field.is_zero(&ring.evaluate(&class, &curve.j_invariant())), "{request:?}");
    found
}

/// The orders of the ordinary curves over F_p with discriminant −d, from every trace in turn.
fn orders_by_trial(d: u64, p: u64) -> BTreeSet<u64> {
    let fits =
        |t: &u64| !t.is_multiple_of(p) && ((4 * p - t * t) / d).isqrt().pow(2) * d == 4 * p - t * t;
    (1..=(4 * p).isqrt()).filter(fits).flat_map(|t| [p + 1 - t, p + 1 + t]).collect()
}

fn discriminants(up_to: u64) -> impl Iterator<Item = u64> {
    (3..=up_to).filter(|d| matches!(d % 4, 0 | 3))
}

#[test]
fn small_fields_have_every_twist_that_fits_and_no_other() {
    for p in [2, 3, 5, 7, 11, 13, 37, 61] {
        for d in discriminants(4 * p + 4) {
            let (request, orders) = (Cm::new(-IBig::from(d), prime(p)), orders_by_trial(d, p));
            match request.clone().order(0u8).run().unwrap_err() {
                Error::NoSuchTwist { orders: named } => {
                    assert!(named.into_iter().eq(orders.iter().map(|&n| UBig::from(n))));
                }
                Error::NoSuchCurve(_) => assert!(orders.is_empty(), "{d} {p}"),
                other => panic!("{d} {p}: {other}"),
            }
            for order in orders {
                assert_eq!(*confirmed(request.clone().order(order)).order(), order.into());
            }
        }
    }
}

#[test]
fn every_class_of_discriminant_gives_a_confirmed_curve() {
    let mut rng = SeededRng::new(1);
    // All classes modulo 96, and some large conductors.
    for d in discriminants(96).map(|d| d + 384).chain([3, 4, 12, 16, 27, 256, 1024, 1323, 2700]) {
        // Odd v gives no odd prime if d ≡ 7 mod 8.
        for v in if d % 8 == 7 { [2, 4] } else { [1, 2] } {
            let start = rng.next_u64() % 30_000;
            let norms = (start..start + 2000).map(|t| t * t + d * v * v);
            let p = norms.filter(|n| n % 4 == 0).map(|n| n / 4).find(|&p| is_prime_u64(p));
            let found = confirmed(Cm::new(-IBig::from(d), prime(p.unwrap())));
            assert_eq!(*found.discriminant(), -IBig::from(d));
            assert!(found.order() <= found.curve().field().order());
        }
    }
}

#[test]
fn a_large_class_number_gives_the_same_curve_on_any_threads() {
    let mut sizes = (0u32..).map(|k| ((UBig::ONE << 33) + k).sqr() + 10_007u32);
    let request = Cm::new(-10_007, prime(sizes.find(is_prime).unwrap()));
    let (one, three) = (confirmed(request.clone().threads(1)), request.threads(3).run().unwrap());
    assert_eq!(one.curve().coefficients(), three.curve().coefficients());
}

#[test]
fn secp256k1_comes_from_its_order() {
    let n = parse_unsigned("2^256 - 0x14551231950b75fc4402da1732fc9bebf").unwrap();
    let p = parse_unsigned("2^256 - 2^32 - 977").unwrap();
    let found = Cm::new(-3, prime(p)).order(n.clone()).run().unwrap();
    let field = found.curve().field();
    assert_eq!(found.curve().coefficients()[3..], [field.zero(), field.int(7)]);
    assert_eq!(*Cm::of_order(n).run().unwrap().discriminant(), IBig::from(-3));
}

#[test]
fn an_order_alone_gets_the_least_discriminant_and_prime() {
    for n in (2..200u64).chain([1024, 2187, 3600, 5040, 15_625]) {
        let reach = 2 * n.isqrt() + 3;
        let primes = (n.saturating_sub(reach)..=n + reach).filter(|&p| is_prime_u64(p));
        let primes: Vec<_> = primes.collect();
        let mut pairs = discriminants(4 * n).flat_map(|d| primes.iter().map(move |&p| (d, p)));
        let (d, p) = pairs.find(|&(d, p)| orders_by_trial(d, p).contains(&n)).unwrap();
        assert_eq!(discriminant::least(&n.into(), &Control::new()).unwrap(), (d, prime(p)), "{n}");
    }
}

#[test]
fn curves_of_a_given_order_are_confirmed() {
    let mut rng = SeededRng::new(2);
    let random = (28..50).step_by(3).map(|shift| UBig::from(rng.next_u64() >> shift));
    let shaped = ["2", "3", "10^12", "2^40", "3^25", "200560490130", "(2^19-1)^2"];
    for n in random.chain(shaped.map(|text| parse_unsigned(text).unwrap())) {
        assert_eq!(*confirmed(Cm::of_order(n.clone())).order(), n);
    }
}

#[test]
fn repeated_roots_do_not_hide_a_root() {
    let field = Gf::prime(&prime(257u16));
    let ring = PolyRing::new(field.clone());
    for roots in [vec![0; 40], vec![256; 2], [[5; 30], [77; 30]].concat(), (0..257).collect()] {
        let roots: Vec<_> = roots.into_iter().map(|root| field.int(root)).collect();
        let root = root::of_split(&ring, ring.from_roots(&roots), &Control::new());
        assert!(roots.contains(&root.unwrap()));
    }
    assert!(root::of_split(&ring, ring.from_ints(&[-3, 0, 1]), &Control::new()).is_err());
}

#[test]
fn refusals_name_their_cause() {
    let token = CancelToken::new();
    token.cancel();
    let cancelled = Control::new().cancel_token(token);
    let mut sizes = (1u8..).map(|t| (UBig::ONE << 72) + UBig::from(t).sqr());
    for (request, cause) in [
        (Cm::new(-5, prime(29u8)), "discriminant"),
        (Cm::new(0, prime(29u8)), "discriminant"),
        (Cm::new(12, prime(13u8)), "discriminant"),
        (Cm::new(-4, prime(7u8)), "inert"),
        (Cm::new(-3, prime(2u8)), "inert"),
        (Cm::new(-7, prime(7u8)), "divides D"),
        (Cm::new(-100, prime(5u8)), "divides D"),
        (Cm::new(-23, prime(13u8)), "extension"),
        (Cm::new(-23, prime(59u8)).order(60u8), "48 or 72"),
        (Cm::new(-4, prime(13u8)).order(14u8), "8, 10, 18 or 20"),
        (Cm::new(-(IBig::ONE << 74), prime(sizes.find(is_prime).unwrap())), "limit"),
        (Cm::of_order(0u8), "infinity"),
        (Cm::of_order(1u8), "no ordinary curve"),
        (Cm::of_order(UBig::ONE << 4096), "limit of 4096"),
        (Cm::of_order(1000u16).control(cancelled.clone()), "cancelled"),
        (Cm::new(-23, prime(59u8)).control(cancelled), "cancelled"),
    ] {
        let message = request.run().unwrap_err().to_string();
        assert!(message.contains(cause), "{request:?}: {message}");
    }
}
