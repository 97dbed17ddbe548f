//! A field defined outside these crates passes the laws, and then carries polynomials and curves.
//!
//! Run it with `cargo run -p ec-weierstrass --example foreign_field`.

use ec_weierstrass::{
    Curve, Isogeny, UBig,
    ff_ext::{Arithmetic, Field, PolyRing, Quadratic, Ring, SeededRng, laws},
};

const P: u64 = (1 << 31) - 1;
static ORDER: UBig = UBig::from_u64(P);

/// The integers modulo the Mersenne prime 2³¹ − 1.
#[derive(Clone, Debug, PartialEq)]
struct Mersenne31;

impl Arithmetic for Mersenne31 {
    type Elem = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn int(&self, n: i64) -> u64 {
        n.rem_euclid(P as i64) as u64
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        (a + b) % P
    }

    fn sub(&self, a: &u64, b: &u64) -> u64 {
        (a + P - b) % P
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        a * b % P
    }
}

impl Ring for Mersenne31 {
    fn characteristic(&self) -> &UBig {
        &ORDER
    }

    fn degree(&self) -> usize {
        1
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        (*a != 0).then(|| self.pow_u64(a, P - 2))
    }

    fn coordinates(&self, a: &u64) -> Vec<UBig> {
        vec![UBig::from(*a)]
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> u64 {
        coordinates.first().map_or(0, |n| n % P)
    }
}

impl Field for Mersenne31 {
    fn order(&self) -> &UBig {
        &ORDER
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    laws::check_field(&Mersenne31, 1)?;
    laws::check_extension(&Quadratic::new(Mersenne31), 1)?;
    println!("the laws hold in the field and in its quadratic extension");

    let polys = PolyRing::new(Mersenne31);
    let roots = polys.roots(&polys.parse("x^2 - 2", "x")?)?;
    println!("x^2 - 2 has the roots and multiplicities {roots:?}");
    assert_eq!(roots, [(1 << 16, 1), (P - (1 << 16), 1)]);

    let curve = Curve::parse(Mersenne31, "2,3")?;
    let (order, point) = (curve.order()?, curve.random_point(&mut SeededRng::new(1)));
    println!("{curve} has {order} points");
    assert_eq!(order, UBig::from(2147477024_u32));
    assert!(curve.mul(&point, &order).is_infinity());

    let isogeny = Isogeny::from_kernel_point(&curve, &curve.point(P - 1, 0)?)?;
    println!("the point (-1, 0) gives a 2-isogeny to {}", isogeny.codomain());
    assert!(isogeny.codomain().contains(&isogeny.apply(&point)));
    Ok(())
}

#[test]
fn the_example_runs() {
    main().unwrap();
}
