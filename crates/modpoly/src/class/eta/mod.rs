//! Class polynomials of the double eta quotients w = (η(z/p)η(z/q)/(η(z)η(z/pq)))ᵉ (Enge and Schertz,
//! "Constructing elliptic curves over finite fields using double eta-quotients").
//!
//! Let N = pq, and let s be the sparsity. The conjugates are the values at forms (A, B, C) with A prime
//! to 6N, N dividing C, and one B modulo 2Ns. Modulo 2N that B chooses an ideal 𝔫 of norm N, and the other
//! choice of 𝔫 gives the reciprocals. The rest of B multiplies w by a root of unity.

mod value;

use std::{collections::HashMap, f64::consts::PI};

use ff_ext::{IBig, Prime};
use quadratic_order::{Discriminant, Form};

use super::{
    forms,
    product::RealPolynomial,
    roots::{self, Conjugates, Estimate, Evaluator, Survey},
    singular::SingularModuli,
};
use crate::{Control, Error, Invariant, ground::parallel};

/// On so many forms of one class the value must agree.
const TRIAL_FORMS: usize = 32;

/// A double eta quotient that is a class invariant for one discriminant.
#[derive(Clone)]
pub(crate) struct DoubleEta {
    discriminant: Discriminant,
    pub(crate) invariant: Invariant,
    primes: [i64; 2],
    /// B modulo 2Ns.
    middle: i64,
    /// Whether p and q ramify. Each value is then taken twice, and is a root once.
    pub(crate) is_halved: bool,
}

impl DoubleEta {
    /// # Errors
    /// If the discriminant does not allow this function, which is a double eta quotient.
    pub(crate) fn new(discriminant: &Discriminant, invariant: Invariant) -> Result<Self, Error> {
        let primes = invariant.double_eta().expect("the caller has checked").map(|p| p as i64);
        let refuse = |reason: String| Error::NoClassPolynomial {
            invariant,
            discriminant: discriminant.clone().into(),
            reason,
        };
        let [first, second] = primes.map(|p| ideal(discriminant, p, primes[0] == primes[1]));
        let ideals = [first.map_err(refuse)?, second.map_err(refuse)?];
        let (level, sparsity) = (primes[0] * primes[1], invariant.sparsity() as i64);
        if sparsity % 3 == 0 && discriminant.kronecker(3) == 0 {
            return Err(refuse("3 divides D, and then only its cube is a class invariant".into()));
        }
        let ramified = primes.map(|p| discriminant.kronecker(p) == 0);
        if let Some(reason) = degeneracy(primes, &ideals, ramified) {
            return Err(refuse(format!("its values lie in a smaller field, since {reason}")));
        }
        let d = forms::absolute(discriminant) as i64;
        let fits = |&b: &i64| {
            let agrees = |(p, ideal): (&i64, &Form)| (b - ideal.b()) % (2 * p) == 0;
            (b * b + d) % (4 * level) == 0 && primes.iter().zip(&ideals).all(agrees)
        };
        let is_halved = ramified == [true; 2];
        let with = |middle| Self {
            discriminant: discriminant.clone(),
            invariant,
            primes,
            middle,
            is_halved,
        };
        let mut candidates = (0..2 * level * sparsity).filter(fits).map(with);
        candidates.find(Self::is_real_class_invariant).ok_or_else(|| {
            refuse(format!(
                "for D ≡ {} mod 16 only a power of it is a class invariant",
                (-d).rem_euclid(16)
            ))
        })
    }

    /// The same within the conditions of PARI's `polclass`, which fix the polynomial.
    pub(crate) fn standard(
        discriminant: &Discriminant,
        invariant: Invariant,
    ) -> Result<Self, Error> {
        let eta = Self::new(discriminant, invariant)?;
        let (is_even, has_three) = (discriminant.kronecker(2) == 0, discriminant.kronecker(3) == 0);
        let condition = match eta.primes {
            _ if is_even && invariant.sparsity().is_multiple_of(4) => "D ≡ 1 mod 8",
            [3, 7] if invariant.sparsity() == 2 && eta.is_halved => "D that 21 does not divide",
            [3, 13] if is_even => "odd D",
            [5, 7] | [3, 13] if has_three => "D that 3 does not divide",
            _ => return Ok(eta),
        };
        let reason = format!("it is defined only for {condition}");
        Err(Error::NoClassPolynomial {
            invariant,
            discriminant: discriminant.clone().into(),
            reason,
        })
    }

