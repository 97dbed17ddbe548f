//! An extension of F₃ of at most 32 bits, on two words: the places of the ones, and of the twos.

use std::{iter::successors, sync::Arc};

use dashu_int::UBig;
use ff_ext::{Arithmetic, Field, Gf, Ring, rand_core::Rng};

type Planes = [u64; 2];

/// 3²⁰ is the last power below 2³².
const DEGREE: usize = 20;

/// Harrison, Page and Smart, "Software implementation of finite fields of characteristic three".
#[inline(always)]
fn sum([a, b]: Planes, [c, d]: Planes) -> Planes {
    let differs = (a | d) ^ (b | c);
    [(b | d) ^ differs, (a | c) ^ differs]
}

#[inline(always)]
fn negative([ones, twos]: Planes) -> Planes {
    [twos, ones]
}

/// A linear map, by the images of each four coordinates.
#[derive(Debug, PartialEq)]
struct Linear([[Planes; 256]; DEGREE / 4]);

impl Linear {
    fn new(mut images: impl Iterator<Item = Planes>) -> Arc<Self> {
        let mut tables = [[[0; 2]; 256]; DEGREE / 4];
        for table in &mut tables {
            let mut filled = vec![0];
            for (place, image) in (0..4).zip(&mut images) {
                for k in 0..filled.len() {
                    for (bit, term) in [(1 << place, image), (16 << place, negative(image))] {
                        table[filled[k] | bit] = sum(table[filled[k]], term);
                        filled.push(filled[k] | bit);
                    }
                }
            }
        }
        Arc::new(Self(tables))
    }

    #[inline(always)]
    fn apply(&self, [ones, twos]: Planes) -> Planes {
        let part =
            |k: usize| self.0[k][(ones >> (4 * k) & 15 | (twos >> (4 * k) & 15) << 4) as usize];
        sum(sum(sum(part(0), part(1)), sum(part(2), part(3))), part(4))
    }
}

/// A copy of a [`Gf`].
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Trits {
    field: Gf,
    degree: usize,
    /// The product with tⁿ.
    overflow: Arc<Linear>,
    cube: Arc<Linear>,
}

impl Trits {
    pub(super) fn new(field: &Gf) -> Option<Self> {
        let degree = field.degree();
        if *field.characteristic() != UBig::from(3u8) || !(2..=DEGREE).contains(&degree) {
            return None;
        }
        let (top, mask) = (negative(planes(&field.modulus()[..degree])), (1 << degree) - 1);
        let times_t = |a: &Planes| {
            let carry = [[0; 2], top, negative(top)]
                [(a[0] >> (degree - 1) | a[1] >> (degree - 1) << 1) as usize];
            Some(sum(a.map(|plane| plane << 1 & mask), carry))
        };
        let overflow = Linear::new(successors(Some(top), times_t));
        let cube = Linear::new(successors(Some([1, 0]), times_t).step_by(3));
        Some(Self { field: field.clone(), degree, overflow, cube })
    }

    /// The product of the other conjugates, and the norm.
    fn adjugate(&self, a: &Planes) -> [Planes; 2] {
        let next = |others, _| self.cube.apply(self.mul(&others, a));
        let others = (2..self.degree).fold(self.cube.apply(*a), next);
        [others, self.mul(&others, a)]
    }
}

fn planes(coordinates: &[UBig]) -> Planes {
    let plane =
        |digit| coordinates.iter().rev().fold(0, |bits, c| bits << 1 | u64::from(c % 3u8 == digit));
    [1, 2].map(plane)
}

impl Arithmetic for Trits {
    type Elem = Planes;

    fn zero(&self) -> Planes {
        [0; 2]
    }

    fn one(&self) -> Planes {
        [1, 0]
    }

    fn int(&self, n: i64) -> Planes {
        [1, 2].map(|digit| u64::from(n.rem_euclid(3) == digit))
    }

    #[inline]
    fn add(&self, a: &Planes, b: &Planes) -> Planes {
        sum(*a, *b)
    }

    #[inline]
    fn sub(&self, a: &Planes, b: &Planes) -> Planes {
        sum(*a, negative(*b))
    }

    #[inline(never)]
    fn mul(&self, &[ones, twos]: &Planes, b: &Planes) -> Planes {
        // The multiples of b by two coordinates, at the index of their planes.
        let (mut table, shifted) = ([[0; 2]; 16], [b[0] << 1, b[1] << 1]);
        let multiples =
            [(1, *b), (2, shifted), (3, sum(*b, shifted)), (9, sum(*b, negative(shifted)))];
        for (index, multiple) in multiples {
            (table[index], table[index >> 2 | (index & 3) << 2]) = (multiple, negative(multiple));
        }
        let mut product = [0; 2];
        for k in 0..DEGREE / 2 {
            let [c, d] = table[(ones >> (2 * k) & 3 | (twos >> (2 * k) & 3) << 2) as usize];
            product = sum(product, [c << (2 * k), d << (2 * k)]);
        }
        let (n, [c, d]) = (self.degree, product);
        sum([c & ((1 << n) - 1), d & ((1 << n) - 1)], self.overflow.apply([c >> n, d >> n]))
    }
}

impl Ring for Trits {
    fn characteristic(&self) -> &UBig {
        self.field.characteristic()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn inverse(&self, a: &Planes) -> Option<Planes> {
        // A norm is its own inverse.
        let [others, norm] = self.adjugate(a);
        (norm != [0; 2]).then(|| self.mul(&others, &norm))
    }

    fn coordinates(&self, [ones, twos]: &Planes) -> Vec<UBig> {
        (0..self.degree).map(|k| (ones >> k & 1 | (twos >> k & 1) << 1).into()).collect()
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> Planes {
        planes(&coordinates[..coordinates.len().min(self.degree)])
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Planes {
        let next = |[ones, twos]: Planes, _| {
            let digit = u64::from(rng.next_u32() % 3);
            [ones << 1 | digit & 1, twos << 1 | digit >> 1]
        };
        (0..self.degree).fold([0; 2], next)
    }
}

impl Field for Trits {
    fn order(&self) -> &UBig {
        self.field.order()
    }

    fn norm(&self, a: &Planes) -> UBig {
        let [ones, twos] = self.adjugate(a)[1];
        (ones + 2 * twos).into()
    }
}
