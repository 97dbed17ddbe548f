//! Isogenies, kept as chains of simple steps.

pub(crate) mod dual;
mod equality;
mod kernel;
mod maps;
mod multiplication;
mod velu;

use std::sync::Arc;

use dashu_int::UBig;
use ff_ext::{
    ExtensionField, Field, Poly,
    control::{Cancelled, Control},
};

use self::velu::Velu;
use crate::{Curve, Error, Isomorphism, Point};

/// A nonzero homomorphism between two curves over the same field.
///
/// It is kept as a chain of steps, so a smooth degree may be huge. One built from a kernel ends on
/// Vélu's model of the quotient, as in PARI and Sage.
#[derive(Clone, Debug)]
pub struct Isogeny<F: Field> {
    domain: Curve<F>,
    steps: Vec<Arc<Step<F>>>,
}

/// What one step of an [`Isogeny`] is, on the curve where the step before it ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum IsogenyStep<'a, F: Field> {
    /// Vélu's quotient by the subgroup with this [polynomial](Isogeny::from_kernel_polynomial).
    Kernel(&'a Poly<F>),
    /// A change of coordinates.
    Isomorphism(&'a Isomorphism<F>),
    /// `(x, y) ↦ (xᵖ, yᵖ)`.
    Frobenius,
    /// `P ↦ nP`.
    Multiplication(&'a UBig),
}

#[derive(Debug)]
enum Step<F: Field> {
    Velu(Velu<F>),
    Isomorphism(Isomorphism<F>),
    /// `(x, y) ↦ (xᵖ, yᵖ)`.
    Frobenius {
        domain: Curve<F>,
        codomain: Curve<F>,
    },
    /// `P ↦ nP`, for n > 0.
    Multiplication {
        curve: Curve<F>,
        n: UBig,
    },
}

impl<F: Field> Step<F> {
    fn frobenius(domain: &Curve<F>) -> Self {
        let f = domain.field();
        let mut codomain =
            domain.map_field(f.clone(), |a| f.frobenius(a, 1)).expect("Frobenius keeps Δ ≠ 0");
        codomain.known_order.clone_from(&domain.known_order);
        Self::Frobenius { domain: domain.clone(), codomain }
    }

    fn codomain(&self) -> &Curve<F> {
        match self {
            Self::Velu(map) => &map.codomain,
            Self::Isomorphism(map) => map.codomain(),
            Self::Frobenius { codomain, .. } => codomain,
            Self::Multiplication { curve, .. } => curve,
        }
    }

    fn degree(&self) -> UBig {
        match self {
            Self::Velu(map) => map.degree.into(),
            Self::Isomorphism(_) => UBig::ONE,
            Self::Frobenius { domain, .. } => domain.field().characteristic().clone(),
            Self::Multiplication { n, .. } => n.sqr(),
        }
    }

    fn apply(&self, p: &Point<F>) -> Point<F> {
        match self {
            Self::Velu(map) => map.apply(p),
            Self::Isomorphism(map) => map.apply(p),
            Self::Frobenius { domain, .. } => p.map_field(|a| domain.field().frobenius(a, 1)),
            Self::Multiplication { curve, n } => curve.mul(p, n),
        }
    }

    fn base_change<K: ExtensionField<Base = F>>(&self, extension: &K) -> Step<K> {
        let embed = |a: &F::Elem| extension.embed(a);
        let lift = |g: &Poly<F>| Poly::new(extension, g.coefficients().iter().map(embed).collect());
        match self {
            Self::Velu(map) => Step::Velu(Velu {
                domain: map.domain.base_change(extension),
                codomain: map.codomain.base_change(extension),
                degree: map.degree,
                sums: map.sums.each_ref().map(lift),
            }),
            Self::Isomorphism(map) => {
                let parameters = map.parameters().each_ref().map(embed);
                let map = Isomorphism::new(&map.domain().base_change(extension), parameters);
                Step::Isomorphism(map.expect("u is not 0"))
            }
            Self::Frobenius { domain, .. } => Step::frobenius(&domain.base_change(extension)),
            Self::Multiplication { curve, n } => {
                Step::Multiplication { curve: curve.base_change(extension), n: n.clone() }
            }
        }
    }
}

impl<F: Field> Isogeny<F> {
    /// The identity map of a curve.
    pub fn identity(curve: &Curve<F>) -> Self {
        Self { domain: curve.clone(), steps: Vec::new() }
    }

    /// The inseparable isogeny `(x, y) ↦ (xᵖ, yᵖ)`, of degree p.
    pub fn frobenius(curve: &Curve<F>) -> Self {
        Self::identity(curve).with(Step::frobenius(curve))
    }

    fn with(mut self, step: Step<F>) -> Self {
        self.steps.push(Arc::new(step));
        self
    }

    /// The curve on which the map begins.
    pub fn domain(&self) -> &Curve<F> {
        &self.domain
    }

    /// The curve on which the map ends.
    pub fn codomain(&self) -> &Curve<F> {
        self.steps.last().map_or(&self.domain, |step| step.codomain())
    }

    /// The degree, its inseparable part included.
    pub fn degree(&self) -> UBig {
        self.steps.iter().map(|step| step.degree()).product()
    }

    /// The links of the chain, first to last: what each is, and itself as an isogeny.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = (IsogenyStep<'_, F>, Self)> {
        self.steps.iter().enumerate().map(|(k, step)| {
            let kind = match &**step {
                Step::Velu(map) => IsogenyStep::Kernel(map.kernel_polynomial()),
                Step::Isomorphism(map) => IsogenyStep::Isomorphism(map),
                Step::Frobenius { .. } => IsogenyStep::Frobenius,
                Step::Multiplication { n, .. } => IsogenyStep::Multiplication(n),
            };
            let domain = self.steps[..k].last().map_or(&self.domain, |last| last.codomain());
            (kind, Self { domain: domain.clone(), steps: vec![step.clone()] })
        })
    }

    /// Whether the kernel has as many points as the degree says.
    pub fn is_separable(&self) -> bool {
        self.steps.iter().all(|step| match &**step {
            Step::Velu(_) | Step::Isomorphism(_) => true,
            Step::Frobenius { .. } => false,
            Step::Multiplication { curve, n } => !(n % curve.field().characteristic()).is_zero(),
        })
    }

    /// The image of a point of the domain.
    pub fn apply(&self, p: &Point<F>) -> Point<F> {
        self.steps.iter().fold(p.clone(), |image, step| step.apply(&image))
    }

    /// [`apply`](Self::apply), which `control` can stop between steps. It reports nothing.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn apply_with(&self, p: &Point<F>, control: &Control) -> Result<Point<F>, Cancelled> {
        self.steps
            .iter()
            .try_fold(p.clone(), |image, step| control.check().map(|()| step.apply(&image)))
    }

    /// This map followed by `next`.
    ///
    /// # Errors
    /// If `next` does not begin on the very equation on which this map ends.
    pub fn then(&self, next: &Self) -> Result<Self, Error> {
        if self.codomain() != next.domain() {
            return Err(Error::NotComposable);
        }
        Ok(Self { domain: self.domain.clone(), steps: [&self.steps[..], &next.steps].concat() })
    }

    /// The same map over an extension of the field.
    ///
    /// # Panics
    /// If `extension` is built on another field.
    pub fn base_change<K: ExtensionField<Base = F>>(&self, extension: &K) -> Isogeny<K> {
        let start = Isogeny::identity(&self.domain.base_change(extension));
        self.steps.iter().fold(start, |chain, step| chain.with(step.base_change(extension)))
    }

    /// The monic polynomial that has the x-coordinates of the kernel as simple roots.
    ///
    /// # Errors
    /// If the map has several steps and a degree above [`KERNEL_SIZE`](crate::limits::KERNEL_SIZE).
    pub fn kernel_polynomial(&self) -> Result<Poly<F>, Error> {
        if let [step] = &self.steps[..]
            && let Step::Velu(map) = &**step
        {
            return Ok(map.kernel_polynomial().clone());
        }
        Ok(kernel::radical(&self.domain.polynomials(), &self.x_map()?.1))
    }
}

impl<F: Field> From<Isomorphism<F>> for Isogeny<F> {
    fn from(map: Isomorphism<F>) -> Self {
        Self::identity(map.domain()).with(Step::Isomorphism(map))
    }
}
