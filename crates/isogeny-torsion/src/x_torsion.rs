//! The ℓ-torsion of a supersingular curve, up to sign.

use dashu_int::UBig;
use ec_weierstrass::{Curve, XPoint, limits::KERNEL_SIZE};
use ff_ext::{
    Arithmetic, Element, Extension, ExtensionElem, ExtensionField, Field, Poly, PolyRing,
    control::{Cancelled, Control},
};
use rand_core::Rng;

use crate::{
    Error, Options,
    degree::{order_up_to_sign, x_degree},
    host::Host,
    supersingular::model,
};

/// The x-coordinates of `E[ℓ]` for a supersingular curve over F_p² on which Frobenius is −p: the
/// fast form of Algorithm 1.
///
/// Every subgroup of order ℓ is then rational, and the x-coordinates of its points fall into
/// Frobenius orbits of size n, the order of p in (Z/ℓ)*/±1. Vélu's formulas need only sums over the
/// subgroup, so one point and one trace stand for each orbit.
#[derive(Clone, Debug)]
pub struct XTorsion<F: Field> {
    curve: Curve<F>,
    field: Extension<F>,
    level: u64,
    /// A number whose powers meet every orbit of a subgroup.
    multiplier: u64,
    basis: [ExtensionElem<F::Elem>; 3],
}

impl<F: Field> XTorsion<F> {
    /// Step 1 of Algorithm 1, for a supersingular j in `field`, which is F_p².
    ///
    /// # Errors
    /// If the field is not F_p², j is ordinary, the level is not a prime other than p and within
    /// [`KERNEL_SIZE`], or the extension is too large for `options`.
    pub fn new<G: Rng + ?Sized>(
        field: &F,
        j: &F::Elem,
        level: u64,
        options: &Options,
        rng: &mut G,
    ) -> Result<Self, Error> {
        Self::new_with(field, j, level, options, rng, &Control::new())
    }

    /// [`new`](Self::new), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or [`Error::Cancelled`].
    #[inline(never)]
    pub fn new_with<G: Rng + ?Sized>(
        field: &F,
        j: &F::Elem,
        level: u64,
        options: &Options,
        rng: &mut G,
        control: &Control,
    ) -> Result<Self, Error> {
        let degree = x_degree(field.characteristic(), level, options)?;
        if level > KERNEL_SIZE as u64 {
            return Err(Error::LevelTooLarge { limit: KERNEL_SIZE as u64 });
        }
        let curve = model(field, j, control)?;
        let field = Extension::of_degree_with(field.clone(), degree, control)?;
        let basis =
            Host::new(&curve, &field, level, rng)?.x_basis(options.independence, rng, control)?;
        let generates = |&a: &u64| order_up_to_sign(a, level) == Ok(level / 2);
        let multiplier = (1..level).find(generates).expect("(Z/ℓ)* is cyclic");
        Ok(Self { curve, field, level, multiplier, basis })
    }

    /// The prime ℓ.
    pub fn level(&self) -> u64 {
        self.level
    }

    /// The curve over F_p².
    pub fn curve(&self) -> &Curve<F> {
        &self.curve
    }

    /// The field that the x-coordinates of `E[ℓ]` generate over F_p².
    pub fn field(&self) -> &Extension<F> {
        &self.field
    }

    /// x(P), x(Q) and x(P − Q), for a basis P, Q of `E[ℓ]`.
    pub fn basis(&self) -> &[ExtensionElem<F::Elem>; 3] {
        &self.basis
    }

    /// Step 2(a): the x-coordinates of `Q, P, P + Q, …, P + (ℓ − 1)Q`, which generate the ℓ + 1
    /// subgroups of order ℓ.
    pub fn subgroups(&self) -> Vec<ExtensionElem<F::Elem>> {
        let curve = self.curve.base_change(&self.field);
        self.generators(&curve, &self.basis, &Control::new()).expect("there is no token")
    }

    /// Step 2(b): Vélu's quotient by each of the [`subgroups`](Self::subgroups).
    pub fn quotients(&self) -> Vec<Curve<F>> {
        self.quotients_with(&Control::new()).expect("there is no token")
    }

    fn quotients_with(&self, control: &Control) -> Result<Vec<Curve<F>>, Cancelled> {
        let (base, field) = (self.curve.field(), &self.field);
        if self.level == 2 {
            let quotient = |x| two_isogeny(&self.curve, &field.relative_trace(x)).0;
            return Ok(self.subgroups().iter().map(quotient).collect());
        }
        let curve = self.curve.base_change(field);
        let mut sums = vec![[base.zero(), base.zero(), base.zero()]; self.level as usize + 1];
        let mut basis = self.basis.to_vec();
        let orbits = self.level as usize / 2 / field.relative_degree();
        let stage = control.stage("isogenies", orbits.saturating_mul(sums.len()));
        for orbit in 0..orbits {
            if orbit > 0 {
                let multiplier = UBig::from(self.multiplier);
                let multiple = |x| curve.x_mul(&XPoint::affine(field, x), &multiplier);
                basis = normalize(field, basis.into_iter().map(multiple).collect());
            }
            for (sums, x) in sums.iter_mut().zip(self.generators(&curve, &basis, control)?) {
                stage.advance(1)?;
                let square = field.square(&x);
                let cube = field.mul(&square, &x);
                for (sum, power) in sums.iter_mut().zip([x, square, cube]) {
                    *sum = base.add(sum, &field.relative_trace(&power));
                }
            }
        }
        let quotient = |sums| self.curve.velu_codomain(self.level / 2, sums);
        Ok(sums.iter().map(|sums| quotient(sums).expect("the sums are over a subgroup")).collect())
    }

