//! The kernels on each instruction set, against long multiplication and division.

use alloc::vec::Vec;

use dashu_int::UBig;

use super::{Basis, Method};
use crate::{
    Gf, PolyRing, Prime, Ring, SeededRng, Zmod, coefficients::series_inverse, control::Control,
    karatsuba::schoolbook, ring::sealed::Token, simd::InstructionSet,
};

#[test]
fn products_powers_and_compositions_are_exact() {
    let moduli = [(2, 1), (61, 1), (64, 59), (127, 1), (200, 0), (256, 189), (521, 1), (1279, 1)];
    for (bits, gap) in moduli {
        let ring = Zmod::new((UBig::ONE << bits) - gap as u8).unwrap();
        compare(&ring, &[1, 8, 13, 32, 33, 64, 70]);
    }
    // The longest sums of the schoolbook method.
    compare(&Zmod::new((UBig::ONE << 64) - 59u8).unwrap(), &[112, 224]);
}

#[test]
fn they_are_exact_over_quadratic_extensions() {
    for (bits, gap, d) in [(2, 1, -1), (61, 1, -1), (127, 1, 127), (255, 19, -2), (128, 159, 5)] {
        let prime = Prime::new((UBig::ONE << bits) - gap as u8).unwrap();
        let field = |d| Gf::from_polynomial(&prime, &alloc::format!("t^2 - ({d})"));
        compare(&(-127..=d).rev().find_map(|d| field(d).ok()).unwrap(), &[1, 8, 13, 33, 64]);
    }
}

fn compare<R: Ring>(ring: &R, degrees: &[usize]) {
    let (mut rng, control) = (SeededRng::new(1), &Control::new());
    let sets = [InstructionSet::Avx2, InstructionSet::Avx512, InstructionSet::Neon];
    let (polys, form) = (PolyRing::new(ring.clone()), ring.word_form(Token).unwrap());
    let coefficients = &form.transform().ring;
    // The largest stored form makes the largest sums.
    let radix = ring.reduce(&(UBig::ONE << coefficients.shift).into());
    let largest = ring.index(&ring.neg(&ring.inverse(&radix).unwrap()));
    let largest = ring.from_coordinates(&alloc::vec![largest; ring.degree()]);
    for &n in degrees {
        let extreme = n % 8 == 0;
        let mut draw = |len| -> Vec<_> {
            (0..len)
                .map(|_| if extreme { largest.clone() } else { ring.random(&mut rng) })
                .collect()
        };
        let (a, b, mut f) = (draw(n), draw(n), draw(n));
        f.push(ring.one());
        let mul = |a: &[R::Elem], b: &[R::Elem]| {
            let product = polys.poly(schoolbook(ring, a, b));
            let mut rest = polys.rem(&product, &polys.poly(f.clone())).unwrap().into_coefficients();
            rest.resize(n, ring.zero());
            rest
        };
        let power = |a: &[R::Elem], e: u8| {
            (0..8).rev().fold(Vec::from([ring.one()]), |power, bit| {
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
        let mut inverse = series_inverse(ring, &reversed, ring.one(), padded + 1);
        inverse.reverse();
        let [wa, wb, wf, inverse, one] =
            [&a, &b, &f, &inverse, &Vec::from([ring.one()])].map(|p| form.flatten(p));
        let size = (2 * padded).next_power_of_two().max(64);
        let methods = [Method::Transforms(size), Method::Schoolbook(padded)];
        for (set, method) in sets.into_iter().flat_map(|set| methods.map(|method| (set, method))) {
            if !set.is_available() || padded > <dyn Basis>::schoolbook_limit(set) {
                continue;
            }
            let basis = <dyn Basis>::new(set, coefficients, method).unwrap();
            let same = |words: Vec<u64>, expected: &[R::Elem], what| {
                assert!(
                    form.gather(&words) == expected,
                    "{what}: {set}, {method:?}, {ring:?}, degree {n}"
                );
            };
            same(basis.convolve(&wa, Some(&wb)), &schoolbook(ring, &a, &b), "product");
            same(basis.convolve(&wa, None), &schoolbook(ring, &a, &a), "square");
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
