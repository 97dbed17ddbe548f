//! Polynomials and power series as plain lists of coefficients, constant first.
//!
//! Nothing here compares or inverts elements, so these functions run on any [`Arithmetic`],
//! [vector lanes](crate::simd) included. Over a [`Ring`](crate::Ring), start with
//! [`PolyRing`](crate::PolyRing), which builds on them and checks its arguments.
//!
//! ```
//! use ff_ext::{Arithmetic, Fp64, coefficients};
//!
//! let f = Fp64::new(101)?;
//! let nodes = [1, 2, 4].map(|n| f.int(n));
//! let vanishing = coefficients::from_roots(&f, &nodes);
//! assert_eq!(vanishing, [-8, 14, -7, 1].map(|c| f.int(c)));
//!
//! let (numerator, denominator) = coefficients::lagrange(&f, &vanishing, &nodes[2]);
//! assert_eq!(numerator, [2, -3, 1].map(|c| f.int(c)));
//! assert_eq!(denominator, f.int(6));
//!
//! let fibonacci = coefficients::series_inverse(&f, &[1, -1, -1].map(|c| f.int(c)), f.one(), 6);
//! assert_eq!(fibonacci, [1, 1, 2, 3, 5, 8].map(|c| f.int(c)));
//! # Ok::<(), ff_ext::Error>(())
//! ```

use alloc::{vec, vec::Vec};
use core::slice;

use crate::{Arithmetic, karatsuba::accumulate};

/// `∏ (x − root)`, one factor at a time: `n²/2` products.
///
/// For many roots, [`PolyRing::from_roots`](crate::PolyRing::from_roots) and
/// [`Ntt::product_of_roots`](crate::simd::Ntt::product_of_roots) take quasi-linear time.
#[inline(never)]
pub fn from_roots<R: Arithmetic>(ring: &R, roots: &[R::Elem]) -> Vec<R::Elem> {
    let mut product = vec![ring.zero(); roots.len() + 1];
    ring.vectorize(
        #[inline(always)]
        || {
            // The product so far is kept at the end, so that a factor x costs nothing.
            product[roots.len()] = ring.one();
            for (done, root) in roots.iter().enumerate() {
                for k in roots.len() - done..product.len() {
                    product[k - 1] = ring.sub(&product[k - 1], &ring.mul(&product[k], root));
                }
            }
        },
    );
    product
}

/// The product of two monic polynomials of positive degree. The leading ones stay out of
/// `convolve`, where they could double the size of a transform.
pub(crate) fn monic_product<R: Arithmetic>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    convolve: impl FnOnce(&[R::Elem], &[R::Elem]) -> Vec<R::Elem>,
) -> Vec<R::Elem> {
    let (a, b) = (&a[..a.len() - 1], &b[..b.len() - 1]);
    let mut product = convolve(a, b);
    product.reserve_exact(2);
    product.extend([ring.zero(), ring.one()]);
    accumulate(ring, &mut product[a.len()..], b, false);
    accumulate(ring, &mut product[b.len()..], a, false);
    product
}

/// The numerator and denominator of a Lagrange polynomial: `vanishing/(x − node)`, and its value
/// at `node`.
///
/// `vanishing` is the [product](from_roots) over all the nodes; its last coefficient is taken to be
/// 1. The denominator is 0 if `node` is a repeated root.
pub fn lagrange<R: Arithmetic>(
    ring: &R,
    vanishing: &[R::Elem],
    node: &R::Elem,
) -> (Vec<R::Elem>, R::Elem) {
    let mut numerator = vec![ring.zero(); vanishing.len().saturating_sub(1)];
    let denominator = ring.vectorize(
        #[inline(always)]
        || {
            let mut value = ring.zero();
            divide_by_each(
                ring,
                vanishing,
                slice::from_ref(node),
                &mut [ring.one()],
                #[inline(always)]
                |k, terms| {
                    value = ring.add(&ring.mul(&value, node), &terms[0]);
                    numerator[k] = terms[0].clone();
                },
            );
            value
        },
    );
    (numerator, denominator)
}

/// Divides `monic` by each `x − node`, and calls `visit(k, terms)` with the coefficients of `xᵏ` in
/// the quotients, from the top down. `terms` starts as a 1 for each node.
#[inline(always)]
pub(super) fn divide_by_each<R: Arithmetic>(
    ring: &R,
    monic: &[R::Elem],
    nodes: &[R::Elem],
    terms: &mut [R::Elem],
    mut visit: impl FnMut(usize, &[R::Elem]),
) {
    for k in (0..monic.len().saturating_sub(1)).rev() {
        visit(k, terms);
        if k > 0 {
            for (term, node) in terms.iter_mut().zip(nodes) {
                *term = ring.add(&monic[k], &ring.mul(term, node));
            }
        }
    }
}

/// `length` terms of the power series `1/f` by Newton's iteration, given the `first` one: the
/// inverse of the constant term of `f`.
pub fn series_inverse<R: Arithmetic>(
    ring: &R,
    f: &[R::Elem],
    first: R::Elem,
    length: usize,
) -> Vec<R::Elem> {
    if length <= 1 {
        return vec![first; length];
    }
    let known = length.div_ceil(2);
    let mut inverse = series_inverse(ring, f, first, known);
    let mut error = ring.convolve(&f[..length.min(f.len())], &inverse);
    error.resize(length, ring.zero());
    let correction = ring.convolve(&error[known..], &inverse[..length - known]);
    inverse.extend(correction[..length - known].iter().map(|c| ring.neg(c)));
    inverse
}

/// 1, a, a², …: `count` of them. Each comes from two earlier ones, so the products overlap.
pub fn powers<A: Arithmetic>(ring: &A, a: &A::Elem, count: usize) -> Vec<A::Elem> {
    let mut powers = Vec::with_capacity(count.max(2));
    ring.vectorize(
        #[inline(always)]
        || {
            powers.extend([ring.one(), a.clone()]);
            for k in 2..count {
                powers.push(ring.mul(&powers[k / 2], &powers[k - k / 2]));
            }
        },
    );
    powers.truncate(count);
    powers
}
