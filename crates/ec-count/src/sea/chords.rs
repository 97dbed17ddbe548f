//! Many sums of points of a short curve, with one inversion.

use std::hash::{Hash, Hasher};

use ec_weierstrass::{Curve, Point};
use ff_ext::{
    __shared::{Column, Columns},
    Field,
};

/// A point; `None` is the identity.
pub(super) type Affine<E> = Option<[E; 2]>;

/// Words that stand for the x of points. The identity has 0.
pub(super) struct Keys<'a, F: Field> {
    curve: &'a Curve<F>,
    columns: Option<Columns<'a, F>>,
}

impl<'a, F: Field> Keys<'a, F> {
    pub(super) fn new(curve: &'a Curve<F>) -> Self {
        Self { curve, columns: Columns::new(curve.field()) }
    }

    /// The coordinates of some points on the lanes, if there are any. Those of the identity are 0.
    pub(super) fn load(&self, points: Vec<&Affine<F::Elem>>) -> Option<[Column; 2]> {
        let (columns, zero) = (self.columns.as_ref()?, &self.curve.field().zero());
        let load = |axis: usize| {
            let values =
                points.iter().map(|point| point.as_ref().map_or(zero, |point| &point[axis]));
            columns.load(&values.cloned().collect::<Vec<_>>())
        };
        (!points.is_empty()).then(|| [0, 1].map(load))
    }

    pub(super) fn of_points(&self, xs: Vec<Option<&F::Elem>>) -> Vec<u64> {
        let Some(columns) = self.columns.as_ref().filter(|_| !xs.is_empty()) else {
            return xs.into_iter().map(|x| x.map_or(0, fingerprint)).collect();
        };
        let zero = &self.curve.field().zero();
        let values: Vec<_> = xs.iter().map(|x| x.unwrap_or(zero).clone()).collect();
        columns.fingerprints(&columns.load(&values))[..xs.len()].to_vec()
    }

    /// Those of `left[k] + right(k)`.
    pub(super) fn of_sums<'b>(
        &self,
        left: &[&Affine<F::Elem>],
        right: &dyn Fn(usize) -> &'b Affine<F::Elem>,
    ) -> Vec<u64> {
        let mut xs = Vec::with_capacity(left.len());
        chords(self.curve, left, right, &mut |_, sum| match sum {
            Sum::Point(point) => xs.push(point.as_ref().map(|[x, _]| x.clone())),
            Sum::Chord { x, .. } => xs.push(Some(x)),
        });
        self.of_points(xs.iter().map(Option::as_ref).collect())
    }

    /// The same on the lanes, for `left` so many times and these [runs](Columns::runs) of `right`, if
    /// each sum comes from a chord.
    pub(super) fn of_chords(
        &self,
        left: &[Column; 2],
        times: usize,
        right: &[Column; 2],
        runs: &[[usize; 2]],
    ) -> Option<Vec<u64>> {
        let c = self.columns.as_ref()?;
        let [x1, y1] = left.each_ref().map(|column| c.repeat(column, times));
        let [x2, y2] = right.each_ref().map(|column| c.runs(column, runs));
        let slope = c.mul(&c.sub(&y2, &y1), &c.invert(&c.sub(&x2, &x1))?);
        Some(c.fingerprints(&c.sub(&c.sub(&c.mul(&slope, &slope), &x1), &x2)))
    }
}

/// A quick hash. A collision only adds a candidate.
fn fingerprint(value: &impl Hash) -> u64 {
    struct Mixer(u64);
    impl Hasher for Mixer {
        fn write(&mut self, bytes: &[u8]) {
            let (words, rest) = bytes.as_chunks();
            let rest = rest.iter().map(|&byte| u64::from(byte));
            for word in words.iter().map(|&word| u64::from_le_bytes(word)).chain(rest) {
                self.0 = (self.0.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
        }

        fn finish(&self) -> u64 {
            self.0
        }
    }
    let mut mixer = Mixer(0);
    value.hash(&mut mixer);
    mixer.finish()
}

pub(super) fn affine<F: Field>(point: &Point<F>) -> Affine<F::Elem> {
    point.coordinates().map(|(x, y)| [x.clone(), y.clone()])
}

/// A sum whose y may be left undone.
enum Sum<'a, E> {
    Point(&'a Affine<E>),
    Chord { slope: E, x: E },
}

pub(super) fn add<'a, F: Field>(
    curve: &Curve<F>,
    left: &[Affine<F::Elem>],
    right: &dyn Fn(usize) -> &'a Affine<F::Elem>,
) -> Vec<Affine<F::Elem>> {
    let (f, mut sums) = (curve.field(), Vec::with_capacity(left.len()));
    chords(curve, &left.iter().collect::<Vec<_>>(), right, &mut |k, sum| {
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
    left: &[&Affine<F::Elem>],
    right: &dyn Fn(usize) -> &'a Affine<F::Elem>,
    sink: &mut dyn FnMut(usize, Sum<'_, F::Elem>),
) {
    let f = curve.field();
    let run = |(k, p): (usize, &Affine<F::Elem>)| match (p, right(k)) {
        (Some([x1, _]), Some([x2, _])) if x1 != x2 => f.sub(x2, x1),
        (Some([_, y1]), Some([_, y2])) => f.add(y1, y2),
        _ => f.zero(),
    };
    let mut runs: Vec<_> = left.iter().copied().enumerate().map(run).collect();
    f.batch_invert(&mut runs);
    for (k, (p, inverse)) in left.iter().copied().zip(&runs).enumerate() {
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
