//! Φ(x, Y) at one value of j or γ₂, from Weber's polynomial alone.
//!
//! Adjoin u = f²⁴ to the ring, and let e be the least residue of ℓ modulo 24. The roots f′/fᵉ of
//! Weber's Φ(fᵉ·Z, f) are those of a monic polynomial in Z and u^±1. With κ = 16/uᵉ, the
//! [norms](super::norms) take them to the γ₂′/v^2e. That gives the polynomial of γ₂, whose roots are
//! cubed in the ring itself. Only 2 and u are inverted, so no value is exceptional in odd characteristic.

use std::array;

use ff_ext::{Arithmetic, Field, PolyRing, Ring, UBig, coefficients::powers};

use super::{
    Route,
    cubic::{Cubic, Triple},
};
use crate::{
    Error,
    algebra::{
        norms::{Kappa, cube_roots, cubic_norm, reduce_by_cubic, square_roots},
        polynomials::Dense,
    },
    ground::{control::Control, parallel},
    polynomial::Layout,
};

/// Weber's table modulo an odd characteristic, and all else that does not depend on the ring.
///
/// The plain value and the derivatives are separate calls, so that a program compiles only the one
/// that it uses for each of its rings.
pub(crate) struct Value {
    pub(crate) route: Route,
    layout: Layout,
    weber: Vec<UBig>,
    /// The inverse of 16.
    sixteenth: UBig,
}

/// The [twisted row](Value::twisted_row) at one x, from which the descent starts.
pub(crate) struct Twisted<A: Arithmetic> {
    pub(super) ring: Cubic<A>,
    /// What is adjoined, u for j and v for γ₂, and its inverse.
    pub(super) unit: [Triple<A>; 2],
    /// The powers of u with the [exponents](Value::exponents) that occur.
    pub(super) powers: Vec<Triple<A>>,
    /// The polynomial of the f′/fᵉ.
    pub(super) row: Vec<Triple<A>>,
}

impl<A: Arithmetic> Twisted<A> {
    /// The row, if a root was given, so that it lies in the ring itself.
    pub(crate) fn coefficients(&self) -> Vec<A::Elem> {
        self.row.iter().map(|[constant, ..]| constant.clone()).collect()
    }
}

/// The polynomials that a descent went through, by which one root can be traced back.
pub(crate) struct Trail<A: Arithmetic> {
    pub(super) start: Twisted<A>,
    pub(super) kappa: Triple<A>,
    /// The polynomials of the squares of the f′/fᵉ, and of their fourth powers.
    pub(super) graeffe: [Vec<Triple<A>>; 2],
    /// That of the eighth powers w, modulo w³ − zw − κ.
    pub(super) remainder: [Vec<Triple<A>>; 3],
    /// That of the z = γ₂′/v^2e.
    pub(super) gamma2: Vec<Triple<A>>,
}

/// What gives the [twisted row](Value::twisted_row), from the ring and the powers of u.
type Row<'a, A> = dyn Fn(&Cubic<A>, &[Triple<A>]) -> Vec<Triple<A>> + 'a;

impl Value {
    pub(super) fn new(
        route: Route,
        layout: &Layout,
        characteristic: &UBig,
        weber: Vec<UBig>,
    ) -> Self {
        let sixteenth = (characteristic / 2u8 + 1u8).pow(4) % characteristic;
        Self { route, layout: layout.clone(), weber, sixteenth }
    }

