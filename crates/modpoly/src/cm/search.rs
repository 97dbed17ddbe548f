//! A curve with the trace ±2u modulo p = u² + |D|, just above the floor of its volcano of degree 2.
//!
//! The candidates are Frey's curves y² = x(x − a)(x − c), for small a and c = a + b. Their three quotients by a
//! point of order 2 lie on the floor as ac, −ab and bc are not squares. If 3 divides p − 1 and not D, then the
//! discriminant is a cube, and so is 4abc. A table of characters settles both conditions at almost no cost.
//! The trace is then tested on the lanes, on the isogenous Montgomery curve with (A + 2)/4 = a/c.

use ec_weierstrass::montgomery::{self, XPoint};
use ff_ext::{Arithmetic, Residue64, Ring, simd::Lanes};

use super::{
    bundle::{Bundle, MOST_LANES},
    site::{Site, has_cubes},
};
use crate::{Control, Error};

/// Vectors of curves that are tested together.
const VECTORS: usize = 3;

/// The table grows by so many entries, and so many curves are tested at a time. The lanes divide it.
const BATCH: usize = 96;

/// A pair with one of these as a common factor has been tried in lower terms.
const SMALL_PRIMES: [usize; 8] = [2, 3, 5, 7, 11, 13, 17, 19];

/// So many further points confirm a trace.
const CONFIRMATIONS: i64 = 6;

/// Of the three quotients of a curve with CM by −`size`, so many lie on the floor.
pub(super) fn descending(size: u64) -> usize {
    match size % 8 {
        3 => 3,
        7 => 1,
        _ => 2,
    }
}

/// About how many curves are tested, if so many j have CM by −`size`.
pub(super) fn tests(size: u64, prime: u64, class_number: usize) -> f64 {
    let gain = if descending(size) == 3 { 24.0 } else { 8.0 }
        * if has_cubes(size, prime) { 3.0 } else { 1.0 };
    prime as f64 / (gain * class_number as f64)
}

/// The j of those curves, one after another.
pub(super) struct Search<'a, L> {
    lanes: L,
    site: &'a Site,
    trace: u64,
    /// The values of the character, which is quadratic or sextic.
    values: Vec<u64>,
    /// For the logarithms of c and a, a bit for each logarithm that b may not have.
    forbidden: [[u16; 6]; 6],
    /// For each integer: a bit for its logarithm, and above those one for each small prime factor.
    marks: Vec<u16>,
    /// For each logarithm of c and each a, the marks that b may not have.
    unwanted: [Vec<u16>; 6],
    inverses: Vec<u64>,
    /// The last c, and the pairs (a, c) that are still to be tested.
    last: usize,
    waiting: Vec<[u32; 2]>,
    found: Vec<Residue64>,
}

impl<'a, L: Lanes> Search<'a, L> {
    pub(super) fn new(lanes: L, site: &'a Site, size: u64) -> Self {
        let (field, prime) = (&site.field, site.prime());
        let order = if has_cubes(size, prime) { 6 } else { 2 };
        let values: Vec<_> =
            site.unity.iter().step_by(site.unity.len() / order).map(|z| field.value(z)).collect();
        let of_two = field.value(&field.pow_u64(&field.int(2), prime / order as u64));
        let two = values.iter().position(|&z| z == of_two).expect("it is a root of unity");
        let is_allowed = |c: usize, a: usize, b: usize| {
            let floors = (a + c) % 2 + (a + b + (prime / 2 % 2) as usize) % 2 + (b + c) % 2;
            floors == descending(size) && (order == 2 || (a + b + c + 2 * two).is_multiple_of(3))
        };
        let mask = |c, a| (0..order).filter(|&b| !is_allowed(c, a, b)).map(|b| 1 << b).sum();
        Self {
            lanes,
            site,
            trace: 2 * (prime - size).isqrt(),
            values,
            forbidden: std::array::from_fn(|c| std::array::from_fn(|a| mask(c, a))),
            marks: Vec::new(),
            unwanted: Default::default(),
            inverses: Vec::new(),
            last: 2,
            waiting: Vec::new(),
            found: Vec::new(),
        }
    }

    pub(super) fn next(&mut self, control: &Control) -> Result<Residue64, Error> {
        loop {
            if let Some(j) = self.found.pop() {
                return Ok(j);
            }
            control.check()?;
            while self.waiting.len() < BATCH {
                self.next_sum()?;
            }
            let batch = self.waiting.split_off(self.waiting.len() - BATCH);
            let passed = self.test(&batch);
            self.found = passed.into_iter().filter_map(|pair| self.confirmed(pair)).collect();
        }
    }

    fn extend_table(&mut self) {
        let (ring, prime, first) =
            (Bundle::<L, VECTORS>(self.lanes), self.site.prime(), self.marks.len());
        let integers: Vec<_> = (first as u64..).take(BATCH).collect();
        let (mut characters, mut inverses) = ([0; BATCH], [0; BATCH]);
        ring.vectorize(
            #[inline(always)]
            || {
                for start in (0..BATCH).step_by(Bundle::<L, VECTORS>::WIDTH) {
                    let n = ring.load(&integers[start..]);
                    ring.store(
                        &ring.pow_u64(&n, prime / self.values.len() as u64),
                        &mut characters[start..],
                    );
                    ring.store(&ring.pow_u64(&n, prime - 2), &mut inverses[start..]);
                }
            },
        );
        self.inverses.extend(inverses);
        for (n, character) in (first..).zip(characters) {
            let logarithm = self.values.iter().position(|&z| z == character).unwrap_or(0);
            let factors: u16 =
                SMALL_PRIMES.iter().zip(8..).map(|(p, bit)| u16::from(n % p == 0) << bit).sum();
            self.marks.push(factors | 1 << logarithm);
            for (unwanted, forbidden) in self.unwanted.iter_mut().zip(&self.forbidden) {
                unwanted.push(factors | forbidden[logarithm]);
            }
        }
    }

