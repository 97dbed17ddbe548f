use std::sync::{Arc, Mutex};

use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Gf, IBig, Prime, Ring, UBig, is_prime_u64};
use proptest::{
    prelude::*,
    test_runner::{RngSeed, TestRunner},
};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use sha2::{Digest, Sha256};

use super::*;
use crate::io::Format;

const METHODS: [Method; 5] =
    [Method::Auto, Method::Direct, Method::Crt, Method::Descent, Method::Qexp];

/// The first 64 bits of the SHA-256 of the table in Sutherland's format.
fn digest(job: &Job) -> u64 {
    let mut text = Vec::new();
    job.write(&mut text, Format::Sutherland).unwrap();
    u64::from_be_bytes(Sha256::digest(&text)[..8].try_into().unwrap())
}

/// Runs jobs by named methods, and counts the results that each method has given.
#[derive(Default)]
struct Tally(Mutex<Vec<Method>>);

impl Tally {
    /// The result, unless the method refuses for a reason that `docs/methods.md` gives.
    /// `at_ordinary` says that this is a single value at an ordinary j.
    fn run<T>(
        &self,
        job: &Job,
        p: Option<&UBig>,
        at_ordinary: bool,
        call: impl Fn(Job) -> Result<T, Error>,
    ) -> Option<T> {
        let announced = Arc::new(Mutex::new(Vec::new()));
        let sink = announced.clone();
        let result = call(job.clone().on_method(move |method| sink.lock().unwrap().push(method)));
        let (method, level) = (job.method, job.level);
        let (is_j, is_direct) = (job.invariant == Invariant::J, method == Method::Direct);
        let is_documented = |error: &Error| match error {
            _ if matches!(method, Method::Auto | Method::Qexp) => false,
            Error::MethodDoesNotApply { .. } if method == Method::Descent => {
                level < 5 || job.invariant.name().starts_with(['a', 'c'])
            }
            Error::MethodDoesNotApply { .. } => !is_j || is_direct && p.is_none(),
            Error::NotPrime { .. } => {
                !is_prime_u64(level) || is_direct && !p.is_some_and(ff_ext::is_prime)
            }
            Error::CharacteristicIsLevel { .. } => is_direct && p == Some(&level.into()),
            Error::TooFewSupersingular { prime, .. } => is_direct && prime / 12u8 <= level.into(),
            Error::Torsion(isogeny_torsion::Error::Ordinary) => is_direct && at_ordinary,
            _ => false,
        };
        if result.as_ref().is_err_and(is_documented) {
            return None;
        }
        let (result, announced) = (result.unwrap(), announced.lock().unwrap());
        assert!(!announced.is_empty() && !announced.contains(&Method::Auto), "{job:?}");
        assert!(method == Method::Auto || announced.iter().all(|&ran| ran == method), "{job:?}");
        // Level 1 needs no method.
        self.0.lock().unwrap().extend((level > 1).then_some(method));
        Some(result)
    }

    fn assert_each_method_ran(&self, times: usize) {
        let ran = self.0.lock().unwrap();
        let counts = METHODS.map(|method| ran.iter().filter(|&&other| other == method).count());
        assert!(counts.iter().all(|&count| count >= times), "{METHODS:?} ran {counts:?} times");
    }
}

#[test]
fn tables_have_the_digests_of_those_of_pari_and_kohel() {
    for (level, invariant, expected) in [
        (2, Invariant::J, 0x5cc1f074cbd56c2d),
        (3, Invariant::J, 0x0d4d0120333a4e6a),
        (4, Invariant::J, 0x2ba6544fd44c086a),
        (5, Invariant::J, 0xe3b3ad1e7ac2aabb),
        (12, Invariant::J, 0xec4bbdff2be42db3),
        (25, Invariant::J, 0x7d140e8fd19ffeff),
        (53, Invariant::J, 0x9dba7669992d28e5),
        (101, Invariant::J, 0xdb05472830bb8629),
        (2, Invariant::Gamma2, 0x6c38579a0d7110ef),
        (101, Invariant::Gamma2, 0xb639e899b3ba3a80),
        (23, Invariant::Weber, 0x1b209fd663e61ccd),
        (101, Invariant::Weber, 0xeabce1bda7f3c6b7),
    ] {
        assert_eq!(digest(&Job::new(level).invariant(invariant)), expected, "{invariant} {level}");
    }
    assert_eq!(digest(&Job::new(31).modulus(UBig::ONE << 64)), 0x5a90ce332e2aa184);
    assert_eq!(digest(&Job::new(31).modulus(UBig::from(3u8).pow(50))), 0x564503301b115117);
}

