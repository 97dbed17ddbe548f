//! The classes of a discriminant up to inversion, and the sizes of their singular moduli.

use std::f64::consts::{LN_2, PI};

use ff_ext::{ErrorKind, IBig};
use quadratic_order::{Discriminant, Form};

use crate::{Control, Error, ground::limits};

/// D, if it is a discriminant within the limit.
pub(crate) fn discriminant(value: &IBig) -> Result<Discriminant, Error> {
    if *value < -IBig::from(limits::DISCRIMINANT) {
        return Err(Error::Limit {
            what: "absolute value of the discriminant",
            limit: limits::DISCRIMINANT,
        });
    }
    Discriminant::new(value).map_err(|_| Error::NotDiscriminant(value.clone()))
}

/// Why a question about the classes of such a discriminant has no answer.
pub(crate) fn unsolved(error: quadratic_order::Error) -> Error {
    match error.kind() {
        ErrorKind::Cancelled => Error::Cancelled,
        _ => Error::CheckFailed("the classes of a discriminant within the limit are not known"),
    }
}

/// The class number.
pub(crate) fn class_number(discriminant: &Discriminant, control: &Control) -> Result<usize, Error> {
    let number = discriminant.class_number_with(&control.silent()).map_err(unsolved)?;
    Ok(number.try_into().expect("it is less than |D|"))
}

/// |D|.
pub(crate) fn absolute(discriminant: &Discriminant) -> u64 {
    discriminant.abs().try_into().expect("it is within the limit")
}

/// a and b of a reduced form.
pub(crate) fn leading(form: &Form) -> [i64; 2] {
    [form.a(), form.b()].map(|n| n.try_into().expect("the discriminant is within the limit"))
}

/// The form of this discriminant with these a and b.
pub(super) fn with_leading([a, b]: [i32; 2], discriminant: &Discriminant) -> Form {
    let (a, b) = (i64::from(a), i64::from(b));
    Form::new(a, b, (b * b + absolute(discriminant) as i64) / (4 * a))
        .expect("they are those of a form")
}

/// a and b of each reduced form.
pub(super) fn all(discriminant: &Discriminant) -> Vec<[i32; 2]> {
    let forms = discriminant.reduced_forms().expect("it is within the limit");
    forms.map(|form| leading(&form).map(|n| n as i32)).collect()
}

/// The reduced forms with b ≥ 0, each of which stands also for its inverse, by ascending [`key`].
pub(super) fn up_to_inverse(discriminant: &Discriminant) -> Vec<Form> {
    let all = discriminant.reduced_forms().expect("it is within the limit");
    let mut forms: Vec<_> = all.filter(|form| *form.b() >= IBig::ZERO).collect();
    forms.sort_by_cached_key(key);
    forms
}

/// |b| and a, which a reduced form shares only with its inverse.
pub(super) fn key(form: &Form) -> (i64, i64) {
    let [a, b] = leading(form);
    (b.abs(), a)
}

/// 1 if a reduced form is its own inverse, so that its j is real; otherwise 2.
pub(super) fn classes(form: &Form) -> usize {
    if form.b().is_zero() || form.b() == form.a() || form.a() == form.c() { 1 } else { 2 }
}

/// log₂ |1/q| at the point of a reduced form.
pub(super) fn nome_bits(form: &Form, discriminant: &Discriminant) -> f64 {
    PI * (absolute(discriminant) as f64).sqrt() / (leading(form)[0] as f64 * LN_2)
}

/// A bound on log₂(1 + |j|) there.
pub(super) fn root_bits(form: &Form, discriminant: &Discriminant) -> f64 {
    let bits = nome_bits(form, discriminant);
    bits + (1.0 + 2116.0 * (-bits).exp2()).log2()
}
