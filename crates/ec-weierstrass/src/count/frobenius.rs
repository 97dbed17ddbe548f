//! Frobenius as a quadratic integer.

use dashu_int::{
    IBig, UBig,
    ops::{RemEuclid, SquareRoot, UnsignedAbs},
};
use ff_ext::Field;

/// The trace of the `degree`-th power of an endomorphism with this trace and norm.
pub fn trace_of_power(trace: &IBig, norm: &UBig, degree: usize) -> IBig {
    if degree == 0 {
        return IBig::from(2);
    }
    // The traces of the k-th and (k + 1)-th powers, and the norm of the k-th.
    let (mut low, mut high, mut power) = (IBig::from(2), trace.clone(), IBig::ONE);
    for bit in (0..=degree.ilog2()).rev() {
        let middle = &low * &high - trace * &power;
        (low, high, power) = if degree >> bit & 1 == 1 {
            let next = &power * norm;
            (middle, &high * &high - &next * 2, power * next)
        } else {
            (&low * &low - &power * 2, middle, &power * &power)
        };
    }
    low
}

/// Up to sign, every trace of an ordinary curve over the field whose endomorphism ring lies in the
/// order of discriminant −d.
pub fn cm_traces<F: Field>(field: &F, d: u32) -> Vec<UBig> {
    let Some((t, v)) = norm_equation(field, d) else { return Vec::new() };
    // Frobenius is a unit times (t + v√−d)/2.
    match d {
        3 => vec![(&t + &v * 3u8) / 2u8, (IBig::from(v * 3u8) - &t).unsigned_abs() / 2u8, t],
        4 => vec![t, v * 2u8],
        _ => vec![t],
    }
}

/// A solution `(t, v)` of `t² + dv² = 4q` with t prime to p, if there is one and −d is a
/// discriminant.
///
/// An ordinary curve over the field whose endomorphism ring has discriminant −d has the trace ±t,
/// unless d is 3 or 4, where further units give further solutions.
///
/// ```
/// use ec_weierstrass::{ff_ext::Fp64, frobenius::norm_equation};
///
/// assert_eq!(norm_equation(&Fp64::new(11)?, 7), Some((4u8.into(), 2u8.into())));
/// # Ok::<(), ec_weierstrass::ff_ext::Error>(())
/// ```
#[inline(never)]
pub fn norm_equation<F: Field>(field: &F, d: u32) -> Option<(UBig, UBig)> {
    if d == 0 || matches!(d % 4, 1 | 2) {
        return None;
    }
    // The order is Z[x]/(x² + δx + c), and p must split in it.
    let (delta, c) = (i64::from(d % 2), i64::from(d.div_ceil(4)));
    let root = field.solve_quadratic(&field.int(delta), &field.int(-c))?;
    let slope = field.add(&field.double(&root), &field.int(delta));
    let (root, inverse) = (field.index(&root), field.index(&field.inverse(&slope)?));
    if root >= *field.characteristic() {
        return None;
    }
    // Newton's iteration takes the root from p to q.
    let q = field.order();
    let (mut root, mut inverse, modulus) = (IBig::from(root), IBig::from(inverse), q.as_ibig());
    for _ in 0..field.degree().next_power_of_two().ilog2() {
        root = (&root - ((&root + delta) * &root + c) * &inverse) % modulus;
        inverse = (IBig::from(2) - (&root * 2 + delta) * &inverse) * &inverse % modulus;
    }
    // Cornacchia's algorithm, from a square root of −d modulo 4q.
    let (mut previous, norm) = (q * 2u8, q * 4u8);
    let (mut t, bound): (UBig, _) = ((root * 2u8 + delta).rem_euclid(modulus * 2u8), norm.sqrt());
    while t > bound {
        (t, previous) = (previous % &t, t);
    }
    let rest = norm - t.sqr();
    let v = (&rest / d).sqrt();
    (v.sqr() * d == rest && !(&t % field.characteristic()).is_zero()).then_some((t, v))
}
