//! Polynomial arithmetic, over fields of each kind.

use ff_ext::{
    Arithmetic, Error, Field, Fp64, Gf, Poly, PolyRing, QuotientRing, Ring, UBig, coefficients,
    simd::{self, Kernel, Lanes, Ntt},
};
use proptest::prelude::*;

use crate::{draw, gf, rng, seeded};

fn fields() -> impl Strategy<Value = Gf> {
    let fields =
        [("2", 1), ("3", 1), ("2", 4), ("3", 3), ("431", 2), ("2^61-1", 1), ("2^127-1", 1)];
    prop::sample::select(fields.map(|(p, n)| gf(p, n)).to_vec())
}

fn monic(field: &Gf, degree: usize, seed: u64) -> Poly<Gf> {
    Poly::new(field, [draw(field, degree, &mut rng(seed)), vec![field.one()]].concat())
}

/// Each remainder from `b` on with its cofactor, by one plain division after another.
fn remainder_sequence<F: Field>(
    polys: &PolyRing<F>,
    a: &Poly<F>,
    b: &Poly<F>,
) -> Vec<(Poly<F>, Poly<F>)> {
    let mut rows = vec![(a.clone(), polys.zero()), (b.clone(), polys.one())];
    while let [.., (a, s), (b, t)] = &rows[..]
        && let Ok((quotient, remainder)) = polys.div_rem(a, b)
    {
        rows.push((remainder, polys.sub(s, &polys.mul(&quotient, t))));
    }
    rows.split_off(1)
}

fn check_partial_gcd<F: Field>(field: F, lengths: [usize; 3], bounds: &[usize], seed: u64) {
    let (polys, rng) = (PolyRing::new(field.clone()), &mut rng(seed));
    let [a, b, common] = lengths.map(|length| polys.poly(draw(&field, length, rng)));
    let (a, b) = (polys.mul(&a, &common), polys.mul(&b, &common));
    let rows = remainder_sequence(&polys, &a, &b);
    for &bound in bounds {
        let expected = rows.iter().find(|(r, _)| r.coefficients().len() <= bound).unwrap();
        assert!(polys.partial_extended_gcd(&a, &b, bound) == *expected, "bound {bound}");
    }
}

/// Compares the products on lanes with those of the scalar field.
struct Products<const BITS: u32>([usize; 2], u64);

impl<const BITS: u32> Kernel for Products<BITS> {
    type Output = ();
    const MODULUS_BITS: u32 = BITS;

