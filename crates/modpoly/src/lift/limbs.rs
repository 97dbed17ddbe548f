//! Long integers in the lanes of vectors of doubles.
//!
//! They have *balanced* limbs, of about half the base in size at most. So products of limbs cancel in a
//! sum, and the highest limb that is not zero gives the sign.

use ff_ext::simd::Reals;

/// Adding this rounds a number below 2⁵¹ in size to an integer, which the low bits of the sum hold.
pub(super) const ANCHOR: f64 = (3u64 << 51) as f64;

/// The quotient and the balanced remainder, by `base`, of the integer nearest to `x`.
#[inline(always)]
pub(super) fn round_and_divide<V: Reals>(x: V, base: f64) -> (V, V) {
    divide(x + V::splat(ANCHOR) - V::splat(ANCHOR), base)
}

#[inline(always)]
fn divide<V: Reals>(n: V, base: f64) -> (V, V) {
    let quotient = n.mul_add(V::splat(1.0 / base), V::splat(ANCHOR)) - V::splat(ANCHOR);
    (quotient, quotient.neg_mul_add(V::splat(base), n))
}

/// Turns sums that lie near integers below 2⁵⁰, least significant first, into balanced limbs.
///
/// Each is divided twice, and the carries go no further. So no limb waits for the last, and one may
/// exceed half the base by 2¹¹. An integer under a quarter of the base to the length loses nothing.
#[inline(never)]
pub(super) fn carry<V: Reals>(sums: &mut [V], base: f64) {
    V::vectorize(
        #[inline(always)]
        move || {
            let (mut first, mut second) = (V::splat(0.0), V::splat(0.0));
            for sum in sums {
                let (high, low) = round_and_divide(*sum, base);
                let (higher, low) = divide(low + first, base);
                (*sum, first, second) = (low + second, high, higher);
            }
        },
    );
}

/// The balanced limbs of the number that has these limbs in the square of `base`.
pub(super) fn balanced(pairs: &[u64], base: u64) -> Vec<f64> {
    let (mut limbs, mut carry) = (Vec::with_capacity(2 * pairs.len() + 1), 0);
    let reciprocal = 1.0 / base as f64;
    for &pair in pairs {
        let high = ((pair as i64 as f64 + 0.5) * reciprocal) as i64;
        for limb in [pair as i64 - high * base as i64, high] {
            let sum = limb + carry;
            carry = i64::from(2 * sum >= base as i64);
            limbs.push((sum - carry * base as i64) as f64);
        }
    }
    limbs.push(carry as f64);
    limbs.truncate(limbs.iter().rposition(|&limb| limb != 0.0).map_or(1, |top| top + 1));
    limbs
}
