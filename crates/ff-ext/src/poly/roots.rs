//! Roots over a finite field.
//!
//! For an m that divides q − 1, the power `(x + a)^((q − 1)/m)` is an m-th root of unity at the roots
//! in the field, and at no others. So one power tells them from the rest, and sorts them into m
//! classes (Moenck, "On the efficiency of algorithms for polynomial factoring").

use alloc::{vec, vec::Vec};

use dashu_int::{UBig, ops::BitTest};

use super::{Poly, PolyRing, QuotientRing, frobenius::up_to_the_order};
use crate::{
    Arithmetic, Error, Field, FpBig, Prime, Ring,
    control::{Cancelled, Control},
    field::{is_binary, search},
    integer::fixed_rng,
};

/// A power splits any two roots about every other time, so this many for each root mean a fault.
const POWERS_PER_ROOT: usize = 512;

/// With so many classes for each root, few roots share one.
const CLASSES_PER_ROOT: usize = 16;

/// Up to this size of p, x^q costs far less than a character, and first picks out the roots.
const SMALL_CHARACTERISTIC_BITS: usize = 16;

/// The way to the power.
#[derive(Clone, Copy, PartialEq)]
enum Route {
    /// A square for each bit of q.
    Squares,
    /// Over F_p², modulo the norm of the polynomial. That lies over F_p, and so runs on lanes.
    Norm,
    /// A square for each bit of p, and then compositions. For this, m divides p − 1.
    Compositions,
}

/// The character of order m.
struct Character {
    route: Route,
    /// The prime factors of m.
    primes: Vec<u64>,
    order: u64,
}

impl Character {
    fn new<F: Field>(field: &F, degree: usize) -> Self {
        let (p, rank) = (field.characteristic(), field.degree());
        let compositions = 8 * (degree.isqrt() + 1) * rank.ilog2() as usize;
        let route = match rank {
            2 if p.bit_len() > 64 => Route::Norm,
            2.. if (rank - 1) * p.bit_len() > compositions + 32 => Route::Compositions,
            _ => Route::Squares,
        };
        let units = if route == Route::Compositions { p } else { field.order() } - 1u8;
        let (mut primes, mut order) = (Vec::new(), 1);
        for prime in [2, 3, 5, 7] {
            while order * prime <= (CLASSES_PER_ROOT * degree) as u64
                && &units % (order * prime) == 0
            {
                primes.push(prime);
                order *= prime;
            }
        }
        Self { route, primes, order }
    }

    /// A power, and those to which the last prime, the last two, … raise it. The last is 1 at the
    /// roots in the field.
    fn chain<R: Ring>(&self, ring: &QuotientRing<R>, power: Poly<R>) -> Vec<Poly<R>> {
        let mut chain = vec![power];
        for (k, &prime) in self.primes.iter().rev().enumerate() {
            chain.push(ring.pow_u64(&chain[k], prime));
        }
        chain
    }

    /// The [`chain`](Self::chain) of x modulo a polynomial over F_p, where q = p².
    ///
    /// With p = mk + r, the exponent is kp + kr + (r² − 1)/m, and xᵏ also gives xᵖ.
    fn chain_over_norm(
        &self,
        p: &Prime,
        norm: &[UBig],
        control: &Control,
    ) -> Result<Vec<Vec<UBig>>, Error> {
        let (field, m) = (FpBig::new(p), self.order);
        let norm = Poly::new(&field, norm.iter().map(|c| field.element(c)).collect());
        let (ring, r) = (QuotientRing::new(field.clone(), &norm)?, p.get() % m);
        let power = ring.x_pow_with(&(p.get() / m), control)?;
        let image = ring.mul(&ring.pow_u64(&power, m), &ring.x_pow(&r.into()));
        let rest = ring.mul(&ring.pow_u64(&power, r), &ring.x_pow(&(UBig::from(r).sqr() / m)));
        let whole = ring.mul(&ring.compose_with(&power, &image, control)?, &rest);
        let values = |g: &Poly<FpBig>| g.0.iter().map(|c| field.value(c)).collect();
        Ok(self.chain(&ring, whole).iter().map(values).collect())
    }

