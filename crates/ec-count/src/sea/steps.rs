//! The points of one side of the match, added in batches that share an inversion.

use std::ops::Range;

use dashu_int::{IBig, UBig};
use ec_weierstrass::{Curve, Point};
use ff_ext::{__shared::Column, Field};

use super::{
    chords::{Affine, Keys, add, affine},
    plan::Side,
};

/// A batch is about this long where the side allows it.
const BATCH: usize = 512;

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
    side: &'a Side,
    modulus: &'a UBig,
    /// Those of the inner list first, each list's fastest first.
    digits: Vec<Digit>,
    /// By ascending fraction, but with the identity last, and the place that each had by its digits.
    inner: List<F::Elem>,
    places: Vec<usize>,
    outer: Summands<F::Elem>,
    keys: Keys<'a, F>,
    /// On the lanes: the inner points before the identity, and the summands, each before its lowered one.
    columns: Option<[[Column; 2]; 2]>,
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
        let (target, mut filled) = ((2 * size.isqrt()).min(size), 1);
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
        let mut places: Vec<_> = (0..inner.points.len()).collect();
        places.sort_unstable_by_key(|&k| (inner.points[k].is_none(), inner.fractions[k]));
        let (fractions, points) =
            places.iter().map(|&k| (inner.fractions[k], inner.points[k].clone())).unzip();
        let (inner, keys) = (List { fractions, points }, Keys::new(curve));
        let finite = inner.points.iter().take_while(|point| point.is_some());
        let summands = outer.list.points.iter().zip(&outer.lowered).flat_map(<[_; 2]>::from);
        let columns =
            keys.load(finite.collect()).zip(keys.load(summands.collect())).map(Into::into);
        Self { side, modulus, digits, inner, places, outer, keys, columns }
    }

    pub(super) fn len(&self) -> usize {
        self.outer.lowered.len() * self.places.len()
    }

    /// A row has the sums of the inner list with one summand.
    fn rows_in_a_batch(&self) -> usize {
        (BATCH / self.places.len()).max(1)
    }

    /// The first row is a batch by itself, since its summand may be the identity.
    pub(super) fn batches(&self) -> usize {
        1 + (self.outer.lowered.len() - 1).div_ceil(self.rows_in_a_batch())
    }

    /// The keys of the steps of a batch, and the index of the first.
    pub(super) fn batch(&self, number: usize) -> (Vec<u64>, usize) {
        let edge =
            |number: usize| self.outer.lowered.len().min(1 + number * self.rows_in_a_batch());
        let rows = number.checked_sub(1).map_or(0, edge)..edge(number);
        let (len, first) = (self.places.len(), rows.start);
        let keys = self.on_lanes(rows.clone()).unwrap_or_else(|| {
            let summand =
                |k: usize| self.outer.after(self.inner.fractions[k % len], first + k / len).1;
            let points: Vec<_> = rows.flat_map(|_| &self.inner.points).collect();
            self.keys.of_sums(&points, &summand)
        });
        (keys, first * len)
    }

    /// The same, unless a summand is the identity or a sum needs no chord.
    fn on_lanes(&self, rows: Range<usize>) -> Option<Vec<u64>> {
        let ([points, summands], List { fractions, points: all }) =
            (self.columns.as_ref()?, &self.inner);
        let finite = all.partition_point(Option::is_some);
        let (width, mut runs) = (finite.next_multiple_of(8), Vec::new());
        for row in rows.clone() {
            let List { fractions: own, points } = &self.outer.list;
            points[row].as_ref().and(self.outer.lowered[row].as_ref())?;
            let plain = fractions[..finite].partition_point(|f| f.checked_add(own[row]).is_some());
            let plain = if plain == finite { width } else { plain };
            runs.extend([[2 * row, plain], [2 * row + 1, width - plain]]);
        }
        let sums = self.keys.of_chords(points, rows.len(), summands, &runs)?;
        let summand = |row| (finite..all.len()).map(move |k| self.outer.after(fractions[k], row).1);
        let alone = self
            .keys
            .of_points(rows.flat_map(summand).map(|point| Some(&point.as_ref()?[0])).collect());
        let (mut keys, rest) = (Vec::with_capacity(sums.len() + alone.len()), all.len() - finite);
        for (row, sums) in sums.chunks_exact(width).enumerate() {
            keys.extend_from_slice(&sums[..finite]);
            keys.extend_from_slice(&alone[row * rest..][..rest]);
        }
        Some(keys)
    }

    /// The value of the step with this index.
    pub(super) fn value(&self, index: usize) -> IBig {
        let len = self.places.len();
        let mut index = index - index % len + self.places[index % len];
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
