//! Multiplication by the part of the group order that is prime to ℓ, through Frobenius.
//!
//! Over the extension of degree n the order is the norm of πⁿ − 1 from Z[π]. Write Xⁿ − 1 = H·Ψ,
//! where H has the cyclotomic factors whose norm ℓ divides, and let c be the part of the norm of H
//! that is prime to ℓ. The cofactor is Ψ(π̄)·c·Ψ(π), and each of the three is cheap in its turn:
//! Ψ has tiny coefficients; c counts only modulo H(π), so it has deg H digits in base π; and Ψ(π̄)
//! counts only modulo the order of the ℓ-Sylow subgroup.

use dashu_int::{
    IBig, UBig,
    ops::{DivEuclid, Gcd},
};
use ec_weierstrass::{Curve, Point};
use ff_ext::{
    Extension, ExtensionField, Field,
    control::{Cancelled, Control},
};

use crate::{Error, basis::split_order};

/// Below this degree the cofactor is used as the integer that it is.
const FROBENIUS_DEGREE: usize = 8;

/// The cofactor, as a product of polynomials in π that are applied in this order.
pub(crate) struct Cofactor(Vec<Vec<IBig>>);

/// The ring Z[π] with π² = tπ − q. An element `[a, b]` is a + bπ.
struct FrobeniusRing {
    t: IBig,
    q: IBig,
}

impl FrobeniusRing {
    fn mul(&self, [a, b]: &[IBig; 2], [c, d]: &[IBig; 2]) -> [IBig; 2] {
        let top = b * d;
        [a * c - &top * &self.q, a * d + b * c + top * &self.t]
    }

    fn conjugate(&self, [a, b]: &[IBig; 2]) -> [IBig; 2] {
        [a + b * &self.t, -b]
    }

    fn evaluate(&self, polynomial: &[IBig]) -> [IBig; 2] {
        let step = |[a, b]: [IBig; 2], next: &IBig| [next - &b * &self.q, a + b * &self.t];
        polynomial.iter().rev().fold([IBig::ZERO, IBig::ZERO], step)
    }

    /// Digits in base π, of about q/2 at most, of something congruent to `c` modulo `h(π)`.
    fn digits(&self, c: &IBig, h: &[IBig]) -> Vec<IBig> {
        let modulus = self.evaluate(h);
        let conjugate = self.conjugate(&modulus);
        let [norm, _] = self.mul(&modulus, &conjugate);
        let [a, b] = self.mul(&conjugate.map(|part| nearest(&(part * c), &norm)), &modulus);
        let (mut a, mut b, mut digits) = (c - a, -b, Vec::new());
        for _ in h {
            // q = π(t − π).
            let carry = nearest(&a, &self.q);
            digits.push(a - &carry * &self.q);
            (a, b) = (b + &carry * &self.t, -carry);
        }
        digits.extend([a, b]);
        digits
    }
}

/// The integer nearest to `a/b`, for b > 0.
fn nearest(a: &IBig, b: &IBig) -> IBig {
    (a + (b >> 1)).div_euclid(b)
}

/// Up to sign, the product of the cyclotomic polynomials Φ_d for the chosen `divisors` d of n. All
/// divisors are listed, ascending.
fn cyclotomic_product(divisors: &[(usize, bool)], n: usize) -> Vec<IBig> {
    // Möbius inversion gives the exponent of each 1 − Xᵈ.
    let mut exponents: Vec<(usize, isize)> = Vec::new();
    for &(d, is_chosen) in divisors.iter().rev() {
        let above: isize = exponents.iter().filter(|(m, _)| m % d == 0).map(|(_, e)| e).sum();
        exponents.push((d, isize::from(is_chosen) - above));
    }
    let mut series = vec![IBig::ZERO; n + 1];
    series[0] = IBig::ONE;
    for (d, exponent) in exponents {
        for _ in 0..exponent {
            (d..=n).rev().for_each(|k| series[k] = &series[k] - &series[k - d]);
        }
        for _ in exponent..0 {
            (d..=n).for_each(|k| series[k] = &series[k] + &series[k - d]);
        }
    }
    while series.pop_if(|c| c.is_zero()).is_some() {}
    series
}

