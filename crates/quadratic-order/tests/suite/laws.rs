//! Seeded random cases, on both sides of the sizes at which words end.

use quadratic_order::{
    Discriminant, Form, IBig, NormEquation, Prime, UBig,
    ff_ext::{SeededRng, rand_core::Rng},
};

use crate::checked_group;

/// A number of so many bits.
fn number(bits: usize, rng: &mut SeededRng) -> UBig {
    let words = (0..bits.div_ceil(64)).fold(UBig::ZERO, |n, _| (n << 64) + rng.next_u64());
    let top = UBig::ONE << (bits - 1);
    words % &top + top
}

fn discriminant(bits: usize, rng: &mut SeededRng) -> Discriminant {
    let abs = (number(bits - 2, rng) << 2) + 3 * (rng.next_u32() % 2);
    Discriminant::new(-IBig::from(abs)).unwrap()
}

fn form(discriminant: &Discriminant, rng: &mut SeededRng) -> Form {
    let mut primes = (rng.next_u64() % 50..).filter_map(|p| Prime::new(p).ok());
    primes.find_map(|p| Form::prime(discriminant, &p)).unwrap().pow(rng.next_u32())
}

#[test]
fn the_classes_are_an_abelian_group() {
    let rng = &mut SeededRng::new(1);
    for bits in (4..70).chain([59, 60, 61, 62].repeat(10)).chain([127, 128, 129, 300]) {
        let d = discriminant(bits, rng);
        let [x, y, z] = [(); 3].map(|()| form(&d, rng));
        let times = |x: &Form, y: &Form| x.compose(y).unwrap();
        assert_eq!(times(&x, &y).discriminant(), d);
        assert_eq!(times(&x, &y), times(&y, &x));
        assert_eq!(times(&times(&x, &y), &z), times(&x, &times(&y, &z)));
        assert_eq!(times(&x, &Form::identity(&d)), x);
        assert_eq!(times(&x, &x.inverse()), x.pow(0));
        let [m, n] = [(); 2].map(|()| i64::from(rng.next_u32() as i32));
        assert_eq!(times(&x.pow(m), &x.pow(n)), x.pow(m + n));
    }
}

#[test]
fn equivalent_forms_reduce_and_compose_alike() {
    let rng = &mut SeededRng::new(2);
    for bits in (4..70).chain([200]) {
        let x = form(&discriminant(bits, rng), rng);
        let mut far = x.clone();
        for _ in 0..12 {
            far = far.translated(rng.next_u32() as i8).swapped();
            let (reduced, steps) = far.reduction();
            let replayed = steps.iter().fold(far.clone(), |form, n| form.translated(n).swapped());
            assert_eq!([&reduced, &far.reduced(), &replayed.swapped()], [&x; 3]);
            assert_eq!(far.compose(&far).unwrap(), x.pow(2));
        }
    }
}

#[test]
fn the_first_invariant_kills_every_form() {
    let rng = &mut SeededRng::new(3);
    for bits in 20..50 {
        let index = number(1 + bits % 3 * 2, rng);
        let d = discriminant(bits, rng).suborder(&index).unwrap();
        let (group, x) = (checked_group(&d), form(&d, rng));
        assert_eq!(group.invariants()[0] % x.order().unwrap(), 0, "{d}");
        assert_eq!(d.class_number().unwrap(), group.order().into());
    }
}

#[test]
fn an_element_is_found_from_its_norm() {
    let rng = &mut SeededRng::new(4);
    for bits in (3..30).chain([3; 10]) {
        let (d, v) = (discriminant(bits, rng), number(14, rng));
        let t = number(25, rng) * 2u8 + d.abs() * &v % 2u8;
        let equation = NormEquation::new(&((t.sqr() + d.abs() * v.sqr()) >> 2)).unwrap();
        let all = equation.solutions(&d).unwrap();
        assert!(all.contains(&(t, v)), "{d}");
        let some = equation.most_ideals(1).solutions(&d).unwrap();
        assert!(some.len() <= 3 && some.iter().all(|solution| all.contains(solution)));
    }
}
