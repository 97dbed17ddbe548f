//! All the j-invariants of an isogeny class.
//!
//! An ordinary class has, for each divisor f of v, the h(f²D) curves with that conductor. They are one
//! orbit of a class group (Waterhouse, "Abelian varieties over finite fields", Theorems 4.2 and 4.5).

use std::collections::HashMap;

use dashu_int::{IBig, UBig, ops::BitTest};
use ec_weierstrass::{Curve, Factoring, XPoint, supersingular_count};
use ff_ext::{
    Arithmetic, Field, Gf, GfElem, PolyRing, Prime, Ring, SeededRng,
    control::{Control, Stage},
};
use quadratic_order::Discriminant;

use crate::{
    Error,
    frobenius::Frobenius,
    limits,
    neighbours::Atlas,
    request::{self, Settings},
    ring::{Index, class_polynomial, divisors},
    slopes::slopes,
    supersingular::rational_levels,
    tree::Tree,
};

const SIZE: &str = "number of j-invariants in the isogeny class";

/// With more bits in 4q − t², the class numbers add up to more than the limit.
const DISCRIMINANT_BITS: usize = 64;

/// Up to this prime, Φ is the way from one conductor to another.
const STEPPED_PRIME: u64 = 3000;

/// A root of a class polynomial of degree h costs about as much as to try h² curves over this.
const TRIALS_PER_SQUARE: u64 = 16;

/// Under the generalised Riemann hypothesis far fewer primes generate any class group in reach.
const MOST_PRIMES: usize = 1000;

const WRONG_SIZE: Error =
    Error::CheckFailed("an isogeny class does not have the size of its class numbers");

/// A way to list the j-invariants of the curves that are isogenous to one over its field: those with the
/// same number of points. Their number is checked against the class numbers.
///
/// ```
/// use isogeny_graph::{Curve, Gf, IsogenyClass, Prime};
///
/// let curve = Curve::from_integers(Gf::prime(&Prime::new(1009)?), [12, 34])?;
/// assert!(IsogenyClass::new().run(&curve)?.contains(&curve.j_invariant()));
/// # Ok::<(), isogeny_graph::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct IsogenyClass {
    settings: Settings,
}

impl IsogenyClass {
    /// The request on the current rayon pool.
    pub fn new() -> Self {
        Self::default()
    }

    modpoly::__request_methods!();

    /// Each j once, by ascending [`index`](Ring::index).
    ///
    /// # Errors
    /// Above [`limits::LISTED`], if they do not fit in memory or the points cannot be counted, or
    /// [`Error::Cancelled`].
    pub fn run(&self, curve: &Curve<Gf>) -> Result<Vec<GfElem>, Error> {
        request::run(&self.settings, |control| {
            let (field, j) = (curve.field(), curve.j_invariant());
            let frobenius = Frobenius::of_curve(curve, control)?;
            let mut all = match frobenius.is_ordinary() {
                true => ordinary(field, &j, frobenius, control)?,
                false => supersingular(field, j, &frobenius, control)?,
            };
            all.sort_by_cached_key(|j| field.index(j));
            Ok(all)
        })
    }
}

/// Orbits that are listed one after another.
struct Listing<'a> {
    atlas: &'a Atlas,
    tree: Tree,
    stage: Stage<'a>,
    control: Control,
}

impl<'a> Listing<'a> {
    fn new(atlas: &'a Atlas, size: UBig, control: &'a Control) -> Result<Self, Error> {
        let (size, tree) = (Error::within(SIZE, size, limits::LISTED)?, Tree::new(&atlas.field));
        tree.require(size as f64, size_of::<GfElem>() + 80)?;
        let stage = control.stage("listing the class", size);
        Ok(Self { atlas, tree, stage, control: control.silent() })
    }

