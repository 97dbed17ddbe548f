//! Extensions of degree 2, whose elements are pairs.

use alloc::{sync::Arc, vec, vec::Vec};
use core::fmt;

use dashu_int::{
    UBig,
    ops::{BitTest, DivRem},
};

use crate::{
    Arithmetic, Error, ExtensionField, Field, Poly, PolyRing, Ring,
    control::to_the_end,
    field::{find_common, is_binary, radicals},
    karatsuba,
    parallel::{forks, join},
    poly::packed::WordForm,
    power,
    residue::transform::Transform,
    ring::{
        foreign_element,
        sealed::{Generator, Token},
    },
};

/// The extension of degree 2 of a field. The element `[a, b]` is `a + bi`, and needs no heap
/// beyond that of `a` and `b`.
#[derive(Clone)]
pub struct Quadratic<F: Field> {
    base: F,
    shape: Shape,
    /// i², if it is −1, 2 or −2.
    pub(crate) radicand: Option<i8>,
    shared: Arc<Shared<F>>,
    name: Arc<str>,
}

/// What is known of the relation `i² = si + t`.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// s = 0 and t = −1.
    Gaussian,
    /// s = 0.
    Radical,
    General,
}

struct Shared<F: Field> {
    modulus: Poly<F>,
    s: F::Elem,
    t: F::Elem,
    order: UBig,
    /// iᵖ.
    frobenius: [F::Elem; 2],
    /// Over a prime field of this crate, if i² is a small integer.
    transform: Option<Transform>,
}

impl<F: Field> Quadratic<F> {
    /// The quadratic extension of `base`: by `i² = −1` if that is irreducible, otherwise by
    /// `i² = t`, or `i² = i + t` in characteristic 2, for a fixed t.
    #[inline(never)]
    pub fn new(base: F) -> Self {
        let (s, t) = if is_binary(&base) {
            (base.one(), find_common(&base, |t| base.trace(t).is_one()))
        } else if base.is_square(&base.int(-1)) {
            (base.zero(), find_common(&base, |t| !base.is_square(t)))
        } else {
            (base.zero(), base.int(-1))
        };
        Self::with_relation(base, s, t)
    }

    /// The extension of `base` by a root of `modulus`.
    ///
    /// # Errors
    /// If `modulus` is not monic, irreducible and of degree 2.
    pub fn with_modulus(base: F, modulus: &Poly<F>) -> Result<Self, Error> {
        let [c, b, _] = modulus.coefficients() else {
            return Err(Error::WrongDegree { expected: 2, found: modulus.degree().unwrap_or(0) });
        };
        PolyRing::new(base.clone()).check_modulus(modulus)?;
        let (s, t) = (base.neg(b), base.neg(c));
        Ok(Self::with_relation(base, s, t))
    }

    /// The same field, with another name for its generator in text. The default is the first of
    /// `i` (if its square is −1), `t`, `u`, `v`, `w` that the base field does not use.
    ///
    /// # Errors
    /// If `name` is malformed or names a generator of the base field.
    pub fn named(self, name: &str) -> Result<Self, Error> {
        Ok(Self { name: super::check_name(name, &self.base().tower())?, ..self })
    }

    fn with_relation(base: F, s: F::Elem, t: F::Elem) -> Self {
        let shape = match base.is_zero(&s) {
            true if t == base.int(-1) => Shape::Gaussian,
            true => Shape::Radical,
            false => Shape::General,
        };
        let radicand =
            [-1, 2, -2].into_iter().find(|&d| base.is_zero(&s) && t == base.int(d.into()));
        let modulus = Poly::new(&base, vec![base.neg(&t), base.neg(&s), base.one()]);
        let frobenius = [s.clone(), base.int(-1)];
        let form = base.word_form(Token).filter(|_| base.degree() == 1 && base.is_zero(&s));
        let transform = form.and_then(|form| {
            let small = |a: &F::Elem| base.to_integer::<i8>(a);
            let signed = [small(&t), small(&base.neg(&t)).map(|d| -d)].into_iter().flatten();
            Some(form.transform().adjoin(signed.min_by_key(|d| d.abs())?))
        });
        let order = base.order().sqr();
        let shared = Arc::new(Shared { modulus, s, t, order, frobenius, transform });
        let name = super::default_name(shape == Shape::Gaussian, &base.tower());
        let mut field = Self { base, shape, radicand, shared, name };
        if field.base.degree() > 1 {
            let image = field.pow(&field.generator(), field.characteristic());
            Arc::get_mut(&mut field.shared).expect("not yet shared").frobenius = image;
        }
        field
    }

    /// The conjugate of `a` over the base field.
    #[inline]
    pub fn conjugate(&self, [a, b]: &[F::Elem; 2]) -> [F::Elem; 2] {
        let base = &self.base;
        match self.shape {
            Shape::General => [base.add(a, &base.mul(b, &self.shared.s)), base.neg(b)],
            _ => [a.clone(), base.neg(b)],
        }
    }

