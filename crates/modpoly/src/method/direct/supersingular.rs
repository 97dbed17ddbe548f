//! Counting supersingular j-invariants, and finding one: steps 1 to 3 of Algorithm 2.
//!
//! ```
//! use modpoly::{ff_ext::{Gf, Prime, Ring}, supersingular};
//!
//! let p = Prime::new(1009u16)?;
//! assert_eq!(supersingular::count(&p), 84u8.into());
//! assert_eq!(supersingular::inert_discriminant(&p), -11);
//! let field = Gf::new(&p, 2)?;
//! assert_eq!(supersingular::j_invariant(&field)?, field.parse("-2^15")?);
//! # Ok::<(), modpoly::Error>(())
//! ```

use ff_ext::{Arithmetic, Field, FpBig, PolyRing, Prime, UBig};

use crate::{Control, Error, class};

/// S(p), the number of supersingular j-invariants in characteristic p.
pub fn count(p: &Prime) -> UBig {
    ec_weierstrass::supersingular_count(p.get())
}

/// The discriminant D < 0 of least absolute value in whose order p is inert.
pub fn inert_discriminant(p: &Prime) -> i64 {
    if p.to_u64() == Some(2) {
        return -3;
    }
    let field = FpBig::new(p);
    let mut discriminants = (1..).flat_map(|k| [1 - 4 * k, -4 * k]);
    discriminants.find(|&d| !field.is_square(&field.int(d))).expect("there is a non-residue")
}

/// A supersingular j-invariant: the first root of the class polynomial of the
/// [`inert_discriminant`].
///
/// # Errors
/// If the field has odd degree and holds none of the roots, which all lie in F_p².
pub fn j_invariant<F: Field>(field: &F) -> Result<F::Elem, Error> {
    let discriminant = inert_discriminant(&Prime::new(field.characteristic().clone())?);
    let (order, control) = (class::forms::discriminant(&discriminant.into())?, &Control::new());
    let class_polynomial = class::Hilbert::new(&order, false, control)?.direct(control)?;
    let ring = PolyRing::new(field.clone());
    let roots =
        ring.roots(&ring.poly(class_polynomial.iter().map(|c| field.reduce(c)).collect()))?;
    roots.into_iter().next().map(|(root, _)| root).ok_or_else(|| {
        Error::InvalidArgument(format!(
            "the class polynomial of discriminant {discriminant} has no root in this field; use one \
             of even degree"
        ))
    })
}
