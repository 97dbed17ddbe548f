//! The ℓ-torsion of any curve, over its field of definition.

use std::{panic::AssertUnwindSafe, sync::Arc};

use dashu_int::UBig;
use ec_weierstrass::{Curve, Point};
use ff_ext::{Extension, ExtensionElem, ExtensionField, Field, Poly, PolyRing, control::Control};
use rand_core::Rng;

use crate::{
    Error, KernelIsogeny, Options,
    basis::{find_basis, require_torsion, split_order},
    cofactor::Cofactor,
    degree::{FrobeniusOrder, counted},
};

/// The group `E[ℓ]` of a curve over a finite field, ordinary or supersingular, with a basis.
///
/// Its points lie in the smallest extension that holds them all, which may have degree 1.
#[derive(Clone, Debug)]
pub struct Torsion<F: Field> {
    curve: Curve<Extension<F>>,
    group_order: UBig,
    level: u64,
    basis: [Point<Extension<F>>; 2],
    /// It is only called, so a panic leaves nothing of ours half changed.
    control: Arc<AssertUnwindSafe<Control>>,
}

impl<F: Field> Torsion<F> {
    /// Step 1 of Algorithm 1: builds the field of definition of `E[ℓ]` and draws a basis.
    ///
    /// The points of the curve are counted, unless [`Curve::with_order`] has given their number.
    ///
    /// # Errors
    /// If the level is not a prime other than the characteristic and within
    /// [`limits::LEVEL`](crate::limits::LEVEL), or the points cannot be counted. An extension that is too
    /// large for `options` is refused, with its degree, before it is built.
    pub fn new<G: Rng + ?Sized>(
        curve: &Curve<F>,
        level: u64,
        options: &Options,
        rng: &mut G,
    ) -> Result<Self, Error> {
        Self::new_with(curve, level, options, rng, &Control::new())
    }

    /// [`new`](Self::new), with progress and cancellation. The result keeps the control, so the
    /// calls that make isogenies, neighbours and Φ_ℓ report too, and can end with
    /// [`Error::Cancelled`].
    ///
    /// # Errors
    /// As for [`new`](Self::new), or [`Error::Cancelled`].
    pub fn new_with<G: Rng + ?Sized>(
        curve: &Curve<F>,
        level: u64,
        options: &Options,
        rng: &mut G,
        control: &Control,
    ) -> Result<Self, Error> {
        let curve = counted(curve, level, control)?;
        let degree = match FrobeniusOrder::new(curve.field().order(), &curve.trace()?, level)? {
            FrobeniusOrder::Exactly(order) => order,
            FrobeniusOrder::OfEigenvalue(order) => {
                match Self::over_degree(&curve, level, (order, false), options, rng, control)? {
                    Some(torsion) => return Ok(torsion),
                    None => order * level,
                }
            }
        };
        let torsion = Self::over_degree(&curve, level, (degree, true), options, rng, control)?;
        torsion.ok_or(ec_weierstrass::Error::WrongOrder.into())
    }

    /// The torsion over the extension of this degree, if all of it is there.
    pub(crate) fn over_degree<G: Rng + ?Sized>(
        curve: &Curve<F>,
        level: u64,
        (degree, exact): (u64, bool),
        options: &Options,
        rng: &mut G,
        control: &Control,
    ) -> Result<Option<Self>, Error> {
        let base = curve.field();
        let degree = options.admit((base.characteristic(), base.degree()), level, degree, exact)?;
        let group_order = curve.order_over_extension(degree)?;
        let above = curve.base_change(&Extension::of_degree_with(base.clone(), degree, control)?);
        let basis = prime_power_basis(curve, &above, (level, 1), options, rng, control)?;
        Ok(basis.map(|basis| Self {
            curve: above,
            group_order,
            level,
            basis,
            control: Arc::new(AssertUnwindSafe(control.clone())),
        }))
    }

    /// The prime ℓ.
    pub fn level(&self) -> u64 {
        self.level
    }

    /// The field of definition of `E[ℓ]`.
    pub fn field(&self) -> &Extension<F> {
        self.curve.field()
    }

    /// The degree of [`field`](Self::field) over the field of the original curve.
    pub fn degree(&self) -> usize {
        self.field().relative_degree()
    }

    /// The curve over [`field`](Self::field).
    pub fn curve(&self) -> &Curve<Extension<F>> {
        &self.curve
    }

    /// The number of points on [`curve`](Self::curve).
    pub fn group_order(&self) -> &UBig {
        &self.group_order
    }