    #[inline]
    fn times_t(&self, a: &F::Elem) -> F::Elem {
        if self.radicand == Some(2) {
            self.base.double(a)
        } else {
            self.base.mul(a, &self.shared.t)
        }
    }

    /// `c₀ + c₁i + c₂i²`.
    #[inline]
    fn fold(&self, c0: &F::Elem, c1: F::Elem, c2: &F::Elem) -> [F::Elem; 2] {
        let (base, s) = (&self.base, &self.shared.s);
        match self.shape {
            Shape::Gaussian => [base.sub(c0, c2), c1],
            Shape::Radical => [base.add(c0, &self.times_t(c2)), c1],
            Shape::General => [base.add(c0, &self.times_t(c2)), base.add(&c1, &base.mul(c2, s))],
        }
    }
}

impl<F: Field> fmt::Debug for Quadratic<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Quadratic").field(&self.base).field(self.modulus()).finish()
    }
}

impl<F: Field> PartialEq for Quadratic<F> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
            || self.base == other.base && self.modulus() == other.modulus()
    }
}

impl<F: Field> Eq for Quadratic<F> {}

impl<F: Field> Arithmetic for Quadratic<F> {
    type Elem = [F::Elem; 2];

    #[inline]
    fn zero(&self) -> Self::Elem {
        [self.base.zero(), self.base.zero()]
    }

    #[inline]
    fn one(&self) -> Self::Elem {
        [self.base.one(), self.base.zero()]
    }

    fn int(&self, n: i64) -> Self::Elem {
        [self.base.int(n), self.base.zero()]
    }

    #[inline]
    fn add(&self, [a, b]: &Self::Elem, [c, d]: &Self::Elem) -> Self::Elem {
        [self.base.add(a, c), self.base.add(b, d)]
    }

    #[inline]
    fn sub(&self, [a, b]: &Self::Elem, [c, d]: &Self::Elem) -> Self::Elem {
        [self.base.sub(a, c), self.base.sub(b, d)]
    }

    #[inline]
    fn neg(&self, [a, b]: &Self::Elem) -> Self::Elem {
        [self.base.neg(a), self.base.neg(b)]
    }

    #[inline]
    fn mul(&self, [a, b]: &Self::Elem, [c, d]: &Self::Elem) -> Self::Elem {
        let base = &self.base;
        let cross = base.sum_of_products(a, d, b, c);
        match self.shape {
            Shape::Gaussian => [base.difference_of_products(a, c, b, d), cross],
            Shape::Radical => [base.sum_of_products(a, c, b, &self.times_t(d)), cross],
            Shape::General => self.fold(&base.mul(a, c), cross, &base.mul(b, d)),
        }
    }

    #[inline]
    fn square(&self, [a, b]: &Self::Elem) -> Self::Elem {
        let base = &self.base;
        let cross = base.double(&base.mul(a, b));
        match self.shape {
            Shape::Gaussian => [base.mul(&base.add(a, b), &base.sub(a, b)), cross],
            Shape::Radical => [base.sum_of_products(a, a, b, &self.times_t(b)), cross],
            Shape::General => self.fold(&base.square(a), cross, &base.square(b)),
        }
    }

    /// The conjugate is the power by the size of the base field.
    #[inline(never)]
    fn pow(&self, a: &Self::Elem, exponent: &UBig) -> Self::Elem {
        let size = self.base.order();
        if exponent.bit_len() < size.bit_len() + 32 {
            return power::by_windows(self, a, exponent);
        }
        let (high, low) = exponent.div_rem(size);
        power::with_conjugate(self, a, [&low, &high], &|a| self.conjugate(a))
    }

    #[inline]
    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        self.dot_pairs(a.iter().zip(b))
    }

    #[inline]
    fn dot_pairs<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Elem, &'a Self::Elem)> + Clone,
    ) -> Self::Elem {
        let part = |j: usize, k: usize| {
            self.base.dot_pairs(pairs.clone().map(move |(x, y)| (&x[j], &y[k])))
        };
        self.fold(&part(0, 0), self.base.add(&part(0, 1), &part(1, 0)), &part(1, 1))
    }

    /// Three products over the base field, by Karatsuba's trick.
    #[inline(never)]
    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        let (base, zero) = (&self.base, self.base.zero());
        if let Some(product) =
            base.convolve_pairs(Token, a, b, self.radicand, |[x, y]| self.fold(&zero, x.clone(), y))
        {
            return product;
        }
        if a.len().min(b.len()) < 4 {
            return karatsuba::schoolbook(self, a, b);
        }
        if let Some(product) = self.word_form(Token).and_then(|form| form.convolve(a, b)) {
            return product;
        }
        let part = |select: &dyn Fn(&Self::Elem) -> F::Elem| {
            let convert = |factor: &[Self::Elem]| factor.iter().map(select).collect::<Vec<_>>();
            karatsuba::map_factors(a, b, convert, |a, b| base.convolve(a, b))
        };
        let length = a.len() + b.len();
        let ends =
            || join(forks(base, length), || part(&|x| x[0].clone()), || part(&|x| x[1].clone()));
        let ((low, high), sums) =
            join(forks(base, length), ends, || part(&|[x, y]| base.add(x, y)));
        let terms = low.iter().zip(&high).zip(&sums);
        terms.map(|((c0, c2), sum)| self.fold(c0, base.sub(sum, &base.add(c0, c2)), c2)).collect()
    }
}

