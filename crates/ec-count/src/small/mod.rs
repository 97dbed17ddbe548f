//! Counts over fields of at most 32 bits, or a few more, on elements of a word or a few. An element of [`Gf`] is so
//! wide that moving it would take longer than the arithmetic. The same copies serve to check other counts.

mod bits;
mod digits;
mod trits;

use dashu_int::{IBig, UBig};
use ec_weierstrass::{__shared::order_by_search, Curve};
use ff_ext::{Field, Fp64, Gf, Ring, SeededRng, control::Control};

use self::{bits::Bits, digits::Digits, trits::Trits};
use crate::{
    Error,
    check::{MISFIT, checked},
    copy::on_copy,
    limits,
};

/// Up to this size of the field in bits, baby and giant steps alone are quickest.
pub(crate) const BITS: usize = 32;

/// Up to here they are so too for a general curve over a copy in [`Digits`].
const BITS_OF_DIGITS: usize = 40;

/// Whether a curve without a shortcut is best counted here.
pub(crate) fn suits(field: &Gf) -> bool {
    limits::bits(field) <= BITS_OF_DIGITS && Digits::new(field).is_some()
}

/// Up to this prime, a sum over all x is quicker still.
const SUMMED: u64 = 1 << 12;

/// The checked order.
pub(crate) fn order(curve: &Curve<Gf>, control: &Control) -> Result<UBig, Error> {
    let field = curve.field();
    if let Some(bits) = Bits::new(field) {
        return by_search(&on_copy(curve, &bits)?, control);
    }
    if let Some(trits) = Trits::<1>::new(field) {
        return by_search(&on_copy(curve, &trits)?, control);
    }
    if let Some(digits) = Digits::new(field) {
        return by_search(&on_copy(curve, &digits)?, control);
    }
    match u64::try_from(field.order()) {
        Ok(p @ ..=SUMMED) if field.degree() == 1 => Ok(by_characters(curve, p as u32).into()),
        Ok(p) if field.degree() == 1 => by_search(&on_copy(curve, &Fp64::new(p)?)?, control),
        _ => by_search(curve, control),
    }
}

/// The one of these orders that fits the points of a curve over an extension of any size.
pub(crate) fn order_among(
    curve: &Curve<Gf>,
    orders: &[UBig],
    control: &Control,
) -> Result<UBig, Error> {
    let (field, control) = (curve.field(), &control.silent());
    if let Some(trits) = Trits::<1>::new(field) {
        fitting(&on_copy(curve, &trits)?, orders, control)
    } else if let Some(trits) = Trits::<2>::new(field) {
        fitting(&on_copy(curve, &trits)?, orders, control)
    } else if let Some(digits) = Digits::new(field) {
        fitting(&on_copy(curve, &digits)?, orders, control)
    } else {
        fitting(curve, orders, control)
    }
}

/// A single order needs no point of the twist, which would cost a quarter of the count.
fn fitting<F: Field>(curve: &Curve<F>, orders: &[UBig], control: &Control) -> Result<UBig, Error> {
    let [order] = orders else { return curve.order_among(orders, control)?.ok_or(MISFIT) };
    let q = curve.field().order();
    let point = curve.random_point_with(&mut SeededRng::new(control.seed()), control)?;
    let is_near = (IBig::from(q + 1u8) - order).sqr() <= q << 2;
    let fits = is_near && curve.mul_with(&point, order, control)?.is_infinity();
    fits.then(|| order.clone()).ok_or(MISFIT)
}

fn by_search<F: Field>(curve: &Curve<F>, control: &Control) -> Result<UBig, Error> {
    checked(curve, order_by_search(curve, control)?, control)
}

/// The solutions of y² = 4x³ + b₂x² + 2b₄x + b₆ modulo an odd prime, by finite differences.
fn by_characters(curve: &Curve<Gf>, p: u32) -> u32 {
    let add = |a: u32, b: u32| (a + b).min((a + b).wrapping_sub(p));
    let mut solutions = vec![0u8; p as usize];
    let mut square = 0;
    for y in 1..=p / 2 {
        square = add(square, 2 * y - 1);
        solutions[square as usize] = 2;
    }
    solutions[0] = 1;
    let [b2, b4, b6, _] = curve.b_invariants();
    let [b2, b4, b6] = [b2, b4, b6].map(|b| curve.field().index(b) % p);
    let [mut value, mut slope, mut bend, third] =
        [b6, 4 + b2 + 2 * b4, 24 + 2 * b2, 24].map(|term| term % p);
    let mut order = 1;
    for _ in 0..p {
        order += u32::from(solutions[value as usize]);
        (value, slope, bend) = (add(value, slope), add(slope, bend), add(bend, third));
    }
    order
}

#[test]
fn the_copies_obey_the_original_fields() {
    use ff_ext::{Arithmetic, Prime, SeededRng};

    fn compare<F: Field>(field: &Gf, copy: F) {
        let (mut rng, import) = (SeededRng::new(1), |a: &_| copy.from_index(&field.index(a)));
        for k in 0..40 {
            let (a, b) = (field.random(&mut rng), field.random(&mut rng));
            let a = if k < 3 { field.int(k - 1) } else { a };
            let (x, y) = (import(&a), import(&b));
            assert_eq!(copy.mul(&x, &y), import(&field.mul(&a, &b)), "{field}");
            assert_eq!(copy.add(&x, &copy.int(-k)), import(&field.add(&a, &field.int(-k))));
            assert_eq!(copy.sub(&x, &y), import(&field.sub(&a, &b)));
            assert_eq!(copy.inverse(&x), field.inverse(&a).as_ref().map(import));
            assert_eq!((copy.trace(&x), copy.norm(&x)), (field.trace(&a), field.norm(&a)));
        }
    }
    let field = |p: u8, degree| Gf::new(&Prime::new(p).unwrap(), degree).unwrap();
    for field in [1, 2, 8, 31, 32].map(|degree| field(2, degree)) {
        compare(&field, Bits::new(&field).unwrap());
    }
    for field in [2, 3, 11, 19, 20, 33, 62].map(|degree| field(3, degree)) {
        compare(&field, Trits::<1>::new(&field).unwrap());
    }
    for field in [63, 64, 126].map(|degree| field(3, degree)) {
        compare(&field, Trits::<2>::new(&field).unwrap());
    }
    for field in [(5, 13), (83, 5), (113, 4), (139, 2)].map(|(p, n)| field(p, n)) {
        compare(&field, Digits::new(&field).unwrap());
    }
}
