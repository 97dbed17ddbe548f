//! The multiplicative group of a field: orders, generators and n-th roots.

use alloc::{collections::BTreeMap, vec::Vec};
use core::iter::successors;

use dashu_int::{
    UBig,
    ops::{ExtendedGcd, Gcd},
};

use super::{find_common, search};
use crate::{Error, Field, factor, factor_u64, residue::least_residue};

/// The values `Φ_d(p)` for d dividing the degree, whose product is q − 1.
fn cyclotomic_parts<F: Field>(field: &F) -> Vec<UBig> {
    let mut parts: Vec<(usize, UBig)> = Vec::new();
    for d in (1..=field.degree()).filter(|&d| field.degree().is_multiple_of(d)) {
        let lower = parts.iter().filter(|(e, _)| d.is_multiple_of(*e));
        parts.push((
            d,
            lower.fold(field.characteristic().pow(d) - UBig::ONE, |rest, (_, part)| rest / part),
        ));
    }
    parts.into_iter().map(|(_, part)| part).collect()
}

/// Only the parts of q − 1 that the order involves are factored.
pub(crate) fn multiplicative_order<F: Field>(field: &F, a: &F::Elem) -> Result<UBig, Error> {
    if field.is_zero(a) {
        return Err(Error::Zero);
    }
    let mut order = field.order() - UBig::ONE;
    let mut lower = |divisor: &UBig| {
        let quotient = &order / divisor;
        field.is_one(&field.pow(a, &quotient)).then(|| order = quotient).is_some()
    };
    // A small prime in the order should not call for the large ones beside it.
    let separate = |part: UBig| {
        let mut rough = part.clone();
        for d in 2..1u16 << 10 {
            rough.remove(&d.into());
        }
        [part / &rough, rough]
    };
    for part in cyclotomic_parts(field).into_iter().flat_map(separate) {
        if lower(&part) {
            continue;
        }
        for (prime, exponent) in factor(&part)? {
            (0..exponent).all(|_| lower(&prime));
        }
    }
    Ok(order)
}

pub(crate) fn primitive_element<F: Field>(field: &F) -> Result<F::Elem, Error> {
    let units = field.order() - UBig::ONE;
    let mut cofactors = Vec::new();
    for part in cyclotomic_parts(field) {
        cofactors.extend(factor(&part)?.iter().map(|(prime, _)| &units / prime));
    }
    let generates = |g: &F::Elem| {
        !field.is_zero(g) && cofactors.iter().all(|e| !field.is_one(&field.pow(g, e)))
    };
    search(field, 1 << 14, generates).ok_or(Error::SearchFailed("a primitive element"))
}

/// The inverse of `a` modulo the coprime `m`.
fn invert(a: &UBig, m: &UBig) -> UBig {
    least_residue(&a.gcd_ext(m).1, m)
}

/// After Adleman, Manders and Miller: a power of `a` is a root but for an error in the Sylow
/// subgroups of the primes in n, and a discrete logarithm in each mends it.
pub(crate) fn nth_root<F: Field>(field: &F, a: &F::Elem, n: u32) -> Option<F::Elem> {
    if n == 0 || field.is_zero(a) {
        return (n > 0 || field.is_one(a)).then(|| a.clone());
    }
    let (units, exponent) = (field.order() - UBig::ONE, UBig::from(n));
    if !field.is_one(&field.pow(a, &(&units / (&units).gcd(&exponent)))) {
        return None;
    }
    let primes = factor_u64(n.into());
    let mut coprime = units.clone();
    let heights: Vec<_> =
        primes.iter().map(|&(r, _)| coprime.remove(&r.into()).unwrap_or(0)).collect();
    let mut root = field.pow(a, &invert(&exponent, &coprime));
    for (&(r, valuation), &height) in
        primes.iter().zip(&heights).filter(|((_, v), height)| *height > v)
    {
        let (size, shared) = (UBig::from(r).pow(height), r.pow(valuation as u32));
        let cofactor = &units / &size;
        let sylow = Sylow::new(field, r, height);
        let generator = &sylow.generator;
        let error = field.pow(&field.div(a, &field.pow(&root, &exponent))?, &cofactor);
        let digits = sylow.digits(&error, height)?;
        let logarithm = digits.iter().rfold(UBig::ZERO, |sum, &digit| sum * r + digit);
        let scale = invert(&(&exponent / shared * cofactor), &size);
        root = field.mul(&root, &field.pow(generator, &(logarithm / shared * scale % size)));
    }
    Some(root)
}