    /// Lets the pairs of the next c wait.
    fn next_sum(&mut self) -> Result<(), Error> {
        self.last += 1;
        let c = self.last;
        // Long before this, every element has been a/c many times.
        if c as u64 > 16 * self.site.prime().isqrt() {
            return Err(Error::CheckFailed("no curve has the trace that a prime was chosen for"));
        }
        if c >= self.marks.len() {
            self.extend_table();
        }
        let (unwanted, mut len) =
            (&self.unwanted[self.marks[c].trailing_zeros() as usize], self.waiting.len());
        self.waiting.resize(len + c / 2 + 1, [0; 2]);
        for ((a, unwanted), marks) in
            (1..).zip(&unwanted[1..=c / 2]).zip(self.marks[..c].iter().rev())
        {
            self.waiting[len] = [a, c as u32];
            len += usize::from(unwanted & marks == 0);
        }
        self.waiting.truncate(len);
        Ok(())
    }

    /// The pairs for which (p + 1)P = ±tP at x = 2.
    fn test(&self, batch: &[[u32; 2]]) -> Vec<[u32; 2]> {
        let (ring, mut passed) = (Bundle::<L, VECTORS>(self.lanes), Vec::new());
        ring.vectorize(
            #[inline(always)]
            || {
                for pairs in batch.chunks(Bundle::<L, VECTORS>::WIDTH) {
                    let mut words = [[0; MOST_LANES]; 2];
                    for (lane, &[a, c]) in pairs.iter().enumerate() {
                        (words[0][lane], words[1][lane]) = (a.into(), self.inverses[c as usize]);
                    }
                    let constant = ring.mul(&ring.load(&words[0]), &ring.load(&words[1]));
                    let mut ends = [[ring.zero(); 2]; 2];
                    for (end, n) in ends.iter_mut().zip([self.site.prime() + 1, self.trace]) {
                        *end = ladder(&ring, &constant, n);
                    }
                    let [[x, z], [other_x, other_z]] = &ends;
                    ring.store(&ring.difference_of_products(x, other_z, z, other_x), &mut words[0]);
                    passed.extend(
                        pairs
                            .iter()
                            .zip(words[0])
                            .filter(|entry| entry.1 == 0)
                            .map(|entry| *entry.0),
                    );
                }
            },
        );
        passed
    }

    /// j = 256(c² − ab)³/(abc)², if more points agree and it is not 0 or 1728.
    fn confirmed(&self, [a, c]: [u32; 2]) -> Option<Residue64> {
        let (f, a, c) = (&self.site.field, i64::from(a), i64::from(c));
        let curve = montgomery::Curve { a24: f.int(a), c24: f.int(c) };
        let agrees = |x: i64| {
            let point = XPoint::affine(f, f.int(x));
            let [p, q] = [self.site.prime() + 1, self.trace]
                .map(|n| montgomery::ladder(f, &curve, &point, n));
            f.mul(&p.x, &q.z) == f.mul(&p.z, &q.x)
        };
        let [a, b, c] = [a, c - a, c].map(|n| f.int(n));
        let above = f.mul(&f.int(256), &f.pow_u64(&f.difference_of_products(&c, &c, &a, &b), 3));
        let j = f.div(&above, &f.square(&f.mul(&f.mul(&a, &b), &c)))?;
        let is_special = f.is_zero(&j) || j == f.int(1728);
        (!is_special && (3..3 + CONFIRMATIONS).all(agrees)).then_some(j)
    }
}

/// x and z of nP. Beside [`montgomery::ladder`], x(P) = 2 and an affine constant save three products of twelve.
#[inline(always)]
fn ladder<L: Lanes, const K: usize>(
    ring: &Bundle<L, K>,
    constant: &[L::Elem; K],
    n: u64,
) -> [[L::Elem; K]; 2] {
    let mut points = [[ring.one(), ring.zero()], [ring.int(2), ring.one()]];
    for place in (0..=n.ilog2()).rev() {
        let bit = (n >> place & 1) as usize;
        let ([x, z], [other_x, other_z]) = (&points[bit], &points[1 - bit]);
        let (plus, minus) = (ring.add_lazy(x, z), ring.sub_lazy(x, z));
        let u = ring.mul(&ring.sub_lazy(other_x, other_z), &plus);
        let v = ring.mul(&ring.add_lazy(other_x, other_z), &minus);
        let (plus, minus) = (ring.square(&plus), ring.square(&minus));
        let (four_xz, gap) = (ring.sub_lazy(&plus, &minus), ring.sub_lazy(&u, &v));
        let factor = ring.add_lazy(&minus, &ring.mul(constant, &four_xz));
        points[1 - bit] = [ring.square(&ring.add_lazy(&u, &v)), ring.double_product(&gap, &gap)];
        points[bit] = [ring.mul(&plus, &minus), ring.mul(&factor, &four_xz)];
    }
    points[0]
}
