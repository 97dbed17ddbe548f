//! Elkies' formulas in a characteristic p so small that they divide by multiples of it (Lercier and
//! Sirvent, "On Elkies subgroups of ℓ-torsion points in elliptic curves defined over a finite field").
//!
//! The curve is lifted, in any way, to the unramified extension of Z_p. Its rational kernels lift
//! with it, and belong to the roots of Φ_ℓ there.
//!
//! All the arithmetic has one precision, and a division by p fills the top digit with anything. Each
//! recurrence then solves exactly a differential equation that is wrong only beyond that precision.
//! So an integration of n terms loses log_p n digits, however many of them are divided by p.

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{
    Arithmetic, Element, Field, Poly,
    control::{Cancelled, Control},
};
use modpoly::Job;

use super::{Division, Recurrence, image};
use crate::{
    Error,
    padic::{Integers, Unramified, Vector, valuation},
};

/// The two roots above a double one are sought until they agree in so many bits.
const SEPARATION_BITS: usize = 16;

/// An element of the field, by its coordinates.
type Residue = Vec<UBig>;

/// The rational kernels for each root of Φ_ℓ(j, Y), which comes with its multiplicity. They are
/// monic polynomials in the curve's own x, and ℓ is an odd prime other than p.
///
/// There is no answer unless the curve [`suits`], if a root is 0 or 1728 or more than double, or if the
/// lifts of a double root are too close.
pub(crate) fn kernels<F: Field>(
    curve: &Curve<F>,
    level: u64,
    roots: &[(F::Elem, usize)],
    control: &Control,
) -> Result<Option<Vec<Vec<Poly<F>>>>, Error> {
    let f = curve.field();
    if !suits(curve) || roots.iter().any(|(root, times)| *times > 2 || is_special(f, root)) {
        return Ok(None);
    }
    let p = usize::try_from(f.characteristic()).expect("p is below 4ℓ");
    let has_double = roots.iter().any(|root| root.1 == 2);
    let separation = if has_double { 1 + SEPARATION_BITS / p.ilog2() as usize } else { 0 };
    let ring = ring(f, p, digits(p, level as usize) + 3 * separation);
    let coefficients = curve.coefficients().each_ref().map(|a| f.coordinates(a));
    let lift = Lift::new(Lifted { ring: &ring, field: f }, &coefficients, level, control)?;
    let import = |h: Vec<Residue>| Poly::new(f, h.iter().map(|c| f.from_coordinates(c)).collect());
    let above = |(root, times): &(F::Elem, usize)| {
        let kernels = lift.kernels(&f.coordinates(root), (times - 1) * separation)?;
        Ok(kernels.map(|kernels| kernels.into_iter().map(import).collect()))
    };
    roots.iter().map(above).collect()
}

/// Whether j is not 0 or 1728, and the field is not given as a tower.
pub(crate) fn suits<F: Field>(curve: &Curve<F>) -> bool {
    curve.field().tower().len() <= 1 && !is_special(curve.field(), &curve.j_invariant())
}

fn is_special<F: Field>(field: &F, j: &F::Elem) -> bool {
    field.is_zero(j) || *j == field.int(1728)
}

/// The precision that leaves one digit. Two integrations divide by numbers up to ℓ + 2, two by
/// numbers up to ℓ/2, and the first terms by 6048 = 2⁵·3³·7.
fn digits(p: usize, level: usize) -> usize {
    let constant = match p {
        2 => 6,
        3 => 3,
        _ => 0,
    };
    1 + constant + 2 * ((level + 2).ilog(p) + (level / 2).ilog(p)) as usize
}

/// The ring above a field with a power basis.
fn ring<F: Field>(field: &F, p: usize, precision: usize) -> Unramified {
    let (n, mut polynomial) = (field.degree(), vec![UBig::ZERO]);
    if n > 1 {
        let t = field.from_coordinates(&[UBig::ZERO, UBig::ONE]);
        polynomial = field.coordinates(&field.neg(&field.pow_u64(&t, n as u64)));
    }
    polynomial.push(UBig::ONE);
    let integers = Integers::new(p, precision, n);
    let polynomial = integers.vector(&polynomial);
    Unramified::new(integers, &polynomial)
}

