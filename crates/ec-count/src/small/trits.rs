//! An extension of F₃ on two planes of W words: the places of the ones, and of the twos.

use std::{array::from_fn, iter::successors, sync::Arc};

use dashu_int::UBig;
use ff_ext::{Arithmetic, Field, Gf, Ring, rand_core::Rng};

/// The ones and the twos of each 64 coordinates.
type Planes<const W: usize> = [[u64; 2]; W];

/// Harrison, Page and Smart, "Software implementation of finite fields of characteristic three".
#[inline(always)]
fn word_sum([a, b]: [u64; 2], [c, d]: [u64; 2]) -> [u64; 2] {
    let differs = (a | d) ^ (b | c);
    [(b | d) ^ differs, (a | c) ^ differs]
}

#[inline(always)]
fn sum<const W: usize>(mut a: Planes<W>, b: &Planes<W>) -> Planes<W> {
    for k in 0..W {
        a[k] = word_sum(a[k], b[k]);
    }
    a
}

#[inline(always)]
fn negative<const W: usize>(mut a: Planes<W>) -> Planes<W> {
    for word in &mut a {
        *word = [word[1], word[0]];
    }
    a
}

/// Multiplies by t^`places`, as far as that fits.
#[inline(always)]
fn raise(words: &mut [[u64; 2]], places: u32) {
    let mut below = [0; 2];
    for word in words {
        let raised = |plane: usize| word[plane] << places | below[plane] >> (64 - places);
        (*word, below) = ([raised(0), raised(1)], *word);
    }
}

fn digit(words: &[[u64; 2]], k: usize) -> u64 {
    let [ones, twos] = words[k / 64].map(|plane| plane >> (k % 64) & 1);
    ones + 2 * twos
}

fn planes<const W: usize>(digits: impl Iterator<Item = u8>) -> Planes<W> {
    let mut words = [[0; 2]; W];
    for (k, digit) in digits.enumerate() {
        words[k / 64][0] |= u64::from(digit & 1) << (k % 64);
        words[k / 64][1] |= u64::from(digit >> 1) << (k % 64);
    }
    words
}

/// A linear map, by the images of each four coordinates.
#[derive(Debug, PartialEq)]
struct Linear<const W: usize>(Vec<[Planes<W>; 81]>);

impl<const W: usize> Linear<W> {
    fn new(count: usize, mut images: impl Iterator<Item = Planes<W>>) -> Arc<Self> {
        let mut tables = vec![[[[0; 2]; W]; 81]; count.div_ceil(4)];
        for table in &mut tables {
            for (weight, image) in [1, 3, 9, 27].into_iter().zip(&mut images) {
                for k in 0..2 * weight {
                    table[k + weight] = sum(table[k], &image);
                }
            }
        }
        Arc::new(Self(tables))
    }

    /// Adds the image of the coordinates from 4·`first` on.
    #[inline(always)]
    fn add_image(&self, mut total: Planes<W>, words: &[[u64; 2]], first: usize) -> Planes<W> {
        const IN_BASE_3: [u8; 16] = [0, 1, 3, 4, 9, 10, 12, 13, 27, 28, 30, 31, 36, 37, 39, 40];
        for (k, table) in (first..).zip(&self.0) {
            let part =
                |plane: usize| IN_BASE_3[(words[k / 16][plane] >> (k % 16 * 4) & 15) as usize];
            total = sum(total, &table[usize::from(part(0) + 2 * part(1))]);
        }
        total
    }
}

/// A copy of a [`Gf`].
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Trits<const W: usize> {
    field: Gf,
    degree: usize,
    /// The coordinates below the last multiple of 4 that is not above the degree.
    mask: [u64; W],
    /// The remainders of the later powers of t.
    overflow: Arc<Linear<W>>,
    cube: Arc<Linear<W>>,
}

