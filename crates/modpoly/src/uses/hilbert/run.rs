//! The way from a request to its polynomial: the function that is computed, and the method.

use dashu_int::ops::RemEuclid;
use ff_ext::{IBig, UBig};
use quadratic_order::Discriminant;

use super::{ClassMethod, ClassPolynomial};
use crate::{
    Control, Error, Invariant,
    class::{Hilbert, Origin, eta::DoubleEta, forms, roots, weber},
    cm::{self, Function, Plan, Saving},
    ground::{self, limits, memory, parallel},
    job::tuning::Tuning,
};

/// Below this |D| the complex method ends sooner than the plan of the other is worth making.
const LEAST_PLANNED: u64 = 1_000_000;

/// Below this |D| there is nothing to keep in a work directory.
const LEAST_SAVED: u64 = 1000;

/// What a request asks for.
pub(super) enum Kind {
    /// A polynomial that comes from Weber's.
    Hilbert {
        discriminant: Discriminant,
        is_of_gamma2: bool,
    },
    Own(Function),
}

/// What the long part of the work leaves.
pub(super) enum Start {
    /// The coefficients, which may still have to be reduced. A shard has none.
    Done(Vec<IBig>),
    /// Weber's polynomial, for a descent.
    Weber(Hilbert, Vec<IBig>),
}

impl ClassPolynomial {
    pub(super) fn kind(&self) -> Result<Kind, Error> {
        let (discriminant, invariant) = (forms::discriminant(&self.discriminant)?, self.invariant);
        Ok(match invariant {
            Invariant::Gamma2 if discriminant.kronecker(3) == 0 => {
                let reason = "3 divides D, and then only its cube j is a class invariant".into();
                return Err(Error::NoClassPolynomial {
                    invariant,
                    discriminant: discriminant.into(),
                    reason,
                });
            }
            Invariant::J | Invariant::Gamma2 => {
                Kind::Hilbert { discriminant, is_of_gamma2: invariant != Invariant::J }
            }
            Invariant::Weber => Kind::Own(Function::weber(&discriminant)),
            _ if invariant.double_eta().is_some() => {
                Kind::Own(Function::Eta(DoubleEta::standard(&discriminant, invariant)?))
            }
            _ => {
                return Err(Error::InvalidArgument(format!(
                    "there are no class polynomials of invariant {invariant}; use j, gamma2, weber, or a double eta \
                     quotient such as w5w7"
                )));
            }
        })
    }

    /// A result over Z will take so many bytes for each bit.
    pub(super) fn start(
        &self,
        bytes_per_bit: f64,
        shard: Option<(usize, usize)>,
        control: &Control,
    ) -> Result<Start, Error> {
        let modulus = self.modulus.as_ref();
        if modulus.is_some_and(|modulus| *modulus <= UBig::ONE) {
            return Err(Error::ModulusTooSmall);
        }
        let (discriminant, is_of_gamma2) = match self.kind()? {
            Kind::Own(function) => {
                return self.of(function, modulus, shard, control).map(Start::Done);
            }
            Kind::Hilbert { discriminant, is_of_gamma2 } => (discriminant, is_of_gamma2),
        };
        let hilbert = Hilbert::new(&discriminant, is_of_gamma2, control)?;
        let needs_weber = self.method == ClassMethod::Crt || self.workdir.is_some();
        let Origin::Weber(modulus) = hilbert.origin(modulus, needs_weber, bytes_per_bit)? else {
            return hilbert.direct(control).map(Start::Done);
        };
        let mut small =
            self.of(Function::weber(&discriminant), modulus.as_ref(), shard, control)?;
        // The sign of the constant term matters.
        if let (Some(modulus), Some(constant)) = (modulus, small.first_mut())
            && *constant == IBig::from(modulus) - 1
        {
            *constant = IBig::NEG_ONE;
        }
        Ok(Start::Weber(hilbert, small))
    }

    pub(super) fn finish(&self, start: Start, control: &Control) -> Result<Vec<IBig>, Error> {
        let coefficients = match start {
            Start::Done(coefficients) => coefficients,
            Start::Weber(hilbert, small) => {
                hilbert.descend(small, self.modulus.as_ref(), control)?
            }
        };
        let Some(modulus) = &self.modulus else { return Ok(coefficients) };
        let reduce = |k: usize| (&coefficients[k]).rem_euclid(modulus.as_ibig()).into();
        Ok(parallel::map_range(coefficients.len(), 16, reduce))
    }

