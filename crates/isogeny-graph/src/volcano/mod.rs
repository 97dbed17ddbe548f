//! The volcano of an ordinary curve: its shape, and all of it.

mod graph;
mod picture;
mod write;

use dashu_int::{UBig, ops::BitTest};
use ec_weierstrass::{Curve, Factoring};
use ff_ext::{Gf, GfElem, Prime, Ring, control::Control};
use quadratic_order::{Form, limits::FORM_ORDER_BITS};

pub use self::{graph::VolcanoGraph, write::VolcanoFormat};
use crate::{
    Error,
    frobenius::Frobenius,
    limits,
    neighbours::Atlas,
    request::{self, Settings, check_level},
    ring::{self, Index},
    slopes::slopes,
};

/// A way to find the [`Volcano`] of one prime degree in which a curve lies.
///
/// ```
/// use isogeny_graph::{Curve, Gf, Prime, Survey};
///
/// let curve = Curve::from_integers(Gf::prime(&Prime::new(1009)?), [-1, 0])?;
/// let volcano = Survey::new(2).run(&curve)?;
/// assert_eq!((volcano.height(), volcano.depth(), volcano.crater()), (2, 0, Some(1)));
/// # Ok::<(), isogeny_graph::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Survey {
    level: u64,
    factoring: Factoring,
    settings: Settings,
}

/// The j-invariants that isogenies of one prime degree reach from an ordinary curve, over its field.
///
/// The twists of j = 0 and 1728 have different volcanoes, which share that j alone.
#[derive(Clone, Debug)]
pub struct Volcano {
    level: u64,
    height: usize,
    depth: usize,
    crater: Option<u64>,
    /// The vertices just below one of the crater.
    below_each: u64,
    field: Gf,
    j: GfElem,
    frobenius: Frobenius,
}

impl Survey {
    /// Asks for the volcano of this prime degree.
    pub fn new(level: u64) -> Self {
        Self { level, factoring: Factoring::new(), settings: Settings::default() }
    }

    /// The way to factor t² − 4q, which the size of the crater may need.
    pub fn factoring(self, factoring: Factoring) -> Self {
        Self { factoring, ..self }
    }

    modpoly::__request_methods!();

    /// The shape, for which no vertices are listed. The points are counted, unless the curve has its
    /// [order attached](Curve::with_order).
    ///
    /// # Errors
    /// If the level is the characteristic or no prime within [`limits::LEVEL`], the curve is
    /// supersingular or cannot be counted, or [`Error::Cancelled`].
    pub fn run(&self, curve: &Curve<Gf>) -> Result<Volcano, Error> {
        check_level(self.level)?;
        if *curve.field().characteristic() == self.level.into() {
            return Err(Error::CharacteristicInDegree);
        }
        request::run(&self.settings, |control| self.survey(curve, control))
    }

    /// All the vertices and edges of a volcano, on this request's threads and under its control.
    ///
    /// # Errors
    /// Above [`limits::LISTED`], if they do not fit in memory, or [`Error::Cancelled`].
    pub fn graph(&self, volcano: &Volcano) -> Result<VolcanoGraph, Error> {
        let count = volcano.count_within("number of vertices of the volcano", limits::LISTED)?;
        request::run(&self.settings, |control| VolcanoGraph::new(volcano, count, control))
    }

    fn survey(&self, curve: &Curve<Gf>, control: &Control) -> Result<Volcano, Error> {
        let (field, j, level) = (curve.field().clone(), curve.j_invariant(), self.level);
        let frobenius = Frobenius::of_curve(curve, control)?;
        if !frobenius.is_ordinary() {
            return Err(Error::Supersingular("a volcano"));
        }
        let (atlas, (height, symbol)) = (Atlas::new(&field), frobenius.at(&level.into()));
        let graph = atlas.at(level);
        let slopes = slopes(&graph, &frobenius, control);
        let depth = slopes.depth(&j)?;
        let top = slopes.summit(&j, depth)?;
        // The crater is an orbit of a prime ideal above ℓ.
        let crater = match symbol {
            -1 => Some(1),
            _ if graph.of(&top, None, control)?.contains(&top) => Some(1),
            0 => Some(2),
            _ => self.order_of_ideal(&atlas, &top, frobenius.clone(), control)?,
        };
        let units = ring::of_special(&field, &top).map_or(2, |order| order.units());
        let below_each = level.strict_add_signed(-i64::from(symbol)) / u64::from(units / 2);
        Ok(Volcano { level, height, depth, crater, below_each, field, j, frobenius })
    }

    fn order_of_ideal(
        &self,
        atlas: &Atlas,
        top: &GfElem,
        frobenius: Frobenius,
        control: &Control,
    ) -> Result<Option<u64>, Error> {
        let index = Index::new(frobenius, &self.factoring, control)?;
        let Some(maximal) = index.maximal.as_ref().filter(|d| d.abs().bit_len() <= FORM_ORDER_BITS)
        else {
            return Ok(None);
        };
        let Ok(conductor) = index.conductor(atlas, top, control)?.exact() else { return Ok(None) };
        let order = maximal.suborder(&conductor)?;
        if order.abs().bit_len() > FORM_ORDER_BITS {
            return Ok(None);
        }
        let form = Form::prime(&order, &Prime::new(self.level)?);
        Ok(Some(form.ok_or(Error::CheckFailed("a split prime has no form"))?.order_with(control)?))
    }
}

impl Volcano {
    /// The degree of the isogenies.
    pub fn level(&self) -> u64 {
        self.level
    }

    /// The steps from the crater to the floor.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The steps from the crater to the curve.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The j-invariants on the crater. If the level splits, their number is the order of an ideal
    /// class. That is unknown if the endomorphism ring is, or if its discriminant is above
    /// [`FORM_ORDER_BITS`].
    pub fn crater(&self) -> Option<u64> {
        self.crater
    }

    /// The number of all its j-invariants, if that of the [crater](Self::crater) is known.
    pub fn vertices(&self) -> Option<UBig> {
        let tree = (UBig::from(self.level).pow(self.height) - 1u8) / (self.level - 1);
        Some((tree * self.below_each + 1u8) * self.crater?)
    }

    fn count_within(&self, what: &'static str, limit: usize) -> Result<usize, Error> {
        let reason = "the crater is too large to measure, or t² − 4q was not factored";
        Error::within(what, self.vertices().ok_or(Error::RingUnknown(reason))?, limit)
    }
}
