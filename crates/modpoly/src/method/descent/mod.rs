//! Method `descent`: Weber's polynomial by transport, and those of γ₂ and j from it by norms.
//!
//! Each step triples the height or more, so the early ones need few primes. `docs/descent.md` has
//! the mathematics.

mod classical;
mod cubic;
mod gamma2;
mod integer_value;
mod interpolate;
mod norms;
mod polynomials;
#[cfg(test)]
mod tests;
mod value;
mod vectors;
mod weber;

use dashu_int::ops::BitTest;
use ff_ext::{IBig, Ring, UBig, Zmod, Zmod64, simd::ntt_primes};

use self::{
    classical::Classical,
    gamma2::{Gamma2, WeberToGamma2},
    integer_value::IntegerValue,
    value::Value,
    weber::Weber,
};
use crate::{
    Error, Invariant,
    ground::control::Control,
    job::cost,
    lift::{self, IntegerTable, Remaindering, Source, Workdir},
    polynomial::Layout,
};

/// A first guess at the height of a polynomial of prime level, a little above every known one.
pub(crate) fn expected_height_bits(layout: &Layout) -> u64 {
    let level = layout.level() as f64;
    let (slope, linear) = match layout.invariant() {
        Invariant::J => (6.0, 12.0),
        Invariant::Gamma2 => (2.0, 4.0),
        Invariant::Weber => (1.0 / 12.0, 0.21),
    };
    (level * (slope * level.log2() + linear * std::f64::consts::LOG2_E)) as u64 + 16
}

/// The peak memory for the table, without the result itself: that of its most demanding step.
pub(crate) fn memory_bytes(
    layout: &Layout,
    modulus: Option<&UBig>,
    on_disk: bool,
) -> Result<f64, Error> {
    let (len, threads) = (layout.len(), rayon::current_num_threads());
    let one_prime = (threads * len) as f64 * 64.0;
    let height_bits = expected_height_bits(layout);
    let Some(bits) = modulus
        .map(|modulus| modulus.bit_len() as u64)
        .filter(|_| layout.invariant() == Invariant::J)
    else {
        // A table for γ₂ in memory takes a sixth of the room of the residues for j.
        return Ok(one_prime + 1.2 * lift::memory_bytes(len, height_bits, modulus, on_disk)?);
    };
    let gamma2 = lift::memory_bytes(len / 3, height_bits / 3, modulus, on_disk)?;
    Ok(one_prime
        + gamma2.max(lift::memory_bytes(len, height_bits.min(3 * bits + 64), modulus, false)?))
}

/// What progress reports call the work on the table of `step`, on the way to that of `goal`.
pub(crate) fn stage(step: Invariant, goal: Invariant) -> &'static str {
    match (step, goal) {
        (_, Invariant::Weber) => "computing mod primes",
        (Invariant::Weber, Invariant::Gamma2) => "computing, step 1 of 2",
        (_, Invariant::Gamma2) => "computing, step 2 of 2",
        (Invariant::Weber, Invariant::J) => "computing, step 1 of 3",
        (Invariant::Gamma2, Invariant::J) => "computing, step 2 of 3",
        (Invariant::J, Invariant::J) => "computing, step 3 of 3",
    }
}

/// Primes whose transforms hold a row.
fn transform_primes(layout: &Layout) -> Box<dyn Iterator<Item = u64>> {
    Box::new(ntt_primes((layout.degree() + vectors::MAX_WIDTH).ilog2() + 1))
}

/// The descent to one polynomial of prime level ℓ ≥ 5.
pub(crate) struct Descent<'a> {
    layout: &'a Layout,
    weber: Layout,
    control: &'a Control,
    workdir: Option<&'a Workdir>,
}

impl<'a> Descent<'a> {
    pub(crate) fn new(
        layout: &'a Layout,
        control: &'a Control,
        workdir: Option<&'a Workdir>,
    ) -> Result<Self, Error> {
        Ok(Self { layout, weber: Layout::new(layout.level(), Invariant::Weber)?, control, workdir })
    }

    /// The polynomial modulo primes, once the steps before the last are done.
    pub(crate) fn source(&self) -> Result<Box<dyn Source>, Error> {
        Ok(match self.layout.invariant() {
            Invariant::Weber => Box::new(Weber::new(&self.weber)),
            Invariant::Gamma2 => Box::new(self.gamma2()?),
            // Shards share nothing but Weber's polynomial, and γ₂'s need not fit in memory.
            Invariant::J if self.workdir.is_some() => {
                Box::new(Classical::of_source(self.layout, self.gamma2()?))
            }
            Invariant::J => {
                let gamma2 = self.gamma2()?;
                let entries = self.crt(&gamma2, Invariant::Gamma2).lift()?.integers()?;
                Box::new(Classical::of_integers(self.layout, &gamma2.step.gamma2, &entries))
            }
        })
    }

