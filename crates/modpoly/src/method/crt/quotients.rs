//! Step 2 of Algorithm 1 on vector lanes: the j-invariants of all quotients by a subgroup of odd
//! prime order ℓ, for one Montgomery curve in each lane.
//!
//! Put a = (A + 2)/4 and d = a − 1 for y² = x³ + Ax² + x. Vélu's formulas, in the form of Moody
//! and Shumow, give the quotient (a′ : d′) = (aˡ∏(x + 1)⁸ : dˡ∏(x − 1)⁸), with x running over the
//! kernel up to sign. Most of those points are never computed: with v = (x − 1)²/4x, the pair
//! R + S, R − S contributes, up to a factor common to both products,
//!
//! ```text
//! (v(R) + 1)(v(S) + 1) + d   to ∏(x + 1),        v(R)v(S) − a   to ∏(x − 1).
//! ```
//!
//! So about √ℓ baby steps S and giant steps R stand for the whole kernel.

use ec_weierstrass::montgomery::{Curve, XPoint, differential_add, double, odd_codomain};
use ff_ext::simd::Packed;

/// An x-coordinate X/Z.
type Projective<R> = XPoint<<R as ff_ext::Arithmetic>::Elem>;

/// The kernels that go through each step together: enough to hide the multiplier's latency and to
/// share inversions, few enough to stay in the cache.
const BATCH: usize = 64;

/// The x-line of a Montgomery curve in each lane.
pub(super) struct Montgomery<R: Packed> {
    ring: R,
    a: R::Elem,
}

impl<R: Packed> Montgomery<R> {
    /// The curves with (A + 2)/4 = `a`.
    pub(super) fn new(ring: R, a: R::Elem) -> Self {
        Self { ring, a }
    }

    /// The ℓ + 1 j-invariants, from x(P), x(Q) and x(P − Q) for a basis P, Q of the ℓ-torsion.
    pub(super) fn quotients(&self, level: usize, basis: &[Projective<R>; 3]) -> Vec<R::Elem> {
        let ring = &self.ring;
        let [p, q, difference] = basis;
        let mut kernels = vec![*difference, *p];
        ring.vectorize(
            #[inline(always)]
            || {
                for i in 2..level {
                    kernels.push(differential_add(ring, &kernels[i - 1], q, &kernels[i - 2]));
                }
            },
        );
        kernels.push(*q);

        let d = ring.sub(&self.a, &ring.one());
        let scales = [self.a, d].map(|c| ring.pow_u64(&c, level as u64));
        let batch = kernels.len().div_ceil(kernels.len().div_ceil(BATCH));
        let mut products = Vec::with_capacity(kernels.len());
        for kernels in kernels.chunks(batch) {
            products.extend(self.kernel_products(level, kernels));
        }
        self.j_invariants(&scales, &products)
    }

    /// (∏(x + 1) : ∏(x − 1)) for each kernel.
    fn kernel_products(&self, level: usize, kernels: &[Projective<R>]) -> Vec<[R::Elem; 2]> {
        let ring = &self.ring;
        let count = kernels.len();
        let (babies, giants) = step_counts(level);
        let mut products = vec![[ring.one(); 2]; count];

        // The steps cover the odd multiples below 4·babies·giants. The other odd multiples are the
        // negatives of the first even ones.
        let doubles = self.doubles(kernels);
        let leftover = level / 2 - 2 * babies * giants;
        if leftover > 0 {
            let mut evens = doubles.clone();
            if leftover > 1 {
                evens.extend(self.doubles(&doubles));
                self.extend_progression(&mut evens, &doubles, leftover);
            }
            self.absorb_points(&mut products, &evens);
        }
        if giants == 0 {
            return products;
        }

        // Baby steps 1, 3, …, 2b − 1, then giant steps 2b, 6b, 10b, …
        let mut steps = self.odd_multiples(kernels, &doubles, babies);
        let baby = |index: usize| &steps[index * count..][..count];
        let first_giants = if babies % 2 == 1 {
            self.doubles(baby(babies / 2))
        } else {
            let mut sums = [&doubles, baby(babies / 2)].concat();
            self.extend_progression(&mut sums, baby(babies / 2 - 1), 3);
            sums.split_off(2 * count)
        };
        steps.extend(self.odd_multiples(&first_giants, &self.doubles(&first_giants), giants));
        let values = self.values_of_v(&steps);
        let (baby_values, giant_values) = values.split_at(babies * count);
        self.absorb_pairs(&mut products, baby_values, giant_values);
        products
    }

    fn doubles(&self, points: &[Projective<R>]) -> Vec<Projective<R>> {
        let ring = &self.ring;
        let curve = Curve { a24: self.a, c24: ring.one() };
        let mut doubles = points.to_vec();
        ring.vectorize(
            #[inline(always)]
            || {
                for point in &mut doubles {
                    *point = double(ring, &curve, point);
                }
            },
        );
        doubles
    }

