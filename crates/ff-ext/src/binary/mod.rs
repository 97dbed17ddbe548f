//! Fields of characteristic 2, one bit a coefficient.

mod bits;
mod fixed;
mod modulus;

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::fmt;

use dashu_int::{IBig, UBig, ops::BitTest};
use modulus::{Modulus, Words};
use once_cell::race::OnceBox;
use rand_core::Rng;

use crate::{
    Arithmetic, Error, Field, Ring,
    extension::check_name,
    integer::{from_words, write_words},
    karatsuba, limits,
    ring::sealed::Generator,
};

/// An element of a [`BinaryField`]; the field's `index` gives its coefficients as bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BinaryElem(Words);

/// `F₂[t]/(f)`, bit-packed, with carry-less multiplication on x86-64 CPUs that have it.
///
/// Sums and products do not allocate up to degree 576.
///
/// ```
/// use ff_ext::{Arithmetic, BinaryField, Ring, UBig};
///
/// let aes = BinaryField::with_modulus(&UBig::from(0x11bu16))?;
/// let byte = |n: u8| aes.from_index(&n.into());
/// assert_eq!(aes.mul(&byte(0x53), &byte(0xca)), aes.one());
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Clone)]
pub struct BinaryField {
    shared: Arc<Shared>,
    name: Arc<str>,
}

struct Shared {
    modulus: Modulus,
    order: UBig,
    traces: OnceBox<Words>,
}

impl BinaryField {
    /// The field with `2^degree` elements, by the least irreducible polynomial of that degree.
    ///
    /// # Errors
    /// If the degree is 0 or above [`limits::DEGREE`].
    pub fn new(degree: usize) -> Result<Self, Error> {
        check_degree(degree)?;
        Ok(Self::from_irreducible(Modulus::first_irreducible(degree)))
    }

    /// The field defined by the polynomial whose coefficient of tᵏ is bit k of `modulus`.
    ///
    /// # Errors
    /// If the polynomial is constant, reducible, or above [`limits::DEGREE`].
    pub fn with_modulus(modulus: &UBig) -> Result<Self, Error> {
        let degree = modulus.bit_len().saturating_sub(1);
        check_degree(degree)?;
        let mut tail = vec![0; degree / 64 + 1];
        write_words(modulus, &mut tail);
        bits::flip(&mut tail, degree);
        let modulus = Modulus::new(degree, &tail);
        if modulus.is_irreducible() {
            Ok(Self::from_irreducible(modulus))
        } else {
            Err(Error::Reducible)
        }
    }

    fn from_irreducible(modulus: Modulus) -> Self {
        let order = UBig::ONE << modulus.degree;
        Self {
            shared: Arc::new(Shared { modulus, order, traces: OnceBox::new() }),
            name: "t".into(),
        }
    }

    /// The same field, with another name than `t` for its generator in text.
    ///
    /// # Errors
    /// Unless `name` is a letter followed by letters, digits and underscores.
    pub fn named(self, name: &str) -> Result<Self, Error> {
        Ok(Self { name: check_name::<()>(name, &[])?, ..self })
    }

    /// The defining polynomial, one bit a coefficient.
    pub fn modulus(&self) -> UBig {
        from_words(&self.shared.modulus.words)
    }

    /// The class of t.
    pub fn generator(&self) -> BinaryElem {
        BinaryElem(self.shared.modulus.x())
    }

    /// The element whose words `fill` writes, less any bits beyond the degree.
    fn element(&self, fill: impl FnOnce(&mut [u64])) -> BinaryElem {
        let mut words = self.shared.modulus.zero();
        fill(&mut words);
        let last = words.len() - 1;
        words[last] &= u64::MAX >> (64 * words.len() - self.degree());
        BinaryElem(words)
    }
}

fn check_degree(degree: usize) -> Result<(), Error> {
    match degree {
        0 => Err(Error::ConstantModulus),
        1..=limits::DEGREE => Ok(()),
        _ => Err(Error::DegreeTooLarge { limit: limits::DEGREE }),
    }
}

impl fmt::Debug for BinaryField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BinaryField({:#x})", self.modulus())
    }
}

impl PartialEq for BinaryField {
    fn eq(&self, other: &Self) -> bool {
        self.shared.modulus.words == other.shared.modulus.words
    }
}

impl Eq for BinaryField {}

impl Arithmetic for BinaryField {
    type Elem = BinaryElem;

    fn zero(&self) -> BinaryElem {
        BinaryElem(self.shared.modulus.zero())
    }

    fn one(&self) -> BinaryElem {
        self.int(1)
    }

    fn int(&self, n: i64) -> BinaryElem {
        self.element(|words| words[0] = n as u64 & 1)
    }

