//! The isogenies of degree ℓ from the starting curve, a kernel in each lane.
//!
//! The products over the kernel ⟨P⟩ are taken by baby steps and giant steps, as in √élu: the odd
//! multiples of P are the i ± j, with j odd and under 2b and i an odd multiple of 2b, and a few even
//! multiples stand for the odd ones left over. The pair i ± j contributes a quadratic in x(iP), so
//! the babies are multiplied out once, and the giants meet them in dot products.
//!
//! Weber's f needs ∏(x(kP) − x(2kP)) too, which is no product of that kind. But with Zₖ = ψₖ(P)², the
//! squared division polynomials, it telescopes, and leaves
//!
//! f′ = f^ℓ·∏Zₖ²(x(kP)² − 1)·(Zₕ/Zₕ₊₁)^(2Σk²/ℓ), where h = (ℓ − 1)/2,
//!
//! over any k that represent the pairs ±k. The Zₖ obey Zᵢ₊ⱼZᵢ₋ⱼ = (x(iP) − x(jP))²Zᵢ²Zⱼ².

use ec_weierstrass::montgomery::{Curve, XPoint, differential_add, double, odd_codomain};
use ff_ext::{
    Arithmetic,
    simd::{Gaussian, Lanes, Packed},
};

use super::{
    factors::{Factors, Powers},
    vertex::Vertex,
};
use crate::method::descent::transport::{Basis, Complex};

/// How the pairs ±k are split up.
#[derive(Clone, Copy)]
pub(super) struct Strides {
    babies: usize,
    giants: usize,
    evens: usize,
}

impl Strides {
    /// The cheapest split; the weights are about cycles.
    pub(super) fn new(level: usize) -> Self {
        let split = |babies| {
            let giants = (level - 1) / (4 * babies);
            Self { babies, giants, evens: (level - 1) / 2 - 2 * babies * giants }
        };
        let cost = |steps: &Self| {
            let Self { babies, giants, evens } = *steps;
            babies * (140 * babies + 500)
                + giants * (90 * babies + 500)
                + 190 * (steps.chain() + evens)
        };
        (1..=(level / 4).isqrt()).map(split).min_by_key(cost).unwrap_or_else(|| split(1))
    }

    /// P, 2P, … are needed up to this multiple.
    fn chain(&self) -> usize {
        2 * self.babies.max(self.evens)
    }

    /// Σk² over the multiples that are used.
    fn sum_of_squares(&self) -> u64 {
        let (odds, evens) = (2 * (self.babies * self.giants) as u64, self.evens as u64);
        (odds * (4 * odds * odds - 1) + 2 * evens * (evens + 1) * (2 * evens + 1)) / 3
    }
}

/// A multiple kP: its x and its Zₖ.
#[derive(Clone, Copy)]
struct Multiple<E> {
    x: E,
    weight: E,
}

/// The multiples of one generator that the products need.
struct Multiples<E> {
    /// P, 2P, 3P, ….
    chain: Vec<Multiple<E>>,
    /// Each with 1/x.
    giants: Vec<(Multiple<E>, E)>,
    /// 1/x(P).
    inverse: E,
}

/// ∏(x(kP) + 1) and ∏(x(kP) − 1), and for each basis point α, ∏(α·x(kP) − 1) and ∏(α − x(kP)); each
/// pair up to a common factor.
struct Products<E> {
    edwards: [E; 2],
    images: [[E; 2]; 3],
}

pub(super) struct Velu<L: Lanes> {
    ring: Gaussian<L>,
    level: u64,
    steps: Strides,
    /// A.
    a: L::Elem,
    /// ((A + 2)/4 : 1).
    curve: Curve<Complex<L>>,
    /// The ℓ-th powers of A + 2, A − 2 and f.
    powers: [Complex<L>; 3],
    basis: [Complex<L>; 3],
}

impl<L: Lanes> Velu<L> {
    /// `basis` holds the x of three points that every isogeny carries along.
    pub(super) fn new(
        ring: Gaussian<L>,
        level: u64,
        steps: Strides,
        a: Complex<L>,
        f: Complex<L>,
        basis: [Complex<L>; 3],
    ) -> Self {
        let bases = [ring.add(&a, &ring.int(2)), ring.sub(&a, &ring.int(2)), f];
        let curve = Curve { a24: ring.scale(&bases[0], &quarter(ring.base())), c24: ring.one() };
        Self {
            ring,
            level,
            steps,
            a: a[0],
            curve,
            powers: bases.map(|base| ring.pow_u64(&base, level)),
            basis,
        }
    }

