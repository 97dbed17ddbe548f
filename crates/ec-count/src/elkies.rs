//! Elkies' formulas: the isogeny of y² = x³ + Ax + B that belongs to a simple root J of Φ_ℓ(j, Y).
//!
//! The curve is read as Tate's, with E₄ = −48A and E₆ = 864B, and ′ is q·d/dq (Schoof, "Counting
//! points on elliptic curves over finite fields", section 7). The kernel polynomial follows Elkies,
//! "Elliptic and modular curves over finite fields and related computational issues".

use ff_ext::{Element, Field, Poly, UBig};

/// The normalised codomain and the sum of the kernel's abscissas, one for each pair ±P.
fn codomain_and_sum<F: Field>(
    field: &F,
    curve: [&F::Elem; 2],
    level: u64,
    root: &F::Elem,
    [slope, bend]: &[F::Elem; 2],
) -> Option<([F::Elem; 2], F::Elem)> {
    let [a, b, root, slope, bend] =
        Element::borrowed(field, [curve[0], curve[1], root, slope, bend]);
    let l = field.wrap(field.int(i64::try_from(level).ok()?));
    let cube = 4 * a.square() * a;
    let discriminant = &cube + 27 * b.square();
    let mut inverses = [a * &discriminant, 3 * b, 1 * root, 1728 - root, 1 * slope, 864 * &l]
        .map(Element::into_value);
    if inverses.iter().any(|value| field.is_zero(value)) {
        return None;
    }
    field.batch_invert(&mut inverses);
    let [by_a_discriminant, by_3b, by_root, by_complement, by_slope, by_864l] =
        inverses.map(|value| field.wrap(value));

    // j′ = 18Bj/A and J′; then m = J′/J and k = J′/(1728 − J) give the codomain's E₄ and E₆.
    let log_dj = 18 * b * &by_a_discriminant * &discriminant;
    let dj = 18 * 1728 * b * &cube * &by_a_discriminant;
    let d_root = slope * &dj;
    let (m, k) = (&d_root * by_root, &d_root * by_complement);
    let scale = l.square() * &l * &by_864l;
    let product = &scale * &m * &k;
    let codomain = [18 * &product, product * &m * &l];

    // The sum is ℓ(E₂(q) − ℓE₂(q^ℓ))/24, and E₂ = 6j″/j′ + 3E₄²/E₆ + 4E₆/E₄.
    let difference =
        3 * (8 * a.square() * by_3b - k) + 4 * (m - log_dj) - 6 * (bend * dj * by_slope);
    let sum = 36 * l.square() * by_864l * difference;
    Some((codomain.map(Element::into_value), sum.into_value()))
}

/// The monic kernel polynomial, of degree (ℓ − 1)/2, for the curve [A, B] and an odd prime ℓ.
///
/// `branch` holds dY/dX and d²Y/dX² along Φ_ℓ = 0 at (j, `root`). There is no answer if p ≤ ℓ, or
/// if j or the root is 0 or 1728.
#[inline(never)]
pub(crate) fn kernel<F: Field>(
    field: &F,
    curve: [&F::Elem; 2],
    level: u64,
    root: &F::Elem,
    branch: &[F::Elem; 2],
) -> Option<Poly<F>> {
    let (image, sum) = codomain_and_sum(field, curve, level, root, branch)?;
    let (f, degree) = (field, level as usize / 2);
    let recurrence = Recurrence::new(f, curve, degree)?;
    let (h, inverses) = (recurrence.expansion(&image), &recurrence.inverses);

    // By Vélu, hₖ/2 = (2k + 1)sₖ₊₁ + (2k − 1)A·sₖ₋₁ + (2k − 2)B·sₖ₋₂ in the power sums s.
    let mut sums = vec![recurrence.integers[degree].clone(), sum];
    for k in 1..degree {
        let known =
            recurrence.combine(2 * k - 1, &sums[k - 1], 2 * k - 2, &sums[k.saturating_sub(2)]);
        sums.push(f.mul(&f.sub(&f.mul(&h[k], &inverses[2]), &known), &inverses[2 * k + 1]));
    }

    // Newton's identities.
    let mut coefficients = vec![f.one(); degree + 1];
    for k in 1..=degree {
        let total = f.dot(&sums[1..=k], &coefficients[degree + 1 - k..]);
        coefficients[degree - k] = f.neg(&f.mul(&total, &inverses[k]));
    }
    Some(Poly::new(f, coefficients))
}

