//! A random point of the modular curve, at a random prime.
//!
//! A random walk reaches a nearly uniform supersingular curve over F_q², and Vélu's formulas divide
//! it by a cyclic subgroup of order N. The true polynomial is irreducible mod q, so any other monic
//! table shares at most 2ψ(N)² j-invariants with it, out of about q/12.
//!
//! A curve fixes γ₂ and f only up to a root of unity ζ, so the pair may lie on any Φ(X, ζY). All ζ
//! are tried, and the coefficient −ζˡ of XˡYˡ then tells Φ from its conjugates. Any other function
//! is known by its relation to j: it takes one root of that on the first curve, and Φ must lead to
//! some root on the second.

use ec_weierstrass::{Curve, Isogeny, Point};
use ff_ext::{
    Arithmetic, Field, Fp64, Poly, PolyRing, Quadratic, Residue64, Ring, UBig,
    coefficients::powers, is_prime_u64,
};
use rand_chacha::ChaCha8Rng;
use rand_core::Rng;

use crate::{
    Error,
    function::canonical_shape,
    polynomial::{Layout, Mirror, relation},
};

type Fq2 = Quadratic<Fp64>;
type Elem = [Residue64; 2];

/// The prime has one bit more than this.
const PRIME_BITS: u32 = 61;

/// Steps of the walk. The graph is Ramanujan, so after these a set S of j-invariants is hit with
/// probability at most `|S|·2^HIT_LOG2`.
const WALK_LENGTH: usize = 128;
const HIT_LOG2: f64 = -54.0;

const NO_WITNESS: Error = Error::CheckFailed("no isogenous pair was found to test the result on");

/// A point of Φ that comes from two N-isogenous curves.
pub(crate) struct Witness {
    base: Fp64,
    field: Fq2,
    point: Known,
}

enum Known {
    /// Both coordinates, up to a power of this root of unity, whose order is the sparsity.
    Pair([Elem; 2], Elem),
    /// The value of Y, and a polynomial with that of X among its roots.
    Partner(Elem, Poly<Fq2>),
}

impl Witness {
    /// Draws a prime between 2⁶¹ and 2⁶², and a pair over its quadratic extension.
    pub(crate) fn new(layout: &Layout, rng: &mut ChaCha8Rng) -> Result<Self, Error> {
        let base = random_prime_field(layout, rng);
        let field = Quadratic::new(base.clone());
        let point = known_point(layout, &base, &field, rng).ok_or(NO_WITNESS)?;
        Ok(Self { base, field, point })
    }

    pub(crate) fn prime(&self) -> u64 {
        self.base.modulus()
    }

    /// Whether a table, reduced modulo [`prime`](Self::prime), is monic and vanishes at the pair.
    pub(crate) fn accepts(&self, layout: &Layout, table: &[u64]) -> bool {
        table.len() == layout.len()
            && self.is_normalized(layout, table)
            && match &self.point {
                Known::Pair(pair, zeta) => self.vanishes(layout, table, pair, zeta),
                Known::Partner(y, partner) => {
                    self.share_a_root(&self.at(layout, table, y), partner)
                }
            }
    }

    /// Whether a table vanishes at both values of Y for one value of X. The witness is one for j.
    pub(crate) fn ties_the_pair(&self, layout: &Layout, table: &[u64]) -> bool {
        let Known::Pair(pair, _) = &self.point else { return false };
        self.share_a_root(&self.at(layout, table, &pair[0]), &self.at(layout, table, &pair[1]))
    }

    fn share_a_root(&self, a: &Poly<Fq2>, b: &Poly<Fq2>) -> bool {
        PolyRing::new(self.field.clone()).gcd(a, b).degree() != Some(0)
    }

    /// The polynomial in X at Y = y.
    fn at(&self, layout: &Layout, table: &[u64], y: &Elem) -> Poly<Fq2> {
        let ys = powers(&self.field, y, layout.y_degree() + 1);
        let coefficient = |i| {
            let row: Vec<_> = layout.whole_row(i).map(|k| self.base.element(table[k])).collect();
            let columns = ys.iter().skip(layout.first_column(i)).step_by(layout.sparsity());
            [0, 1].map(|k| self.base.dot_pairs(row.iter().zip(columns.clone().map(|z| &z[k]))))
        };
        Poly::new(&self.field, (0..=layout.degree()).map(coefficient).collect())
    }