impl<const W: usize> Trits<W> {
    pub(super) fn new(field: &Gf) -> Option<Self> {
        let (degree, kept) = (field.degree(), field.degree() / 4 * 4);
        if *field.characteristic() != UBig::from(3u8) || !(2..64 * W - 1).contains(&degree) {
            return None;
        }
        let modulus = planes(field.modulus().iter().map(|c| c % 3u8));
        let times_t = |a: &Planes<W>| {
            let mut next = *a;
            raise(&mut next, 1);
            Some(sum(
                next,
                &[[[0; 2]; W], negative(modulus), modulus][digit(&next, degree) as usize],
            ))
        };
        let powers = successors(Some(planes([1].into_iter())), times_t);
        let overflow = Linear::new(2 * degree - 1 - kept, powers.clone().skip(kept));
        let cube = Linear::new(degree, powers.step_by(3));
        let mask = planes::<W>(std::iter::repeat_n(1, kept)).map(|[ones, _]| ones);
        Some(Self { field: field.clone(), degree, mask, overflow, cube })
    }

    /// The product of the other conjugates, and the norm.
    fn adjugate(&self, a: &Planes<W>) -> [Planes<W>; 2] {
        let cube = |a: &Planes<W>| self.cube.add_image(self.zero(), a, 0);
        let others = (2..self.degree).fold(cube(a), |others, _| cube(&self.mul(&others, a)));
        [others, self.mul(&others, a)]
    }
}

impl<const W: usize> Arithmetic for Trits<W> {
    type Elem = Planes<W>;

    fn zero(&self) -> Planes<W> {
        [[0; 2]; W]
    }

    fn one(&self) -> Planes<W> {
        self.int(1)
    }

    fn int(&self, n: i64) -> Planes<W> {
        planes([n.rem_euclid(3) as u8].into_iter())
    }

    #[inline]
    fn add(&self, a: &Planes<W>, b: &Planes<W>) -> Planes<W> {
        sum(*a, b)
    }

    #[inline]
    fn sub(&self, a: &Planes<W>, b: &Planes<W>) -> Planes<W> {
        sum(*a, &negative(*b))
    }

    /// The comb method, on two coordinates of each word of `a` at a time.
    #[inline(never)]
    fn mul(&self, a: &Planes<W>, b: &Planes<W>) -> Planes<W> {
        // The multiples of b by two coordinates, at the index of their planes.
        let (mut table, mut shifted) = ([self.zero(); 16], *b);
        raise(&mut shifted, 1);
        let multiples =
            [(1, *b), (2, shifted), (3, sum(*b, &shifted)), (9, sum(*b, &negative(shifted)))];
        for (index, multiple) in multiples {
            (table[index], table[index >> 2 | (index & 3) << 2]) = (multiple, negative(multiple));
        }
        let mut product = [self.zero(); 2];
        let words = product.as_flattened_mut();
        for place in (0..self.degree.min(64).div_ceil(2)).rev() {
            raise(words, 2);
            for k in (0..W).filter(|k| 64 * k + 2 * place < self.degree) {
                let part = |plane: usize| (a[k][plane] >> (2 * place) & 3) as usize;
                let multiple = &table[part(0) | part(1) << 2];
                for index in 0..W {
                    words[k + index] = word_sum(words[k + index], multiple[index]);
                }
            }
        }
        let low = from_fn(|k| [words[k][0] & self.mask[k], words[k][1] & self.mask[k]]);
        self.overflow.add_image(low, words, self.degree / 4)
    }
}

impl<const W: usize> Ring for Trits<W> {
    fn characteristic(&self) -> &UBig {
        self.field.characteristic()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn inverse(&self, a: &Planes<W>) -> Option<Planes<W>> {
        // A norm is its own inverse.
        let [others, norm] = self.adjugate(a);
        (!self.is_zero(&norm)).then(|| self.mul(&others, &norm))
    }

    fn coordinates(&self, a: &Planes<W>) -> Vec<UBig> {
        (0..self.degree).map(|k| digit(a, k).into()).collect()
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> Planes<W> {
        planes(coordinates.iter().take(self.degree).map(|c| c % 3u8))
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Planes<W> {
        planes((0..self.degree).map(|_| (rng.next_u32() % 3) as u8))
    }
}

impl<const W: usize> Field for Trits<W> {
    fn order(&self) -> &UBig {
        self.field.order()
    }

    fn norm(&self, a: &Planes<W>) -> UBig {
        digit(&self.adjugate(a)[1], 0).into()
    }
}
