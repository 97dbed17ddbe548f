//! `Search` against brute force, and how it ends without an answer.

use std::sync::mpsc;

use ec_count::{
    Error, IBig, Search, UBig,
    ec_weierstrass::{CountMethod, Curve},
    ff_ext::{
        Arithmetic, Gf, Prime,
        control::{CancelToken, Control},
        is_prime_u64,
    },
};

use crate::prime;

/// Each b of the range whose curve is nonsingular, with its order.
fn orders(p: &Prime, a4: i64, range: std::ops::Range<i64>) -> Vec<(i64, u64)> {
    let f = Gf::prime(p);
    let order = |b| {
        let curve = Curve::short(f.clone(), f.int(a4), f.int(b)).ok()?;
        Some((b, curve.count_points(CountMethod::BabyGiant).unwrap().try_into().unwrap()))
    };
    range.filter_map(order).collect()
}

fn fits(p: u64, order: u64, cofactor: u64, twist: bool) -> bool {
    let fits = |order: u64| order.is_multiple_of(cofactor) && is_prime_u64(order / cofactor);
    fits(order) && (!twist || fits(2 * p + 2 - order))
}

fn outcome(search: &Search) -> Option<(i64, u64)> {
    match search.run() {
        Ok(found) => Some((found.b().try_into().unwrap(), found.order().try_into().unwrap())),
        Err(Error::NoSuchCurve(_)) => None,
        Err(error) => panic!("{search:?}: {error}"),
    }
}

#[test]
fn over_small_fields_the_first_curve_is_found_or_there_is_none() {
    for (p, a4) in [3u64, 5, 7, 13, 43].into_iter().flat_map(|p| [0, 1, -3].map(|a4| (p, a4))) {
        let modulus = Prime::new(p).unwrap();
        let all = orders(&modulus, a4, -2..p as i64 - 2);
        for (cofactor, twist) in [1, 2, 3, 4, 6].into_iter().flat_map(|h| [(h, false), (h, true)]) {
            let expected = all.iter().copied().find(|pair| fits(p, pair.1, cofactor, twist));
            let search = Search::new(modulus.clone(), a4).start(-2).cofactor(cofactor).twist(twist);
            assert_eq!(outcome(&search), expected, "{search:?}");
        }
    }
}

#[test]
fn early_aborts_and_threads_do_not_change_the_answer() {
    const P: u64 = (1 << 40) - 87;
    let modulus = Prime::new(P).unwrap();
    let all = orders(&modulus, -3, 1..120);
    let mut compared = 0;
    for (cofactor, twist) in [(1, false), (1, true), (2, false), (3, false), (4, false), (5, false)]
    {
        let expected = all.iter().copied().find(|pair| fits(P, pair.1, cofactor, twist));
        for threads in [1, 4].into_iter().filter(|_| expected.is_some()) {
            let search = Search::new(modulus.clone(), -3).cofactor(cofactor).twist(twist);
            assert_eq!(outcome(&search.threads(threads)), expected, "{cofactor} {twist}");
            compared += 1;
        }
    }
    assert!(compared >= 8);
}

#[test]
fn a_cancelled_search_goes_on_from_the_b_reached() {
    for threads in [1, 3] {
        let search = Search::new(prime("2^31-1"), 1).cofactor(4u8).twist(true).threads(threads);
        let (token, (sender, reached)) = (CancelToken::new(), mpsc::channel());
        let control = Control::new().cancel_token(token.clone());
        let stopped = search.clone().control(control).on_reached(move |b| {
            sender.send(b.clone()).unwrap();
            token.cancel();
        });
        let result = stopped.run();
        let reached: Vec<IBig> = reached.try_iter().collect();
        assert!(reached.is_sorted());
        // Other threads may get to the answer while the first b is still under test.
        assert!(threads > 1 && result.is_ok() || matches!(result, Err(Error::Cancelled)));
        let found = search.start(reached.last().unwrap().clone()).run().unwrap();
        assert_eq!((found.b(), found.order()), (&253.into(), &UBig::from(2_147_498_348u32)));
        assert_eq!(found.curve().order().unwrap(), *found.order());
    }
}
