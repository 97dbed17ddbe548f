use sha2::{Digest, Sha256};

use super::*;
use crate::{ClassPolynomial, UBig, hilbert_class_polynomial, hilbert_class_polynomial_mod};

const PRIME: u64 = (1 << 61) - 1;

fn class_polynomial(discriminant: i64) -> Vec<IBig> {
    hilbert_class_polynomial(&discriminant.into()).unwrap()
}

fn horner<'a>(leading_first: impl Iterator<Item = &'a IBig>, at: u64) -> IBig {
    let prime = &IBig::from(PRIME);
    leading_first.fold(IBig::ZERO, |sum, next| ((sum * at + next) % prime + prime) % prime)
}

/// The value at 12345 modulo 2⁶¹ − 1.
fn fingerprint(polynomial: &[IBig]) -> IBig {
    horner(polynomial.iter().rev(), 12345)
}

#[test]
fn small_polynomials_are_the_known_ones() {
    for (discriminant, j) in [(-3, 0i64), (-4, 1728), (-12, 54000), (-163, -640320i64.pow(3))] {
        assert_eq!(class_polynomial(discriminant), [-j, 1].map(IBig::from));
    }
    assert_eq!(class_polynomial(-23), [12771880859375i64, -5151296875, 3491750, 1].map(IBig::from));
}

#[test]
fn every_discriminant_to_500_agrees_with_pari() {
    let discriminants = (3..=500).filter(|d| matches!(d % 4, 0 | 3));
    let values: Vec<_> = discriminants.map(|d| fingerprint(&class_polynomial(-d))).collect();
    assert_eq!(horner(values.iter(), 3), IBig::from(1140216743550733143u64));
}

#[test]
fn larger_discriminants_agree_with_pari() {
    let cases: [(i64, usize, u64); _] = [
        (-151, 7, 1514856054691955346),
        (-1555, 4, 1308559007914134090),
        (-4027, 9, 1439393610109537530),
        (-9999, 88, 555066666480326500),
        (-16384, 32, 1568323316705081397),
        (-3675, 12, 1662765082930219016),
        (-100003, 39, 1113186885199295643),
        (-120120, 128, 1653337778457870001),
    ];
    for (discriminant, degree, value) in cases {
        let polynomial = class_polynomial(discriminant);
        assert_eq!((polynomial.len() - 1, fingerprint(&polynomial)), (degree, value.into()));
    }
}

#[test]
fn too_little_precision_is_an_error_and_never_a_wrong_answer() {
    let discriminant = &Discriminant::new(-1555).unwrap();
    let (forms, truth) = (forms::up_to_inverse(discriminant), class_polynomial(-1555));
    let mut failures = 0;
    for precision in 64..400 {
        match from_forms(discriminant, &forms, precision, &Control::new()) {
            Ok(polynomial) => assert_eq!(polynomial, truth),
            Err(_) => failures += 1,
        }
    }
    assert!((150..250).contains(&failures), "{failures}");
}

#[test]
fn bad_discriminants_are_refused() {
    for number in [0, 1, 5, -1, -2, -5, -6] {
        assert!(matches!(hilbert_class_polynomial(&number.into()), Err(Error::NotDiscriminant(_))));
    }
    let error = hilbert_class_polynomial(&-IBig::from(10).pow(30)).unwrap_err();
    assert!(error.to_string().contains("limit of 1000000000000000"), "{error}");
}

