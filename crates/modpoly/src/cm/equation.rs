//! A modular equation of a class invariant: over Z, modulo a prime, and at values on the lanes.

use std::collections::BTreeMap;

use dashu_int::ops::RemEuclid;
use ff_ext::{
    Arithmetic, Fp64, IBig, Poly, Residue64, Ring, coefficients::powers, kronecker, simd::Lanes,
};

use super::{bundle::Bundle, site::Site};
use crate::{Control, Error, Invariant, Job, class::weber::ClassInvariant, volcano::Graph};

/// The terms of a polynomial of prime level ℓ, by the exponents of Y and of X. That of Y^(ℓ+1) is a power of 2.
pub(super) struct Equation(BTreeMap<(usize, usize), IBig>);

impl Equation {
    pub(super) fn new(level: u64, invariant: Invariant, control: &Control) -> Result<Self, Error> {
        let phi = Job::new(level).invariant(invariant).control(control.silent()).compute()?;
        Ok(Self(phi.terms().map(|(a, b, term)| ((b, a), term)).collect()))
    }

    /// That of x = gᵉ/√2ᵏ, where g is f or f₁(τ) = ζ₄₈·f(τ + 1). An ideal of norm ℓ raises ζ₄₈ to the power ℓ.
    pub(super) fn of_weber(
        level: u64,
        x: &ClassInvariant,
        control: &Control,
    ) -> Result<Self, Error> {
        let base = if x.power.is_multiple_of(3) { Invariant::F3 } else { Invariant::Weber };
        let mut equation = Self::new(level, base, control)?;
        for _ in 0..x.power.trailing_zeros() {
            equation = equation.of_squares();
        }
        let (level, negates_root) =
            (level as usize, x.root_twos % 2 == 1 && kronecker(2, level) == -1);
        for (&(b, a), term) in &mut equation.0 {
            let turns = (a + level * b).abs_diff(level * (level + 1)) * x.power as usize / 24;
            let is_negated = (x.is_of_f1() && turns % 2 == 1) != (negates_root && b % 2 == 1);
            *term <<= x.root_twos as usize * (a + b) / 2;
            *term *= if is_negated { -1 } else { 1 };
        }
        Ok(equation)
    }

    /// From Φ(X, Y)·Φ(−X, Y), which is a polynomial in X² and Y².
    fn of_squares(&self) -> Self {
        let mut terms = BTreeMap::new();
        for ((&(b, a), x), (&(d, c), y)) in
            self.0.iter().flat_map(|x| self.0.iter().map(move |y| (x, y)))
        {
            if (a + c) % 2 == 0 {
                *terms.entry(((b + d) / 2, (a + c) / 2)).or_insert(IBig::ZERO) +=
                    if a % 2 == 0 { x * y } else { -x * y };
            }
        }
        terms.retain(|_, term: &mut IBig| !term.is_zero());
        Self(terms)
    }

    pub(super) fn reduce<'a>(&self, site: &'a Site) -> Reduced<'a> {
        let (field, prime) = (&site.field, IBig::from(site.prime()));
        let reduce =
            |term: &IBig| field.element(term.rem_euclid(&prime).try_into().expect("it is below p"));
        let (&(degree, _), leading) = self.0.last_key_value().expect("it has terms");
        let scale = field.inverse(&reduce(leading)).expect("p is odd");
        let mut columns = vec![Vec::new(); degree];
        for (&(b, a), term) in self.0.range(..(degree, 0)) {
            columns[b].push((a, field.mul(&reduce(term), &scale)));
        }
        Reduced { site, columns }
    }
}

/// The monic equation modulo a prime.
pub(super) struct Reduced<'a> {
    pub(super) site: &'a Site,
    /// For each power of Y but the last, the terms with their exponents of X.
    columns: Vec<Vec<(usize, Residue64)>>,
}

impl Reduced<'_> {
    pub(super) fn at(&self, x: &Residue64) -> Poly<Fp64> {
        let (field, powers) =
            (&self.site.field, powers(&self.site.field, x, self.columns.len() + 1));
        let sum = |column: &Vec<(usize, Residue64)>| {
            field.dot_pairs(column.iter().map(|(a, term)| (&powers[*a], term)))
        };
        Poly::new(field, self.columns.iter().map(sum).chain([field.one()]).collect())
    }

    pub(super) fn spread<L: Lanes>(&self, lanes: &L) -> Spread<L> {
        let splat =
            |&(a, term): &(usize, Residue64)| (a, lanes.splat(self.site.field.value(&term)));
        Spread(self.columns.iter().map(|column| column.iter().map(splat).collect()).collect())
    }
}

impl Graph for &Reduced<'_> {
    type Vertex = Residue64;
    type Error = Error;

    fn neighbours(
        &self,
        x: &Residue64,
        previous: Option<&Residue64>,
    ) -> Result<Vec<Residue64>, Error> {
        self.site.roots(&self.at(x), previous)
    }

    fn is_special(&self, j: &Residue64) -> bool {
        self.site.field.is_zero(j) || *j == self.site.field.int(1728)
    }
}

/// The same with each coefficient in all lanes.
pub(super) struct Spread<L: Lanes>(Vec<Vec<(usize, L::Elem)>>);

impl<L: Lanes> Spread<L> {
    /// ℓ + 1.
    pub(super) fn degree(&self) -> usize {
        self.0.len()
    }

    /// Writes the coefficients of Φ(x, Y), the leading 1 too. `powers` is as long.
    #[inline(always)]
    pub(super) fn at<const K: usize>(
        &self,
        ring: &Bundle<L, K>,
        x: [L::Elem; K],
        powers: &mut [[L::Elem; K]],
        terms: &mut [[L::Elem; K]],
    ) {
        (powers[0], powers[1], terms[self.degree()]) = (ring.one(), x, ring.one());
        for k in 2..=self.degree() {
            powers[k] = ring.mul(&powers[k / 2], &powers[k - k / 2]);
        }
        for (term, column) in terms.iter_mut().zip(&self.0) {
            *term = ring.sum(column.iter().map(
                #[inline(always)]
                |&(exponent, factor)| [powers[exponent], [factor; K]],
            ));
        }
    }
}
