//! Maps on the roots of a monic polynomial, carried out on its coefficients. The degree must be even,
//! except in Graeffe's steps, where an odd one may change the sign.

use std::array;

use ff_ext::{Arithmetic, coefficients::powers};

use super::polynomials::{Dense, Elem, Formula, Polynomials};

/// The parts Pᵣ of Σ xʳ Pᵣ(x^K).
fn decimate<A: Arithmetic, const K: usize>(ring: &A, poly: &[A::Elem]) -> [Vec<A::Elem>; K] {
    // With room for the transform that follows.
    let mut parts = array::from_fn(|_| Vec::with_capacity(poly.len().next_power_of_two()));
    ring.vectorize(
        #[inline(always)]
        || {
            let (whole, rest) = poly.as_chunks::<K>();
            for (residue, part) in parts.iter_mut().enumerate() {
                part.extend(whole.iter().map(|terms| terms[residue].clone()));
                part.extend(rest.get(residue).cloned());
            }
        },
    );
    parts
}

/// P(t)P(−t) as a polynomial in x = t².
struct SquareNorm;

impl Formula<2> for SquareNorm {
    #[inline(always)]
    fn apply<A: Arithmetic>(
        ring: &A,
        times_x: impl Fn(&A::Elem) -> A::Elem,
        [even, odd]: &[A::Elem; 2],
    ) -> A::Elem {
        ring.sub(&ring.square(even), &times_x(&ring.square(odd)))
    }
}

/// The norm of a + bw + cw², where w³ = xw + κ.
struct CubicNorm;

impl Formula<4> for CubicNorm {
    #[inline(always)]
    fn apply<A: Arithmetic>(
        ring: &A,
        times_x: impl Fn(&A::Elem) -> A::Elem,
        [a, b, c, kappa]: &[A::Elem; 4],
    ) -> A::Elem {
        let (xb, kappa_c) = (times_x(b), ring.mul(kappa, c));
        let square = ring.square(&ring.add_lazy(a, &times_x(c)));
        let first = ring.sub(&square, &ring.mul(b, &ring.add_lazy(&xb, &triple(ring, &kappa_c))));
        let last = ring.sub_lazy(&kappa_c, &xb);
        let others = ring.sum_of_products(b, &ring.square(b), &last, &ring.square(c));
        ring.sum_of_products(a, &first, kappa, &others)
    }
}

#[inline(always)]
pub(crate) fn triple<A: Arithmetic>(ring: &A, a: &A::Elem) -> A::Elem {
    ring.add(a, &ring.double(a))
}

/// The polynomial whose roots are the squares of those of `poly`: one step of Graeffe's.
pub(crate) fn square_roots<P: Polynomials>(
    polys: &P,
    poly: &[Elem<P::Ring>],
) -> Vec<Elem<P::Ring>> {
    polys.apply::<SquareNorm, 2>(decimate(polys.ring(), poly), poly.len())
}

/// The polynomial whose roots are the cubes of those of Σ gʳxˢPₛ(x³), where the Pₛ are the parts of
/// `poly`, r = `classes[s]` runs through 0, 1 and 2, and g³ = `cube`.
///
/// It is Σ g³ʳxˢPₛ³ − 3g³x·P₀P₁P₂, so g itself is not needed.
pub(crate) fn cube_roots<A: Arithmetic>(
    polys: &Dense<A>,
    poly: &[A::Elem],
    classes: [usize; 3],
    cube: &A::Elem,
) -> Vec<A::Elem> {
    let (parts, mut shifts) = (decimate::<_, 3>(&polys.0, poly), [0; 3]);
    (0..3).for_each(|s| shifts[classes[s]] = s);
    let [a, b, c] = shifts.map(|s| &parts[s]);
    let square = |r: usize| polys.shift(&polys.square(&parts[shifts[r]]), shifts[r]);
    let (scaled_b, scaled_c) = (polys.scale(b, cube), polys.scale(c, &polys.0.square(cube)));
    let mixed = polys.shift(&polys.mul(&triple(polys, &scaled_b), c), 1);
    let others = polys.sum_of_products(&scaled_b, &square(1), &scaled_c, &square(2));
    let mut result = polys.add(&polys.mul(a, &polys.sub(&square(0), &mixed)), &others);
    result.truncate(poly.len());
    result
}

