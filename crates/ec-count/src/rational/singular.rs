//! Kernels at the points (j, J) of Φ_ℓ = 0 where Elkies' formulas fail, for p > 4ℓ.
//!
//! Deform the curve by t = log q, so that X − j = w·tᵉ + …, where 2e is the number of its
//! automorphisms and w is a modular form. An isogeny to the normalised codomain, with its e* and
//! w*, deforms along Y − J = w*·(t/ℓ)^e* + …. So the terms of Φ of lowest weight in X − j and Y − J
//! give each w*, and w* with J gives the codomain.
//!
//! Two normalised isogenies to one curve differ by an inseparable map of degree at most 4ℓ. Hence
//! for p > 4ℓ the codomain fixes the kernel, and one is rational if the other is.

use ff_ext::{Element, Field, Poly, PolyRing, control::Control};
use modpoly::{Job, ModularPolynomial};

use super::{NO_KERNEL, taylor};
use crate::{
    Error,
    elkies::{self, Inverses, Recurrence},
};

/// The curve y² = x³ + Ax + B, with as much of Φ near X = j as has been needed.
pub(super) struct Singular<'a, F: Field> {
    polys: PolyRing<F>,
    curve: [&'a F::Elem; 2],
    j: &'a F::Elem,
    level: u64,
    job: &'a Job,
    /// Φ(j, Y) and its first few derivatives by X.
    derivatives: Vec<Poly<F>>,
    table: Option<ModularPolynomial>,
}

impl<'a, F: Field> Singular<'a, F> {
    pub(super) fn new(
        field: &F,
        curve: [&'a F::Elem; 2],
        j: &'a F::Elem,
        level: u64,
        job: &'a Job,
        value: &Poly<F>,
    ) -> Self {
        let (polys, derivatives) = (PolyRing::new(field.clone()), vec![value.clone()]);
        Self { polys, curve, j, level, job, derivatives, table: None }
    }

    /// The rational kernels that lead to this root of Φ(j, Y).
    pub(super) fn kernels(
        &mut self,
        root: &F::Elem,
        multiplicity: usize,
    ) -> Result<Vec<Poly<F>>, Error> {
        let forms = self.leading_forms(root, multiplicity)?;
        forms.iter().map(|w| self.kernel(&self.codomain(root, w)).ok_or(NO_KERNEL)).collect()
    }

    /// Half the number of automorphisms.
    fn ramification(&self, j: &F::Elem) -> usize {
        let f = self.polys.base();
        if f.is_zero(j) { 3 } else { 1 + usize::from(*j == f.int(1728)) }
    }

    /// The rational w* of the branches through (j, J).
    fn leading_forms(
        &mut self,
        root: &F::Elem,
        multiplicity: usize,
    ) -> Result<Vec<F::Elem>, Error> {
        // The terms of lowest weight lie on a line, in steps of (X − j)^across / (Y − J)^down.
        let (e, e_root) = (self.ramification(self.j), self.ramification(root));
        let (across, down) = if e == e_root { (1, 1) } else { (e_root, e) };
        self.differentiate(multiplicity / down * across)?;

        let f = self.polys.base();
        let ([a, b, j], l) =
            (Element::borrowed(f, [self.curve[0], self.curve[1], self.j]), self.level);
        let w = match e {
            1 => 18 * b * j / a,
            2 => 432 * -48 * a,
            _ => 64 * 864 * b,
        };
        let scale = w.pow(across) * f.wrap(f.int(l as i64)).pow(e_root * down);
        let mut edge = vec![f.zero(); multiplicity + 1];
        let mut weight = f.wrap(f.one());
        for step in 0..=multiplicity / down {
            let (order, degree) = (step * across, multiplicity - step * down);
            if let Some(term) = taylor(f, &self.derivatives[order], root).nth(degree) {
                edge[degree] = f.mul(&term, weight.value());
            }
            let factorial: i64 = (order + 1..=order + across).map(|k| k as i64).product();
            weight = weight * &scale / f.wrap(f.int(factorial));
        }
        let roots = self.polys.roots(&self.polys.poly(edge))?;
        roots
            .into_iter()
            .map(|(w, times)| if times == 1 { Ok(w) } else { Err(NO_KERNEL) })
            .collect()
    }

    /// Extends the derivatives up to this order. Beyond the second they take the whole of Φ.
    fn differentiate(&mut self, order: usize) -> Result<(), Error> {
        let f = self.polys.base();
        if self.derivatives.len() == 1 && order <= 2 {
            self.derivatives = self.job.evaluate_with_derivatives(f, self.j)?.into();
        }
        for next in self.derivatives.len()..=order {
            let table = match &mut self.table {
                Some(table) => table,
                none => {
                    none.insert(self.job.clone().modulus(f.characteristic().clone()).compute()?)
                }
            };
            self.derivatives.push(table.derivative(next, 0).instantiate(f, self.j)?);
        }
        Ok(())
    }

    /// The c₄ and c₆ with this j and w: w = 64E₆ at 0, 432E₄ at 1728, and −jE₆/E₄ elsewhere.
    fn codomain(&self, j: &F::Elem, w: &F::Elem) -> [F::Elem; 2] {
        let (f, e) = (self.polys.base(), self.ramification(j));
        let ([j, w], int) = (Element::borrowed(f, [j, w]), |n| f.wrap(f.int(n)));
        match e {
            1 => {
                let (m, k) = (w / j, w / (1728 - j));
                [-(&m * &k), -(m.square() * k)]
            }
            2 => [w / int(432), int(0)],
            _ => [int(0), w / int(-64)],
        }
        .map(Element::into_value)
    }

    /// The isogeny is x + N/h² with deg h² = ℓ − 1, so 2(ℓ − 1) terms of its expansion give h.
    fn kernel(&self, image: &[F::Elem; 2]) -> Option<Poly<F>> {
        let (polys, f, degree) = (&self.polys, self.polys.base(), self.level as usize - 1);
        let inverses = Inverses::new(f, 2 * degree + 1)?;
        let recurrence =
            Recurrence::new(f, &inverses, elkies::short(f, self.curve), 2 * degree + 1);
        let terms = recurrence.expansion(image, &Control::new()).ok()?;
        let mut power = vec![f.zero(); 2 * degree];
        power.push(f.one());
        let series = polys.poly(terms.into_iter().rev().collect());
        let (_, square) = polys.partial_extended_gcd(&polys.poly(power), &series, degree);
        Some(polys.gcd(&square, &polys.derivative(&square)))
    }
}
