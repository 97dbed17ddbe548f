//! Hilbert class polynomials: by [`descent`] from Weber's, or, for the smallest, as the direct
//! product over complex approximations of their roots.
//!
//! # Precision of the direct product
//!
//! On the fundamental domain |j(τ)| ≤ |1/q| + 2115 (Enge, "The complexity of class polynomial
//! computation via floating point approximations"). Let Mₖ be 1 more than this bound at the k-th
//! root. The absolute values of the coefficients sum to at most M = ∏ Mₖ, and an error of εMₖ in
//! each of the h roots, or a relative error of ε in each partial product, moves a coefficient by
//! about hεM at most. With numbers of P bits, ε < 2³⁰·2⁻ᴾ both for a root (see [`singular`]) and
//! for a partial product, and h < 2²⁰. So P = log₂ M + 96 leaves every coefficient within 2⁻⁴⁶ of
//! its integer. One that is further than 2⁻³² fails the computation.

mod descent;
mod float;
mod forms;
mod hurwitz;
mod product;
mod short;
mod singular;
#[cfg(test)]
mod tests;
pub(crate) mod weber;

use dashu_int::ops::{BitTest, RemEuclid};
use ff_ext::{IBig, UBig};
use quadratic_order::{Discriminant, Form};

pub(crate) use self::{forms::discriminant, hurwitz::weighted_class_numbers};
use self::{
    forms::{classes, root_bits},
    product::RealPolynomial,
    singular::SingularModuli,
};
use crate::{
    Control, Error,
    ground::{memory, parallel},
    lift::{self, Decimal},
};

/// Bits carried beyond the bound on the coefficients.
const GUARD_BITS: usize = 96;

/// Up to this height the direct product is faster than the descent.
const DIRECT_BITS: u64 = 1500;

/// The descent in Z/m pays if the height is this many times that of m.
const MODULUS_SHARE: u64 = 8;

/// The order of the coefficients, by their exponents.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Ascending,
    Descending,
}

impl Order {
    /// From the ascending order to this one, or back.
    pub(crate) fn arrange<T>(self, mut items: Vec<T>) -> Vec<T> {
        if self == Self::Descending {
            items.reverse();
        }
        items
    }
}

/// H_D, sized up but not yet computed. Coefficients come constant first, unless an order is asked.
pub(crate) struct Hilbert {
    discriminant: Discriminant,
    forms: Vec<Form>,
    /// The number of coefficients.
    len: usize,
    /// A bound on log₂ of the sum of their absolute values.
    height_bits: u64,
}

impl Hilbert {
    pub(crate) fn new(discriminant: &IBig) -> Result<Self, Error> {
        let discriminant = forms::discriminant(discriminant)?;
        let forms = forms::up_to_inverse(&discriminant);
        let height: f64 =
            forms.iter().map(|form| classes(form) as f64 * root_bits(form, &discriminant)).sum();
        let len = forms.iter().map(classes).sum::<usize>() + 1;
        Ok(Self { discriminant, forms, len, height_bits: height as u64 + 2 })
    }

    pub(crate) fn integers(&self, control: &Control) -> Result<Vec<IBig>, Error> {
        if self.height_bits <= DIRECT_BITS {
            return self.direct(control);
        }
        self.require_memory(1.0 / 8.0)?;
        let control = control.clone().into();
        descent::over_integers(&self.discriminant, self.height_bits, Order::Ascending, &control)?
            .integers()
    }

    /// The number of coefficients, if H_D is so large that they should be [streamed](Self::numerals).
    pub(crate) fn streamed_len(&self) -> Option<usize> {
        (self.height_bits > DIRECT_BITS).then_some(self.len)
    }

    /// Hands `sink` each coefficient in decimal, which the lift reaches without passing through binary.
    pub(crate) fn numerals(
        &self,
        order: Order,
        control: &Control,
        sink: &mut (dyn FnMut(&str) -> Result<(), Error> + Send),
    ) -> Result<(), Error> {
        self.require_memory(0.0)?;
        let control = control.clone().into();
        descent::over_integers(&self.discriminant, self.height_bits, order, &control)?.stream(
            &mut |run: Decimal| {
                run.numerals().try_for_each(|text| sink(str::from_utf8(text).expect("digits")))
            },
        )
    }

    /// The least residues modulo a `modulus` of at least 2.
    pub(crate) fn residues(&self, modulus: &UBig, control: &Control) -> Result<Vec<UBig>, Error> {
        let is_long = MODULUS_SHARE * modulus.bit_len() as u64 >= self.height_bits;
        if is_long || self.height_bits <= DIRECT_BITS {
            return Ok(parallel::map(self.integers(control)?, |c| c.rem_euclid(modulus.as_ibig())));
        }
        descent::require_memory(self.len, modulus.bit_len())?;
        descent::modulo(&self.discriminant, modulus, control)
    }

    fn direct(&self, control: &Control) -> Result<Vec<IBig>, Error> {
        from_forms(&self.discriminant, &self.forms, self.height_bits as usize + GUARD_BITS, control)
    }

    /// Fails unless the lift fits, with a result that takes so many bytes for each bit.
    fn require_memory(&self, bytes_per_bit: f64) -> Result<(), Error> {
        let result = bytes_per_bit * self.len as f64 * self.height_bits as f64;
        let lift = lift::memory_bytes(self.len, self.height_bits, None, false)?;
        memory::require(result + lift, "; modulo a number it takes far less")
    }
}

fn from_forms(
    discriminant: &Discriminant,
    forms: &[Form],
    precision: usize,
    control: &Control,
) -> Result<Vec<IBig>, Error> {
    let moduli = SingularModuli::new(discriminant, precision, control)?;
    let stage = control.stage("singular moduli", forms.len());
    let factor = |form: &Form| {
        let root = moduli.j(form, control)?;
        stage.advance(1)?;
        Ok(RealPolynomial::with_root(&root, classes(form) == 2, precision))
    };
    let factors = parallel::try_map::<_, _, Error>(forms, factor)?;
    let stage = control.stage("product", RealPolynomial::product_steps(factors.len()));
    RealPolynomial::product(factors, precision, &stage)?
        .round()
        .filter(|coefficients| coefficients.last() == Some(&IBig::ONE))
        .ok_or(Error::CheckFailed("a coefficient of the class polynomial is not near an integer"))
}