impl Cofactor {
    /// For the extension of degree `n` of the field of a curve with its order attached.
    pub(crate) fn new<F: Field>(curve: &Curve<F>, n: usize, level: u64) -> Result<Self, Error> {
        if n < FROBENIUS_DEGREE {
            let (cofactor, _) = split_order(&curve.order_over_extension(n)?, level);
            return Ok(Self(vec![vec![cofactor.into()]]));
        }
        let mut norms: Vec<(usize, UBig)> = Vec::new();
        for d in (1..=n).filter(|&d| n.is_multiple_of(d)) {
            let lower = norms.iter().filter(|(e, _)| d.is_multiple_of(*e));
            let norm = lower.fold(curve.order_over_extension(d)?, |rest, (_, norm)| rest / norm);
            norms.push((d, norm));
        }
        let [h, psi] = [true, false].map(|has_level| {
            let choose = |(d, norm): &(usize, UBig)| (*d, (norm % level == 0) == has_level);
            cyclotomic_product(&norms.iter().map(choose).collect::<Vec<_>>(), n)
        });
        let norm_of_h: UBig =
            norms.iter().map(|(_, norm)| norm).filter(|norm| *norm % level == 0).product();
        let (c, valuation) = split_order(&norm_of_h, level);
        let ring = FrobeniusRing { t: curve.trace()?, q: curve.field().order().clone().into() };
        let sylow_order = IBig::from(level).pow(valuation);
        let last = ring.conjugate(&ring.evaluate(&psi)).map(|part| part % &sylow_order);
        Ok(Self(vec![psi, ring.digits(&c.into(), &h), last.into()]))
    }

    /// The cofactor times a point.
    pub(crate) fn times<F: Field>(
        &self,
        curve: &Curve<Extension<F>>,
        point: &Point<Extension<F>>,
        control: &Control,
    ) -> Result<Point<Extension<F>>, Cancelled> {
        self.0.iter().try_fold(point.clone(), |point, factor| apply(curve, factor, point, control))
    }
}

/// `g(π)` of a point: Horner's rule in a power of π, on sums over the first few conjugates.
fn apply<F: Field>(
    curve: &Curve<Extension<F>>,
    g: &[IBig],
    point: Point<Extension<F>>,
    control: &Control,
) -> Result<Point<Extension<F>>, Cancelled> {
    // g is a polynomial in π^stride.
    let places = (1..g.len()).filter(|&k| !g[k].is_zero());
    let Some(stride) = places.reduce(|a, b| a.gcd(b)) else {
        return curve.sum_of_multiples(&[(&point, &g[0])], control);
    };
    let digits: Vec<_> = g.iter().step_by(stride).collect();
    let block = (2 * digits.len().isqrt()).next_power_of_two().min(digits.len());
    let stage = control.stage("multiplying a point", block - 1 + digits.len().div_ceil(block));
    let f = curve.field();
    let conjugate = |point: &Point<_>, k: usize| -> Point<Extension<F>> {
        point.map_field(|c| f.frobenius(c, k * stride * f.base().degree()))
    };
    let mut conjugates = vec![point];
    for k in 1..block {
        conjugates.push(conjugate(&conjugates[k - 1], 1));
        stage.advance(1)?;
    }
    digits.chunks(block).rev().try_fold(Point::infinity(), |sum, digits| {
        let (carried, one) = (conjugate(&sum, block), IBig::ONE);
        let terms = conjugates.iter().zip(digits.iter().copied()).chain([(&carried, &one)]);
        let sum = curve.sum_of_multiples(&terms.collect::<Vec<_>>(), &control.silent())?;
        stage.advance(1).map(|()| sum)
    })
}

#[test]
fn the_cofactor_through_frobenius_is_the_integer() {
    use ff_ext::{Gf, Prime, Ring, SeededRng};

    for (p, base_degree, level, degree) in
        [(2, 1, 3, 24), (3, 2, 5, 12), (101, 1, 7, 9), (13, 1, 2, 30)]
    {
        let f = Gf::new(&Prime::new(p).unwrap(), base_degree).unwrap();
        let above = Extension::of_degree(f.clone(), degree).unwrap();
        for j in [0u8, 1].map(|k| f.from_index(&k.into())) {
            let curve = Curve::from_j(f.clone(), &j);
            let (integer, _) = split_order(&curve.order_over_extension(degree).unwrap(), level);
            let cofactor = Cofactor::new(&curve, degree, level).unwrap();
            let curve = curve.base_change(&above);
            let point = curve.random_point(&mut SeededRng::new(level));
            assert_eq!(
                cofactor.times(&curve, &point, &Control::new()),
                Ok(curve.mul(&point, &integer))
            );
        }
    }
}
