//! Square roots of a discriminant, which name its ideals.
//!
//! The order is `Z[ω]` with ω² + δω + c = 0, where δ = D mod 2 and c = ⌈|D|/4⌉. A root r of that
//! polynomial modulo a gives the ideal (a, ω − r), and b = 2r + δ has b² ≡ D modulo 4a.

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, RemEuclid},
};
use ff_ext::{Arithmetic, Field, Gf, Prime, Ring};

use crate::Discriminant;

impl Discriminant {
    /// δ.
    pub(crate) fn parity(&self) -> u8 {
        self.0.bit(0).into()
    }

    /// c.
    pub(crate) fn constant(&self) -> IBig {
        ((&self.0 + 3u8) >> 2).into()
    }

    /// A root in a prime field whose characteristic is not inert.
    pub(crate) fn root(&self, field: &Gf) -> UBig {
        let (delta, c) = (field.int(self.parity().into()), field.reduce(&self.constant()));
        field.index(&field.solve_quadratic(&delta, &field.neg(&c)).expect("the prime is not inert"))
    }

    /// A root modulo `power` = pᵉ for a split p, by Newton's iteration from the [`root`](Self::root).
    pub(crate) fn lifted_root(&self, field: &Gf, exponent: usize, power: &UBig) -> UBig {
        let root = self.root(field);
        if exponent <= 1 {
            return root;
        }
        let (mut root, modulus) = (IBig::from(root), power.as_ibig());
        let (delta, c) = (self.parity(), self.constant());
        let inverse = field.inverse(&field.reduce(&(&root * 2u8 + delta)));
        let mut inverse = IBig::from(field.index(&inverse.expect("the root is simple")));
        for _ in 0..exponent.next_power_of_two().ilog2() {
            root = (&root - ((&root + delta) * &root + &c) * &inverse) % modulus;
            inverse = (IBig::from(2) - (&root * 2u8 + delta) * &inverse) * &inverse % modulus;
        }
        root.rem_euclid(modulus)
    }

    /// The b in [0, p] with b² ≡ D modulo 4p, unless p is inert.
    pub(crate) fn middle_coefficient(&self, p: &Prime) -> Option<UBig> {
        (self.kronecker(p.get()) >= 0).then(|| {
            let b = self.root(&Gf::prime(p)) * 2u8 + self.parity();
            (p.get() * 2u8 - &b).min(b)
        })
    }
}
