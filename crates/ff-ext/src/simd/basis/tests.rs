//! The kernels on each instruction set, against long multiplication and division.

use alloc::vec::Vec;

use dashu_int::UBig;

use super::Basis;
use crate::{
    Arithmetic, PolyRing, Residue, Ring, SeededRng, Zmod, coefficients::series_inverse,
    control::Control, karatsuba::schoolbook, poly::packed::WordForm, simd::InstructionSet,
};

#[test]
fn products_powers_and_compositions_are_exact() {
    let (mut rng, control) = (SeededRng::new(1), &Control::new());
    let sets = [InstructionSet::Avx2, InstructionSet::Avx512, InstructionSet::Neon];
    let moduli = [(2, 1), (61, 1), (64, 59), (127, 1), (200, 0), (256, 189), (521, 1), (1279, 1)];
    for (bits, gap) in moduli {
        let m = (UBig::ONE << bits) - gap as u8;
        let ring = Zmod::new(m.clone()).unwrap();
        let (polys, form): (_, &dyn WordForm<Residue>) = (PolyRing::new(ring.clone()), &ring);
        let shift = if gap == 0 || bits > 768 { 0 } else { bits.next_multiple_of(64) };
        // The largest stored form makes the largest sums.
        let largest = ring.neg(&ring.inverse(&ring.element(&(UBig::ONE << shift))).unwrap());
        for (n, extreme) in
            [(1, false), (8, true), (13, false), (32, true), (33, false), (64, true), (70, false)]
        {
            let mut draw = |len| -> Vec<_> {
                (0..len)
                    .map(|_| if extreme { largest.clone() } else { ring.random(&mut rng) })
                    .collect()
            };
            let (a, b, mut f) = (draw(n), draw(n), draw(n));
            f.push(ring.one());
            let mul = |a: &[Residue], b: &[Residue]| {
                let product = polys.poly(schoolbook(&ring, a, b));
                let mut rest =
                    polys.rem(&product, &polys.poly(f.clone())).unwrap().into_coefficients();
                rest.resize(n, ring.zero());
                rest
            };
            let power = |a: &[Residue], e: u8| {
                (0..8).rev().fold(constant_one(&ring), |power, bit| {
                    let square = mul(&power, &power);
                    if e >> bit & 1 == 1 { mul(&square, a) } else { square }
                })
            };
            let (x_power, a_power) = (power(&[ring.zero(), ring.one()], 245), power(&a, 11));
            let composed = a.iter().take(9).rev().fold(mul(&a, &[ring.zero()]), |sum, c| {
                let mut sum = mul(&sum, &b);
                sum[0] = ring.add(&sum[0], c);
                sum
            });
            let padded = n.next_multiple_of(<dyn Basis>::PADDING);
            let reversed: Vec<_> = f.iter().rev().cloned().collect();
            let mut inverse = series_inverse(&ring, &reversed, ring.one(), padded + 1);
            inverse.reverse();
            let [wa, wb, wf, inverse, one] =
                [&a, &b, &f, &inverse, &constant_one(&ring)].map(|p| form.flatten(p));
            for set in sets.into_iter().filter(|set| set.is_available()) {
                let size = (2 * padded).next_power_of_two().max(64);
                let basis = <dyn Basis>::new(set, &m, shift, size).unwrap();
                let same = |words: Vec<u64>, expected: &[Residue], what| {
                    assert!(
                        form.gather(&words) == expected,
                        "{what}: {set}, {bits} bits, degree {n}"
                    );
                };
                same(basis.convolve(&wa, Some(&wb)), &schoolbook(&ring, &a, &b), "product");
                same(basis.convolve(&wa, None), &schoolbook(&ring, &a, &a), "square");
                let quotient = basis.quotient(&wf, &inverse, &one);
                same(quotient.mul(&wa, &wb), &mul(&a, &b), "remainder");
                same(quotient.pow(None, &245u8.into(), control).unwrap(), &x_power, "power of x");
                same(quotient.pow(Some(&wa), &11u8.into(), control).unwrap(), &a_power, "power");
                let table = quotient.composition(&wb, n.min(4), control).unwrap();
                same(
                    table.apply(&form.flatten(&a[..n.min(9)]), control).unwrap(),
                    &composed,
                    "composition",
                );
            }
        }
    }
}

fn constant_one(ring: &Zmod) -> Vec<Residue> {
    Vec::from([ring.one()])
}
