//! Vélu's formulas, written on the kernel polynomial so that its roots need not be rational. See
//! Vélu, "Isogénies entre courbes elliptiques", and Kohel, "Endomorphism rings of elliptic curves
//! over finite fields", section 2.4.
//!
//! With Q running over one point of each pair ±Q in the kernel and d = x − x(Q),
//!
//! ```text
//! X = x + Σ t(Q)/d + u(Q)/d²
//! Y = y·X′ − Σ a₁t(Q)/d + c(Q)/d² + (a₁x + a₃)u(Q)/d³
//! ```
//!
//! where t, u and c are polynomials in x(Q). A sum Σ g(Q)/d is `(g·h′ mod h)/h` for the kernel
//! polynomial h, and the sums over d² and d³ are its next two Taylor coefficients.

use ff_ext::{Arithmetic, Field, Poly, PolyRing};

use crate::{Curve, Error, Point, curve::combine};

/// A separable isogeny that keeps the invariant differential.
#[derive(Clone, Debug)]
pub(super) struct Velu<F: Field> {
    pub(super) domain: Curve<F>,
    pub(super) codomain: Curve<F>,
    pub(super) degree: usize,
    /// The kernel polynomial h, then the numerators over h of Σ t/d, Σ u/d and Σ c/d.
    pub(super) sums: [Poly<F>; 4],
}

/// The map `(x, y) ↦ (self.x / h², (self.y_factor · y + self.y_offset) / h³)`.
struct Numerators<E> {
    x: E,
    y_factor: E,
    y_offset: E,
}

impl<F: Field> Curve<F> {
    /// Vélu's quotient by a subgroup of odd order `2·pairs + 1`, from the sums of x, x² and x³
    /// over one point of each pair ±Q in it.
    ///
    /// The sums lie in the field whenever the subgroup is rational, even if its points are not.
    /// They are taken on trust, so the result does not inherit the [order](Self::with_order).
    ///
    /// # Errors
    /// If the result is singular, which the sums of a true subgroup never make it.
    pub fn velu_codomain(&self, pairs: u64, power_sums: &[F::Elem; 3]) -> Result<Self, Error> {
        let (f, [b2, b4, b6, _], [s1, s2, s3]) = (self.field(), self.b_invariants(), power_sums);
        let s0 = f.reduce(&pairs.into());
        let t = combine(f, &[(6, s2), (1, &f.sum_of_products(b2, s1, b4, &s0))]);
        let w = [(10, s3), (2, &f.mul(b2, s2)), (3, &f.mul(b4, s1)), (1, &f.mul(b6, &s0))];
        self.quotient(&t, &combine(f, &w))
    }

    /// The codomain for `t = Σ t(Q)` and `w = Σ u(Q) + x(Q)t(Q)`.
    fn quotient(&self, t: &F::Elem, w: &F::Elem) -> Result<Self, Error> {
        let (f, [a1, a2, a3, a4, a6]) = (self.field(), self.coefficients().clone());
        let a4 = combine(f, &[(1, &a4), (-5, t)]);
        let a6 = combine(f, &[(1, &a6), (-1, &f.mul(&self.b_invariants()[0], t)), (-7, w)]);
        Self::new(f.clone(), [a1, a2, a3, a4, a6]).map_err(|_| Error::NotAKernel)
    }
}

