//! Exact products of integer polynomials, by transforms modulo several primes.

use alloc::{vec, vec::Vec};

use super::{
    InstructionSet, Kernel, Lanes, Ntt,
    lanes::{NARROW_BITS, run_on},
    words::multiply_blocks,
};

/// The primes are 1 modulo 2 to this power, which bounds the number of vectors in a product.
const LOG_ORDER: usize = 30;

/// Longer coefficients are cut into words, since remaindering costs the square of their length.
const MAX_LIMBS: usize = 14;

const PRIME_COUNT: usize = (128 * MAX_LIMBS + 64) / 47 + 1;

pub(super) struct TransformPrime {
    pub(super) prime: u64,
    /// Roots of unity of orders 1, 2, 4, …, each the square of the next.
    pub(super) roots: [u64; LOG_ORDER + 1],
    /// Entry j is −(p₀⋯pⱼ₋₁)/P, with P the product of all earlier primes; the prime's own is 1/P.
    garner: [u64; PRIME_COUNT],
}

const fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (a as u128 * b as u128 % modulus as u128) as u64
}

const fn pow_mod(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut power = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = mul_mod(power, base, modulus);
        }
        (base, exponent) = (mul_mod(base, base, modulus), exponent / 2);
    }
    power
}

/// By Proth's theorem, n = k·2³⁰ + 1 < 2⁶⁰ is prime if 3^((n−1)/2) ≡ −1, and then 3 is a non-square.
pub(super) static PRIMES: [TransformPrime; PRIME_COUNT] = {
    let mut table = [const {
        TransformPrime { prime: 0, roots: [0; LOG_ORDER + 1], garner: [0; PRIME_COUNT] }
    }; PRIME_COUNT];
    let (mut prime, mut found) = ((1 << NARROW_BITS) + 1, 0);
    while found < PRIME_COUNT {
        prime -= 1 << LOG_ORDER;
        if prime % 3 != 2 || pow_mod(3, prime / 2, prime) != prime - 1 {
            continue;
        }
        table[found].prime = prime;
        table[found].roots[LOG_ORDER] = pow_mod(3, prime >> LOG_ORDER, prime);
        let mut k = LOG_ORDER;
        while k > 0 {
            table[found].roots[k - 1] = pow_mod(table[found].roots[k], 2, prime);
            k -= 1;
        }
        let mut product = 1;
        while k < found {
            table[found].garner[k] = product;
            product = mul_mod(product, table[k].prime, prime);
            k += 1;
        }
        let inverse = pow_mod(product, prime - 2, prime);
        table[found].garner[found] = inverse;
        while k > 0 {
            k -= 1;
            table[found].garner[k] = mul_mod(table[found].garner[k], prime - inverse, prime);
        }
        found += 1;
    }
    table
};

/// The product of two polynomials whose coefficients are below 2^`bits` and take `limbs` words each.
///
/// Returns the coefficients' little-endian words, and how many each takes. Passing one slice twice
/// saves a transform.
pub(crate) fn convolve_integers(
    a: &[u64],
    b: &[u64],
    limbs: usize,
    bits: usize,
) -> (Vec<u64>, usize) {
    convolve_on(InstructionSet::active(), a, b, limbs, bits)
}

pub(super) fn convolve_on(
    set: InstructionSet,
    a: &[u64],
    b: &[u64],
    limbs: usize,
    bits: usize,
) -> (Vec<u64>, usize) {
    let Some(log_terms) = (a.len().min(b.len()) / limbs).checked_ilog2() else {
        return (Vec::new(), 1);
    };
    let product_bits = 2 * bits + log_terms as usize + 1;
    let stride = product_bits.div_ceil(64);
    if limbs <= MAX_LIMBS {
        // Together the primes fall short of 48 bits each by less than one bit.
        let primes = &PRIMES[..(product_bits + 1).div_ceil(48)];
        return (
            run_on(set, primes[0].prime, Product { a, b, limbs, bits, primes, stride }),
            stride,
        );
    }
    let spacing = 2 * limbs - 1;
    let spread = |words: &[u64]| {
        let mut spread = vec![0; words.len() / limbs * spacing - (limbs - 1)];
        for (slot, coefficient) in spread.chunks_mut(spacing).zip(words.chunks(limbs)) {
            slot[..limbs].copy_from_slice(coefficient);
        }
        spread
    };
    let left = spread(a);
    let right = (!core::ptr::eq(a, b)).then(|| spread(b));
    let (pieces, width) = convolve_on(set, &left, right.as_ref().unwrap_or(&left), 1, 64);
    let mut words = Vec::with_capacity(pieces.len() / (width * spacing) * stride);
    for pieces in pieces.chunks(width * spacing) {
        let mut carry = 0u128;
        for place in 0..stride {
            for word in (0..width).filter(|&word| word <= place && place - word < spacing) {
                carry += u128::from(pieces[(place - word) * width + word]);
            }
            words.push(carry as u64);
            carry >>= 64;
        }
    }
    (words, stride)
}

struct Product<'a> {
    a: &'a [u64],
    b: &'a [u64],
    limbs: usize,
    bits: usize,
    primes: &'a [TransformPrime],
    stride: usize,
}

