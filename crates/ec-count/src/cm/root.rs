//! One root of a polynomial that is known to split.

use dashu_int::UBig;
use ff_ext::{Arithmetic, Field, Gf, GfElem, Poly, PolyRing, QuotientRing, Ring, control::Control};

use crate::Error;

/// Up to this size of the field, its elements are tried in turn.
const TINY_FIELD: u16 = 256;

/// A step makes headway about every other time at worst, so this many failures mean a fault.
const MOST_FAILURES: usize = 256;

const NO_ROOT: Error = Error::CheckFailed("the class polynomial has no root");

/// A root of a monic product of linear factors over a prime field, the same on every run.
///
/// For n dividing p − 1, the gcd with (X + a)^((p − 1)/n) − 1 keeps about one root in n. So the
/// first power takes half of the time or more, and X^p is never needed.
pub(super) fn of_split(
    ring: &PolyRing<Gf>,
    mut f: Poly<Gf>,
    control: &Control,
) -> Result<GfElem, Error> {
    let field = ring.base();
    if *field.order() <= UBig::from(TINY_FIELD) {
        return field.elements().find(|x| field.is_zero(&ring.evaluate(&f, x))).ok_or(NO_ROOT);
    }
    let degree = |f: &Poly<Gf>| f.degree().unwrap_or(0);
    let (units, stage) = (field.order() - 1u8, control.stage("root", degree(&f)));
    let (mut shift, mut failures) = (field.zero(), 0);
    while degree(&f) > 1 {
        // Some four roots should be left; more after a failure, as roots may be repeated.
        let most = (degree(&f) / 4) >> failures.min(31);
        let n = (3..=most).rev().find(|&n| &units % n == 0).unwrap_or(2);
        shift = field.add(&shift, &field.one());
        let base = ring.poly(vec![shift.clone(), field.one()]);
        let power =
            QuotientRing::new(field.clone(), &f)?.pow_with(&base, &(&units / n), control)?;
        let factor = ring.gcd(&f, &ring.sub(&power, &ring.one()));
        if (1..degree(&f)).contains(&degree(&factor)) {
            stage.advance(degree(&f) - degree(&factor))?;
            (f, failures) = (factor, 0);
        } else if failures < MOST_FAILURES {
            failures += 1;
        } else {
            return Err(NO_ROOT);
        }
    }
    stage.finish()?;
    Ok(field.neg(&ring.coefficient(&f, 0)))
}
