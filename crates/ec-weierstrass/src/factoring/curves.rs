//! Lenstra's method, on Suyama's curves and with the standard continuation (Montgomery, "Speeding
//! the Pollard and elliptic curve methods of factorization", sections 10.3.1, 10.3.2 and 4.1).

use dashu_int::{
    UBig,
    ops::{BitTest, Gcd},
};
use ff_ext::{Arithmetic, Error, Residue, Ring, Zmod, control::Control};

use crate::montgomery::{self, Curve, XPoint};

/// The digits of a factor, the bound of the first stage, and the curves that find it on average.
const LEVELS: [(u32, usize, usize); 7] = [
    (10, 400, 10),
    (15, 2_000, 30),
    (20, 11_000, 110),
    (25, 50_000, 350),
    (30, 250_000, 900),
    (35, 1_000_000, 2_400),
    (40, 3_000_000, 6_500),
];

/// The second stage goes so many times as far as the first.
const REACH: usize = 100;

/// A number that must have a factor within the effort gets so many times the curves.
const PERSISTENCE: usize = 16;

type Point = XPoint<Residue>;

/// A proper divisor of an odd composite that is no perfect power.
pub(super) fn divisor(n: &UBig, digits: u32, control: &Control) -> Result<Option<UBig>, Error> {
    let (ring, mut sigma) = (Zmod::new(n.clone())?, 5);
    let half_digits = (n.bit_len() * 3 / 20) as u32;
    for (size, bound, curves) in LEVELS.into_iter().take_while(|level| level.0 < digits + 5) {
        let is_last = size >= digits;
        let curves = if is_last && half_digits <= size { PERSISTENCE * curves } else { curves };
        let (sieve, stage) = (Sieve::new(REACH * bound), control.stage("factoring", curves));
        for _ in 0..curves {
            sigma += 1;
            let product = Trial::new(&ring, sigma).run(bound, &sieve, control)?;
            let divisor = ring.value(&product).gcd(n);
            if !divisor.is_one() && divisor != *n {
                stage.finish()?;
                return Ok(Some(divisor));
            }
            stage.advance(1)?;
        }
    }
    Ok(None)
}

/// A bit for each odd number, set if it is composite.
struct Sieve {
    end: usize,
    bits: Vec<u64>,
}

impl Sieve {
    fn new(end: usize) -> Self {
        let mut sieve = Self { end, bits: vec![0; end / 128 + 1] };
        for p in 3..=end.isqrt() {
            if sieve.is_prime(p) {
                (p * p..end).step_by(2 * p).for_each(|k| sieve.bits[k / 128] |= 1 << (k / 2 % 64));
            }
        }
        sieve
    }

    fn is_prime(&self, n: usize) -> bool {
        n == 2
            || n % 2 == 1
                && (3..self.end).contains(&n)
                && self.bits[n / 128] >> (n / 2 % 64) & 1 == 0
    }
}

/// One curve, whose order modulo every prime is a multiple of 12, and a point on it.
struct Trial<'a> {
    ring: &'a Zmod,
    curve: Curve<Residue>,
    start: Point,
}

impl<'a> Trial<'a> {
    fn new(ring: &'a Zmod, sigma: i64) -> Self {
        let [u, v] = [sigma * sigma - 5, 4 * sigma].map(|n| ring.wrap(ring.int(n)));
        let (x, z) = (u.pow(3u8), v.pow(3u8));
        let (a24, c24) = ((&v - &u).pow(3u8) * (3 * u + &v), 16 * &x * v);
        let curve = Curve { a24: a24.into_value(), c24: c24.into_value() };
        Self { ring, curve, start: XPoint { x: x.into_value(), z: z.into_value() } }
    }

    #[inline(never)]
    fn times(&self, point: &Point, n: usize) -> Point {
        montgomery::ladder(self.ring, &self.curve, point, n as u64)
    }

    /// The endless sequence that begins with these two points and goes on by `step`.
    fn progression(&self, pair: [Point; 2], step: Point) -> impl Iterator<Item = Point> {
        let next = move |[before, last]: &[Point; 2]| {
            Some([last.clone(), montgomery::differential_add(self.ring, last, &step, before)])
        };
        std::iter::successors(Some(pair), next).map(|[point, _]| point)
    }

    /// A residue that vanishes modulo each prime at which the order of the point is smooth enough.
    fn run(&self, bound: usize, sieve: &Sieve, control: &Control) -> Result<Residue, Error> {
        let (ring, mut point) = (self.ring, self.start.clone());
        for p in (2..=bound).filter(|&p| sieve.is_prime(p)) {
            control.check()?;
            point = self.times(&point, p.pow(bound.ilog(p)));
        }
        // Every later prime is mw ± k for a k below w/2 and prime to w.
        let width = if bound < 5_000 { 210 } else { 2310 };
        let odd = self.progression([point.clone(), self.times(&point, 3)], self.times(&point, 2));
        let mut babies = Vec::new();
        for (k, baby) in (1..width / 2).step_by(2).zip(odd).filter(|term| term.0.gcd(width) == 1) {
            let Some(x) = ring.div(&baby.x, &baby.z) else { return Ok(baby.z) };
            babies.push((k, x));
        }
        let (first, stride) = (bound / width, self.times(&point, width));
        let pair = [first, first + 1].map(|m| self.times(&stride, m));
        let centres = (first * width..sieve.end).step_by(width);
        let mut product = ring.one();
        for (centre, giant) in centres.zip(self.progression(pair, stride)) {
            control.check()?;
            let Some(x) = ring.div(&giant.x, &giant.z) else { return Ok(giant.z) };
            for (k, baby) in &babies {
                if sieve.is_prime(centre - k) || sieve.is_prime(centre + k) {
                    product = ring.mul(&product, &ring.sub(&x, baby));
                }
            }
        }
        Ok(product)
    }
}
