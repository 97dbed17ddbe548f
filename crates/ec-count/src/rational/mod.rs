//! The separable cyclic isogenies that are defined over the field of a curve, in steps of prime degree ℓ.
//!
//! Each route gives kernel polynomials, and Vélu's formulas then prove each to be a kernel.

mod chains;
mod eigenspaces;
mod modular;
mod point;
mod singular;
#[cfg(test)]
mod tests;

use ec_weierstrass::{__shared::verschiebung_kernel, Curve, Isogeny};
use ff_ext::{Field, IBig, Poly, PolyRing, UBig, control::Control};

pub use self::chains::remove_dual;
use crate::{
    Counter, Error,
    elkies::lifted,
    limits::bits,
    threads::{self, Settings},
};

const NO_KERNEL: Error = Error::CheckFailed("a kernel does not give the isogeny that it should");

/// Every separable cyclic isogeny of one degree over the curve's field, by
/// [`RationalIsogenies::find`].
///
/// ```
/// use ec_count::{ec_weierstrass::Curve, ff_ext::{Fp64, PolyRing}, rational_isogenies};
///
/// let field = Fp64::new(67)?;
/// let isogenies = rational_isogenies(&Curve::parse(field.clone(), "0,11")?, 7)?;
/// let kernel = PolyRing::new(field.clone()).parse("x^3 + 65", "x")?;
/// let isogeny = isogenies.iter().find(|map| map.kernel_polynomial().as_ref() == Ok(&kernel));
/// assert_eq!(*isogeny.unwrap().codomain(), Curve::parse(field, "0,7")?);
/// # Ok::<(), ec_count::Error>(())
/// ```
///
/// # Errors
/// As for [`RationalIsogenies::find`].
pub fn rational_isogenies<F: Field>(
    curve: &Curve<F>,
    degree: u64,
) -> Result<Vec<Isogeny<F>>, Error> {
    RationalIsogenies::new(degree).find(curve)
}

/// A way to find the [`rational_isogenies`] of one degree.
#[derive(Clone, Debug)]
#[must_use]
pub struct RationalIsogenies {
    degree: u64,
    eigenvalue: Option<IBig>,
    settings: Settings,
}

impl RationalIsogenies {
    /// Asks for the cyclic isogenies of this degree, which is at least 2.
    pub fn new(degree: u64) -> Self {
        Self { degree, eigenvalue: None, settings: Settings::default() }
    }

    /// Keeps the direction in which Frobenius multiplies the kernel of each step by this number. Only
    /// its residues modulo the primes of the degree matter.
    ///
    /// If the curve has its [order attached](Curve::with_order), a kernel whose points lie in a small
    /// extension is found from one of them, without Φ.
    pub fn eigenvalue(self, eigenvalue: impl Into<IBig>) -> Self {
        Self { eigenvalue: Some(eigenvalue.into()), ..self }
    }

    modpoly::__request_methods!();

    /// [`find`](Self::find), under the name that all requests share.
    ///
    /// # Errors
    /// As for that.
    pub fn run<F: Field>(&self, curve: &Curve<F>) -> Result<Vec<Isogeny<F>>, Error> {
        self.find(curve)
    }

    /// One isogeny for each cyclic subgroup of that order which Frobenius keeps: for a prime ℓ, there
    /// are 0, 1, 2 or ℓ + 1. A composite degree gives chains, whose steps have ascending prime degrees.
    ///
    /// Each ends on Vélu's model. They are sorted by the [`index`](ff_ext::Ring::index) of the
    /// coefficients of their kernel polynomials, leading ones first, and step by step.
    ///
    /// # Errors
    /// If the degree is below 2 or has a prime factor above [`limits::ISOGENY_DEGREE`](crate::limits::ISOGENY_DEGREE), there are more
    /// than [`limits::CHAINS`](crate::limits::CHAINS), or Φ_ℓ does not fit in
    /// memory. In a characteristic below 4ℓ, also [`Error::KernelFieldTooLarge`] and the errors of
    /// [`count`](crate::count). [`Error::Cancelled`].
    pub fn find<F: Field>(&self, curve: &Curve<F>) -> Result<Vec<Isogeny<F>>, Error> {
        threads::run(&self.settings, |control| self.chains(curve, None, control))
    }

    /// Those isogenies of [`find`](Self::find) whose codomain has this j-invariant.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn find_to<F: Field>(
        &self,
        curve: &Curve<F>,
        j: &F::Elem,
    ) -> Result<Vec<Isogeny<F>>, Error> {
        threads::run(&self.settings, |control| self.chains(curve, Some(j), control))
    }
}

/// The isogenies of one prime degree.
struct Step {
    level: u64,
    /// A residue modulo the level.
    eigenvalue: Option<u64>,
}