/// The roots of one prime degree r, prepared so that each costs one power and a short logarithm.
pub struct Radical<F: Field> {
    field: F,
    prime: u64,
    /// e − 1, where re is 1 modulo the part of q − 1 that is prime to r.
    exponent: UBig,
    sylow: Option<Sylow<F>>,
}

impl<F: Field> Radical<F> {
    /// For the roots of this degree, which must be prime.
    pub fn new(field: &F, prime: u64) -> Self {
        let mut coprime = field.order() - UBig::ONE;
        let height = coprime.remove(&prime.into()).unwrap_or(0);
        let exponent = (invert(&prime.into(), &coprime) + &coprime - UBig::ONE) % coprime;
        let sylow = (height > 0).then(|| Sylow::new(field, prime, height));
        Self { field: field.clone(), prime, exponent, sylow }
    }

    /// A root of 1 other than 1, if the field has one.
    pub fn unity(&self) -> Option<&F::Elem> {
        self.sylow.as_ref()?.inverses.last()
    }

    /// Any root of a unit, if it has one.
    pub fn root(&self, a: &F::Elem) -> Option<F::Elem> {
        let field = &self.field;
        let power = field.pow(a, &self.exponent);
        let root = field.mul(&power, a);
        let Some(sylow) = &self.sylow else { return Some(root) };
        let error = field.mul(&field.pow_u64(&root, self.prime - 1), &power);
        let digits = sylow.digits(&error, sylow.inverses.len())?;
        (digits[0] == 0).then(|| sylow.without(root, &digits[1..], 0))
    }
}

/// Discrete logarithms in the subgroup whose order is a power of the prime r.
struct Sylow<F: Field> {
    field: F,
    prime: u64,
    generator: F::Elem,
    /// Entry k is the generator to the power −rᵏ.
    inverses: Vec<F::Elem>,
    /// The first few powers of an element ζ of order r, by index, and the inverse of the next.
    baby_steps: BTreeMap<UBig, u64>,
    giant_step: F::Elem,
}

impl<F: Field> Sylow<F> {
    fn new(field: &F, prime: u64, height: usize) -> Self {
        let units = field.order() - UBig::ONE;
        let seed = find_common(field, |g| {
            !field.is_zero(g) && !field.is_one(&field.pow(g, &(&units / prime)))
        });
        let generator = field.pow(&seed, &(units / UBig::from(prime).pow(height)));
        let raise = |power: &F::Elem| Some(field.pow_u64(power, prime));
        let inverses: Vec<_> = successors(field.inverse(&generator), raise).take(height).collect();
        let zeta = field.pow_u64(&inverses[height - 1], prime - 1);
        let (mut power, mut baby_steps) = (field.one(), BTreeMap::new());
        for k in 0..=prime.isqrt() {
            baby_steps.insert(field.index(&power), k);
            power = field.mul(&power, &zeta);
        }
        let giant_step = field.pow_u64(&power, prime - 1);
        Self { field: field.clone(), prime, generator, inverses, baby_steps, giant_step }
    }

    /// The digits in base r, lowest first, of the logarithm of `a` to that power of the generator
    /// whose order is `r^height`, by halving the height.
    fn digits(&self, a: &F::Elem, height: usize) -> Option<Vec<u64>> {
        let field = &self.field;
        if field.is_one(a) {
            return Some(alloc::vec![0; height]);
        }
        if height == 1 {
            let giants = successors(Some(a.clone()), |x| Some(field.mul(x, &self.giant_step)));
            let mut starts = (0..self.prime).step_by(self.baby_steps.len()).zip(giants);
            return starts.find_map(|(start, x)| {
                Some(alloc::vec![start + self.baby_steps.get(&field.index(&x))?])
            });
        }
        let (low, high) = (height / 2, height.div_ceil(2));
        let power = (0..high).fold(a.clone(), |power, _| field.pow_u64(&power, self.prime));
        let mut digits = self.digits(&power, low)?;
        let rest = self.without(a.clone(), &digits, self.inverses.len() - height);
        digits.extend(self.digits(&rest, high)?);
        Some(digits)
    }

    /// `a` over the power of the generator that has these digits from `place` on.
    fn without(&self, a: F::Elem, digits: &[u64], place: usize) -> F::Elem {
        let terms = self.inverses[place..].iter().zip(digits).filter(|term| *term.1 > 0);
        terms
            .fold(a, |rest, (base, &digit)| self.field.mul(&rest, &self.field.pow_u64(base, digit)))
    }
}