/// What the lift needs of the field, so that it is compiled once.
trait Residues: Sync {
    fn invert(&self, a: &[UBig]) -> Option<Residue>;

    /// The distinct roots of a quadratic polynomial.
    fn roots(&self, coefficients: &[Residue; 3]) -> Option<Vec<Residue>>;
}

impl<F: Field> Residues for F {
    fn invert(&self, a: &[UBig]) -> Option<Residue> {
        Some(self.coordinates(&self.inverse(&self.from_coordinates(a))?))
    }

    fn roots(&self, coefficients: &[Residue; 3]) -> Option<Vec<Residue>> {
        let [c, b, a] = coefficients.each_ref().map(|c| self.from_coordinates(c));
        let (b, c) = (self.div(&b, &a)?, self.div(&c, &a)?);
        let both = |root| [self.neg(&self.add(&b, &root)), root];
        let mut roots: Vec<_> =
            self.solve_quadratic(&b, &self.neg(&c)).into_iter().flat_map(both).collect();
        roots.dedup();
        Some(roots.iter().map(|root| self.coordinates(root)).collect())
    }
}

/// The ring, as the formulas see it.
#[derive(Clone, Copy)]
struct Lifted<'a> {
    ring: &'a Unramified,
    field: &'a dyn Residues,
}

impl Arithmetic for Lifted<'_> {
    type Elem = Vector;

    fn zero(&self) -> Vector {
        self.ring.zero(1)
    }

    fn one(&self) -> Vector {
        self.int(1)
    }

    fn int(&self, n: i64) -> Vector {
        let size = self.ring.vector(&[n.unsigned_abs().into()]);
        if n < 0 { self.ring.scale(&size, -1) } else { size }
    }

    fn add(&self, a: &Vector, b: &Vector) -> Vector {
        self.ring.add(a.clone(), b)
    }

    fn sub(&self, a: &Vector, b: &Vector) -> Vector {
        self.ring.sub(a.clone(), b)
    }

    fn mul(&self, a: &Vector, b: &Vector) -> Vector {
        self.ring.mul(a, b)
    }

    fn dot(&self, a: &[Vector], b: &[Vector]) -> Vector {
        self.dot_pairs(a.iter().zip(b))
    }

    fn dot_pairs<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Vector, &'a Vector)> + Clone,
    ) -> Vector {
        self.ring.dot(&pairs.collect::<Vec<_>>())
    }
}

impl Division<Vector> for Lifted<'_> {
    fn divide(&self, a: &Vector, n: usize) -> Vector {
        let (ring, digits) = (self.ring, valuation(n, self.ring.p));
        let inverse = ring.reciprocal_of(n / ring.p.pow(digits as u32));
        ring.mul(&ring.shift_down(a, digits), &ring.vector(&[inverse]))
    }

    fn invert(&self, values: &mut [Vector]) -> Option<()> {
        let ring = self.ring;
        let mut prefixes = vec![values[0].clone()];
        for value in &values[1..] {
            prefixes.push(ring.mul(&prefixes[prefixes.len() - 1], value));
        }
        let product = prefixes.pop()?;
        let first = self.inverse_modulo_p(&product)?;
        let mut inverse =
            (0..self.doublings()).fold(first, |known, _| ring.refine_inverse(&product, &known));
        for (value, prefix) in values[1..].iter_mut().zip(&prefixes).rev() {
            (*value, inverse) = (ring.mul(&inverse, prefix), ring.mul(&inverse, value));
        }
        values[0] = inverse;
        Some(())
    }
}

