//! Schoof's algorithm, in every characteristic (Schoof, "Counting points on elliptic curves over
//! finite fields", section 5).

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{
    Arithmetic, Field, Poly, QuotientRing,
    control::{Control, Stage},
    is_prime_u64,
};

use super::{candidates::Candidates, tuning::Tuning};
use crate::{
    Curve, Error,
    jacobian::{Jacobian, Law},
};

/// Imposes the order modulo small primes until one candidate is left or, with `leave_to_search`,
/// until baby steps and giant steps are the cheaper way on.
pub(super) fn narrow<F: Field>(
    curve: &Curve<F>,
    candidates: &mut Candidates,
    leave_to_search: bool,
    control: &Control,
) -> Result<(), Error> {
    // With a₁ = a₃ = 0, half of the coefficients of every function below vanish.
    let model = curve.complete_square(curve.field().zero());
    let curve = model.as_ref().map_or(curve, |map| map.codomain());
    let q = curve.field().order();
    let primes = || (2..).filter(|&n| is_prime_u64(n) && (n == 2 || q % n != 0));
    let is_enough = |count: &UBig, prime| {
        count.is_one() || leave_to_search && search_is_cheaper(count.bit_len(), prime, q.bit_len())
    };
    // Each prime divides the number of candidates, up to rounding, which foretells the work.
    let (mut count, mut total) = (candidates.count(), 0);
    for prime in primes() {
        if is_enough(&count, prime) {
            break;
        }
        count = (count + prime - 1u8) / prime;
        total += work_per_bit(prime) * q.bit_len();
    }
    let stage = control.stage("Schoof's algorithm", total);
    for prime in primes() {
        if is_enough(&candidates.count(), prime) {
            break;
        }
        if prime == 2 {
            candidates.impose(u64::from(!has_point_of_order_two(curve)?), 2);
        } else {
            let trace = trace_modulo(curve, prime, control, &stage)?;
            candidates.impose((q % prime + 1 + prime - trace) % prime, prime);
        }
    }
    Ok(stage.finish()?)
}

/// The steps that one squaring counts for: the degree of the division polynomial.
fn work_per_bit(prime: u64) -> usize {
    (prime * prime / 2) as usize
}

/// Compares what one more prime costs with what it saves the search.
fn search_is_cheaper(count_bits: usize, prime: u64, field_bits: usize) -> bool {
    /// Keeps the table of baby steps under 200 MB.
    const SEARCH_BITS: usize = 48;
    let tuning = Tuning::active();
    let saving = tuning.search(count_bits) * (1.0 - (prime as f64).sqrt().recip());
    count_bits <= SEARCH_BITS && saving < tuning.prime(prime, field_bits)
}

fn has_point_of_order_two<F: Field>(curve: &Curve<F>) -> Result<bool, Error> {
    Ok(!curve.polynomials().roots(&curve.two_torsion_polynomial())?.is_empty())
}

