//! Φ(x, Y) for a rational x.

use dashu_int::ops::BitTest;
use ff_ext::{IBig, Ring, UBig, Zmod};

use super::{Job, first};
use crate::{
    Error, RBig,
    ground::{limits, memory, parallel},
    rational_roots,
};

impl Job {
    /// The coefficients of Φ(x, Y), constant first, for a rational x: over Q, or integers in
    /// `[0, m)` for the job's modulus m. Over Q this builds Φ, unless x is an integer.
    ///
    /// ```
    /// use modpoly::{Job, RBig, rational_roots};
    ///
    /// // The curves of conductor 11 are joined by isogenies of degree 5.
    /// let j = RBig::from_parts((-4096).into(), 11u8.into());
    /// let roots = rational_roots(&Job::new(5).evaluate_rational(&j)?)?;
    /// assert_eq!(roots[0].0.to_string(), "-122023936/161051");
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [every job](Job#errors), or if the denominator is not a unit modulo m.
    pub fn evaluate_rational(&self, x: &RBig) -> Result<Vec<RBig>, Error> {
        self.at_rational(x).map(|[value]| value)
    }

    /// [`evaluate_rational`](Self::evaluate_rational) for Φ, ∂Φ/∂X and ∂²Φ/∂X². Each has ψ(N) + 1
    /// coefficients, leading zeros included.
    ///
    /// # Errors
    /// As for [`evaluate_rational`](Self::evaluate_rational).
    pub fn evaluate_rational_with_derivatives(&self, x: &RBig) -> Result<[Vec<RBig>; 3], Error> {
        self.at_rational(x)
    }

    /// The rational roots of Φ(x, Y) over Q with their multiplicities, ascending.
    ///
    /// # Errors
    /// As for [every job](Job#errors), or if the job has a modulus.
    pub fn rational_roots(&self, x: &RBig) -> Result<Vec<(RBig, usize)>, Error> {
        if self.modulus.is_some() {
            let problem = "roots over Q need a job without a modulus; in a field, ask for `roots`";
            return Err(Error::InvalidArgument(problem.to_owned()));
        }
        rational_roots(&self.evaluate_rational(x)?)
    }

    fn at_rational<const N: usize>(&self, x: &RBig) -> Result<[Vec<RBig>; N], Error> {
        let integer = match &self.modulus {
            _ if x.denominator().is_one() => x.numerator().clone(),
            Some(modulus) => residue(x, modulus)?,
            None => return self.over_q(x, N).map(first),
        };
        Ok(self.at_integer(&integer)?.map(|poly| poly.into_iter().map(RBig::from).collect()))
    }

    /// The first `count` derivatives by X, from that of order 0.
    fn over_q(&self, x: &RBig, count: usize) -> Result<Vec<Vec<RBig>>, Error> {
        let (a, b) = (x.numerator(), x.denominator());
        self.checked(None, |run| {
            let (degree, bits) = (run.layout.degree() as f64, a.bit_len().max(b.bit_len()));
            memory::require(degree * degree * (bits * count) as f64 * 0.75, "")?;
            let phi = run.polynomial()?;
            let value = |order| {
                run.control.check_cancelled()?;
                let (numerators, denominator) =
                    phi.derivative(order, 0).instantiate_fraction(a, b.as_ibig());
                let reduce =
                    |j: usize| RBig::from_parts_signed(numerators[j].clone(), denominator.clone());
                Ok(parallel::map(0..numerators.len(), reduce))
            };
            (0..count).map(value).collect()
        })
    }
}

pub(super) fn residue(x: &RBig, modulus: &UBig) -> Result<IBig, Error> {
    limits::check_modulus(modulus)?;
    let ring = Zmod::new(modulus.clone())?;
    let quotient = ring.div(&ring.reduce(x.numerator()), &ring.reduce(x.denominator().as_ibig()));
    quotient.map(|quotient| ring.index(&quotient).into()).ok_or_else(|| {
        let problem = "the denominator shares a factor with the modulus, so it has no inverse; \
                       use a modulus that is prime to it";
        Error::InvalidArgument(problem.to_owned())
    })
}