    /// The table modulo `modulus`.
    pub(crate) fn modular(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        if self.layout.invariant() == Invariant::Weber {
            return self.weber_modular(modulus);
        }
        let step = WeberToGamma2::new(&self.weber)?;
        let gamma2 = match self.points_in_ring(&step, modulus)? {
            None => self.crt(&self.gamma2()?, Invariant::Gamma2).modular(modulus)?,
            Some(points) => {
                let weber = self.weber_modular(modulus)?;
                let stage = self.control.stage(self.stage(Invariant::Gamma2), points.len());
                match u64::try_from(modulus) {
                    Ok(word) => step.modular(&Zmod64::new(word)?, &weber, &points, &stage)?,
                    Err(_) => {
                        step.modular(&Zmod::new(modulus.clone())?, &weber, &points, &stage)?
                    }
                }
            }
        };
        if self.layout.invariant() == Invariant::Gamma2 {
            return Ok(gamma2);
        }
        // The last norm is a polynomial identity, so any integers with the right residues will do.
        let half = modulus >> 1;
        let least =
            |entry: UBig| if entry > half { entry - modulus.as_ibig() } else { entry.into() };
        let entries: Vec<IBig> = gamma2.into_iter().map(least).collect();
        let source = Classical::of_integers(self.layout, &step.gamma2, &entries);
        drop(entries);
        Remaindering::new(&source, self.stage(Invariant::J), self.control).modular(modulus)
    }

    /// One share of the primes that [`modular`](Self::modular) checkpoints last.
    pub(crate) fn shard_modular(
        &self,
        modulus: &UBig,
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        if self.layout.invariant() == Invariant::Weber
            || self.points_in_ring(&WeberToGamma2::new(&self.weber)?, modulus)?.is_some()
        {
            self.crt(&Weber::new(&self.weber), Invariant::Weber).shard(index, count)
        } else {
            self.crt(&self.gamma2()?, Invariant::Gamma2).shard(index, count)
        }
    }

    /// Φ(x, Y) for j or γ₂ in odd characteristic, followed by its two derivatives if they are wanted.
    pub(crate) fn value<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        derivatives: bool,
    ) -> Result<Vec<Vec<R::Elem>>, Error> {
        let (invariant, characteristic) = (self.layout.invariant(), ring.characteristic());
        let weber = &self.for_value(&Weber::new(&self.weber)).modular(characteristic)?;
        Value { invariant, layout: &self.weber, characteristic, weber, control: self.control }.at(
            ring,
            x,
            derivatives,
        )
    }

    /// [`value`](Self::value) over Z.
    pub(crate) fn integer_value(
        &self,
        x: &IBig,
        derivatives: bool,
    ) -> Result<Vec<Vec<IBig>>, Error> {
        let weber =
            IntegerTable::new(&self.for_value(&Weber::new(&self.weber)).lift()?.integers()?);
        let source =
            IntegerValue { layout: self.layout, weber_layout: &self.weber, weber, x, derivatives };
        let integers =
            Remaindering::new(&source, "evaluating mod primes", self.control).lift()?.integers()?;
        Ok(integers.chunks(self.layout.degree() + 1).map(<[_]>::to_vec).collect())
    }

    /// The nodes for the step to γ₂, if it can and should run in Z/`modulus` itself.
    fn points_in_ring(
        &self,
        step: &WeberToGamma2,
        modulus: &UBig,
    ) -> Result<Option<Vec<i64>>, Error> {
        if !cost::norms_in_ring(self.layout.level(), modulus.bit_len()) {
            return Ok(None);
        }
        Ok(match u64::try_from(modulus) {
            Ok(word) => step.usable_points(&Zmod64::new(word)?),
            Err(_) => step.usable_points(&Zmod::new(modulus.clone())?),
        })
    }

    fn stage(&self, step: Invariant) -> &'static str {
        stage(step, self.layout.invariant())
    }

    fn crt<'s>(&self, source: &'s dyn Source, invariant: Invariant) -> Remaindering<'s, 'a> {
        Remaindering::new(source, self.stage(invariant), self.control)
            .checkpointed(self.workdir, invariant)
    }

    /// Weber's polynomial, as the first of the two steps to a value.
    fn for_value<'s>(&self, weber: &'s Weber) -> Remaindering<'s, 'a> {
        Remaindering::new(weber, "preparing to evaluate", self.control)
            .checkpointed(self.workdir, Invariant::Weber)
    }

    fn weber_modular(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        self.crt(&Weber::new(&self.weber), Invariant::Weber).modular(modulus)
    }

    fn weber_integers(&self) -> Result<Vec<IBig>, Error> {
        self.crt(&Weber::new(&self.weber), Invariant::Weber).lift()?.integers()
    }

    fn gamma2(&self) -> Result<Gamma2, Error> {
        Ok(Gamma2::new(WeberToGamma2::new(&self.weber)?, &self.weber_integers()?))
    }
}
