//! Rings defined outside the crate: right ones work, and the laws catch wrong ones.

use ff_ext::{Arithmetic, Embedding, Extension, Field, PolyRing, Quadratic, Ring, UBig};

use crate::{
    draw, gf, gf_by,
    laws::{extension_laws, field_laws, suite::check_field},
    rng,
};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Product,
    Inverse,
    Order,
    NegativeIntegers,
    Basis,
    Square,
}

/// Another ring seen through the required methods alone, and said to be a field.
#[derive(Clone, Debug, PartialEq)]
struct Bare<R> {
    ring: R,
    order: UBig,
    fault: Option<Fault>,
}

fn bare<R: Ring>(ring: R, fault: Option<Fault>) -> Bare<R> {
    let order = ring.characteristic().pow(ring.degree()) + u8::from(fault == Some(Fault::Order));
    Bare { ring, order, fault }
}

impl<R: Ring> Bare<R> {
    fn spoil(&self, fault: Fault, a: R::Elem) -> R::Elem {
        if self.fault == Some(fault) { self.ring.neg(&a) } else { a }
    }

    fn reorder(&self, mut coordinates: Vec<UBig>) -> Vec<UBig> {
        if self.fault == Some(Fault::Basis) {
            coordinates.resize(self.degree(), UBig::ZERO);
            coordinates.swap(2, 3);
        }
        coordinates
    }
}

impl<R: Ring> Arithmetic for Bare<R> {
    type Elem = R::Elem;

    fn zero(&self) -> R::Elem {
        self.ring.zero()
    }

    fn one(&self) -> R::Elem {
        self.ring.one()
    }

    fn int(&self, n: i64) -> R::Elem {
        let a = self.ring.int(n);
        if n < 0 { self.spoil(Fault::NegativeIntegers, a) } else { a }
    }

    fn add(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.ring.add(a, b)
    }

    fn sub(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.ring.sub(a, b)
    }

    fn mul(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.spoil(Fault::Product, self.ring.mul(a, b))
    }

    fn square(&self, a: &R::Elem) -> R::Elem {
        self.spoil(Fault::Square, self.mul(a, a))
    }
}

impl<R: Ring> Ring for Bare<R> {
    fn characteristic(&self) -> &UBig {
        self.ring.characteristic()
    }

    fn degree(&self) -> usize {
        self.ring.degree()
    }

    fn inverse(&self, a: &R::Elem) -> Option<R::Elem> {
        Some(self.spoil(Fault::Inverse, self.ring.inverse(a)?))
    }

    fn coordinates(&self, a: &R::Elem) -> Vec<UBig> {
        self.reorder(self.ring.coordinates(a))
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> R::Elem {
        self.ring.from_coordinates(&self.reorder(coordinates.to_vec()))
    }
}

impl<R: Ring> Field for Bare<R> {
    fn order(&self) -> &UBig {
        &self.order
    }
}

#[test]
fn the_required_methods_suffice() {
    for (p, degree) in [("2", 1), ("2", 8), ("5", 3), ("2^89-1", 1)] {
        field_laws(&bare(gf(p, degree), None), 1);
    }
    extension_laws(&Quadratic::new(bare(gf("5", 2), None)));
}

#[test]
fn a_foreign_tower_is_written_and_embedded() {
    let base = gf_by("7", "t^2 + 1");
    let cubic = PolyRing::new(base.clone()).parse("u^3 - (t + 2)", "u").unwrap();
    let tower = bare(Extension::new(base, &cubic).unwrap(), None);
    assert_eq!(tower.format(&tower.parse("u^4 + t^2").unwrap()), "(t + 2)*u + 6");
    let target = gf("7", 6);
    let embedding = Embedding::new(&tower, &target).unwrap();
    for pair in draw(&tower, 8, &mut rng(1)).chunks(2) {
        let product = target.mul(&embedding.apply(&pair[0]), &embedding.apply(&pair[1]));
        assert_eq!(embedding.preimage(&product), Some(tower.mul(&pair[0], &pair[1])));
    }
}

#[test]
fn the_laws_name_each_fault() {
    for (fault, law) in [
        (Fault::Product, "1a = a"),
        (Fault::Inverse, "a · inverse(a) = 1"),
        (Fault::Order, "the order is the characteristic to the degree"),
        (Fault::NegativeIntegers, "int(n) = n · 1"),
        (Fault::Basis, "coordinates refer to a tower of power bases"),
        (Fault::Square, "square(a) = aa"),
    ] {
        let broken = check_field(&bare(gf("101", 5), Some(fault)), 1).unwrap_err();
        assert_eq!(broken.law(), law);
        assert!(broken.to_string().contains(law) && broken.to_string().contains("GF(101)"));
    }
    let broken = check_field(&bare(ff_ext::Zmod::new(561u16).unwrap(), None), 1).unwrap_err();
    assert_eq!(broken.law(), "the characteristic is prime");
}