impl Lifted<'_> {
    fn inverse_modulo_p(&self, a: &Vector) -> Option<Vector> {
        Some(self.ring.vector(&self.field.invert(&self.ring.residues(a))?))
    }

    /// Newton's steps from one digit to all.
    fn doublings(&self) -> u32 {
        self.ring.precision.next_power_of_two().ilog2()
    }

    /// The coefficient of ε^`order` in f(y + ε), as a polynomial in y. The order is 1 or 2.
    fn derivative(&self, f: &[Vector], order: usize) -> Vec<Vector> {
        let binomial = |k: i64| if order == 1 { k } else { k * (k - 1) / 2 };
        (0..).zip(f).skip(order).map(|(k, c)| self.mul(c, &self.int(binomial(k)))).collect()
    }
}

/// A lifted curve, and Φ_ℓ near its j.
struct Lift<'a> {
    lifted: Lifted<'a>,
    level: u64,
    b: [Vector; 3],
    j: Vector,
    /// Φ, Φ_Y, Φ_YY/2, Φ_X, Φ_XY and Φ_XX at X = j.
    partials: [Vec<Vector>; 6],
    control: &'a Control,
}

impl<'a> Lift<'a> {
    fn new(
        lifted: Lifted<'a>,
        coefficients: &[Residue; 5],
        level: u64,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let [a1, a2, a3, a4, a6] = coefficients.each_ref().map(|a| lifted.ring.vector(a));
        let [a1, a2, a3, a4, a6] = Element::borrowed(&lifted, [&a1, &a2, &a3, &a4, &a6]);
        let (b2, b4, b6) = (a1.square() + 4 * a2, a1 * a3 + 2 * a4, a3.square() + 4 * a6);
        let b8 = &b2 * a6 + a3 * (a2 * a3 - a1 * a4) - a4.square();
        let discriminant =
            &b2 * (9 * &b4 * &b6 - &b2 * b8) - 8 * b4.square() * &b4 - 27 * b6.square();
        let mut inverse = [discriminant.into_value()];
        lifted.invert(&mut inverse).ok_or(Error::CheckFailed("the lift met a non-unit"))?;
        let j = lifted.mul(&lifted.ring.pow((b2.square() - 24 * &b4).value(), 3), &inverse[0]);

        let [value, by_x, by_xx] = phi_near(lifted.ring, &j, level, control)?;
        let [by_y, by_yy] = [1, 2].map(|order| lifted.derivative(&value, order));
        let by_xy = lifted.derivative(&by_x, 1);
        let partials = [value, by_y, by_yy, by_x, by_xy, by_xx];
        Ok(Self { lifted, level, b: [b2, b4, b6].map(Element::into_value), j, partials, control })
    }

    /// The first N partial derivatives at (j, y), by baby steps and giant steps.
    fn at<const N: usize>(&self, y: &Vector) -> Result<[Vector; N], Cancelled> {
        let (lifted, width) = (&self.lifted, (N * self.partials[0].len()).isqrt());
        let powers = lifted.ring.powers(y, width, self.control)?;
        Ok(std::array::from_fn(|k| {
            self.partials[k].chunks(width).rfold(lifted.zero(), |sum, block| {
                lifted.dot_pairs(block.iter().zip(&powers).chain([(&sum, &powers[width])]))
            })
        }))
    }

    /// The kernels above a root. A double one has a positive `separation`, in digits.
    fn kernels(
        &self,
        root: &[UBig],
        separation: usize,
    ) -> Result<Option<Vec<Vec<Residue>>>, Cancelled> {
        let (ring, mut root) = (self.lifted.ring, self.lifted.ring.vector(root));
        if separation == 0 {
            return Ok(self.kernel(root, 0)?.map(|kernel| vec![kernel]));
        }
        // The next digit z of each root has Φ + pᵉz·Φ_Y + p²ᵉz²·Φ_YY/2 = 0 modulo p²ᵉ⁺¹.
        for e in 1..=separation {
            let [value, slope, bend] = self.at(&root)?;
            if !ring.is_divisible(&value, 2 * e) || !ring.is_divisible(&slope, e) {
                break;
            }
            let terms = [ring.shift_down(&value, 2 * e), ring.shift_down(&slope, e), bend];
            let Some(digits) = self.lifted.field.roots(&terms.map(|a| ring.residues(&a))) else {
                break;
            };
            let longer = |digit: &Residue| ring.add_shifted(root.clone(), &ring.vector(digit), e);
            match &digits[..] {
                [digit] => root = longer(digit),
                digits => {
                    return digits.iter().map(|digit| self.kernel(longer(digit), e)).collect();
                }
            }
        }
        Ok(None)
    }

