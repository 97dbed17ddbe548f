//! The derivatives of Y by X at one simple root of Φ(x, Y), without a second descent.
//!
//! Just one root of each polynomial of the descent lies over a simple root, so it is found by linear
//! equations. Weber's polynomial gives its derivatives, and the chain rule carries them down again.

use std::array;

use ff_ext::{Arithmetic, Field, coefficients::powers};

use super::{
    cubic::{Cubic, Triple, cofactors},
    value::{Trail, Twisted, Value, integer, signed_power},
};
use crate::Partials;

impl Value {
    /// dY/dX and d²Y/dX² at a simple root y. The trail must have used a
    /// [`simple_root`](Self::simple_root) if there is one.
    ///
    /// Then its ring is a field over which x is unramified, and no division fails: the cubic has a
    /// triple root only where Φ(x, Y) has no simple one.
    pub(crate) fn branch<F: Field>(&self, trail: &Trail<F>, y: &F::Elem) -> Option<[F::Elem; 2]> {
        Some(self.neighbour_over(&trail.start, &self.climb(trail, y)?)?.1)
    }

    /// The y over which a simple root of a row in the field itself lies, and the two derivatives there.
    pub(crate) fn neighbour<F: Field>(
        &self,
        start: &Twisted<F>,
        root: &F::Elem,
    ) -> Option<(F::Elem, [F::Elem; 2])> {
        self.neighbour_over(start, &start.ring.embed(root.clone()))
    }

    fn neighbour_over<F: Field>(
        &self,
        start: &Twisted<F>,
        z: &Triple<F>,
    ) -> Option<(F::Elem, [F::Elem; 2])> {
        let (ring, unit) = (&start.ring, &start.unit);
        // From here on, derivatives are by the logarithm of the unit.
        let partials = self.euler_partials(start, z);
        // The unit of the neighbour is Zᵈ times the power e of ours.
        let (power, twist) = (24 / self.weight(), self.twist());
        let other = ring.mul(&ring.pow_u64(z, power as u64), &signed_power(ring, unit, twist));
        let [_, x1, x2] = self.invariant_derivatives(ring, unit);
        let product = ring.mul(&other, &x1);
        let all = ring.inverse(&ring.mul(&product, &partials.dy))?;
        let both = ring.mul(&all, &partials.dy);
        let (inverse, scale) = (ring.mul(&both, &x1), ring.mul(&both, &other));

        let [log_first, log_second] = partials.implicit(ring, &ring.mul(&all, &product));
        let first = ring.add(&ring.mul(&log_first, &ring.int(power)), &ring.int(twist));
        let second = ring.mul(&log_second, &ring.int(power));
        let [[y, ..], g1, g2] = self.invariant_derivatives(ring, &[other, inverse]);
        let y2 = ring.sum_of_products(&g2, &ring.square(&first), &g1, &second);
        let slope = ring.mul(&ring.mul(&g1, &first), &scale);
        let bend = ring.mul(&ring.sub(&y2, &ring.mul(&slope, &x2)), &ring.square(&scale));
        Some((y, [slope, bend].map(|[constant, ..]| constant)))
    }

    /// The root Z = f′/fᵉ of the twisted row that lies over y.
    fn climb<F: Field>(&self, trail: &Trail<F>, y: &F::Elem) -> Option<Triple<F>> {
        let Twisted { ring, unit, row, .. } = &trail.start;
        let quotient = |[a, b]: [Triple<F>; 2]| Some(ring.mul(&a, &ring.inverse(&b)?));
        let mut root = ring.scale(&signed_power(ring, unit, -2 * self.twist()), y);
        if self.route.cube {
            let point = Point::new(ring, &root, trail.gamma2.len() / 3);
            let parts = array::from_fn(|residue| point.value(&trail.gamma2[residue..], 3));
            root = quotient(cofactors(ring, &ring.zero(), &root, &parts))?;
        }
        let point = Point::new(ring, &root, trail.gamma2.len() / 3);
        let parts = trail.remainder.each_ref().map(|part| point.value(part, 1));
        root = quotient(cofactors(ring, &root, &trail.kappa, &parts))?;
        for poly in trail.graeffe.iter().rev().chain([row]) {
            // E(Z²) + Z·O(Z²) = 0.
            let point = Point::new(ring, &root, poly.len() / 2);
            root = quotient([ring.neg(&point.value(poly, 2)), point.value(&poly[1..], 2)])?;
        }
        Some(root)
    }

