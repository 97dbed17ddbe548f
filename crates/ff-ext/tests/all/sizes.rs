//! The largest value of each argument that is a size.

use ff_ext::{
    BinaryField, Error, Extension, Field, Fp64, Gf, PolyRing, Quadratic,
    simd::{self, Kernel, Lanes, Ntt, Strip},
};

use crate::{gf, prime, rng};

#[test]
fn a_transform_has_as_many_points_as_its_field() {
    struct Capacity(usize);
    impl Kernel for Capacity {
        type Output = (usize, usize);

        fn run<L: Lanes>(self, lanes: L) -> Self::Output {
            let ntt = Ntt::new(lanes, self.0);
            (ntt.capacity(), ntt.good_len(self.0))
        }
    }
    for len in [usize::MAX, usize::MAX / 2 + 2, usize::MAX / 2 + 1] {
        assert_eq!(simd::run(97, Capacity(len)), Ok((32, len)));
    }
    assert_eq!(simd::run(97, Capacity(0)), Ok((2, 0)));
    assert_eq!(simd::ntt_primes(u32::MAX).next(), None);
}

#[test]
fn the_room_in_a_strip_is_only_a_hint() {
    let (mut rows, mut columns) = (Strip::with_capacity(usize::MAX), Strip::with_capacity(0));
    rows.push([2; 6]);
    columns.push([3; 8]);
    assert_eq!(rows.multiply(&columns, 0)[0].values(), [6; 8]);
    assert_eq!(rows.multiply(&columns, usize::MAX)[0].values(), [0; 8]);
}

#[test]
fn huge_degrees_and_lengths_are_refused() {
    let field = Fp64::new(7).unwrap();
    let ring = PolyRing::new(field.clone());
    for size in [usize::MAX, usize::MAX / 2 + 1, 1 << 30] {
        for refusal in [
            ring.series_inverse(&ring.from_ints(&[1, 1]), size).err(),
            ring.irreducible(size).err(),
            Extension::of_degree(field.clone(), size).err(),
            BinaryField::new(size).err(),
            Gf::new(&prime("2"), size).err(),
            Gf::new(&prime("2^127 - 1"), size).err(),
        ] {
            assert!(matches!(refusal, Some(Error::DegreeTooLarge { .. })), "{refusal:?}");
        }
    }
}

#[test]
fn huge_exponents_are_reduced() {
    fn check<F: Field>(field: F) {
        let a = field.random(&mut rng(3));
        let conjugate = field.frobenius(&a, usize::MAX % field.degree());
        assert!(field.frobenius(&a, usize::MAX) == conjugate);
        let power = |a| field.pow_u64(a, u32::MAX.into());
        let root = field.nth_root(&power(&a), u32::MAX).unwrap();
        assert!(power(&root) == power(&a));
    }
    for (p, degree) in [("2", 7), ("2", 8), ("7", 1), ("7", 2), ("7", 4), ("2^127 - 1", 2)] {
        check(gf(p, degree));
    }
    check(Extension::of_degree(Quadratic::new(Fp64::new(7).unwrap()), 2).unwrap());
}
