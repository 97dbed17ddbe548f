//! The kernel polynomial of a normalised isogeny, from its codomain (Elkies, "Elliptic and modular
//! curves over finite fields and related computational issues").

use ff_ext::{
    Arithmetic, Element, Field, UBig,
    control::{Cancelled, Control},
};

/// The divisions that the formulas need in their ring.
pub(crate) trait Division<E> {
    /// a/n, for an n that is below 10 or at most 2·length + 1.
    fn divide(&self, a: &E, n: usize) -> E;

    /// Inverts all the values, if they are units.
    fn invert(&self, values: &mut [E]) -> Option<()>;
}

/// Division in a field of large characteristic.
pub(crate) struct Inverses<'a, F: Field>(&'a F, Vec<F::Elem>);

impl<'a, F: Field> Inverses<'a, F> {
    /// Prepares for so many terms, if p > 2·length + 1.
    pub(crate) fn new(field: &'a F, length: usize) -> Option<Self> {
        (*field.characteristic() > UBig::from(2 * length + 1)).then(|| {
            let mut inverses = integers(field, (2 * length + 2).max(10));
            field.batch_invert(&mut inverses);
            Self(field, inverses)
        })
    }
}

impl<F: Field> Division<F::Elem> for Inverses<'_, F> {
    fn divide(&self, a: &F::Elem, n: usize) -> F::Elem {
        self.0.mul(a, &self.1[n])
    }

    fn invert(&self, values: &mut [F::Elem]) -> Option<()> {
        values.iter().all(|value| !self.0.is_zero(value)).then(|| self.0.batch_invert(values))
    }
}

/// 0, 1, 2, …: so many of them.
fn integers<R: Arithmetic>(ring: &R, count: usize) -> Vec<R::Elem> {
    let one = ring.one();
    std::iter::successors(Some(ring.zero()), |n| Some(ring.add(n, &one))).take(count).collect()
}

/// A normalised isogeny is x + Σ hₖ/xᵏ, and its differential equation gives each hₖ from those
/// before.
pub(crate) struct Recurrence<'a, R: Arithmetic> {
    pub(super) ring: &'a R,
    pub(super) division: &'a dyn Division<R::Elem>,
    /// b₂, b₄ and b₆ of the curve, and its c₄ and c₆.
    pub(super) b: [R::Elem; 3],
    pub(super) c: [R::Elem; 2],
    length: usize,
    integers: Vec<R::Elem>,
}

impl<'a, R: Arithmetic> Recurrence<'a, R> {
    /// Prepares for so many terms.
    pub(crate) fn new(
        ring: &'a R,
        division: &'a dyn Division<R::Elem>,
        b: [R::Elem; 3],
        length: usize,
    ) -> Self {
        let [b2, b4, b6] = Element::borrowed(ring, b.each_ref());
        let c4 = b2.square() - 24 * b4;
        let c6 = b2 * (12 * b4 - &c4) - 216 * b6;
        let (c, integers) = ([c4, c6].map(Element::into_value), integers(ring, 2 * length));
        Self { ring, division, b, c, length, integers }
    }

    /// `a` over the product of some small numbers.
    pub(super) fn over(&self, a: R::Elem, divisors: &[usize]) -> R::Elem {
        divisors.iter().fold(a, |a, &n| self.division.divide(&a, n))
    }

    /// l·b₂uₖ + m·b₄uₖ₋₁ + n·b₆uₖ₋₂, where n is 0 if k is 1.
    fn combine(&self, [l, m, n]: [usize; 3], u: &[R::Elem], k: usize) -> R::Elem {
        let weight =
            |index: usize, times: usize| self.ring.mul(&self.b[index], &self.integers[times]);
        let weights = [weight(0, l), weight(1, m), weight(2, n)];
        self.ring.dot_pairs(weights.iter().zip([&u[k], &u[k - 1], &u[k.saturating_sub(2)]]))
    }

    /// h₀ = 0, h₁, h₂, … for the isogeny to the curve with these c₄ and c₆.
    pub(crate) fn expansion(
        &self,
        image: &[R::Elem; 2],
        control: &Control,
    ) -> Result<Vec<R::Elem>, Cancelled> {
        let (r, length) = (self.ring, self.length);
        let mut h = vec![r.zero(); length];
        let mut reversed = h.clone();
        for k in 1..length {
            control.check()?;
            h[k] = match k {
                1 => self.over(r.sub(&image[0], &self.c[0]), &[8, 6, 5]),
                2 => {
                    let known = r.mul(&r.mul(&self.b[0], &h[1]), &r.int(504));
                    self.over(r.sub(&r.sub(&image[1], &self.c[1]), &known), &[9, 8, 7, 6, 2])
                }
                _ => {
                    // Σ hᵢhₖ₋₁₋ᵢ, each pair once.
                    let pairs = (k - 2) / 2;
                    let mut square =
                        r.double(&r.dot(&h[1..=pairs], &reversed[length + 1 - k..][..pairs]));
                    if k % 2 == 1 {
                        square = r.add(&square, &r.square(&h[k / 2]));
                    }
                    let square = self.over(r.mul(&square, &self.integers[6]), &[k - 2]);
                    let known = self.combine([k, 2 * k - 3, k - 3], &h, k - 1);
                    self.over(r.sub(&square, &known), &[2, 2 * k + 3])
                }
            };
            reversed[length - 1 - k] = h[k].clone();
        }
        Ok(h)
    }

    /// The monic kernel polynomial, whose degree is the length, from the `sum` of its roots.
    pub(super) fn kernel(
        &self,
        image: &[R::Elem; 2],
        sum: R::Elem,
        control: &Control,
    ) -> Result<Vec<R::Elem>, Cancelled> {
        let (r, degree, h) = (self.ring, self.length, self.expansion(image, control)?);
        // By Vélu, hₖ = (4k + 2)sₖ₊₁ + k·b₂sₖ + (2k − 1)b₄sₖ₋₁ + (k − 1)b₆sₖ₋₂ in the power sums s.
        let mut sums = vec![self.integers[degree].clone(), sum];
        for (k, term) in h.iter().enumerate().take(degree).skip(1) {
            let known = self.combine([k, 2 * k - 1, k - 1], &sums, k);
            sums.push(self.over(r.sub(term, &known), &[2, 2 * k + 1]));
        }

        // Newton's identities.
        let mut coefficients = vec![r.one(); degree + 1];
        for k in 1..=degree {
            control.check()?;
            let total = r.dot(&sums[1..=k], &coefficients[degree + 1 - k..]);
            coefficients[degree - k] = self.over(r.neg(&total), &[k]);
        }
        Ok(coefficients)
    }
}