    /// Continues arithmetic progressions, one for each stride and stored term by term, from their
    /// first two terms to `terms` terms.
    fn extend_progression(
        &self,
        points: &mut Vec<Projective<R>>,
        strides: &[Projective<R>],
        terms: usize,
    ) {
        let count = strides.len();
        points.resize(terms * count, strides[0]);
        self.ring.vectorize(
            #[inline(always)]
            || {
                for term in 2..terms {
                    let (earlier, next) = points[(term - 2) * count..].split_at_mut(2 * count);
                    for k in 0..count {
                        next[k] = differential_add(
                            &self.ring,
                            &earlier[count + k],
                            &strides[k],
                            &earlier[k],
                        );
                    }
                }
            },
        );
    }

    /// The first `terms` odd multiples of the points, term by term.
    fn odd_multiples(
        &self,
        points: &[Projective<R>],
        doubles: &[Projective<R>],
        terms: usize,
    ) -> Vec<Projective<R>> {
        let mut multiples = [points, points].concat();
        self.extend_progression(&mut multiples, doubles, terms + 1);
        multiples.split_off(points.len())
    }

    /// (x − 1)²/4x for each point.
    fn values_of_v(&self, points: &[Projective<R>]) -> Vec<R::Elem> {
        let ring = &self.ring;
        let mut values = vec![ring.zero(); points.len()];
        let mut denominators = values.clone();
        ring.vectorize(
            #[inline(always)]
            || {
                for (k, XPoint { x, z }) in points.iter().enumerate() {
                    values[k] = ring.square(&ring.sub_lazy(x, z));
                    denominators[k] = ring.sub(&ring.square(&ring.add_lazy(x, z)), &values[k]);
                }
                ring.batch_invert(&mut denominators);
                for (value, inverse) in values.iter_mut().zip(&denominators) {
                    *value = ring.mul(value, inverse);
                }
            },
        );
        values
    }

    fn absorb_points(&self, products: &mut [[R::Elem; 2]], points: &[Projective<R>]) {
        let ring = &self.ring;
        ring.vectorize(
            #[inline(always)]
            || {
                for term in points.chunks(products.len()) {
                    for ([plus, minus], XPoint { x, z }) in products.iter_mut().zip(term) {
                        *plus = ring.mul(plus, &ring.add_lazy(x, z));
                        *minus = ring.mul(minus, &ring.sub_lazy(x, z));
                    }
                }
            },
        );
    }

    fn absorb_pairs(&self, products: &mut [[R::Elem; 2]], babies: &[R::Elem], giants: &[R::Elem]) {
        let ring = &self.ring;
        let count = products.len();
        ring.vectorize(
            #[inline(always)]
            || {
                for giant in giants.chunks(count) {
                    for baby in babies.chunks(count) {
                        for (k, [plus, minus]) in products.iter_mut().enumerate() {
                            let product = ring.mul(&giant[k], &baby[k]);
                            let rest = ring.add(&ring.add(&giant[k], &baby[k]), &self.a);
                            *plus = ring.mul(plus, &ring.add_lazy(&product, &rest));
                            *minus = ring.mul(minus, &ring.sub_lazy(&product, &self.a));
                        }
                    }
                }
            },
        );
    }

    /// j = 16(a′² + 14a′d′ + d′²)³/(a′d′(a′ − d′)⁴) for each quotient.
    fn j_invariants(&self, scales: &[R::Elem; 2], products: &[[R::Elem; 2]]) -> Vec<R::Elem> {
        let ring = &self.ring;
        let mut values = vec![ring.zero(); products.len()];
        let mut denominators = values.clone();
        ring.vectorize(
            #[inline(always)]
            || {
                let sixteen = ring.int(16);
                for (k, [plus, minus]) in products.iter().enumerate() {
                    let Curve { a24: a, c24 } =
                        odd_codomain(ring, [&scales[0], &scales[1]], [plus, minus]);
                    let (product, gap) =
                        (ring.mul(&a, &ring.sub_lazy(&a, &c24)), ring.square(&c24));
                    let c = ring.add_lazy(&gap, &ring.mul(&sixteen, &product));
                    values[k] = ring.mul(&ring.mul(&sixteen, &c), &ring.square(&c));
                    denominators[k] = ring.mul(&product, &ring.square(&gap));
                }
                ring.batch_invert(&mut denominators);
                for (value, inverse) in values.iter_mut().zip(&denominators) {
                    *value = ring.mul(value, inverse);
                }
            },
        );
        values
    }
}

/// The numbers of baby and giant steps that cost least: a step is about 10 products, a pair of
/// steps 3, and a point left over 8.
fn step_counts(level: usize) -> (usize, usize) {
    let cost = |&(babies, giants): &(usize, usize)| {
        10 * (babies + giants) + 3 * babies * giants + 8 * (level / 2 - 2 * babies * giants)
    };
    let choices = (1..=level.isqrt()).map(|babies| (babies, level / (4 * babies)));
    choices.min_by_key(cost).unwrap_or((1, 0))
}
