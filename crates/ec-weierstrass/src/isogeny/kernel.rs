//! Isogenies with a given kernel.

use dashu_int::UBig;
use ff_ext::{Arithmetic, Field, Poly, PolyRing, control::Control, is_prime_u64};

use super::{Isogeny, Step, velu::Velu};
use crate::{Curve, Error, Point, XPoint, limits};

impl<F: Field> Isogeny<F> {
    /// The quotient by the multiples of a point, of any order.
    ///
    /// The order comes from [`Curve::point_order`], which may have to count the curve;
    /// [`from_torsion_point`](Self::from_torsion_point) never does.
    ///
    /// # Errors
    /// If the point is not on the curve, or its order cannot be found or has a prime factor above
    /// [`limits::KERNEL_SIZE`].
    pub fn from_kernel_point(curve: &Curve<F>, kernel: &Point<F>) -> Result<Self, Error> {
        Self::from_torsion_point(curve, kernel, &curve.point_order(kernel)?)
    }

    /// The quotient by the multiples of a point that is killed by `multiple`, in steps of prime
    /// degree.
    ///
    /// # Errors
    /// If the point is not on the curve or not killed by `multiple`, that cannot be factored, or
    /// the order of the point has a prime factor above [`limits::KERNEL_SIZE`].
    pub fn from_torsion_point(
        curve: &Curve<F>,
        kernel: &Point<F>,
        multiple: &UBig,
    ) -> Result<Self, Error> {
        Self::from_torsion_point_with(curve, kernel, multiple, &Control::new())
    }

    /// [`from_torsion_point`](Self::from_torsion_point), with progress and cancellation. The
    /// polynomial products of one step are not interrupted.
    ///
    /// # Errors
    /// As for [`from_torsion_point`](Self::from_torsion_point), or [`Error::Cancelled`].
    pub fn from_torsion_point_with(
        curve: &Curve<F>,
        kernel: &Point<F>,
        multiple: &UBig,
        control: &Control,
    ) -> Result<Self, Error> {
        let mut primes = Vec::new();
        for (prime, exponent) in curve.factored_point_order(kernel, multiple, control)? {
            let prime = usize::try_from(prime).unwrap_or(usize::MAX);
            let what = "largest prime factor of the order of the kernel";
            Error::check_limit(what, prime, limits::KERNEL_SIZE)?;
            primes.extend(std::iter::repeat_n(prime, exponent));
        }
        // The roots, their product and the formulas each count for half the degree.
        let stage = control.stage("isogeny", primes.iter().map(|prime| 3 * (prime / 2)).sum());
        // Each pending point comes with the index at which the primes of its order end. Halving
        // the topmost until its order is prime takes k log k operations for k steps.
        let (mut chain, mut pending) =
            (Self::identity(curve), vec![(kernel.clone(), primes.len())]);
        for (done, &prime) in primes.iter().enumerate() {
            let curve = chain.codomain();
            let (mut point, mut end) = pending.pop().expect("the kernel point stays to the end");
            while end > done + 1 {
                let middle = done + (end - done) / 2;
                let cofactor: UBig = primes[middle..end].iter().map(|&p| UBig::from(p)).product();
                let multiple = curve.mul(&point, &cofactor);
                pending.push((point, end));
                (point, end) = (multiple, middle);
            }
            let mut roots = Vec::with_capacity(prime / 2);
            for multiple in curve.progression(&point, &point).take(prime / 2) {
                roots.extend(multiple.x().cloned());
                stage.advance(1)?;
            }
            let polynomial = curve.polynomials().from_roots(&roots);
            stage.advance(prime / 2)?;
            let step = Velu::new(curve, polynomial)?;
            stage.advance(prime / 2)?;
            pending.iter_mut().for_each(|(point, _)| *point = step.apply(point));
            chain = chain.with(Step::Velu(step));
        }
        Ok(chain)
    }

    /// The quotient by the multiples of a point of this odd prime order, which is given by its x alone.
    /// So the point may lie on the curve or on its quadratic twist.
    ///
    /// # Errors
    /// If `order` is not an odd prime that kills the point, or is above [`limits::KERNEL_SIZE`].
    pub fn from_kernel_x(curve: &Curve<F>, x: &F::Elem, order: u64) -> Result<Self, Error> {
        let size = usize::try_from(order).unwrap_or(usize::MAX);
        Error::check_limit("order of the kernel", size, limits::KERNEL_SIZE)?;
        let (f, point) = (curve.field(), XPoint::affine(curve.field(), x.clone()));
        if order == 2 || !is_prime_u64(order) || !f.is_zero(&curve.x_mul(&point, &order.into()).z) {
            return Err(Error::NotAKernel);
        }
        let mut multiples = vec![XPoint::infinity(f), point.clone()];
        for k in 1..size / 2 {
            multiples.push(curve.x_add(&multiples[k], &point, &multiples[k - 1]));
        }
        let mut roots: Vec<_> = multiples[1..].iter().map(|multiple| multiple.z.clone()).collect();
        f.batch_invert(&mut roots);
        for (root, multiple) in roots.iter_mut().zip(&multiples[1..]) {
            *root = f.mul(root, &multiple.x);
        }
        let step = Velu::new(curve, curve.polynomials().from_roots(&roots))?;
        Ok(Self::identity(curve).with(Step::Velu(step)))
    }

    /// The quotient by the subgroup whose x-coordinates are the roots of `kernel`, each once.
    ///
    /// The subgroup need not be cyclic, nor its points rational.
    ///
    /// # Errors
    /// If the roots are not those of a subgroup, or are more than half of [`limits::KERNEL_SIZE`].
    pub fn from_kernel_polynomial(curve: &Curve<F>, kernel: &Poly<F>) -> Result<Self, Error> {
        let size = kernel.degree().ok_or(Error::NotAKernel)?;
        Error::check_limit("degree of the kernel polynomial", size, limits::KERNEL_SIZE / 2)?;
        let step = Velu::new(curve, curve.polynomials().monic(kernel))?;
        if !step.is_isogeny() {
            return Err(Error::NotAKernel);
        }
        Ok(Self::identity(curve).with(Step::Velu(step)))
    }
}

/// The monic product of the distinct irreducible factors of a nonzero polynomial.
pub(super) fn radical<F: Field>(ring: &PolyRing<F>, g: &Poly<F>) -> Poly<F> {
    if g.degree() == Some(0) {
        return ring.one();
    }
    let (f, derivative) = (ring.base(), ring.derivative(g));
    if derivative.is_zero() {
        let p = usize::try_from(f.characteristic()).expect("p divides the degree");
        let root = g.coefficients().iter().step_by(p).map(|a| f.frobenius(a, f.degree() - 1));
        return radical(ring, &ring.poly(root.collect()));
    }
    // `simple` lacks just the factors whose multiplicity p divides.
    let divide = |a: &Poly<F>, b: &Poly<F>| ring.div_rem(a, b).expect("a gcd is monic").0;
    let repeated = ring.gcd(g, &derivative);
    let (simple, rest) = (divide(g, &repeated), radical(ring, &repeated));
    ring.monic(&ring.mul(&simple, &divide(&rest, &ring.gcd(&simple, &rest))))
}