    fn level(&self) -> i64 {
        self.primes[0] * self.primes[1]
    }

    /// Galois' group acts on w by roots of unity, so estimates tell whether it acts at all.
    fn is_real_class_invariant(&self) -> bool {
        let identity = Form::identity(&self.discriminant);
        let first = self.estimate(&identity);
        let agrees = |other: Estimate, sign: f64| (other.angle - sign * first.angle).cos() > 0.999;
        let partner = self.conjugate_class(&identity);
        self.system(&identity).take(TRIAL_FORMS).all(|form| agrees(self.estimate_at(&form), 1.0))
            && agrees(self.estimate(&partner), -1.0)
            && (!self.is_halved || agrees(self.estimate(&partner), 1.0))
    }

    /// Forms (A, B, C) of a class at which w takes its conjugate.
    fn system(&self, form: &Form) -> impl Iterator<Item = Form> {
        let (level, period) = (self.level(), self.level() * self.invariant.sparsity() as i64);
        let [a, b, c] = [form.a(), form.b(), form.c()].map(|n| n % (6 * level));
        let [p, q] = self.primes;
        // Two translations, each before a swap, take any (st − 1, t) to the first column.
        let pairs = (0..).flat_map(|sum: i64| (0..=sum).map(move |s| (s, sum - s)));
        let usable = pairs.filter(move |&(s, t)| {
            let x = s * t - 1;
            let leading = a * x * x - b * x * t + c * t * t;
            [2, 3, p, q].iter().all(|prime| leading % prime != 0)
        });
        usable.map(move |(s, t)| {
            let form = form.translated(s).swapped().translated(t).swapped();
            let (a, gap) = (form.a() % period, (form.b() - self.middle) % (2 * period) / 2);
            form.translated((0..period).find(|n| (gap - a * n) % period == 0).expect("A is a unit"))
        })
    }

    fn in_system(&self, form: &Form) -> Form {
        self.system(form).next().expect("a primitive form represents a number prime to 6N")
    }

    /// The class at which w has the complex conjugate value, by Fricke's involution.
    fn conjugate_class(&self, form: &Form) -> Form {
        let (form, level) = (self.in_system(form), self.level());
        let image = Form::new(form.c() / level, form.b(), form.a() * level);
        image.expect("N is prime to the conductor").reduced()
    }

    /// A form for each real root, with 1, and for each pair of conjugate ones, with 2.
    fn classes(&self) -> Vec<(Form, usize)> {
        let all = self.discriminant.reduced_forms().expect("it is within the limit");
        let chosen = |form: Form| {
            let partner = self.conjugate_class(&form);
            let (mut same, mut conjugate) =
                (vec![forms::leading(&form)], vec![forms::leading(&partner)]);
            if self.is_halved {
                same.push(forms::leading(&partner.inverse()));
                conjugate.push(forms::leading(&form.inverse()));
            }
            let is_first = same.iter().chain(&conjugate).all(|other| same[0] <= *other);
            is_first.then(|| (form, if same.contains(&conjugate[0]) { 1 } else { 2 }))
        };
        all.filter_map(chosen).collect()
    }

    /// Of w and −w, if both will do, the one that PARI takes: at an odd degree with the constant term 1, and
    /// otherwise with a positive sum of the first odd powers that do not cancel.
    pub(crate) fn normalized(self, control: &Control) -> Result<Self, Error> {
        let period = self.level() * self.invariant.sparsity() as i64;
        if self.invariant.sparsity() % 2 == 1 {
            return Ok(self);
        }
        let classes = forms::all(&self.discriminant);
        let survey = Survey::new(&self, &classes, &control.silent())?;
        let degree = classes.len() / if self.is_halved { 2 } else { 1 };
        let is_negated = if degree % 2 == 1 {
            let norm_angle = survey.estimates.iter().map(|root| root.angle.rem_euclid(2.0 * PI));
            let halves = self.classes().into_iter().filter(|class| self.is_halved && class.1 == 1);
            let angle: f64 = match self.is_halved {
                true => halves.map(|(form, _)| self.estimate(&form).angle).sum(),
                false => norm_angle.sum(),
            };
            angle.cos() > 0.0
        } else {
            let mut sums = (1..degree as i32).step_by(2).map(|k| survey.power_sum(k, control));
            let first = sums.find(|sum| !sum.as_ref().is_ok_and(IBig::is_zero)).transpose()?;
            first.is_some_and(|sum| sum < IBig::ZERO)
        };
        Ok(Self { middle: self.middle + if is_negated { period } else { 0 }, ..self })
    }

