//! A linear map, in the forms that the kernels read.

use core::array::from_fn;

/// An F₂-linear map from bytes to bytes.
#[derive(Clone, Copy)]
pub(super) struct ByteMap {
    /// Its matrix as GFNI takes it: byte 7 − i marks the bits whose sum is bit i of the image.
    pub(super) matrix: u64,
    /// The images of the 16 low nibbles, and of the 16 high ones.
    pub(super) nibbles: [[u8; 16]; 2],
}

impl ByteMap {
    /// The map that takes bit k to `images[k]`.
    fn new(images: [u8; 8]) -> Self {
        let row = |i: usize| (0..8).fold(0, |row, k| row | (images[k] >> i & 1) << k);
        let image = |x: usize| (0..8).fold(0, |sum, k| sum ^ (images[k] * (x >> k & 1) as u8));
        Self {
            matrix: u64::from_be_bytes(from_fn(row)),
            nibbles: [from_fn(image), from_fn(|x| image(x << 4))],
        }
    }
}

/// An F₂-linear map on words: entry `[i][j]` is what byte j gives to byte i, in memory order.
#[derive(Clone, Copy)]
pub(crate) struct LinearMap<const N: usize>(pub(super) [[ByteMap; N]; N]);

impl<const N: usize> LinearMap<N> {
    pub(crate) const ZERO: Self = Self([[ByteMap { matrix: 0, nibbles: [[0; 16]; 2] }; N]; N]);

    /// The map that agrees with `image` on the words that have one bit set.
    pub(crate) fn new(image: &dyn Fn([u8; N]) -> [u8; N]) -> Self {
        let unit = |byte: usize, bit: usize| from_fn(|j| u8::from(j == byte) << bit);
        Self(from_fn(|i| from_fn(|j| ByteMap::new(from_fn(|bit| image(unit(j, bit))[i])))))
    }

    #[inline]
    pub(crate) fn add(&mut self, other: &Self) {
        for (sum, term) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            sum.matrix ^= term.matrix;
            for (y, x) in sum.nibbles.iter_mut().zip(term.nibbles) {
                *y = (u128::from_ne_bytes(*y) ^ u128::from_ne_bytes(x)).to_ne_bytes();
            }
        }
    }
}
