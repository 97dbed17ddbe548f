//! Tests for an implementation of [`Ring`], [`Field`] or [`ExtensionField`].
//!
//! Each tries the laws on 0, ±1 and a few elements drawn from the seed, and names the first that
//! fails. Passing is evidence, not proof: try many seeds to find a rare fault.
//!
//! ```
//! let field = ff_ext::Fp64::new(101).unwrap();
//! (0..10).try_for_each(|seed| ff_ext::laws::check_field(&field, seed))?;
//! # Ok::<(), ff_ext::laws::BrokenLaw>(())
//! ```

use alloc::{format, string::String, vec, vec::Vec};
use core::fmt::Debug;

use super::{ExtensionField, Field, IBig, Ring, SeededRng, UBig, is_prime};

/// A law that does not hold, with the ring and the elements at which it fails.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{ring} breaks the law \"{law}\" at {operands}")]
pub struct BrokenLaw {
    law: &'static str,
    ring: String,
    operands: String,
}

impl BrokenLaw {
    /// The statement of the law.
    pub fn law(&self) -> &str {
        self.law
    }
}

type Outcome = Result<(), BrokenLaw>;

fn broken(law: &'static str, ring: &dyn Debug, operands: &dyn Debug) -> Outcome {
    Err(BrokenLaw { law, ring: format!("{ring:?}"), operands: format!("{operands:?}") })
}

/// Returns at the first condition that is false, so that each may rely on those before it.
macro_rules! require {
    ($ring:expr, $operands:expr; $($law:literal: $holds:expr,)*) => {$(
        let holds: bool = $holds;
        if !holds {
            return broken($law, $ring, &$operands);
        }
    )*};
}

fn draw<R: Ring>(ring: &R, count: usize, rng: &mut SeededRng) -> Vec<R::Elem> {
    (0..count).map(|_| ring.random(rng)).collect()
}

/// Checks the axioms of a commutative ring, and each method of [`Ring`] and its supertrait.
///
/// # Errors
/// The first law that is broken.
pub fn check_ring<R: Ring>(ring: &R, seed: u64) -> Result<(), BrokenLaw> {
    let rng = &mut SeededRng::new(seed);
    require! { ring, "0 and 1";
        "a ring equals its clone": ring.clone() == *ring,
        "0 ≠ 1": ring.zero() != ring.one(),
        "the degree is positive": ring.degree() > 0,
        "the characteristic is at least 2": *ring.characteristic() > UBig::ONE,
    }
    let mut samples = vec![ring.zero(), ring.one(), ring.int(-1)];
    samples.extend(draw(ring, 5, rng));
    let triples = || (0..8).map(|k| [k, (k + 2) % 8, (3 * k + 4) % 8].map(|k| &samples[k]));
    triples().try_for_each(|[a, b, c]| axioms(ring, a, b, c))?;
    integers(ring)?;
    triples().try_for_each(|[a, b, c]| shortcuts(ring, a, b, c))?;
    triples().try_for_each(|[a, b, _]| encodings(ring, a, b))?;
    for (m, n) in [(0, 3), (1, 1), (2, 9), (13, 8)] {
        check_products(ring, &draw(ring, m, rng), &draw(ring, n, rng))?;
    }
    Ok(())
}

fn axioms<R: Ring>(r: &R, a: &R::Elem, b: &R::Elem, c: &R::Elem) -> Outcome {
    let (sum, product) = (r.add(a, b), r.mul(a, b));
    require! { r, [a, b, c];
        "a + 0 = a": r.add(a, &r.zero()) == *a,
        "a + b = b + a": sum == r.add(b, a),
        "(a + b) + c = a + (b + c)": r.add(&sum, c) == r.add(a, &r.add(b, c)),
        "(a + b) − b = a": r.sub(&sum, b) == *a,
        "a + (−a) = 0": r.add(a, &r.neg(a)) == r.zero(),
        "1a = a": r.mul(&r.one(), a) == *a,
        "ab = ba": product == r.mul(b, a),
        "(ab)c = a(bc)": r.mul(&product, c) == r.mul(a, &r.mul(b, c)),
        "a(b + c) = ab + ac": r.mul(a, &r.add(b, c)) == r.add(&product, &r.mul(a, c)),
        "a · inverse(a) = 1": r.inverse(a).is_none_or(|x| r.mul(a, &x) == r.one()),
        "1 has an inverse": r.inverse(&r.one()).is_some(),
    }
    Ok(())
}

/// `n · a`, by additions alone.
fn multiple<R: Ring>(r: &R, a: &R::Elem, n: &UBig) -> R::Elem {
    let bits = n.to_be_bytes().into_iter().flat_map(|x| (0..8).rev().map(move |k| x >> k & 1));
    bits.fold(r.zero(), |sum, bit| {
        let double = r.add(&sum, &sum);
        if bit == 1 { r.add(&double, a) } else { double }
    })
}

