//! Polynomials from their roots modulo a prime that has no transforms, one in each lane.

use ff_ext::{
    Arithmetic, Fp64, Residue64,
    coefficients::from_roots,
    simd::{Lanes, Ntt, ntt_primes},
};

use super::bundle::{BLOCK, Bundle, MOST_LANES};
use crate::{Control, Error};

/// So many roots are multiplied in one at a time.
const LEAF: usize = 8;

/// Factors of this degree take transforms.
pub(super) const TRANSFORM_DEGREE: usize = 192;

/// Transform primes have just under so many bits.
const TRANSFORM_BITS: f64 = 47.9;

/// How many transform primes a product of two factors of this degree takes.
///
/// Between ±p/2 the coefficients are as good as random, so a sum of n products has the deviation √n·p²/12, and
/// the primes hold sixteen times that. A sum beyond would fail the check of the lift.
pub(super) fn transform_primes(prime: u64, degree: usize) -> usize {
    let bits =
        2.0 * (prime as f64).log2() + (degree as f64).log2() / 2.0 + (2.0 * 16.0 / 12.0f64).log2();
    ((bits / TRANSFORM_BITS).ceil() as usize).max(2)
}

/// Into how many parts each of so many polynomials is cut, to fill the lanes.
pub(super) fn parts(count: usize, lanes: usize) -> usize {
    let fills = |parts: &usize| 5 * count * parts >= 4 * (count * parts).next_multiple_of(lanes);
    (0..).map(|k| 1 << k).find(fills).expect("the lanes are a power of two")
}

struct Tree<'a, L: Lanes> {
    lanes: L,
    transforms: Vec<Ntt<L>>,
    control: &'a Control,
}

/// The coefficients of the product over each run of `degree` roots, without the leading 1.
pub(super) fn of_runs<L: Lanes>(
    lanes: &L,
    field: &Fp64,
    roots: &[u64],
    degree: usize,
    control: &Control,
) -> Result<Vec<u64>, Error> {
    let len = degree.div_ceil(parts(roots.len() / degree, L::WIDTH));
    let count =
        if len < 2 * TRANSFORM_DEGREE { 0 } else { transform_primes(lanes.modulus(), len / 2) };
    let primes = ntt_primes(len.next_power_of_two().ilog2()).take(count);
    let transforms = primes.map(|prime| Ntt::new(lanes.with_modulus(prime), len)).collect();
    let tree = Tree { lanes: *lanes, transforms, control };

    let pieces: Vec<_> = roots.chunks(degree).flat_map(|run| run.chunks(len)).collect();
    let mut products: Vec<Vec<u64>> = pieces.iter().map(|piece| vec![0; piece.len()]).collect();
    let mut column = vec![lanes.zero(); len];
    for (pieces, products) in pieces.chunks(L::WIDTH).zip(products.chunks_mut(L::WIDTH)) {
        // A short piece is padded with the root 0, which shifts its product.
        lanes.vectorize(
            #[inline(always)]
            || {
                for (k, root) in column.iter_mut().enumerate() {
                    let mut words = [0; MOST_LANES];
                    for (word, piece) in words.iter_mut().zip(pieces) {
                        *word = piece.get(k).copied().unwrap_or(0);
                    }
                    *root = lanes.load(&words);
                }
            },
        );
        let product = tree.product(&column)?;
        lanes.vectorize(
            #[inline(always)]
            || {
                for (k, term) in product.iter().enumerate() {
                    let mut words = [0; MOST_LANES];
                    lanes.store(term, &mut words);
                    for (product, word) in products.iter_mut().zip(words) {
                        if let Some(place) = (k + product.len()).checked_sub(len) {
                            product[place] = word;
                        }
                    }
                }
            },
        );
    }
    let runs = products.chunks(degree.div_ceil(len));
    Ok(runs.flat_map(|parts| joined(field, parts)).collect())
}

/// The product of monic polynomials, all without their leading 1.
fn joined(field: &Fp64, parts: &[Vec<u64>]) -> Vec<u64> {
    if let [whole] = parts {
        return whole.clone();
    }
    let half = |parts| {
        joined(field, parts).iter().map(|&word| field.element(word)).collect::<Vec<Residue64>>()
    };
    let (a, b) = (half(&parts[..parts.len() / 2]), half(&parts[parts.len() / 2..]));
    completed(field, field.convolve(&a, &b), &a, &b).iter().map(|term| field.value(term)).collect()
}

