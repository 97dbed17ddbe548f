//! H_D modulo any m, without H_D over Z. The odd part of m and its power of 2 go separately.

use dashu_int::ops::{BitTest, ExtendedGcd};
use ff_ext::{Arithmetic, IBig, Residue, Ring, UBig, Zmod, is_prime_u64};
use quadratic_order::Discriminant;

use super::{
    map::Map,
    sums::{NOT_A_POLYNOMIAL, Sums},
};
use crate::{
    Control, Error,
    algebra::{norms::cube_roots, polynomials::Dense},
    class::{Hilbert, weber},
    ground::{memory, parallel},
};

/// Products of up to so many terms are never split.
const LEAST_PIECE: usize = 8192;

/// Fails unless there is room for a descent to so many terms, with residues of so many bits.
pub(in crate::class) fn require_memory(terms: usize, bits: usize) -> Result<(), Error> {
    // The transforms of a product take several words for each word.
    memory::require(terms as f64 * (24.0 * size_of::<Residue>() as f64 + 12.0 * bits as f64), "")
}

/// A number modulo which Weber's polynomial is enough for a descent to so many terms. There is none if its
/// roots need their valuations at 2.
pub(in crate::class) fn modulus_of_weber(
    discriminant: &Discriminant,
    modulus: &UBig,
    len: usize,
) -> Option<UBig> {
    (modulus.bit(0) || weber::ClassInvariant::new(discriminant).is_unit())
        .then(|| with_guard_digits(modulus, len))
}

/// The least residues of the polynomial of j or γ₂, from Weber's. That is over Z, or has the residues of least
/// absolute value modulo [`modulus_of_weber`].
pub(in crate::class) fn modulo(
    &Hilbert { ref discriminant, is_of_gamma2, .. }: &Hilbert,
    small: Vec<IBig>,
    modulus: &UBig,
    control: &Control,
) -> Result<Vec<UBig>, Error> {
    let map = Map::new(discriminant, &weber::shape(discriminant));
    let descent = Descent { len: (small.len() - 1) / map.fold + 1, small, map, control };
    let twos = modulus.trailing_zeros().unwrap_or(0);
    let (odd, even) = (modulus >> twos, UBig::ONE << twos);
    let mut poly = if twos > 0 { descent.modulo_power_of_two(twos)? } else { Vec::new() };
    poly.resize(descent.len, UBig::ZERO);
    if odd > UBig::ONE {
        let ring = Zmod::new(odd.clone())?;
        let inverse = ring.pow_u64(&ring.element(&((&odd + 1u8) >> 1)), twos as u64);
        for (term, residue) in poly.iter_mut().zip(descent.modulo_odd(&odd)?) {
            let step = ring.sub(&ring.element(&residue), &ring.element(term));
            *term += ring.value(&ring.mul(&step, &inverse)) * &even;
        }
    }
    poly.reverse();
    if map.is_cube_root && !is_of_gamma2 {
        let ring = Zmod::new(modulus.clone())?;
        let gamma2: Vec<_> = poly.iter().map(|term| ring.element(term)).collect();
        let cubes = cube_roots(&Dense(ring.clone()), &gamma2, [0, 1, 2], &ring.one());
        poly = cubes.iter().map(|term| ring.value(term)).collect();
    }
    Ok(poly)
}

/// Its results are the polynomial of the values of `map`, leading term first.
struct Descent<'a> {
    /// Weber's polynomial, constant first.
    small: Vec<IBig>,
    map: Map,
    /// The number of coefficients of the result.
    len: usize,
    control: &'a Control,
}

