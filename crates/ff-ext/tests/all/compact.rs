//! GF(2⁸) and GF(2¹⁶) against published values and the general binary field.

use ff_ext::{Arithmetic, BinaryField, Error, Field, Gf256, Gf65536, PolyRing, Ring, UBig};

use crate::{draw, laws::field_laws, rng};

#[test]
fn bytes_multiply_as_in_fips_197() {
    let aes = Gf256::with_modulus(0x11b).unwrap();
    let products = [0x02, 0x04, 0x08, 0x10, 0x13, 0x83].map(|b| aes.mul(&0x57, &b));
    assert_eq!(products, [0xae, 0x47, 0x8e, 0x07, 0xfe, 0xc1]);
    let substitute = |a: u8| {
        let b = aes.inverse(&a).unwrap_or(0);
        (0..5).fold(0x63, |sum, k| sum ^ b.rotate_left(k))
    };
    assert_eq!([0x00, 0x01, 0x53, 0xff].map(substitute), [0x63, 0x7c, 0xed, 0x16]);
    // MixColumns on the first two columns of round 1 in appendix B, with a shard for each row.
    let matrix = [2, 3, 1, 1, 1, 2, 3, 1, 1, 1, 2, 3, 3, 1, 1, 2];
    let mut mixed = [[0; 2]; 4];
    let state = [[0xd4, 0xe0], [0xbf, 0xb4], [0x5d, 0x52], [0x30, 0xae]];
    aes.mul_shards(&mut mixed, &matrix, &state).unwrap();
    assert_eq!(mixed, [[0x04, 0xe0], [0x66, 0xcb], [0x81, 0x19], [0xe5, 0x9a]]);
}

fn compare<F: Field>(field: &F, modulus: u32, count: usize) {
    let general = BinaryField::with_modulus(&modulus.into()).unwrap();
    let lift = |a: &F::Elem| general.from_index(&field.index(a));
    let rng = &mut rng(modulus.into());
    let order = field.order();
    assert_eq!(order, general.order());
    for a in [field.zero(), field.one()].iter().chain(&draw(field, count, rng)) {
        let (b, x) = (field.random(rng), lift(a));
        assert_eq!(lift(&field.mul(a, &b)), general.mul(&x, &lift(&b)));
        assert_eq!(field.inverse(a).as_ref().map(lift), general.inverse(&x));
        assert_eq!(field.sqrt(a).as_ref().map(lift), general.sqrt(&x));
        assert_eq!(lift(&field.frobenius(a, 19)), general.frobenius(&x, 19));
        assert_eq!((field.trace(a), field.norm(a)), (general.trace(&x), general.norm(&x)));
        for exponent in [UBig::ZERO, order - 1u8, order.pow(9) + 5u8] {
            assert_eq!(lift(&field.pow(a, &exponent)), general.pow(&x, &exponent));
        }
        assert_eq!(lift(&field.pow_u64(a, u64::MAX - 1)), general.pow_u64(&x, u64::MAX - 1));
        assert_eq!(field.from_coordinates(&general.coordinates(&x)), *a);
        assert_eq!(field.from_index(&(field.index(a) + order.pow(20))), *a);
        assert_eq!(field.to_bytes(a), general.to_bytes(&x));
        assert_eq!(field.from_bytes(&field.to_bytes(a)).as_ref(), Ok(a));
        assert_eq!(field.format(a), general.format(&x));
        assert_eq!(field.parse(&field.format(a)).as_ref(), Ok(a));
    }
    let (a, b) = (draw(field, 40, rng), draw(field, 17, rng));
    let [x, y] = [&a, &b].map(|f| f.iter().map(lift).collect::<Vec<_>>());
    assert!(field.convolve(&a, &b).iter().map(lift).eq(general.convolve(&x, &y)));
}

#[test]
fn every_modulus_agrees_with_the_general_field() {
    let fields: Vec<_> = (0..0x400).filter_map(|m| Gf256::with_modulus(m).ok()).collect();
    assert_eq!(fields.len(), 30);
    for field in fields {
        compare(&field, field.modulus(), 4);
    }
    // The first is not primitive.
    for modulus in [0x1002b, 0x1002d, 0x1100b] {
        compare(&Gf65536::with_modulus(modulus).unwrap(), modulus, 20);
    }
}

