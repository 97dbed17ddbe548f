//! An isogeny of prime degree, together with a point that spans its kernel.

use std::fmt;

use ec_weierstrass::{Curve, Isogeny, Point, limits::KERNEL_SIZE};
use ff_ext::{
    Extension, ExtensionElem, ExtensionField, Field, Poly, PolyRing, Ring, control::Control,
};

use crate::Error;

/// An isogeny of degree ℓ over the field of definition of `E[ℓ]`, made by a
/// [`Torsion`](crate::Torsion).
///
/// It displays as the lines `field`, `kernel point`, `kernel polynomial`, `codomain` and `j`, each
/// followed by a colon and its value.
#[derive(Clone, Debug)]
pub struct KernelIsogeny<F: Field> {
    generator: Point<Extension<F>>,
    map: Isogeny<Extension<F>>,
}

impl<F: Field> KernelIsogeny<F> {
    pub(crate) fn new(
        curve: &Curve<Extension<F>>,
        generator: &Point<Extension<F>>,
        level: u64,
        control: &Control,
    ) -> Result<Self, Error> {
        if level > KERNEL_SIZE as u64 {
            return Err(Error::LevelTooLarge { limit: KERNEL_SIZE as u64 });
        }
        let map = Isogeny::from_torsion_point_with(curve, generator, &level.into(), control)?;
        Ok(Self { generator: generator.clone(), map })
    }

    /// The field of the kernel point and of all coefficients.
    pub fn field(&self) -> &Extension<F> {
        self.map.domain().field()
    }

    /// The polynomial that defines [`field`](Self::field) over the original field, as text in the
    /// letter in which elements are printed; none if the degree is 1.
    pub fn field_polynomial(&self) -> Option<String> {
        let field = self.field();
        let polynomials = PolyRing::new(field.base().clone());
        (field.relative_degree() > 1).then(|| polynomials.format(field.modulus(), &self.letter()))
    }

    /// A generator of the kernel.
    pub fn kernel_point(&self) -> &Point<Extension<F>> {
        &self.generator
    }

    /// The monic polynomial whose roots are the x-coordinates of the kernel.
    pub fn kernel_polynomial(&self) -> Poly<Extension<F>> {
        self.map.kernel_polynomial().expect("an isogeny of prime degree is one step")
    }

    /// Vélu's model of the quotient.
    pub fn codomain(&self) -> &Curve<Extension<F>> {
        self.map.codomain()
    }

    /// The j-invariant of the codomain.
    pub fn j_invariant(&self) -> ExtensionElem<F::Elem> {
        self.codomain().j_invariant()
    }

    /// The map itself, to apply, compose or dualise.
    pub fn map(&self) -> &Isogeny<Extension<F>> {
        &self.map
    }

    fn letter(&self) -> String {
        self.field().format(&self.field().generator())
    }
}

impl<F: Field> fmt::Display for KernelIsogeny<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = self.field();
        write!(out, "field: {:?}", field.base())?;
        if let Some(polynomial) = self.field_polynomial() {
            write!(out, "[{}]/({polynomial})", self.letter())?;
        }
        let (x, y) = self.generator.coordinates().expect("the generator has order ℓ");
        writeln!(out, "\nkernel point: [{}, {}]", field.format(x), field.format(y))?;
        // The variable differs from every generator by more than its case.
        let is_free = |name: &&str| {
            [name.to_lowercase(), name.to_uppercase()].iter().all(|name| field.parse(name).is_err())
        };
        let variable = ["x", "Z", "S"].into_iter().find(is_free).unwrap_or("x_kernel");
        let kernel = PolyRing::new(field.clone()).format(&self.kernel_polynomial(), variable);
        writeln!(out, "kernel polynomial: {kernel}")?;
        write!(out, "codomain: {}\nj: {}", self.codomain(), field.format(&self.j_invariant()))
    }
}
