use dashu_int::UBig;
use ff_ext::{Arithmetic, Ring, SeededRng, Zmod};

use super::{Integers, Vector};

/// Narrow lanes, planes by the schoolbook method and by transforms, and the largest limbs.
#[test]
fn vectors_compute_as_residues() {
    let mut rng = SeededRng::new(1);
    for (p, precision, length) in [
        (2, 1, 70),
        (2, 16, 300),
        (2, 32, 33),
        (2, 200, 163),
        (3, 3, 193),
        (3, 3, 194),
        (3, 8, 97),
        (3, 60, 130),
        (5, 40, 3),
        (1021, 9, 65),
        (124_991, 3, 1),
    ] {
        let integers = Integers::new(p, precision, length);
        let (modulus, ring) = (integers.modulus(), Zmod::new(integers.modulus()).unwrap());
        let import =
            |a: &[_]| integers.vector(&a.iter().map(|c| ring.value(c)).collect::<Vec<_>>());
        let export = |a: &Vector| -> Vec<_> {
            (0..a.len()).map(|k| ring.element(&integers.value(a, k))).collect()
        };
        let drawn =
            [(); 2].map(|()| (0..length).map(|_| ring.random(&mut rng)).collect::<Vec<_>>());
        let largest = [(); 2].map(|()| vec![ring.element(&(&modulus >> 1)); length]);
        for [a, b] in [drawn, largest] {
            let (x, y, product) = (import(&a), import(&b), ring.convolve(&a, &b));
            assert_eq!(export(&integers.product(&x, &y)), product, "{p}^{precision}");
            assert_eq!(export(&integers.product(&x, &x)), ring.convolve(&a, &a));
            let upper = integers.product_part(&x, &y, length / 2..product.len());
            assert_eq!(export(&upper), product[length / 2..]);
            let sum = integers.sum_of_products(&[(&x, &y); 100], length);
            assert_eq!(export(&sum), ring.convolve(&product, &[ring.int(100)]));
            let combination =
                integers.apply(&integers.matrix(&vec![x.clone(); length], length), &y);
            let total = b.iter().fold(ring.zero(), |sum, c| ring.add(&sum, c));
            assert_eq!(export(&combination), ring.convolve(&a, &[total]));

            let digits = precision / 2;
            let raised = integers.add_shifted(integers.zero(0), &x, digits);
            let factor = [ring.element(&UBig::from(p).pow(digits))];
            assert_eq!(export(&integers.product(&raised, &y)), ring.convolve(&product, &factor));
            let low = integers.at(precision - digits);
            let difference = low.sub(low.shift_down(&raised, digits), &low.convert(&x));
            assert!(low.is_divisible(&difference, low.precision));
        }
    }
}
