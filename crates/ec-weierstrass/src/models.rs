//! Montgomery's and Edwards' models, and the maps between their points and those of a [`Curve`]
//! (Bernstein, Birkner, Joye, Lange and Peters, "Twisted Edwards curves", Theorem 3.2).

use ff_ext::{Element, Field, text};

use crate::{Curve, Error, Isomorphism, Point, coefficient_list};

const BINARY: Error = Error::NoModel("they exist only in odd characteristic");

/// The curve `By² = x³ + Ax² + x`, together with a Weierstrass [`Curve`] that is isomorphic to it.
///
/// ```
/// use ec_weierstrass::{Curve, MontgomeryModel, ff_ext::{Arithmetic, Fp64}};
///
/// let field = Fp64::new(1009)?;
/// let model = MontgomeryModel::new(field.clone(), field.int(6), field.int(1))?;
/// assert_eq!(*model.curve(), Curve::from_integers(field.clone(), [0, 6, 0, 1, 0])?);
/// assert!(MontgomeryModel::of_curve(&Curve::from_integers(field, [-3, 4])?).is_err());
/// # Ok::<(), ec_weierstrass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MontgomeryModel<F: Field> {
    coefficients: [F::Elem; 2],
    /// From the curve to `y² = x³ + ABx² + B²x`, whose point (x, y) is (x/B, y/B²) here.
    map: Isomorphism<F>,
}

/// The twisted Edwards curve `ax² + y² = 1 + dx²y²`, together with a Weierstrass [`Curve`] that is
/// birational to it. The order of that is the order of the group.
#[derive(Clone, Debug)]
pub struct EdwardsModel<F: Field> {
    coefficients: [F::Elem; 2],
    montgomery: MontgomeryModel<F>,
}

fn parse_list<F: Field>(field: &F, text: &str) -> Result<Vec<F::Elem>, Error> {
    let entries = coefficient_list::entries(text);
    Ok(entries.iter().map(|entry| text::parse_element(field, entry)).collect::<Result<_, _>>()?)
}

impl<F: Field> MontgomeryModel<F> {
    /// The model with these A and B. Its [`curve`](Self::curve) is `y² = x³ + ABx² + B²x`.
    ///
    /// # Errors
    /// In characteristic 2, or if B(A² − 4) is 0.
    pub fn new(field: F, a: F::Elem, b: F::Elem) -> Result<Self, Error> {
        let f = &field;
        if f.is_zero(&f.int(2)) {
            return Err(BINARY);
        }
        let curve =
            Curve::new(f.clone(), [f.zero(), f.mul(&a, &b), f.zero(), f.square(&b), f.zero()])?;
        let map = Isomorphism::new(&curve, [f.one(), f.zero(), f.zero(), f.zero()])?;
        Ok(Self { coefficients: [a, b], map })
    }

    /// The model written as `A,B`, or as `A` for B = 1, in the way of [`Curve::parse`].
    ///
    /// # Errors
    /// If the text is not such a list, or as for [`new`](Self::new).
    pub fn parse(field: F, text: &str) -> Result<Self, Error> {
        match &parse_list(&field, text)?[..] {
            [a] => Self::new(field.clone(), a.clone(), field.one()),
            [a, b] => Self::new(field, a.clone(), b.clone()),
            other => Err(Error::ModelCoefficientCount(other.len())),
        }
    }

    /// A model of this curve over its field. If the curve is `y² = x³ + Ax² + x`, it has that A and
    /// B = 1.
    ///
    /// # Errors
    /// [`Error::NoModel`], with the reason.
    pub fn of_curve(curve: &Curve<F>) -> Result<Self, Error> {
        let f = curve.field();
        if curve.has_characteristic(2) {
            return Err(BINARY);
        }
        let roots = curve.polynomials().roots(&curve.two_torsion_polynomial())?;
        if roots.is_empty() {
            return Err(Error::NoModel(
                "the curve has no point of order 2, so its order is odd; use an extension of degree 3",
            ));
        }
        // With a point of order 2 at the origin, the curve is y² = x³ + a₂x² + a₄x, and B² = a₄.
        let mut models = roots.into_iter().filter_map(|(root, _)| {
            let map = curve.complete_square(root)?;
            let [_, a2, _, a4, _] = map.codomain().coefficients();
            let root = f.sqrt(a4)?;
            let b = [f.neg(&root), root].into_iter().min_by_key(|b| f.index(b))?;
            Some(Self { coefficients: [f.div(a2, &b)?, b], map })
        });
        models.next().ok_or(Error::NoModel(
            "at no point of order 2 is the derivative of the cubic a square, so neither the curve nor \
             its twist has a point of order 4; if 4 divides the order, a 2-isogenous curve has one",
        ))
    }

    /// `[A, B]`.
    pub fn coefficients(&self) -> &[F::Elem; 2] {
        &self.coefficients
    }

    /// The Weierstrass curve.
    pub fn curve(&self) -> &Curve<F> {
        self.map.domain()
    }

