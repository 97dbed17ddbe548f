//! The cost model behind [`Method::Auto`], and behind the choices within a method.
//!
//! Costs are seconds on one core, as power laws whose exponents are fitted to levels up to 211 and
//! whose coefficients are a [`Tuning`]. Only their order matters. `cargo xtask bench auto` tests the
//! choices. Method `direct` has no entry: even when the torsion needs no extension it is slower than
//! `qexp` or `descent` in the same field.

use dashu_int::ops::BitTest;
use ff_ext::UBig;

use super::tuning::Tuning;
use crate::{
    Method,
    method::{
        descent::{Route, norms_in_ring},
        qexp,
    },
    polynomial::Layout,
};

fn words(modulus: &UBig) -> f64 {
    modulus.bit_len().div_ceil(64) as f64
}

/// `fixed` plus a cost that is `at_100` for the degree 100 and grows with this exponent.
fn law(layout: &Layout, fixed: f64, at_100: f64, exponent: f64) -> f64 {
    fixed + at_100 * (layout.degree() as f64 / 100.0).powf(exponent)
}

impl Tuning {
    fn weber(&self, layout: &Layout) -> f64 {
        law(layout, 3e-4, self.weber, 2.3)
    }

    pub(crate) fn descent(&self, layout: &Layout, route: Route, modulus: Option<&UBig>) -> f64 {
        if route.marked {
            return law(layout, 1e-3, self.marked / (layout.sparsity() as f64).sqrt(), 2.6);
        }
        let over_z = law(layout, 2e-4, self.classical, 3.0);
        let in_ring = |share: f64| law(layout, 1e-4, share * self.norms_in_ring, 2.1);
        let norms = match modulus {
            _ if !route.norm => 0.0,
            Some(m) if m.bit(0) && norms_in_ring(layout.level(), m.bit_len()) => {
                in_ring(words(m).powf(1.4))
            }
            _ if !route.cube => 0.3 * over_z,
            // The step from γ₂ to j takes seven of seventeen parts.
            Some(m) => over_z.min(0.3 * over_z + in_ring(7.0 / 17.0 * words(m))),
            None => over_z,
        };
        self.weber(layout) + norms
    }

    pub(crate) fn crt(&self, layout: &Layout) -> f64 {
        law(layout, 4e-4, self.crt, 3.0)
    }

    pub(crate) fn fourier_by_primes(&self, layout: &Layout) -> f64 {
        let height = (layout.invariant().descriptor().height.guess[0] / 6.0).max(1.0 / 24.0);
        let density = (1.0 / layout.sparsity() as f64).max(0.25);
        law(layout, 1.5e-4, self.fourier_by_primes * height * density, 3.1)
    }

    /// Infinite if the modulus has a small prime factor.
    pub(crate) fn fourier_directly(&self, layout: &Layout, modulus: &UBig) -> f64 {
        if !qexp::applies_directly(layout, modulus) {
            return f64::INFINITY;
        }
        law(layout, 2e-5, self.fourier_in_ring * words(modulus).powf(1.1), 2.4)
    }

    /// The fastest method for the whole table, and its cost. Checkpoints rule out working in Z/m alone.
    pub(super) fn fastest_table(
        &self,
        layout: &Layout,
        modulus: Option<&UBig>,
        checkpoints: bool,
    ) -> (Method, f64) {
        let in_ring = modulus.filter(|_| !checkpoints).map(|m| self.fourier_directly(layout, m));
        let others = [
            Route::of(layout).map(|route| (Method::Descent, self.descent(layout, route, modulus))),
            (layout.level_is_prime() && layout.is_classical())
                .then(|| (Method::Crt, self.crt(layout))),
        ];
        let fourier = in_ring.into_iter().fold(self.fourier_by_primes(layout), f64::min);
        let cheaper = |best: (Method, f64), next: (Method, f64)| {
            if next.1 < best.1 { next } else { best }
        };
        others.into_iter().flatten().fold((Method::Qexp, fourier), cheaper)
    }

    /// Whether the Fourier method should run in Z/m itself, and not at primes.
    pub(super) fn fourier_is_direct(&self, layout: &Layout, modulus: &UBig) -> bool {
        self.fourier_directly(layout, modulus) < self.fourier_by_primes(layout)
    }

    /// So many values over Z/m, from Weber's polynomial.
    pub(crate) fn values(&self, layout: &Layout, modulus: &UBig, count: f64) -> f64 {
        let words = words(modulus);
        // Residues of more than twelve words are on the heap, and their transforms are slower.
        let heap = if words <= 12.0 { 1.0 } else { 25.0 / 6.0 };
        let norms = count * layout.degree() as f64 * self.value * heap * words.powf(1.2);
        // The Weber polynomial of a value takes fewer primes than that of a table.
        self.weber(layout) - 2e-4 + norms
    }

    /// So many substitutions over Z/m into the table.
    pub(crate) fn substitutions(&self, layout: &Layout, modulus: &UBig, count: f64) -> f64 {
        let entries = (layout.degree() as f64).powi(2);
        count * entries * self.substitution * (1.0 + 0.06 * words(modulus).powi(2))
    }

    /// Whether one value, in a ring of this degree over Z/m, is cheaper from Weber's polynomial than
    /// from the table.
    pub(super) fn value_beats_table(
        &self,
        layout: &Layout,
        modulus: &UBig,
        degree: usize,
        derivatives: bool,
    ) -> bool {
        let [for_norms, for_table] =
            if derivatives { [12.0, 3.0] } else { [1.0; 2] }.map(|count| count * degree as f64);
        let table = self.fastest_table(layout, Some(modulus), false).1;
        self.values(layout, modulus, for_norms)
            < table + self.substitutions(layout, modulus, for_table)
    }
}

/// Whether one value in a field of this order should begin with the search for a root of the cubic.
/// That takes a few products for each bit, and two times in three saves some hundred for each term.
pub(super) fn root_pays(layout: &Layout, order: &UBig) -> bool {
    8 * layout.degree() >= order.bit_len()
}

/// Whether the value at an integer of so many bits is cheaper from its residues than from the table.
/// Both grow as ℓ³ or so, but the table's constant is the smaller one up to this level.
pub(super) fn integer_value_by_primes(layout: &Layout, bits: usize) -> bool {
    layout.level() >= 200 && bits <= 200
}
