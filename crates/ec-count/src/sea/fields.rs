//! What the counts over one field share: its quickest representation, and the modular polynomials.

use std::sync::{Arc, Mutex, PoisonError};

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Field, Fp, Fp64, Gf, GfElem, Prime, Quadratic, Ring, control::Control};

use super::{
    driver::{self, Task},
    levels::Levels,
    powers,
};
use crate::{Error, copy::on_copy};

/// So many fields are kept.
const KEPT_FIELDS: usize = 4;

/// The fields that were met last, the latest at the end.
#[derive(Clone, Default)]
pub(crate) struct Seas(Arc<Mutex<Vec<Arc<Sea>>>>);

impl Seas {
    pub(crate) fn over(&self, field: &Gf) -> Arc<Sea> {
        let mut seas = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = seas.iter().position(|sea| sea.field == *field).map(|k| seas.remove(k));
        let sea = known.unwrap_or_else(|| Sea::new(field).into());
        if seas.len() == KEPT_FIELDS {
            seas.remove(0);
        }
        seas.push(sea.clone());
        sea
    }
}

/// Counts over one field of characteristic 5 or more.
pub(crate) struct Sea {
    field: Gf,
    /// Over F_p² the kernels want the square root of a small integer for a generator. This is the
    /// field's own generator in such a model.
    generator: Option<GfElem>,
    /// Over that model, or else the field itself.
    levels: Levels<Gf>,
    /// Over a copy with narrower elements. One of [`Gf`] is many words long, and to move it takes
    /// longer than the arithmetic on a few.
    narrow: Option<Box<dyn Narrow>>,
}

type Outcome = Result<Option<UBig>, Error>;

trait Narrow: Send + Sync {
    fn order(&self, curve: &Curve<Gf>, lift: &driver::Lift<'_>, task: &Task<'_>) -> Outcome;
}

impl<F: Field> Narrow for Levels<F> {
    fn order(&self, curve: &Curve<Gf>, lift: &driver::Lift<'_>, task: &Task<'_>) -> Outcome {
        driver::order(&on_copy(curve, self.field())?, self, lift, task)
    }
}

impl Sea {
    pub(crate) fn new(field: &Gf) -> Self {
        fn boxed<F: Field>(field: F) -> Box<dyn Narrow> {
            Box::new(Levels::new(field))
        }
        let p = Prime::characteristic_of(field);
        let (model, generator) = match field.modulus() {
            [c, b, _] => {
                let model = Gf::new(&p, 2).expect("degree 2 is within all limits");
                let [c, b] = [c, b].map(|n| model.from_index(n));
                let root = model.solve_quadratic(&b, &model.neg(&c));
                (model, root)
            }
            _ => (field.clone(), None),
        };
        let narrow = match (field.degree(), p.to_u64()) {
            (1, Some(p)) => Fp64::new(p).ok().map(boxed),
            (1, None) => Fp::<2>::new(&p).map(boxed).or_else(|_| Fp::<4>::new(&p).map(boxed)).ok(),
            (2, _) => Fp::<2>::new(&p).ok().map(Quadratic::new).map(boxed),
            _ => None,
        };
        Self { field: field.clone(), generator, levels: Levels::new(model), narrow }
    }

    /// The checked order of an ordinary curve whose j is not 0 or 1728. There is none if the task rejects
    /// it. Nor is there one for a shard, unless it meets an endomorphism.
    pub(crate) fn order(&self, curve: &Curve<Gf>, task: &Task<'_>) -> Outcome {
        let Some(isomorphism) = curve.to_short() else { return Ok(None) };
        let model = self.levels.field();
        let curve = &isomorphism.codomain().map_field(model.clone(), |a| {
            let Some(generator) = &self.generator else { return a.clone() };
            let digits = self.field.coordinates(a);
            let [low, high] = [0, 1].map(|k| model.from_index(&digits[k]));
            model.add(&low, &model.mul(&high, generator))
        })?;
        let lift =
            |power, control: &Control| powers::congruence(curve, &self.levels, power, control);
        match &self.narrow {
            Some(narrow) => narrow.order(curve, &lift, task),
            None => driver::order(curve, &self.levels, &lift, task),
        }
    }
}
