//! Dual isogenies, in every characteristic.
//!
//! If φ has degree n and x-map N/D, and its dual has an x-map with denominator B, then comparing
//! the poles of `φ̂∘φ = [n]` gives `ψₙ² = Dⁿ·B(N/D)`. That yields the kernel of the dual without
//! leaving the field, and the kernel fixes the dual up to an isomorphism.

use dashu_int::ops::BitTest;
use ff_ext::{Arithmetic, Extension, Field, Poly, QuotientRing};

use super::{Isogeny, Step, kernel::radical, velu::Velu};
use crate::{Curve, Error, division::DivisionValues, fixed_rng, limits};

impl<F: Field> Isogeny<F> {
    /// The isogeny back to the domain whose composite with this one is multiplication by the
    /// degree. It is inseparable if this one is separable and p divides the degree.
    ///
    /// # Errors
    /// If a separable step has a degree above [`limits::DUAL_DEGREE`], or a step is the Frobenius
    /// map of an ordinary curve with p above [`limits::KERNEL_SIZE`].
    pub fn dual(&self) -> Result<Self, Error> {
        let start = Self::identity(self.codomain());
        self.steps.iter().rev().try_fold(start, |chain, step| chain.then(&step.dual()?))
    }
}

impl<F: Field> Step<F> {
    fn dual(&self) -> Result<Isogeny<F>, Error> {
        let (f, ring) = (self.codomain().field(), self.codomain().polynomials());
        let p = usize::try_from(f.characteristic()).unwrap_or(usize::MAX);
        let deflate =
            |g: &Poly<F>| ring.poly(g.coefficients().iter().step_by(p).cloned().collect());
        // The dual is a power of Frobenius followed by a separable map with these poles.
        let (domain, frobenius_power, poles) = match self {
            Self::Isomorphism(map) => return Ok(map.inverse().into()),
            Self::Multiplication { curve, n } => return Isogeny::multiplication(curve, n.clone()),
            Self::Frobenius { domain, .. } if domain.is_supersingular() => (domain, 1, ring.one()),
            Self::Frobenius { domain, .. } if p == 2 => {
                (domain, 0, deflate(&domain.two_torsion_polynomial()))
            }
            Self::Frobenius { domain, .. } => (domain, 0, verschiebung_kernel(domain, p)?),
            Self::Velu(map) => {
                let (mut poles, mut rest, mut power) = (dual_denominator(map)?, map.degree, 0);
                while rest.is_multiple_of(p) {
                    (poles, rest, power) = (deflate(&poles), rest / p, power + 1);
                }
                (&map.domain, power, poles)
            }
        };
        let mut chain = Isogeny::identity(self.codomain());
        for _ in 0..frobenius_power {
            let step = Step::frobenius(chain.codomain());
            chain = chain.with(step);
        }
        let separable = Velu::new(chain.codomain(), radical(&ring, &poles))?;
        chain = chain.with(Step::Velu(separable));

        // Two choices of the last isomorphism agree on at most 4n² points, so points over a field
        // far larger than that single out the right one.
        let n = self.degree();
        let degree = (2 * n.bit_len() + 8).div_ceil(f.order().bit_len() - 1);
        let extension = Extension::of_degree(f.clone(), degree)?;
        let (there, back) = (self.base_change(&extension), chain.base_change(&extension));
        let (curve, mut rng) = (domain.base_change(&extension), fixed_rng());
        let mut choices: Vec<_> =
            chain.codomain().isomorphisms(domain).into_iter().map(Step::Isomorphism).collect();
        while choices.len() > 1 {
            let point = curve.random_point(&mut rng);
            let (image, wanted) = (back.apply(&there.apply(&point)), curve.mul(&point, &n));
            choices.retain(|choice| choice.base_change(&extension).apply(&image) == wanted);
        }
        Ok(chain.with(choices.pop().expect("every isogeny has a dual")))
    }
}

/// The g with `ψₚ(x) = g(xᵖ)`, for an odd p. Its degree is (p − 1)/2 and it agrees with ψₚ on F_p,
/// so it is interpolated from values that cost log p products each.
///
/// # Errors
/// If p is above [`limits::KERNEL_SIZE`].
pub fn verschiebung_kernel<F: Field>(curve: &Curve<F>, p: usize) -> Result<Poly<F>, Error> {
    if p > limits::KERNEL_SIZE {
        return Err(Error::FrobeniusDualTooLarge { limit: limits::KERNEL_SIZE });
    }
    let f = curve.field();
    let points: Vec<_> = (0..=p as i64 / 2).map(|k| f.int(k)).collect();
    let value = |x| DivisionValues::new(f, curve.b_invariants(), x).get(p);
    let values: Vec<_> = points.iter().map(value).collect();
    Ok(curve.polynomials().interpolate(&points, &values)?)
}

/// The polynomial B, from the first n terms of both sides as series in s = 1/x.
fn dual_denominator<F: Field>(map: &Velu<F>) -> Result<Poly<F>, Error> {
    let (n, ring) = (map.degree, map.domain.polynomials());
    Error::check_limit("degree of a step of an isogeny, for its dual,", n, limits::DUAL_DEGREE)?;
    let power = |k: usize| ring.pow_u64(&ring.x(), k as u64);
    let series = QuotientRing::new(ring.base().clone(), &power(n))?;
    let reversed = |g: Poly<F>| ring.poly(g.into_coefficients().into_iter().rev().collect());
    let [top, bottom] = map.x_map().map(|g| series.reduce(&reversed(g)));

    // ψₙ is homogeneous once b₂ₖ has weight k, so x = 1 and b₂ₖsᵏ give its reversal.
    let b = map.domain.b_invariants();
    let weighted = std::array::from_fn(|k| series.reduce(&ring.scale(&power(k + 1), &b[k])));
    let mut values = DivisionValues::new(&series, &weighted, &series.one());
    let psi = values.get(n);
    let psi_squared = values.with_two_torsion(n, series.square(&psi));

    // ψₙ²/(D·Nⁿ⁻¹) = Σ Bₙ₋₁₋ᵢ (sD/N)ⁱ gives up one coefficient at a time.
    let divide = |a, b: &Poly<F>| ring.series_inverse(b, n).map(|inverse| series.mul(a, &inverse));
    let leading = series.mul(&bottom, &series.pow_u64(&top, n as u64 - 1));
    let (mut rest, ratio) = (divide(&psi_squared, &leading)?, divide(&top, &bottom)?);
    let mut coefficients = Vec::with_capacity(n);
    for length in (0..n).rev() {
        coefficients.push(ring.coefficient(&rest, 0));
        let window = |g: &Poly<F>, from| {
            ring.poly(g.coefficients().iter().skip(from).take(length).cloned().collect())
        };
        rest = ring.mul(&window(&rest, 1), &window(&ratio, 0));
    }
    coefficients.reverse();
    Ok(ring.poly(coefficients))
}