impl Descent<'_> {
    fn modulo_odd(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        let ring = &Zmod::new(with_guard_digits(modulus, self.len))?;
        require_memory(self.len, ring.modulus().bit_len())?;
        let stage = self.control.stage("descent to j", 2 * (self.len + 1));
        let sums =
            Sums { ring, piece: piece(self.len), advance: &|steps| Ok(stage.advance(steps)?) };
        let degree = self.small.len() - 1;
        let series = parallel::map_range(degree + 1, 64, |k| ring.reduce(&self.small[degree - k]));
        let totals = sums.of_map(series, &self.map, self.len, &|a| ring.inverse(a))?;
        self.coefficients(&sums, &totals, modulus)
    }

    /// The terms up to where all are 0 modulo 2^`bits`.
    ///
    /// Unless x is a unit, 1/x has a denominator, which costs some bits for each power sum. But the
    /// values are then supersingular at 2, so their valuation is positive and few terms are needed.
    fn modulo_power_of_two(&self, bits: usize) -> Result<Vec<UBig>, Error> {
        let (small, map, range) = (&self.small, &self.map, self.valuations());
        let last = (bits as f64 / map.least_valuation(range).max(0.0) + 2.0).min(self.len as f64);
        let (last, power) = (last as usize, map.power.unsigned_abs());
        // z = 2^scale/x is integral, and the traces are taken times 2^lost.
        let scale = range[1].ceil() as usize;
        let [x_sums, z_sums] = if map.power < 0 { [last, 2 * last] } else { [2 * last, last] };
        let step = scale * power as usize;
        let lost = step * z_sums;

        let modulus = UBig::ONE << bits;
        let guarded = Zmod::new(with_guard_digits(&modulus, last))?;
        require_memory(last, guarded.modulus().bit_len() + lost)?;
        let ring = &Zmod::new(guarded.modulus() << lost)?;
        let stage = self.control.stage("descent at 2", 2 * (last + 1));
        let advance = &|steps| Ok(stage.advance(steps)?);
        let sums = Sums { ring, piece: piece(last), advance };
        let of_powers = |term: &dyn Fn(usize) -> IBig, count: usize| {
            let terms = (0..small.len().min(power as usize * (count + 1))).map(term);
            let series = terms.map(|term| ring.reduce(&term)).collect();
            sums.of_roots(&sums.raise(series, power)?, count)
        };
        let norm_bits = small[0].trailing_zeros().unwrap_or(0);
        let of_x = of_powers(&|k| small[small.len() - 1 - k].clone(), x_sums)?;
        let z_term = |k: usize| ((&small[k] * small[0].signum()) << (scale * k)) >> norm_bits;
        let of_z = of_powers(&z_term, z_sums)?;

        let shifted = |a: &Residue, bits: usize| ring.element(&(ring.value(a) << bits));
        let count = ring.int(small.len() as i64 - 1);
        let mut traces: Vec<_> =
            (of_z.iter().rev().zip(0..).map(|(sum, k)| shifted(sum, step * k)))
                .chain([&count].into_iter().chain(&of_x).map(|sum| shifted(sum, lost)))
                .collect();
        if map.power < 0 {
            traces.reverse();
        }
        let terms = map.terms.map(|term| ring.int(term.odd << term.twos));
        let totals: Vec<_> = (sums.of_values(&traces, &terms)?.iter())
            .map(|sum| guarded.element(&(ring.value(sum) >> lost)))
            .collect();
        self.coefficients(&Sums { ring: &guarded, ..sums }, &totals, &modulus)
    }

    /// The least and the greatest 2-adic valuation of a root: the outer slopes of Newton's polygon.
    fn valuations(&self) -> [f64; 2] {
        let (degree, norm) = (self.small.len() - 1, self.small[0].trailing_zeros().unwrap_or(0));
        let points = self.small.iter().enumerate();
        let points = points.filter_map(|(k, term)| Some((k, term.trailing_zeros()? as f64)));
        let least = points.clone().filter(|p| p.0 < degree).map(|(k, v)| v / (degree - k) as f64);
        let greatest = points.filter(|p| p.0 > 0).map(|(k, v)| (norm as f64 - v) / k as f64);
        [least.fold(f64::INFINITY, f64::min), greatest.fold(0.0, f64::max)]
    }

    /// The coefficients modulo `modulus`, from their power sums in a ring with guard digits.
    fn coefficients(
        &self,
        sums: &Sums<'_, Zmod>,
        totals: &[Residue],
        modulus: &UBig,
    ) -> Result<Vec<UBig>, Error> {
        let series = sums.coefficients(totals, self.map.fold, &|e, d| divide(sums.ring, e, d))?;
        let mut poly: Vec<_> = series.iter().map(|term| sums.ring.value(term) % modulus).collect();
        poly.pop().filter(UBig::is_zero).ok_or(NOT_A_POLYNOMIAL)?;
        Ok(poly)
    }
}

/// The longest factor in a descent to so many terms.
fn piece(terms: usize) -> usize {
    terms.next_power_of_two().max(LEAST_PIECE) / 2
}

/// A multiple M of `modulus` modulo which `last` power sums fix the coefficients.
///
/// Two series whose threefold power sums agree modulo M have the quotient exp Σ M·aₖtᵏ/3k. So each
/// prime loses only its largest power up to 3·`last`, however the divisions by 3k are resolved.
fn with_guard_digits(modulus: &UBig, last: usize) -> UBig {
    let bound = 3 * last as u64;
    let primes = (2..=last.max(3) as u64).filter(|&n| modulus % n == 0 && is_prime_u64(n));
    primes.fold(modulus.clone(), |product, prime| product * prime.pow(bound.ilog(prime) + 1))
}

/// Some quotient of `a` by `divisor`, which need not be a unit: (a + rM)/`divisor`.
fn divide(ring: &Zmod, a: &Residue, divisor: usize) -> Option<Residue> {
    let (a, divisor) = (ring.value(a), divisor as u64);
    let (common, inverse, _) = (ring.modulus() % divisor).gcd_ext(divisor);
    let rest = &a % divisor;
    let multiple = (-i128::from(inverse) * i128::from(rest / common)).rem_euclid(divisor.into());
    let quotient = (a + ring.modulus() * multiple as u64) / divisor;
    rest.is_multiple_of(common).then(|| ring.element(&quotient))
}
