//! Step 1(a): the field of definition of the torsion, from the action of Frobenius on it.

use dashu_int::{IBig, UBig};
use ec_weierstrass::Curve;
use ff_ext::{
    Arithmetic, Field, Poly, PolyRing, Prime, QuotientRing, Ring, Zmod64, control::Control,
    factor_u64, is_prime_u64,
};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use crate::{Error, Options, Torsion, limits};

/// Refuses a level that has no torsion of rank 2 in characteristic `p`, before any work is done for it.
///
/// # Errors
/// Unless the level is a prime other than `p`, within [`limits::LEVEL`].
pub fn check_level(level: u64, p: &UBig) -> Result<(), Error> {
    if !is_prime_u64(level) {
        Err(Error::LevelNotPrime(level))
    } else if *p == UBig::from(level) {
        Err(Error::CharacteristicIsLevel(level))
    } else if level > limits::LEVEL {
        Err(Error::LevelTooLarge { limit: limits::LEVEL })
    } else {
        Ok(())
    }
}

/// The order of a group element, from a multiple of it and a test for the exponents that kill it.
fn order_dividing(multiple: u64, kills: impl Fn(u64) -> bool) -> u64 {
    factor_u64(multiple).into_iter().fold(multiple, |mut order, (prime, _)| {
        while order.is_multiple_of(prime) && kills(order / prime) {
            order /= prime;
        }
        order
    })
}

/// The order of `a` in (Z/ℓ)*/±1.
pub(crate) fn order_up_to_sign(a: u64, level: u64) -> Result<u64, Error> {
    let ring = Zmod64::new(level)?;
    let square = ring.square(&ring.element(a));
    Ok(order_dividing(level - 1, |k| ring.is_one(&ring.pow_u64(&square, k))))
}

/// What the characteristic polynomial of Frobenius says about its order on `E[ℓ]`.
pub(crate) enum FrobeniusOrder {
    Exactly(u64),
    /// A double eigenvalue has this order. So has Frobenius if it is a scalar; a Jordan block has
    /// ℓ times this order.
    OfEigenvalue(u64),
}

impl FrobeniusOrder {
    pub(crate) fn new(q: &UBig, trace: &IBig, level: u64) -> Result<Self, Error> {
        let ring = Zmod64::new(level)?;
        let coefficients = vec![ring.reduce(q.as_ibig()), ring.reduce(&-trace), ring.one()];
        let algebra = QuotientRing::new(ring.clone(), &Poly::new(&ring, coefficients))?;
        let is_trivial = |a: &Poly<Zmod64>, k| algebra.pow_u64(a, k) == algebra.one();

        // The ℓ-th power removes the unipotent part and keeps the order of the rest.
        let semisimple = algebra.pow_u64(&algebra.x(), level);
        let order = order_dividing(level * level - 1, |k| is_trivial(&semisimple, k));
        let discriminant: IBig = trace * trace - q.as_ibig() * 4;
        Ok(if discriminant.is_zero() || is_trivial(&algebra.x(), order) {
            Self::Exactly(order)
        } else if (discriminant % IBig::from(level * level)).is_zero() {
            Self::OfEigenvalue(order)
        } else {
            // If π were a scalar λ, the endomorphism (π − λ)/ℓ would have discriminant Δ/ℓ².
            Self::Exactly(order * level)
        })
    }
}

