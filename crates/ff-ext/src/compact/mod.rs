//! GF(2⁸) and GF(2¹⁶), with plain integers for elements.

mod field;
mod slices;
mod tables;

use alloc::sync::Arc;

use tables::{Logarithms, Multipliers};

use crate::Error;

/// GF(2⁸) with any modulus. An element is a `u8`, whose bit k is the coefficient of tᵏ.
///
/// It computes as the [`BinaryField`](crate::BinaryField) with that modulus does, and has vector
/// kernels for whole slices. It looks up tables, so its timing depends on the values.
///
/// ```
/// use ff_ext::{Arithmetic, Gf256};
///
/// let aes = Gf256::with_modulus(0x11b)?;
/// assert_eq!(aes.mul(&0x57, &0x83), 0xc1);
///
/// let mut sum = [0, 0, 1];
/// aes.mul_add_slice(&mut sum, 0x57, &[0x83, 0x13, 1])?;
/// assert_eq!(sum, [0xc1, 0xfe, 0x56]);
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Clone)]
pub struct Gf256 {
    shared: Arc<Shared<1>>,
    name: Arc<str>,
}

/// GF(2¹⁶) with any modulus. An element is a `u16`, whose bit k is the coefficient of tᵏ.
///
/// It is used as [`Gf256`] is. Its tables take about 470 kB, which clones share.
///
/// ```
/// use ff_ext::Gf65536;
///
/// let field = Gf65536::with_modulus(0x1100b)?;
/// let mut words = [1, 0x8000];
/// field.scale_slice(&mut words, 2);
/// assert_eq!(words, [2, 0x100b]);
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Clone)]
pub struct Gf65536 {
    shared: Arc<Shared<2>>,
    name: Arc<str>,
}

struct Shared<const N: usize> {
    logarithms: Logarithms,
    multipliers: Multipliers<N>,
}

macro_rules! compact_field {
    ($field:ident, $word:ident) => {
        impl $field {
            /// The field defined by the polynomial whose coefficient of tᵏ is bit k of `modulus`.
            ///
            /// AES uses `0x11b` and most Reed–Solomon codes on bytes `0x11d`; on 16 bits,
            /// `0x1100b` and `0x1002d` are common. The polynomial need not be primitive.
            ///
            /// # Errors
            /// If the polynomial, with its leading term, has the wrong degree or is reducible.
            pub fn with_modulus(modulus: u32) -> Result<Self, Error> {
                let logarithms = Logarithms::new(modulus, $word::BITS as usize)?;
                let multipliers = Multipliers::new(&|k, x| {
                    (logarithms.mul(1 << k, $word::from_ne_bytes(x).into()) as $word).to_ne_bytes()
                });
                Ok(Self { shared: Arc::new(Shared { logarithms, multipliers }), name: "t".into() })
            }

            /// The same field, with another name than `t` for its generator in text.
            ///
            /// # Errors
            /// Unless `name` is a letter followed by letters, digits and underscores.
            pub fn named(self, name: &str) -> Result<Self, Error> {
                Ok(Self { name: crate::extension::check_name::<()>(name, &[])?, ..self })
            }

            /// The defining polynomial, one bit a coefficient.
            pub fn modulus(&self) -> u32 {
                self.shared.logarithms.modulus
            }
        }
    };
}

compact_field!(Gf256, u8);
compact_field!(Gf65536, u16);
