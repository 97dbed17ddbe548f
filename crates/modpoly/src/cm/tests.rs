//! Both methods against each other, and against PARI.

use ff_ext::{Gf, IBig, PolyRing, Prime, Ring, UBig};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use super::*;
use crate::{ClassMethod, ClassPolynomial, ErrorKind, Invariant, hilbert};

fn eta_quotients() -> impl Iterator<Item = Invariant> {
    Invariant::ALL.iter().copied().filter(|g| g.double_eta().is_some())
}

/// Whether the CRT method applies. If so it must give what the other gives.
fn compare(size: u64, invariant: Invariant, modulus: Option<UBig>) -> bool {
    let request = ClassPolynomial::new(-IBig::from(size)).invariant(invariant);
    let request = modulus.into_iter().fold(request, ClassPolynomial::modulus);
    match request.clone().method(ClassMethod::Crt).compute() {
        Err(error) if error.kind() == ErrorKind::Invalid => return false,
        outcome => {
            let expected = request.clone().method(ClassMethod::Complex).compute();
            assert_eq!(outcome.unwrap(), expected.unwrap(), "{request:?}");
        }
    }
    true
}

fn random_modulus(rng: &mut ChaCha8Rng) -> Option<UBig> {
    let number = UBig::from(rng.next_u64() >> (rng.next_u32() % 64) | 2);
    [None, Some(number.pow(3)), Some(number)].into_iter().nth(rng.next_u32() as usize % 3)?
}

/// Weber's root depends on D modulo 96, and so do the conditions at 2 and 3 of the others.
#[test]
fn the_methods_agree_in_every_class_of_discriminants() {
    let (mut rng, mut others) = (ChaCha8Rng::seed_from_u64(25), 0);
    for class in (0..96).filter(|class| matches!(class % 4, 0 | 3)) {
        let size = class + 96 * (10 + rng.next_u64() % 200);
        for invariant in [Invariant::J, Invariant::Weber] {
            assert!(compare(size, invariant, random_modulus(&mut rng)), "{size}");
        }
        for invariant in eta_quotients().chain([Invariant::Gamma2]) {
            if rng.next_u32().is_multiple_of(4) {
                others += usize::from(compare(size, invariant, random_modulus(&mut rng)));
            }
        }
    }
    assert!(others > 30, "{others}");
}

#[test]
fn they_agree_on_the_least_discriminants_and_on_conductors() {
    let orders = [3 << 12, 4 * 6561, 7 * 29 * 29, 3 * 101 * 101, 15 * 25 * 49];
    for size in (7..48).filter(|size| matches!(size % 4, 0 | 3)).chain(orders) {
        assert!(compare(size, Invariant::Weber, None), "{size}");
    }
}

/// In these, some multiples of the roots by roots of unity have the same sum as the roots.
#[test]
fn a_small_trace_does_not_mislead() {
    for (size, name) in [(63, "w2w7e1"), (116, "w2w5e1"), (164, "w3w5"), (356, "w5w7")] {
        assert!(compare(size, name.parse().unwrap(), None));
    }
}

/// The value of `polclass` at 12345, modulo 2⁶¹ − 1.
#[test]
fn the_other_invariants_are_those_of_pari() {
    const PRIME: u64 = (1 << 61) - 1;
    let cases: [(i64, &str, u64); _] = [
        (-3212, "gamma2", 800444192789090791),
        (-3431, "w2w3e1", 244390525478823655),
        (-3635, "w3w3e1", 918873778447283485),
        (-3871, "w2w5e1", 192569613881625046),
        (-4063, "w2w7e1", 1830695722505021405),
        (-4271, "w3w5e1", 1384931890833073214),
        (-4479, "w3w7e1", 953971401698063166),
        (-4703, "w2w3e2", 397314220351837567),
        (-4904, "w2w5e2", 966322010674196352),
        (-5112, "w2w13e1", 2200571507625889826),
        (-5327, "w2w7e2", 481712961739295370),
        (-5540, "w3w3e2", 1052984438480179764),
        (-5759, "w5w7", 2282273328959852784),
        (-6023, "w3w13", 1229048492077327530),
    ];
    for (discriminant, name, expected) in cases {
        let request = ClassPolynomial::new(discriminant).invariant(name.parse().unwrap());
        let terms = request.modulus(PRIME).compute().unwrap();
        let value =
            terms.iter().rfold(IBig::ZERO, |sum, term| (sum * 12345 + term) % IBig::from(PRIME));
        assert_eq!(value, expected.into(), "{discriminant}, {name}");
    }
}

