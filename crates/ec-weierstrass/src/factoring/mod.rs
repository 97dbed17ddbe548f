//! The factors of an integer, as far as a stated effort finds them.

mod curves;

use std::fmt;

use dashu_int::{UBig, ops::Gcd};
use ff_ext::{
    __shared::{PrimePowers, factor_by, rho},
    control::Control,
};

use crate::{Error, limits};

/// About as long as ten curves of the lowest level take.
const RHO_STEPS: usize = 1 << 14;

/// A way to factor: trial division, Pollard's rho, and Lenstra's elliptic curve method. It runs on one
/// thread, and gives the same result on every call.
///
/// ```
/// use ec_weierstrass::{Factoring, UBig};
///
/// let factors = Factoring::new().run(&((UBig::ONE << 128) + 1u8))?;
/// assert_eq!(factors.to_string(), "59649589127497217 * 5704689200685129054721");
/// # Ok::<(), ec_weierstrass::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Factoring {
    digits: u32,
    hints: Vec<UBig>,
    control: Control,
}

impl Default for Factoring {
    fn default() -> Self {
        Self { digits: 20, hints: Vec::new(), control: Control::new() }
    }
}

impl Factoring {
    /// With an [effort](Self::effort) of 20 digits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Seeks factors of up to so many decimal digits. One of just that size is found about two times
    /// in three, and a smaller one nearly always. In a number of 256 bits, 20 digits take seconds,
    /// and every five more take some fifteen times as long. With 0 there is only trial division.
    pub fn effort(self, digits: u32) -> Self {
        Self { digits, ..self }
    }

    /// Tries these numbers first. They need not be prime, nor divide what is factored.
    pub fn hints(self, hints: impl IntoIterator<Item = UBig>) -> Self {
        Self { hints: hints.into_iter().filter(|hint| !hint.is_zero()).collect(), ..self }
    }

    /// Reports progress to this control, and lets it cancel.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The factors of `n`. A factor counts as prime if it passes [`ff_ext::is_prime`].
    ///
    /// # Errors
    /// If `n` is 0, the effort is above [`limits::FACTOR_DIGITS`], or [`Error::Cancelled`].
    pub fn run(&self, n: &UBig) -> Result<Factors, Error> {
        let what = "effort of factoring, in digits of a factor,";
        Error::check_limit(what, self.digits as usize, limits::FACTOR_DIGITS as usize)?;
        let [primes, composites] = factor_by(n, &mut |n| {
            self.control.check()?;
            let mut hinted = self.hints.iter().map(|hint| hint.gcd(n));
            let divisor = hinted.find(|divisor| !divisor.is_one() && divisor != n);
            if divisor.is_some() || self.digits == 0 {
                return Ok(divisor);
            }
            match rho(n, RHO_STEPS) {
                None => curves::divisor(n, self.digits, &self.control),
                found => Ok(found),
            }
        })?;
        Ok(Factors { primes, composites })
    }
}

/// The result of a [`Factoring`]. It prints as `2^3 * 7 * composite(…)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factors {
    primes: PrimePowers,
    composites: PrimePowers,
}

impl Factors {
    /// The primes that were found, ascending, with their whole exponents.
    pub fn primes(&self) -> &[(UBig, usize)] {
        &self.primes
    }

    /// What is left, ascending, with exponents. None is a perfect power, or divisible by one of the
    /// [`primes`](Self::primes).
    pub fn composites(&self) -> &[(UBig, usize)] {
        &self.composites
    }

    /// The primes, if nothing else is left.
    ///
    /// # Errors
    /// [`ff_ext::Error::Unfactored`], with the least composite.
    pub fn complete(self) -> Result<Vec<(UBig, usize)>, Error> {
        match self.composites.into_iter().next() {
            Some((composite, _)) => Err(ff_ext::Error::Unfactored(composite).into()),
            None => Ok(self.primes),
        }
    }
}

impl fmt::Display for Factors {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = |base: String, exponent: usize| match exponent {
            1 => base,
            _ => format!("{base}^{exponent}"),
        };
        let primes = self.primes.iter().map(|(p, e)| power(p.to_string(), *e));
        let composites = self.composites.iter().map(|(n, e)| power(format!("composite({n})"), *e));
        let terms: Vec<_> = primes.chain(composites).collect();
        if terms.is_empty() { out.write_str("1") } else { out.write_str(&terms.join(" * ")) }
    }
}
