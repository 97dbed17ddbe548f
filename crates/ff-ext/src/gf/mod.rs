//! One type for every finite field, which picks its representation at run time.

mod dispatch;

use alloc::{
    string::{String, ToString},
    sync::Arc,
    vec,
    vec::Vec,
};
use core::fmt;

use dashu_int::{UBig, ops::BitTest};
pub use dispatch::GfElem;
use dispatch::{Kind, Variant};

use crate::{
    Arithmetic, BinaryField, Error, Extension, ExtensionField, Field, Fp64, FpBig, Poly, Prime,
    Quadratic, Ring,
    extension::check_name,
    poly::irreducible::degree_limit,
    text::{self, Expression, Hex},
};

/// Any finite field, given as F_p or as `F_p[t]/(f)`.
///
/// It works through whichever of the crate's other field types suits p and the degree.
///
/// ```
/// use ff_ext::{Arithmetic, Gf, Prime, Ring};
///
/// let field = Gf::from_polynomial(&Prime::new(431u16)?, "i^2 + 1")?;
/// let a = field.parse("67*i + 304")?;
/// assert_eq!(field.format(&field.square(&a)), "222*i + 3");
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Clone)]
pub struct Gf {
    shared: Arc<Shared>,
    name: Option<Arc<str>>,
}

struct Shared {
    kind: Kind,
    modulus: Vec<UBig>,
    generator: GfElem,
}

impl Gf {
    /// The field with `p` elements.
    pub fn prime(p: &Prime) -> Self {
        let kind = prime_kind(p);
        let generator = dispatch::on_kind!(&kind, field => field.zero().wrap());
        let modulus = vec![UBig::ZERO, UBig::ONE];
        Self { shared: Arc::new(Shared { kind, modulus, generator }), name: None }
    }

    /// A field with `p^degree` elements, by a polynomial that is the same on every call.
    ///
    /// The generator is named `i` if its square is −1, and otherwise `t`.
    ///
    /// # Errors
    /// If the degree is 0 or above the [`limits`](crate::limits).
    pub fn new(p: &Prime, degree: usize) -> Result<Self, Error> {
        Ok(match (degree, word_field(p)) {
            (1, _) => Self::prime(p),
            _ if !p.get().bit(0) => Self::binary(BinaryField::new(degree)?),
            (2, Some(base)) => Self::extension(Quadratic::new(base), Kind::WordQuadratic),
            (2, None) => Self::extension(Quadratic::new(FpBig::new(p)), Kind::BigQuadratic),
            (_, Some(base)) => {
                Self::extension(Extension::of_degree(base, degree)?, Kind::WordExtension)
            }
            (_, None) => {
                Self::extension(Extension::of_degree(FpBig::new(p), degree)?, Kind::BigExtension)
            }
        })
    }

    /// `F_p[t]/(f)`, given the coefficients of f, constant first, each taken mod p.
    ///
    /// # Errors
    /// If f is constant, not monic, reducible, or above the [`limits`](crate::limits).
    pub fn with_modulus(p: &Prime, coefficients: &[UBig]) -> Result<Self, Error> {
        fn lift<F: Field>(base: &F, coefficients: &[UBig]) -> Poly<F> {
            Poly::new(base, coefficients.iter().map(|c| base.reduce(c.as_ibig())).collect())
        }
        let mut modulus: Vec<_> = coefficients.iter().map(|c| c % p.get()).collect();
        while modulus.pop_if(|c| c.is_zero()).is_some() {}
        Ok(match (&modulus[..], word_field(p)) {
            ([constant, leading], _) if leading.is_one() => {
                let field = Self::prime(p);
                let generator = field.neg(&field.reduce(constant.as_ibig()));
                let shared = Arc::new(Shared { kind: prime_kind(p), modulus, generator });
                Self { shared, name: Some("t".into()) }
            }
            (f, _) if !p.get().bit(0) => {
                let mut bits = UBig::ZERO;
                (0..f.len()).rev().filter(|&k| f[k].is_one()).for_each(|k| bits.set_bit(k));
                Self::binary(BinaryField::with_modulus(&bits)?)
            }
            (f, Some(base)) => match (lift(&base, f), f.len()) {
                (f, 3) => Self::extension(Quadratic::with_modulus(base, &f)?, Kind::WordQuadratic),
                (f, _) => Self::extension(Extension::new(base, &f)?, Kind::WordExtension),
            },
            (f, None) => {
                let base = FpBig::new(p);
                match (lift(&base, f), f.len()) {
                    (f, 3) => {
                        Self::extension(Quadratic::with_modulus(base, &f)?, Kind::BigQuadratic)
                    }
                    (f, _) => Self::extension(Extension::new(base, &f)?, Kind::BigExtension),
                }
            }
        })
    }

