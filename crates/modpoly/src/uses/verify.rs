//! Deciding whether a table is the modular polynomial that it claims to be.

use dashu_int::ops::BitTest;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use crate::{
    Error, Job, ModularPolynomial,
    check::Witness,
    ground::{
        control::Control,
        limits, parallel,
        request::{Settings, install},
    },
};

/// Witnesses are drawn until the chance that all of them err is below 2 to this power.
const TARGET_ERROR_LOG2: f64 = -101.0;

/// A wrong table over Z is compared with the true one modulo this prime.
const COMPARISON_PRIME: u64 = (1 << 61) - 1;

/// The answer of a [`Verifier`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Verdict {
    error_log2: Option<f64>,
    mismatch: Option<Mismatch>,
}

/// How a wrong table compares with the true one, leaving out the terms 1 and −1 by which every
/// modular polynomial of the level is normalised.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Mismatch {
    equal: usize,
    unequal: usize,
    missing: usize,
}

impl Verdict {
    /// Whether the polynomial is the true one. Over Z, a no is certain.
    pub fn is_correct(&self) -> bool {
        self.mismatch.is_none()
    }

    /// Whether the table is wrong, but at least half of its coefficients are right. A wrong table
    /// that is not damaged in this sense may be the intact polynomial of another function.
    pub fn is_damaged(&self) -> bool {
        self.mismatch.is_some_and(|mismatch| mismatch.equal >= mismatch.unequal)
    }

    /// The binary logarithm of a bound on the chance that a wrong table over Z gets this yes. A seed
    /// that the caller gives counts as 64 bits drawn at random after the table was made.
    ///
    /// It is `None` for a no, and modulo m. There the verdict is as sure as a computation of the
    /// polynomial, which [may stop](crate::Method::Descent) by a probabilistic rule.
    pub fn error_probability_log2(&self) -> Option<f64> {
        self.error_log2
    }

    /// Whether the table lacks a term of the true one.
    pub(crate) fn lacks_terms(&self) -> bool {
        self.mismatch.is_some_and(|mismatch| mismatch.missing > 0)
    }
}

/// Decides whether a polynomial is the true one of its level, invariant and modulus.
///
/// Over Z it is tested on random isogenous pairs of curves modulo random 62-bit primes, in time linear
/// in its size. Modulo m the polynomial is computed again and compared.
///
/// ```
/// use modpoly::{Verifier, io::Reader};
///
/// let read = |text: &str| Reader::new().read(text.as_bytes());
/// let verdict = Verifier::new().verify(&read("[6,0] 1\n[5,5] -1\n[1,1] 4\n")?)?;
/// assert!(verdict.is_correct() && verdict.error_probability_log2() < Some(-100.0));
/// assert!(!Verifier::new().verify(&read("[6,0] 1\n[5,5] -1\n[1,1] 5\n")?)?.is_correct());
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Verifier {
    settings: Settings,
}

/// [`Verifier::verify`] with a [seed](Verifier::seed).
///
/// # Errors
/// As for [`Verifier::verify`].
pub fn verify(polynomial: &ModularPolynomial, seed: u64) -> Result<Verdict, Error> {
    Verifier::new().seed(seed).verify(polynomial)
}

impl Verifier {
    /// A verifier that draws 256 random bits from the system for each table.
    pub fn new() -> Self {
        Self::default()
    }

    crate::__request_methods! {
        /// Makes the tests repeatable. Whoever knows the seed can make a wrong table that passes, and
        /// a secret seed has only 64 bits, which the [bound](Verdict::error_probability_log2) shows.
    }

    /// [`verify`](Self::verify), under the name that all requests share.
    ///
    /// # Errors
    /// As for that.
    pub fn run(&self, polynomial: &ModularPolynomial) -> Result<Verdict, Error> {
        self.verify(polynomial)
    }

    /// The verdict on a polynomial.
    ///
    /// # Errors
    /// If the system gives no random bits, or as [`Job::compute`] modulo a number.
    pub fn verify(&self, polynomial: &ModularPolynomial) -> Result<Verdict, Error> {
        install(self.settings.threads, || self.verdict(polynomial))?
    }

    fn verdict(&self, polynomial: &ModularPolynomial) -> Result<Verdict, Error> {
        let (mut rng, random_bits) = self.generator()?;
        let control = Control::from(self.settings.control.clone());
        let error_log2 = match polynomial.modulus() {
            None => test_on_witnesses(polynomial, &mut rng, random_bits, &control)?,
            Some(_) => None,
        };
        let mismatch = match error_log2 {
            Some(_) => None,
            None => compare(polynomial, rng.next_u64(), &control)?,
        };
        polynomial.record_test(mismatch.is_none());
        Ok(Verdict { error_log2, mismatch })
    }

