//! Walks that never turn back.

use ff_ext::{Gf, GfElem, SeededRng, control::Control, rand_core::Rng};
use modpoly::__shared::require_memory;

use crate::{
    Error, limits,
    neighbours::Neighbours,
    request::{self, Settings, check_level},
};

/// A walk along isogenies of one prime degree that never turns back.
///
/// The choices at a step are the roots of Φ(j, Y) in the field by ascending
/// [`index`](ff_ext::Ring::index), repeated by multiplicity, less one copy of the previous j.
///
/// ```
/// use isogeny_graph::{Gf, Prime, Walk, ff_ext::{Arithmetic, Ring}};
///
/// let field = Gf::from_polynomial(&Prime::new(431)?, "i^2 + 1")?;
/// let walk = Walk::by_digits(2, [1, 1]).run(&field, &field.int(1728))?;
/// assert_eq!((walk.len(), field.format(&walk[0])), (2, "19".to_owned()));
/// # Ok::<(), isogeny_graph::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Walk {
    level: u64,
    digits: Option<Vec<u64>>,
    steps: usize,
    previous: Option<GfElem>,
    settings: Settings,
}

impl Walk {
    /// The walk that takes choice d, from 0, for each digit d.
    pub fn by_digits(level: u64, digits: impl IntoIterator<Item = u64>) -> Self {
        let digits: Vec<_> = digits.into_iter().collect();
        Self { digits: Some(digits.clone()), ..Self::random(level, digits.len()) }
    }

    /// A walk of so many steps, each uniform among its choices.
    pub fn random(level: u64, steps: usize) -> Self {
        Self { level, digits: None, steps, previous: None, settings: Settings::default() }
    }

    /// Goes on from a walk whose last j but one was this.
    pub fn previous(self, j: GfElem) -> Self {
        Self { previous: Some(j), ..self }
    }

    modpoly::__request_methods! {
        /// Seeds the choices of a [random](Self::random) walk. The default is 0.
    }

    /// The j after each step.
    ///
    /// # Errors
    /// If the level is not a prime within [`limits::LEVEL`], or the steps are above [`limits::STEPS`];
    /// [`Error::NotNeighbour`], [`Error::NoSuchChoice`], [`Error::DeadEnd`] and [`Error::Cancelled`].
    pub fn run(&self, field: &Gf, j: &GfElem) -> Result<Vec<GfElem>, Error> {
        check_level(self.level)?;
        Error::within("number of steps", self.steps, limits::STEPS)?;
        request::run(&self.settings, |control| self.walk(field, j, control))
    }

    fn walk(&self, field: &Gf, j: &GfElem, control: &Control) -> Result<Vec<GfElem>, Error> {
        require_memory((self.steps * size_of::<GfElem>()) as f64, "; take fewer steps at a time")?;
        let (graph, mut rng) = (Neighbours::new(field, self.level), SeededRng::new(control.seed()));
        let (stage, silent) = (control.stage("walking", self.steps), control.silent());
        let mut path = Vec::with_capacity(self.steps + 1);
        path.push(j.clone());
        for step in 1..=self.steps {
            let previous = path[..step - 1].last().or(self.previous.as_ref());
            let mut roots = graph.of(&path[step - 1], previous, &silent)?;
            let choices = roots.len();
            let digit = match &self.digits {
                _ if choices == 0 => return Err(Error::DeadEnd { step }),
                Some(digits) => digits[step - 1],
                None => rng.next_u64() % choices as u64,
            };
            if digit >= choices as u64 {
                return Err(Error::NoSuchChoice { step, digit, choices });
            }
            path.push(roots.swap_remove(digit as usize));
            stage.advance(1)?;
        }
        path.remove(0);
        Ok(path)
    }
}
