//! Equality of isogenies, however they were put together.

use dashu_int::ops::BitTest;
use ff_ext::{Extension, Field, control::Control};

use super::Isogeny;
use crate::{Error, fixed_rng, limits};

/// Two different maps agree on at most one point in `2^MARGIN_BITS`, and so many points are tried.
const MARGIN_BITS: usize = 32;
const POINTS: usize = 4;

impl<F: Field> Isogeny<F> {
    /// Whether the two are the same map between the same equations, over every extension.
    ///
    /// They are compared on pseudorandom points over a field much larger than their degree, the
    /// same on every call. `false` is proven. Different maps pass with probability below 2⁻¹²⁸.
    ///
    /// # Errors
    /// If the degrees are equal and above [`limits::COMPARED_DEGREE_BITS`].
    pub fn equals(&self, other: &Self) -> Result<bool, Error> {
        self.equals_with(other, &Control::new())
    }

    /// [`equals`](Self::equals), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`equals`](Self::equals), or [`Error::Cancelled`].
    #[inline(never)]
    pub fn equals_with(&self, other: &Self, control: &Control) -> Result<bool, Error> {
        let (f, n) = (self.domain.field(), self.degree());
        if (self.domain(), self.codomain(), &n)
            != (other.domain(), other.codomain(), &other.degree())
        {
            return Ok(false);
        }
        let what = "size in bits of the degree of isogenies that are compared";
        Error::check_limit(what, n.bit_len(), limits::COMPARED_DEGREE_BITS)?;
        // The difference has degree at most 4n, and there are more than q/2 points.
        let degree = (n.bit_len() + 3 + MARGIN_BITS).div_ceil(f.order().bit_len() - 1);
        let extension = Extension::of_degree_with(f.clone(), degree, control)?;
        let maps = [self, other].map(|map| map.base_change(&extension));
        let total = POINTS * (self.steps.len() + other.steps.len());
        let (stage, mut rng) = (control.stage("comparing isogenies", total), fixed_rng());
        for _ in 0..POINTS {
            let point = maps[0].domain.random_point_with(&mut rng, &control.silent())?;
            let mut images = [point.clone(), point];
            for (map, image) in maps.iter().zip(&mut images) {
                for step in &map.steps {
                    *image = step.apply(image);
                    stage.advance(1)?;
                }
            }
            if images[0] != images[1] {
                stage.finish()?;
                return Ok(false);
            }
        }
        Ok(true)
    }
}