    /// The coefficients of Φ(x, Y). A [`simple_root`](Self::simple_root) saves most of the work.
    pub(crate) fn at<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        root: Option<R::Elem>,
        control: &Control,
    ) -> Result<(Vec<R::Elem>, Trail<R>), Error> {
        let integer = |n: &UBig| integer(ring, n);
        let row =
            |cubic: &Cubic<R>, powers: &[Triple<R>]| self.twisted_row(cubic, powers, &integer);
        self.descend(
            self.adjoin(ring, x, &integer(&self.sixteenth), root),
            &integer,
            &row,
            &|a| ring.is_zero(a),
            control,
        )
    }

    /// The start of that descent, at a [`simple_root`](Self::simple_root).
    pub(crate) fn twisted<R: Ring>(&self, ring: &R, x: &R::Elem, root: R::Elem) -> Twisted<R> {
        let (sixteenth, integer) = (integer(ring, &self.sixteenth), |n: &UBig| integer(ring, n));
        let row =
            |cubic: &Cubic<R>, powers: &[Triple<R>]| self.twisted_row(cubic, powers, &integer);
        self.start(self.adjoin(ring, x, &sixteenth, Some(root)), &sixteenth, &row)
    }

    /// The coordinates of the powers of u that Weber's polynomial has, over the prime ring.
    pub(crate) fn powers<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        root: Option<R::Elem>,
    ) -> Vec<Vec<UBig>> {
        let sixteenth = integer(ring, &self.sixteenth);
        let cubic = self.adjoin(ring, x, &sixteenth, root);
        let u = signed_power(&cubic, &self.unit(&cubic, &sixteenth), self.weight());
        let coordinates = |power: &Triple<R>| {
            power[..cubic.rank()].iter().flat_map(|part| ring.coordinates(part)).collect()
        };
        powers(&cubic, &u, self.layout.degree() / 24 + 1).iter().map(coordinates).collect()
    }

    /// The coefficients of Φ(x, Y), from the [sums](super::Descent::sums) at those powers.
    pub(crate) fn at_sums<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        root: Option<R::Elem>,
        sums: &[Vec<UBig>],
        control: &Control,
    ) -> Result<Vec<R::Elem>, Error> {
        let (integer, degree) = (|n: &UBig| integer(ring, n), ring.degree());
        let row = |cubic: &Cubic<R>, powers: &[Triple<R>]| {
            let term = |(a, sum): (usize, &Vec<UBig>)| {
                let sum = cubic.build(|k| ring.from_coordinates(&sum[k * degree..][..degree]));
                cubic.mul(&sum, &powers[self.offset(a)])
            };
            sums.iter().enumerate().map(term).collect()
        };
        let cubic = self.adjoin(ring, x, &integer(&self.sixteenth), root);
        Ok(self.descend(cubic, &integer, &row, &|a| ring.is_zero(a), control)?.0)
    }

    /// The coefficients of Φ, ∂Φ/∂X and ∂²Φ/∂X² at X = x.
    pub(crate) fn with_derivatives<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        control: &Control,
    ) -> Result<[Vec<R::Elem>; 3], Error> {
        // Taylor's formula, at x + ε with ε³ = 0.
        let jets = Cubic::new(ring.clone(), ring.zero(), None, None);
        let is_zero = |jet: &[R::Elem; 3]| jet.iter().all(|a| ring.is_zero(a));
        let shifted = [x.clone(), ring.one(), ring.zero()];
        let constant = |n: &UBig| jets.embed(integer(ring, n));
        let row = |cubic: &_, powers: &[_]| self.twisted_row(cubic, powers, &constant);
        let cubic = self.adjoin(&jets, &shifted, &constant(&self.sixteenth), None);
        let (series, _) = self.descend(cubic, &constant, &row, &is_zero, control)?;
        let mut polys = [Vec::new(), Vec::new(), Vec::new()];
        for [value, first, half_second] in series {
            polys[0].push(value);
            polys[1].push(first);
            polys[2].push(ring.double(&half_second));
        }
        Ok(polys)
    }

    /// A simple root of the cubic that is adjoined at x. It does not depend on the level.
    pub(crate) fn simple_root<F: Field>(
        &self,
        field: &F,
        x: &F::Elem,
    ) -> Result<Option<F::Elem>, Error> {
        let ring = self.adjoin(field, x, &integer(field, &self.sixteenth), None);
        let ([p, q], polys) = (ring.constants(), PolyRing::new(field.clone()));
        let cubic = polys.poly(vec![field.neg(q), field.neg(p), field.zero(), field.one()]);
        Ok(polys.roots(&cubic)?.into_iter().find(|root| root.1 == 1).map(|root| root.0))
    }

    /// For j, t = u/16 − 1 has t³ = (t + 1)j/256. For γ₂, t = v has t³ = γ₂t + 16.
    fn adjoin<A: Arithmetic>(
        &self,
        base: &A,
        x: &A::Elem,
        sixteenth: &A::Elem,
        root: Option<A::Elem>,
    ) -> Cubic<A> {
        let (p, q) = match self.route.cube {
            true => (base.mul(x, &base.square(sixteenth)), None),
            false => (x.clone(), Some(base.int(16))),
        };
        Cubic::new(base.clone(), p, q, root)
    }

    /// What is adjoined, and its inverse.
    fn unit<A: Arithmetic>(&self, ring: &Cubic<A>, sixteenth: &A::Elem) -> [Triple<A>; 2] {
        let t = ring.generator();
        // The unit times this is 16.
        let mut cofactor = ring.sub(&ring.square(&t), &ring.embed(ring.constants()[0].clone()));
        let mut unit = t.clone();
        if self.route.cube {
            cofactor = ring.add(&cofactor, &ring.sub(&ring.one(), &t));
            unit = ring.scale(&ring.add(&t, &ring.one()), &ring.base.int(16));
        }
        [unit, ring.scale(&cofactor, sixteenth)]
    }

    fn start<A: Arithmetic>(
        &self,
        ring: Cubic<A>,
        sixteenth: &A::Elem,
        row: &Row<'_, A>,
    ) -> Twisted<A> {
        let (unit, exponents) = (self.unit(&ring, sixteenth), self.exponents());
        let u = |exponent| signed_power(&ring, &unit, exponent * self.weight());
        let mut u_powers = powers(&ring, &u(-1), (1 - exponents.start) as usize);
        u_powers.reverse();
        u_powers.pop();
        u_powers.extend(powers(&ring, &u(1), exponents.end as usize));
        Twisted { row: row(&ring, &u_powers), ring, unit, powers: u_powers }
    }

    fn descend<A: Arithmetic>(
        &self,
        ring: Cubic<A>,
        integer: &dyn Fn(&UBig) -> A::Elem,
        row: &Row<'_, A>,
        is_zero: &dyn Fn(&A::Elem) -> bool,
        control: &Control,
    ) -> Result<(Vec<A::Elem>, Trail<A>), Error> {
        let (stage, base) = (control.stage("evaluating", 3), &ring.base.clone());
        let (sixteen, sixteenth) = (base.int(16), integer(&self.sixteenth));
        let start = self.start(ring, &sixteenth, row);
        stage.advance(1)?;

        let (ring, len) = (&start.ring, start.row.len());
        let u = |exponent| signed_power(ring, &start.unit, exponent * self.weight());
        let kappa = ring.scale(&u(-self.twist()), &sixteen);
        let kappas = Kappa::new(ring, &kappa, &ring.scale(&u(self.twist()), &sixteenth), len);
        let polys = Dense(ring.clone());
        let squares = square_roots(&polys, &start.row);
        let fourths = square_roots(&polys, &squares);
        let remainder = reduce_by_cubic(&polys, square_roots(&polys, &fourths), &kappas);
        let gamma2 = cubic_norm(&polys, remainder.clone(), &kappa, len);
        stage.advance(1)?;

        let trail = Trail { start, kappa, graeffe: [squares, fourths], remainder, gamma2 };
        let mut coefficients = self.untwist(&trail, is_zero)?;
        if self.route.cube {
            // Each factor γ₂ was replaced by γ₂v = 16t, or by 16 where t is no element of the ring.
            let cube = match trail.start.ring.rank() {
                1 => trail.start.unit[1][0].clone(),
                _ => base.mul(trail.start.ring.constants()[0], &sixteenth),
            };
            let classes = array::from_fn(|a| self.layout.first_column(a) % 3);
            coefficients = cube_roots(&Dense(base.clone()), &coefficients, classes, &cube);
        }
        if !is_zero(&base.sub(&coefficients[len - 1], &base.one())) {
            return Err(Error::CheckFailed("a value is not monic"));
        }
        stage.advance(1)?;
        Ok((coefficients, trail))
    }

    /// The coefficients of the polynomial of γ₂. Each is γ₂ʳ, with r < 3, times an element of the ring
    /// of j. On the way to j it is multiplied by vʳ, which leaves a multiple of tʳ.
    fn untwist<A: Arithmetic>(
        &self,
        Trail { start: Twisted { ring, unit, .. }, gamma2, .. }: &Trail<A>,
        is_zero: &dyn Fn(&A::Elem) -> bool,
    ) -> Result<Vec<A::Elem>, Error> {
        let (degree, twist) = (self.layout.degree(), self.twist());
        let class = |a| if self.route.cube { self.layout.first_column(a) % 3 } else { 0 };
        let v = |exponent| signed_power(ring, unit, exponent * self.weight() / 3);
        // The leading coefficient is ∏ v′/vᵉ = v^(n(1 − e)).
        let mut scales = [0, 1, 2].map(|depth| {
            v(2 * twist * depth as i64 + degree as i64 * (twist - 1) + class(degree - depth) as i64)
        });
        let step = v(6 * twist);
        let mut coefficients = Vec::with_capacity(degree + 1);
        for (a, term) in gamma2.iter().enumerate().rev() {
            let scale = &mut scales[(degree - a) % 3];
            let mut product = ring.mul(term, scale);
            product.swap(0, class(a) % ring.rank());
            let [coefficient, second, third] = product;
            if !is_zero(&second) || !is_zero(&third) {
                return Err(Error::CheckFailed("a value does not lie in the base ring"));
            }
            coefficients.push(coefficient);
            *scale = ring.mul(scale, &step);
        }
        coefficients.reverse();
        Ok(coefficients)
    }

    /// Weber's Φ(fᵉ·Z, f)/f^(e(ℓ+1)), whose term XᵃYᵇ becomes Zᵃ·u^((b − e(ℓ+1−a))/24), with these
    /// values for the powers of u that have the [`exponents`](Self::exponents).
    pub(super) fn twisted_row<A: Arithmetic>(
        &self,
        ring: &Cubic<A>,
        powers: &[Triple<A>],
        integer: &(dyn Fn(&UBig) -> A::Elem + Sync),
    ) -> Vec<Triple<A>> {
        let coordinates: Vec<Vec<_>> = (0..ring.rank())
            .map(|k| powers.iter().map(|power| power[k].clone()).collect())
            .collect();
        let (layout, len) = (&self.layout, self.layout.degree() + 1);
        // The rows of one class modulo 24 are the columns of one class, so each entry is read once, in order.
        let mut sums = vec![ring.zero(); len];
        for class in (0..len.min(24)).filter(|&class| layout.first_column(class) >= class) {
            let partner = layout.first_column(class);
            let rows: Vec<_> = (0..len).filter(|a| a % 24 == class || a % 24 == partner).collect();
            let read = |k: usize| self.weber[layout.row(rows[k])].iter().map(integer).collect();
            let stored: Vec<Vec<_>> = parallel::map_range(rows.len(), 16, read);
            let sum = |k: usize| {
                let a = rows[k];
                let later = rows[k + 1..].iter().zip(&stored[k + 1..]);
                let mirrored = later.filter(|(b, _)| *b % 24 == layout.first_column(a));
                let row: Vec<_> =
                    stored[k].iter().chain(mirrored.map(|(_, row)| &row[a / 24])).collect();
                let powers = |k: usize| &coordinates[k][self.offset(a)..];
                ring.build(|k| ring.base.dot_pairs(row.iter().copied().zip(powers(k))))
            };
            for (&a, sum) in rows.iter().zip(parallel::map_range(rows.len(), 16, sum)) {
                sums[a] = sum;
            }
        }
        sums
    }

    /// The place among the [`exponents`](Self::exponents) of the first term of the coefficient of Zᵃ.
    fn offset(&self, a: usize) -> usize {
        let depth = (self.layout.degree() - a) as i64;
        let first = (self.layout.first_column(a) as i64 - self.twist() * depth) / 24;
        (first - self.exponents().start) as usize
    }

    /// The exponents of u in the twisted row.
    pub(super) fn exponents(&self) -> std::ops::Range<i64> {
        let (degree, twist) = (self.layout.degree() as i64, self.twist());
        -(twist.max(0) * degree / 24)..(1 - twist.min(0)) * degree / 24 + 1
    }

    /// e.
    pub(super) fn twist(&self) -> i64 {
        (self.layout.level() as i64 + 12) % 24 - 12
    }

    /// The power of the adjoined unit that is u.
    pub(super) fn weight(&self) -> i64 {
        if self.route.cube { 1 } else { 3 }
    }
}

/// Any power of a unit that comes with its inverse.
pub(super) fn signed_power<A: Arithmetic>(ring: &A, unit: &[A::Elem; 2], exponent: i64) -> A::Elem {
    ring.pow_u64(&unit[usize::from(exponent < 0)], exponent.unsigned_abs())
}

pub(super) fn integer<R: Ring>(ring: &R, n: &UBig) -> R::Elem {
    ring.from_coordinates(std::slice::from_ref(n))
}
