//! The lift of long integers, in time nearly linear in their length.
//!
//! With M = ∏pᵢ and yᵢ = xᵢ·(M/pᵢ)⁻¹ mod pᵢ, the integer is Σ yᵢM/pᵢ − rM, where r is the integer
//! nearest to Σ yᵢ/pᵢ. A node of the tree takes that first sum over its own primes and their own
//! product: a leaf as a matrix product, and any other node from its children, by a [`Join`]. All of
//! it is in the base of the output, so there is no conversion.

use std::{array, ops::Range};

use ff_ext::{
    UBig,
    simd::{self, Strip},
};

use super::{
    join::{Join, Limbs, Transforms},
    octet::{LANES, TILE_ROWS},
    radix::Numbers,
    store::Block,
    wide::{Divisor, WideSums, double},
    word::{WordPrime, divide_limbs},
};
use crate::ground::parallel;

/// The most primes of a leaf.
const LEAF_PRIMES: usize = 140;

/// The most children of a node.
const CHILDREN: usize = 7;

/// Octets that are lifted together. Each limb waits for a carry, so they take turns.
const GROUP: usize = 2;

pub(super) struct Tree {
    root: Node,
    base: u64,
    /// The limbs of −M, modulo the base to the length of the root.
    complement: Vec<u64>,
}

struct Node {
    /// The limbs of its sum, which is under the product of its primes times their number.
    len: usize,
    kind: Kind,
}

enum Kind {
    Leaf {
        first: usize,
        /// Each prime with (M/pᵢ)⁻¹.
        primes: Vec<(Divisor, u64)>,
        /// Six limbs of the product of the leaf's other primes.
        bands: Vec<Strip<TILE_ROWS>>,
    },
    Branch(Vec<Node>, Join),
}

/// What the nodes share while they are built.
struct Builder<'a> {
    primes: &'a [u64],
    base: u64,
    limbs: fn(&UBig) -> Vec<u64>,
    transforms: Transforms,
}

fn product_of(primes: &[u64]) -> UBig {
    match primes {
        [] => UBig::ONE,
        &[prime] => prime.into(),
        _ => {
            let (left, right) = primes.split_at(primes.len() / 2);
            product_of(left) * product_of(right)
        }
    }
}

impl Builder<'_> {
    /// `cofactor` is congruent to the product of all other primes, modulo that of these.
    fn node(&self, range: Range<usize>, cofactor: &UBig) -> Node {
        let primes = &self.primes[range.clone()];
        let product = product_of(primes);
        let (cofactor, len) = (cofactor % &product, (self.limbs)(&(&product * primes.len())).len());
        let leaves = primes.len().div_ceil(LEAF_PRIMES);
        if leaves == 1 {
            return Node { len, kind: self.leaf(range, &product, &cofactor) };
        }
        let depth = (leaves - 1).ilog(CHILDREN) + 1;
        let count = (2..CHILDREN).find(|count| count.pow(depth) >= leaves).unwrap_or(CHILDREN);
        let bound = |k: usize| range.start + k * primes.len() / count;
        let child = |k: usize| {
            let range = bound(k)..bound(k + 1);
            let others = &product / product_of(&self.primes[range.clone()]);
            (self.node(range, &(&others * &cofactor)), (self.limbs)(&others))
        };
        let (children, multipliers): (Vec<Node>, Vec<_>) =
            parallel::map(0..count, child).into_iter().unzip();
        let terms = children.iter().zip(&multipliers).map(|(child, m)| child.len + m.len() - 1);
        let join = self.transforms.join(&multipliers, terms.max().unwrap_or(0));
        Node { len, kind: Kind::Branch(children, join) }
    }

    fn leaf(&self, range: Range<usize>, product: &UBig, cofactor: &UBig) -> Kind {
        let (first, primes, limbs) = (range.start, &self.primes[range], (self.limbs)(product));
        let mut bands = vec![Strip::with_capacity(primes.len()); limbs.len().div_ceil(TILE_ROWS)];
        let constants = |&value: &u64| {
            let quotient = divide_limbs(&limbs, value, self.base);
            for (band, limbs) in bands.iter_mut().zip(quotient.chunks(TILE_ROWS)) {
                band.push(array::from_fn(|row| limbs.get(row).copied().unwrap_or(0)));
            }
            let prime = WordPrime::new(value);
            let others = prime.mul(product / value % value, cofactor % value);
            (Divisor::new(value), prime.invert(others))
        };
        let primes = primes.iter().map(constants).collect();
        Kind::Leaf { first, primes, bands }
    }
}

impl Tree {
    /// For more primes than a leaf has. `limbs` writes a number in `base`, which is at most 2⁴⁰.
    pub(super) fn new(primes: &[u64], base: u64, limbs: fn(&UBig) -> Vec<u64>) -> Self {
        let mut complement = limbs(&product_of(primes));
        let transforms = Transforms::new(complement.len() + 4);
        let root = Builder { primes, base, limbs, transforms }.node(0..primes.len(), &UBig::ONE);
        complement.resize(root.len, 0);
        complement.iter_mut().for_each(|limb| *limb = base - 1 - *limb);
        // M is prime to the base, so there is no carry.
        complement[0] += 1;
        Self { root, base, complement }
    }