    /// Adds all that these primes reach from j, until there are so many. Where the primes `commute`,
    /// one that leads nowhere new from j does so from no vertex.
    fn add_orbit(
        &mut self,
        j: &GfElem,
        size: &UBig,
        primes: &mut dyn Iterator<Item = u64>,
        commute: bool,
    ) -> Result<(), Error> {
        let Self { atlas, tree, stage, control } = self;
        let first = tree.len();
        let end = first + usize::try_from(size).or(Err(WRONG_SIZE))?;
        tree.insert_root(j);
        stage.advance(1)?;
        for level in primes.take(MOST_PRIMES) {
            if tree.len() >= end {
                break;
            }
            let (graph, mut done) = (atlas.at(level), first);
            let is_known = |j: &GfElem| tree.find(&tree.encode(j)).is_some();
            if commute && graph.of(j, None, control)?.iter().all(is_known) {
                continue;
            }
            while done < tree.len() && tree.len() <= end {
                let layer = done..tree.len().min(done + (1 << 14));
                let known = tree.len();
                done = layer.end;
                tree.expand(
                    layer,
                    &graph,
                    &|_, roots| Ok(roots),
                    control,
                    &mut |tree, from, key| tree.insert(&key, from, level) >= end,
                )?;
                stage.advance(tree.len() - known)?;
            }
        }
        if tree.len() == end { Ok(()) } else { Err(WRONG_SIZE) }
    }

    fn all(&self) -> impl Iterator<Item = GfElem> {
        (0..self.tree.len()).map(|vertex| self.tree.j(vertex))
    }
}

/// See Schoof, "Nonsingular plane cubic curves over finite fields", Theorem 4.6.
fn supersingular(
    field: &Gf,
    j: GfElem,
    frobenius: &Frobenius,
    control: &Control,
) -> Result<Vec<GfElem>, Error> {
    let p = field.characteristic();
    let is_even = field.degree().is_multiple_of(2);
    // Over a field of even degree, only j = 0 and 1728 have a Frobenius that is no integer.
    if *p <= UBig::from(3u8) || is_even && !frobenius.size.is_zero() {
        return Ok(vec![j]);
    }
    if is_even {
        let (atlas, size) = (Atlas::new(field), supersingular_count(p));
        let mut listing = Listing::new(&atlas, size.clone(), control)?;
        listing.add_orbit(&j, &size, &mut [2].into_iter(), false)?;
        return Ok(listing.all().collect());
    }
    if p.bit_len() > DISCRIMINANT_BITS - 6 {
        return Err(Error::Limit { what: SIZE, limit: limits::LISTED as u64 });
    }
    // Each j has two curves, whose endomorphisms over F_p are an order that holds √−p.
    let mut size = UBig::ZERO;
    for order in [-4, -1].into_iter().filter_map(|k| Discriminant::new(p.as_ibig() * k).ok()) {
        size += order.class_number_with(control)?;
    }
    let (atlas, size) = (Atlas::new(&Gf::prime(&Prime::characteristic_of(field))), size / 2u8);
    let mut listing = Listing::new(&atlas, size.clone(), control)?;
    listing.add_orbit(
        &atlas.field.from_index(&field.index(&j)),
        &size,
        &mut rational_levels(p),
        false,
    )?;
    Ok(listing.all().map(|j| field.from_index(&atlas.field.index(&j))).collect())
}