    /// Two points P and Q that generate `E[ℓ]`.
    pub fn basis(&self) -> &[Point<Extension<F>>; 2] {
        &self.basis
    }

    /// The point `aP + bQ`.
    pub fn point(&self, a: u64, b: u64) -> Point<Extension<F>> {
        let [p, q] = &self.basis;
        self.curve.add(&self.curve.mul_u64(p, a), &self.curve.mul_u64(q, b))
    }

    /// A uniformly random one of the ℓ² − 1 points of order ℓ.
    pub fn random_point<G: Rng + ?Sized>(&self, rng: &mut G) -> Point<Extension<F>> {
        let count = self.level * self.level - 1;
        let mut draws = std::iter::repeat_with(|| rng.next_u64() >> count.leading_zeros());
        let index = 1 + draws.find(|&draw| draw < count).expect("the draws never end");
        self.point(index / self.level, index % self.level)
    }

    /// Step 2(a): generators `Q, P, P + Q, …, P + (ℓ − 1)Q` of the ℓ + 1 subgroups of order ℓ.
    pub fn subgroups(&self) -> impl Iterator<Item = Point<Extension<F>>> + use<F> {
        let [p, q] = &self.basis;
        std::iter::once(q.clone()).chain(self.curve.progression(p, q).take(self.level as usize))
    }

    /// The isogeny whose kernel `generator` spans.
    ///
    /// # Errors
    /// If it is not a point of order ℓ on [`curve`](Self::curve), or ℓ is above
    /// [`KERNEL_SIZE`](ec_weierstrass::limits::KERNEL_SIZE).
    pub fn isogeny(&self, generator: &Point<Extension<F>>) -> Result<KernelIsogeny<F>, Error> {
        require_torsion(&self.curve, generator, self.level)?;
        if generator.is_infinity() {
            return Err(Error::WrongPointOrder(self.level));
        }
        KernelIsogeny::new(&self.curve, generator, self.level, &self.control)
    }

    /// An isogeny of degree ℓ whose kernel is uniform among the ℓ + 1 subgroups.
    ///
    /// # Errors
    /// If ℓ is above [`KERNEL_SIZE`](ec_weierstrass::limits::KERNEL_SIZE).
    pub fn random_isogeny<G: Rng + ?Sized>(&self, rng: &mut G) -> Result<KernelIsogeny<F>, Error> {
        KernelIsogeny::new(&self.curve, &self.random_point(rng), self.level, &self.control)
    }

    /// Step 2(b): the j-invariant of the quotient by each of the [`subgroups`](Self::subgroups).
    ///
    /// # Errors
    /// As for [`random_isogeny`](Self::random_isogeny).
    pub fn neighbours(&self) -> Result<Vec<ExtensionElem<F::Elem>>, Error> {
        let stage = self.control.stage("isogenies", (self.level as usize).saturating_add(1));
        let silent = self.control.silent();
        let neighbour = |kernel| {
            let isogeny = KernelIsogeny::new(&self.curve, &kernel, self.level, &silent)?;
            stage.advance(1)?;
            Ok(isogeny.j_invariant())
        };
        self.subgroups().map(neighbour).collect()
    }

    /// Step 3: Φ_ℓ(X, j), whose roots are the [`neighbours`](Self::neighbours).
    ///
    /// # Errors
    /// As for [`random_isogeny`](Self::random_isogeny).
    pub fn modular_polynomial(&self) -> Result<Poly<F>, Error> {
        let field = self.field();
        let product = PolyRing::new(field.clone()).from_roots(&self.neighbours()?);
        let descend = |c| field.descend(c).expect("Frobenius permutes the subgroups");
        Ok(Poly::new(field.base(), product.coefficients().iter().map(descend).collect()))
    }
}

/// A basis of `E[ℓᵉ]` on the base change `above` of a counted curve, if all of it is there.
#[allow(clippy::type_complexity, reason = "a pair of points")]
pub(crate) fn prime_power_basis<F: Field, G: Rng + ?Sized>(
    curve: &Curve<F>,
    above: &Curve<Extension<F>>,
    (level, exponent): (u64, usize),
    options: &Options,
    rng: &mut G,
    control: &Control,
) -> Result<Option<[Point<Extension<F>>; 2]>, Error> {
    let degree = above.field().relative_degree();
    let (_, valuation) = split_order(&curve.order_over_extension(degree)?, level);
    let cofactor = Cofactor::new(curve, degree, level)?;
    let mut draw = || cofactor.times(above, &above.random_point_with(rng, control)?, control);
    find_basis(above, (level, exponent), valuation, options.independence, &mut draw, control)
}