impl Product<'_> {
    fn chunk_count(&self) -> usize {
        self.bits.div_ceil(48).max(1)
    }

    /// The coefficients in 48-bit chunks, indexed by vector, then chunk, then lane.
    fn chunks(&self, words: &[u64], width: usize) -> Vec<u64> {
        let count = self.chunk_count();
        let mut chunks = vec![0; (words.len() / self.limbs).next_multiple_of(width) * count];
        for (group, slots) in words.chunks(self.limbs * width).zip(chunks.chunks_mut(count * width))
        {
            for (lane, coefficient) in group.chunks(self.limbs).enumerate() {
                let word = |k: usize| u128::from(coefficient.get(k).copied().unwrap_or(0));
                for chunk in 0..count {
                    let (k, shift) = (chunk * 48 / 64, chunk * 48 % 64);
                    slots[chunk * width + lane] =
                        ((word(k) | word(k + 1) << 64) >> shift) as u64 & ((1 << 48) - 1);
                }
            }
        }
        chunks
    }

    /// Reduces a factor and transforms it as a polynomial in x^WIDTH.
    fn transform<L: Lanes>(
        &self,
        ntt: &Ntt<L>,
        chunks: &[u64],
        data: &mut [L::Elem],
        points: usize,
    ) {
        let (lanes, step) = (*ntt.ring(), self.chunk_count() * L::WIDTH);
        lanes.vectorize(
            #[inline(always)]
            || {
                let radix = lanes.splat(1 << 48);
                for (value, group) in data.iter_mut().zip(chunks.chunks(step)) {
                    *value = lanes.load(&group[step - L::WIDTH..]);
                    for chunk in group.chunks(L::WIDTH).rev().skip(1) {
                        *value = lanes.add_loose(&lanes.mul(value, &radix), &lanes.load(chunk));
                    }
                    *value = lanes.settle(value);
                }
            },
        );
        ntt.forward(data, chunks.len() / step, points);
    }
}

impl Kernel for Product<'_> {
    type Output = Vec<u64>;
    const MODULUS_BITS: u32 = NARROW_BITS;

    fn run<L: Lanes>(self, lanes: L) -> Vec<u64> {
        let (width, count) = (L::WIDTH, self.primes.len());
        let len = (self.a.len() + self.b.len()) / self.limbs - 1;
        let vectors = len.div_ceil(width);
        let size = vectors.next_power_of_two().max(width).max(2);
        let points = vectors.next_multiple_of(width.max(size / 16));
        let a = self.chunks(self.a, width);
        let b = (!core::ptr::eq(self.a, self.b)).then(|| self.chunks(self.b, width));
        let mut left = vec![lanes.zero(); size];
        let mut right = vec![lanes.zero(); if b.is_some() { size } else { 0 }];
        // Mixed-radix digits, indexed by vector, then prime, then lane.
        let mut digits = vec![0; vectors * count * width];
        for (index, table) in self.primes.iter().enumerate() {
            let lanes = lanes.with_modulus(table.prime);
            let mut constants = [lanes.zero(); PRIME_COUNT];
            let splat_all = |constants: &mut [L::Elem], words: &[u64]| {
                lanes.vectorize(
                    #[inline(always)]
                    || {
                        for (constant, &word) in constants.iter_mut().zip(words) {
                            *constant = lanes.splat(word);
                        }
                    },
                );
            };
            let orders = size.ilog2() as usize + 1;
            splat_all(&mut constants, &table.roots[..orders]);
            let ntt =
                Ntt::from_roots(lanes, &constants[..orders], lanes.splat(table.prime / 2 + 1));
            self.transform(&ntt, &a, &mut left, points);
            if let Some(b) = &b {
                self.transform(&ntt, b, &mut right, points);
            }
            multiply_blocks(&ntt, &mut left[..points], b.is_some().then_some(&right));
            ntt.inverse(&mut left, points);
            splat_all(&mut constants, &table.garner[..=index]);
            lanes.vectorize(
                #[inline(always)]
                || {
                    constants[index] = lanes.mul(&constants[index], &ntt.normalizer(size));
                    let mut terms = [lanes.zero(); PRIME_COUNT];
                    for (value, digits) in left.iter().zip(digits.chunks_mut(count * width)) {
                        for (term, earlier) in
                            terms[..index].iter_mut().zip(digits.chunks(L::WIDTH))
                        {
                            *term = lanes.load(earlier);
                        }
                        terms[index] = *value;
                        let digit = lanes.dot(&terms[..=index], &constants);
                        lanes.store(&digit, &mut digits[index * width..]);
                    }
                },
            );
        }
        let mut words = vec![0u64; len * self.stride];
        for (group, digits) in
            words.chunks_mut(self.stride * width).zip(digits.chunks(count * width))
        {
            for (lane, words) in group.chunks_mut(self.stride).enumerate() {
                for (index, table) in self.primes.iter().enumerate().rev() {
                    let used = ((count - index) * 48).div_ceil(64).min(self.stride);
                    let mut carry = digits[index * width + lane];
                    for word in &mut words[..used] {
                        (*word, carry) = word.carrying_mul(table.prime, carry);
                    }
                }
            }
        }
        words
    }
}