impl<F: Field> Velu<F> {
    /// The isogeny with the monic kernel polynomial `h`, which is taken on trust. The codomain
    /// inherits the order, so an `h` from outside must pass [`is_isogeny`](Self::is_isogeny).
    pub(super) fn new(domain: &Curve<F>, h: Poly<F>) -> Result<Self, Error> {
        let (f, ring) = (domain.field(), domain.polynomials());
        let ([a1, ..], [b2, b4, ..]) = (domain.coefficients(), domain.b_invariants());
        let [linear, cubic] = domain.sides();
        let t = ring.poly(vec![b4.clone(), b2.clone(), f.int(6)]);
        let u = domain.two_torsion_polynomial();
        let c = ring.add(
            &ring.scale(&ring.sub(&u, &ring.double(&cubic)), a1),
            &ring.mul(&ring.derivative(&cubic), &linear),
        );
        let even = ring.gcd(&u, &h);
        let odd = ring.div_rem(&h, &even)?.0;
        let over = |g: &Poly<F>, h: &Poly<F>| ring.rem(&ring.mul(g, &ring.derivative(h)), h);

        // A point of order 2 is its own pair, so it has half the usual t and c, and u = 0.
        let [even_t, even_c] = match (f.inverse(&f.int(2)), even.coefficients()) {
            (_, [_]) => [ring.zero(), ring.zero()],
            (Some(half), _) => [over(&t, &even)?, over(&c, &even)?].map(|g| ring.scale(&g, &half)),
            (None, [x, _]) => {
                let y = f.sqrt(&domain.cubic_side(x)).expect("binary fields are perfect");
                let t = f.add(&ring.evaluate(&ring.derivative(&cubic), x), &f.mul(a1, &y));
                [ring.constant(t.clone()), ring.constant(f.mul(&t, &y))]
            }
            (None, _) => return Err(Error::NotAKernel),
        };
        let join = |g, even_part| {
            over(g, &odd).map(|odd_part| ring.sum_of_products(&odd_part, &even, even_part, &odd))
        };
        let (t, u, c) = (join(&t, &even_t)?, join(&u, &ring.zero())?, join(&c, &even_c)?);

        // Σ g(Q) is the coefficient of 1/x in Σ g(Q)/d.
        let size = h.coefficients().len() - 1;
        let total = |g: &Poly<F>| ring.coefficient(g, size.saturating_sub(1));
        let w = ring.add(&u, &ring.rem(&ring.mul(&t, &ring.x()), &h)?);
        let mut codomain = domain.quotient(&total(&t), &total(&w))?;
        codomain.known_order.clone_from(&domain.known_order);
        let degree = size + odd.coefficients().len();
        Ok(Self { domain: domain.clone(), codomain, degree, sums: [h, t, u, c] })
    }

    pub(super) fn kernel_polynomial(&self) -> &Poly<F> {
        &self.sums[0]
    }

    pub(super) fn apply(&self, p: &Point<F>) -> Point<F> {
        let Some((x, y)) = p.coordinates() else { return Point::infinity() };
        let f = self.domain.field();
        let jets = self.sums.each_ref().map(|g| jet_at(f, g, x));
        let Some(inverse) = f.inverse(&jets[0][0]) else { return Point::infinity() };
        let a1 = &self.domain.coefficients()[0];
        let map = numerators(f, &jets, x, a1, &self.domain.linear_side(x));
        let (square, y) = (f.square(&inverse), f.add(&f.mul(&map.y_factor, y), &map.y_offset));
        Point::affine(f.mul(&map.x, &square), f.mul(&y, &f.mul(&square, &inverse)))
    }

    fn symbolic(&self) -> Numerators<Poly<F>> {
        let ring = self.domain.polynomials();
        let jets = self.sums.each_ref().map(|g| jet(&ring, g));
        let a1 = ring.constant(self.domain.coefficients()[0].clone());
        numerators(&ring, &jets, &ring.x(), &a1, &self.domain.sides()[0])
    }

    /// X in lowest terms, as monic numerator and denominator.
    pub(super) fn x_map(&self) -> [Poly<F>; 2] {
        let (ring, h) = (self.domain.polynomials(), self.kernel_polynomial());
        let even = ring.gcd(&self.domain.two_torsion_polynomial(), h);
        [self.symbolic().x, ring.square(h)].map(|g| ring.div_rem(&g, &even).expect("monic").0)
    }

    /// Y as `[A, B, h³]` for `(A·y + B)/h³`.
    pub(super) fn y_map(&self) -> [Poly<F>; 3] {
        let Numerators { y_factor, y_offset, .. } = self.symbolic();
        [y_factor, y_offset, self.domain.polynomials().pow_u64(self.kernel_polynomial(), 3)]
    }