    fn add(&self, a: &BinaryElem, b: &BinaryElem) -> BinaryElem {
        if !a.0.spilled() {
            let mut words = [0; fixed::WIDTH];
            for (word, (x, y)) in words.iter_mut().zip(a.0.iter().zip(&b.0)) {
                *word = x ^ y;
            }
            return BinaryElem(Words::from_buf_and_len(words, a.0.len()));
        }
        let mut sum = Words::from_slice(&a.0);
        bits::add(&mut sum, &b.0);
        BinaryElem(sum)
    }

    fn sub(&self, a: &BinaryElem, b: &BinaryElem) -> BinaryElem {
        self.add(a, b)
    }

    fn neg(&self, a: &BinaryElem) -> BinaryElem {
        a.clone()
    }

    fn mul(&self, a: &BinaryElem, b: &BinaryElem) -> BinaryElem {
        self.dot_pairs([(a, b)].into_iter())
    }

    fn square(&self, a: &BinaryElem) -> BinaryElem {
        BinaryElem(self.shared.modulus.square(&a.0))
    }

    fn sum_of_products(
        &self,
        a: &BinaryElem,
        b: &BinaryElem,
        c: &BinaryElem,
        d: &BinaryElem,
    ) -> BinaryElem {
        self.dot_pairs([(a, b), (c, d)].into_iter())
    }

    fn difference_of_products(
        &self,
        a: &BinaryElem,
        b: &BinaryElem,
        c: &BinaryElem,
        d: &BinaryElem,
    ) -> BinaryElem {
        self.sum_of_products(a, b, c, d)
    }

    fn dot(&self, a: &[BinaryElem], b: &[BinaryElem]) -> BinaryElem {
        self.dot_pairs(a.iter().zip(b))
    }

    fn dot_pairs<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a BinaryElem, &'a BinaryElem)> + Clone,
    ) -> BinaryElem {
        BinaryElem(self.shared.modulus.dot(pairs.map(|(x, y)| (&x.0[..], &y.0[..]))))
    }

    fn convolve(&self, a: &[BinaryElem], b: &[BinaryElem]) -> Vec<BinaryElem> {
        if !core::ptr::eq(a, b) {
            return karatsuba::convolve(self, a, b);
        }
        // A square has no cross terms.
        a.iter().flat_map(|c| [self.zero(), self.square(c)]).skip(1).collect()
    }
}

impl Ring for BinaryField {
    fn characteristic(&self) -> &UBig {
        static TWO: UBig = UBig::from_word(2);
        &TWO
    }

    fn degree(&self) -> usize {
        self.shared.modulus.degree
    }

    fn reduce(&self, n: &IBig) -> BinaryElem {
        self.int(n.bit(0).into())
    }

    fn inverse(&self, a: &BinaryElem) -> Option<BinaryElem> {
        let inverse = bits::invert(&a.0, &self.shared.modulus.words)?;
        Some(self.element(|words| bits::add(words, &inverse)))
    }

    fn coordinates(&self, a: &BinaryElem) -> Vec<UBig> {
        (0..self.degree()).map(|k| bits::bit(&a.0, k).into()).collect()
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> BinaryElem {
        assert!(coordinates.len() <= self.degree(), "more coordinates than the degree of the ring");
        let ones = coordinates.iter().enumerate().filter(|(_, c)| c.bit(0));
        self.element(|words| ones.for_each(|(k, _)| bits::flip(words, k)))
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> BinaryElem {
        self.element(|words| words.fill_with(|| rng.next_u64()))
    }

    fn is_zero(&self, a: &BinaryElem) -> bool {
        a.0.iter().all(|&word| word == 0)
    }

    fn index(&self, a: &BinaryElem) -> UBig {
        from_words(&a.0)
    }

    fn from_index(&self, index: &UBig) -> BinaryElem {
        self.element(|words| write_words(index, words))
    }

    fn tower(&self) -> Vec<Generator<BinaryElem>> {
        vec![Generator { name: self.name.clone(), degree: self.degree(), value: self.generator() }]
    }
}

impl Field for BinaryField {
    fn order(&self) -> &UBig {
        &self.shared.order
    }

    fn frobenius(&self, a: &BinaryElem, k: usize) -> BinaryElem {
        (0..k % self.degree()).fold(a.clone(), |power, _| self.square(&power))
    }

    fn trace(&self, a: &BinaryElem) -> UBig {
        let traces = self.shared.traces.get_or_init(|| Box::new(self.shared.modulus.traces()));
        (a.0.iter().zip(traces).fold(0, |sum, (x, y)| sum ^ x & y).count_ones() % 2).into()
    }

    fn norm(&self, a: &BinaryElem) -> UBig {
        (!self.is_zero(a)).into()
    }
}
