//! The edges of the graph: the roots of Φ_ℓ(j, Y) in the field.

use std::{
    collections::HashMap,
    iter::repeat_n,
    sync::{
        Arc, Mutex, OnceLock, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
};

use ff_ext::{
    __shared::Radical, Arithmetic, Element, Field, Gf, GfElem, Poly, PolyRing, QuotientRing, Ring,
    control::Control,
};
use modpoly::{Job, Prepared};

use crate::Error;

/// Up to this level all of Φ is kept, once it has repaid its cost. It then takes 50 MB.
const KEPT_LEVEL: u64 = 450;

/// All of Φ costs about as much as one value for every so many units of the level.
const LEVEL_PER_VALUE: u64 = 16;

/// Whether the curves with this j have more automorphisms than ±1.
pub(crate) fn is_special(field: &Gf, j: &GfElem) -> bool {
    field.is_zero(j) || *j == field.int(1728)
}

/// The graphs of all prime degrees over one field, each made when it is first needed.
pub(crate) struct Atlas {
    pub(crate) field: Gf,
    graphs: Mutex<HashMap<u64, Arc<Neighbours>>>,
}

impl Atlas {
    pub(crate) fn new(field: &Gf) -> Self {
        Self { field: field.clone(), graphs: Mutex::default() }
    }

    pub(crate) fn at(&self, level: u64) -> Arc<Neighbours> {
        let mut graphs = self.graphs.lock().unwrap_or_else(PoisonError::into_inner);
        graphs.entry(level).or_insert_with(|| Neighbours::new(&self.field, level).into()).clone()
    }
}

/// The graph of one prime degree.
pub(crate) struct Neighbours {
    pub(crate) level: u64,
    polys: PolyRing<Gf>,
    uses: AtomicU64,
    phi: OnceLock<Prepared<Gf>>,
    cubics: Option<Cardano>,
}

impl Neighbours {
    pub(crate) fn new(field: &Gf, level: u64) -> Self {
        let (polys, cubics) = (PolyRing::new(field.clone()), Cardano::new(field, level));
        Self { level, polys, uses: AtomicU64::new(0), phi: OnceLock::new(), cubics }
    }

    pub(crate) fn field(&self) -> &Gf {
        self.polys.base()
    }

    /// The neighbours of j by ascending index, each as often as there are isogenies to it, less one
    /// copy of `previous`.
    pub(crate) fn of(
        &self,
        j: &GfElem,
        previous: Option<&GfElem>,
        control: &Control,
    ) -> Result<Vec<GfElem>, Error> {
        let (field, mut terms) = (self.field(), self.value(j, control)?.into_coefficients());
        if let Some(previous) = previous {
            for k in (1..terms.len()).rev() {
                terms[k - 1] = field.add(&terms[k - 1], &field.mul(&terms[k], previous));
            }
            if !field.is_zero(&terms.remove(0)) {
                return Err(Error::NotNeighbour);
            }
        }
        let by_radicals = match (&terms[..], &self.cubics) {
            ([c, b, _], _) => {
                let root = field.solve_quadratic_with(b, &field.neg(c), control)?;
                Some(root.into_iter().flat_map(|y| [field.neg(&field.add(b, &y)), y]).collect())
            }
            ([d, c, b, _], Some(cubics)) => cubics.roots(field, [b, c, d]),
            _ => None,
        };
        if let Some(mut roots) = by_radicals {
            roots.sort_by_cached_key(|root| field.index(root));
            return Ok(roots);
        }
        let roots = self.polys.roots_with(&self.polys.poly(terms), control)?;
        Ok(roots.into_iter().flat_map(|(root, count)| repeat_n(root, count)).collect())
    }

    /// Whether j has just one neighbour, which is quicker to tell than to find them all.
    pub(crate) fn has_one(&self, j: &GfElem, control: &Control) -> Result<bool, Error> {
        let ring = QuotientRing::new(self.field().clone(), &self.value(j, control)?)?;
        let fixed = ring.sub(&ring.x_pow_with(self.field().order(), control)?, &ring.x());
        Ok(self.polys.gcd(ring.modulus(), &fixed).degree() == Some(1))
    }

    /// No thread waits for another's Φ, since that may itself be waiting on the pool.
    fn value(&self, j: &GfElem, control: &Control) -> Result<Poly<Gf>, Error> {
        control.check()?;
        if let Some(phi) = self.phi.get() {
            return Ok(phi.at(j));
        }
        let job = Job::new(self.level).control(control.silent());
        let uses = self.uses.fetch_add(1, Ordering::Relaxed);
        if self.level > KEPT_LEVEL || uses != self.level / LEVEL_PER_VALUE {
            return Ok(job.evaluate(self.field(), j)?);
        }
        let phi = job.prepare(self.field())?;
        Ok(self.phi.get_or_init(|| phi).at(j))
    }
}

/// Cardano's formula, for a characteristic above 3.
struct Cardano {
    cube_roots: Radical<Gf>,
    half: GfElem,
    third: GfElem,
}

impl Cardano {
    fn new(field: &Gf, level: u64) -> Option<Self> {
        let over = |n| (level == 3).then(|| field.inverse(&field.int(n)))?;
        Some(Self { half: over(2)?, third: over(3)?, cube_roots: Radical::new(field, 3) })
    }

    /// The roots of y³ + by² + cy + d, unless the formula needs a larger field or degenerates.
    fn roots(&self, field: &Gf, [b, c, d]: [&GfElem; 3]) -> Option<Vec<GfElem>> {
        let [b, c, d, half, third] = Element::borrowed(field, [b, c, d, &self.half, &self.third]);
        // With y = z − s the equation is z³ + 3mz + 2n = 0.
        let s = b * third;
        let square = s.square();
        let (m, n) = (c * third - &square, (d - &s * c) * half + square * &s);
        let radicand = n.square() + m.square() * &m;
        if m.is_zero() || radicand.is_zero() {
            return None;
        }
        let Some(u) = self.cube_roots.root((radicand.sqrt()? - n).value()) else {
            return Some(Vec::new());
        };
        let u = field.wrap(u);
        let v = m / &u;
        let mut roots = vec![&u - &v - &s];
        if let Some(unity) = self.cube_roots.unity() {
            let [unity] = Element::borrowed(field, [unity]);
            // The square of that root of unity is its inverse, and −1 less itself.
            roots.push((&u + &v) * unity + v - s);
            roots.push(-b - &roots[0] - &roots[1]);
        }
        Some(roots.into_iter().map(Element::into_value).collect())
    }
}
