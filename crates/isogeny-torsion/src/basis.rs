//! Steps 1(c) to 1(e): two independent points of order ℓ.

use dashu_int::UBig;
use ec_weierstrass::{Curve, Point};
use ff_ext::{
    Field,
    control::{Cancelled, Control},
};

use crate::{Error, Independence, degree::check_level};

/// A draw brings progress with probability at least ½, and three such draws finish the search.
const DRAWS: usize = 256;

/// Whether `p` and `q`, two points killed by ℓ, generate `E[ℓ]`.
///
/// # Errors
/// If the level is not a prime other than the characteristic and within
/// [`limits::LEVEL`](crate::limits::LEVEL), or a point is not on the curve or not killed by it.
pub fn are_independent<F: Field>(
    curve: &Curve<F>,
    p: &Point<F>,
    q: &Point<F>,
    level: u64,
    test: Independence,
) -> Result<bool, Error> {
    check_level(level, curve.field().characteristic())?;
    require_torsion(curve, p, level)?;
    require_torsion(curve, q, level)?;
    Ok(match test {
        Independence::BabyGiant => {
            !p.is_infinity() && curve.logarithm(p, q, &level.into(), &Control::new())?.is_none()
        }
        Independence::WeilPairing => {
            !curve.field().is_one(&curve.weil_pairing(p, q, &level.into())?)
        }
    })
}

pub(crate) fn require_torsion<F: Field>(
    curve: &Curve<F>,
    point: &Point<F>,
    level: u64,
) -> Result<(), Error> {
    let is_torsion = curve.contains(point) && curve.mul_u64(point, level).is_infinity();
    if is_torsion { Ok(()) } else { Err(Error::WrongPointOrder(level)) }
}

/// A point of order `ℓ^exponent`.
struct SylowPoint<F: Field> {
    point: Point<F>,
    exponent: usize,
    /// The multiple by `ℓ^(exponent − 1)`, which has order ℓ; the identity if `exponent` is 0.
    bottom: Point<F>,
}

/// Step 1(c): the s and k with `n = s·ℓᵏ` and s prime to ℓ, for n > 0.
pub(crate) fn split_order(n: &UBig, level: u64) -> (UBig, usize) {
    let (mut cofactor, mut valuation) = (n.clone(), 0);
    while &cofactor % level == 0 {
        cofactor /= level;
        valuation += 1;
    }
    (cofactor, valuation)
}

/// A basis of `E[ℓᵉ]`, or `None` if the ℓ-Sylow subgroup of the curve lacks it. Both answers are
/// proven. That subgroup has order `ℓ^valuation`, and `draw` gives random points of it.
///
/// In Z/ℓᵃ × Z/ℓᵇ with a > b nearly every point has its multiples of order ℓ in the same subgroup.
/// So each draw is reduced by multiples of the point of highest order so far, until it vanishes or
/// leaves that subgroup.
pub(crate) fn find_basis<F: Field>(
    curve: &Curve<F>,
    (level, exponent): (u64, usize),
    valuation: usize,
    test: Independence,
    draw: &mut dyn FnMut() -> Result<Point<F>, Cancelled>,
    control: &Control,
) -> Result<Option<[Point<F>; 2]>, Error> {
    let measure = |point: Point<F>| {
        let (mut bottom, mut next) = (Point::infinity(), point.clone());
        for exponent in 0..=valuation {
            control.check()?;
            if next.is_infinity() {
                return Ok(SylowPoint { point, exponent, bottom });
            }
            (next, bottom) = (curve.mul_u64(&next, level), next);
        }
        Err(Error::Curve(ec_weierstrass::Error::WrongOrder))
    };

    let mut highest = measure(Point::infinity())?;
    for _ in 0..DRAWS {
        let mut drawn = measure(draw()?)?;
        if drawn.exponent > highest.exponent {
            std::mem::swap(&mut drawn, &mut highest);
        }
        if highest.exponent + exponent > valuation {
            return Ok(None);
        }
        while drawn.exponent > 0 {
            if are_independent(curve, &highest.bottom, &drawn.bottom, level, test)? {
                if drawn.exponent < exponent {
                    // A later draw does better, or `highest` grows until there is no room.
                    break;
                }
                let lower = |p: &SylowPoint<F>| match exponent {
                    1 => p.bottom.clone(),
                    _ => curve.mul(&p.point, &UBig::from(level).pow(p.exponent - exponent)),
                };
                return Ok(Some([lower(&highest), lower(&drawn)]));
            }
            let k = curve.logarithm(
                &highest.bottom,
                &drawn.bottom,
                &level.into(),
                &control.silent(),
            )?;
            let scale = UBig::from(level).pow(highest.exponent - drawn.exponent);
            let excess = curve.mul(&highest.point, &(scale * k.expect("they are dependent")));
            drawn = measure(curve.sub(&drawn.point, &excess))?;
        }
    }
    Err(ff_ext::Error::SearchFailed("a basis of the torsion").into())
}