/// A d such that `E[ℓᵉ]` has degree d times a power of ℓ. That power is 1 unless t² − 4q is a
/// nonzero multiple of ℓ².
///
/// The torsion is rational in degree d if (πᵈ − 1)/ℓᵉ is an endomorphism, so that has to be integral.
pub(crate) fn degree_divisor(
    q: &UBig,
    trace: &IBig,
    prime: u64,
    exponent: usize,
) -> Result<u64, Error> {
    let (FrobeniusOrder::Exactly(mut degree) | FrobeniusOrder::OfEigenvalue(mut degree)) =
        FrobeniusOrder::new(q, trace, prime)?;
    let power = prime.pow(exponent as u32);
    let ring = Zmod64::new(power * power)?;
    let (q, t) = (ring.reduce(q.as_ibig()), ring.reduce(trace));
    let algebra =
        QuotientRing::new(ring.clone(), &Poly::new(&ring, vec![q, ring.neg(&t), ring.one()]))?;
    loop {
        let image = algebra.pow_u64(&algebra.x(), degree);
        let [a, b] = [0, 1].map(|k| PolyRing::new(ring.clone()).coefficient(&image, k));
        let (image_trace, image_norm) =
            (ring.add(&ring.double(&a), &ring.mul(&b, &t)), ring.pow_u64(&q, degree));
        // πᵈ − 1 needs norm 0 modulo ℓ²ᵉ; its trace is then qᵈ − 1, and must be 0 modulo ℓᵉ.
        if ring.add(&image_norm, &ring.one()) == image_trace && ring.index(&image_norm) % power == 1
        {
            return Ok(degree);
        }
        degree *= prime;
    }
}

/// The degree of the field of definition of `E[ℓ]` over the field of the curve.
///
/// It divides ℓ² − 1 or ℓ(ℓ − 1). It follows from the trace t alone, however large it is, unless
/// t² − 4q is a nonzero multiple of ℓ²; then the ℓ-Sylow subgroup over one extension decides.
///
/// # Errors
/// If the level is not a prime other than the characteristic and within [`limits::LEVEL`], the points
/// cannot be counted, or that one extension is too large for `options`.
pub fn torsion_degree<F: Field>(
    curve: &Curve<F>,
    level: u64,
    options: &Options,
) -> Result<u64, Error> {
    torsion_degree_with(curve, level, options, &Control::new())
}

/// [`torsion_degree`], with progress and cancellation.
///
/// # Errors
/// As for [`torsion_degree`], or [`Error::Cancelled`].
pub fn torsion_degree_with<F: Field>(
    curve: &Curve<F>,
    level: u64,
    options: &Options,
    control: &Control,
) -> Result<u64, Error> {
    let curve = counted(curve, level, control)?;
    match FrobeniusOrder::new(curve.field().order(), &curve.trace()?, level)? {
        FrobeniusOrder::Exactly(order) => Ok(order),
        FrobeniusOrder::OfEigenvalue(order) => {
            let mut rng = ChaCha8Rng::seed_from_u64(0);
            let torsion =
                Torsion::over_degree(&curve, level, (order, false), options, &mut rng, control)?;
            Ok(if torsion.is_some() { order } else { order * level })
        }
    }
}

/// The curve with its order attached, once the level has been accepted.
pub(crate) fn counted<F: Field>(
    curve: &Curve<F>,
    level: u64,
    control: &Control,
) -> Result<Curve<F>, Error> {
    check_level(level, curve.field().characteristic())?;
    with_counted_order(curve, control)
}

pub(crate) fn with_counted_order<F: Field>(
    curve: &Curve<F>,
    control: &Control,
) -> Result<Curve<F>, Error> {
    let order = curve.order_with(control).map_err(|error| match error {
        ec_weierstrass::Error::Limit { limit, .. } => Error::OrderNeeded { limit },
        other => other.into(),
    })?;
    Ok(curve.clone().with_order(order)?)
}

/// The degree over F_p² of the field in which an [`XTorsion`](crate::XTorsion) works: the order of
/// p in (Z/ℓ)*/±1.
///
/// # Errors
/// If the level is not a prime other than p and within [`limits::LEVEL`], or the field is too large
/// for `options`.
pub fn x_torsion_degree(p: &Prime, level: u64, options: &Options) -> Result<usize, Error> {
    x_degree(p.get(), level, options)
}

pub(crate) fn x_degree(p: &UBig, level: u64, options: &Options) -> Result<usize, Error> {
    check_level(level, p)?;
    options.admit((p, 2), level, order_up_to_sign(p % level, level)?, true)
}