impl Step {
    #[inline(never)]
    fn isogenies<F: Field>(
        &self,
        curve: &Curve<F>,
        target: Option<&F::Elem>,
        control: &Control,
    ) -> Result<Vec<Isogeny<F>>, Error> {
        let is_wanted = |j: &F::Elem| target.is_none_or(|target| target == j);
        if let Some(mut maps) = point::isogenies(curve, self, control)? {
            maps.retain(|map| is_wanted(&map.codomain().j_invariant()));
            return Ok(maps);
        }
        let (f, mut kernels) = (curve.field(), self.kernels(curve, target, control)?);
        kernels.sort_by_cached_key(|kernel| {
            kernel.polynomial.coefficients().iter().rev().map(|c| f.index(c)).collect::<Vec<_>>()
        });
        if kernels.windows(2).any(|pair| pair[0].polynomial == pair[1].polynomial) {
            return Err(NO_KERNEL);
        }
        let (stage, mut isogenies) = (control.stage("isogenies", kernels.len()), Vec::new());
        for Kernel { polynomial, root } in kernels {
            let map = Isogeny::from_kernel_polynomial(curve, &polynomial).map_err(|_| NO_KERNEL)?;
            let j = map.codomain().j_invariant();
            if map.degree() != UBig::from(self.level) || root.is_some_and(|root| root != j) {
                return Err(NO_KERNEL);
            }
            if is_wanted(&j) {
                isogenies.push(map);
            }
            stage.advance(1)?;
        }
        Ok(isogenies)
    }

    /// The rational kernels; those that do not lead to the target may be missing.
    fn kernels<F: Field>(
        &self,
        curve: &Curve<F>,
        target: Option<&F::Elem>,
        control: &Control,
    ) -> Result<Vec<Kernel<F>>, Error> {
        let (&Self { level, eigenvalue }, f) = (self, curve.field());
        let p = f.characteristic();
        control.check()?;
        let polynomials = if eigenvalue == Some(0) {
            Vec::new()
        } else if level == 2 {
            of_order_two(curve)?
        } else if *p == UBig::from(level) {
            // The other eigenvalue is 0, so this one is the trace.
            let trace = || Ok::<_, Error>((1 + level - order(curve, control)? % level) % level);
            match eigenvalue {
                Some(value) if value != trace()? => Vec::new(),
                _ => of_order_p(curve, level as usize)?,
            }
        } else if self.prefers_phi(curve, control)?
            && let Some(kernels) = modular::kernels(curve, self, target, control)?
        {
            return Ok(kernels);
        } else {
            eigenspaces::kernels(curve, self, control)?
        };
        Ok(polynomials.into_iter().map(|polynomial| Kernel { polynomial, root: None }).collect())
    }

    /// Whether the roots of Φ are likely to give the kernels, and sooner than their points do.
    fn prefers_phi<F: Field>(&self, curve: &Curve<F>, control: &Control) -> Result<bool, Error> {
        let (f, is_counted) = (curve.field(), curve.known_order().is_some());
        if is_counted && eigenspaces::is_cheap(self) {
            return Ok(false);
        }
        if *f.characteristic() > UBig::from(self.level) {
            return Ok(true);
        }
        if !lifted::suits(curve)
            || self.eigenvalue.is_some() && *f.characteristic() < UBig::from(5u8)
        {
            return Ok(false);
        }
        // Far above the size of the field, a count costs little beside Φ.
        let may_count = is_counted || self.level >= 2 * bits(f) as u64;
        Ok(!(may_count && eigenspaces::beats_the_lift(f, &order(curve, control)?, self)))
    }
}

/// The order that is attached, or else a count.
fn order<F: Field>(curve: &Curve<F>, control: &Control) -> Result<UBig, Error> {
    let count = || Counter::new().control(control.clone()).count(curve);
    curve.known_order().cloned().map_or_else(count, Ok)
}

/// A kernel polynomial that is yet to be checked.
struct Kernel<F: Field> {
    polynomial: Poly<F>,
    /// The root of Φ_ℓ(j, Y) from which it was made, if any.
    root: Option<F::Elem>,
}

fn of_order_two<F: Field>(curve: &Curve<F>) -> Result<Vec<Poly<F>>, Error> {
    let polys = PolyRing::new(curve.field().clone());
    let roots = polys.roots(&curve.division_polynomial(2)?)?;
    Ok(roots.into_iter().map(|(x, _)| polys.from_roots(&[x])).collect())
}

/// An ordinary curve has one subgroup of order p: the kernel of the dual of the Frobenius map that
/// ends on it. On a supersingular curve that dual is inseparable.
fn of_order_p<F: Field>(curve: &Curve<F>, p: usize) -> Result<Vec<Poly<F>>, Error> {
    if curve.is_supersingular() {
        return Ok(Vec::new());
    }
    let f = curve.field();
    let preimage = curve.map_field(f.clone(), |a| f.frobenius(a, f.degree() - 1))?;
    Ok(vec![PolyRing::new(f.clone()).monic(&verschiebung_kernel(&preimage, p)?)])
}

/// The coefficients of g(c + Y), constant first, each by one synthetic division.
fn taylor<'a, F: Field>(
    field: &'a F,
    g: &Poly<F>,
    c: &'a F::Elem,
) -> impl Iterator<Item = F::Elem> + use<'a, F> {
    let mut rest: Vec<_> = g.coefficients().iter().rev().cloned().collect();
    std::iter::from_fn(move || {
        for k in 1..rest.len() {
            rest[k] = field.add(&rest[k], &field.mul(&rest[k - 1], c));
        }
        rest.pop()
    })
}
