//! What a compact field works out once: logarithms, and the maps that multiply by a constant.

use alloc::{boxed::Box, vec, vec::Vec};

use dashu_int::UBig;

use crate::{BinaryField, Error, simd::LinearMap};

/// Logarithms to the least generator g of the units, in a field of at most 2¹⁶ elements.
pub(super) struct Logarithms {
    pub(super) modulus: u32,
    pub(super) order: UBig,
    logarithms: Box<[u16]>,
    /// Two periods of the powers of g, so that a sum of logarithms needs no reduction.
    powers: Box<[u16]>,
}

impl Logarithms {
    pub(super) fn new(modulus: u32, degree: usize) -> Result<Self, Error> {
        match modulus.checked_ilog2().unwrap_or(0) as usize {
            0 => return Err(Error::ConstantModulus),
            found if found != degree => return Err(Error::WrongDegree { expected: degree, found }),
            _ => BinaryField::with_modulus(&modulus.into())?,
        };
        let times = |a: u16, b: u16| {
            let horner = |sum: u32, k: u32| {
                (sum << 1) ^ ((sum >> (degree - 1)) * modulus) ^ u32::from(a * (b >> k & 1))
            };
            (0..=b.ilog2()).rev().fold(0, horner) as u16
        };
        let cycle = |g| -> Vec<u16> {
            core::iter::successors(Some(1), |&a| Some(times(a, g)).filter(|&a| a != 1)).collect()
        };
        let units = (1 << degree) - 1;
        let powers = (2..=units as u16).map(cycle).find(|powers| powers.len() == units);
        let powers = powers.expect("the units of a finite field are cyclic");
        let mut logarithms = vec![0; units + 1].into_boxed_slice();
        for (k, &power) in powers.iter().enumerate() {
            logarithms[usize::from(power)] = k as u16;
        }
        Ok(Self { modulus, order: (units + 1).into(), logarithms, powers: powers.repeat(2).into() })
    }

    #[inline]
    fn of(&self, a: u16) -> usize {
        self.logarithms[usize::from(a)].into()
    }

    #[inline]
    fn units(&self) -> usize {
        self.logarithms.len() - 1
    }

    #[inline]
    pub(super) fn mul(&self, a: u16, b: u16) -> u16 {
        if a == 0 || b == 0 { 0 } else { self.powers[self.of(a) + self.of(b)] }
    }

    #[inline]
    pub(super) fn inverse(&self, a: u16) -> Option<u16> {
        (a != 0).then(|| self.powers[self.units() - self.of(a)])
    }

    pub(super) fn pow(&self, a: u16, exponent: u64) -> u16 {
        let units = self.units() as u64;
        match a {
            0 => (exponent == 0).into(),
            _ => self.powers[(exponent % units * self.of(a) as u64 % units) as usize],
        }
    }
}

/// The products by each value of each byte of a constant. They add up to the product by it.
pub(super) struct Multipliers<const N: usize>(Box<[LinearMap<N>]>);

impl<const N: usize> Multipliers<N> {
    /// `times(k, x)` is `tᵏx`.
    pub(super) fn new(times: &dyn Fn(usize, [u8; N]) -> [u8; N]) -> Self {
        let mut maps = vec![LinearMap::ZERO; 256 * N].into_boxed_slice();
        for k in 0..8 * N {
            let (map, bit) = (LinearMap::new(&|x| times(k, x)), 1 << (k % 8));
            let values = &mut maps[256 * (k / 8)..];
            for lower in 0..bit {
                values[bit + lower] = values[lower];
                values[bit + lower].add(&map);
            }
        }
        Self(maps)
    }

    #[inline]
    pub(super) fn by(&self, factor: u16) -> LinearMap<N> {
        let [low, high] = factor.to_le_bytes().map(usize::from);
        let mut map = self.0[low];
        if N == 2 {
            map.add(&self.0[256 + high]);
        }
        map
    }
}