    fn run<L: Lanes>(self, lanes: L) {
        let (field, ntt) = (Fp64::new(lanes.modulus()).unwrap(), Ntt::new(lanes, 256));
        let words = |f: &[_]| f.iter().map(|c| field.value(c)).collect::<Vec<_>>();
        let rng = &mut rng(self.1);
        let [a, b] = self.0.map(|length| draw(&field, length, rng));
        let (left, right) = (words(&a), words(&b));
        assert_eq!(ntt.convolve_words(&left, &right), words(&field.convolve(&a, &b)));
        assert_eq!(ntt.convolve_words(&left, &left), words(&field.convolve(&a, &a)));
        let roots: Vec<_> = left.iter().map(|&root| lanes.splat(root)).collect();
        let last_lane = |c| {
            let mut words = vec![0; L::WIDTH];
            lanes.store(c, &mut words);
            words[L::WIDTH - 1]
        };
        let product: Vec<_> = ntt.product_of_roots(&roots).iter().map(last_lane).collect();
        assert_eq!(product, words(&coefficients::from_roots(&field, &a)));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn division_and_gcd(field in fields(), degrees in [0..500usize, 1..500, 0..150], seed: u64) {
        let polys = PolyRing::new(field.clone());
        let [a, b, c] = [0, 1, 2].map(|k| monic(&field, degrees[k], seed ^ k as u64));
        let (a, b) = (polys.mul(&a, &c), polys.neg(&polys.mul(&b, &c)));
        let (quotient, remainder) = polys.div_rem(&a, &b).unwrap();
        prop_assert!(remainder.degree() < b.degree());
        prop_assert!(polys.add(&polys.mul(&quotient, &b), &remainder) == a);
        let (gcd, s, t) = polys.extended_gcd(&a, &b);
        prop_assert!(polys.sum_of_products(&s, &a, &t, &b) == gcd && polys.gcd(&b, &a) == gcd);
        prop_assert!(s.degree() < b.degree());
        for (multiple, divisor) in [(&a, &gcd), (&b, &gcd), (&gcd, &c)] {
            prop_assert!(polys.rem(multiple, divisor).unwrap().is_zero());
        }
    }

    #[test]
    fn partial_gcd_stops_at_every_bound(field in fields(), lengths in [0..16usize, 0..16, 1..4], seed: u64) {
        check_partial_gcd(field, lengths, &Vec::from_iter((0..20).chain([usize::MAX])), seed);
    }

    #[test]
    fn partial_gcd_of_long_inputs(
        prime in prop::sample::select(vec![2, 3, (1 << 61) - 1]),
        lengths in [400..600usize, 400..600, 1..60],
        bounds in [0..60usize, 60..250, 250..450],
        seed: u64,
    ) {
        check_partial_gcd(Fp64::new(prime).unwrap(), lengths, &bounds, seed);
    }

    #[test]
    fn partial_gcd_finds_a_fraction_from_its_series(field in fields(), degrees in [0..20usize, 0..20], seed: u64) {
        let polys = PolyRing::new(field.clone());
        let top = monic(&field, degrees[0], seed);
        let bottom = polys.poly(monic(&field, degrees[1], !seed).into_coefficients().into_iter().rev().collect());
        let terms = degrees[0] + degrees[1] + 1;
        let modulus = polys.pow_u64(&polys.x(), terms as u64);
        let series = polys.mul(&top, &polys.series_inverse(&bottom, terms).unwrap());
        let series = polys.rem(&series, &modulus).unwrap();
        let (r, t) = polys.partial_extended_gcd(&modulus, &series, degrees[0] + 1);
        prop_assert!(!t.is_zero() && t.degree() <= bottom.degree());
        prop_assert!(polys.mul(&r, &bottom) == polys.mul(&t, &top));
    }

    #[test]
    fn lagrange_polynomials_omit_one_root(field in fields(), count in 1..30usize, seed: u64) {
        let (polys, nodes) = (PolyRing::new(field.clone()), draw(&field, count, &mut rng(seed)));
        let vanishing = coefficients::from_roots(&field, &nodes);
        let (numerator, denominator) = coefficients::lagrange(&field, &vanishing, &nodes[0]);
        prop_assert!(polys.poly(numerator) == polys.from_roots(&nodes[1..]));
        let gaps = nodes[1..].iter().map(|node| field.sub(&nodes[0], node));
        prop_assert!(denominator == gaps.fold(field.one(), |all, gap| field.mul(&all, &gap)));
    }

    #[test]
    fn products_on_lanes(lengths in [0..100usize, 0..100], seed: u64) {
        let prime = |bits: u32| (1..).map(|k| (1 << bits) + 1 - 256 * k).find(|&n| ff_ext::is_prime_u64(n));
        simd::run(prime(48).unwrap(), Products::<48>(lengths, seed)).unwrap();
        simd::run(prime(50).unwrap(), Products::<50>(lengths, seed)).unwrap();
    }

    #[test]
    fn quotient_rings(field in fields(), degree in 1..150usize, seed: u64) {
        let (polys, modulus) = (PolyRing::new(field.clone()), monic(&field, degree, seed));
        let ring = QuotientRing::new(field.clone(), &modulus).unwrap();
        let long = monic(&field, 4 * degree, !seed);
        let a = ring.reduce(&long);
        prop_assert!(a == polys.rem(&long, &modulus).unwrap());
        prop_assert!(ring.square(&a) == polys.rem(&polys.square(&a), &modulus).unwrap());
        prop_assert!(ring.x_pow(&UBig::from(1000u16)) == ring.pow_u64(&ring.x(), 1000));
        let f = polys.from_ints(&[1, 0, 0, 0, 0, 0, 0, 1]);
        prop_assert!(ring.compose(&f, &a) == ring.add(&ring.pow_u64(&a, 7), &ring.one()));
        let coprime = !field.is_zero(&polys.resultant(&a, &modulus));
        prop_assert!(ring.inverse(&a).map(|b| ring.mul(&a, &b)) == coprime.then(|| ring.one()));
    }

    #[test]
    fn factors_multiply_back(field in fields(), degrees in [0..14usize, 0..5, 0..3], seed: u64) {
        let polys = PolyRing::new(field.clone());
        let part = |k: usize| polys.pow_u64(&monic(&field, degrees[k], seed ^ k as u64), [1, 2, 6][k]);
        let f = polys.mul(&part(0), &polys.mul(&part(1), &part(2)));
        let factors = polys.factor(&f).unwrap();
        prop_assert!(factors.iter().all(|(g, _)| polys.is_irreducible(g)));
        prop_assert!(factors.windows(2).all(|pair| pair[0].0 != pair[1].0));
        let powers = factors.iter().map(|(g, e)| polys.pow_u64(g, *e as u64));
        prop_assert_eq!(&powers.fold(polys.one(), |all, g| polys.mul(&all, &g)), &f);
        let linear = factors.iter().filter(|(g, _)| g.degree() == Some(1));
        let mut roots: Vec<_> = linear.map(|(g, e)| (field.neg(&g.coefficients()[0]), *e)).collect();
        roots.sort_by_key(|(root, _)| field.index(root));
        prop_assert_eq!(polys.roots(&f).unwrap(), roots);
        prop_assert_eq!(polys.parse(&polys.format(&f, "Y"), "Y").unwrap(), f);
    }
}

#[test]
fn evaluation_and_interpolation() {
    for (field, count) in
        [(gf("2", 8), 256), (gf("2^61-1", 1), 2100), (gf("7", 1), 1), (gf("7", 1), 0)]
    {
        let polys = PolyRing::new(field.clone());
        let points: Vec<_> = field.elements().take(count).collect();
        let f = polys.poly(draw(&field, count, &mut rng(1)));
        let values = polys.evaluate_many(&f, &points);
        assert!(points.iter().zip(&values).step_by(29).all(|(x, y)| polys.evaluate(&f, x) == *y));
        assert!(polys.interpolate(&points, &values).unwrap() == f);
        assert!(
            polys
                .evaluate_many(&polys.from_roots(&points), &points)
                .iter()
                .all(|y| field.is_zero(y))
        );
    }
}

#[test]
fn irreducibles_are_as_many_as_gauss_counts() {
    for (p, n, degree, expected) in [("2", 1, 10, 99), ("3", 1, 6, 116), ("2", 2, 4, 60)] {
        let field = gf(p, n);
        let (polys, all): (_, Vec<_>) = (PolyRing::new(field.clone()), field.elements().collect());
        let q = all.len();
        let poly =
            |k: usize| polys.poly((0..=degree).map(|j| all[k / q.pow(j) % q].clone()).collect());
        let monics = q.pow(degree)..2 * q.pow(degree);
        assert_eq!(monics.filter(|&k| polys.is_irreducible(&poly(k))).count(), expected);
    }
    // Factors too large for the early search, of a degree that divides the whole and of one that does not.
    let polys = PolyRing::new(gf("3", 1));
    let f = polys.irreducible(40).unwrap();
    let reverse = polys.poly(f.coefficients().iter().rev().cloned().collect());
    for g in [reverse, polys.irreducible(41).unwrap()] {
        assert!(polys.is_irreducible(&g) && !polys.is_irreducible(&polys.mul(&f, &g)));
    }
}

#[test]
fn values_from_pari() {
    let polys = PolyRing::new(gf("431", 2));
    let parse = |text| polys.parse(text, "x").unwrap();
    let resultant = polys.resultant(&parse("x^5 + i*x + 3"), &parse("(i + 2)*x^3 + 7*x + i"));
    assert_eq!(polys.base().format(&resultant), "396*i + 123");
    let factors = polys.factor(&parse("x^7 + i*x^2 + 5")).unwrap();
    let factors: Vec<_> = factors.iter().map(|(g, _)| polys.format(g, "x")).collect();
    assert_eq!(
        factors,
        [
            "x + 253*i + 408",
            "x^2 + (426*i + 4)*x + 100*i + 132",
            "x^4 + (183*i + 19)*x^3 + (124*i + 47)*x^2 + (38*i + 265)*x + 177*i + 248"
        ]
    );
}

#[test]
fn refusals() {
    let field = gf("7", 1);
    let polys = PolyRing::new(field.clone());
    assert_eq!(polys.div_rem(&polys.x(), &polys.zero()), Err(Error::NotInvertible));
    assert_eq!(polys.roots(&polys.zero()), Err(Error::ZeroPolynomial));
    let ones = [field.one(), field.one()];
    assert_eq!(polys.interpolate(&ones, &ones), Err(Error::RepeatedPoint));
}

/// Each route of the root finder, with many roots, few and none, in the prime field and beyond it.
#[test]
fn the_roots_are_those_that_were_put_in() {
    let large = [("2^127-1", 2), ("2^89-1", 2), ("2^64+13", 2), ("2^61-1", 2), ("2^61-1", 5)];
    let small = [("3", 1), ("3", 2), ("5", 1), ("1009", 1), ("7", 3), ("2", 9), ("2^127-1", 1)];
    for (p, degree) in large.into_iter().chain(small) {
        let field = gf(p, degree);
        let (polys, mut rng) = (PolyRing::new(field.clone()), rng(degree as u64));
        for (count, integers, rootless) in [(0, 0, 5), (1, 0, 3), (3, 0, 0), (0, 9, 2), (37, 4, 3)]
        {
            let mut roots = draw(&field, count, &mut rng);
            roots.extend((0..integers).map(|n| field.int(n / 2 * 3 + n)));
            roots.extend(roots.first().cloned());
            let other =
                if rootless > 0 { polys.irreducible(rootless).unwrap() } else { polys.int(1) };
            let found = polys.roots(&polys.mul(&polys.from_roots(&roots), &other)).unwrap();
            let found = found.into_iter().flat_map(|(root, times)| vec![root; times]);
            roots.sort_by_key(|root| field.index(root));
            assert_eq!(found.collect::<Vec<_>>(), roots, "{field}");
        }
    }
}

#[test]
fn prepared_radicals_find_each_root_that_exists() {
    for (p, degree) in [("2", 6), ("7", 1), ("11", 1), ("163", 1), ("2^4*3^3-1", 2)] {
        let field = gf(p, degree);
        for prime in [2, 3, 5] {
            let radical = ff_ext::__shared::Radical::new(&field, prime.into());
            for a in draw(&field, 30, &mut rng(1)).iter().filter(|a| !field.is_zero(a)) {
                let power = |root: &_| field.pow_u64(root, prime.into());
                let expected = field.nth_root(a, prime).map(|root| power(&root));
                assert_eq!(radical.root(a).as_ref().map(power), expected);
                assert_eq!(power(&radical.root(&power(a)).unwrap()), power(a));
            }
        }
    }
}