    /// The quotient by ⟨`generator`⟩, and the images of the three points.
    pub(super) fn quotient(
        &self,
        generator: &XPoint<Complex<L>>,
    ) -> (Vertex<Complex<L>>, Basis<Complex<L>>) {
        let (ring, Strides { babies, giants, evens }) = (self.ring, self.steps);
        let multiples = self.multiples(generator);
        let Products { edwards: [plus, minus], images } = self.products(&multiples);
        let [middle, beyond] = self.middle_weights(&multiples);
        let exponent = 2 * self.steps.sum_of_squares() / self.level;
        ring.vectorize(
            #[inline(always)]
            || {
                let [mut of_babies, mut of_giants, mut of_evens] = [ring.one(); 3];
                for baby in multiples.chain.iter().step_by(2).take(babies) {
                    of_babies = ring.mul(&of_babies, &baby.weight);
                }
                // A factor x(iP) restores what `products` divides each quadratic by.
                for (giant, _) in &multiples.giants {
                    of_giants =
                        ring.mul(&of_giants, &ring.mul(&ring.square(&giant.weight), &giant.x));
                }
                for even in multiples.chain[1..].iter().step_by(2).take(evens) {
                    of_evens = ring.mul(&of_evens, &even.weight);
                }
                let mut numerator = ring.mul(&ring.mul(&plus, &minus), &self.powers[2]);
                let exponents = [4 * giants as u64, 2 * babies as u64, 2, exponent];
                for (base, exponent) in
                    [of_babies, of_giants, of_evens, middle].iter().zip(exponents)
                {
                    numerator = ring.mul(&numerator, &ring.pow_u64(base, exponent));
                }
                let mut basis = [*generator; 3];
                for ((image, x), [above, below]) in basis.iter_mut().zip(&self.basis).zip(&images) {
                    *image = XPoint { x: ring.mul(x, &ring.square(above)), z: ring.square(below) };
                }
                let curve =
                    odd_codomain(&ring, [&self.powers[0], &self.powers[1]], [&plus, &minus]);
                (Vertex { curve, value: [numerator, ring.pow_u64(&beyond, exponent)] }, basis)
            },
        )
    }

    fn multiples(&self, generator: &XPoint<Complex<L>>) -> Multiples<Complex<L>> {
        let (ring, Strides { babies, giants, .. }, len) =
            (self.ring, self.steps, self.steps.chain());
        ring.vectorize(
            #[inline(always)]
            || {
                // The chain, the giant stride 4bP, and the giants.
                let mut points = Vec::with_capacity(len + 1 + giants);
                points.extend([*generator, double(&ring, &self.curve, generator)]);
                for k in 2..len {
                    points.push(differential_add(&ring, &points[k - 1], generator, &points[k - 2]));
                }
                let first = points[2 * babies - 1];
                points.extend([double(&ring, &self.curve, &first), first]);
                for k in len + 2..len + 1 + giants {
                    let before = &points[(k - 2).max(len + 1)];
                    points.push(differential_add(&ring, &points[k - 1], &points[len], before));
                }
                let mut xs = Vec::with_capacity(points.len() + giants + 1);
                xs.extend(points.iter().map(|point| point.z));
                xs.extend(points[len + 1..].iter().chain([generator]).map(|point| point.x));
                ring.batch_invert(&mut xs);
                let (xs, inverses) = xs.split_at_mut(points.len());
                for (x, point) in xs.iter_mut().zip(&points) {
                    *x = ring.mul(x, &point.x);
                }
                for (inverse, point) in
                    inverses.iter_mut().zip(points[len + 1..].iter().chain([generator]))
                {
                    *inverse = ring.mul(inverse, &point.z);
                }

                // Along a progression, `ratio` is the quotient of the next weight by this one.
                let mut chain = Vec::with_capacity(len);
                let mut weight = ring.one();
                let mut ratio = self.four_y_squared(&xs[0]);
                for (k, x) in xs[..len].iter().enumerate() {
                    chain.push(Multiple { x: *x, weight });
                    if k > 0 {
                        ratio = ring.mul(&ratio, &ring.square(&ring.sub_lazy(x, &xs[0])));
                    }
                    weight = ring.mul(&weight, &ratio);
                }
                (weight, ratio) = (chain[2 * babies - 1].weight, ring.one());
                let stride_weight = ring
                    .mul(&ring.square(&ring.square(&weight)), &self.four_y_squared(&xs[len + 1]));
                let mut giants = Vec::with_capacity(giants);
                for (x, inverse) in xs[len + 1..].iter().zip(&*inverses) {
                    giants.push((Multiple { x: *x, weight }, *inverse));
                    ratio = ring.mul(
                        &ratio,
                        &ring.square(&ring.mul(&ring.sub_lazy(x, &xs[len]), &stride_weight)),
                    );
                    weight = ring.mul(&weight, &ratio);
                }
                Multiples { chain, inverse: inverses[giants.len()], giants }
            },
        )
    }