fn ordinary(
    field: &Gf,
    j: &GfElem,
    frobenius: Frobenius,
    control: &Control,
) -> Result<Vec<GfElem>, Error> {
    let too_large = Error::Limit { what: SIZE, limit: limits::LISTED as u64 };
    if frobenius.size.bit_len() > DISCRIMINANT_BITS {
        return Err(too_large);
    }
    let (atlas, index) = (Atlas::new(field), Index::new(frobenius, &Factoring::new(), control)?);
    let maximal = index.whole()?;
    if *maximal.abs() > quadratic_order::limits::CLASS_GROUP.into() {
        return Err(too_large);
    }
    let crater = maximal.class_number_with(control)?;
    // Cox, "Primes of the Form x² + ny²", Theorem 7.24.
    let size = |f: &UBig| {
        let primes = index.primes.iter().map(|entry| &entry.0).filter(|&l| (f % l).is_zero());
        let local = |n: UBig, l: &UBig| {
            n / l * (IBig::from(l.clone()) - maximal.kronecker(l)).into_parts().1
        };
        primes.fold(f * &crater, local) / if f.is_one() { 1 } else { maximal.units() / 2 }
    };
    let conductors = divisors(&index.primes, usize::MAX);
    let mut listing = Listing::new(&atlas, conductors.iter().map(size).sum(), control)?;
    let seeds = Seeds { atlas: &atlas, index: &index, control: &control.silent() };
    let (own, mut known) = (seeds.climbed(j)?, HashMap::new());
    for f in &conductors {
        let seed = match seeds.stepped().find(|&level| f % level == 0) {
            Some(level) => {
                let above = f / level;
                let depth = above.clone().remove(&level.into()).unwrap_or(0);
                slopes(&atlas.at(level), &index.frobenius, seeds.control)
                    .below(&known[&above], depth)?
            }
            None if own.1.as_ref() == Some(f) => own.0.clone(),
            None => seeds.fresh(f, &size(f))?,
        };
        listing.add_orbit(&seed, &size(f), &mut index.frobenius.horizontal_primes(), true)?;
        known.insert(f.clone(), seed);
    }
    Ok(listing.all().collect())
}

/// The ways to a first curve with a given conductor.
struct Seeds<'a> {
    atlas: &'a Atlas,
    index: &'a Index,
    control: &'a Control,
}

impl Seeds<'_> {
    /// The primes of v at which Φ is used.
    fn stepped(&self) -> impl Iterator<Item = u64> {
        let words = self.index.primes.iter().filter_map(|entry| u64::try_from(&entry.0).ok());
        words.filter(|&level| level <= STEPPED_PRIME)
    }

    /// The curve above j that is on the crater at those primes, and its conductor if that is known.
    fn climbed(&self, j: &GfElem) -> Result<(GfElem, Option<UBig>), Error> {
        let mut j = j.clone();
        for level in self.stepped() {
            let graph = self.atlas.at(level);
            let slopes = slopes(&graph, &self.index.frobenius, self.control);
            j = slopes.summit(&j, slopes.depth(&j)?)?;
        }
        let conductor = self.index.conductor(self.atlas, &j, self.control)?.exact().ok();
        Ok((j, conductor))
    }

    /// One of the `size` curves with this conductor: by chance where they are many, and otherwise as a
    /// root of their class polynomial.
    fn fresh(&self, f: &UBig, size: &UBig) -> Result<GfElem, Error> {
        let (field, frobenius) = (&self.atlas.field, &self.index.frobenius);
        let trials = field.order() / size;
        if &trials * TRIALS_PER_SQUARE < size.sqr() {
            let mut rng = SeededRng::new(self.control.seed());
            for _ in 0..u64::try_from(trials * 64u8).unwrap_or(u64::MAX) {
                self.control.check()?;
                let curve = Curve::from_j(field.clone(), &field.random(&mut rng));
                // On the curve or its twist, (q + 1)P = ±tP.
                let point = XPoint::affine(field, field.random(&mut rng));
                let [a, b] =
                    [&(field.order() + 1u8), &frobenius.trace].map(|n| curve.x_mul(&point, n));
                if field.mul(&a.x, &b.z) == field.mul(&a.z, &b.x)
                    && Frobenius::of_curve(&curve, self.control)? == *frobenius
                    && let (j, Some(conductor)) = self.climbed(&curve.j_invariant())?
                    && conductor == *f
                {
                    return Ok(j);
                }
            }
        }
        let polynomial = class_polynomial(field, &self.index.whole()?.suborder(f)?, self.control)?;
        let root = PolyRing::new(field.clone()).roots_with(&polynomial, self.control)?.pop();
        Ok(root.ok_or(WRONG_SIZE)?.0)
    }
}
