//! A basis of the n-torsion, for any n that is prime to the characteristic.

use dashu_int::{IBig, UBig, ops::Gcd};
use ec_weierstrass::{Curve, Point};
use ff_ext::{Extension, ExtensionField, Field, control::Control, factor_u64};
use rand_core::Rng;

use crate::{
    Error, Options,
    degree::{degree_divisor, with_counted_order},
    limits,
    torsion::prime_power_basis,
};

/// A basis of `E[n]` ≅ (Z/n)², over the smallest extension that holds it. n need not be prime.
#[derive(Clone, Debug)]
pub struct TorsionBasis<F: Field> {
    curve: Curve<Extension<F>>,
    level: u64,
    points: [Point<Extension<F>>; 2],
}

impl<F: Field> TorsionBasis<F> {
    /// Builds the field of definition of `E[n]` and draws a basis.
    ///
    /// The points of the curve are counted, unless [`Curve::with_order`] has given their number.
    /// That number is not factored.
    ///
    /// # Errors
    /// If n is a multiple of the characteristic (as 0 is) or above [`limits::LEVEL`], or the points
    /// cannot be counted. An extension that is too large for `options` is refused before it is built.
    pub fn new<G: Rng + ?Sized>(
        curve: &Curve<F>,
        n: u64,
        options: &Options,
        rng: &mut G,
    ) -> Result<Self, Error> {
        Self::new_with(curve, n, options, rng, &Control::new())
    }

    /// [`new`](Self::new), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or [`Error::Cancelled`].
    #[inline(never)]
    pub fn new_with<G: Rng + ?Sized>(
        curve: &Curve<F>,
        n: u64,
        options: &Options,
        rng: &mut G,
        control: &Control,
    ) -> Result<Self, Error> {
        let base = curve.field();
        if (UBig::from(n) % base.characteristic()).is_zero() {
            return Err(Error::CharacteristicDividesLevel(n));
        }
        if n > limits::LEVEL {
            return Err(Error::LevelTooLarge { limit: limits::LEVEL });
        }
        let curve = with_counted_order(curve, control)?;
        let (factors, trace) = (factor_u64(n), curve.trace()?);
        let discriminant: IBig = &trace * &trace - base.order().as_ibig() * 4;
        let is_exact = |prime: u64| {
            discriminant.is_zero() || !(&discriminant % IBig::from(prime * prime)).is_zero()
        };
        let mut degree = 1u64;
        for &(prime, exponent) in &factors {
            let part = degree_divisor(base.order(), &trace, prime, exponent)?;
            degree *= part / part.gcd(degree);
        }
        let exact = factors.iter().all(|&(prime, _)| is_exact(prime));
        // `degree` divides the true degree, and lacks a factor ℓ if some ℓ-power torsion is missing.
        'fields: loop {
            let admitted =
                options.admit((base.characteristic(), base.degree()), n, degree, exact)?;
            let field = Extension::of_degree_with(base.clone(), admitted, control)?;
            let above = curve.base_change(&field);
            let mut points = [Point::infinity(), Point::infinity()];
            for &(prime, exponent) in &factors {
                match prime_power_basis(&curve, &above, (prime, exponent), options, rng, control)? {
                    Some(part) => points = [0, 1].map(|k| above.add(&points[k], &part[k])),
                    None if is_exact(prime) => return Err(ec_weierstrass::Error::WrongOrder.into()),
                    None => {
                        degree *= prime;
                        continue 'fields;
                    }
                }
            }
            return Ok(Self { curve: above, level: n, points });
        }
    }

    /// The number n.
    pub fn level(&self) -> u64 {
        self.level
    }

    /// The curve over the field of definition of `E[n]`.
    pub fn curve(&self) -> &Curve<Extension<F>> {
        &self.curve
    }

    /// The degree of that field over the field of the original curve.
    pub fn degree(&self) -> usize {
        self.curve.field().relative_degree()
    }

    /// Two points of order n that generate `E[n]`.
    pub fn points(&self) -> &[Point<Extension<F>>; 2] {
        &self.points
    }
}
