//! Lists of elements of F_p or F_p², with arithmetic on whole lists, where the CPU has lanes for it.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{array, ops::Range};

use dashu_int::{IBig, UBig};

use crate::{
    Field,
    integer::write_words,
    poly::packed::WordForm,
    residue::{inverse_power_of_two, least_residue},
    ring::sealed::Token,
    simd::{Basis, Coefficients, DIGIT_BITS, Digit, Radix},
};

/// A list of elements, eight to a vector. A column of one vector stands for as many copies as are needed.
#[derive(Clone)]
pub struct Column([Vec<Digit>; 2]);

type View<'a> = [&'a [Digit]; 2];

impl Column {
    fn view(&self) -> View<'_> {
        [&self.0[0], &self.0[1]]
    }
}

/// The arithmetic of the [`Column`]s of one field.
pub struct Columns<'a, F: Field> {
    field: &'a F,
    form: &'a dyn WordForm<F::Elem>,
    kernel: &'a Kernel,
}

impl<'a, F: Field> Columns<'a, F> {
    /// There is none for other fields, for those above 1,038 bits, or without AVX-512 IFMA.
    pub fn new(field: &'a F) -> Option<Self> {
        let form = field.word_form(Token)?;
        Some(Self { field, form, kernel: form.transform().columns()? })
    }

    /// The column of these elements. The last is repeated to fill its vector.
    pub fn load(&self, elements: &[F::Elem]) -> Column {
        let mut words = self.form.flatten(elements);
        let width = words.len() / elements.len();
        for _ in elements.len()..elements.len().next_multiple_of(8) {
            words.extend_from_within(words.len() - width..);
        }
        self.kernel.scale(&self.kernel.split(&words), &self.kernel.inward)
    }

    /// The elements of a column, with those that fill it.
    pub fn store(&self, column: &Column) -> Vec<F::Elem> {
        self.form.gather(&self.kernel.join(&self.kernel.scale(column, &self.kernel.outward)))
    }

    /// The elements of a column that are named, each so many times. The total is a multiple of 8.
    pub fn runs(&self, column: &Column, runs: &[[usize; 2]]) -> Column {
        self.kernel.runs(column, runs)
    }

    /// So many copies of a column, with what fills it.
    pub fn repeat(&self, column: &Column, times: usize) -> Column {
        self.kernel.build(|k| column.0[k].repeat(times))
    }

    /// `a − b`.
    pub fn sub(&self, a: &Column, b: &Column) -> Column {
        self.kernel.sub(a, b)
    }

    /// `a · b`.
    pub fn mul(&self, a: &Column, b: &Column) -> Column {
        self.kernel.dot(&[[a.view(), b.view()]], self.kernel.vectors(a).max(self.kernel.vectors(b)))
    }

    /// The inverses, unless an element is 0.
    pub fn invert(&self, a: &Column) -> Option<Column> {
        self.kernel.invert(a, &|vector| {
            let mut values = self.store(vector);
            let are_units = !values.iter().any(|value| self.field.is_zero(value));
            self.field.batch_invert(&mut values);
            are_units.then(|| self.load(&values))
        })
    }

    /// Some 50 bits of each element, if the field has as many.
    pub fn fingerprints(&self, column: &Column) -> Vec<u64> {
        self.kernel.fingerprints(column)
    }

    /// A nonzero multiple of the gcd of two polynomials with nonzero leading coefficients.
    pub(crate) fn gcd(&self, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
        let reversed = |poly: &[F::Elem]| {
            let words = self.form.flatten(poly);
            let terms: Vec<_> = words.rchunks_exact(words.len() / poly.len()).collect();
            (self.kernel.split(&terms.concat()), poly.len())
        };
        let (column, len) = self.kernel.gcd(reversed(a), reversed(b));
        let mut terms = self.form.gather(&self.kernel.join(&column));
        terms.truncate(len);
        terms.reverse();
        terms
    }
}

/// What does not depend on the type of the elements. Columns hold Montgomery's forms.
pub(crate) struct Kernel {
    radix: Box<dyn Radix>,
    digits: usize,
    parts: usize,
    limbs: usize,
    /// The factors from stored forms, and to what [`WordForm::read`] takes.
    inward: Vec<Digit>,
    outward: Vec<Digit>,
    radicand: Vec<Digit>,
}

impl Kernel {
    pub(crate) fn new(ring: &Coefficients) -> Option<Self> {
        Some(Self::with(<dyn Radix>::new(&ring.modulus)?, ring))
    }

    pub(crate) fn with(radix: Box<dyn Radix>, ring: &Coefficients) -> Self {
        let (m, digits, limbs) = (&ring.modulus, radix.digits(), ring.limbs());
        let constant = |n: UBig| {
            let mut words = vec![0; limbs];
            write_words(&(n % m), &mut words);
            (0..digits).map(|k| Digit([digit(&words, k); 8])).collect()
        };
        let radicand = least_residue(&IBig::from(ring.radicand.unwrap_or(0)), m);
        Self {
            inward: constant(inverse_power_of_two(ring.shift, m) << (2 * DIGIT_BITS * digits)),
            outward: constant(UBig::ONE << (2 * ring.shift)),
            radicand: constant(radicand << (DIGIT_BITS * digits)),
            parts: ring.parts(),
            radix,
            digits,
            limbs,
        }
    }