/// The t with `π² + q = tπ` on the points of an odd prime order ℓ ≠ p.
pub(super) fn trace_modulo<F: Field>(
    curve: &Curve<F>,
    prime: u64,
    control: &Control,
    stage: &Stage<'_>,
) -> Result<u64, Error> {
    let (f, ring) = (curve.field(), curve.polynomials());
    let line = QuotientRing::new(f.clone(), &curve.division_polynomial(prime as usize)?)?;
    let [linear, cubic] = curve.sides().map(|side| line.reduce(&side));
    let functions = TorsionFunctions { line: line.clone(), linear, cubic, control };
    let in_x = |g: Poly<F>| [g, ring.zero()];
    let [a1, a2, a3, a4, _] = curve.coefficients().clone();
    let constants = [a1, a2, a3, a4].map(|a| (!f.is_zero(&a)).then(|| in_x(ring.constant(a))));
    let law = Law::new(functions, constants);
    let r = &law.ring;

    let (x, y) = (in_x(line.x()), [ring.zero(), ring.one()]);
    let (mut x1, mut y1) = (r.one(), r.one());
    for bit in (0..f.order().bit_len()).rev() {
        (x1, y1) = (r.square(&x1), r.square(&y1));
        if f.order().bit(bit) {
            (x1, y1) = (r.mul(&x1, &x), r.mul(&y1, &y));
        }
        stage.advance(work_per_bit(prime))?;
    }
    let conjugate = |g: &Poly<F>| match g.is_zero() {
        true => Ok(r.zero()),
        false => line.compose_with(g, &x1[0], control).map(in_x),
    };
    let x2 = conjugate(&x1[0])?;
    let y2 = r.add(&conjugate(&y1[0])?, &r.mul(&conjugate(&y1[1])?, &y1));

    // Multiples below ℓ of a point of order ℓ meet no special case of the group law.
    let scalar = f.order() % prime;
    let mut multiple = law.lift(&x, &y);
    for bit in (0..scalar.ilog2()).rev() {
        multiple = law.tangent(&multiple).point;
        if scalar >> bit & 1 == 1 {
            multiple = law.chord(&multiple, &x, &y).point;
        }
    }
    // If π²P = −qP for one P, then t = 0. If π²P = qP for some P but not all, the chord gives
    // (0 : 0 : 0) there, which passes each comparison below and lets the other points decide.
    let sum = law.chord(&multiple, &x2, &y2);
    control.check()?;
    let target = match (sum.point.z == r.zero(), sum.slope == r.zero()) {
        (true, true) => law.tangent(&multiple).point,
        (true, false) => return Ok(0),
        (false, _) => sum.point,
    };
    let target_zz = r.square(&target.z);
    let mut image: Jacobian<_> = law.lift(&x1, &y1);
    for t in 1..=prime / 2 {
        let zz = r.square(&image.z);
        if r.mul(&image.x, &target_zz) == r.mul(&target.x, &zz) {
            let left = r.mul(&image.y, &r.mul(&target_zz, &target.z));
            let same_sign = left == r.mul(&target.y, &r.mul(&zz, &image.z));
            control.check()?;
            return Ok(if same_sign { t } else { prime - t });
        }
        image = if t == 1 { law.tangent(&image) } else { law.chord(&image, &x1, &y1) }.point;
    }
    control.check()?;
    unreachable!("Frobenius satisfies its characteristic equation")
}

/// The functions `a(x) + b(x)·y` on the points of order ℓ, where `y² = cubic − linear·y`.
///
/// Once `control` is cancelled all products are 0 and cost nothing, so that a step of the group law
/// ends at once. It must therefore be checked before any result is believed.
#[derive(Clone)]
struct TorsionFunctions<'a, F: Field> {
    line: QuotientRing<F>,
    linear: Poly<F>,
    cubic: Poly<F>,
    control: &'a Control,
}

impl<F: Field> TorsionFunctions<'_, F> {
    /// `a + by + cy²`.
    fn fold(&self, a: &Poly<F>, b: &Poly<F>, c: &Poly<F>) -> [Poly<F>; 2] {
        let r = &self.line;
        [r.add(a, &r.mul(c, &self.cubic)), r.sub(b, &r.mul(c, &self.linear))]
    }
}

impl<F: Field> Arithmetic for TorsionFunctions<'_, F> {
    type Elem = [Poly<F>; 2];

    fn zero(&self) -> Self::Elem {
        [self.line.zero(), self.line.zero()]
    }

    fn one(&self) -> Self::Elem {
        self.int(1)
    }

    fn int(&self, n: i64) -> Self::Elem {
        [self.line.int(n), self.line.zero()]
    }

    fn add(&self, [a, b]: &Self::Elem, [c, d]: &Self::Elem) -> Self::Elem {
        [self.line.add(a, c), self.line.add(b, d)]
    }

    fn sub(&self, [a, b]: &Self::Elem, [c, d]: &Self::Elem) -> Self::Elem {
        [self.line.sub(a, c), self.line.sub(b, d)]
    }

    fn mul(&self, [a, b]: &Self::Elem, [c, d]: &Self::Elem) -> Self::Elem {
        if self.control.check().is_err() {
            return self.zero();
        }
        let r = &self.line;
        self.fold(&r.mul(a, c), &r.sum_of_products(a, d, b, c), &r.mul(b, d))
    }

    fn square(&self, [a, b]: &Self::Elem) -> Self::Elem {
        if self.control.check().is_err() {
            return self.zero();
        }
        let r = &self.line;
        self.fold(&r.square(a), &r.mul(&r.double(a), b), &r.square(b))
    }
}
