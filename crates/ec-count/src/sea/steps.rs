//! The points of one side of the match, added in batches that share an inversion.

use dashu_int::{IBig, UBig};
use ec_weierstrass::{Curve, Point};
use ff_ext::Field;

use super::plan::Side;

/// A batch is about this long where the side allows it.
const BATCH: usize = 512;

/// A point of a short curve; `None` is the identity.
type Affine<E> = Option<[E; 2]>;

/// Multiples vP, each with the fraction of M that its v stands at.
struct List<E> {
    fractions: Vec<u64>,
    points: Vec<Affine<E>>,
}

/// One digit of a value: for each choice, a fraction of M and a multiple of the weight.
struct Digit {
    weight: UBig,
    choices: Vec<(u64, usize)>,
}

/// The multiples of a point by the values of a side, as the sums of two lists.
pub(super) struct Steps<'a, F: Field> {
    curve: &'a Curve<F>,
    side: &'a Side,
    modulus: &'a UBig,
    /// Those of the inner list first, each list's fastest first.
    digits: Vec<Digit>,
    inner: List<F::Elem>,
    outer: Summands<F::Elem>,
}

/// A list, and its points less MP, which serve where the fractions carry.
struct Summands<E> {
    list: List<E>,
    lowered: Vec<Affine<E>>,
}

impl<'a, F: Field> Steps<'a, F> {
    /// The multiples of `point` by the values of `side` plus `shift`.
    pub(super) fn new(
        curve: &'a Curve<F>,
        point: &Point<F>,
        side: &'a Side,
        modulus: &'a UBig,
        shift: &IBig,
    ) -> Self {
        let mut digits = digits(side, modulus);
        let size: usize = digits.iter().map(|digit| digit.choices.len()).product();
        let (target, mut filled) = (BATCH.min(size / 8).max(size.isqrt()), 1);
        let mut outer_digits = Vec::new();
        for digit in std::mem::take(&mut digits) {
            let fits = filled * digit.choices.len() <= 2 * target;
            filled *= if fits { digit.choices.len() } else { 1 };
            if fits { &mut digits } else { &mut outer_digits }.push(digit);
        }
        // The range is cut where it fills up the inner list, if nearly nothing is left over.
        let rows = side.length.div_ceil((target / filled).clamp(1, side.length));
        let columns = side.length.div_ceil(rows);
        let is_range = |digit: &Digit| digit.weight >= *modulus;
        if let Some(range) = outer_digits.iter_mut().find(|digit| is_range(digit)) {
            let choices = range.choices[..columns].to_vec();
            digits.push(Digit { weight: range.weight.clone(), choices });
            range.weight *= columns;
            range.choices.truncate(rows);
        }

        let whole = curve.mul(point, modulus);
        let minus_whole = affine(&curve.neg(&whole));
        let summands = |list: List<F::Elem>| {
            let lowered = add(curve, &list.points, &|_| &minus_whole);
            Summands { list, lowered }
        };
        let build = |fraction, start: Affine<F::Elem>, digits: &[Digit]| {
            let mut list = List { fractions: vec![fraction], points: vec![start] };
            for digit in digits.iter().filter(|digit| digit.choices.len() > 1) {
                let base = match is_range(digit) {
                    true => curve.mul(&whole, &(&digit.weight / modulus)),
                    false => curve.mul(point, &digit.weight),
                };
                list = summands(digit.list(curve, &base)).plus(curve, &list);
            }
            list
        };
        let start = affine(&curve.mul_signed(point, &(&side.start + shift)));
        let inner = build(side.fraction, start, &digits);
        let outer = summands(build(0, None, &outer_digits));
        digits.extend(outer_digits);
        Self { curve, side, modulus, digits, inner, outer }
    }

    /// The number of batches, and the length of each.
    pub(super) fn shape(&self) -> [usize; 2] {
        [self.outer.lowered.len(), self.inner.points.len()]
    }

    /// Hands each step of a batch to `sink`: its index on the side, and its x unless it is the identity.
    pub(super) fn batch(&self, row: usize, sink: &mut dyn FnMut(usize, Option<&F::Elem>)) {
        let List { fractions, points } = &self.inner;
        let other = |k: usize| self.outer.after(fractions[k], row).1;
        chords(self.curve, points, &other, &mut |k, sum| match sum {
            Sum::Point(point) => sink(row * points.len() + k, point.as_ref().map(|[x, _]| x)),
            Sum::Chord { x, .. } => sink(row * points.len() + k, Some(&x)),
        });
    }

    /// The value of the step with this index.
    pub(super) fn value(&self, mut index: usize) -> IBig {
        let (mut value, mut fractions) = (self.side.start.clone(), u128::from(self.side.fraction));
        for Digit { weight, choices } in &self.digits {
            let (fraction, multiple) = choices[index % choices.len()];
            value += weight * multiple;
            fractions += u128::from(fraction);
            index /= choices.len();
        }
        value - self.modulus * (fractions >> 64)
    }
}