#[test]
fn kroneckers_congruence_holds() {
    for level in (2..40).filter(|&level| is_prime_u64(level)) {
        let (l, minus_one) = (level as usize, IBig::from(level - 1));
        let expected = [
            (l + 1, 0, IBig::ONE),
            (l, l, minus_one.clone()),
            (1, 1, minus_one),
            (0, l + 1, IBig::ONE),
        ];
        let phi = compute(level).unwrap().reduce(&level.into()).unwrap();
        assert_eq!(phi.terms().collect::<Vec<_>>(), expected);
        assert_eq!(Job::new(level).modulus(level).compute().unwrap(), phi);
    }
}

/// The coefficient of Yˡ in Φᶠ(2, Y) mod 2³¹ − 1, as published with Leroux's evaluation code.
#[test]
fn a_weber_value_is_the_published_one() {
    let job = Job::new(211).invariant(Invariant::Weber).modulus(i32::MAX as u32);
    assert_eq!(job.evaluate_integer(&2.into()).unwrap()[211], 47_746_043.into());
}

fn requests() -> impl Strategy<Value = Job> {
    // Half of the requests are of the kind that every method covers.
    let any_kind = (1..20u64, proptest::sample::select(Invariant::ALL));
    let common = (proptest::sample::select(&[2, 3, 5, 7, 11, 13]), Just(Invariant::J));
    (prop_oneof![any_kind, common], any::<u64>(), 0..3usize)
        .prop_filter("the invariant has the level", |&((level, invariant), ..)| {
            crate::polynomial::Layout::new(level, invariant).is_ok()
        })
        .prop_map(|((level, invariant), seed, threads)| {
            Job::new(level).invariant(invariant).seed(seed).threads(threads)
        })
}

fn primes() -> impl Strategy<Value = u64> {
    prop_oneof![2..20u64, 20..3000u64, 1 << 49..u64::MAX - 100]
        .prop_map(|start| (start..).find(|&n| is_prime_u64(n)).unwrap())
}

fn moduli() -> impl Strategy<Value = UBig> {
    prop_oneof![
        2 => primes().prop_map(UBig::from),
        1 => (2..40u8, 1..60usize).prop_map(|(base, exponent)| UBig::from(base).pow(exponent)),
        1 => (2..u128::MAX).prop_map(UBig::from),
    ]
}

fn runner() -> TestRunner {
    TestRunner::new(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1728),
        failure_persistence: None,
        ..ProptestConfig::default()
    })
}

