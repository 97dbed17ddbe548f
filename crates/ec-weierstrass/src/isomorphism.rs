//! Changes of coordinates between Weierstrass equations (Silverman, "The Arithmetic of Elliptic
//! Curves", section III.1).

use ff_ext::{Arithmetic, Element, Field, Poly};

use crate::{Curve, Error, Point};

/// The change of coordinates `x = u²x′ + r`, `y = u³y′ + su²x′ + t`, as the map
/// `(x, y) ↦ (x′, y′)` from one curve to another.
#[derive(Clone, Debug)]
pub struct Isomorphism<F: Field> {
    domain: Curve<F>,
    codomain: Curve<F>,
    parameters: [F::Elem; 4],
    u_inverse: F::Elem,
}

impl<F: Field> Isomorphism<F> {
    /// The change of coordinates `[u, r, s, t]` on `domain`.
    ///
    /// # Errors
    /// If u is 0.
    pub fn new(domain: &Curve<F>, parameters: [F::Elem; 4]) -> Result<Self, Error> {
        let (f, [a1, a2, a3, a4, a6]) = (domain.field(), domain.a());
        let [u, r, s, t] = domain.variables(parameters.each_ref());
        let u_inverse = u.inverse().ok_or(Error::ZeroScale)?.into_value();
        let unscaled = [
            (1, a1 + s + s),
            (2, a2 + 3 * r - s * (s + a1)),
            (3, a3 + r * a1 + t + t),
            (4, a4 + r * (a2 + a2 + 3 * r) - s * (a3 + r * a1 + t + t) - t * a1),
            (6, a6 + r * (a4 + r * (a2 + r)) - t * (a3 + r * a1 + t)),
        ];
        let coefficients =
            unscaled.map(|(weight, a)| f.mul(a.value(), &f.pow_u64(&u_inverse, weight)));
        let mut codomain = Curve::new(f.clone(), coefficients)?;
        codomain.known_order.clone_from(&domain.known_order);
        Ok(Self { domain: domain.clone(), codomain, parameters, u_inverse })
    }

    /// The curve on which the map begins.
    pub fn domain(&self) -> &Curve<F> {
        &self.domain
    }

    /// The curve on which the map ends.
    pub fn codomain(&self) -> &Curve<F> {
        &self.codomain
    }

    /// `[u, r, s, t]`.
    pub fn parameters(&self) -> &[F::Elem; 4] {
        &self.parameters
    }

    /// The image of a point of the domain.
    pub fn apply(&self, p: &Point<F>) -> Point<F> {
        let Some((x, y)) = p.coordinates() else { return Point::infinity() };
        let [_, r, s, t] = &self.parameters;
        let [x, y, r, s, t, v] = self.domain.variables([x, y, r, s, t, &self.u_inverse]);
        let (x, vv) = (x - r, v.square());
        Point::affine((&x * &vv).into_value(), ((y - s * x - t) * vv * v).into_value())
    }

    /// The inverse map.
    pub fn inverse(&self) -> Self {
        let [u, r, s, t] = &self.parameters;
        let [r, s, t, v] = self.domain.variables([r, s, t, &self.u_inverse]);
        let vv = v.square();
        let [r, s, t] = [-r * &vv, -s * v, (r * s - t) * vv * v].map(Element::into_value);
        let parameters = [self.u_inverse.clone(), r, s, t];
        let (domain, codomain) = (self.codomain.clone(), self.domain.clone());
        Self { domain, codomain, parameters, u_inverse: u.clone() }
    }
}

