//! A random isogeny of prime degree, from the curve alone.

use std::hash::{BuildHasher, RandomState};

use ec_weierstrass::Curve;
use ff_ext::{
    Field, UBig,
    rand_core::{Rng, SeedableRng},
};
use isogeny_torsion::{KernelIsogeny, Options, Torsion};
use rand_chacha::ChaCha8Rng;

use crate::{
    Counter, Error,
    threads::{self, Settings},
};

/// A request for one of the ℓ + 1 isogenies of a prime degree ℓ, each as likely as the others, over
/// the field of the ℓ-torsion.
///
/// ```
/// use ec_count::{Curve, RandomIsogeny, ff_ext::Fp64};
///
/// let curve = Curve::from_integers(Fp64::new(1009)?, [1, 2])?;
/// let isogeny = RandomIsogeny::new(5).seed(1).run(&curve)?;
/// assert_eq!(isogeny.kernel_polynomial().degree(), Some(2));
/// # Ok::<(), ec_count::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RandomIsogeny {
    degree: u64,
    order: Option<UBig>,
    settings: Settings,
}

impl RandomIsogeny {
    /// Asks for an isogeny of this degree.
    pub fn new(degree: u64) -> Self {
        Self { degree, order: None, settings: Settings::default() }
    }

    /// Gives the number of points on the curve, which is then tested and not counted.
    pub fn order(self, order: impl Into<UBig>) -> Self {
        Self { order: Some(order.into()), ..self }
    }

    modpoly::__request_methods! {
        /// Fixes the choice. Without a seed, each run draws its own.
    }

    /// Finds the torsion, and draws a kernel.
    ///
    /// # Errors
    /// At once if the degree is not a prime other than the characteristic, or is above
    /// [`isogeny_torsion::limits::LEVEL`]. Then if the order is wrong or cannot be counted, or the
    /// field of the torsion is too large; and [`Error::Cancelled`].
    pub fn run<F: Field>(&self, curve: &Curve<F>) -> Result<KernelIsogeny<F>, Error> {
        let seed = self.settings.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        self.run_with(curve, &mut ChaCha8Rng::seed_from_u64(seed))
    }

    /// [`run`](Self::run) with the caller's generator in place of the seed.
    ///
    /// # Errors
    /// As for that.
    pub fn run_with<F: Field>(
        &self,
        curve: &Curve<F>,
        rng: &mut (impl Rng + Send),
    ) -> Result<KernelIsogeny<F>, Error> {
        isogeny_torsion::check_level(self.degree, curve.field().characteristic())?;
        threads::run(&self.settings, |control| {
            let curve = match &self.order {
                Some(order) => curve.clone().with_order(order.clone())?,
                None => Counter::new().control(control.clone()).attach(curve.clone())?,
            };
            let torsion = Torsion::new_with(&curve, self.degree, &Options::new(), rng, control)?;
            Ok(torsion.random_isogeny(rng)?)
        })
    }
}
