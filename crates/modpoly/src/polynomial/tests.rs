use ff_ext::{Arithmetic, Fp64, IBig, Quadratic, Ring, Zmod64};

use super::{Layout, ModularPolynomial};
use crate::{Error, Invariant, Job, compute};

const PHI_2: &str = "X^3 - X^2*Y^2 + 1488*X^2*Y - 162000*X^2 + 1488*X*Y^2 + 40773375*X*Y \
                     + 8748000000*X + Y^3 - 162000*Y^2 + 8748000000*Y - 157464000000000";

#[test]
fn displays_and_lists_its_terms() {
    let phi = compute(2).unwrap();
    assert_eq!(phi.to_string(), PHI_2);
    assert_eq!((phi.terms().count(), phi.half_terms().count()), (11, 7));
    assert_eq!(phi.coefficient(usize::MAX, 0), IBig::ZERO);
    assert_eq!(phi.derivative(usize::MAX, 1).to_string(), "0");
    assert_eq!(phi.derivative(2, 0).to_string(), "6*X - 2*Y^2 + 2976*Y - 324000");
    let weber = Job::new(5).invariant(Invariant::Weber).compute().unwrap();
    assert_eq!(weber.to_string(), "X^6 - X^5*Y^5 + 4*X*Y + Y^6");
}

#[test]
fn level_one_is_antisymmetric() {
    let (phi, field) = (compute(1).unwrap(), Fp64::new(7).unwrap());
    assert_eq!(phi.to_string(), "X - Y");
    assert_eq!(phi.reduce(&7u8.into()).unwrap().to_string(), "X + 6*Y");
    assert_eq!(phi.instantiate_integer(&5.into()), [5.into(), IBig::NEG_ONE]);
    assert_eq!(phi.evaluate(&field, &field.int(5), &field.int(2)).unwrap(), field.int(3));
}

#[test]
fn values_over_z_reduce_to_values_in_a_field() {
    let (phi, field) = (compute(6).unwrap(), Fp64::new(1009).unwrap());
    for (x_order, y_order) in [(0, 0), (1, 0), (2, 1), (0, 13)] {
        let derivative = phi.derivative(x_order, y_order);
        let over_z = derivative.instantiate_integer(&(-77).into());
        let reduced: Vec<_> = over_z.iter().map(|entry| field.reduce(entry)).collect();
        assert_eq!(reduced, derivative.coefficients_at(&field, &field.int(-77)).unwrap());
    }
    // Φ₂(0, Y) = (Y − 54000)³.
    let cube = [-54_000i64.pow(3), 3 * 54_000i64.pow(2), -162_000, 1].map(IBig::from);
    assert_eq!(compute(2).unwrap().instantiate_integer(&IBig::ZERO), cube);
}

#[test]
fn a_modulus_serves_its_divisors_alone() {
    let phi = Job::new(3).modulus(35u8).compute().unwrap();
    assert_eq!(phi.reduce(&7u8.into()).unwrap(), Job::new(3).modulus(7u8).compute().unwrap());
    assert!(matches!(phi.reduce(&1u8.into()), Err(Error::ModulusTooSmall)));
    let field = Fp64::new(11).unwrap();
    let refused = phi.instantiate(&field, &field.one());
    assert!(matches!(refused, Err(Error::IncompatibleModulus { .. })));
}

#[cfg(feature = "serde")]
#[test]
fn serde_keeps_version_one_and_refuses_malformed_records() {
    const STORED: &str = r#"{"version":1,"level":5,"invariant":"weber","modulus":"7","terms":[[6,0,"1"],[5,5,"6"],[1,1,"4"]]}"#;
    let phi = Job::new(5).invariant(Invariant::Weber).modulus(7u8).compute().unwrap();
    assert_eq!(serde_json::to_string(&phi).unwrap(), STORED);
    let read = |text: &str| serde_json::from_str::<ModularPolynomial>(text);
    assert_eq!(read(STORED).unwrap(), phi);
    for (good, bad) in [(":1,", ":2,"), ("[1,1,", "[2,1,"), ("\"4\"", "\"7\""), ("[1,1,", "[5,5,")]
    {
        assert!(read(&STORED.replace(good, bad)).is_err(), "{bad}");
    }
}

