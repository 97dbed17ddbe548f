//! Products and quotients by a word, of numbers in any base.

use ff_ext::__shared::wide_product as product;

/// Multiplies the number with these limbs, least significant first, by a word.
pub(super) fn multiply_limbs(limbs: &mut Vec<u64>, factor: u64, base: u64) {
    let mut carry = 0;
    for limb in limbs.iter_mut() {
        let sum = product(*limb, factor) + u128::from(carry);
        carry = (sum / u128::from(base)) as u64;
        *limb = (sum - product(carry, base)) as u64;
    }
    while carry > 0 {
        limbs.push(carry % base);
        carry /= base;
    }
}

/// The limbs of the quotient by a word, as many as were given.
pub(super) fn divide_limbs(limbs: &[u64], divisor: u64, base: u64) -> Vec<u64> {
    let (mut quotient, mut rest) = (limbs.to_vec(), 0);
    for limb in quotient.iter_mut().rev() {
        let sum = product(rest, base) + u128::from(*limb);
        *limb = (sum / u128::from(divisor)) as u64;
        rest = (sum - product(*limb, divisor)) as u64;
    }
    quotient
}