    fn build(&self, mut part: impl FnMut(usize) -> Vec<Digit>) -> Column {
        Column(array::from_fn(|k| if k < self.parts { part(k) } else { Vec::new() }))
    }

    fn vectors(&self, column: &Column) -> usize {
        column.0[0].len() / self.digits
    }

    fn slice<'a>(&self, column: &'a Column, vectors: Range<usize>) -> View<'a> {
        let digits = vectors.start * self.digits..vectors.end * self.digits;
        column.view().map(|part| part.get(digits.clone()).unwrap_or_default())
    }

    /// From the words of the coordinates, with zeros to fill the last vector.
    fn split(&self, words: &[u64]) -> Column {
        let elements = words.chunks_exact(self.parts * self.limbs);
        self.build(|part| {
            let mut list = vec![Digit::default(); elements.len().div_ceil(8) * self.digits];
            for (index, words) in elements.clone().enumerate() {
                for (k, slot) in
                    list[index / 8 * self.digits..][..self.digits].iter_mut().enumerate()
                {
                    slot.0[index % 8] = digit(&words[part * self.limbs..][..self.limbs], k);
                }
            }
            list
        })
    }

    fn join(&self, column: &Column) -> Vec<u64> {
        let width = self.limbs + <dyn Basis>::SPARE_WORDS;
        let mut words = vec![0; 8 * self.vectors(column) * self.parts * width];
        for (place, words) in words.chunks_exact_mut(width).enumerate() {
            let (index, part) = (place / self.parts, place % self.parts);
            let vector = &column.0[part][index / 8 * self.digits..][..self.digits];
            for (digit, bit) in vector.iter().zip((0..64 * self.limbs).step_by(DIGIT_BITS)) {
                let shifted = u128::from(digit.0[index % 8]) << (bit % 64);
                words[bit / 64] |= shifted as u64;
                words[bit / 64 + 1] |= (shifted >> 64) as u64;
            }
        }
        words
    }

    fn scale(&self, column: &Column, factor: &[Digit]) -> Column {
        self.build(|k| self.radix.dot(&[[&column.0[k], factor]], self.vectors(column)))
    }

    fn sub(&self, a: &Column, b: &Column) -> Column {
        self.build(|k| self.radix.sub(&a.0[k], &b.0[k], self.vectors(a).max(self.vectors(b))))
    }

    /// `Σ ab` over one pair or two. Each b should be the shorter.
    fn dot(&self, pairs: &[[View<'_>; 2]], vectors: usize) -> Column {
        let mut twisted = [Vec::new(), Vec::new()];
        for (slot, [_, b]) in twisted.iter_mut().zip(pairs).filter(|_| self.parts == 2) {
            *slot = self.radix.dot(&[[b[1], &self.radicand]], b[1].len() / self.digits);
        }
        self.build(|part| {
            let mut terms: [[&[Digit]; 2]; 4] = Default::default();
            for (k, [a, b]) in pairs.iter().enumerate() {
                terms[k * self.parts] = [a[0], b[part]];
                if self.parts == 2 {
                    terms[2 * k + 1] = [a[1], if part == 0 { &twisted[k] } else { b[0] }];
                }
            }
            self.radix.dot(&terms[..pairs.len() * self.parts], vectors)
        })
    }

    fn runs(&self, column: &Column, runs: &[[usize; 2]]) -> Column {
        let (n, total) = (self.digits, runs.iter().map(|run| run[1]).sum::<usize>());
        self.build(|part| {
            let (mut list, mut place) = (Vec::<Digit>::with_capacity(total / 8 * n), 0);
            for &[index, times] in runs.iter().filter(|run| run[1] > 0) {
                let source = &column.0[part][index / 8 * n..][..n];
                for (slot, digit) in list[place / 8 * n..].iter_mut().zip(source) {
                    slot.0[place % 8..].fill(digit.0[index % 8]);
                }
                place += times;
                while list.len() < place.div_ceil(8) * n {
                    list.extend(source.iter().map(|digit| Digit([digit.0[index % 8]; 8])));
                }
            }
            list
        })
    }

    /// The inverse of the product of the two halves gives theirs. They share a vector if need be.
    fn invert(&self, a: &Column, of_vector: &dyn Fn(&Column) -> Option<Column>) -> Option<Column> {
        let (vectors, half) = (self.vectors(a), self.vectors(a).div_ceil(2));
        if vectors == 1 {
            return of_vector(a);
        }
        let (low, high) = (self.slice(a, 0..half), self.slice(a, vectors - half..vectors));
        let inverse = self.invert(&self.dot(&[[low, high]], half), of_vector)?;
        let [mut first, second] =
            [high, low].map(|other| self.dot(&[[inverse.view(), other]], half));
        for (first, second) in first.0.iter_mut().zip(second.0).take(self.parts) {
            first.extend_from_slice(&second[vectors % 2 * self.digits..]);
        }
        Some(first)
    }

    fn fingerprints(&self, column: &Column) -> Vec<u64> {
        let mut keys = vec![0u64; 8 * self.vectors(column)];
        for part in &column.0 {
            for (keys, digit) in
                keys.as_chunks_mut::<8>().0.iter_mut().zip(part.iter().step_by(self.digits))
            {
                *keys = array::from_fn(|lane| keys[lane].rotate_left(32) ^ digit.0[lane]);
            }
        }
        keys
    }

    /// Euclid's algorithm without inversions, on polynomials with so many terms, leading ones first.
    fn gcd(&self, mut a: (Column, usize), mut b: (Column, usize)) -> (Column, usize) {
        let leading = |column: &Column| {
            self.build(|k| column.0[k][..self.digits].iter().map(|d| Digit([d.0[0]; 8])).collect())
        };
        let zero = self.build(|_| vec![Digit::default(); self.digits]);
        loop {
            if a.1 < b.1 {
                core::mem::swap(&mut a, &mut b);
            }
            let vectors = a.1.div_ceil(8);
            for part in &mut b.0.0[..self.parts] {
                part.resize(vectors * self.digits, Digit::default());
            }
            let factors = [leading(&b.0), self.sub(&zero, &leading(&a.0))];
            a.0 = self
                .dot(&[[a.0.view(), factors[0].view()], [b.0.view(), factors[1].view()]], vectors);
            while a
                .0
                .0
                .iter()
                .all(|part| part.iter().take(self.digits).all(|digit| digit.0[0] == 0))
            {
                a.1 -= 1;
                if a.1 == 0 {
                    return b;
                }
                a.0.0[..self.parts].iter_mut().for_each(|part| self.radix.shift(part));
            }
        }
    }
}

/// Digit k of the number with these little-endian words.
fn digit(words: &[u64], k: usize) -> u64 {
    let (bit, word) = (DIGIT_BITS * k, |k: usize| u128::from(words.get(k).copied().unwrap_or(0)));
    ((word(bit / 64) | word(bit / 64 + 1) << 64) >> (bit % 64)) as u64 % (1 << DIGIT_BITS)
}

#[test]
fn columns_agree_with_elements_on_a_model_of_the_instructions() {
    use crate::{Arithmetic, Gf, PolyRing, Prime, Ring, SeededRng, simd::radix_on_model};

    let primes = [(2, 1), (7, 27), (50, 27), (64, 59), (127, 1), (256, 189), (521, 1), (607, 1)];
    for ((bits, gap), degree) in primes.into_iter().flat_map(|prime| [(prime, 1), (prime, 2)]) {
        let field =
            &Gf::new(&Prime::new((UBig::ONE << bits) - gap as u8).unwrap(), degree).unwrap();
        let (form, mut rng) = (field.word_form(Token).unwrap(), SeededRng::new(5));
        let ring = &form.transform().ring;
        let kernel = &Kernel::with(radix_on_model(&ring.modulus), ring);
        let columns = Columns { field, form, kernel };
        let mut units = |len| -> Vec<_> {
            let draws = core::iter::repeat_with(|| field.random(&mut rng));
            [field.int(-1)]
                .into_iter()
                .chain(draws)
                .filter(|a| !field.is_zero(a))
                .take(len)
                .collect()
        };
        let (mut a, b) = (units(21), units(21));
        let (x, y) = (columns.load(&a), columns.load(&b));
        let same = |column: Column, entry: &dyn Fn(usize) -> _| {
            assert_eq!(
                columns.store(&column)[..21],
                (0..21).map(entry).collect::<Vec<_>>(),
                "{field}"
            );
        };
        same(columns.sub(&x, &y), &|k| field.sub(&a[k], &b[k]));
        same(columns.mul(&x, &y), &|k| field.mul(&a[k], &b[k]));
        same(columns.invert(&x).unwrap(), &|k| field.inverse(&a[k]).unwrap());
        for times in [0, 8, 11, 21] {
            let column = columns.runs(&x, &[[1, times], [10, 24 - times]]);
            same(column, &|k| a[if k < times { 1 } else { 10 }].clone());
        }
        a[13] = field.zero();
        assert!(columns.invert(&columns.load(&a)).is_none());

        let polys = PolyRing::new(field.clone());
        for lengths in [[1, 1, 1], [9, 8, 1], [5, 14, 3], [1, 1, 17], [20, 20, 2]] {
            let [f, g, common] = lengths.map(|len| polys.poly(units(len)));
            let [f, g] = [f, g].map(|poly| polys.mul(&poly, &common));
            let gcd = polys.poly(columns.gcd(f.coefficients(), g.coefficients()));
            assert_eq!(polys.monic(&gcd), polys.extended_gcd(&f, &g).0, "{field}");
        }
    }
}
