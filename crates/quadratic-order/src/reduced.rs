//! All reduced forms of a discriminant, from its square roots modulo each 4a.

use dashu_int::ops::Gcd;
use ff_ext::Prime;

use crate::{Discriminant, Error, Form, limits, triple::Triple};

/// Up to here, trying every residue is cheaper than a square root.
const TRIED_PRIMES: usize = 300;

impl Discriminant {
    /// One reduced form for each class, by ascending a and then b. Their number is the class
    /// number, without any hypothesis.
    ///
    /// The list is made as it is read. Time and memory grow about as √|D|.
    ///
    /// ```
    /// let forms = quadratic_order::Discriminant::new(-23)?.reduced_forms()?;
    /// let forms: Vec<_> = forms.map(|form| form.to_string()).collect();
    /// assert_eq!(forms, ["(1, 1, 6)", "(2, -1, 3)", "(2, 1, 3)"]);
    /// # Ok::<(), quadratic_order::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Limit`] above [`limits::REDUCED_FORMS`].
    pub fn reduced_forms(&self) -> Result<impl Iterator<Item = Form> + use<>, Error> {
        let abs = self.within(limits::REDUCED_FORMS)?;
        let largest = (abs / 3).isqrt() as usize;
        let mut table = Roots {
            discriminant: self.clone(),
            abs,
            least_factors: least_prime_factors(largest),
            roots: Vec::new(),
            ends: vec![0],
        };
        Ok((1..=largest).flat_map(move |a| table.forms(a)).map(Form::of_words))
    }
}

/// The b in [0, 2a) with b² ≡ D modulo 4a are `roots[ends[a − 1]..ends[a]]`.
struct Roots {
    discriminant: Discriminant,
    abs: u64,
    least_factors: Vec<u16>,
    roots: Vec<u32>,
    ends: Vec<u32>,
}

impl Roots {
    /// The forms that begin with `a`, which follows that of the last call.
    fn forms(&mut self, a: usize) -> Vec<Triple<i64>> {
        let start = self.roots.len();
        self.extend(a);
        let (a, abs) = (a as i64, self.abs as i64);
        let form = |&b: &u32| {
            let b = i64::from(b) - if i64::from(b) > a { 2 * a } else { 0 };
            Triple { a, b, c: (b * b + abs) / (4 * a) }
        };
        let is_wanted = |&Triple { a, b, c }: &Triple<i64>| {
            (a < c || a == c && b >= 0) && (a as u64).gcd(b.unsigned_abs()).gcd(c as u64) == 1
        };
        let mut forms: Vec<_> = self.roots[start..].iter().map(form).filter(is_wanted).collect();
        forms.sort_unstable_by_key(|form| form.b);
        forms
    }

    fn extend(&mut self, a: usize) {
        let (twice, abs) = (2 * a as u32, self.abs);
        let p = match self.least_factors[a] {
            0 => a,
            least => least.into(),
        };
        if a == 1 {
            self.roots.push(self.discriminant.parity().into());
        } else if p == a && p > TRIED_PRIMES {
            let prime = Prime::new(p as u64).expect("the sieve found it prime");
            if let Some(b) = self.discriminant.middle_coefficient(&prime) {
                let b = u32::try_from(b).expect("it is at most p");
                self.roots.push(b);
                self.roots.extend((!b.is_multiple_of(p as u32)).then_some(twice - b));
            }
        } else {
            for index in self.ends[a / p - 1]..self.ends[a / p] {
                let lifts = (self.roots[index as usize]..twice).step_by(2 * a / p);
                let is_root = |&b: &u32| (u64::from(b).pow(2) + abs).is_multiple_of(4 * a as u64);
                self.roots.extend(lifts.filter(is_root));
            }
        }
        self.ends.push(self.roots.len() as u32);
    }
}

/// The least prime factor of each composite number up to `largest`, at its index, and 0 elsewhere.
fn least_prime_factors(largest: usize) -> Vec<u16> {
    let mut factors = vec![0; largest + 1];
    for p in 2..=largest.isqrt() {
        if factors[p] == 0 {
            let multiples = factors[p * p..].iter_mut().step_by(p);
            multiples.filter(|least| **least == 0).for_each(|least| *least = p as u16);
        }
    }
    factors
}