    /// The polynomial of a function, over Z or perhaps modulo `modulus`. A shard has no coefficients.
    fn of(
        &self,
        function: Function,
        modulus: Option<&UBig>,
        shard: Option<(usize, usize)>,
        control: &Control,
    ) -> Result<Vec<IBig>, Error> {
        let may_plan = self.may_plan(&function, modulus, control)?;
        let function = match function {
            Function::Eta(eta) => Function::Eta(eta.normalized(control)?),
            other => other,
        };
        let plan = match may_plan.then(|| Plan::new(function.clone(), false, control)) {
            Some(Err(Error::InvalidArgument(_))) if self.method == ClassMethod::Auto => None,
            other => other.transpose()?,
        };
        match (plan.filter(|plan| self.prefers(plan, &function, modulus)), function) {
            (Some(plan), _) => {
                let saving = Saving { workdir: self.workdir.as_deref(), shard };
                Ok(plan
                    .polynomial(modulus, saving, &self.full_control(control))?
                    .unwrap_or_default())
            }
            _ if shard.is_some() => Ok(Vec::new()),
            (_, Function::Eta(eta)) => eta.polynomial(control),
            (_, function) => weber::polynomial(&function.discriminant(), control),
        }
    }

    pub(super) fn full_control(&self, reports: &Control) -> ground::control::Control {
        ground::control::Control { on_warning: self.on_warning.clone(), ..reports.clone().into() }
    }

    /// Whether the CRT method is worth a plan. Fails if the request has no method, or the only one cannot fit.
    fn may_plan(
        &self,
        function: &Function,
        modulus: Option<&UBig>,
        control: &Control,
    ) -> Result<bool, Error> {
        let discriminant = function.discriminant();
        let (size, refuse) =
            (forms::absolute(&discriminant), |text: &str| Err(Error::InvalidArgument(text.into())));
        let is_halved = matches!(function, Function::Eta(eta) if eta.is_halved);
        let is_needed = match self.method {
            ClassMethod::Complex if self.workdir.is_some() => {
                return refuse("method complex has no checkpoints to keep; use method auto or crt");
            }
            ClassMethod::Crt if size <= 4 => {
                return refuse("method crt needs a j other than 0 and 1728; use method auto");
            }
            ClassMethod::Crt if is_halved => {
                return refuse(
                    "method crt needs a prime of the invariant's level that does not divide D; use method auto",
                );
            }
            ClassMethod::Crt => true,
            ClassMethod::Auto if !is_halved => {
                size > limits::COMPLEX_DISCRIMINANT || self.workdir.is_some() && size >= LEAST_SAVED
            }
            _ if size > limits::COMPLEX_DISCRIMINANT => {
                let what = "absolute value of the discriminant, for method complex,";
                return Err(Error::Limit { what, limit: limits::COMPLEX_DISCRIMINANT });
            }
            _ => return Ok(false),
        };
        if !is_needed && size < LEAST_PLANNED {
            return Ok(false);
        }
        match cm::require_memory(function, forms::class_number(&discriminant, control)?, modulus) {
            Err(Error::Limit { .. } | Error::Memory { .. }) if !is_needed => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Whether to follow a plan.
    fn prefers(&self, plan: &Plan, function: &Function, modulus: Option<&UBig>) -> bool {
        let size = forms::absolute(&function.discriminant());
        if self.method == ClassMethod::Crt
            || self.workdir.is_some()
            || size > limits::COMPLEX_DISCRIMINANT
        {
            return true;
        }
        let tuning = Tuning::of_job(false);
        let is_faster =
            tuning.class_by_primes * plan.work < tuning.class_by_roots * plan.complex_work();
        let fits = |bytes| memory::require(bytes, "").is_ok();
        (modulus.is_some() || plan.bytes_over_z(false).is_ok_and(fits))
            && (is_faster || !fits(roots::bytes(plan.degree, plan.height_bits as f64)))
    }
}