    /// The j-invariants of the [`quotients`](Self::quotients): the roots of Φ_ℓ(X, j), with
    /// multiplicity.
    pub fn neighbours(&self) -> Vec<F::Elem> {
        self.quotients().iter().map(Curve::j_invariant).collect()
    }

    /// Step 3: Φ_ℓ(X, j).
    pub fn modular_polynomial(&self) -> Poly<F> {
        self.modular_polynomial_with(&Control::new()).expect("there is no token")
    }

    /// [`modular_polynomial`](Self::modular_polynomial), with progress and cancellation.
    ///
    /// # Errors
    /// If it is cancelled.
    #[inline(never)]
    pub fn modular_polynomial_with(&self, control: &Control) -> Result<Poly<F>, Cancelled> {
        let roots: Vec<_> = self.quotients_with(control)?.iter().map(Curve::j_invariant).collect();
        Ok(PolyRing::new(self.curve.field().clone()).from_roots(&roots))
    }

    /// The ℓ-torsion of the three 2-isogenous curves; of none in characteristic 2.
    ///
    /// The basis is pushed through the isogenies, which costs far less than drawing a new one.
    pub fn two_isogenous(&self) -> Vec<Self> {
        let field = &self.field;
        let step = |kernel: F::Elem| {
            let (curve, t) = two_isogeny(&self.curve, &kernel);
            let basis: Vec<_> = if self.level == 2 {
                two_torsion(&curve).iter().map(|x| field.embed(x)).collect()
            } else {
                let mut poles = self.basis.each_ref().map(|x| field.sub(x, &field.embed(&kernel)));
                field.batch_invert(&mut poles);
                let image = |(x, pole)| field.add(x, &field.scale(pole, &t));
                self.basis.iter().zip(&poles).map(image).collect()
            };
            let basis = basis.try_into().expect("Frobenius −p fixes the 2-torsion");
            Self { curve, field: field.clone(), basis, ..*self }
        };
        two_torsion(&self.curve).into_iter().map(step).collect()
    }

    fn generators(
        &self,
        curve: &Curve<Extension<F>>,
        basis: &[ExtensionElem<F::Elem>],
        control: &Control,
    ) -> Result<Vec<ExtensionElem<F::Elem>>, Cancelled> {
        let [p, q, difference] = [0, 1, 2].map(|k| XPoint::affine(&self.field, basis[k].clone()));
        let mut points = vec![difference, p];
        for k in 1..self.level as usize {
            control.check()?;
            points.push(curve.x_add(&points[k], &q, &points[k - 1]));
        }
        points[0] = q;
        Ok(normalize(&self.field, points))
    }
}

/// The affine x-coordinates of points other than the identity.
fn normalize<K: Field>(field: &K, points: Vec<XPoint<K::Elem>>) -> Vec<K::Elem> {
    let (numerators, mut inverses): (Vec<_>, Vec<_>) =
        points.into_iter().map(|p| (p.x, p.z)).unzip();
    field.batch_invert(&mut inverses);
    numerators.iter().zip(&inverses).map(|(x, inverse)| field.mul(x, inverse)).collect()
}

/// The x-coordinates of the rational points of order 2.
fn two_torsion<F: Field>(curve: &Curve<F>) -> Vec<F::Elem> {
    let cubic = curve.division_polynomial(2).expect("2 is within the limit");
    let roots = PolyRing::new(curve.field().clone()).roots(&cubic).expect("the curve is smooth");
    roots.into_iter().map(|(root, _)| root).collect()
}

/// In odd characteristic, the quotient by the point of order 2 at `x₀`, and the t of the map
/// `x ↦ x + t/(x − x₀)`.
fn two_isogeny<F: Field>(curve: &Curve<F>, x0: &F::Elem) -> (Curve<F>, F::Elem) {
    let (f, [b2, b4, ..]) = (curve.field(), curve.b_invariants());
    let [a1, a2, a3, a4, a6] = curve.coefficients().clone();
    let [a4, a6, b2, b4, x0] = Element::borrowed(f, [&a4, &a6, b2, b4, x0]);
    let t = ((6 * x0 + b2) * x0 + b4) / 2;
    let (a4, a6) = (a4 - 5 * &t, a6 - (b2 + 7 * x0) * &t);
    let quotient = Curve::new(f.clone(), [a1, a2, a3, a4.into_value(), a6.into_value()]);
    (quotient.expect("a quotient is smooth"), t.into_value())
}
