//! H_D over Z: the descent modulo word primes, and the lift.

use ff_ext::{Arithmetic, Gf, IBig, PolyRing, Prime, Ring, simd::ntt_primes};
use rand_chacha::ChaCha8Rng;

use super::{
    map::Map,
    sums::{NOT_A_POLYNOMIAL, Sums},
};
use crate::{
    Error,
    algebra::{norms::cube_roots, ntt_field::NttField, polynomials::Dense},
    class::{
        Hilbert, Order,
        weber::{self, Shape},
    },
    ground::control::Control,
    lift::{Deliver, IntegerTable, Lift, Remaindering, Source},
};

/// No transform uses this prime.
const CHECK_PRIME: u64 = (1 << 61) - 1;

/// Where the result is evaluated modulo that prime; any number without a meaning will do.
const CHECK_POINT: i64 = 0x09e3_779b_97f4_a7c1;

/// From Weber's polynomial, that of j or γ₂, checked and ready to lift.
pub(in crate::class) fn over_integers<'a>(
    &Hilbert { ref discriminant, height_bits, is_of_gamma2, .. }: &Hilbert,
    small: &[IBig],
    order: Order,
    control: &'a Control,
) -> Result<Lift<'a>, Error> {
    let shape = weber::shape(discriminant);
    let (map, degree) = (Map::new(discriminant, &shape), (small.len() - 1) / shape.fold);
    let descend = |field: &NttField<'_>, small| descend(field, small, &map);
    let cube = |field: &NttField<'_>, poly: Vec<u64>| {
        Ok(cube_roots(&Dense(field.clone()), &poly, [0, 1, 2], &1))
    };
    let table = IntegerTable::new(small);
    let mut image = Image { table, degree, height_bits, step: &descend, order: Order::Ascending };
    if map.is_cube_root {
        // 1 + |γ₂| ≤ 2∛(1 + |j|).
        image.height_bits = height_bits.div_ceil(3) + degree as u64;
    }
    if map.is_cube_root && !is_of_gamma2 {
        let gamma2 = Remaindering::new(&image, "descent to γ₂", control).lift()?.into_table()?;
        image = Image { table: gamma2, height_bits, step: &cube, ..image };
    }
    image.order = order;
    let field = Gf::prime(&Prime::new(CHECK_PRIME)?);
    let accepts = |found: &[u64]| {
        let mut hilbert = order.arrange(found.to_vec());
        if is_of_gamma2 {
            let terms: Vec<_> = hilbert.iter().map(|&term| field.int(term as i64)).collect();
            let cubes = cube_roots(&Dense(field.clone()), &terms, [0, 1, 2], &field.one());
            hilbert = cubes.iter().map(|term| field.index(term) % CHECK_PRIME).collect();
        }
        is_resultant(&field, &hilbert, small, &shape)
    };
    let stage = if is_of_gamma2 { "descent to γ₂" } else { "descent to j" };
    Remaindering::new(&image, stage, control).checked_lift(CHECK_PRIME, &accepts)
}

/// The polynomial of the values of `map`, from that of the roots; both are constant first.
fn descend(field: &NttField<'_>, mut small: Vec<u64>, map: &Map) -> Result<Vec<u64>, Error> {
    let last = (small.len() - 1) / map.fold + 1;
    let (sums, reciprocals) = (
        Sums { ring: field, piece: usize::MAX, advance: &|_| Ok(()) },
        field.reciprocals(last + 3),
    );
    let invert = |unit: &u64| (*unit != 0).then(|| field.pow_u64(unit, field.int(-2)));
    small.reverse();
    let totals = sums.of_map(small, map, last, &invert)?;
    let shares: Vec<_> = totals.iter().map(|sum| field.mul(sum, &reciprocals[map.fold])).collect();
    let mut poly =
        sums.coefficients(&shares, 1, &|sum, k| Some(field.mul(sum, &reciprocals[k])))?;
    poly.pop().filter(|&beyond| beyond == 0).ok_or(NOT_A_POLYNOMIAL)?;
    poly.reverse();
    Ok(poly)
}

/// Whether H(X)^fold = ∏ (Xu − (u − 16)³)/u over the roots of `small`, at one X and by Euclid's
/// algorithm.
pub(super) fn is_resultant(field: &Gf, hilbert: &[u64], small: &[IBig], shape: &Shape) -> bool {
    let polys = PolyRing::new(field.clone());
    let constant = |n: i64| polys.constant(field.int(n));
    // u = a/b.
    let mut parts = [constant(if shape.negative { -1 } else { 1 }), constant(1)];
    for (base, exponent) in [(constant(2), shape.twos), (polys.x(), shape.power)] {
        let part = &mut parts[usize::from(exponent < 0)];
        *part = polys.mul(part, &polys.pow_u64(&base, exponent.unsigned_abs().into()));
    }
    let [a, b] = parts;
    let denominator = polys.mul(&a, &polys.square(&b));
    let numerator = polys.pow_u64(&polys.sub(&a, &polys.mul(&constant(16), &b)), 3);
    let difference = polys.sub(&polys.mul(&constant(CHECK_POINT), &denominator), &numerator);
    let small = polys.poly(small.iter().map(|term| field.reduce(term)).collect());
    let hilbert = polys.poly(hilbert.iter().map(|&term| field.int(term as i64)).collect());
    let value =
        field.pow_u64(&polys.evaluate(&hilbert, &field.int(CHECK_POINT)), shape.fold as u64);
    field.mul(&value, &polys.resultant(&small, &denominator))
        == polys.resultant(&small, &difference)
}

type Step<'a> = &'a (dyn Fn(&NttField<'_>, Vec<u64>) -> Result<Vec<u64>, Error> + Sync);

/// The polynomial that a step makes of a known one.
struct Image<'a> {
    table: IntegerTable,
    degree: usize,
    height_bits: u64,
    step: Step<'a>,
    order: Order,
}

impl Image<'_> {
    /// More terms than any product of a step has.
    fn longest_product(&self) -> usize {
        5 * self.degree + 128
    }

    fn apply(&self, prime: u64, known: &[u64]) -> Result<Vec<u64>, Error> {
        let step = |field: &NttField<'_>| (self.step)(field, known.to_vec());
        Ok(self.order.arrange(NttField::with(prime, self.longest_product(), &step)?))
    }
}

impl Source for Image<'_> {
    fn len(&self) -> usize {
        self.degree + 1
    }

    fn height_bits(&self) -> u64 {
        self.height_bits
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(ntt_primes(self.longest_product().next_power_of_two().ilog2()))
    }

    fn residues(&self, prime: u64, _: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        self.apply(prime, &self.table.modulo(&[prime])[0])
    }

    fn batch_len(&self) -> usize {
        4 * IntegerTable::BATCH
    }

    fn residues_of_batch(
        &self,
        primes: &[u64],
        _: &mut ChaCha8Rng,
        deliver: Deliver<'_>,
    ) -> Result<(), Error> {
        let mut tables = primes.iter().zip(self.table.modulo(primes));
        tables.try_for_each(|(&prime, known)| deliver(prime, &self.apply(prime, &known)?))
    }
}
