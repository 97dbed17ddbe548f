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
pub(crate) mod eta;
mod float;
pub(crate) mod forms;
mod height;
mod hurwitz;
mod product;
pub(crate) mod roots;
mod short;
mod singular;
#[cfg(test)]
mod tests;
pub(crate) mod weber;

use dashu_int::ops::BitTest;
use ff_ext::{IBig, UBig};
use quadratic_order::{Discriminant, Form};

pub(crate) use self::hurwitz::weighted_class_numbers;
use self::{
    forms::{classes, root_bits},
    product::RealPolynomial,
    singular::SingularModuli,
};
use crate::{
    Control, Error,
    ground::{limits, memory, parallel},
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

/// What the polynomial of j or γ₂ is made from.
pub(crate) enum Origin {
    /// The complex values of j.
    Roots,
    /// Weber's polynomial, over Z or modulo this number.
    Weber(Option<UBig>),
}

/// The polynomial of j or γ₂, sized up but not yet computed. Coefficients come constant first, unless an order is
/// asked.
pub(crate) struct Hilbert {
    discriminant: Discriminant,
    is_of_gamma2: bool,
    /// The number of coefficients.
    len: usize,
    /// A bound on log₂ of the sum of the absolute values of those of H_D, unless it is far above the limit.
    height_bits: u64,
}

impl Hilbert {
    /// γ₂ needs a discriminant that is prime to 3.
    pub(crate) fn new(
        discriminant: &Discriminant,
        is_of_gamma2: bool,
        control: &Control,
    ) -> Result<Self, Error> {
        let (mut len, mut height) = (1, root_bits(&Form::identity(discriminant), discriminant));
        if height > 3.0 * limits::COEFFICIENT_BITS as f64 {
            (len, height) = (len + forms::class_number(discriminant, control)?, 2.0 * height);
        } else {
            let others = discriminant
                .reduced_forms()
                .expect("it is within the limit")
                .filter(|form| !form.a().is_one());
            (len, height) = others.fold((2, height), |(len, sum), form| {
                (len + 1, sum + root_bits(&form, discriminant))
            });
        }
        Ok(Self {
            discriminant: discriminant.clone(),
            is_of_gamma2,
            len,
            height_bits: height as u64 + 2,
        })
    }

    /// The number of coefficients.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The cheapest origin, or with `needs_weber` the cheapest of those. Fails unless the rest of the work fits.
    /// A result over Z takes so many bytes for each bit.
    pub(crate) fn origin(
        &self,
        modulus: Option<&UBig>,
        needs_weber: bool,
        bytes_per_bit: f64,
    ) -> Result<Origin, Error> {
        if self.height_bits <= DIRECT_BITS && !self.is_of_gamma2 && !needs_weber {
            return Ok(Origin::Roots);
        }
        if let Some(modulus) = modulus.filter(|modulus| self.descends_modulo(modulus)) {
            descent::require_memory(self.len, modulus.bit_len())?;
            return Ok(Origin::Weber(descent::modulus_of_weber(
                &self.discriminant,
                modulus,
                self.len,
            )));
        }
        let height_bits = self.height_bits / if self.is_of_gamma2 { 3 } else { 1 };
        let result = bytes_per_bit * self.len as f64 * height_bits as f64;
        let lift = lift::memory_bytes(self.len, height_bits, None, false)?;
        memory::require(result + lift, "; modulo a number it takes far less")
            .map(|()| Origin::Weber(None))
    }

    fn descends_modulo(&self, modulus: &UBig) -> bool {
        MODULUS_SHARE * (modulus.bit_len() as u64) < self.height_bits
    }

    /// From the complex values of j.
    pub(crate) fn direct(&self, control: &Control) -> Result<Vec<IBig>, Error> {
        let forms = forms::up_to_inverse(&self.discriminant);
        from_forms(&self.discriminant, &forms, self.height_bits as usize + GUARD_BITS, control)
    }

    /// From Weber's polynomial as [`origin`](Self::origin) asks for it: over Z, or perhaps already reduced.
    pub(crate) fn descend(
        &self,
        small: Vec<IBig>,
        modulus: Option<&UBig>,
        control: &Control,
    ) -> Result<Vec<IBig>, Error> {
        match modulus.filter(|modulus| self.descends_modulo(modulus)) {
            Some(modulus) => Ok(descent::modulo(self, small, modulus, control)?
                .into_iter()
                .map(IBig::from)
                .collect()),
            None => {
                descent::over_integers(self, &small, Order::Ascending, &control.clone().into())?
                    .integers()
            }
        }
    }

    /// Hands `sink` each coefficient over Z in decimal, which the lift reaches without passing through binary.
    pub(crate) fn numerals(
        &self,
        small: &[IBig],
        order: Order,
        control: &Control,
        sink: &mut (dyn FnMut(&str) -> Result<(), Error> + Send),
    ) -> Result<(), Error> {
        descent::over_integers(self, small, order, &control.clone().into())?.stream(
            &mut |run: Decimal| {
                run.numerals().try_for_each(|text| sink(str::from_utf8(text).expect("digits")))
            },
        )
    }

    /// Whether a polynomial with coefficients of so many bits may be H_D.
    pub(crate) fn may_have(&self, len: usize, bits: usize) -> bool {
        len == self.len && self.height_bits <= 2 * (bits + 12 * len) as u64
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