    /// The partial derivatives of the twisted row at Z, by the logarithms of the unit and of Z.
    fn euler_partials<F: Field>(&self, start: &Twisted<F>, z: &Triple<F>) -> Partials<Triple<F>> {
        let (ring, field, row) = (&start.ring, &start.ring.base, &start.row);
        let weighted = |terms: &[Triple<F>], first: i64, step: i64| -> Vec<_> {
            let (mut weight, step) = (field.int((first - 1) * step), field.int(step));
            let next = |term| {
                weight = field.add(&weight, &step);
                ring.scale(term, &weight)
            };
            terms.iter().map(next).collect()
        };
        let once = weighted(&start.powers, self.exponents().start, self.weight());
        let twice = weighted(&once, self.exponents().start, self.weight());
        let [dx, dxx] =
            [once, twice].map(|powers| self.twisted_row(ring, &powers, &|n| integer(field, n)));
        let (dy, dxy) = (weighted(row, 0, 1), weighted(&dx, 0, 1));
        let (dyy, point) = (weighted(&dy, 0, 1), Point::new(ring, z, 6 * row.len()));
        let [dx, dy, dxx, dxy, dyy] = [dx, dy, dxx, dxy, dyy].map(|poly| point.value(&poly, 1));
        Partials { value: ring.zero(), dx, dy, dxx, dxy, dyy }
    }

    /// j = u² − 48u + 768 − 4096/u or γ₂ = v² − 16/v, and two derivatives by the logarithm of the unit.
    fn invariant_derivatives<A: Arithmetic>(
        &self,
        ring: &A,
        [unit, inverse]: &[A::Elem; 2],
    ) -> [A::Elem; 3] {
        let (linear, constant, polar) = if self.route.cube { (48, 768, 4096) } else { (0, 0, 16) };
        let (square, pole) = (ring.square(unit), ring.mul(inverse, &ring.int(polar)));
        let quadratic = ring.sub(&square, &ring.mul(unit, &ring.int(linear)));
        let common = ring.add(&quadratic, &square);
        [
            ring.add(&quadratic, &ring.sub(&ring.int(constant), &pole)),
            ring.add(&common, &pole),
            ring.add(&common, &ring.sub(&ring.double(&square), &pole)),
        ]
    }
}

/// A point at which polynomials are evaluated by baby steps and giant steps, since a term of a dot
/// product is cheaper than a product.
struct Point<'a, A: Arithmetic> {
    ring: &'a Cubic<A>,
    powers: Vec<Triple<A>>,
}

impl<'a, A: Arithmetic> Point<'a, A> {
    /// For about so many terms.
    fn new(ring: &'a Cubic<A>, point: &Triple<A>, terms: usize) -> Self {
        Self { ring, powers: powers(ring, point, (3 * terms).isqrt() + 2) }
    }

    /// The value of the polynomial whose coefficients are `terms[step·k]`.
    fn value(&self, terms: &[Triple<A>], step: usize) -> Triple<A> {
        let (ring, (babies, giant)) = (self.ring, self.powers.split_at(self.powers.len() - 1));
        terms.chunks(step * babies.len()).rev().fold(ring.zero(), |sum, chunk| {
            ring.add(&ring.mul(&sum, &giant[0]), &ring.strided_dot(chunk, step, babies))
        })
    }
}
