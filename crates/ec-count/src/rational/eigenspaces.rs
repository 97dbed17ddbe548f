//! Kernels as eigenspaces of Frobenius π on `E[ℓ]`, in any characteristic other than an odd ℓ.
//!
//! The points with π = λ lie in the extension whose degree is the order of λ modulo ℓ.

use dashu_int::UBig;
use ec_weierstrass::{__shared::with_counted_order, Curve, Point};
use ff_ext::{Extension, ExtensionField, Field, Poly, PolyRing, SeededRng, control::Control};
use isogeny_torsion::{Options, Torsion, torsion_degree_with};

use super::{NO_KERNEL, Step};
use crate::{
    Error,
    limits::{self, bits},
};

/// Each draw has a part of order ℓ with probability at least ⅔.
const DRAWS: usize = 128;

/// Whether the points for the eigenvalue cost less than Φ does, given the order of the curve.
pub(super) fn is_cheap(&Step { level, eigenvalue }: &Step) -> bool {
    eigenvalue.is_some_and(|value| 100 * order(value, level) <= level)
}

/// The same for p < ℓ, over a field with so many `points` on the curve. Without an eigenvalue in F_ℓ
/// there is nothing to do.
pub(super) fn beats_the_lift(f: &impl Field, points: &UBig, step: &Step) -> bool {
    let pairs = eigenvalues(f, points, step);
    let degree = pairs.iter().map(|&(value, _)| order(value, step.level)).max().unwrap_or(0);
    // Points take the square of the size of their field, and Φ about ℓ³: one value far less than the table.
    let weight = if f.degree() == 1 && f.characteristic() % 2u8 == 1 { 4000.0 } else { 200.0 };
    let work = (degree as f64).powi(2) * (f.degree() * bits(f)) as f64;
    degree <= largest_degree(f) && weight * work <= (step.level as f64).powi(3)
}

/// The eigenvalues that are wanted, each with the other one.
fn eigenvalues(
    f: &impl Field,
    points: &UBig,
    &Step { level, eigenvalue }: &Step,
) -> Vec<(u64, u64)> {
    let norm = f.order() % level;
    let trace = (norm + 1 + level - points % level) % level;
    let pairs = (1..level).map(|value| (value, (trace + level - value) % level));
    pairs
        .filter(|&(v, other)| v * other % level == norm && eigenvalue.is_none_or(|w| w == v))
        .collect()
}

fn largest_degree(f: &impl Field) -> u64 {
    (limits::KERNEL_FIELD_BITS / bits(f).max(8)).max(1) as u64
}

pub(super) fn kernels<F: Field>(
    curve: &Curve<F>,
    step: &Step,
    control: &Control,
) -> Result<Vec<Poly<F>>, Error> {
    let (level, points) = (step.level, super::order(curve, control)?);
    let (f, options) = (curve.field(), Options::new().max_field_bits(u64::MAX));
    let (eigenvalues, limit) = (eigenvalues(f, &points, step), largest_degree(f));
    let curve = with_counted_order(curve.clone(), points);
    if let Some(degree) =
        eigenvalues.iter().map(|&(v, _)| order(v, level)).max().filter(|&n| n > limit)
    {
        return Err(Error::KernelFieldTooLarge { degree, limit });
    }
    let (mut kernels, mut whole) = (Vec::new(), None);
    for &(value, other) in &eigenvalues {
        let degree = order(value, level);
        let holds_all = degree.is_multiple_of(order(other, level))
            && (value != other || torsion_degree_with(&curve, level, &options, control)? == degree);
        if !holds_all {
            let (curve, point) = cyclic_torsion(&curve, level, degree as usize, control)?;
            kernels.push(kernel(&curve, &point, level)?);
            continue;
        }
        let torsion = match &mut whole {
            Some(torsion) => torsion,
            none => none.insert(Torsion::new_with(
                &curve,
                level,
                &options,
                &mut SeededRng::new(0),
                control,
            )?),
        };
        let (curve, extension) = (torsion.curve(), torsion.field());
        if value == other {
            // π is a scalar, and keeps every subgroup.
            let stage = control.stage("kernels", level as usize + 1);
            for point in torsion.subgroups() {
                kernels.push(kernel(curve, &point, level)?);
                stage.advance(1)?;
            }
        } else {
            // π minus one eigenvalue projects on the eigenspace of the other.
            let mut images = torsion.basis().iter().map(|point| {
                let conjugate = point.map_field(|a| extension.frobenius(a, f.degree()));
                curve.sub(&conjugate, &curve.mul_u64(point, other))
            });
            let point = images.find(|point| !point.is_infinity()).ok_or(NO_KERNEL)?;
            kernels.push(kernel(curve, &point, level)?);
        }
    }
    Ok(kernels)
}

/// The order of a unit modulo ℓ.
fn order(value: u64, level: u64) -> u64 {
    let next = |&power: &u64| (power != 1).then(|| power * value % level);
    std::iter::successors(Some(value), next).count() as u64
}

/// A curve over an extension, and a point on it.
type Pointed<F> = (Curve<Extension<F>>, Point<Extension<F>>);

/// A point of order ℓ over the extension of this degree.
fn cyclic_torsion<F: Field>(
    curve: &Curve<F>,
    level: u64,
    degree: usize,
    control: &Control,
) -> Result<Pointed<F>, Error> {
    let mut cofactor: UBig = curve.order_over_extension(degree)?;
    let valuation = cofactor.remove(&level.into()).unwrap_or(0);
    let curve =
        curve.base_change(&Extension::of_degree_with(curve.field().clone(), degree, control)?);
    let mut rng = SeededRng::new(0);
    for _ in 0..DRAWS {
        let mut point =
            curve.mul_with(&curve.random_point_with(&mut rng, control)?, &cofactor, control)?;
        for _ in 0..valuation {
            let next = curve.mul_u64(&point, level);
            if next.is_infinity() && !point.is_infinity() {
                return Ok((curve, point));
            }
            point = next;
        }
    }
    Err(NO_KERNEL)
}

/// The polynomial of the rational subgroup that a point of order ℓ spans.
fn kernel<F: Field>(
    curve: &Curve<Extension<F>>,
    point: &Point<Extension<F>>,
    level: u64,
) -> Result<Poly<F>, Error> {
    let extension = curve.field();
    let multiples = curve.progression(point, point).take(level as usize / 2);
    let roots: Vec<_> = multiples.filter_map(|multiple| multiple.x().cloned()).collect();
    let product = PolyRing::new(extension.clone()).from_roots(&roots);
    let coefficients = product.coefficients().iter().map(|c| extension.descend(c).ok_or(NO_KERNEL));
    Ok(Poly::new(extension.base(), coefficients.collect::<Result<_, _>>()?))
}