impl<F: Field> WordForm<[F::Elem; 2]> for Quadratic<F> {
    fn transform(&self) -> &Transform {
        self.shared.transform.as_ref().unwrap_or_else(|| foreign_element())
    }

    fn write(&self, [a, b]: &[F::Elem; 2], words: &mut [u64]) {
        let form = self.base.word_form(Token).unwrap_or_else(|| foreign_element());
        let (first, second) = words.split_at_mut(words.len() / 2);
        form.write(a, first);
        form.write(b, second);
    }

    fn read(&self, words: &[u64]) -> [F::Elem; 2] {
        let form = self.base.word_form(Token).unwrap_or_else(|| foreign_element());
        let (first, second) = words.split_at(words.len() / 2);
        [form.read(first), form.read(second)]
    }
}

impl<F: Field> Ring for Quadratic<F> {
    super::ring_by_coefficients!();

    fn word_form(&self, _: Token) -> Option<&dyn WordForm<Self::Elem>> {
        self.shared.transform.is_some().then_some(self)
    }

    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        Some(self.scale(&self.conjugate(a), &self.base.inverse(&self.relative_norm(a))?))
    }

    fn tower(&self) -> Vec<Generator<Self::Elem>> {
        super::tower(self, &self.name)
    }
}

impl<F: Field> Field for Quadratic<F> {
    fn order(&self) -> &UBig {
        &self.shared.order
    }

    fn frobenius(&self, a: &Self::Elem, k: usize) -> Self::Elem {
        let (base, d) = (&self.base, self.base.degree());
        let start = if k / d % 2 == 1 { self.conjugate(a) } else { a.clone() };
        (0..k % d).fold(start, |[a, b], _| {
            let [x, y] = self.scale(&self.shared.frobenius, &base.frobenius(&b, 1));
            [base.add(&x, &base.frobenius(&a, 1)), y]
        })
    }

    fn trace(&self, a: &Self::Elem) -> UBig {
        self.base.trace(&self.relative_trace(a))
    }

    fn norm(&self, a: &Self::Elem) -> UBig {
        self.base.norm(&self.relative_norm(a))
    }

    /// Two square roots in the base field.
    #[inline(never)]
    fn sqrt(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let base = &self.base;
        if is_binary(base) {
            return to_the_end(|control| radicals::sqrt(self, a, control));
        }
        if let Some(a) = self.descend(a) {
            if let Some(root) = base.sqrt(&a) {
                return Some([root, base.zero()]);
            }
            // 2i − s is a square root of the discriminant, which like a is not a square.
            let radical = [base.neg(&self.shared.s), base.int(2)];
            let [discriminant, _] = self.square(&radical);
            return Some(self.scale(&radical, &base.sqrt(&base.div(&a, &discriminant)?)?));
        }
        // A root r satisfies r·Tr r = a + N r, where (N r)² = N a and (Tr r)² = Tr a + 2 N r.
        let norm = base.sqrt(&self.relative_norm(a))?;
        [base.neg(&norm), norm].iter().find_map(|norm| {
            let trace = base.sqrt(&base.add(&self.relative_trace(a), &base.double(norm)))?;
            Some(self.scale(&[base.add(&a[0], norm), a[1].clone()], &base.inverse(&trace)?))
        })
    }
}

impl<F: Field> ExtensionField for Quadratic<F> {
    type Base = F;

    #[inline]
    fn base(&self) -> &F {
        &self.base
    }

    fn modulus(&self) -> &Poly<F> {
        &self.shared.modulus
    }

    #[inline]
    fn coefficients<'a>(&self, a: &'a Self::Elem) -> &'a [F::Elem] {
        a
    }

    fn from_coefficients(&self, coefficients: &[F::Elem]) -> Self::Elem {
        match coefficients {
            [a] => [a.clone(), self.base.zero()],
            [a, b] => [a.clone(), b.clone()],
            _ => coefficients.iter().rev().fold(self.zero(), |[a, b], c| self.fold(c, a, &b)),
        }
    }

    #[inline]
    fn scale(&self, [a, b]: &Self::Elem, factor: &F::Elem) -> Self::Elem {
        [self.base.mul(a, factor), self.base.mul(b, factor)]
    }

    fn relative_trace(&self, a: &Self::Elem) -> F::Elem {
        self.base.add(&a[0], &self.conjugate(a)[0])
    }

    fn relative_norm(&self, x @ [a, b]: &Self::Elem) -> F::Elem {
        let base = &self.base;
        if self.shape == Shape::Gaussian {
            return base.sum_of_products(a, a, b, b);
        }
        base.difference_of_products(a, &self.conjugate(x)[0], b, &base.mul(b, &self.shared.t))
    }
}
