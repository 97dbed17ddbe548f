//! Φ(x, Y) at one value of j or γ₂, from Weber's polynomial alone.
//!
//! Adjoin u = f²⁴ to the ring. The roots f′/f^ℓ of Weber's Φ(f^ℓ·Z, f) are those of a monic polynomial
//! in Z and u^±1. With κ = 16/u^ℓ, [`weber_to_gamma2`] takes them to the γ₂′/v^2ℓ, whose cubes are the
//! j′/u^2ℓ. Only 2 and u are inverted, so no value is exceptional in odd characteristic.

use ff_ext::{Arithmetic, Ring, UBig, coefficients::powers};

use super::{
    Route,
    cubic::Cubic,
    norms::{cube_roots, weber_to_gamma2},
    polynomials::Dense,
};
use crate::{
    Error,
    ground::{control::Control, parallel},
    polynomial::Layout,
};

/// Weber's table modulo an odd characteristic, and all else that does not depend on the ring.
///
/// The plain value and the derivatives are separate calls, so that a program compiles only the one
/// that it uses for each of its rings.
pub(crate) struct Value {
    route: Route,
    layout: Layout,
    weber: Vec<UBig>,
    /// The inverse of 2.
    half: UBig,
}

impl Value {
    pub(super) fn new(
        route: Route,
        layout: &Layout,
        characteristic: &UBig,
        weber: Vec<UBig>,
    ) -> Self {
        Self { route, layout: layout.clone(), weber, half: characteristic / 2u8 + 1u8 }
    }