    /// The binary logarithm of a bound on the chance that one witness accepts a wrong table of
    /// integers, if its errors have at most `bits` bits.
    pub(crate) fn error_log2(layout: &Layout, bits: f64) -> f64 {
        // The prime is one of over 2⁵²/N, by the prime number theorem, and may divide every error.
        let bad_prime = bits / f64::from(PRIME_BITS) * layout.level() as f64 * (-52f64).exp2();
        // A partner has at most so many roots, and each may stand for another curve over this one.
        let roots = if layout.invariant().descriptor().weber.is_some() { 1.0 } else { 144.0 };
        let bad_curve = 2.0 * (roots * layout.degree() as f64).powi(2) * HIT_LOG2.exp2();
        (bad_prime + bad_curve).log2()
    }

    fn is_normalized(&self, layout: &Layout, table: &[u64]) -> bool {
        let (i, j) = layout.corner();
        let corner = layout.index(i, j).filter(|_| layout.level_is_prime());
        matches!(&table[layout.row(layout.degree())], [1, rest @ ..] if rest.iter().all(|&c| c == 0))
            && corner.is_none_or(|index| table[index] == self.prime() - 1)
    }

    fn vanishes(&self, layout: &Layout, table: &[u64], pair: &[Elem; 2], zeta: &Elem) -> bool {
        let (base, f, sparsity) = (&self.base, &self.field, layout.sparsity());
        let [xs, ys] =
            pair.map(|value| powers(f, &value, layout.degree().max(layout.y_degree()) + 1));
        // The terms of the polynomial, gathered by the exponent of Y modulo the sparsity.
        let mut classes = vec![f.zero(); sparsity];
        let mut row = Vec::new();
        for i in 0..=layout.degree() {
            row.clear();
            row.extend(table[layout.row(i)].iter().map(|&c| base.element(c)));
            let first = layout.first_column(i);
            let at = |powers: &[Elem]| {
                let columns = powers.iter().skip(first).step_by(sparsity);
                [0, 1].map(|k| base.dot_pairs(row.iter().zip(columns.clone().map(|z| &z[k]))))
            };
            classes[first] = f.add(&classes[first], &f.mul(&xs[i], &at(&ys)));
            if let Some(mirror) = layout.mirror() {
                let image = f.mul(&ys[i], &at(&xs[..i]));
                let image = if mirror == Mirror::Negated { f.neg(&image) } else { image };
                classes[i % sparsity] = f.add(&classes[i % sparsity], &image);
            }
        }
        let roots = powers(f, zeta, sparsity);
        roots.into_iter().any(|root| f.is_zero(&f.dot(&classes, &powers(f, &root, sparsity))))
    }
}

/// A uniform prime q ≡ −1 mod 4 and mod N. If 3 divides the sparsity, it divides q + 1 exactly
/// once, which makes a cube root a power.
fn random_prime_field(layout: &Layout, rng: &mut ChaCha8Rng) -> Fp64 {
    let needs_roots = layout.sparsity().is_multiple_of(3);
    let step = layout.level() * if needs_roots { 12 } else { 4 };
    let least = (1 << PRIME_BITS) / step + 1;
    loop {
        let q = (least + rng.next_u64() % (least - 1)) * step - 1;
        if !(needs_roots && q % 9 == 8) && is_prime_u64(q) {
            return Fp64::new(q).expect("q is prime");
        }
    }
}

fn known_point(layout: &Layout, base: &Fp64, f: &Fq2, rng: &mut ChaCha8Rng) -> Option<Known> {
    let curve = random_supersingular_curve(f, rng)?;
    let kernel = point_of_order(&curve, layout.level(), base.modulus(), rng)?;
    let (quotient, origin_image) = divide(&curve, &kernel, layout.level())?;
    let js = [curve.j_invariant(), quotient.j_invariant()];
    if layout.is_canonical() {
        // The power 12/s of the function is the quotient of the discriminants.
        let mut partner = vec![f.zero(); 12 / canonical_shape(layout.level()).0 as usize];
        partner[0] = f.neg(&f.div(quotient.discriminant(), curve.discriminant())?);
        partner.push(f.one());
        return Some(Known::Partner(js[0], Poly::new(f, partner)));
    }
    let (invariant, sparsity) = (layout.invariant(), layout.sparsity());
    let Some(form) = invariant.descriptor().weber else {
        let embed = |column: Vec<_>| column.into_iter().map(|c| [c, base.zero()]).collect();
        let columns: Vec<_> = relation::derive(base, invariant)?.into_iter().map(embed).collect();
        let powers =
            PolyRing::new(f.clone()).roots(&relation::at_j(f, &columns, &js[0], 1)).ok()?;
        let power = powers.get(rng.next_u32() as usize % powers.len().max(1))?.0;
        let partner = relation::at_j(f, &columns, &js[1], sparsity);
        return Some(Known::Partner(root(f, power, sparsity)?, partner));
    };
    let [x, y] = match form.norm {
        true => js,
        false => [weber_power(&curve, f.zero())?, weber_power(&quotient, origin_image)?],
    };
    let mut zeta = f.one();
    for step in 0..sparsity.trailing_zeros() {
        zeta = if step == 0 { f.int(-1) } else { f.sqrt(&zeta)? };
    }
    if sparsity.is_multiple_of(3) {
        zeta = f.mul(&zeta, &f.div(&f.sub(&f.sqrt(&f.int(-3))?, &f.one()), &f.int(2))?);
    }
    Some(Known::Pair([root(f, x, sparsity)?, root(f, y, sparsity)?], zeta))
}