/// From ab to (Xᵐ + a)(Xⁿ + b) − X^(m+n).
fn completed<A: Arithmetic>(
    ring: &A,
    mut product: Vec<A::Elem>,
    a: &[A::Elem],
    b: &[A::Elem],
) -> Vec<A::Elem> {
    ring.vectorize(
        #[inline(always)]
        || {
            product.push(ring.zero());
            for (start, terms) in [(a.len(), b), (b.len(), a)] {
                for (sum, term) in product[start..].iter_mut().zip(terms) {
                    *sum = ring.add(sum, term);
                }
            }
        },
    );
    product
}

impl<L: Lanes> Tree<'_, L> {
    /// Without the leading 1.
    fn product(&self, roots: &[L::Elem]) -> Result<Vec<L::Elem>, Error> {
        if roots.len() <= LEAF {
            let mut product = from_roots(&self.lanes, roots);
            product.pop();
            return Ok(product);
        }
        let (left, right) = roots.split_at(roots.len() / 2);
        let (a, b) = (self.product(left)?, self.product(right)?);
        if a.len() < TRANSFORM_DEGREE {
            return Ok(completed(&self.lanes, self.schoolbook(&a, &b), &a, &b));
        }
        self.control.check()?;
        Ok(completed(&self.lanes, self.by_transforms(&a, &b), &a, &b))
    }

    fn schoolbook(&self, a: &[L::Elem], b: &[L::Elem]) -> Vec<L::Elem> {
        let (ring, len) = (Bundle::<L, BLOCK>(self.lanes), a.len() + b.len() - 1);
        let mut product = Vec::with_capacity(len + BLOCK);
        ring.vectorize(
            #[inline(always)]
            || {
                let mut padded = Vec::with_capacity(b.len() + 2 * BLOCK);
                for part in [&ring.zero()[1..], b, &ring.zero()[1..]] {
                    padded.extend_from_slice(part);
                }
                for first in (0..len).step_by(BLOCK) {
                    product.extend_from_slice(&ring.product_terms(a, &padded, first));
                }
            },
        );
        product.truncate(len);
        product
    }

    /// The product over Z of the coefficients between ±p/2, by Garner's method, and then modulo p.
    fn by_transforms(&self, a: &[L::Elem], b: &[L::Elem]) -> Vec<L::Elem> {
        let (own, len) = (self.lanes, a.len() + b.len() - 1);
        let transforms = &self.transforms[..transform_primes(own.modulus(), a.len())];
        // Each digit lies between ±q/2, and so does each lane of the residue that holds it.
        let mut digits: Vec<Vec<L::Elem>> = Vec::new();
        for ntt in transforms {
            let lanes = *ntt.ring();
            let mut residues = ntt.convolve(&carried(&own, &lanes, a), &carried(&own, &lanes, b));
            for (earlier, digits) in transforms.iter().zip(&digits) {
                let inverse = lanes.invert(&lanes.splat(earlier.ring().modulus()));
                let digits = carried(earlier.ring(), &lanes, digits);
                lanes.vectorize(
                    #[inline(always)]
                    || {
                        for (residue, digit) in residues.iter_mut().zip(&digits) {
                            *residue = lanes.mul(&lanes.sub_lazy(residue, digit), &inverse);
                        }
                    },
                );
            }
            digits.push(residues);
        }
        let mut product = Vec::with_capacity(len + 1);
        for (ntt, digits) in transforms.iter().zip(&digits).rev() {
            let (radix, digits) =
                (own.splat(ntt.ring().modulus()), carried(ntt.ring(), &own, digits));
            own.vectorize(
                #[inline(always)]
                || {
                    for (sum, digit) in product.iter_mut().zip(&digits) {
                        *sum = own.add(&own.mul(sum, &radix), digit);
                    }
                },
            );
            product.extend_from_slice(&digits[product.len()..]);
        }
        product
    }
}

/// The residues in another field of the least integers, in absolute value, that have these.
fn carried<L: Lanes>(from: &L, to: &L, values: &[L::Elem]) -> Vec<L::Elem> {
    let mut residues = Vec::with_capacity(values.len());
    from.vectorize(
        #[inline(always)]
        || {
            let (half, mut words) = (from.modulus() / 2, [0; MOST_LANES]);
            let (up, down) = (from.splat(half), to.splat(half));
            for value in values {
                from.store(&from.add(value, &up), &mut words);
                residues.push(to.sub(&to.load(&words), &down));
            }
        },
    );
    residues
}
