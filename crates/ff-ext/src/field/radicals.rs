//! Square roots and quadratic equations in any finite field.

use dashu_int::{UBig, ops::BitTest};

use super::{find_common, is_binary};
use crate::{
    Field,
    control::{Cancelled, Control},
    power::frobenius_pays,
};

/// In a field of up to so many bits a root is found before anyone would stop it.
pub(crate) const QUICK_BITS: usize = 1 << 12;

/// A solution, if there is one, unless the search for it was cancelled.
type Solution<E> = Result<Option<E>, Cancelled>;

/// A square root, at a cost that does not depend on the power of 2 in q − 1.
#[inline(never)]
pub(crate) fn sqrt<F: Field>(field: &F, a: &F::Elem, control: &Control) -> Solution<F::Elem> {
    if is_binary(field) {
        return Ok(Some(field.frobenius(a, field.degree() - 1)));
    }
    if field.is_zero(a) {
        return Ok(Some(a.clone()));
    }
    if !field.is_square(a) {
        return Ok(None);
    }
    let q = field.order();
    if q.bit(1) {
        let exponent = (q >> 2) + UBig::ONE;
        if q.bit_len() <= QUICK_BITS || frobenius_pays(field, &exponent) {
            return Ok(Some(field.pow(a, &exponent)));
        }
        return reported_power(field, a, &exponent, control).map(Some);
    }
    // Müller's method: if at² − 4 is not a square, V_{(q−1)/4}(at² − 2, 1) is a root of at².
    let (two, four) = (field.int(2), field.int(4));
    let scaled = |t: &F::Elem| field.mul(a, &field.square(t));
    let t = find_common(field, |t| !field.is_square(&field.sub(&scaled(t), &four)));
    let trace = field.sub(&scaled(&t), &two);
    let index = q >> 2;
    let (mut low, mut high) = (two.clone(), trace.clone());
    let stage = control.stage("square root", index.bit_len());
    for bit in (0..index.bit_len()).rev() {
        stage.advance(1)?;
        let middle = field.sub(&field.mul(&low, &high), &trace);
        (low, high) = if index.bit(bit) {
            (middle, field.sub(&field.square(&high), &two))
        } else {
            (field.sub(&field.square(&low), &two), middle)
        };
    }
    Ok(field.div(&low, &t))
}

/// A power by plain squaring, which can stop at any bit.
fn reported_power<F: Field>(
    field: &F,
    a: &F::Elem,
    exponent: &UBig,
    control: &Control,
) -> Result<F::Elem, Cancelled> {
    let stage = control.stage("square root", exponent.bit_len());
    (0..exponent.bit_len()).rev().try_fold(field.one(), |power, bit| {
        stage.advance(1)?;
        let square = field.square(&power);
        Ok(if exponent.bit(bit) { field.mul(&square, a) } else { square })
    })
}

/// A solution of `y² + by = c`.
#[inline(never)]
pub(crate) fn solve_quadratic<F: Field>(
    field: &F,
    b: &F::Elem,
    c: &F::Elem,
    control: &Control,
    sqrt: &dyn Fn(&F::Elem) -> Solution<F::Elem>,
) -> Solution<F::Elem> {
    if field.is_zero(b) {
        return sqrt(c);
    }
    if is_binary(field) {
        let u = field.div(c, &field.square(b)).expect("b is not 0");
        return Ok(artin_schreier(field, &u, control)?.map(|z| field.mul(&z, b)));
    }
    let half = field.from_coordinates(&[(field.characteristic() >> 1) + UBig::ONE]);
    let shift = field.mul(b, &half);
    Ok(sqrt(&field.add(c, &field.square(&shift)))?.map(|root| field.sub(&root, &shift)))
}

/// A solution of `z² + z = u` in characteristic 2, by the additive Hilbert 90.
fn artin_schreier<F: Field>(field: &F, u: &F::Elem, control: &Control) -> Solution<F::Elem> {
    if !field.trace(u).is_zero() {
        return Ok(None);
    }
    let delta = match field.degree() % 2 {
        1 => field.one(),
        _ => find_common(field, |delta| field.trace(delta).is_one()),
    };
    let (mut z, mut partial_trace) = (field.zero(), delta.clone());
    let stage = control.stage("quadratic equation", field.degree() - 1);
    for _ in 1..field.degree() {
        stage.advance(1)?;
        let square = field.square(&partial_trace);
        z = field.add(&field.square(&z), &field.mul(&square, u));
        partial_trace = field.add(&square, &delta);
    }
    Ok(Some(z))
}

#[cfg(test)]
#[test]
fn each_long_loop_stops_and_the_plain_power_is_right() {
    use crate::{Arithmetic, BinaryField, Fp64, control::CancelToken};

    let (field, exponent) = (Fp64::new(1009).unwrap(), UBig::from(0xdead_beef_u32));
    let power = |control| reported_power(&field, &field.int(11), &exponent, control);
    let token = CancelToken::new();
    let control = Control::new().cancel_token(token.clone());
    assert_eq!(power(&control), Ok(field.pow(&field.int(11), &exponent)));
    token.cancel();
    assert_eq!(power(&control), Err(Cancelled));
    assert_eq!(sqrt(&field, &field.int(4), &control), Err(Cancelled));
    let binary = BinaryField::new(8).unwrap();
    assert_eq!(artin_schreier(&binary, &binary.one(), &control), Err(Cancelled));
}