    /// An element of order m.
    fn root_of_unity<F: Field>(&self, field: &F) -> Result<F::Elem, Error> {
        let (cofactor, mut root) = ((field.order() - 1u8) / self.order, field.one());
        let generates = |g: &F::Elem| {
            root = field.pow(g, &cofactor);
            let is_proper = |prime: &u64| !field.is_one(&field.pow_u64(&root, self.order / prime));
            !field.is_zero(g) && self.primes.iter().all(is_proper)
        };
        search(field, 1 << 12, generates).ok_or(Error::SearchFailed("a root of unity"))?;
        Ok(root)
    }
}

impl<F: Field> PolyRing<F> {
    /// The roots of `f` in the field with their multiplicities, by ascending
    /// [`index`](crate::Ring::index).
    ///
    /// # Errors
    /// If `f` is zero.
    pub fn roots(&self, f: &Poly<F>) -> Result<Vec<(F::Elem, usize)>, Error> {
        self.roots_with(f, &Control::new())
    }

    /// [`roots`](Self::roots), which `control` can stop during a power. It reports nothing.
    ///
    /// # Errors
    /// If `f` is zero, or [`Error::Cancelled`].
    #[inline(never)]
    pub fn roots_with(
        &self,
        f: &Poly<F>,
        control: &Control,
    ) -> Result<Vec<(F::Elem, usize)>, Error> {
        let mut roots = Vec::new();
        for (part, multiplicity) in self.squarefree_parts(f)? {
            let simple = self.simple_roots(part, control)?;
            roots.extend(simple.into_iter().map(|root| (root, multiplicity)));
        }
        roots.sort_by_cached_key(|(root, _)| self.0.index(root));
        Ok(roots)
    }

    /// The roots of a monic squarefree polynomial.
    fn simple_roots(&self, f: Poly<F>, control: &Control) -> Result<Vec<F::Elem>, Error> {
        let (field, degree) = (&self.0, f.0.len() - 1);
        let mut pending = vec![f];
        let p = field.characteristic();
        if is_binary(field) && degree > 2 {
            let ring = QuotientRing::new(field.clone(), &pending[0])?;
            let fixed = self.sub(&ring.x_pow_with(field.order(), control)?, &self.x());
            pending = self.split_equal_degree(self.gcd(&pending[0], &fixed), 1, usize::MAX)?;
        } else if field.degree() > 2 && p.bit_len() <= SMALL_CHARACTERISTIC_BITS && degree > 2 {
            let ring = QuotientRing::new(field.clone(), &pending[0])?;
            let (image, _) = up_to_the_order(&ring, (ring.x_pow_with(p, control)?, None), control)?;
            pending[0] = self.gcd(&pending[0], &self.sub(&image, &self.x()));
        }
        let (mut roots, mut powers) = (Vec::new(), 0);
        let (mut character, mut unity, mut rng) = (None, None, None);
        while let Some(mut f) = pending.pop() {
            match &f.0[..] {
                [] | [_] => continue,
                [c, _] => {
                    roots.push(field.neg(c));
                    continue;
                }
                [c, b, _] => {
                    if let Some(root) = field.solve_quadratic_with(b, &field.neg(c), control)? {
                        roots.extend([field.neg(&field.add(b, &root)), root]);
                    }
                    continue;
                }
                _ if powers > POWERS_PER_ROOT * degree => {
                    return Err(Error::SearchFailed("a factor of a polynomial"));
                }
                _ => {}
            }
            // A power of x itself needs only squares.
            let shift = match powers {
                0 => field.zero(),
                _ => field.random(rng.get_or_insert_with(fixed_rng)),
            };
            let base = Poly(vec![shift.clone(), field.one()]);
            if field.is_zero(&self.evaluate(&f, &field.neg(&shift))) {
                pending.extend([self.quotient(&f, &base), base]);
                continue;
            }
            let character = character.get_or_insert_with(|| Character::new(field, degree));
            let mut chain = self.chain(character, &f, &base, control)?;
            let last = chain.pop().expect("a chain has an end");
            if powers == 0 {
                f = self.gcd(&f, &self.sub(&last, &self.one()));
            }
            powers += 1;
            if f.0.len() <= 3 {
                pending.push(f);
                continue;
            }
            if unity.is_none() {
                unity = Some(character.root_of_unity(field)?);
            }
            let classes =
                Classes { ring: self, character, unity: unity.as_ref().expect("it is set") };
            classes.separate(f, &chain, [0, 1], &mut pending, control)?;
        }
        Ok(roots)
    }