/// A normalised isogeny is x + Σ hₖ/xᵏ, and its differential equation gives each hₖ from those
/// before.
pub(crate) struct Recurrence<'a, F: Field> {
    field: &'a F,
    curve: [&'a F::Elem; 2],
    length: usize,
    /// 0, 1, …, 2·length + 1, and the inverses of all but the first.
    integers: Vec<F::Elem>,
    inverses: Vec<F::Elem>,
}

impl<'a, F: Field> Recurrence<'a, F> {
    /// Prepares for so many terms, if p > 2·length + 1.
    pub(crate) fn new(field: &'a F, curve: [&'a F::Elem; 2], length: usize) -> Option<Self> {
        if *field.characteristic() <= UBig::from(2 * length + 1) {
            return None;
        }
        let successor = |n: &F::Elem| Some(field.add(n, &field.one()));
        let integers: Vec<_> =
            std::iter::successors(Some(field.zero()), successor).take(2 * length + 2).collect();
        let mut inverses = integers.clone();
        field.batch_invert(&mut inverses[1..]);
        Some(Self { field, curve, length, integers, inverses })
    }

    /// mAu + nBv.
    fn combine(&self, m: usize, u: &F::Elem, n: usize, v: &F::Elem) -> F::Elem {
        let (f, [a, b]) = (self.field, self.curve);
        f.sum_of_products(&f.mul(a, &self.integers[m]), u, &f.mul(b, &self.integers[n]), v)
    }

    /// h₀ = 0, h₁, h₂, … for the isogeny to the curve [A*, B*].
    pub(crate) fn expansion(&self, image: &[F::Elem; 2]) -> Vec<F::Elem> {
        let (f, length) = (self.field, self.length);
        let mut h = vec![f.zero(); length];
        let mut reversed = h.clone();
        for k in 1..length {
            let multiple = if k <= 2 {
                f.sub(self.curve[k - 1], &image[k - 1])
            } else {
                // Σ hᵢhₖ₋₁₋ᵢ, each pair once.
                let pairs = (k - 2) / 2;
                let mut square =
                    f.double(&f.dot(&h[1..=pairs], &reversed[length + 1 - k..][..pairs]));
                if k % 2 == 1 {
                    square = f.add(&square, &f.square(&h[k / 2]));
                }
                let square = f.mul(&f.add(&f.double(&square), &square), &self.inverses[k - 2]);
                f.sub(&square, &self.combine(2 * k - 3, &h[k - 2], 2 * k - 6, &h[k - 3]))
            };
            h[k] = f.mul(&multiple, &self.inverses[2 * k + 3]);
            reversed[length - 1 - k] = h[k].clone();
        }
        h
    }
}

#[cfg(test)]
mod tests {
    use ec_weierstrass::{Curve, Isogeny};
    use ff_ext::{Arithmetic, Gf, PolyRing, Prime};
    use modpoly::Job;

    use super::*;

    #[test]
    fn kernels_lead_to_their_roots() {
        for (p, level) in [(5u32, 3), (13, 11), (31, 29), (1009, 5), (1009, 7), (1_000_003, 23)] {
            let field = Gf::prime(&Prime::new(UBig::from(p)).unwrap());
            let (polys, mut found) = (PolyRing::new(field.clone()), 0);
            for b in 1..13 {
                let Ok(curve) = Curve::parse(field.clone(), &format!("2,{b}")) else { continue };
                let (a, b) = (field.int(2), field.int(b));
                let fibre = Job::new(level).fibre(&field, &curve.j_invariant()).unwrap();
                for (root, _) in polys.roots(fibre.polynomial()).unwrap() {
                    let Some(branch) = fibre.branch(&root) else { continue };
                    let Some(h) = kernel(&field, [&a, &b], level, &root, &branch) else {
                        assert!([0, 1728].map(|j| field.int(j)).contains(&root));
                        continue;
                    };
                    let isogeny = Isogeny::from_kernel_polynomial(&curve, &h).unwrap();
                    assert_eq!(isogeny.codomain().j_invariant(), root);
                    let image =
                        codomain_and_sum(&field, [&a, &b], level, &root, &branch).unwrap().0;
                    assert_eq!(isogeny.codomain().coefficients()[3..], image);
                    found += 1;
                }
            }
            assert!(found > 0 || p < 100, "level {level} modulo {p}");
        }
    }
}