    /// Z₂ of the point with this x.
    #[inline(always)]
    fn four_y_squared(&self, x: &Complex<L>) -> Complex<L> {
        let ring = &self.ring;
        let quadratic = ring.add(&ring.square(x), &ring.add(&ring.scale(x, &self.a), &ring.one()));
        ring.double(&ring.double(&ring.mul(x, &quadratic)))
    }

    /// Zₕ and Zₕ₊₁. The ladder keeps every (X : Z) at exactly (xψ², ψ²) if the fixed difference is
    /// written (1/4 : 1/4x).
    fn middle_weights(&self, multiples: &Multiples<Complex<L>>) -> [Complex<L>; 2] {
        let (ring, half) = (self.ring, self.level / 2);
        ring.vectorize(
            #[inline(always)]
            || {
                let quarter = quarter(ring.base());
                let difference = XPoint {
                    x: ring.scale(&ring.one(), &quarter),
                    z: ring.scale(&multiples.inverse, &quarter),
                };
                let mut pair = [
                    XPoint { x: ring.one(), z: ring.zero() },
                    XPoint { x: multiples.chain[0].x, z: ring.one() },
                ];
                for bit in (0..=half.ilog2()).rev().map(|place| (half >> place & 1) as usize) {
                    pair[1 - bit] = differential_add(&ring, &pair[0], &pair[1], &difference);
                    pair[bit] = double(&ring, &self.curve, &pair[bit]);
                }
                [pair[0].z, pair[1].z]
            },
        )
    }

    fn products(&self, multiples: &Multiples<Complex<L>>) -> Products<Complex<L>> {
        let (ring, Strides { babies, evens, .. }) = (self.ring, self.steps);
        let baby_xs: Vec<_> =
            multiples.chain.iter().step_by(2).take(babies).map(|baby| baby.x).collect();
        let [plus, minus] = [-1, 1].map(|sign| self.symmetric_product(&baby_xs, sign));
        let [first, second, third] =
            self.basis.each_ref().map(|alpha| self.product(&baby_xs, alpha));
        let factors = [
            Factors::new(ring, [&plus, &minus, &first[0], &first[1]], babies + 1),
            Factors::new(ring, [&second[0], &second[1], &third[0], &third[1]], babies + 1),
        ];
        let mut powers = Powers::new(ring, babies + 1);
        let one = ring.one();
        let (mut edwards, mut images) = ([one; 2], [[one; 2]; 3]);
        ring.vectorize(
            #[inline(always)]
            || {
                for Multiple { x, .. } in multiples.chain[1..].iter().step_by(2).take(evens) {
                    edwards = [
                        ring.mul(&edwards[0], &ring.add_lazy(x, &one)),
                        ring.mul(&edwards[1], &ring.sub_lazy(x, &one)),
                    ];
                    for ([above, below], alpha) in images.iter_mut().zip(&self.basis) {
                        *above = ring.mul(above, &ring.sub_lazy(&ring.mul(alpha, x), &one));
                        *below = ring.mul(below, &ring.sub_lazy(alpha, x));
                    }
                }
                for (giant, inverse) in &multiples.giants {
                    powers.set(&ring, ring.add(&giant.x, inverse));
                    let mut values = [[one; 4]; 2];
                    for (values, factors) in values.iter_mut().zip(&factors) {
                        *values = factors.at(&ring, &powers);
                    }
                    let pairs = values.as_flattened().as_chunks::<2>().0;
                    for (product, value) in edwards.iter_mut().zip(&pairs[0]) {
                        *product = ring.mul(product, value);
                    }
                    let delta = ring.sub_lazy(&giant.x, inverse);
                    for ([above, below], [even, v]) in images.iter_mut().zip(&pairs[1..]) {
                        let odd = ring.mul(v, &delta);
                        *above = ring.mul(above, &ring.sub_lazy(even, &odd));
                        *below = ring.mul(below, &ring.add_lazy(even, &odd));
                    }
                }
            },
        );
        Products { edwards, images }
    }