    /// The [chain](Character::chain) of `base` = x + a, to be taken modulo `f`.
    fn chain(
        &self,
        character: &Character,
        f: &Poly<F>,
        base: &Poly<F>,
        control: &Control,
    ) -> Result<Vec<Poly<F>>, Error> {
        let (field, shift, m) = (&self.0, &base.0[0], character.order);
        if character.route == Route::Norm {
            let moved = self.translate(f.clone(), &field.neg(shift));
            let conjugate = Poly(moved.0.iter().map(|c| field.frobenius(c, 1)).collect());
            let norm: Vec<_> =
                self.mul(&moved, &conjugate).0.iter().map(|c| field.index(c)).collect();
            let chain =
                character.chain_over_norm(&Prime::characteristic_of(field), &norm, control)?;
            let back = |values: &Vec<UBig>| {
                let g = self.poly(values.chunks(1).map(|c| field.from_coordinates(c)).collect());
                Ok(self.translate(self.rem(&g, &moved)?, shift))
            };
            return chain.iter().map(back).collect();
        }
        let ring = QuotientRing::new(field.clone(), f)?;
        let raise = |size: &UBig| match field.is_zero(shift) {
            true => ring.x_pow_with(&(size / m), control),
            false => ring.pow_with(base, &(size / m), control),
        };
        let power = if character.route == Route::Squares {
            raise(field.order())?
        } else {
            let power = raise(field.characteristic())?;
            let image = ring.mul(&ring.pow_u64(&power, m), base);
            let image = ring.sub(&image, &self.constant(field.frobenius(shift, 1)));
            up_to_the_order(&ring, (image, Some(power)), control)?.1.expect("one was given")
        };
        Ok(character.chain(&ring, power))
    }

    /// f(x + a).
    fn translate(&self, mut f: Poly<F>, a: &F::Elem) -> Poly<F> {
        let (field, length) = (&self.0, if self.0.is_zero(a) { 0 } else { f.0.len() });
        for done in 0..length {
            for k in (done..length - 1).rev() {
                f.0[k] = field.add(&f.0[k], &field.mul(&f.0[k + 1], a));
            }
        }
        f
    }
}

/// The values of a character, as the powers of `unity`.
struct Classes<'a, F: Field> {
    ring: &'a PolyRing<F>,
    character: &'a Character,
    unity: &'a F::Elem,
}

impl<F: Field> Classes<'_, F> {
    /// Splits `f` by the rest of a chain. At its roots the logarithm of the character is known to be
    /// `residue` modulo `modulus`.
    fn separate(
        &self,
        mut f: Poly<F>,
        chain: &[Poly<F>],
        [residue, modulus]: [u64; 2],
        parts: &mut Vec<Poly<F>>,
        control: &Control,
    ) -> Result<(), Cancelled> {
        let Self { ring, character: Character { primes, order, .. }, unity } = *self;
        control.check()?;
        if f.0.len() <= 3 || chain.is_empty() {
            parts.push(f);
            return Ok(());
        }
        let prime = primes[primes.len() - chain.len()];
        let mut chain: Vec<_> =
            chain.iter().map(|g| ring.rem(g, &f).expect("f is monic")).collect();
        let power = chain.pop().expect("the chain is not empty");
        for digit in 0..prime {
            let known = [residue + digit * modulus, modulus * prime];
            let value = ring.constant(ring.0.pow_u64(unity, order / known[1] * known[0]));
            let part = match digit + 1 < prime {
                true => ring.gcd(&f, &ring.sub(&power, &value)),
                false => f.clone(),
            };
            f = ring.quotient(&f, &part);
            self.separate(part, &chain, known, parts, control)?;
        }
        Ok(())
    }
}