    /// The field defined by a polynomial mod p in any one variable, such as `t^8+t^4+t^3+t+1`.
    /// The variable names the generator. For p = 2, bit k of a hexadecimal number is the coefficient
    /// of the k-th power, so `0x11b` gives the same field.
    ///
    /// # Errors
    /// If the [text] is malformed, or as [`with_modulus`](Self::with_modulus).
    pub fn from_polynomial(p: &Prime, polynomial: &str) -> Result<Self, Error> {
        let expression = Expression::parse(polynomial)?;
        let name = expression.first_name().unwrap_or("t");
        let base = FpBig::new(p);
        let f = text::polynomial(&base, &expression, name, degree_limit(p.get()), Hex::Bits)?;
        if f.coefficients().len() < 2 {
            return Err(Error::ConstantModulus);
        }
        let coefficients: Vec<_> = f.coefficients().iter().map(|c| base.value(c)).collect();
        Self::with_modulus(p, &coefficients)?.named(name)
    }

    /// The same field, with another name for its generator.
    ///
    /// # Errors
    /// Unless `name` is a letter followed by letters, digits and underscores.
    pub fn named(self, name: &str) -> Result<Self, Error> {
        Ok(Self { name: Some(check_name::<()>(name, &[])?), ..self })
    }

    /// The name of the generator; a plain prime field has none.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The coefficients of the defining polynomial, constant first; for a plain prime field, of t.
    pub fn modulus(&self) -> &[UBig] {
        &self.shared.modulus
    }

    /// The defining polynomial as [`from_polynomial`](Self::from_polynomial) reads it; a plain
    /// prime field has none.
    pub fn polynomial(&self) -> Option<String> {
        Some(text::format_terms(self.modulus().iter().map(ToString::to_string), self.name()?))
    }

    /// The class of t, a root of the defining polynomial.
    pub fn generator(&self) -> GfElem {
        self.shared.generator.clone()
    }

    fn binary(field: BinaryField) -> Self {
        let (bits, generator) = (field.modulus(), field.generator().wrap());
        let modulus = (0..bits.bit_len()).map(|k| bits.bit(k).into()).collect();
        let shared = Arc::new(Shared { kind: Kind::Binary(field), modulus, generator });
        Self { shared, name: Some("t".into()) }
    }

    fn extension<E: ExtensionField<Elem: Variant>>(field: E, kind: fn(E) -> Kind) -> Self {
        let modulus =
            field.modulus().coefficients().iter().map(|c| field.base().index(c)).collect();
        let (generator, name) = (field.generator().wrap(), field.tower().pop().map(|top| top.name));
        Self { shared: Arc::new(Shared { kind: kind(field), modulus, generator }), name }
    }
}

fn word_field(p: &Prime) -> Option<Fp64> {
    Fp64::new(p.to_u64()?).ok()
}

fn prime_kind(p: &Prime) -> Kind {
    word_field(p).map_or_else(|| Kind::Big(FpBig::new(p)), Kind::Word)
}

/// `GF(431)`, or `GF(431)[i]/(i^2 + 1)`.
impl fmt::Display for Gf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.characteristic())?;
        let (Some(name), Some(polynomial)) = (self.name(), self.polynomial()) else {
            return Ok(());
        };
        write!(f, "[{name}]/({polynomial})")
    }
}

impl fmt::Debug for Gf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Gf {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared) || self.shared.kind == other.shared.kind
    }
}

impl Eq for Gf {}
