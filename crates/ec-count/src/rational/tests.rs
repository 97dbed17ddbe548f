use std::collections::{BTreeSet, HashSet};

use ff_ext::{Arithmetic, ExtensionField, Gf, Prime, Ring, SeededRng, control::CancelToken};

use super::*;

fn field(p: u32, degree: usize) -> Gf {
    Gf::new(&Prime::new(p).unwrap(), degree).unwrap()
}

/// Tries each product of factors of ψ_ℓ that share a degree, as those of a kernel do.
fn brute_force(curve: &Curve<Gf>, level: u64) -> HashSet<Poly<Gf>> {
    let (polys, size) = (PolyRing::new(curve.field().clone()), level as usize / 2);
    let factors = polys.factor(&curve.division_polynomial(level as usize).unwrap()).unwrap();
    let mut products = Vec::new();
    for degree in (1..=size).filter(|degree| size.is_multiple_of(*degree)) {
        let mut partial = vec![polys.one()];
        for (factor, _) in factors.iter().filter(|(factor, _)| factor.degree() == Some(degree)) {
            let short = partial.iter().filter(|product| product.degree() < Some(size));
            partial.extend(short.map(|product| polys.mul(product, factor)).collect::<Vec<_>>());
        }
        products.extend(partial.into_iter().filter(|product| product.degree() == Some(size)));
    }
    products.into_iter().filter(|h| Isogeny::from_kernel_polynomial(curve, h).is_ok()).collect()
}

fn kernels(isogenies: &[Isogeny<Gf>]) -> HashSet<Poly<Gf>> {
    isogenies.iter().map(|map| map.kernel_polynomial().unwrap()).collect()
}

/// Random long equations, and twists of j = 0 and 1728.
fn curves(field: &Gf, count: usize) -> Vec<Curve<Gf>> {
    let mut rng = SeededRng::new(1);
    let mut random = || Curve::new(field.clone(), std::array::from_fn(|_| field.random(&mut rng)));
    let special = [0, 1728].map(|j| Curve::from_j(field.clone(), &field.int(j)).twists());
    let general = std::iter::repeat_with(|| random().ok()).flatten().take(count);
    general.chain(special.into_iter().flat_map(|twists| twists.into_iter().take(3))).collect()
}

#[test]
fn small_fields_agree_with_brute_force() {
    let mut counts = BTreeSet::new();
    let small = [(2, 1), (2, 2), (2, 5), (3, 1), (3, 2), (3, 3), (5, 2), (7, 1), (11, 1), (13, 2)];
    for (p, degree) in small.into_iter().chain([(31, 1), (37, 1), (67, 1)]) {
        for curve in curves(&field(p, degree), 4) {
            for level in [2, 3, 5, 7] {
                let found = rational_isogenies(&curve, level).unwrap();
                assert_eq!(kernels(&found), brute_force(&curve, level), "{curve:?}, {level}");
                counts.insert(found.len());
            }
        }
    }
    assert!(counts.is_superset(&[0, 1, 2, 3, 4, 6].into()), "{counts:?}");
}

/// Just above 4ℓ, nearly every point of Φ = 0 with a supersingular j is singular.
#[test]
fn singular_points_agree_with_eigenspaces() {
    for (p, degree, level) in [(23, 2, 5), (47, 2, 11), (47, 1, 11), (53, 1, 13), (29, 1, 7)] {
        let field = field(p, degree);
        for j in 0..i64::from(p) {
            let curve = Curve::from_j(field.clone(), &field.int(j));
            if degree == 2 && !curve.is_supersingular() {
                continue;
            }
            let found = rational_isogenies(&curve, level).unwrap();
            let expected =
                eigenspaces::kernels(&curve, &Step { level, eigenvalue: None }, &Control::new())
                    .unwrap();
            assert_eq!(kernels(&found), expected.into_iter().collect(), "{curve:?}, {level}");
            assert!(degree == 1 || found.len() as u64 == level + 1);
        }
    }
}

/// Levels on both sides of the powers of p, with simple and double roots, and with no fallback.
#[test]
fn lifted_kernels_lead_to_their_roots() {
    let mut found = [0; 2];
    for (p, degree, levels) in [
        (2, 5, &[3, 5, 7, 17, 31, 37, 67][..]),
        (2, 70, &[13]),
        (3, 4, &[5, 7, 11, 29, 59]),
        (5, 2, &[3, 7, 23, 53]),
        (7, 7, &[5, 11, 47]),
        (11, 1, &[13, 23, 53, 131]),
        (101, 1, &[97, 103, 211]),
    ] {
        let f = field(p, degree);
        for (curve, &level) in
            curves(&f, 4)[..4].iter().flat_map(|c| levels.iter().map(move |l| (c, l)))
        {
            let roots = modpoly::Job::new(level).roots(&f, &curve.j_invariant()).unwrap();
            let Some(kernels) = lifted::kernels(curve, level, &roots, &Control::new()).unwrap()
            else {
                let is_special = |j: &_| [f.zero(), f.int(1728)].contains(j);
                assert!(!lifted::suits(curve) || roots.iter().any(|r| r.1 > 2 || is_special(&r.0)));
                continue;
            };
            for ((root, times), kernels) in roots.iter().zip(kernels) {
                assert!(kernels.len() == *times || curve.is_supersingular(), "{curve:?}, {level}");
                assert!(kernels.len() < 2 || kernels[0] != kernels[1]);
                for kernel in kernels {
                    let map = Isogeny::from_kernel_polynomial(curve, &kernel).unwrap();
                    assert_eq!((map.degree(), &map.codomain().j_invariant()), (level.into(), root));
                    found[times - 1] += 1;
                }
            }
        }
    }
    assert!(found[0] > 40 && found[1] > 5, "{found:?}");
}

