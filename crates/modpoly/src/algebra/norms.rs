//! Maps on the roots of a monic polynomial, carried out on its coefficients. The degree must be even,
//! except in Graeffe's steps, where an odd one may change the sign.

use std::array;

use ff_ext::{Arithmetic, coefficients::powers};

use super::polynomials::{Dense, Elem, Formula, Polynomials};

/// The parts Pᵣ of Σ xʳ Pᵣ(x^K).
fn decimate<E: Clone, const K: usize>(poly: &[E]) -> [Vec<E>; K] {
    array::from_fn(|residue| {
        // With room for the transform that follows.
        let mut part = Vec::with_capacity(poly.len().next_power_of_two());
        part.extend(poly[residue..].iter().step_by(K).cloned());
        part
    })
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
    polys.apply::<SquareNorm, 2>(decimate(poly), poly.len())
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
    let (parts, mut shifts) = (decimate::<_, 3>(poly), [0; 3]);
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

/// From Weber's f to γ₂: with v = t⁸ for each root t of `poly`, the polynomial ∏ v·(z − (v³ − κ)/v).
///
/// That is the resultant in w of w³ − zw − κ with the polynomial of the v.
pub(crate) fn weber_to_gamma2<P: Polynomials>(
    polys: &P,
    mut poly: Vec<Elem<P::Ring>>,
    kappa: &Elem<P::Ring>,
    kappa_inverse: &Elem<P::Ring>,
) -> Vec<Elem<P::Ring>> {
    let len = poly.len();
    for _ in 0..3 {
        poly = square_roots(polys, &poly);
    }
    cubic_norm(polys, reduce_by_cubic(polys, poly, kappa, kappa_inverse), kappa, len)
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
    kappa: &Elem<P::Ring>,
    kappa_inverse: &Elem<P::Ring>,
) -> [Vec<Elem<P::Ring>>; 3] {
    let (ring, len) = (polys.ring(), poly.len());
    let (up, down) =
        (powers(ring, kappa, len.div_ceil(3)), powers(ring, kappa_inverse, len / 4 + 4));
    let blank = || {
        [(); 3].map(|()| {
            let mut poly = Vec::with_capacity(len.next_power_of_two());
            poly.push(ring.zero());
            poly
        })
    };
    let (mut high, mut low) = (blank(), blank());
    ring.vectorize(
        #[inline(always)]
        || {
            for (exponent, term) in poly.iter_mut().enumerate() {
                *term = ring.mul(term, &up[exponent / 3]);
            }
            let (below, above) = poly.split_at(len / 9 * 3);
            let mut loads = [1; 3];
            for (left, term) in above.iter().enumerate().rev() {
                // w(a + bw + cw²) = c + (a + zc)w + bw².
                let ([a, _, c], settle) = (&mut high, must_settle(&mut loads, [0, 2], left));
                polys.accumulate::<false>(shifted(ring, a, c.len()), c, settle);
                c[0] = ring.add(&c[0], term);
                high.rotate_right(1);
                loads.rotate_right(1);
            }
            for (left, term) in (0..below.len()).rev().zip(below) {
                // (a + bw + cw²)/w = (b − za) + cw + aw².
                let ([a, b, _], settle) = (&mut low, must_settle(&mut loads, [1, 0], left));
                a[0] = ring.add(&a[0], term);
                polys.accumulate::<true>(shifted(ring, b, a.len()), a, settle);
                low.rotate_left(1);
                loads.rotate_left(1);
            }
            for (residue, (high, low)) in high.iter_mut().zip(&low).enumerate() {
                high.resize(high.len().max(low.len()), ring.zero());
                for (exponent, sum) in high.iter_mut().enumerate() {
                    if let Some(term) = low.get(exponent) {
                        *sum = ring.add(sum, term);
                    }
                    *sum = ring.mul(sum, &down[(2 * exponent + residue) / 3]);
                }
            }
        },
    );
    high
}

/// Whether a sum of two polynomials, whose coefficients hold these `loads` of reduced values, must be
/// reduced: so that it can be added to another such, or since few steps are `left`.
#[inline(always)]
fn must_settle(loads: &mut [u8; 3], [target, source]: [usize; 2], left: usize) -> bool {
    let sum = loads[target] + loads[source];
    let settle = sum > 4 || left < 3;
    loads[target] = if settle { 1 } else { sum };
    settle
}

/// The `count` coefficients from z¹ on, which are added as zeros where they are missing.
#[inline(always)]
fn shifted<'a, A: Arithmetic>(
    ring: &A,
    poly: &'a mut Vec<A::Elem>,
    count: usize,
) -> &'a mut [A::Elem] {
    while poly.len() <= count {
        poly.push(ring.zero());
    }
    &mut poly[1..=count]
}
