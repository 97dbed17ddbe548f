//! Supersingular j-invariants: the test, and a random one.

use dashu_int::{IBig, UBig, ops::BitTest};
use ec_weierstrass::Curve;
use ff_ext::{
    Arithmetic, Field, Gf, GfElem, PolyRing, Prime, Ring, SeededRng, control::Control,
    is_prime_u64, kronecker, rand_core::Rng,
};
use quadratic_order::Discriminant;

use crate::{
    Error, limits,
    neighbours::Neighbours,
    request::{self, Settings},
    ring::class_polynomial,
    walk::Walk,
};

/// A walk in F_p² takes so many steps more than p has bits. Each step beyond those brings it closer
/// to its limit by √2 (Pizer, "Ramanujan graphs and Hecke operators").
const SPARE_STEPS: usize = 64;

/// In F_p the walks outnumber the classes by so many bits.
const SPARE_BITS: f64 = 16.0;

/// Whether the curves with this j are supersingular. The answer is proven, in every characteristic.
/// [`Curve::is_supersingular_with`] can be cancelled.
pub fn is_supersingular(field: &Gf, j: &GfElem) -> bool {
    Curve::from_j(field.clone(), j).is_supersingular()
}

/// The primes whose isogenies join the supersingular curves over F_p: 2, and those that split in
/// Q(√−p) (Delfs and Galbraith, "Computing isogenies between supersingular elliptic curves over F_p").
pub(crate) fn rational_levels(p: &UBig) -> impl Iterator<Item = u64> {
    (2..).filter(|&l| l == 2 || is_prime_u64(l) && kronecker(-p.as_ibig(), l) == 1)
}

/// A supersingular j of a field, nearly uniform among them.
///
/// In a field of even degree it ends a long walk, and j = 1728 and 0 have a half and a third of the
/// weight of the others. Otherwise it lies in F_p, and comes from a random element of the class group
/// of Q(√−p); that this is nearly uniform is heuristic. Whoever knows the seed knows the walk.
///
/// ```
/// use isogeny_graph::{Gf, Prime, RandomSupersingular, is_supersingular};
///
/// let field = Gf::new(&Prime::new(1_000_003)?, 2)?;
/// assert!(is_supersingular(&field, &RandomSupersingular::new().seed(7).run(&field)?));
/// # Ok::<(), isogeny_graph::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RandomSupersingular {
    settings: Settings,
}

impl RandomSupersingular {
    /// The request with the seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    modpoly::__request_methods! {
        /// Chooses the j. The default is 0.
    }

    /// Draws the j.
    ///
    /// # Errors
    /// In a field of odd degree, above [`limits::RANDOM_PRIME_FIELD_BITS`]; or [`Error::Cancelled`].
    pub fn run(&self, field: &Gf) -> Result<GfElem, Error> {
        let p = field.characteristic();
        if *p <= UBig::from(3u8) {
            return Ok(field.zero());
        }
        if field.degree() % 2 == 1 {
            let what = "size in bits of p, for a random supersingular j in a field of odd degree,";
            Error::within(what, p.bit_len(), limits::RANDOM_PRIME_FIELD_BITS)?;
        }
        request::run(&self.settings, |control| {
            let base = Gf::prime(&Prime::characteristic_of(field));
            let embed = |j: &GfElem| field.from_index(&base.index(j));
            let first = first(&base, &control.silent())?;
            if field.degree() % 2 == 1 {
                return Ok(embed(&by_class_group(&base, first, control)?));
            }
            let walk = Walk::random(2, p.bit_len() + SPARE_STEPS).control(control.clone());
            Ok(walk.run(field, &embed(&first))?.pop().expect("the walk has steps"))
        })
    }
}

/// One in a prime field. The class number of a prime −D is odd, so an inert p leaves H_D a root
/// (Bröker, "Constructing supersingular elliptic curves").
fn first(field: &Gf, control: &Control) -> Result<GfElem, Error> {
    let is_inert = |&l: &u64| is_prime_u64(l) && kronecker(-IBig::from(l), field.order()) == -1;
    let size = (3..).step_by(4).find(is_inert).expect("half of all primes will do");
    let polynomial = class_polynomial(field, &Discriminant::new(-IBig::from(size))?, control)?;
    let root = PolyRing::new(field.clone()).roots_with(&polynomial, control)?.pop();
    Ok(root.ok_or(Error::CheckFailed("a class polynomial of odd degree has no root"))?.0)
}

fn by_class_group(field: &Gf, mut j: GfElem, control: &Control) -> Result<GfElem, Error> {
    // A step costs about its degree, so each prime gets the same time.
    let reaches = |budget: u64| {
        let levels = rational_levels(field.order()).skip(1).take_while(move |&l| l <= budget);
        levels.map(move |level| (level, budget / level))
    };
    let bits =
        |budget| reaches(budget).map(|(_, most)| f64::log2((2 * most + 1) as f64)).sum::<f64>();
    let mut budget = 64;
    while bits(budget) < field.order().bit_len() as f64 / 2.0 + SPARE_BITS {
        budget += budget / 8;
    }
    let (mut rng, silent) = (SeededRng::new(control.seed()), &control.silent());
    let mut draw = |count: usize| (rng.next_u64() % count as u64) as usize;
    let stage = control.stage("walking", reaches(budget).count());
    // Steps of degree 2 change the endomorphism ring. To stay where a slot is empty gives each j
    // the same weight.
    let twos = Neighbours::new(field, 2);
    for (level, most) in reaches(budget) {
        for _ in 0..4 {
            j = twos.of(&j, None, silent)?.into_iter().nth(draw(4)).unwrap_or(j);
        }
        let (graph, mut previous) = (Neighbours::new(field, level), None);
        for _ in 0..draw(2 * most as usize + 1).div_ceil(2) {
            let mut roots = graph.of(&j, previous.as_ref(), silent)?;
            if !roots.is_empty() {
                previous = Some(std::mem::replace(&mut j, roots.swap_remove(draw(roots.len()))));
            }
        }
        stage.advance(1)?;
    }
    Ok(j)
}
