//! From residues to limbs, in time nearly linear in their number.
//!
//! A node of the tree takes the sum Σ yᵢM/pᵢ of the [remainder theorem](crt) over its own primes and their
//! own product: a [`Leaf`] from the residues, and any other node from its children, by [`Products`]. All
//! of it is in the base of the output, so there is no conversion.

use std::ops::Range;

use dashu_int::ops::BitTest;
use ff_ext::{__shared::crt, UBig, simd::Reals};

use super::{
    fourier::Fourier,
    leaf::{LEAF_PRIMES, Leaf},
    limbs::{balanced, carry, round_and_divide},
    octet::{HALF_BITS, LANES},
    products::{POINTS, Products, Room},
    radix::Base,
    store::Block,
};
use crate::ground::parallel;

/// The most children of a node. Each costs a product at every point, and a further layer two transforms.
const CHILDREN: usize = 14;

pub(super) struct Tree {
    root: Node,
    base: f64,
    fourier: Fourier,
    /// The limbs of M.
    product: Vec<f64>,
}

struct Node {
    /// The limbs of its sum.
    len: usize,
    kind: Kind,
}

enum Kind {
    Leaf(Leaf),
    Branch(Vec<Node>, Products),
}

/// What the nodes share while they are built.
struct Builder<'a> {
    primes: &'a [u64],
    base: Base,
    fourier: Fourier,
}

/// The most leaves below each child of a node that has so many. A power of two fills the transforms.
fn leaves_of_child(leaves: usize) -> usize {
    match leaves.div_ceil(CHILDREN) {
        1 => 1,
        least => least.next_power_of_two().max(4),
    }
}

impl Builder<'_> {
    /// `cofactor` is congruent to the product of all other primes, modulo the `product` of these.
    fn node(&self, range: Range<usize>, product: &UBig, cofactor: &UBig) -> Node {
        // Each yᵢ/pᵢ is under 2²⁴, and the limbs hold four times the sum.
        let bits = product.bit_len() + HALF_BITS + range.len().bit_len() + 2;
        let len = (bits as f64 / (self.base.value as f64).log2()).ceil() as usize;
        let (cofactor, leaves) = (cofactor % product, range.len().div_ceil(LEAF_PRIMES));
        if leaves == 1 {
            let leaf = Leaf::new((self.primes, range), product, &cofactor, self.base, len);
            return Node { len, kind: Kind::Leaf(leaf) };
        }
        let count = leaves.div_ceil(leaves_of_child(leaves));
        let bound = |k: usize| range.start + k * range.len() / count;
        let child = |k: usize| {
            let range = bound(k)..bound(k + 1);
            let own = crt::product(&self.primes[range.clone()]);
            let others = product / &own;
            let node = self.node(range, &own, &(&others % &own * (&cofactor % &own)));
            (node, balanced(&(self.base.pairs)(&others), self.base.value))
        };
        let (children, multipliers): (Vec<Node>, Vec<_>) =
            parallel::map(0..count, child).into_iter().unzip();
        let size = children.iter().map(|child| child.len).fold(POINTS, usize::max);
        let products = Products::sum(&self.fourier, &multipliers, size.next_power_of_two());
        Node { len, kind: Kind::Branch(children, products) }
    }
}

impl Tree {
    pub(super) fn new(primes: &[u64], base: Base) -> Self {
        let leaves = primes.len().div_ceil(LEAF_PRIMES);
        let size = if leaves == 1 { POINTS } else { 64 * leaves_of_child(leaves) };
        let (builder, product) =
            (Builder { primes, base, fourier: Fourier::new(size) }, crt::product(primes));
        Self {
            root: builder.node(0..primes.len(), &product, &UBig::ONE),
            base: base.value as f64,
            fourier: builder.fourier,
            product: balanced(&(base.pairs)(&product), base.value),
        }
    }

    /// The most limbs of an integer.
    pub(super) fn len(&self) -> usize {
        self.root.len
    }

    /// The balanced limbs of each vector of entries in these octets. They must be under M/4 in size.
    pub(super) fn limbs<V: Reals>(
        &self,
        block: &Block,
        octets: Range<usize>,
        room: &mut Room<V>,
    ) -> Vec<Vec<V>> {
        let zero = V::splat(0.0);
        let mut fractions = vec![zero; octets.len() * LANES / V::WIDTH];
        let mut numbers = self.sums(&self.root, block, octets.start, &mut fractions, room);
        for (sums, fraction) in numbers.iter_mut().zip(fractions) {
            V::vectorize(
                #[inline(always)]
                || {
                    let ((high, low), mut owed) = (round_and_divide(fraction, self.base), zero);
                    for (sum, &limb) in sums.iter_mut().zip(&self.product) {
                        *sum = low.neg_mul_add(V::splat(limb), *sum - owed);
                        owed = high * V::splat(limb);
                    }
                    if let Some(sum) = sums.get_mut(self.product.len()) {
                        *sum = *sum - owed;
                    }
                },
            );
            carry(sums, self.base);
            let top = sums.iter().rposition(|limb| limb.lanes() != zero.lanes());
            sums.truncate(top.unwrap_or(0) + 1);
        }
        numbers
    }

    /// The sums of a node without their carries, with its yᵢ/pᵢ added to `fractions`. All entries pass
    /// one node before the next, while its constants are in the cache.
    fn sums<V: Reals>(
        &self,
        node: &Node,
        block: &Block,
        start: usize,
        fractions: &mut [V],
        room: &mut Room<V>,
    ) -> Vec<Vec<V>> {
        let (children, products) = match &node.kind {
            Kind::Leaf(leaf) => return leaf.sums(block, start, fractions),
            Kind::Branch(children, products) => (children, products),
        };
        let mut parts: Vec<_> = children
            .iter()
            .map(|child| self.sums(child, block, start, fractions, room).into_iter())
            .collect();
        let join = |_| {
            let mut parts: Vec<_> = parts.iter_mut().filter_map(Iterator::next).collect();
            parts.iter_mut().for_each(|sums| carry(sums, self.base));
            let blocks: Vec<_> = parts.iter().map(Vec::as_slice).collect();
            products.apply(&self.fourier, &blocks, node.len, room)
        };
        (0..fractions.len()).map(join).collect()
    }
}
