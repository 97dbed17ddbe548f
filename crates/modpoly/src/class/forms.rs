//! The reduced binary quadratic forms of negative discriminants.

use std::f64::consts::{LN_2, PI};

use dashu_int::ops::Gcd;
use ff_ext::{Arithmetic, Field, Gf, Prime, Ring};

/// A form ax² + bxy + cy² with 0 ≤ b ≤ a ≤ c, standing also for its inverse.
#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    pub(super) a: u64,
    pub(super) b: u64,
    /// 4ac, which is known without a division.
    four_ac: u64,
}

impl Form {
    /// 1 if the form is equivalent to its inverse, so that its j is real; otherwise 2.
    pub(super) fn classes(&self) -> usize {
        if self.b == 0 || self.b == self.a || self.has_equal_ends() { 1 } else { 2 }
    }

    pub(super) fn c(&self) -> u64 {
        self.four_ac / (4 * self.a)
    }

    /// Whether a = c.
    fn has_equal_ends(&self) -> bool {
        self.four_ac == 4 * self.a * self.a
    }

    fn is_primitive(&self) -> bool {
        self.a.gcd(self.b).gcd(self.c()) == 1
    }

    /// Six times its share in Hurwitz's class number, where multiples of x² + y² count a half and
    /// those of x² + xy + y² a third.
    fn sixths(&self) -> u64 {
        match (self.has_equal_ends(), self.b) {
            (true, 0) => 3,
            (true, b) if b == self.a => 2,
            _ => 6 * self.classes() as u64,
        }
    }

    /// log₂ |1/q| at the form's point, for the discriminant −`size`.
    pub(super) fn nome_bits(&self, size: u64) -> f64 {
        PI * (size as f64).sqrt() / (self.a as f64 * LN_2)
    }

    /// A bound on log₂(1 + |j|).
    pub(super) fn root_bits(&self, size: u64) -> f64 {
        let bits = self.nome_bits(size);
        bits + (1.0 + 2116.0 * (-bits).exp2()).log2()
    }
}

/// One primitive form for each pair of inverse classes of discriminant −`size`, by ascending b.
pub(super) fn reduced(size: u64) -> Vec<Form> {
    let largest = (size / 3).isqrt() as usize;
    let least_factors = least_prime_factors(largest);
    // The b in [0, 2a) with b² ≡ D modulo 4a are `roots[ends[a − 1]..ends[a]]`.
    let (mut roots, mut ends) = (vec![size % 2], vec![0, 1]);
    for (a, &p) in least_factors.iter().enumerate().skip(2) {
        if a == p && p > TRIED_PRIMES {
            roots.extend(roots_at_prime(size, p as u64));
        } else {
            for index in ends[a / p - 1]..ends[a / p] {
                let lifts = (roots[index]..2 * a as u64).step_by(2 * a / p);
                roots.extend(lifts.filter(|b| (b * b + size).is_multiple_of(4 * a as u64)));
            }
        }
        ends.push(roots.len());
    }
    let with_a = |a: usize| {
        let form = move |&b| Form { a: a as u64, b, four_ac: size + b * b };
        roots[ends[a - 1]..ends[a]].iter().map(form)
    };
    let mut forms: Vec<_> = (1..=largest)
        .flat_map(with_a)
        .filter(|form| form.b <= form.a && form.a <= form.c() && form.is_primitive())
        .collect();
    forms.sort_unstable_by_key(|form| (form.b, form.a));
    forms
}

/// Up to here, trying every residue is cheaper than a square root.
const TRIED_PRIMES: usize = 300;

/// The least prime factor of each number from 2 to `largest`, at its index.
fn least_prime_factors(largest: usize) -> Vec<usize> {
    let mut factors: Vec<_> = (0..=largest).collect();
    for divisor in (2..=largest.isqrt()).rev() {
        factors[divisor * divisor..].iter_mut().step_by(divisor).for_each(|least| *least = divisor);
    }
    factors
}

/// The b in [0, 2p) with b² ≡ −`size` modulo 4p, for an odd prime p.
fn roots_at_prime(size: u64, p: u64) -> impl Iterator<Item = u64> {
    let field = Gf::prime(&Prime::new(p).expect("the sieve found it prime"));
    let root = field.sqrt(&field.int(-((size % p) as i64)));
    let root = root.and_then(|root| field.to_integer::<u64>(&root));
    let first = root.map(|root| root + (root + size) % 2 * p);
    first.into_iter().chain(first.filter(|b| b % p != 0).map(|b| 2 * p - b))
}

/// Σ weight·6H(D) over `terms` (D, weight) with D descending, where H is Hurwitz's class number.
pub(crate) fn weighted_class_numbers(terms: &[(u32, u64)]) -> u64 {
    let mut sum = 0;
    for_each_reduced(terms, |form, weight| sum += weight * form.sixths());
    sum
}

/// Visits every form of discriminant −D, primitive or not, for all the `terms` (D, tag) at once.
/// They come with D descending, and share the square roots modulo each 4a.
fn for_each_reduced<T: Copy>(terms: &[(u32, T)], mut visit: impl FnMut(Form, T)) {
    let largest = terms.first().map_or(0, |term| term.0);
    // The b in [0, a] with each value of −b² mod 4a, as linked lists with the largest first.
    let (mut heads, mut links) = (Vec::new(), Vec::new());
    for a in 1..=(largest / 3).isqrt() {
        heads.clear();
        heads.resize(4 * a as usize, None);
        links.clear();
        for b in 0..=a {
            links.push(heads[((4 * a * a - b * b) % (4 * a)) as usize].replace(b));
        }
        for &(size, tag) in terms.iter().take_while(|term| term.0 >= 3 * a * a) {
            let mut next = heads[(size % (4 * a)) as usize];
            while let Some(b) = next.filter(|b| size + b * b >= 4 * a * a) {
                visit(Form { a: a.into(), b: b.into(), four_ac: (size + b * b).into() }, tag);
                next = links[b as usize];
            }
        }
    }
}
