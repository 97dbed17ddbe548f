//! The elements of a given norm.
//!
//! An ideal of norm n that is prime to the conductor is an integer g times (a, ω − r), where n = g²a
//! and r is as in `root.rs`. Cornacchia's algorithm finds its generator, if it has one.

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, ExtendedGcd, RemEuclid, SquareRoot, UnsignedAbs},
};
use ff_ext::{Gf, Prime, Ring, control::Control};

use crate::{Discriminant, Error, discriminant::factor, limits};

/// (t, v) for the element (t + v√D)/2, up to sign and conjugation.
type Solution = (UBig, UBig);

/// The solutions (t, v) of t² − Dv² = 4pᵏ with t prime to p, by Cornacchia's algorithm.
///
/// There is at most one, or two for D = −4 and three for D = −3; and none unless p splits.
/// [`NormEquation`] finds those with p dividing t too.
///
/// ```
/// use quadratic_order::{Discriminant, Prime, cornacchia};
///
/// let solutions = cornacchia(&Discriminant::new(-23)?, &Prime::new(59)?, 1)?;
/// assert_eq!(solutions, [(12u8.into(), 2u8.into())]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the exponent k is 0, or the power is above [`limits::PRIME_POWER_BITS`].
pub fn cornacchia(
    discriminant: &Discriminant,
    p: &Prime,
    exponent: usize,
) -> Result<Vec<(UBig, UBig)>, Error> {
    if exponent == 0 {
        return Err(Error::Zero("exponent"));
    }
    let bits = UBig::from(p.get().bit_len()) * exponent;
    Error::within("size in bits of the prime power", &bits, limits::PRIME_POWER_BITS as u64)?;
    if discriminant.kronecker(p.get()) != 1 {
        return Ok(Vec::new());
    }
    let power = p.get().pow(exponent);
    let root = discriminant.lifted_root(&Gf::prime(p), exponent, &power);
    let found = generator(discriminant, &power, root).filter(|(t, _)| !(t % p.get()).is_zero());
    Ok(found.map_or_else(Vec::new, |found| associates(discriminant, found)))
}

/// The equation t² − Dv² = 4n, for one n and any number of discriminants. Its solutions are the
/// elements (t + v√D)/2 of norm n.
///
/// ```
/// use quadratic_order::{Discriminant, NormEquation, UBig};
///
/// let solutions = NormEquation::new(&25u8.into())?.solutions(&Discriminant::new(-4)?)?;
/// let pairs = [(0u8, 5u8), (6, 4), (8, 3), (10, 0)];
/// assert_eq!(solutions, pairs.map(|(t, v)| (UBig::from(t), UBig::from(v))));
/// # Ok::<(), quadratic_order::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NormEquation {
    n: UBig,
    parts: Vec<PrimePower>,
    most_ideals: usize,
}

/// The part ℓᵉ of n.
#[derive(Clone, Debug)]
struct PrimePower {
    field: Gf,
    exponent: usize,
    power: UBig,
    /// 1 modulo this part, and 0 modulo the others.
    idempotent: UBig,
}

/// An ideal of norm ℓᵉ.
struct LocalIdeal {
    /// The exponent of ℓ in g.
    content: usize,
    /// The share of r in the Chinese remainder theorem.
    root: UBig,
}

impl NormEquation {
    /// Factors the norm n.
    ///
    /// # Errors
    /// If it is 0, [`Error::Unfactored`], or [`Error::Limit`] above [`limits::FACTORED_BITS`].
    pub fn new(n: &UBig) -> Result<Self, Error> {
        if n.is_zero() {
            return Err(Error::Zero("norm"));
        }
        let part = |(prime, exponent): (UBig, usize)| {
            let power = prime.pow(exponent);
            let others = n / &power;
            let (_, inverse, _) = (&others).gcd_ext(&power);
            let idempotent = others * inverse.rem_euclid(power.as_ibig());
            let field = Gf::prime(&Prime::new(prime).expect("it is a prime within the limit"));
            PrimePower { field, exponent, power, idempotent }
        };
        let parts = factor(n)?.into_iter().map(part).collect();
        Ok(Self { n: n.clone(), parts, most_ideals: usize::MAX })
    }

    /// Tries only so many ideals for each discriminant, the same on every run. Solutions can then be
    /// missed, but only if n has more divisors than that.
    #[must_use]
    pub fn most_ideals(self, most_ideals: usize) -> Self {
        Self { most_ideals, ..self }
    }

    /// All solutions (t, v) with t, v ≥ 0, by ascending t.
    ///
    /// # Errors
    /// [`Error::Limit`] above [`limits::IDEALS`].
    pub fn solutions(&self, discriminant: &Discriminant) -> Result<Vec<(UBig, UBig)>, Error> {
        self.solutions_with(discriminant, &Control::new())
    }