fn digits(side: &Side, modulus: &UBig) -> Vec<Digit> {
    let sets = side.digits.iter().map(|set| {
        let choice = |&c: &usize| ((((c as u128) << 64) / set.modulus as u128) as u64, c);
        Digit { weight: modulus / set.modulus, choices: set.residues.iter().map(choice).collect() }
    });
    let choices = (0..side.length).map(|k| (0, k)).collect();
    sets.chain([Digit { weight: modulus * side.stride, choices }]).collect()
}

impl Digit {
    /// The multiples of `base`, from a table that doubles its length with each batch.
    fn list<F: Field>(&self, curve: &Curve<F>, base: &Point<F>) -> List<F::Elem> {
        let last = self.choices.iter().map(|choice| choice.1).max().unwrap_or(0);
        let mut table = vec![None, affine(base)];
        while table.len() <= last {
            let top = table.len() - 1;
            table.extend(add(curve, &table[1..=top.min(last - top)], &|_| &table[top]));
        }
        let (fractions, points) = self.choices.iter().map(|&(f, k)| (f, table[k].clone())).unzip();
        List { fractions, points }
    }
}

impl<E: Clone> Summands<E> {
    /// The fraction after the `k`-th summand, and the point to add.
    fn after(&self, fraction: u64, k: usize) -> (u64, &Affine<E>) {
        let (sum, carries) = fraction.overflowing_add(self.list.fractions[k]);
        (sum, if carries { &self.lowered[k] } else { &self.list.points[k] })
    }

    /// All sums with `list`, whose index runs fastest.
    fn plus<F: Field<Elem = E>>(&self, curve: &Curve<F>, list: &List<E>) -> List<E> {
        let len = list.points.len();
        let term = |k: usize| self.after(list.fractions[k % len], k / len);
        let left: Vec<_> = self.lowered.iter().flat_map(|_| list.points.iter().cloned()).collect();
        let fractions = (0..left.len()).map(|k| term(k).0).collect();
        List { fractions, points: add(curve, &left, &|k| term(k).1) }
    }
}

fn affine<F: Field>(point: &Point<F>) -> Affine<F::Elem> {
    point.coordinates().map(|(x, y)| [x.clone(), y.clone()])
}

/// A sum whose y may be left undone.
enum Sum<'a, E> {
    Point(&'a Affine<E>),
    Chord { slope: E, x: E },
}

fn add<'a, F: Field>(
    curve: &Curve<F>,
    left: &[Affine<F::Elem>],
    right: &dyn Fn(usize) -> &'a Affine<F::Elem>,
) -> Vec<Affine<F::Elem>> {
    let (f, mut sums) = (curve.field(), Vec::with_capacity(left.len()));
    chords(curve, left, right, &mut |k, sum| {
        sums.push(match (sum, &left[k]) {
            (Sum::Chord { slope, x }, Some([x1, y1])) => {
                let y = f.sub(&f.mul(&slope, &f.sub(x1, &x)), y1);
                Some([x, y])
            }
            (Sum::Point(point), _) => point.clone(),
            (_, None) => unreachable!("no chord passes through the identity"),
        });
    });
    sums
}

/// Hands `left[k] + right(k)` to `sink`, in order.
fn chords<'a, F: Field>(
    curve: &Curve<F>,
    left: &[Affine<F::Elem>],
    right: &dyn Fn(usize) -> &'a Affine<F::Elem>,
    sink: &mut dyn FnMut(usize, Sum<'_, F::Elem>),
) {
    let f = curve.field();
    let run = |(k, p): (usize, &Affine<F::Elem>)| match (p, right(k)) {
        (Some([x1, _]), Some([x2, _])) if x1 != x2 => f.sub(x2, x1),
        (Some([_, y1]), Some([_, y2])) => f.add(y1, y2),
        _ => f.zero(),
    };
    let mut runs: Vec<_> = left.iter().enumerate().map(run).collect();
    f.batch_invert(&mut runs);
    for (k, (p, inverse)) in left.iter().zip(&runs).enumerate() {
        let (rise, x1, x2) = match (p, right(k)) {
            (Some([x1, y1]), Some([x2, y2])) if x1 != x2 => (f.sub(y2, y1), x1, x2),
            (Some([x, _]), Some(_)) if !f.is_zero(inverse) => {
                (f.add(&f.mul(&f.square(x), &f.int(3)), &curve.coefficients()[3]), x, x)
            }
            (Some(_), Some(_)) => {
                sink(k, Sum::Point(&None));
                continue;
            }
            (None, point) | (point, None) => {
                sink(k, Sum::Point(point));
                continue;
            }
        };
        let slope = f.mul(&rise, inverse);
        let x = f.sub(&f.sub(&f.square(&slope), x1), x2);
        sink(k, Sum::Chord { slope, x });
    }
}