#[test]
fn a_target_selects_its_isogenies() {
    for (field, text, level) in [(field(67, 1), "0,11", 7), (field(11, 2), "1,0", 5)] {
        let curve = Curve::parse(field.clone(), text).unwrap();
        let all = rational_isogenies(&curve, level).unwrap();
        let ends = all.iter().map(|map| map.codomain().j_invariant());
        for j in ends.chain([field.int(2)]).collect::<HashSet<_>>() {
            let mut expected = all.clone();
            expected.retain(|map| map.codomain().j_invariant() == j);
            let found = RationalIsogenies::new(level).find_to(&curve, &j).unwrap();
            assert_eq!(kernels(&found), kernels(&expected));
        }
    }
}

/// Each cyclic kernel is found once, and no chain holds a multiplication.
#[test]
fn chains_are_the_cyclic_subgroups() {
    for (p, degree) in [(2, 4), (3, 2), (11, 2), (37, 1), (61, 1)] {
        for curve in curves(&field(p, degree), 5) {
            let count = |n| rational_isogenies(&curve, n).unwrap().len();
            assert_eq!(count(6), count(2) * count(3), "{curve:?}");
            for (n, prime) in [(4, 2), (8, 2), (9, 3)].into_iter().filter(|n| n.1 != p as usize) {
                let (polys, found) =
                    (PolyRing::new(curve.field().clone()), rational_isogenies(&curve, n));
                let (found, whole) = (found.unwrap(), curve.division_polynomial(prime).unwrap());
                assert_eq!(kernels(&found).len(), found.len());
                for kernel in kernels(&found) {
                    assert_eq!(polys.gcd(&kernel, &whole).degree(), Some(1), "{curve:?}, {n}");
                }
            }
        }
    }
    // Frobenius is −11 here, and keeps every subgroup.
    let curve = Curve::parse(field(11, 2), "1,0").unwrap();
    let counts = [4, 8, 9, 12, 25].map(|n| rational_isogenies(&curve, n).unwrap().len());
    assert_eq!(counts, [6, 12, 12, 24, 30]);
}

/// Frobenius is applied to a point of each kernel, with and without a known order.
#[test]
fn an_eigenvalue_picks_the_kernels_that_have_it() {
    let mut picked = 0;
    for (p, degree) in [(2, 3), (3, 3), (5, 2), (7, 1), (59, 1), (83, 1)] {
        let f = field(p, degree);
        for (curve, level) in curves(&f, 3).iter().flat_map(|c| [2, 3, 5, 7].map(|l| (c, l))) {
            let (counted, mut all) =
                (Counter::new().attach(curve.clone()).unwrap(), HashSet::new());
            for value in 0..level {
                let request = RationalIsogenies::new(level).eigenvalue(value as i64 - level as i64);
                let found = kernels(&request.find(curve).unwrap());
                assert_eq!(found, kernels(&request.find(&counted).unwrap()));
                for kernel in found {
                    let factors = PolyRing::new(f.clone()).factor(&kernel).unwrap();
                    let of_x = ff_ext::Extension::new(f.clone(), &factors[0].0).unwrap();
                    let of_y = ff_ext::Quadratic::new(of_x.clone());
                    let above = curve.base_change(&of_x).base_change(&of_y);
                    let point = above.lift_x(&of_y.embed(&of_x.generator())).unwrap();
                    let image = point.map_field(|c| of_y.frobenius(c, degree));
                    assert_eq!(image, above.mul_u64(&point, value), "{curve:?}, {level}");
                    assert!(all.insert(kernel));
                    picked += 1;
                }
            }
            assert_eq!(all, kernels(&rational_isogenies(curve, level).unwrap()));
        }
    }
    assert!(picked > 100);
}

#[test]
fn bad_requests_are_refused() {
    let curve = Curve::parse(field(1009, 1), "12,34").unwrap();
    for degree in [0, 1] {
        assert!(matches!(rational_isogenies(&curve, degree), Err(Error::DegreeNotPrime(_))));
    }
    assert!(matches!(rational_isogenies(&curve, 1_000_003), Err(Error::Limit { .. })));
    let symmetric = Curve::parse(field(1009, 1), "0,34").unwrap();
    let mut large = (100_000..101_000)
        .filter(|&n| ff_ext::is_prime_u64(n))
        .map(|degree| rational_isogenies(&symmetric, degree));
    assert!(large.any(|result| matches!(result, Err(Error::KernelFieldTooLarge { .. }))));

    let token = CancelToken::new();
    token.cancel();
    let request = RationalIsogenies::new(5).control(Control::new().cancel_token(token));
    assert!(matches!(request.find(&curve), Err(Error::Cancelled)));
}