fn integers<R: Ring>(r: &R) -> Outcome {
    let m = r.characteristic();
    require! { r, m;
        "characteristic · 1 = 0": multiple(r, &r.one(), m) == r.zero(),
        "reduce(characteristic) = 0": r.reduce(m.as_ibig()) == r.zero(),
        "1 has the coordinates (1, 0, …)": r.from_coordinates(&[UBig::ONE]) == r.one(),
        "coordinates are taken mod the characteristic": r.from_coordinates(&[m + 1u8]) == r.one(),
        "missing coordinates are 0": r.from_coordinates(&[]) == r.zero(),
    }
    for n in [0, 1, -1, 2, 1000, i64::MAX, i64::MIN] {
        let unit = if n < 0 { r.neg(&r.one()) } else { r.one() };
        require! { r, n;
            "int(n) = n · 1": r.int(n) == multiple(r, &unit, &n.unsigned_abs().into()),
            "reduce(n) = int(n)": r.reduce(&IBig::from(n)) == r.int(n),
        }
    }
    Ok(())
}

/// The methods that a ring overrides for speed.
fn shortcuts<R: Ring>(r: &R, a: &R::Elem, b: &R::Elem, c: &R::Elem) -> Outcome {
    let (ab, ca, square) = (r.mul(a, b), r.mul(c, a), r.mul(a, a));
    let fifth = r.mul(&r.mul(&square, &square), a);
    let high = r.pow_u64(&r.pow_u64(a, 1 << 35), 1 << 35);
    require! { r, [a, b, c];
        "is_zero and is_one agree with ==":
            (r.is_zero(a), r.is_one(a)) == (*a == r.zero(), *a == r.one()),
        "double(a) = a + a": r.double(a) == r.add(a, a),
        "square(a) = aa": r.square(a) == square,
        "div(a, b) = a · inverse(b)": r.div(a, b) == r.inverse(b).map(|x| r.mul(a, &x)),
        "a lazy sum or difference serves as a factor":
            r.mul(&r.add_lazy(a, b), &r.sub_lazy(a, c)) == r.mul(&r.add(a, b), &r.sub(a, c)),
        "sum_of_products(a, b, c, d) = ab + cd": r.sum_of_products(a, b, c, a) == r.add(&ab, &ca),
        "difference_of_products(a, b, c, d) = ab − cd":
            r.difference_of_products(a, b, c, a) == r.sub(&ab, &ca),
        "a⁰ = 1": r.pow_u64(a, 0) == r.one() && r.pow(a, &UBig::ZERO) == r.one(),
        "a⁵ = aaaaa": r.pow_u64(a, 5) == fifth,
        "aᵐ⁺ⁿ = aᵐaⁿ": r.pow(a, &UBig::from(1u128 << 70 | 5)) == r.mul(&high, &fifth),
    }
    Ok(())
}

fn encodings<R: Ring>(r: &R, a: &R::Elem, b: &R::Elem) -> Outcome {
    let (m, digits, index) = (r.characteristic(), r.coordinates(a), r.index(a));
    let sums: Vec<_> = digits.iter().zip(r.coordinates(b)).map(|(x, y)| (x + y) % m).collect();
    require! { r, [a, b];
        "there are as many coordinates as the degree": digits.len() == r.degree(),
        "coordinates are below the characteristic": digits.iter().all(|x| x < m),
        "from_coordinates undoes coordinates": r.from_coordinates(&digits) == *a,
        "coordinates are additive": r.coordinates(&r.add(a, b)) == sums,
        "the coordinates are the digits of the index":
            index == digits.iter().rev().fold(UBig::ZERO, |high, x| high * m + x),
        "from_index undoes index": r.from_index(&index) == *a,
        "from_integer undoes to_integer":
            r.to_integer::<UBig>(a).is_some_and(|n| r.from_integer(n).as_ref() == Ok(a)),
        "from_bytes undoes to_bytes": r.from_bytes(&r.to_bytes(a)).as_ref() == Ok(a),
        "from_le_bytes undoes to_le_bytes": r.from_le_bytes(&r.to_le_bytes(a)).as_ref() == Ok(a),
        "coordinates refer to a tower of power bases":
            r.tower().iter().map(|floor| floor.degree()).product::<usize>() == r.degree(),
        "coordinates refer to a tower of power bases, and parse undoes format":
            r.parse(&r.format(a)).as_ref() == Ok(a),
    }
    Ok(())
}

/// Compares `convolve`, `dot` and `dot_pairs` on these slices with sums of single products.
///
/// [`check_ring`] tries short slices only; this serves a ring whose method depends on the length.
///
/// # Errors
/// The first law that is broken.
pub fn check_products<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) -> Result<(), BrokenLaw> {
    let length = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
    let mut product = vec![ring.zero(); length];
    for (j, x) in a.iter().enumerate() {
        for (k, y) in b.iter().enumerate() {
            product[j + k] = ring.add(&product[j + k], &ring.mul(x, y));
        }
    }
    let sum = a.iter().zip(b).fold(ring.zero(), |sum, (x, y)| ring.add(&sum, &ring.mul(x, y)));
    require! { ring, format_args!("lengths {} and {}", a.len(), b.len());
        "dot(a, b) = Σ aᵢbᵢ": ring.dot(a, b) == sum,
        "dot_pairs(a, b) = Σ aᵢbᵢ": ring.dot_pairs(a.iter().zip(b)) == sum,
        "convolve multiplies polynomials": ring.convolve(a, b) == product,
        "convolve squares polynomials": ring.convolve(b, b) == ring.convolve(b, &Vec::from(b)),
    }
    Ok(())
}

