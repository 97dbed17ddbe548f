//! Square roots and quadratic equations in any finite field.

use dashu_int::{UBig, ops::BitTest};

use super::{find_common, is_binary};
use crate::{
    Field, FpBig, Prime, Ring,
    control::{Cancelled, Control},
    integer::fixed_rng,
    power::frobenius_pays,
};

/// In a field of up to so many bits a root is found before anyone would stop it.
pub(crate) const QUICK_BITS: usize = 1 << 12;

/// From this degree and size on, [`root_by_trace`] repays the tables of its Frobenius maps.
const DESCENT_DEGREE: usize = 16;
const DESCENT_BITS: usize = 1 << 10;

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
    let descends = field.degree() >= DESCENT_DEGREE && q.bit_len() >= DESCENT_BITS;
    if q.bit(1) {
        if descends {
            // The power below is the root that is itself a square.
            let root = root_by_trace(field, a, control)?;
            return Ok(Some(if field.is_square(&root) { root } else { field.neg(&root) }));
        }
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
    if descends {
        // Of the two roots r of at², that one has r + 2 a square.
        let root = root_by_trace(field, a, control)?;
        let is_chosen = field.is_square(&field.add(&field.mul(&root, &t), &two));
        return Ok(Some(if is_chosen { root } else { field.neg(&root) }));
    }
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

/// A root of a nonzero square in odd characteristic, for a few Frobenius maps σ per bit of the degree.
///
/// If y² = s then σ(y)/y = s^((p − 1)/2), and from that η = Tr(y)/y follows by doubling the number
/// of terms. Tr(y) is a root of sη² in F_p. Where it is 0, another square times `a` serves as s.
fn root_by_trace<F: Field>(
    field: &F,
    a: &F::Elem,
    control: &Control,
) -> Result<F::Elem, Cancelled> {
    let (p, n) = (field.characteristic(), field.degree());
    let (mut scale, mut rng) = (field.one(), fixed_rng());
    loop {
        let stage = control.stage("square root", n.ilog2() as usize);
        let s = field.mul(a, &field.square(&scale));
        let first = field.pow(&s, &(p >> 1));
        // `ratio` is σᵏ(y)/y and `eta` the sum of the k ratios before it.
        let (mut eta, mut ratio) = (field.one(), first.clone());
        for bit in (0..n.ilog2()).rev() {
            let shifted =
                |factor: &F::Elem, b: &F::Elem, k| field.mul(factor, &field.frobenius(b, k));
            let k = n >> (bit + 1);
            eta = field.add(&eta, &shifted(&ratio, &eta, k));
            ratio = shifted(&ratio, &ratio, k);
            if n >> bit & 1 == 1 {
                eta = field.add(&field.one(), &shifted(&first, &eta, 1));
                ratio = shifted(&first, &ratio, 1);
            }
            stage.advance(1)?;
        }
        if let Some(inverse) = field.inverse(&field.mul(&eta, &scale)) {
            let prime_field = FpBig::new(&Prime::characteristic_of(field));
            let square = field.index(&field.mul(&s, &field.square(&eta)));
            let trace = prime_field.sqrt(&prime_field.from_index(&square)).expect("a is a square");
            return Ok(field.mul(&field.from_index(&prime_field.index(&trace)), &inverse));
        }
        scale = field.random(&mut rng);
    }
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
fn roots_by_the_trace_are_those_of_the_power_and_of_the_lucas_sequence() {
    use crate::{Arithmetic, Extension, ExtensionField, Fp64};

    for (p, degree) in [((1 << 61) - 1, 17), ((1 << 61) - 1, 18)] {
        let f = Extension::of_degree(Fp64::new(p).unwrap(), degree).unwrap();
        let (q, mut rng) = (f.order(), fixed_rng());
        // The generator has trace 0.
        for y in [f.generator(), f.int(3), f.random(&mut rng), f.random(&mut rng)] {
            let a = f.square(&y);
            let expected = if q.bit(1) {
                f.pow(&a, &((q >> 2) + 1u8))
            } else {
                let scaled = |t: &_| f.mul(&a, &f.square(t));
                let t = find_common(&f, |t| !f.is_square(&f.sub(&scaled(t), &f.int(4))));
                let trace = f.sub(&scaled(&t), &f.int(2));
                let (mut low, mut high) = (f.int(2), trace.clone());
                for bit in (2..q.bit_len()).rev() {
                    let middle = f.sub(&f.mul(&low, &high), &trace);
                    let twice = |v| f.sub(&f.square(v), &f.int(2));
                    (low, high) =
                        if q.bit(bit) { (middle, twice(&high)) } else { (twice(&low), middle) };
                }
                f.div(&low, &t).unwrap()
            };
            assert_eq!(f.sqrt(&a), Some(expected));
        }
    }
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