#[test]
fn all_methods_agree_on_tables_and_integer_values() {
    let tally = Tally::default();
    let cases = (requests(), moduli(), any::<i64>().prop_map(IBig::from));
    let outcome = runner().run(&cases, |(job, modulus, x)| {
        let phi = job.clone().method(Method::Qexp).compute().unwrap();
        for expected in [phi.reduce(&modulus).unwrap(), phi] {
            let values =
                [0, 1, 2].map(|order| expected.derivative(order, 0).instantiate_integer(&x));
            for method in METHODS {
                let job =
                    Job { modulus: expected.modulus().cloned(), ..job.clone() }.method(method);
                if let Some(table) = tally.run(&job, expected.modulus(), false, |job| job.compute())
                {
                    prop_assert_eq!(&table, &expected, "{}", method);
                    prop_assert_eq!(&job.evaluate_integer_with_derivatives(&x).unwrap(), &values);
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
    tally.assert_each_method_ran(8);
}

#[test]
fn all_methods_agree_on_values_in_fields() {
    let (of_values, of_derivatives) = (Tally::default(), Tally::default());
    let special = proptest::option::weighted(0.7, proptest::sample::select(&[0, 1728, -3375]));
    let outcome =
        runner().run(&(requests(), primes(), 1..5usize, special), |(job, p, degree, special)| {
            let field = Gf::new(&Prime::new(UBig::from(p)).unwrap(), degree).unwrap();
            let random = field.random(&mut ChaCha8Rng::seed_from_u64(p));
            let x = special.map_or(random, |j| field.int(j));
            let is_ordinary = !Curve::from_j(field.clone(), &x).is_supersingular();
            let phi = job.clone().method(Method::Qexp).compute().unwrap();
            let expected =
                [0, 1, 2].map(|order| phi.derivative(order, 0).instantiate(&field, &x).unwrap());
            for method in METHODS {
                let (job, p) = (job.clone().method(method), Some(field.characteristic()));
                if let Some(value) =
                    of_values.run(&job, p, is_ordinary, |job| job.evaluate(&field, &x))
                {
                    prop_assert_eq!(&value, &expected[0], "{}", method);
                }
                let with_derivatives = |job: Job| job.evaluate_with_derivatives(&field, &x);
                if let Some(values) = of_derivatives.run(&job, p, false, with_derivatives) {
                    prop_assert_eq!(&values, &expected, "{}", method);
                }
            }
            Ok(())
        });
    outcome.unwrap();
    of_values.assert_each_method_ran(8);
    of_derivatives.assert_each_method_ran(8);
}

#[test]
fn refusals_name_their_cause() {
    let refusal = |job: Job| job.compute().unwrap_err().to_string();
    for (job, cause) in [
        (Job::new(0), "at least 1"),
        (Job::new(1_000_000_007), "above the limit"),
        (Job::new(100_003), "limit"),
        (Job::new(5).modulus(1u8), "at least 2"),
        (Job::new(9).method(Method::Crt), "level 9 is not prime"),
        (Job::new(3).method(Method::Descent), "at least 5"),
        (Job::new(3).invariant(Invariant::Gamma2), "other than 3"),
        (Job::new(5).method(Method::Direct), "needs a prime modulus"),
        (Job::new(5).method(Method::Direct).modulus(91u8), "91 is not prime"),
        (Job::new(5).method(Method::Direct).modulus(5u8), "equals the level"),
        (Job::new(5).method(Method::Direct).modulus(53u8), "S(53) = 5"),
    ] {
        assert!(refusal(job.clone()).contains(cause), "{}", refusal(job));
    }
}

#[test]
fn progress_is_in_order_and_can_cancel() {
    for method in [Method::Direct, Method::Crt, Method::Descent, Method::Qexp] {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let sink = reports.clone();
        let job =
            Job { modulus: (method == Method::Direct).then(|| 431u16.into()), ..Job::new(13) }
                .method(method);
        job.clone().on_progress(move |report| sink.lock().unwrap().push(report)).compute().unwrap();
        let reports = reports.lock().unwrap();
        assert!(reports.last().is_some_and(|last| last.done == last.total && last.total > 0));
        assert!(reports.windows(2).all(|pair| pair[1].done == 0 || pair[1].done >= pair[0].done));

        let token = CancelToken::new();
        let job = job.cancel_token(token.clone()).on_progress(move |_| token.cancel());
        assert!(matches!(job.compute(), Err(Error::Cancelled)));
    }
}

#[test]
fn shards_and_a_merge_give_the_same_bytes() {
    for job in [
        Job::new(23),
        Job::new(12),
        Job::new(13).method(Method::Crt),
        Job::new(67).modulus(1_000_003u32),
        Job::new(29).invariant(Invariant::Weber),
    ] {
        let (expected, directory) = (digest(&job), tempfile::tempdir().unwrap());
        let job = job.workdir(&directory);
        for index in [2, 0, 2] {
            job.shard(index, 3).unwrap();
        }
        assert_eq!((digest(&job), digest(&job)), (expected, expected));
        let other = Job::new(7).workdir(&directory).compute();
        assert!(matches!(other, Err(Error::ForeignWorkdir { .. })));
    }
}