    /// The coefficients of Φ(x, Y).
    pub(crate) fn at<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        control: &Control,
    ) -> Result<Vec<R::Elem>, Error> {
        self.descend(ring, x, |n| integer(ring, n), |a| ring.is_zero(a), control)
    }

    /// The coefficients of Φ, ∂Φ/∂X and ∂²Φ/∂X² at X = x.
    pub(crate) fn with_derivatives<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        control: &Control,
    ) -> Result<[Vec<R::Elem>; 3], Error> {
        // Taylor's formula, at x + ε with ε³ = 0.
        let jets = Cubic::new(ring.clone(), ring.zero(), ring.zero());
        let is_zero = |jet: &[R::Elem; 3]| jet.iter().all(|a| ring.is_zero(a));
        let shifted = [x.clone(), ring.one(), ring.zero()];
        let series =
            self.descend(&jets, &shifted, |n| jets.embed(integer(ring, n)), is_zero, control)?;
        let mut polys = [Vec::new(), Vec::new(), Vec::new()];
        for [value, first, half_second] in series {
            polys[0].push(value);
            polys[1].push(first);
            polys[2].push(ring.double(&half_second));
        }
        Ok(polys)
    }

    fn descend<A: Arithmetic>(
        &self,
        base: &A,
        x: &A::Elem,
        integer: impl Fn(&UBig) -> A::Elem + Sync,
        is_zero: impl Fn(&A::Elem) -> bool,
        control: &Control,
    ) -> Result<Vec<A::Elem>, Error> {
        let stage = control.stage("evaluating", 3);
        let (level, degree) = (self.layout.level(), self.layout.degree());
        let sixteenth = base.pow_u64(&integer(&self.half), 4);
        let (sixteen, one, zero) = (base.int(16), base.one(), base.zero());
        // A root of Φ(x, Y) is `unit`^2ℓ times a root of the last polynomial below.
        let (ring, u, u_inverse, unit);
        if self.route.cube {
            // t = u − 16 has t³ = j(t + 16), and so u(t² − 16t + 256 − j) = 4096.
            ring = Cubic::new(base.clone(), x.clone(), base.mul(x, &sixteen));
            u = [sixteen.clone(), one.clone(), zero];
            let cofactor = [base.sub(&base.int(256), x), base.int(-16), one];
            u_inverse = ring.scale(&cofactor, &base.pow_u64(&sixteenth, 3));
            unit = u.clone();
        } else {
            // t = v has t³ = γ₂t + 16, and so v(t² − γ₂) = 16.
            ring = Cubic::new(base.clone(), x.clone(), sixteen.clone());
            unit = [zero.clone(), one.clone(), zero.clone()];
            u = ring.pow_u64(&unit, 3);
            u_inverse = ring.pow_u64(&ring.scale(&[base.neg(x), zero, one], &sixteenth), 3);
        }
        let twisted = self.twisted_row(&ring, &u, &u_inverse, &integer);
        stage.advance(1)?;

        let kappa = ring.scale(&ring.pow_u64(&u_inverse, level), &sixteen);
        let kappa_inverse = ring.scale(&ring.pow_u64(&u, level), &sixteenth);
        let polys = Dense(ring.clone());
        let mut poly = weber_to_gamma2(&polys, twisted, &kappa, &kappa_inverse);
        // The leading coefficient is ∏ v′/v^ℓ = u^((1−ℓ²)/3).
        let mut scale = ring.pow_u64(&u, (level * level - 1) / 3);
        stage.advance(1)?;
        if self.route.cube {
            poly = cube_roots(&polys, &poly);
            scale = ring.pow_u64(&scale, 3);
        }
        let step = ring.pow_u64(&unit, 2 * level);
        let mut coefficients = Vec::with_capacity(degree + 1);
        for term in poly.iter().rev() {
            let [constant, linear, quadratic] = ring.mul(term, &scale);
            if !is_zero(&linear) || !is_zero(&quadratic) {
                return Err(Error::CheckFailed("a value does not lie in the base ring"));
            }
            coefficients.push(constant);
            scale = ring.mul(&scale, &step);
        }
        coefficients.reverse();
        stage.advance(1)?;
        Ok(coefficients)
    }

    /// Weber's Φ(f^ℓ·Z, f)/f^(ℓ(ℓ+1)), whose term XᵃYᵇ becomes Zᵃ·u^((b − ℓ(ℓ+1−a))/24).
    fn twisted_row<A: Arithmetic>(
        &self,
        ring: &Cubic<A>,
        u: &[A::Elem; 3],
        u_inverse: &[A::Elem; 3],
        integer: &(impl Fn(&UBig) -> A::Elem + Sync),
    ) -> Vec<[A::Elem; 3]> {
        let (level, degree) = (self.layout.level() as usize, self.layout.degree());
        let powers = powers(ring, u, degree / 24 + 1);
        let coordinates =
            [0, 1, 2].map(|k| powers.iter().map(|power| power[k].clone()).collect::<Vec<_>>());
        let sum = |a| {
            let coefficients: Vec<_> = self.whole_row(a).into_iter().map(integer).collect();
            coordinates.each_ref().map(|coordinate| ring.base.dot(&coefficients, coordinate))
        };
        let mut row = parallel::map_range(degree + 1, 1, sum);
        let steps = [0, 1].map(|extra| ring.pow_u64(u_inverse, (level / 24 + extra) as u64));
        let mut scale = ring.one();
        for a in (0..degree).rev() {
            scale = ring.mul(&scale, &steps[self.extra_step(a)]);
            row[a] = ring.mul(&row[a], &scale);
        }
        row
    }

    fn whole_row(&self, a: usize) -> Vec<&UBig> {
        self.layout.whole_row(a).map(|index| &self.weber[index]).collect()
    }

    /// From row a + 1 to row a, the exponent of u falls by ℓ/24, rounded down (0) or up (1).
    fn extra_step(&self, a: usize) -> usize {
        let (level, degree) = (self.layout.level() as usize, self.layout.degree());
        let depth = |a: usize| (level * (degree - a) + 24 - self.layout.first_column(a)) / 24;
        depth(a) - depth(a + 1) - level / 24
    }
}

fn integer<R: Ring>(ring: &R, n: &UBig) -> R::Elem {
    ring.from_coordinates(std::slice::from_ref(n))
}