    /// Whether the formulas carry the generic point to the codomain. They are then a morphism
    /// that fixes the identity, so its poles, the roots of h, form a subgroup.
    pub(super) fn is_isogeny(&self) -> bool {
        let (ring, h) = (self.domain.polynomials(), self.kernel_polynomial());
        if ring.gcd(h, &ring.derivative(h)).degree() != Some(0) {
            return false;
        }
        let (Numerators { x, y_factor, y_offset }, h2) = (self.symbolic(), ring.square(h));
        let ([linear, cubic], [new_linear, new_cubic]) =
            (self.domain.sides(), self.codomain.sides());
        let side = ring.mul(&substitute(&ring, &new_linear, 1, &x, &h2), h);
        let left = ring.sum_of_products(
            &ring.square(&y_factor),
            &cubic,
            &y_offset,
            &ring.add(&y_offset, &side),
        );
        ring.mul(&y_factor, &linear) == ring.add(&ring.double(&y_offset), &side)
            && left == substitute(&ring, &new_cubic, 3, &x, &h2)
    }
}

/// `g(top/bottom)·bottom^degree`, for a g of at most that degree.
pub(super) fn substitute<F: Field>(
    ring: &PolyRing<F>,
    g: &Poly<F>,
    degree: usize,
    top: &Poly<F>,
    bottom: &Poly<F>,
) -> Poly<F> {
    let (mut sum, mut power) = (ring.constant(ring.coefficient(g, degree)), ring.one());
    for k in (0..degree).rev() {
        power = ring.mul(&power, bottom);
        sum = ring.add(&ring.mul(&sum, top), &ring.scale(&power, &ring.coefficient(g, k)));
    }
    sum
}

/// The coefficients of 1, ε and ε² in `g(x + ε)`, at one x.
fn jet_at<F: Field>(f: &F, g: &Poly<F>, x: &F::Elem) -> [F::Elem; 3] {
    g.coefficients().iter().rev().fold([f.zero(), f.zero(), f.zero()], |[g0, g1, g2], next| {
        [f.add(&f.mul(&g0, x), next), f.add(&f.mul(&g1, x), &g0), f.add(&f.mul(&g2, x), &g1)]
    })
}

/// The coefficients of 1, ε and ε² in `g(x + ε)`, as polynomials.
fn jet<F: Field>(ring: &PolyRing<F>, g: &Poly<F>) -> [Poly<F>; 3] {
    let f = ring.base();
    let second = (0i64..).zip(g.coefficients()).skip(2);
    let second = second.map(|(k, a)| f.mul(a, &f.int(k * (k - 1) / 2)));
    [g.clone(), ring.derivative(g), ring.poly(second.collect())]
}

/// The formulas at the head of this file, from the jets of h, t, u and c; `side` is `a₁x + a₃`.
fn numerators<R: Arithmetic>(
    r: &R,
    [h, t, u, c]: &[[R::Elem; 3]; 4],
    x: &R::Elem,
    a1: &R::Elem,
    side: &R::Elem,
) -> Numerators<R::Elem> {
    // h²·Σ g/d² for each g, and h³·Σ u/d³.
    let [t2, u2, c2] = [t, u, c].map(|g| r.difference_of_products(&g[0], &h[1], &g[1], &h[0]));
    let bend = r.difference_of_products(&u[2], &h[0], &u[0], &h[2]);
    let u3 = r.sum_of_products(&bend, &h[0], &u2, &h[1]);
    let (h2, t1) = (r.square(&h[0]), r.mul(&t[0], &h[0]));
    let lower = r.add(&r.mul(a1, &t1), &c2);
    Numerators {
        x: r.add(&r.mul(x, &h2), &r.add(&t1, &u2)),
        y_factor: r.sub(&r.mul(&r.sub(&h2, &t2), &h[0]), &r.double(&u3)),
        y_offset: r.neg(&r.sum_of_products(&lower, &h[0], side, &u3)),
    }
}
