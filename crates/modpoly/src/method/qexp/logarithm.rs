//! The logarithm of Φ(X, g)/g^ψ, from sums over the roots.

use ff_ext::Arithmetic;

use super::precision;
use crate::{
    Error,
    function::{Expansion, product},
    ground::{control::Control, parallel},
    polynomial::{Layout, prime_divisors},
};

/// One term of the sum over the roots: it takes t^(`step`·r) to `sign`·`step`·t^(`scale`·r), and
/// every other power of t to 0.
///
/// The roots are g((aτ + b)/d) with ad = N, b mod d and gcd(a, b, d) = 1. Möbius inversion turns
/// the last condition into a sum over e | gcd(a, d), with `step` = d/e and `scale` = a/e.
struct Branch {
    step: usize,
    scale: usize,
    sign: i64,
}

fn branches(level: usize) -> Vec<Branch> {
    let mut quotients = vec![(level, 1)];
    for prime in prime_divisors(level as u64) {
        let square = (prime * prime) as usize;
        if level.is_multiple_of(square) {
            quotients.extend(quotients.clone().iter().map(|&(n, sign)| (n / square, -sign)));
        }
    }
    let splittings = |(n, sign): (usize, i64)| {
        let divisors = (1..=n).filter(move |&step| n.is_multiple_of(step));
        divisors.map(move |step| Branch { step, scale: n / step, sign })
    };
    quotients.into_iter().flat_map(splittings).collect()
}

/// The series t^`shift`·Σ `terms[n]`·t^(`sparsity`·n).
struct Sparse<'a, E> {
    shift: usize,
    sparsity: usize,
    terms: &'a [E],
}

impl<E: Clone> Sparse<'_, E> {
    /// The coefficient of t^`exponent`, unless the shape of the series makes it 0.
    fn get(&self, exponent: usize) -> Option<&E> {
        let offset = exponent.checked_sub(self.shift)?;
        offset.is_multiple_of(self.sparsity).then(|| &self.terms[offset / self.sparsity])
    }

    /// `len` terms of the sum over the branches, with `weight` in place of the factor `step`.
    fn sum<R: Arithmetic<Elem = E>>(
        &self,
        ring: &R,
        branches: &[Branch],
        weight: fn(&Branch) -> usize,
        len: usize,
    ) -> Vec<E> {
        let mut sum = vec![ring.zero(); len];
        for branch in branches {
            let weight = ring.int(branch.sign * weight(branch) as i64);
            for (r, total) in sum.iter_mut().step_by(branch.scale).enumerate() {
                if let Some(term) = self.get(branch.step * r) {
                    *total = ring.add(total, &ring.mul(term, &weight));
                }
            }
        }
        sum
    }
}

pub(super) struct Logarithm<E> {
    /// Entry `[n][m]` is n times the coefficient of Xᵐtⁿ⁻ᵐ.
    pub(super) derivative: Vec<Vec<E>>,
    /// Entry `[n][m]` is the coefficient of tⁿ in xᵐ, for m < n.
    pub(super) powers: Vec<Vec<E>>,
}

impl<E: Clone + Send + Sync> Logarithm<E> {
    /// Nearly all the time goes into the powers of x, which are made in `chains` parallel runs.
    pub(super) fn new<R: Arithmetic<Elem = E>>(
        ring: &R,
        layout: &Layout,
        reciprocals: &[E],
        chains: usize,
        control: &Control,
    ) -> Result<Self, Error> {
        let (level, precision) = (layout.level() as usize, precision(layout));
        let (sparsity, branches) = (layout.invariant().sparsity(), branches(level));
        // Xᵐ goes with the terms below t^(precision − m), which come from N times as far out in xᵐ.
        let terms = |m: usize| {
            let last = (level * (precision - 1 - m)).max(precision - 1);
            (last - m) / sparsity + 1
        };
        let stage = control.stage("powers of the series", (1..precision).map(terms).sum());
        let Expansion { unit, log_derivative } = Expansion::new(ring, layout.invariant(), terms(0));

        let triangle = |extra| (0..precision).map(|n| vec![ring.zero(); n + extra]).collect();
        let mut logarithm = Self { derivative: triangle(1), powers: triangle(0) };
        let constant = Sparse { shift: 0, sparsity, terms: &log_derivative };
        let degree = ring.int(layout.degree() as i64);
        // t·d/dt brings a factor scale/step.
        let sums = constant.sum(ring, &branches, |branch| branch.scale, precision);
        for (n, (row, sum)) in logarithm.derivative.iter_mut().zip(sums).enumerate() {
            row[0] = constant.get(n).map_or(sum.clone(), |c| ring.sub(&sum, &ring.mul(c, &degree)));
        }

        let mut starts = vec![unit];
        for m in 2..=chains {
            control.check_cancelled()?;
            starts.push(product(ring, &starts[m / 2 - 1], &starts[m.div_ceil(2) - 1], terms(m)));
        }
        let run_chain = |chain: usize| {
            let mut power = starts[chain].clone();
            let columns = (chain + 1..precision).step_by(chains).map(|m| {
                if m > chains {
                    power = product(ring, &power, &starts[chains - 1], terms(m));
                }
                let series = Sparse { shift: m, sparsity, terms: &power };
                let sums = series.sum(ring, &branches, |branch| branch.step, precision - m);
                let head = power[..(precision - m).div_ceil(sparsity)].to_vec();
                stage.advance(terms(m)).map(|()| (m, sums, head))
            });
            columns.collect::<Result<Vec<_>, Error>>()
        };
        let columns = parallel::try_map(0..chains, run_chain)?;
        for (m, sums, head) in columns.into_iter().flatten() {
            for (n, sum) in (m..).zip(&sums) {
                let factor = ring.mul(&ring.int(-(n as i64)), &reciprocals[m]);
                logarithm.derivative[n][m] = ring.mul(sum, &factor);
            }
            for (row, term) in logarithm.powers[m..].iter_mut().step_by(sparsity).zip(head).skip(1)
            {
                row[m] = term;
            }
        }
        Ok(logarithm)
    }
}