/// [`check_ring`], and then inverses, conjugates and roots.
///
/// # Errors
/// The first law that is broken.
pub fn check_field<F: Field>(field: &F, seed: u64) -> Result<(), BrokenLaw> {
    check_ring(field, seed)?;
    let (f, p) = (field, field.characteristic());
    require! { f, (p, f.degree());
        "the characteristic is prime": is_prime(p),
        "the order is the characteristic to the degree": *f.order() == p.pow(f.degree()),
    }
    let mut samples = draw(f, 2, &mut SeededRng::new(!seed));
    samples.push(f.zero());
    samples.iter().try_for_each(|a| conjugates(f, a))?;
    samples.iter().try_for_each(|a| roots(f, a, &samples[0]))?;
    let (power, mut inverses) = (f.pow_u64(&samples[0], 12), samples.clone());
    f.batch_invert(&mut inverses);
    require! { f, samples;
        "nth_root(aⁿ, n)ⁿ = aⁿ": f.nth_root(&power, 12).is_some_and(|x| f.pow_u64(&x, 12) == power),
        "batch_invert inverts all but 0":
            samples.iter().map(|a| f.inverse(a).unwrap_or(f.zero())).eq(inverses),
    }
    Ok(())
}

fn conjugates<F: Field>(f: &F, a: &F::Elem) -> Outcome {
    require! { f, a;
        "all but 0 have inverses": f.inverse(a).is_none() == f.is_zero(a),
        "a to the order of the field is a": f.pow(a, f.order()) == *a,
        "frobenius(a, 1) = aᵖ": f.frobenius(a, 1) == f.pow(a, f.characteristic()),
    }
    let (mut conjugate, mut trace, mut norm) = (a.clone(), f.zero(), f.one());
    for k in 0..f.degree() {
        require! { f, (a, k + f.degree());
            "frobenius(a, k) is k steps of one":
                k % 5 != 3 && k > 1 || conjugate == f.frobenius(a, k + f.degree()),
        }
        (trace, norm) = (f.add(&trace, &conjugate), f.mul(&norm, &conjugate));
        conjugate = f.frobenius(&conjugate, 1);
    }
    require! { f, a;
        "the trace is the sum of the conjugates": f.trace(a) == f.index(&trace),
        "the norm is the product of the conjugates": f.norm(a) == f.index(&norm),
    }
    Ok(())
}

fn roots<F: Field>(f: &F, a: &F::Elem, b: &F::Elem) -> Outcome {
    let (square, root) = (f.square(a), f.sqrt(a));
    let value = |y: &F::Elem| f.sum_of_products(y, y, y, b);
    require! { f, [a, b];
        "is_square says whether sqrt succeeds": root.is_some() == f.is_square(a),
        "sqrt(a)² = a": root.is_none_or(|x| f.square(&x) == *a),
        "sqrt(a²)² = a²": f.sqrt(&square).is_some_and(|x| f.square(&x) == square),
        "solve_quadratic solves y² + by = a² + ba":
            f.solve_quadratic(b, &value(a)).is_some_and(|y| value(&y) == value(a)),
    }
    Ok(())
}

/// [`check_field`], and then the relation of the field to its base.
///
/// # Errors
/// The first law that is broken.
pub fn check_extension<E: ExtensionField>(field: &E, seed: u64) -> Result<(), BrokenLaw> {
    check_field(field, seed)?;
    let (f, base, n) = (field, field.base(), field.relative_degree());
    let a = f.random(&mut SeededRng::new(seed));
    let conjugates: Vec<_> = (0..n).map(|k| f.frobenius(&a, k * base.degree())).collect();
    let trace = conjugates.iter().fold(f.zero(), |sum, c| f.add(&sum, c));
    let norm = conjugates.iter().fold(f.one(), |product, c| f.mul(&product, c));
    require! { f, a;
        "degrees multiply in a tower": f.degree() == n * base.degree(),
        "there are as many coefficients as the relative degree": f.coefficients(&a).len() == n,
        "from_coefficients undoes coefficients": f.from_coefficients(f.coefficients(&a)) == a,
        "the generator is a root of the modulus":
            f.is_zero(&f.from_coefficients(f.modulus().coefficients())),
        "the modulus is the minimal polynomial of the generator":
            f.relative_minimal_polynomial(&f.generator()) == *f.modulus(),
        "the generator descends only in degree 1": f.descend(&f.generator()).is_some() == (n == 1),
        "the relative trace is the sum of the conjugates":
            f.descend(&trace) == Some(f.relative_trace(&a)),
        "the relative norm is the product of the conjugates": norm == f.embed(&f.relative_norm(&a)),
        "scale(a, c) = a · embed(c)": f.scale(&a, &f.relative_norm(&a)) == f.mul(&a, &norm),
    }
    Ok(())
}