    /// c₀, c₁ and c₂ with c₂t² + c₁t + c₀ = (t − x(jP))²(α − x((i+j)P))(α − x((i−j)P)) at t = x(iP).
    #[inline(always)]
    fn quadratic(&self, x: &Complex<L>, alpha: &Complex<L>) -> [Complex<L>; 3] {
        let (ring, one) = (&self.ring, self.ring.one());
        let product = ring.mul(alpha, x);
        let mixed = ring.mul(&ring.add_lazy(&product, &one), &ring.add_lazy(alpha, x));
        let half = ring.add(&mixed, &ring.double(&ring.scale(&product, &self.a)));
        [
            ring.square(&ring.sub_lazy(&product, &one)),
            ring.neg(&ring.double(&half)),
            ring.square(&ring.sub_lazy(alpha, x)),
        ]
    }

    /// The product over the babies of [`quadratic`](Self::quadratic)/t for α = ±1, a polynomial in
    /// s = t + 1/t.
    fn symmetric_product(&self, baby_xs: &[Complex<L>], sign: i64) -> Vec<Complex<L>> {
        let ring = self.ring;
        let mut poly = vec![ring.zero(); baby_xs.len() + 2];
        ring.vectorize(
            #[inline(always)]
            || {
                // Entry k + 1 is the coefficient of sᵏ.
                poly[1] = ring.one();
                let alpha = ring.int(sign);
                for (degree, x) in baby_xs.iter().enumerate() {
                    let [slope, constant, _] = self.quadratic(x, &alpha);
                    for k in (1..degree + 3).rev() {
                        poly[k] = ring.sum_of_products(&poly[k - 1], &slope, &poly[k], &constant);
                    }
                }
            },
        );
        poly.remove(0);
        poly
    }

    /// The same for any α, up to a power of 2, as U(s) + δV(s) with δ = t − 1/t and δ² = s² − 4.
    /// Changing the sign of δ exchanges α with 1/α.
    fn product(&self, baby_xs: &[Complex<L>], alpha: &Complex<L>) -> [Vec<Complex<L>>; 2] {
        let ring = self.ring;
        let [mut u, mut v] = [(); 2].map(|()| vec![ring.zero(); baby_xs.len() + 3]);
        ring.vectorize(
            #[inline(always)]
            || {
                // Entry k + 2 is the coefficient of sᵏ.
                u[2] = ring.one();
                for (degree, x) in baby_xs.iter().enumerate() {
                    let [c0, c1, c2] = self.quadratic(x, alpha);
                    let (constant, sigma, tau) =
                        (ring.double(&c1), ring.add(&c2, &c0), ring.sub(&c2, &c0));
                    let factors =
                        [constant, sigma, tau, ring.neg(&ring.double(&ring.double(&tau)))];
                    for k in (2..degree + 4).rev() {
                        (u[k], v[k]) = (
                            ring.dot(&[u[k], u[k - 1], v[k - 2], v[k]], &factors),
                            ring.dot(&[v[k], v[k - 1], u[k]], &factors),
                        );
                    }
                }
            },
        );
        [u.split_off(2), v[2..v.len() - 1].to_vec()]
    }
}

/// 1/4, for p ≡ 3 mod 4.
#[inline(always)]
fn quarter<L: Lanes>(lanes: &L) -> L::Elem {
    lanes.splat((lanes.modulus() + 1) / 4)
}