    /// The kernel for the root that agrees with `root` in more than e digits, where e is the
    /// valuation of Φ_Y. It costs 3e digits.
    fn kernel(&self, mut root: Vector, e: usize) -> Result<Option<Vec<Residue>>, Cancelled> {
        let (lifted, ring) = (&self.lifted, self.lifted.ring);
        let mut inverse = None;
        for _ in 0..lifted.doublings() {
            let [value, by_y] = self.at(&root)?.map(|a| ring.shift_down(&a, e));
            let Some(earlier) = inverse.or_else(|| lifted.inverse_modulo_p(&by_y)) else {
                return Ok(None);
            };
            let refined = ring.refine_inverse(&by_y, &earlier);
            root = ring.sub(root, &ring.mul(&value, &refined));
            inverse = Some(refined);
        }
        let [_, by_y, by_yy, by_x, by_xy, by_xx] = self.at(&root)?;
        let mut factor = [ring.scale(&ring.shift_down(&by_y, e), -1)];
        let Some(()) = lifted.invert(&mut factor) else { return Ok(None) };
        let slope = ring.mul(&ring.shift_down(&by_x, e), &factor[0]);
        let inner = lifted.double(&ring.add(ring.mul(&by_yy, &slope), &by_xy));
        let second = ring.shift_down(&ring.add(ring.mul(&inner, &slope), &by_xx), e);
        let branch = [slope, ring.mul(&second, &factor[0])];

        let recurrence = Recurrence::new(lifted, lifted, self.b.clone(), self.level as usize / 2);
        let Some((codomain, sum)) = image(&recurrence, self.level, [&self.j, &root], &branch)
        else {
            return Ok(None);
        };
        let kernel = recurrence.kernel(&codomain, sum, self.control)?;
        Ok(Some(kernel.iter().map(|c| ring.residues(c)).collect()))
    }
}

/// Φ, Φ_X and Φ_XX at X = j. Over Z_p they need no table.
fn phi_near(
    ring: &Unramified,
    j: &Vector,
    level: u64,
    control: &Control,
) -> Result<[Vec<Vector>; 3], Error> {
    let job = Job::new(level).modulus(ring.modulus()).control(control.clone());
    if ring.degree == 1 {
        let polynomials = job.evaluate_integer_with_derivatives(&ring.value(j, 0).into())?;
        let import = |c: dashu_int::IBig| ring.vector(&[c.into_parts().1]);
        return Ok(polynomials.map(|f| f.into_iter().map(import).collect()));
    }
    let phi = job.compute()?;
    let derive = |weights: &[Vector]| -> Vec<_> {
        let rest = (1..).zip(&weights[..phi.degree()]).map(|(k, lower)| ring.scale(lower, k));
        std::iter::once(ring.zero(1)).chain(rest).collect()
    };
    let powers = ring.powers(j, phi.degree(), control)?;
    let first = derive(&powers);
    let matrices =
        [&powers, &first, &derive(&first)].map(|weights| ring.matrix(weights, ring.degree));
    let mut polynomials = [(); 3].map(|()| Vec::new());
    for i in 0..=phi.degree() {
        control.check()?;
        let row = ring.row(&phi, i);
        for (f, matrix) in polynomials.iter_mut().zip(&matrices) {
            f.push(ring.apply(matrix, &row));
        }
    }
    Ok(polynomials)
}