/// From v = f⁸ to γ₂: for the roots v of `poly`, the polynomial ∏ v·(z − (v³ − κ)/v).
///
/// That is its resultant in w with w³ − zw − κ.
pub(crate) fn to_gamma2<P: Polynomials>(
    polys: &P,
    poly: Vec<Elem<P::Ring>>,
    kappa: &Kappa<Elem<P::Ring>>,
) -> Vec<Elem<P::Ring>> {
    let len = poly.len();
    cubic_norm(polys, reduce_by_cubic(polys, poly, kappa), kappa.value(), len)
}

/// The powers of κ, and of its inverse, that [`reduce_by_cubic`] needs.
pub(crate) struct Kappa<E> {
    up: Vec<E>,
    down: Vec<E>,
}

impl<E> Kappa<E> {
    /// For polynomials of `len` terms, at least four.
    pub(crate) fn new<A: Arithmetic<Elem = E>>(
        ring: &A,
        kappa: &E,
        inverse: &E,
        len: usize,
    ) -> Self {
        Self { up: powers(ring, kappa, len.div_ceil(3)), down: powers(ring, inverse, len / 4 + 4) }
    }

    pub(crate) fn value(&self) -> &E {
        &self.up[1]
    }
}

/// The `len` coefficients of the norm of a(z) + b(z)w + c(z)w² modulo w³ − zw − κ.
pub(crate) fn cubic_norm<P: Polynomials>(
    polys: &P,
    [a, b, c]: [Vec<Elem<P::Ring>>; 3],
    kappa: &Elem<P::Ring>,
    len: usize,
) -> Vec<Elem<P::Ring>> {
    polys.apply::<CubicNorm, 4>([a, b, c, vec![kappa.clone()]], len)
}

/// a(z) + b(z)w + c(z)w² ≡ `poly`(w) modulo w³ − zw − κ, up to a factor (κ/w³)ᵏ of norm 1.
///
/// That factor lets Horner's rule run from both ends, and keeps all three degrees near a third.
/// The relation is homogeneous for the weights 1, 2 and 3 of w, z and κ, so the powers of κ can be
/// put in before and after, and the rule itself needs only sums.
pub(crate) fn reduce_by_cubic<P: Polynomials>(
    polys: &P,
    mut poly: Vec<Elem<P::Ring>>,
    Kappa { up, down }: &Kappa<Elem<P::Ring>>,
) -> [Vec<Elem<P::Ring>>; 3] {
    let (ring, middle) = (polys.ring(), poly.len() / 9 * 3);
    ring.vectorize(
        #[inline(always)]
        || {
            for (exponent, term) in poly.iter_mut().enumerate().skip(3) {
                *term = ring.mul(term, &up[exponent / 3]);
            }
            poly[middle..].reverse();
        },
    );
    let (below, above) = poly.split_at(middle);
    // w(a + bw + cw²) = c + (a + zc)w + bw², so the successive c follow one recurrence.
    let [mut c, mut b, mut a] = polys.recur::<1>(above);
    // (a + bw + cw²)/w = (b − za) + cw + aw², so the a follow another, in −z.
    let mut low = polys.recur::<2>(below);
    ring.vectorize(
        #[inline(always)]
        || {
            for (a, c) in a[1..].iter_mut().zip(&c) {
                *a = ring.sub(a, c);
            }
            let [low_a, _, low_c] = &mut low;
            low_a.push(ring.zero());
            for (a, c) in low_a[1..].iter_mut().zip(&*low_c) {
                *a = ring.add(a, c);
            }
            let (steps, parts) = (above.len(), [&mut a, &mut b, &mut c]);
            let lens = [(steps / 2 - 1).max(middle + 1), steps / 2, ((steps - 1) / 2).max(middle)];
            for (residue, (high, low)) in parts.into_iter().zip(&low).enumerate() {
                high.resize(lens[residue], ring.zero());
                for (exponent, sum) in high.iter_mut().enumerate() {
                    match low.get(exponent) {
                        Some(term) if exponent % 2 == 0 => *sum = ring.add(sum, term),
                        Some(term) => *sum = ring.sub(sum, term),
                        None => {}
                    }
                    *sum = ring.mul(sum, &down[(2 * exponent + residue) / 3]);
                }
            }
        },
    );
    [a, b, c]
}
