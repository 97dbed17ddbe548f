//! The class invariants that the CRT method knows, and their ties to j.

use ff_ext::{Arithmetic, Field, Poly, PolyRing, Residue64, Ring};
use quadratic_order::Discriminant;

use super::{equation::Equation, site::Site};
use crate::{
    Control, Error, Invariant, JRelation,
    class::{
        eta::DoubleEta,
        forms,
        roots::Conjugates,
        weber::{self, ClassInvariant},
    },
};

/// Atkin's functions of a lower level are too large to be worth having.
const LEAST_ATKIN_LEVEL: u64 = 17;

/// A class invariant of one discriminant.
#[derive(Clone)]
pub(crate) enum Function {
    Weber(Discriminant, ClassInvariant),
    Eta(DoubleEta),
    /// At a prime level that splits. It has no roots of unity to fix, so its complex values are not needed.
    Atkin(Discriminant, Invariant),
}

impl Function {
    pub(crate) fn weber(discriminant: &Discriminant) -> Self {
        Self::Weber(discriminant.clone(), ClassInvariant::new(discriminant))
    }

    /// Those whose values generate the ring class field of D itself, or with `weber` that of Weber's.
    pub(super) fn all(discriminant: &Discriminant, weber: bool) -> Vec<Self> {
        let other = |&invariant: &Invariant| match invariant.atkin_level() {
            Some(level) => (level >= LEAST_ATKIN_LEVEL && discriminant.kronecker(level) == 1)
                .then(|| Self::Atkin(discriminant.clone(), invariant)),
            None => {
                (invariant.double_eta().and_then(|_| DoubleEta::new(discriminant, invariant).ok()))
                    .filter(|eta| !eta.is_halved)
                    .map(Self::Eta)
            }
        };
        let first = weber.then(|| Self::weber(discriminant));
        first.into_iter().chain(Invariant::ALL.iter().filter_map(other)).collect()
    }

    pub(crate) fn discriminant(&self) -> Discriminant {
        match self {
            Self::Weber(discriminant, _) | Self::Atkin(discriminant, _) => discriminant.clone(),
            Self::Eta(eta) => eta.order(),
        }
    }

    /// The order whose classes number its values.
    pub(super) fn order(&self) -> Discriminant {
        self.conjugates().map_or_else(|| self.discriminant(), Conjugates::order)
    }

    pub(super) fn conjugates(&self) -> Option<&dyn Conjugates> {
        match self {
            Self::Weber(_, x) => Some(x),
            Self::Eta(eta) => Some(eta),
            Self::Atkin(..) => None,
        }
    }

    pub(super) fn invariant(&self) -> Invariant {
        match self {
            Self::Weber(..) => Invariant::Weber,
            Self::Eta(eta) => eta.invariant,
            Self::Atkin(_, invariant) => *invariant,
        }
    }

    /// How many roots give each j.
    pub(super) fn fold(&self) -> usize {
        if let Self::Weber(discriminant, _) = self { weber::shape(discriminant).fold } else { 1 }
    }

    /// The share of the terms that its modular equations lack.
    pub(super) fn sparsity(&self) -> usize {
        self.invariant().sparsity()
            / if let Self::Weber(_, x) = self { x.power as usize } else { 1 }
    }

    /// Whether the walk is on its cubes. Weber's cube has an equation of level 3, which is far the cheapest. If 3
    /// splits then our primes are 2 modulo 3, and a cube has one root.
    pub(super) fn walks_on_cubes(&self) -> bool {
        matches!(self, Self::Weber(discriminant, _) if discriminant.kronecker(3) == 1)
    }

    /// About how many times shorter its class polynomial is than Hilbert's.
    pub(super) fn height_factor(&self) -> f64 {
        let invariant = self.invariant();
        let index = match (invariant.double_eta(), invariant.atkin_level()) {
            (Some([p, q]), _) => (p + 1) * if p == q { p } else { q + 1 },
            (_, Some(level)) => level + 1,
            _ => 6,
        };
        (index as usize * self.sparsity()) as f64 / (2 * self.fold()) as f64
    }

    /// Whether it has a modular equation for the ideals of this prime norm. That of 2 leads off the crater.
    pub(super) fn has_level(&self, level: u64) -> bool {
        match self {
            Self::Weber(..) if level == 3 => self.walks_on_cubes(),
            _ => level > 2 && !self.invariant().excluded_primes().contains(&level),
        }
    }

    pub(super) fn equation(&self, level: u64, control: &Control) -> Result<Equation, Error> {
        match self {
            Self::Weber(_, x) if self.walks_on_cubes() => {
                Equation::of_weber(level, &x.cubed(), control)
            }
            Self::Weber(_, x) => Equation::of_weber(level, x, control),
            _ => Equation::new(level, self.invariant(), control),
        }
    }

    /// Up to roots of unity and reciprocals, its values on a curve with CM by D modulo one of our primes.
    pub(super) fn values(&self, site: &Site, j: &Residue64) -> Result<Vec<Residue64>, Error> {
        let (f, polys) = (&site.field, &site.polys);
        if let Self::Weber(discriminant, _) = self {
            // Each u stands for an isogeny of degree 2, which leads to the floor if 64 − u is no square.
            let cubic =
                Poly::new(f, vec![f.int(-4096), f.sub(&f.int(768), j), f.int(-48), f.one()]);
            let (shape, descends) =
                (weber::shape(discriminant), forms::absolute(discriminant) % 2 == 1);
            let mut roots = site.roots(&cubic, None)?;
            roots.retain(|u| f.is_square(&f.sub(&f.int(64), u)) != descends);
            return Ok(roots.iter().filter_map(|u| shape.root(f, u)).collect());
        }
        let relation = JRelation::new(self.invariant())?;
        let sparsity = self.sparsity();
        let terms = relation.values_at(f, j).into_coefficients().into_iter().step_by(sparsity);
        let powers = site.roots(&polys.poly(terms.collect()), None)?;
        let values = powers.iter().filter_map(|power| f.nth_root(power, sparsity as u32));
        // At an even level the other curve may lie on the floor, where j − 1728 is no square.
        let is_level = |value: &Residue64| match relation.j_at(f, value).coefficients() {
            [_, linear, lead] => (f.div(linear, lead))
                .is_some_and(|sum| f.is_square(&f.neg(&f.add(&f.add(&sum, j), &f.int(1728))))),
            _ => false,
        };
        Ok(values.filter(is_level).collect())
    }

    /// A j in the field that goes with a root of its class polynomial.
    pub(crate) fn j<F: Field>(&self, field: &F, root: &F::Elem) -> Result<Option<F::Elem>, Error> {
        if let Self::Weber(discriminant, _) = self {
            return Ok(weber::shape(discriminant).j(field, root));
        }
        let quadratic = JRelation::new(self.invariant())?.j_at(field, root);
        if quadratic.is_zero() {
            return Ok(None);
        }
        Ok(PolyRing::new(field.clone()).roots(&quadratic)?.into_iter().next().map(|root| root.0))
    }
}