fn assert_prepared_agrees<R: Ring>(phi: &ModularPolynomial, ring: &R, x: &R::Elem, y: &R::Elem) {
    fn shared(_: &(impl Send + Sync)) {}
    let prepared = phi.prepare(ring).unwrap();
    shared(&prepared);
    let (polys, values) = (prepared.partials_at(x), prepared.partials(x, y));
    assert_eq!((&prepared.at(x), &prepared.evaluate(x, y)), (&polys.value, &values.value));
    for (x_order, y_order, poly, value) in [
        (0, 0, polys.value, values.value),
        (1, 0, polys.dx, values.dx),
        (0, 1, polys.dy, values.dy),
        (2, 0, polys.dxx, values.dxx),
        (1, 1, polys.dxy, values.dxy),
        (0, 2, polys.dyy, values.dyy),
    ] {
        let derivative = phi.derivative(x_order, y_order);
        let term = |(i, j, c): (usize, usize, IBig)| {
            let monomial = ring.mul(&ring.pow_u64(x, i as u64), &ring.pow_u64(y, j as u64));
            ring.mul(&ring.reduce(&c), &monomial)
        };
        let sum = derivative.terms().map(term).fold(ring.zero(), |a, b| ring.add(&a, &b));
        assert_eq!((&value, &derivative.evaluate(ring, x, y).unwrap()), (&sum, &sum), "{phi:?}");
        assert_eq!(poly, derivative.instantiate(ring, x).unwrap());
    }
}

#[test]
fn a_prepared_polynomial_agrees_with_the_sum_of_its_terms() {
    let (field, ring) = (Fp64::new(1009).unwrap(), Zmod64::new(12).unwrap());
    let extension = Quadratic::new(field.clone());
    let (j, gamma2, weber) = (Invariant::J, Invariant::Gamma2, Invariant::Weber);
    for (level, invariant) in [(1, j), (4, j), (2, gamma2), (7, gamma2), (5, weber), (29, weber)] {
        let job = Job::new(level).invariant(invariant);
        let phi = job.compute().unwrap();
        assert_prepared_agrees(&phi, &field, &field.int(77), &field.int(-5));
        assert_prepared_agrees(&phi, &field, &field.zero(), &field.zero());
        assert_prepared_agrees(&phi, &ring, &ring.int(5), &ring.int(2));
        let x = [field.int(3), field.int(8)];
        let value = job.prepare(&field).unwrap().at_in(&extension, &x);
        assert_eq!(value, phi.instantiate(&extension, &x).unwrap());
    }
    let job = Job::new(3).modulus(35u8);
    for refused in [job.prepare(&field), job.compute().unwrap().prepare(&field)] {
        assert!(matches!(refused, Err(Error::IncompatibleModulus { .. })));
    }
}

/// Müller's canonical polynomial of level 3: (X + 27)(X + 3)³ − XY.
#[test]
fn a_rectangular_polynomial_has_no_mirror_images() {
    let layout = Layout::classical(3).unwrap().rectangular(4, 1);
    assert!(layout.positions().eq((0..5).rev().flat_map(|i| [(i, 0), (i, 1)])));
    assert!(layout.positions().enumerate().all(|(k, (i, j))| layout.index(i, j) == Some(k)));
    assert_eq!((layout.index(0, 2), layout.index(5, 0)), (None, None));
    assert!(layout.whole_row(1).eq(6..8));
    let table = [1, 0, 36, 0, 270, 0, 756, -1, 729, 0].map(IBig::from).to_vec();
    let phi = ModularPolynomial::from_table(layout, None, table);
    assert_eq!(phi.to_string(), "X^4 + 36*X^3 + 270*X^2 - X*Y + 756*X + 729");
    assert_eq!(phi.instantiate_integer(&2.into()), [29 * 125, -2].map(IBig::from));
    let field = Fp64::new(1009).unwrap();
    assert_prepared_agrees(&phi, &field, &field.int(2), &field.int(9));
}
