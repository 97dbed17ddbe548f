//! j, or its cube root γ₂, as a function of a root x of Weber's class polynomial.

use quadratic_order::Discriminant;

use crate::class::weber::Shape;

/// A coefficient `odd`·2^`twos`, where `odd` may also be 0.
#[derive(Clone, Copy)]
pub(super) struct Dyadic {
    pub(super) odd: i64,
    pub(super) twos: u32,
}

/// A Laurent polynomial in y = x^`power`.
#[derive(Clone, Copy)]
pub(super) struct Map {
    /// The coefficients of 1/y, 1, y and y².
    pub(super) terms: [Dyadic; 4],
    pub(super) power: i32,
    /// How many roots x have each value.
    pub(super) fold: usize,
    /// Whether the value is γ₂, whose polynomial has a third of the height.
    pub(super) is_cube_root: bool,
}

impl Map {
    /// γ₂ = v² − 16/v if u is a cube v³ and γ₂ is a class invariant; otherwise
    /// j = u² − 48u + 768 − 4096/u.
    pub(super) fn new(discriminant: &Discriminant, shape: &Shape) -> Self {
        let &Shape { negative, twos, power, fold, .. } = shape;
        let sign = if negative { -1 } else { 1 };
        let is_cube_root = discriminant.kronecker(3) != 0 && twos % 3 == 0 && power % 3 == 0;
        let (terms, power) = if is_cube_root {
            ([(-sign, 4 - twos / 3), (0, 0), (0, 0), (1, 2 * twos / 3)], power / 3)
        } else {
            ([(-sign, 12 - twos), (3, 8), (-3 * sign, 4 + twos), (1, 2 * twos)], power)
        };
        let term = |(odd, twos): (i64, i32)| Dyadic {
            odd,
            twos: twos.try_into().expect("u divides 2¹², and x is as small as integers go"),
        };
        Self { terms: terms.map(term), power, fold, is_cube_root }
    }

    /// A lower bound on the 2-adic valuation of the values, if that of x lies within `range`.
    pub(super) fn least_valuation(&self, range: [f64; 2]) -> f64 {
        let terms = self.terms.iter().zip(-1..).filter(|(term, _)| term.odd != 0);
        let valuations = terms.flat_map(|(term, exponent)| {
            range.map(|x| f64::from(term.twos) + f64::from(exponent * self.power) * x)
        });
        valuations.fold(f64::INFINITY, f64::min)
    }
}
