//! The cost model behind [`Method::Auto`], and behind the choices within a method.
//!
//! Costs are milliseconds on one core with AVX-512, as power laws fitted to levels up to 211. Only
//! their order matters. `cargo xtask bench auto` tests the choices. Method `direct` has no entry: even
//! when the torsion needs no extension it is slower than `qexp` or `descent` in the same field.

use dashu_int::ops::BitTest;
use ff_ext::UBig;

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

fn weber(layout: &Layout) -> f64 {
    law(layout, 0.3, 0.25, 2.3)
}

fn descent(layout: &Layout, route: Route, modulus: Option<&UBig>) -> f64 {
    if route.marked {
        return law(layout, 1.0, 10.0 / (layout.sparsity() as f64).sqrt(), 2.6);
    }
    let over_z = law(layout, 0.2, 21.0, 3.0);
    let norms = match modulus {
        _ if !route.norm => 0.0,
        Some(m) if m.bit(0) && norms_in_ring(layout.level(), m.bit_len()) => {
            law(layout, 0.1, 1.7 * words(m).powf(1.4), 2.1)
        }
        _ if !route.cube => 0.3 * over_z,
        Some(m) => over_z.min(0.3 * over_z + law(layout, 0.1, 0.7 * words(m), 2.1)),
        None => over_z,
    };
    weber(layout) + norms
}

fn fourier_by_primes(layout: &Layout) -> f64 {
    let height = (layout.invariant().descriptor().height.guess[0] / 6.0).max(1.0 / 24.0);
    law(layout, 0.15, 700.0 * height * (1.0 / layout.sparsity() as f64).max(0.25), 3.1)
}

/// Infinite if the modulus has a small prime factor.
fn fourier_directly(layout: &Layout, modulus: &UBig) -> f64 {
    if !qexp::applies_directly(layout, modulus) {
        return f64::INFINITY;
    }
    law(layout, 0.02, 33.0 * words(modulus).powf(1.1), 2.4)
}

/// The fastest method for the whole table, and its cost. Checkpoints rule out working in Z/m alone.
pub(crate) fn fastest_table(
    layout: &Layout,
    modulus: Option<&UBig>,
    checkpoints: bool,
) -> (Method, f64) {
    let in_ring = modulus.filter(|_| !checkpoints).map(|modulus| fourier_directly(layout, modulus));
    let others = [
        Route::of(layout).map(|route| (Method::Descent, descent(layout, route, modulus))),
        (layout.level_is_prime() && layout.is_classical())
            .then(|| (Method::Crt, law(layout, 0.4, 400.0, 3.0))),
    ];
    let fourier = (Method::Qexp, in_ring.into_iter().fold(fourier_by_primes(layout), f64::min));
    others
        .into_iter()
        .flatten()
        .fold(fourier, |best, next| if next.1 < best.1 { next } else { best })
}

/// Whether the Fourier method should run in Z/m itself, and not at primes.
pub(crate) fn fourier_in_ring(layout: &Layout, modulus: &UBig) -> bool {
    fourier_directly(layout, modulus) < fourier_by_primes(layout)
}

/// Whether one value, in a ring of this degree over Z/m, is cheaper from Weber's polynomial than from
/// the table.
pub(crate) fn value_beats_table(
    layout: &Layout,
    modulus: &UBig,
    degree: usize,
    derivatives: bool,
) -> bool {
    let (terms, degree, words) = (layout.degree() as f64, degree as f64, words(modulus));
    let (for_norms, for_table) = if derivatives { (12.0, 3.0) } else { (1.0, 1.0) };
    // Residues of more than twelve words are on the heap, and their transforms are slower.
    let per_term = if words <= 12.0 { 1.2e-3 } else { 5e-3 } * words.powf(1.2);
    let norms = for_norms * terms * degree * per_term;
    let substitution = for_table * terms * terms * degree * (2e-5 + 1.2e-6 * words * words);
    // The Weber polynomial of a value takes fewer primes than that of a table.
    weber(layout) - 0.2 + norms < fastest_table(layout, Some(modulus), false).1 + substitution
}

/// Whether one value in a field of this order should begin with the search for a root of the cubic.
/// That takes a few products for each bit, and two times in three saves some hundred for each term.
pub(crate) fn root_pays(layout: &Layout, order: &UBig) -> bool {
    8 * layout.degree() >= order.bit_len()
}

/// Whether the value at an integer of so many bits is cheaper from its residues than from the table.
/// Both grow as ℓ³ or so, but the table's constant is the smaller one up to this level.
pub(crate) fn integer_value_by_primes(layout: &Layout, bits: usize) -> bool {
    layout.level() >= 200 && bits <= 200
}