/// A value of g from that of gˢ. Supersingular values lie in F_q², so all the roots exist.
fn root(f: &Fq2, mut value: Elem, sparsity: usize) -> Option<Elem> {
    if sparsity.is_multiple_of(3) {
        // The cubes form a group of order prime to 3.
        let cubes = (f.order() - 1u8) / 3u8;
        value = f.pow(&value, &((&cubes * (3 - &cubes % 3u8) + 1u8) / 3u8));
    }
    (0..sparsity.trailing_zeros()).try_fold(value, |value, _| f.sqrt(&value))
}

/// A curve `y² = x(x + d)(x + e)` with (q + 1)² points, at the end of a walk of 2-isogenies from
/// `y² = x³ + x` that never turns back.
fn random_supersingular_curve(f: &Fq2, rng: &mut ChaCha8Rng) -> Option<Curve<Fq2>> {
    let i = f.sqrt(&f.int(-1))?;
    let (mut d, mut e) = (i, f.neg(&i));
    for _ in 0..WALK_LENGTH {
        // The quotient by (0, 0) has the roots 0 and d + e ± 2√de; move one of the last two to 0.
        let twice = f.double(&f.sqrt(&f.mul(&d, &e))?);
        let twice = if rng.next_u32() & 1 == 0 { twice } else { f.neg(&twice) };
        (d, e) = (f.add(&f.add(&d, &e), &twice), f.double(&twice));
    }
    Curve::new(f.clone(), [f.zero(), f.add(&d, &e), f.zero(), f.mul(&d, &e), f.zero()]).ok()
}

fn point_of_order(curve: &Curve<Fq2>, n: u64, q: u64, rng: &mut ChaCha8Rng) -> Option<Point<Fq2>> {
    // The group is (Z/(q + 1))², so a draw succeeds with probability above 6/π².
    let order = UBig::from(n);
    let mut draws = (0..128).map(|_| curve.mul_u64(&curve.random_point(rng), (q + 1) / n));
    draws.find(|point| curve.point_order_dividing(point, &order).is_ok_and(|found| found == order))
}

/// The quotient by a point of order n, in time linear in n. For odd n, also the x-coordinate of
/// the image of (0, 0).
fn divide(curve: &Curve<Fq2>, kernel: &Point<Fq2>, n: u64) -> Option<(Curve<Fq2>, Elem)> {
    let (f, odd) = (curve.field(), n >> n.trailing_zeros());
    let even = Isogeny::from_torsion_point(curve, &curve.mul_u64(kernel, odd), &(n / odd).into());
    let even = even.ok()?;
    let (curve, kernel) = (even.codomain(), even.apply(kernel));
    let multiples = curve.progression(&kernel, &kernel).take(odd as usize / 2);
    let mut xs: Vec<Elem> = multiples.map(|point| point.x().copied()).collect::<Option<_>>()?;
    let squares: Vec<Elem> = xs.iter().map(|x| f.square(x)).collect();
    let total = |terms: &[Elem]| terms.iter().fold(f.zero(), |sum, term| f.add(&sum, term));
    let sums = [total(&xs), total(&squares), f.dot(&xs, &squares)];
    // Vélu's X(T) = x(T) + Σ x(T + Q) − x(Q), and adding T = (0, 0) turns x into a₄/x.
    f.batch_invert(&mut xs);
    let image = f.double(&f.sub(&f.mul(&curve.coefficients()[3], &total(&xs)), &sums[0]));
    Some((curve.velu_codomain(odd / 2, &sums).ok()?, image))
}

/// The value of f²⁴ that belongs to the point of order 2 at `x`: on `y² = x³ + ax² + bx`, and for
/// x = 0, it is `16(4 − a²/b)`.
fn weber_power(curve: &Curve<Fq2>, x: Elem) -> Option<Elem> {
    let (f, [_, a2, _, a4, _]) = (curve.field(), curve.coefficients());
    let a = f.add(a2, &f.mul(&f.int(3), &x));
    let b = f.add(a4, &f.mul(&x, &f.add(&a, a2)));
    Some(f.mul(&f.int(16), &f.sub(&f.int(4), &f.div(&f.square(&a), &b)?)))
}