#[test]
fn the_laws_of_a_field_hold() {
    field_laws(&Gf256::with_modulus(0x11b).unwrap(), 1);
    field_laws(&Gf65536::with_modulus(0x1100b).unwrap(), 1);
}

#[test]
fn polynomials_interpolate_over_a_compact_field() {
    let field = Gf65536::with_modulus(0x1002d).unwrap();
    let polys = PolyRing::new(field.clone());
    let (f, points) = (polys.poly(draw(&field, 70, &mut rng(1))), Vec::from_iter(0..70));
    assert_eq!(polys.interpolate(&points, &polys.evaluate_many(&f, &points)).unwrap(), f);
}

macro_rules! check_slices {
    ($field:expr, $factors:expr) => {{
        let (field, rng) = ($field, &mut rng(2));
        let (x, y) = (draw(&field, 150, rng), draw(&field, 150, rng));
        for factor in $factors {
            let products: Vec<_> = x.iter().map(|x| field.mul(&factor, x)).collect();
            let sums: Vec<_> = products.iter().zip(&y).map(|(a, b)| a ^ b).collect();
            let [mut scaled, mut set, mut added, mut fused] = [&x, &y, &y, &y].map(Vec::clone);
            field.scale_slice(&mut scaled, factor);
            field.mul_slice(&mut set, factor, &x).unwrap();
            field.add_slice(&mut added, &products).unwrap();
            field.mul_add_slice(&mut fused, factor, &x).unwrap();
            assert_eq!([&scaled, &set, &added, &fused], [&products, &products, &sums, &sums]);
        }
        for (rows, width) in [(0, 0), (2, 0), (0, 2), (5, 3), (9, 300)] {
            let matrix = draw(&field, rows * width, rng);
            let inputs: Vec<_> = (0..width).map(|_| draw(&field, 3, rng)).collect();
            let mut outputs = vec![[1; 3]; rows];
            field.mul_shards(&mut outputs, &matrix, &inputs).unwrap();
            for (i, output) in outputs.iter().enumerate() {
                let column = |k: usize| inputs.iter().map(|input| input[k]).collect::<Vec<_>>();
                assert_eq!(*output, [0, 1, 2].map(|k| field.dot(&matrix[i * width..], &column(k))));
            }
        }
    }};
}

#[test]
fn slices_agree_with_single_products() {
    check_slices!(Gf256::with_modulus(0x11d).unwrap(), 0..=255);
    check_slices!(Gf65536::with_modulus(0x1100b).unwrap(), (0..=65535).step_by(771).chain([1]));
}

#[test]
fn bad_moduli_and_shapes_are_refused() {
    assert_eq!(Gf256::with_modulus(0), Err(Error::ConstantModulus));
    assert_eq!(Gf256::with_modulus(0x101), Err(Error::Reducible));
    let short = Gf65536::with_modulus(0x11b);
    assert!(matches!(short, Err(Error::WrongDegree { expected: 16, found: 8, .. })));

    let field = Gf256::with_modulus(0x11d).unwrap();
    let read = [-1, 255, 256].map(|n: i32| field.from_integer(n));
    assert_eq!(read, [Err(Error::Negative), Ok(255), Err(Error::NotCanonical)]);
    let mut target = [7; 3];
    for result in [
        field.add_slice(&mut target, &[1; 2]),
        field.mul_slice(&mut target, 2, &[1; 4]),
        field.mul_add_slice(&mut target, 2, &[]),
        field.mul_shards(&mut [&mut target], &[1, 2], &[[1; 3]]),
        field.mul_shards(&mut [&mut target], &[1], &[[1; 2]]),
        field.mul_shards(&mut [&mut target], &[1, 2], &[&[1; 3][..], &[1; 2]]),
        field.from_bytes(&[1, 2]).map(drop),
    ] {
        assert!(matches!(result, Err(Error::WrongLength { .. })));
    }
    assert_eq!(target, [7; 3]);
}