/// SHA-256 of PARI's coefficients, one a line and constant first.
#[test]
fn whole_polynomials_agree_with_pari() {
    fn digest(coefficients: &[impl std::fmt::Display]) -> String {
        let text: String = coefficients.iter().map(|c| format!("{c}\n")).collect();
        Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
    }
    for (discriminant, expected) in [
        (-3, "82c1315e6c757f33c4a77ca58b2a184f5a88614470c05ec77f3d28918db6b8ae"),
        (-4, "b1a3bbbd9cb9ddcce82c0f0701ce60c6ae5c2b668b0bf76358f28e59b3fe6f0f"),
        (-15, "f4fdbd06f717e92cb308299d04a61977a517596aae3d57807db74713d4c045fa"),
        (-23, "03b30794eb10de441e61f874073d92fccf2bc0f8b364847972017c7cfd74c341"),
        (-28, "39194c46ef1ada3167631b34fb645512095ce79cc1937dcb76e7dcb12d581dd7"),
        (-151, "c390ca842be94fc15aaf20fc65aff763eedf8a48059dd1f8f0f8de144a5f683c"),
        (-1555, "7a958dc4447a000d821d25accdb0fb5643dc349c6b95e82ec86113a28031a768"),
    ] {
        assert_eq!(digest(&class_polynomial(discriminant)), expected, "{discriminant}");
    }
    let reduced = hilbert_class_polynomial_mod(&(-4027).into(), &1000003u32.into()).unwrap();
    let expected = "ae7b98cbb18bada998629c921c07f0bd8e9541fdf4e3cc74d1e2fa7812865413";
    assert_eq!(digest(&reduced), expected);
}

#[test]
fn a_modulus_under_2_is_refused() {
    for modulus in [UBig::ZERO, UBig::ONE] {
        let result = hilbert_class_polynomial_mod(&(-23).into(), &modulus);
        assert!(matches!(result, Err(Error::ModulusTooSmall)));
    }
}

#[test]
fn every_stage_reports_to_its_end_and_can_be_cancelled() {
    use std::sync::{Arc, Mutex};

    let weber = ["height", "exponential", "singular moduli", "product"];
    let over_z = ["descent to γ₂", "checking", "lifting", "descent to j", "checking", "lifting"];
    for (request, roots, descent) in [
        (ClassPolynomial::new(-151), &weber[1..], &[][..]),
        (ClassPolynomial::new(-5711), &weber, &over_z),
        (ClassPolynomial::new(-5711).modulus(1000u16), &weber, &["descent at 2", "descent to j"]),
    ] {
        let finished = Arc::new(Mutex::new(Vec::new()));
        let sink = finished.clone();
        let control = Control::new().on_progress(move |report| {
            sink.lock().unwrap().extend((report.done == report.total).then_some(report.stage));
        });
        request.clone().control(control).compute().unwrap();
        let stages = [roots, descent].concat();
        assert_eq!(*finished.lock().unwrap(), stages);

        for stage in stages {
            let token = crate::CancelToken::new();
            let control = Control::new().cancel_token(token.clone()).on_progress(move |report| {
                if report.stage == stage {
                    token.cancel();
                }
            });
            let outcome = request.clone().control(control).compute();
            assert!(matches!(outcome, Err(Error::Cancelled)), "{stage}");
        }
    }
}

#[test]
fn the_numerals_are_those_of_the_integers() {
    for discriminant in [-3, -23, -5711, -9999] {
        let expected: Vec<_> = class_polynomial(discriminant).iter().map(IBig::to_string).collect();
        let (request, mut list, mut sum) = (ClassPolynomial::new(discriminant), vec![], vec![]);
        request.write_coefficients(&mut list, ",").unwrap();
        request.write_expression(&mut sum).unwrap();
        assert_eq!(list, expected.join(",").as_bytes());
        assert_eq!(sum, ff_ext::text::format_coefficients(&expected, "X").as_bytes());
        let mut full = [0; 0];
        assert!(matches!(request.write_expression(&mut &mut full[..]), Err(Error::Io(_))));
    }
}

#[test]
fn what_cannot_fit_is_refused_before_any_work() {
    let control = Control::new().on_progress(|report| panic!("{report:?}"));
    let outcome = ClassPolynomial::new(-2557415807i64).control(control).compute();
    assert!(matches!(outcome, Err(Error::Limit { .. })));
}