impl<F: Field> Curve<F> {
    /// All isomorphisms to `other` that are defined over the field; none if the fields differ.
    pub fn isomorphisms(&self, other: &Self) -> Vec<Isomorphism<F>> {
        if self.field() != other.field() || self.j_invariant() != other.j_invariant() {
            return Vec::new();
        }
        // Each of u, r, s and t in turn is a common root of the transformation rules that involve
        // no later one. This needs no division, so it holds in every characteristic.
        let f = self.field();
        let ([a1, a2, a3, a4, _], [b2, b4, b6, b8]) = (self.coefficients(), self.b_invariants());
        let ([new1, new2, new3, new4, new6], new_b) = (other.coefficients(), other.b_invariants());
        let ([c4, c6], [new_c4, new_c6]) = (self.c_invariants(), other.c_invariants());
        let binomial = |old: &F::Elem, new: &F::Elem, weight| {
            let mut coefficients = vec![f.zero(); weight + 1];
            (coefficients[0], coefficients[weight]) = (f.neg(old), new.clone());
            coefficients
        };
        let times = |n, a| f.mul(&f.int(n), a);
        let mut found = Vec::new();
        for u in self.common_roots(vec![
            binomial(&c4, &new_c4, 4),
            binomial(&c6, &new_c6, 6),
            binomial(self.discriminant(), other.discriminant(), 12),
        ]) {
            let gap = |old: &F::Elem, new, weight| f.sub(old, &f.mul(new, &f.pow_u64(&u, weight)));
            for r in self.common_roots(vec![
                vec![gap(b2, &new_b[0], 2), f.int(12)],
                vec![gap(b4, &new_b[1], 4), b2.clone(), f.int(6)],
                vec![gap(b6, &new_b[2], 6), times(2, b4), b2.clone(), f.int(4)],
                vec![gap(b8, &new_b[3], 8), times(3, b6), times(3, b4), b2.clone(), f.int(3)],
            ]) {
                let [a1, a2, a3, a4, x] = self.variables([a1, a2, a3, a4, &r]);
                let (shifted_a2, side) = (a2 + 3 * x, a1 * x + a3);
                let derivative = a4 + x * (a2 + &shifted_a2);
                for s in self.common_roots(vec![
                    vec![gap(a1.value(), new1, 1), f.int(2)],
                    vec![gap(shifted_a2.value(), new2, 2), (-a1).into_value(), f.int(-1)],
                ]) {
                    let [slope] = self.variables([&s]);
                    let (constant, linear) = (&derivative - slope * &side, -a1 - slope - slope);
                    for t in self.common_roots(vec![
                        vec![gap(side.value(), new3, 3), f.int(2)],
                        vec![gap(constant.value(), new4, 4), linear.into_value()],
                        vec![gap(&self.cubic_side(&r), new6, 6), (-&side).into_value(), f.int(-1)],
                    ]) {
                        found.extend(Isomorphism::new(self, [u.clone(), r.clone(), s.clone(), t]));
                    }
                }
            }
        }
        found
    }

    /// Whether the two curves are isomorphic over their field, and not only over its closure.
    pub fn is_isomorphic(&self, other: &Self) -> bool {
        !self.isomorphisms(other).is_empty()
    }

    /// The automorphisms that are defined over the field: 2, 4, 6, 8, 12 or 24 of them.
    pub fn automorphisms(&self) -> Vec<Isomorphism<F>> {
        self.isomorphisms(self)
    }

    /// The map to a model `y² = x³ + a₄x + a₆` with u = 1; none in characteristic 2 and 3.
    pub fn to_short(&self) -> Option<Isomorphism<F>> {
        let f = self.field();
        self.complete_square(f.div(&self.b_invariants()[0], &f.int(-12))?)
    }

    /// The map that moves x by r and clears a₁ and a₃; none in characteristic 2.
    pub(crate) fn complete_square(&self, r: F::Elem) -> Option<Isomorphism<F>> {
        let f = self.field();
        let factor = f.inverse(&f.int(-2))?;
        let (s, t) =
            (f.mul(&self.coefficients()[0], &factor), f.mul(&self.linear_side(&r), &factor));
        Isomorphism::new(self, [f.one(), r, s, t]).ok()
    }

    /// The common roots of polynomials that are not all zero.
    fn common_roots(&self, equations: Vec<Vec<F::Elem>>) -> Vec<F::Elem> {
        let ring = self.polynomials();
        let polynomials = equations.into_iter().map(|c| Poly::new(self.field(), c));
        let gcd = polynomials.fold(ring.zero(), |gcd, next| ring.gcd(&gcd, &next));
        let roots = ring.roots(&gcd).expect("one equation is not trivial");
        roots.into_iter().map(|(root, _)| root).collect()
    }
}
