//! Powers with long exponents.

use alloc::vec::Vec;

use dashu_int::{
    UBig,
    ops::{BitTest, DivRemAssign},
};

use crate::{Arithmetic, Field};

/// By sliding windows: a square for each bit.
#[inline(never)]
pub(crate) fn by_windows<A: Arithmetic>(ring: &A, a: &A::Elem, exponent: &UBig) -> A::Elem {
    if let Ok(word) = u64::try_from(exponent) {
        return ring.pow_u64(a, word);
    }
    ring.vectorize(
        #[inline(always)]
        || {
            let square = ring.square(a);
            let mut odd_powers = alloc::vec![a.clone()];
            let mut power = ring.one();
            for Window { squares, digit } in windows(exponent) {
                for _ in 0..squares {
                    power = ring.square(&power);
                }
                while odd_powers.len() <= digit / 2 {
                    odd_powers.push(ring.mul(&odd_powers[odd_powers.len() - 1], &square));
                }
                if digit > 0 {
                    power = ring.mul(&power, &odd_powers[digit / 2]);
                }
            }
            power
        },
    )
}

/// `a^low · σ(a)^high` for an automorphism σ, with the squares of one exponent.
#[inline(never)]
pub(crate) fn with_conjugate<A: Arithmetic>(
    ring: &A,
    a: &A::Elem,
    [low, high]: [&UBig; 2],
    conjugate: &dyn Fn(&A::Elem) -> A::Elem,
) -> A::Elem {
    let mut digits = alloc::vec![[0; 2]; low.bit_len().max(high.bit_len())];
    for (side, exponent) in [low, high].into_iter().enumerate() {
        let mut place = 0;
        for Window { squares, digit } in windows(exponent).into_iter().rev() {
            digits[place][side] |= digit;
            place += squares;
        }
    }
    let (square, mut odd_powers) = (ring.square(a), alloc::vec![a.clone()]);
    for k in 0..digits.as_flattened().iter().max().map_or(0, |digit| digit / 2) {
        odd_powers.push(ring.mul(&odd_powers[k], &square));
    }
    digits.iter().rfold(ring.one(), |power, &[low, high]| {
        let mut power = ring.square(&power);
        if low > 0 {
            power = ring.mul(&power, &odd_powers[low / 2]);
        }
        if high > 0 {
            power = ring.mul(&power, &conjugate(&odd_powers[high / 2]));
        }
        power
    })
}

/// One step of a power: so many squares, and then a product by the power `digit`, which is odd or 0.
pub(crate) struct Window {
    pub(crate) squares: usize,
    pub(crate) digit: usize,
}

/// The steps that lead from 1 to a power.
pub(crate) fn windows(exponent: &UBig) -> Vec<Window> {
    let (mut remaining, mut windows) = (exponent.bit_len(), Vec::new());
    let width = (remaining.max(16).ilog2() as usize - 3).min(7);
    while remaining > 0 {
        let top = (0..remaining).rfind(|&bit| exponent.bit(bit)).map_or(0, |bit| bit + 1);
        let low = (top.saturating_sub(width)..top).find(|&bit| exponent.bit(bit)).unwrap_or(0);
        let digit = (low..top).rfold(0, |digit, bit| 2 * digit + usize::from(exponent.bit(bit)));
        windows
            .push(Window { squares: if windows.is_empty() { 0 } else { remaining - low }, digit });
        remaining = low;
    }
    windows
}

/// Whether [`by_frobenius`] is faster. It needs a few digits to repay its table, and a Frobenius map,
/// which is a matrix product, must cost less than the squares of one digit.
pub(crate) fn frobenius_pays(field: &impl Field, exponent: &UBig) -> bool {
    let bits = field.characteristic().bit_len();
    (16..=4096).contains(&bits)
        && (4..=4 * bits).contains(&field.degree())
        && exponent.bit_len() >= 4 * bits - 4
}

/// For a positive exponent Σ eᵢpⁱ, the product of the conjugates σⁱ(a^eᵢ), after von zur Gathen and
/// Shoup. All a^eᵢ come from one table, so there are only as many squares as p has bits.
#[inline(never)]
pub(crate) fn by_frobenius<F: Field>(field: &F, a: &F::Elem, exponent: &UBig) -> F::Elem {
    let p = field.characteristic();
    let (mut rest, mut digits) = ((exponent - 1u8) % (field.order() - 1u8) + 1u8, Vec::new());
    while !rest.is_zero() {
        digits.push(rest.div_rem_assign(p));
    }
    // A window of w bits costs 2ʷ products in the table, and one for each digit.
    let cost = |window: &usize| ((1 << window) + digits.len()) * p.bit_len().div_ceil(*window);
    let window = (1..=5).min_by_key(cost).expect("the range is not empty");
    let mut powers = alloc::vec![field.one(); digits.len()];
    let mut row = alloc::vec![a.clone()];
    for place in (0..p.bit_len()).step_by(window) {
        // Entry k becomes a^((k + 1)·2^place), and the last is the first of the next row.
        for k in 1..1 << window {
            row.push(field.mul(&row[k / 2], &row[(k - 1) / 2]));
        }
        for (power, digit) in powers.iter_mut().zip(&digits) {
            let value: usize =
                (0..window).map(|bit| usize::from(digit.bit(place + bit)) << bit).sum();
            if value > 0 {
                *power = field.mul(power, &row[value - 1]);
            }
        }
        row.drain(..row.len() - 1);
    }
    powers
        .iter()
        .rev()
        .fold(field.one(), |high, power| field.mul(&field.frobenius(&high, 1), power))
}

#[cfg(test)]
#[test]
fn both_ways_to_a_power_agree() {
    use rand_core::SeedableRng;

    use crate::{Extension, Fp64, Quadratic};

    fn check<F: Field>(field: &F) {
        let (mut rng, q) = (rand_chacha::ChaCha8Rng::seed_from_u64(0), field.order());
        let random = field.index(&field.random(&mut rng));
        for exponent in
            [UBig::ONE, q - 1u8, q.clone(), q / field.characteristic(), &random * q + 5u8, random]
        {
            for a in [field.zero(), field.one(), field.random(&mut rng)] {
                assert_eq!(by_frobenius(field, &a, &exponent), by_windows(field, &a, &exponent));
                assert_eq!(field.pow(&a, &exponent), by_windows(field, &a, &exponent));
            }
        }
    }
    for (p, degree) in [(3, 5), (65537, 4), (65537, 60), ((1 << 50) - 27, 16), (u64::MAX - 58, 7)] {
        check(&Extension::of_degree(Fp64::new(p).unwrap(), degree).unwrap());
    }
    check(&Quadratic::new(Fp64::new(u64::MAX - 58).unwrap()));
    check(&Extension::of_degree(Quadratic::new(Fp64::new(1_000_003).unwrap()), 3).unwrap());
}