#[test]
fn a_subgroup_leads_to_a_root_for_every_function() {
    let (control, mut split) = (Control::from(crate::Control::new()), 0);
    let saving = Saving { workdir: None, shard: None };
    for size in [100_191u64, 120_120, 101_651] {
        let discriminant = forms::discriminant(&-IBig::from(size)).unwrap();
        let prime = (1u64 << 30..).find_map(|u| Prime::new(u * u + size).ok()).unwrap();
        let (field, expected) = (Gf::prime(&prime), hilbert(-IBig::from(size)).unwrap());
        let ring = PolyRing::new(field.clone());
        let expected = ring.poly(expected.iter().map(|term| field.reduce(term)).collect());
        for function in Function::all(&discriminant, true) {
            let plan = Plan::new(function, true, &control.reports).unwrap();
            let tower = plan.tower(&field, saving, &control).unwrap().unwrap();
            let sum = ring.roots(&tower.first()).unwrap().remove(0).0;
            let root = ring.roots(&tower.second(&sum)).unwrap().remove(0).0;
            let j = plan.function.j(&field, &root).unwrap().unwrap();
            assert!(field.is_zero(&ring.evaluate(&expected, &j)), "{}", plan.function.invariant());
            split += usize::from(plan.cosets > 1);
        }
    }
    assert!(split > 10, "{split}");
}

#[test]
fn a_class_polynomial_and_no_neighbour_of_it_is_recognised() {
    for size in (3..200).chain([1555, 5711]).filter(|size| matches!(size % 4, 0 | 3)) {
        let mut polynomial = hilbert(-size).unwrap();
        assert_eq!(crate::class_discriminant(&polynomial).unwrap(), Some((-size).into()));
        let j = (polynomial.len() == 2).then(|| -&polynomial[0]);
        assert!(j.is_none_or(|j| crate::cm_discriminant(j) == Some((-size).into())));
        polynomial[0] += 1;
        assert_eq!(crate::class_discriminant(&polynomial).unwrap(), None);
    }
    for polynomial in [&[][..], &[1], &[0, 2], &[1, 0, 1], &[1, 1 << 62, 1]] {
        let polynomial: Vec<_> = polynomial.iter().map(|&term: &i64| IBig::from(term)).collect();
        assert_eq!(crate::class_discriminant(&polynomial).unwrap(), None);
    }
}

/// No test can afford a discriminant that has such primes.
#[test]
fn products_are_right_at_the_widest_primes() {
    use ff_ext::{
        Fp64,
        simd::{self, Kernel, Lanes},
    };

    struct Runs<'a>(&'a Fp64, &'a [u64], usize);

    impl Kernel for Runs<'_> {
        type Output = Vec<u64>;
        const MODULUS_BITS: u32 = site::PRIME_BITS;

        fn run<L: Lanes>(self, lanes: L) -> Vec<u64> {
            product::of_runs(&lanes, self.0, self.1, self.2, &crate::Control::new()).unwrap()
        }
    }
    let (prime, mut rng) = ((1 << 50) - 27, ChaCha8Rng::seed_from_u64(1));
    let field = Fp64::new(prime).unwrap();
    let roots: Vec<_> = (0..9000).map(|_| rng.next_u64() % prime).collect();
    for degree in [9, 1000, 9000] {
        let found = simd::run(prime, Runs(&field, &roots, degree)).unwrap();
        for (roots, found) in roots.chunks(degree).zip(found.chunks(degree)) {
            let roots: Vec<_> = roots.iter().map(|&root| field.element(root)).collect();
            let expected = ff_ext::coefficients::from_roots(&field, &roots);
            assert!(expected.iter().zip(found).all(|(a, &b)| field.value(a) == b), "{degree}");
        }
    }
}