    /// The integers of a block, which must be under M/4 in size.
    pub(super) fn numbers(&self, block: &Block) -> Vec<Numbers> {
        let group = |first: usize| {
            let octets = array::from_fn(|k| (first + k).min(block.octets() - 1));
            let mut fractions = [[0.0; LANES]; GROUP];
            self.sums(&self.root, block, octets, &mut fractions).map(|limbs| self.signed(limbs))
        };
        (0..block.octets()).step_by(GROUP).flat_map(group).take(block.octets()).collect()
    }

    /// The sums of a node, with its yᵢ/pᵢ added to `fractions`. The root also takes away rM.
    fn sums(
        &self,
        node: &Node,
        block: &Block,
        octets: [usize; GROUP],
        fractions: &mut [[f64; LANES]; GROUP],
    ) -> [Limbs; GROUP] {
        let mut sums = [(); GROUP].map(|()| Carrier::new(self.base, node.len));
        match &node.kind {
            Kind::Leaf { first, primes, bands } => simd::vectorize(
                #[inline(always)]
                || {
                    let mut strips = [(); GROUP].map(|()| Strip::with_capacity(primes.len()));
                    for (index, &(prime, inverse)) in (*first..).zip(primes) {
                        for k in 0..GROUP {
                            let mut product = WideSums::default();
                            product.add_products(&block.residues(index, octets[k]), inverse);
                            let (_, y) = product.divide(prime);
                            for (fraction, &y) in fractions[k].iter_mut().zip(&y) {
                                *fraction += double(y) * prime.reciprocal;
                            }
                            strips[k].push(y);
                        }
                    }
                    for band in 0..node.len.div_ceil(TILE_ROWS) {
                        let tiles = strips.each_ref().map(|strip| {
                            bands.get(band).map_or_else(Default::default, |b| b.multiply(strip, 0))
                        });
                        for row in 0..TILE_ROWS.min(node.len - band * TILE_ROWS) {
                            for (sum, tile) in sums.iter_mut().zip(&tiles) {
                                sum.push(WideSums::new(&tile[row]));
                            }
                        }
                    }
                },
            ),
            Kind::Branch(children, join) => {
                let parts: Vec<_> = children
                    .iter()
                    .map(|child| self.sums(child, block, octets, fractions))
                    .collect();
                let columns: [_; GROUP] = array::from_fn(|k| {
                    join.columns(&parts.iter().map(|part| &part[k][..]).collect::<Vec<_>>())
                });
                let complement =
                    if std::ptr::eq(node, &self.root) { &self.complement[..] } else { &[] };
                let multiples = fractions.map(|sums| sums.map(|sum| (sum + 0.5) as u64));
                simd::vectorize(
                    #[inline(always)]
                    || {
                        for place in 0..node.len {
                            for k in 0..GROUP {
                                let mut column = columns[k].at(place);
                                if let Some(&limb) = complement.get(place) {
                                    column.add_products(&multiples[k], limb);
                                }
                                sums[k].push(column);
                            }
                        }
                    },
                );
            }
        }
        sums.map(|sum| sum.limbs)
    }

    /// From the complement form to signs and absolute values.
    fn signed(&self, mut limbs: Limbs) -> Numbers {
        let (base, top) = (self.base, limbs[limbs.len() - 1]);
        let negative = top.map(|limb| limb >= base / 2);
        let masks = negative.map(|negative| u64::from(negative).wrapping_neg());
        simd::vectorize(
            #[inline(always)]
            || {
                for limb in &mut limbs {
                    for lane in 0..LANES {
                        limb[lane] = (limb[lane] ^ masks[lane]).wrapping_add(base & masks[lane]);
                    }
                }
            },
        );
        for lane in (0..LANES).filter(|&lane| negative[lane]) {
            for limb in &mut limbs {
                limb[lane] += 1;
                if limb[lane] < base {
                    break;
                }
                limb[lane] = 0;
            }
        }
        limbs.truncate(limbs.iter().rposition(|limb| *limb != [0; LANES]).unwrap_or(0) + 1);
        Numbers { limbs, negative }
    }
}

/// Turns sums, least significant first, into limbs.
pub(super) struct Carrier {
    base: Divisor,
    carry: [u64; LANES],
    pub(super) limbs: Limbs,
}

impl Carrier {
    pub(super) fn new(base: u64, len: usize) -> Self {
        Self { base: Divisor::new(base), carry: [0; LANES], limbs: Vec::with_capacity(len) }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, mut sum: WideSums) {
        sum.add(&self.carry);
        let (carry, limb) = sum.divide(self.base);
        self.carry = carry;
        self.limbs.push(limb);
    }
}