    /// The point of the [`curve`](Self::curve) that belongs to (x, y).
    ///
    /// # Errors
    /// If (x, y) is not on the model.
    pub fn to_curve(&self, x: &F::Elem, y: &F::Elem) -> Result<Point<F>, Error> {
        let [b, x, y] = self.curve().variables([&self.coefficients[1], x, y]);
        let point = self.map.codomain().point((b * x).into_value(), (b * b * y).into_value())?;
        Ok(self.map.inverse().apply(&point))
    }

    /// The (x, y) that belongs to a point of the [`curve`](Self::curve), unless that is the identity.
    #[allow(clippy::wrong_self_convention, reason = "the inverse of `to_curve`")]
    pub fn from_curve(&self, point: &Point<F>) -> Option<[F::Elem; 2]> {
        let image = self.map.apply(point);
        let (x, y) = image.coordinates()?;
        let [b, x, y] = self.curve().variables([&self.coefficients[1], x, y]);
        let inverse = b.inverse()?;
        Some([x * &inverse, y * inverse.square()].map(Element::into_value))
    }
}

impl<F: Field> EdwardsModel<F> {
    /// The model with these a and d. Its [`curve`](Self::curve) is that of the [`MontgomeryModel`] with
    /// A = 2(a + d)/(a − d) and B = 4/(a − d).
    ///
    /// # Errors
    /// In characteristic 2, or if ad(a − d) is 0.
    pub fn new(field: F, a: F::Elem, d: F::Elem) -> Result<Self, Error> {
        let f = &field;
        let half_b = f.div(&f.int(2), &f.sub(&a, &d)).ok_or(Error::Singular)?;
        let (first, second) = (f.mul(&f.add(&a, &d), &half_b), f.double(&half_b));
        Ok(Self { montgomery: MontgomeryModel::new(field, first, second)?, coefficients: [a, d] })
    }

    /// The model written as `a,d`, in the way of [`Curve::parse`].
    ///
    /// # Errors
    /// If the text is not such a list, or as for [`new`](Self::new).
    pub fn parse(field: F, text: &str) -> Result<Self, Error> {
        match &parse_list(&field, text)?[..] {
            [a, d] => Self::new(field, a.clone(), d.clone()),
            other => Err(Error::ModelCoefficientCount(other.len())),
        }
    }

    /// A model of this curve over its field. There is one just if there is a Montgomery model.
    ///
    /// # Errors
    /// [`Error::NoModel`], with the reason.
    pub fn of_curve(curve: &Curve<F>) -> Result<Self, Error> {
        MontgomeryModel::of_curve(curve).map(Self::from)
    }

    /// `[a, d]`.
    pub fn coefficients(&self) -> &[F::Elem; 2] {
        &self.coefficients
    }

    /// The Weierstrass curve.
    pub fn curve(&self) -> &Curve<F> {
        self.montgomery.curve()
    }

    /// The point of the [`curve`](Self::curve) that belongs to (x, y). (0, 1) gives the identity.
    ///
    /// # Errors
    /// If (x, y) is not on the model.
    pub fn to_curve(&self, x: &F::Elem, y: &F::Elem) -> Result<Point<F>, Error> {
        let (f, [a, d]) = (self.curve().field(), &self.coefficients);
        let [a, d, x, y] = self.curve().variables([a, d, x, y]);
        if !(a * x.square() + y.square() - 1 - d * (x * y).square()).is_zero() {
            return Err(Error::NotOnCurve);
        }
        let Some(u) = (1 - y).inverse().map(|inverse| (1 + y) * inverse) else {
            return Ok(Point::infinity());
        };
        // At x = 0 this is the point (0, −1), of order 2.
        self.montgomery
            .to_curve(u.value(), &f.div(u.value(), x.value()).unwrap_or_else(|| f.zero()))
    }

    /// The (x, y) that belongs to a point of the [`curve`](Self::curve). Up to four points, of order 2
    /// and 4, lie at infinity on the model and have none; there are none such if a is a square and d is
    /// not.
    #[allow(clippy::wrong_self_convention, reason = "the inverse of `to_curve`")]
    pub fn from_curve(&self, point: &Point<F>) -> Option<[F::Elem; 2]> {
        let f = self.curve().field();
        let Some([u, v]) = self.montgomery.from_curve(point) else {
            return Some([f.zero(), f.one()]);
        };
        let x = if f.is_zero(&u) { f.zero() } else { f.div(&u, &v)? };
        Some([x, f.div(&f.sub(&u, &f.one()), &f.add(&u, &f.one()))?])
    }
}

/// With a = (A + 2)/B and d = (A − 2)/B, and the same Weierstrass curve.
impl<F: Field> From<MontgomeryModel<F>> for EdwardsModel<F> {
    fn from(montgomery: MontgomeryModel<F>) -> Self {
        let [a, b] = montgomery.curve().variables(montgomery.coefficients.each_ref());
        Self { coefficients: [(a + 2) / b, (a - 2) / b].map(Element::into_value), montgomery }
    }
}

/// With the same Weierstrass curve.
impl<F: Field> From<EdwardsModel<F>> for MontgomeryModel<F> {
    fn from(edwards: EdwardsModel<F>) -> Self {
        edwards.montgomery
    }
}