    /// [`solutions`](Self::solutions), with cancellation.
    ///
    /// # Errors
    /// As for [`solutions`](Self::solutions), or [`Error::Cancelled`].
    pub fn solutions_with(
        &self,
        discriminant: &Discriminant,
        control: &Control,
    ) -> Result<Vec<(UBig, UBig)>, Error> {
        // The equation is solved in the least larger order whose conductor is prime to n.
        let (mut larger, mut index) = (discriminant.clone(), UBig::ONE);
        for prime in self.parts.iter().map(|part| part.field.characteristic()) {
            while let Some(next) = larger.superorder(prime) {
                control.check()?;
                (larger, index) = (next, index * prime);
            }
        }
        let mut solutions = self.generators(&larger, control)?;
        solutions.retain(|(_, v)| (v % &index).is_zero());
        solutions.iter_mut().for_each(|(_, v)| *v /= &index);
        solutions.sort();
        solutions.dedup();
        Ok(solutions)
    }

    /// The generators of the ideals of norm n, which must be prime to the conductor.
    fn generators(&self, order: &Discriminant, control: &Control) -> Result<Vec<Solution>, Error> {
        let symbol = |part: &PrimePower| order.kronecker(part.field.characteristic());
        let parts: Vec<_> = self.parts.iter().map(|part| (part, symbol(part))).collect();
        if parts.iter().any(|(part, symbol)| *symbol == -1 && part.exponent % 2 == 1) {
            return Ok(Vec::new());
        }
        let choices: Vec<_> = parts.iter().map(|(part, kind)| part.ideals(order, *kind)).collect();
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        let count = count.min(self.most_ideals);
        Error::within("number of ideals of this norm", &count.into(), limits::IDEALS as u64)?;
        let mut solutions = Vec::new();
        for mut index in 0..count {
            control.check()?;
            let (mut g, mut r) = (UBig::ONE, UBig::ZERO);
            for (part, ideals) in self.parts.iter().zip(&choices) {
                let ideal = &ideals[index % ideals.len()];
                index /= ideals.len();
                g *= part.field.characteristic().pow(ideal.content);
                r += &ideal.root;
            }
            if let Some((t, v)) = generator(order, &(&self.n / g.sqr()), r) {
                solutions.extend(associates(order, (t * &g, v * g)));
            }
        }
        Ok(solutions)
    }
}

impl PrimePower {
    /// The ideals of norm ℓᵉ, given Kronecker's `symbol` at ℓ. If that is −1, e is even.
    fn ideals(&self, order: &Discriminant, symbol: i32) -> Vec<LocalIdeal> {
        let e = self.exponent;
        if symbol != 1 {
            let root = if symbol == 0 { order.root(&self.field) } else { UBig::ZERO };
            return vec![LocalIdeal { content: e / 2, root: root * &self.idempotent }];
        }
        let root = order.lifted_root(&self.field, e, &self.power);
        let conjugate = &self.power - &root - order.parity();
        let roots = [root, conjugate].map(|root| root * &self.idempotent);
        // The i-th power of one prime above ℓ, times the (e − i)-th of the other.
        let ideal = |i: usize| {
            let root = roots[usize::from(2 * i > e)].clone();
            LocalIdeal { content: i.min(e - i), root }
        };
        (0..=e).map(ideal).collect()
    }
}

/// A generator of the ideal (a, ω − r), if it is principal (Cohen, "A Course in Computational
/// Algebraic Number Theory", Algorithm 1.5.3).
fn generator(order: &Discriminant, a: &UBig, r: UBig) -> Option<Solution> {
    let (mut t, mut previous, norm) = (a * 2u8, r * 2u8 + order.parity(), a * 4u8);
    let bound = norm.sqrt();
    while t > bound {
        (t, previous) = (previous % &t, t);
    }
    let rest = norm - t.sqr();
    let v = (&rest / order.abs()).sqrt();
    (v.sqr() * order.abs() == rest).then_some((t, v))
}

/// The element, and then its products with the other units.
fn associates(order: &Discriminant, (t, v): Solution) -> Vec<Solution> {
    let half = |n: IBig| n.unsigned_abs() >> 1;
    let mut all = vec![(t.clone(), v.clone())];
    match order.units() {
        6 => all.extend(
            [IBig::from(v.clone()), -IBig::from(v)]
                .map(|v| (half(t.as_ibig() + &v * 3u8), half(t.as_ibig() - v))),
        ),
        4 => all.push((v << 1, t >> 1)),
        _ => {}
    }
    all
}