    /// The coefficients, constant first.
    pub(crate) fn polynomial(&self, control: &Control) -> Result<Vec<IBig>, Error> {
        let classes = self.classes();
        let estimates = classes.iter().map(|(form, count)| (self.estimate(form), *count)).collect();
        let factors = |precision: usize| {
            let (bits, forms) =
                (precision + value::SLACK, forms::up_to_inverse(&self.discriminant));
            let moduli = SingularModuli::new(&self.discriminant, bits, control)?;
            let stage = control.stage("singular moduli", forms.len() + classes.len());
            let deltas = parallel::try_map(&forms, |form| {
                stage.advance(1)?;
                Ok::<_, Error>((forms::key(form), moduli.delta(form, bits, control)?))
            })?;
            let (deltas, root): (HashMap<_, _>, _) =
                (deltas.into_iter().collect(), self.root(bits));
            parallel::try_map(&classes, |(form, count)| {
                stage.advance(1)?;
                let value = self
                    .value(form, &root, precision, &|form| Ok(deltas[&forms::key(form)].clone()))?;
                Ok(RealPolynomial::with_root(&value, *count == 2, precision))
            })
        };
        roots::polynomial(estimates, &factors, control)
    }
}

impl Conjugates for DoubleEta {
    fn order(&self) -> Discriminant {
        self.discriminant.clone()
    }

    fn estimate(&self, form: &Form) -> Estimate {
        self.estimate_at(&self.in_system(form))
    }

    fn evaluator<'a>(
        &'a self,
        precision: usize,
        control: &'a Control,
    ) -> Result<Evaluator<'a>, Error> {
        let bits = precision + value::SLACK;
        let (moduli, root) =
            (SingularModuli::new(&self.discriminant, bits, control)?, self.root(bits));
        Ok(Box::new(move |form, precision| {
            let delta = |form: &Form| moduli.delta(form, precision + value::SLACK, control);
            self.value(form, &root, precision, &delta)
        }))
    }
}

/// The form of an ideal of norm p, or why there is none to use.
fn ideal(discriminant: &Discriminant, p: i64, must_split: bool) -> Result<Form, String> {
    let form = Form::prime(discriminant, &Prime::new(p).expect("it is a prime"));
    match (discriminant.kronecker(p), form) {
        (-1, _) => Err(format!("{p} is inert, so there is no ideal of norm {p}")),
        (_, None) => Err(format!("{p} divides the conductor")),
        (0, _) if must_split => Err(format!("{p} divides D, and has to split")),
        (_, Some(form)) => Ok(form),
    }
}

/// The relation among the classes of the two ideals that keeps w from generating the ring class field.
fn degeneracy(
    [p, q]: [i64; 2],
    [first, second]: &[Form; 2],
    ramified: [bool; 2],
) -> Option<String> {
    let product = |other: &Form| first.compose(other).expect("they have one discriminant");
    if p == q {
        return first
            .pow(4)
            .is_principal()
            .then(|| format!("the ideals above {p} have an order that divides 4"));
    }
    let is_involution = |class: &Form| class.pow(2).is_principal();
    let is_degenerate = match ramified {
        [true, true] => product(second).is_principal(),
        [false, false] => [first, second, &product(second), &product(&second.inverse())]
            .into_iter()
            .any(is_involution),
        _ => is_involution(&product(second)),
    };
    is_degenerate.then(|| format!("two ideals of norm {} or 1 lie in one class", p * q))
}