    /// A generator, and how many random bits it holds.
    fn generator(&self) -> Result<(ChaCha8Rng, f64), Error> {
        if let Some(seed) = self.settings.seed {
            return Ok((ChaCha8Rng::seed_from_u64(seed), 64.0));
        }
        let mut key = [0; 32];
        getrandom::fill(&mut key).map_err(|error| std::io::Error::other(error.to_string()))?;
        Ok((ChaCha8Rng::from_seed(key), 256.0))
    }
}

impl ModularPolynomial {
    /// Whether this is the true polynomial. One that was read is tested on the first call.
    pub(crate) fn is_true(&self) -> Result<bool, Error> {
        match self.recorded_test() {
            Some(known) => Ok(known),
            None => Ok(Verifier::new().verify(self)?.is_correct()),
        }
    }

    /// How it compares with a fresh computation, modulo a prime if it is over Z. For a small table that
    /// is far cheaper than a witness, but it proves nothing.
    pub(crate) fn resemblance(&self) -> Result<Verdict, Error> {
        let mismatch = compare(self, 0, &Control::default())?;
        let mismatch = mismatch.filter(|mismatch| mismatch.unequal + mismatch.missing > 0);
        Ok(Verdict { error_log2: None, mismatch })
    }

    /// Refuses to state a level and an invariant that are not those of the table.
    pub(crate) fn require_true(&self) -> Result<(), Error> {
        let (level, invariant) = (self.level(), self.invariant());
        if self.is_true()? { Ok(()) } else { Err(Error::FalseLabel { level, invariant }) }
    }
}

/// The logarithm of the chance of a mistake, if a table over Z passes.
fn test_on_witnesses(
    polynomial: &ModularPolynomial,
    rng: &mut ChaCha8Rng,
    random_bits: f64,
    control: &Control,
) -> Result<Option<f64>, Error> {
    let (layout, table) = (polynomial.layout(), polynomial.table());
    // Far above the height of any true polynomial: under 6ψ ln N + 18ψ in natural units.
    let true_bits = (200 * layout.degree()).max(limits::COEFFICIENT_BITS as usize);
    let bits = table.iter().map(BitTest::bit_len).fold(true_bits, usize::max) + 1;
    let each = Witness::error_log2(layout, bits as f64);
    let count = (TARGET_ERROR_LOG2 / each).ceil();
    let stage = control.stage("verifying", count as usize);
    for _ in 0..count as usize {
        let witness = Witness::new(layout, rng)?;
        let prime = witness.prime() as i64;
        let residue = |index: usize| (&table[index] % prime).rem_euclid(prime) as u64;
        if !witness.accepts(layout, &parallel::map_range(table.len(), 16, residue)) {
            return Ok(None);
        }
        stage.advance(1)?;
    }
    // A table can be fitted to the witnesses of chosen seeds, though to fewer than it has bits.
    let table_bits: usize = table.iter().map(|entry| entry.bit_len() + 1).sum();
    let fitted = table_bits as f64 * (-random_bits).exp2();
    Ok(Some(((count * each).exp2() + fitted).log2()))
}

/// Compares a table modulo m, or one over Z that is known to be wrong, with a fresh computation.
fn compare(
    polynomial: &ModularPolynomial,
    seed: u64,
    control: &Control,
) -> Result<Option<Mismatch>, Error> {
    let layout = polynomial.layout();
    let modulus = polynomial.modulus().cloned().unwrap_or(COMPARISON_PRIME.into());
    let job = Job::controlled(layout.level(), control).invariant(layout.invariant());
    let truth = job.modulus(modulus.clone()).seed(seed).compute()?;
    if truth == *polynomial {
        return Ok(None);
    }
    let normalised = [(layout.degree(), 0), layout.corner()];
    let (given, mut mismatch) = (polynomial.reduce(&modulus)?, Mismatch::default());
    for (position, (given, truth)) in
        layout.positions().zip(given.table().iter().zip(truth.table()))
    {
        if given.is_zero() {
            mismatch.missing += usize::from(!truth.is_zero());
        } else if given != truth {
            mismatch.unequal += 1;
        } else {
            mismatch.equal += usize::from(!normalised.contains(&position));
        }
    }
    Ok(Some(mismatch))
}
