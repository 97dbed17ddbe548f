//! Every back end against plain 128-bit arithmetic.

use alloc::{vec, vec::Vec};
use core::array::from_fn;

use dashu_int::UBig;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use super::{
    Gaussian, InstructionSet, Kernel, Lanes, Ntt, Packed, Strip, convolve,
    ifma::{self, Ifma, Words},
    lanes::run_on,
    ntt_primes, run,
};
use crate::{Arithmetic, is_prime_u64, karatsuba};

/// The AVX-512 instructions as the manual defines them, for CPUs that lack them.
#[derive(Clone, Copy, Debug)]
struct Model([u64; 8]);

impl Model {
    fn product(a: Self, b: Self, lane: usize) -> u128 {
        u128::from(a.0[lane] % (1 << 52)) * u128::from(b.0[lane] % (1 << 52))
    }
}

impl Words for Model {
    fn with_words(self, words: [u64; 8]) -> Self {
        Self(words)
    }
    fn words(self) -> [u64; 8] {
        self.0
    }
    fn plus(self, b: Self) -> Self {
        Self(from_fn(|i| self.0[i].wrapping_add(b.0[i])))
    }
    fn minus(self, b: Self) -> Self {
        Self(from_fn(|i| self.0[i].wrapping_sub(b.0[i])))
    }
    fn and(self, b: Self) -> Self {
        Self(from_fn(|i| self.0[i] & b.0[i]))
    }
    fn unsigned_min(self, b: Self) -> Self {
        Self(from_fn(|i| self.0[i].min(b.0[i])))
    }
    fn shift_right_52(self) -> Self {
        Self(self.0.map(|word| word >> 52))
    }
    fn plus_low_product(self, a: Self, b: Self) -> Self {
        self.plus(Self(from_fn(|i| Self::product(a, b, i) as u64 % (1 << 52))))
    }
    fn plus_high_product(self, a: Self, b: Self) -> Self {
        self.plus(Self(from_fn(|i| (Self::product(a, b, i) >> 52) as u64)))
    }
    fn select(self, indices: Self, b: Self) -> Self {
        Self(indices.0.map(|i| [self, b][i as usize / 8 % 2].0[i as usize % 8]))
    }
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

pub(crate) fn radix_on_model(m: &dashu_int::UBig) -> alloc::boxed::Box<dyn super::Radix> {
    <dyn super::Radix>::on(Model([0; 8]), m).unwrap()
}

fn available_sets() -> impl Iterator<Item = InstructionSet> {
    InstructionSet::ALL.iter().copied().filter(|set| set.is_available())
}

fn on_every_back_end<K: Kernel + Copy, const NARROW: bool>(prime: u64, kernel: K) {
    for set in available_sets() {
        run_on(set, prime, kernel);
    }
    kernel.run(Ifma::<_, NARROW>::new(Model([0; 8]), prime));
}

fn words<L: Lanes>(lanes: &L, a: &L::Elem) -> Vec<u64> {
    let mut words = vec![0; L::WIDTH];
    lanes.store(a, &mut words);
    words
}

/// Residues that are often extreme. `splat` and `neg` reach the largest representatives.
fn draw<L: Lanes>(lanes: &L, rng: &mut ChaCha8Rng) -> L::Elem {
    let p = lanes.modulus();
    let mut residue = || {
        let choices =
            [0, 1, p / 2, p / 2 + 1, p - 2, p - 1, rng.next_u64() % p, rng.next_u64() % p];
        choices[rng.next_u32() as usize % 8]
    };
    let residues: [u64; 8] = from_fn(|_| residue());
    match rng.next_u32() % 3 {
        0 => lanes.splat(residues[0]),
        1 => lanes.neg(&lanes.splat(residues[0])),
        _ => lanes.load(&residues),
    }
}

#[derive(Clone, Copy)]
struct Operations<const BITS: u32>;

impl<const BITS: u32> Kernel for Operations<BITS> {
    type Output = ();
    const MODULUS_BITS: u32 = BITS;

    fn run<L: Lanes>(self, lanes: L) {
        let p = i128::from(lanes.modulus());
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut pool: Vec<_> = (0..4).map(|_| draw(&lanes, &mut rng)).collect();
        for round in 0..1500 {
            let [a, b, c, d] = from_fn(|_| match rng.next_u32() as usize % (2 * pool.len()) {
                k if k < pool.len() => pool[k],
                _ => draw(&lanes, &mut rng),
            });
            let (sum, difference) = (lanes.add_lazy(&a, &b), lanes.sub_lazy(&c, &d));
            type Expected = fn([i128; 4]) -> i128;
            let cases: [(L::Elem, Expected); 8] = [
                (lanes.add(&a, &b), |[a, b, ..]| a + b),
                (lanes.sub(&a, &b), |[a, b, ..]| a - b),
                (lanes.mul(&a, &b), |[a, b, ..]| a * b),
                (lanes.mul(&a, &lanes.int(-77)), |[a, ..]| -77 * a),
                (lanes.square(&sum), |[a, b, ..]| (a + b).pow(2)),
                (lanes.double_product(&sum, &difference), |[a, b, c, d]| 2 * (a + b) * (c - d)),
                (lanes.sum_of_products(&sum, &sum, &difference, &difference), |[a, b, c, d]| {
                    (a + b).pow(2) + (c - d).pow(2)
                }),
                (lanes.difference_of_products(&sum, &a, &sum, &difference), |[a, b, c, d]| {
                    (a + b) * (a - c + d)
                }),
            ];
            let inputs = [a, b, c, d].map(|x| words(&lanes, &x));
            for (value, expected) in &cases {
                for (lane, word) in words(&lanes, value).into_iter().enumerate() {
                    let inputs = from_fn(|k| i128::from(inputs[k][lane]));
                    assert_eq!(
                        i128::from(word),
                        expected(inputs).rem_euclid(p),
                        "{inputs:?} mod {p}"
                    );
                }
            }
            pool = cases.map(|case| case.0).to_vec();
            if round < 80 {
                check_dot(&lanes, &vec![lanes.splat(p as u64 - 1); round], None);
                let terms: Vec<_> = (0..2 * round).map(|_| draw(&lanes, &mut rng)).collect();
                check_dot(&lanes, &terms[..round], Some(&terms[round..]));
            }
        }
        let large = (1 << 50) - 1;
        assert_eq!(words(&lanes, &lanes.load(&[large; 8]))[0], large % p as u64);
        check_shuffles(&lanes);
        let mut units = [1, 2, p as u64 - 1].map(|n| lanes.splat(n));
        lanes.batch_invert(&mut units);
        assert_eq!(units.map(|x| i128::from(words(&lanes, &x)[0])), [1, (p + 1) / 2, p - 1]);
    }
}

fn check_dot<L: Lanes>(lanes: &L, a: &[L::Elem], b: Option<&[L::Elem]>) {
    let b = b.unwrap_or(a);
    let expected =
        a.iter().zip(b).fold(lanes.zero(), |sum, (x, y)| lanes.add(&sum, &lanes.mul(x, y)));
    assert_eq!(words(lanes, &lanes.dot(a, b)), words(lanes, &expected));
    let rows: Vec<_> = a.iter().zip(b).map(|(x, y)| [*x, lanes.neg(x), lanes.zero(), *y]).collect();
    assert_eq!(
        lanes.four_dots(&rows, b).map(|sum| words(lanes, &sum)),
        [expected, lanes.neg(&expected), lanes.zero(), lanes.dot(b, b)]
            .map(|sum| words(lanes, &sum))
    );
    if let Some(field) = Gaussian::new(*lanes) {
        let (a, b) = (a.as_chunks().0, b.as_chunks().0);
        let expected =
            a.iter().zip(b).fold(field.zero(), |sum, (x, y)| field.add(&sum, &field.mul(x, y)));
        assert_eq!(field.dot(a, b).map(|x| words(lanes, &x)), expected.map(|x| words(lanes, &x)));
    }
}

fn check_shuffles<L: Lanes>(lanes: &L) {
    let entry = |i: usize, j: usize| (8 * i + j) as u64 % lanes.modulus();
    let mut square: Vec<_> =
        (0..L::WIDTH).map(|i| lanes.load(&from_fn::<_, 8, _>(|j| entry(i, j)))).collect();
    lanes.transpose(&mut square);
    for (i, row) in square.iter().enumerate() {
        for j in 0..L::WIDTH {
            assert_eq!(words(lanes, &lanes.broadcast(row, j)), vec![entry(j, i); L::WIDTH]);
        }
    }
}

fn prime_below(bits: u32) -> u64 {
    (0..1 << bits).rev().find(|&n| n % 4 == 3 && is_prime_u64(n)).unwrap()
}

#[test]
fn packed_operations_match_integers() {
    for prime in [3, 5, 65537, prime_below(26), prime_below(32), prime_below(48)] {
        on_every_back_end::<_, true>(prime, Operations::<48>);
    }
    for prime in [3, 1000003, prime_below(49), prime_below(50), (1 << 50) - 27] {
        on_every_back_end::<_, false>(prime, Operations::<50>);
    }
}

#[test]
fn unsuitable_moduli_are_refused() {
    for modulus in [0, 1, 2, 9, 1 << 40, prime_below(49)] {
        assert!(run(modulus, Operations::<48>).is_err(), "{modulus}");
    }
}

#[derive(Clone, Copy)]
struct Transforms;

impl Kernel for Transforms {
    type Output = ();
    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        let mut next = || draw(&lanes, &mut rng);
        match Gaussian::new(lanes) {
            Some(field) => {
                check_transforms(
                    field,
                    || [next(), next()],
                    |x| x.map(|x| words(&lanes, &x)).concat(),
                );
            }
            None => check_transforms(lanes, next, |x| words(&lanes, x)),
        }
    }
}

fn check_transforms<R: Packed>(
    ring: R,
    mut draw: impl FnMut() -> R::Elem,
    show: impl Fn(&R::Elem) -> Vec<u64>,
) {
    let ntt = Ntt::new(ring, 4096);
    for terms in (1..40usize).chain([100, 129, 256, 505, 1024, 2048, 3000, 4096]) {
        let size = terms.next_power_of_two();
        if size > ntt.capacity() {
            break;
        }
        let polynomial: Vec<_> = (0..size).map(|_| draw()).collect();
        let mut data = polynomial.clone();
        ntt.forward(&mut data, terms, terms);
        for index in [0, terms / 3, terms - 1] {
            let step = |sum, c| ring.add(&ring.mul(&sum, &ntt.point(index)), c);
            let value = polynomial[..terms].iter().rev().fold(ring.zero(), step);
            assert_eq!(show(&data[index]), show(&value), "{terms} terms");
        }
        ntt.inverse(&mut data, terms);
        for (found, expected) in data.iter().zip(&polynomial[..terms]) {
            assert_eq!(
                show(&ring.mul(found, &ntt.normalizer(size))),
                show(expected),
                "{terms} terms"
            );
        }
    }
    for lengths in [[1, 1], [20, 20], [33, 32], [25, 150]] {
        let [a, b] = lengths.map(|len| (0..len).map(|_| draw()).collect::<Vec<_>>());
        let expected = karatsuba::schoolbook(&ring, &a, &b);
        assert!(ntt.convolve(&a, &b).iter().map(&show).eq(expected.iter().map(&show)));
    }
    for count in [0, 7, 33, 48, 63, 64, 65, 127, 128] {
        let roots: Vec<_> = (0..count).map(|_| draw()).collect();
        let expected = crate::coefficients::from_roots(&ring, &roots);
        let found = ntt.product_of_roots(&roots);
        assert!(found.iter().map(&show).eq(expected.iter().map(&show)), "{count} roots");
    }
}

#[test]
fn transforms_evaluate_and_interpolate() {
    let gaussian = (1..1 << 37).rev().map(|k| (k << 11) - 1).find(|&n| is_prime_u64(n)).unwrap();
    for prime in [ntt_primes(12).next().unwrap(), gaussian, 193, 7] {
        on_every_back_end::<_, true>(prime, Transforms);
    }
}

#[test]
fn strips_multiply_exactly() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (terms, choices) in [(0, 1), (1, 4), (31, 2), (95, 4), (5000, 1), (300, 3)] {
        let mut entry =
            || [(1 << 48) - 1, 0, rng.next_u64() >> 16, 1][rng.next_u32() as usize % choices];
        let left: Vec<[u64; 6]> = (0..terms).map(|_| from_fn(|_| entry())).collect();
        let right: Vec<[u64; 8]> = (0..terms + 2).map(|_| from_fn(|_| entry())).collect();
        let expected: [[u128; 8]; 6] = from_fn(|r| {
            from_fn(|c| {
                (0..terms).map(|k| u128::from(left[k][r]) * u128::from(right[k + 2][c])).sum()
            })
        });
        let pairs = |row: usize| {
            left.as_chunks().0.iter().map(|[a, b]| u128::from(a[row]) * u128::from(b[row])).sum()
        };
        let modelled = ifma::tile(Model([0; 8]), &left, &right[2..], &from_fn(pairs));
        assert_eq!(modelled.map(|sums| sums.values()), expected);
        for (first, second) in available_sets().flat_map(|a| available_sets().map(move |b| (a, b)))
        {
            let (mut rows, mut columns) = (Strip::on(first, 0), Strip::on(second, 0));
            left.iter().for_each(|entry| rows.push(*entry));
            right.iter().for_each(|entry| columns.push(*entry));
            assert_eq!(rows.multiply(&columns, 2).map(|sums| sums.values()), expected);
        }
    }
}

#[test]
fn integer_products_match_big_integers() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let number =
        |words: &[u64]| words.iter().rev().fold(UBig::ZERO, |n, &word| n << 64 | UBig::from(word));
    for (bits, lengths, saturated) in [
        (1usize, [1, 1], true),
        (20, [63, 64], true),
        (61, [5, 130], false),
        (64, [127, 127], true),
        (255, [40, 26], false),
        (896, [7, 9], true),
        (1000, [6, 3], false),
        (1024, [4, 4], true),
    ] {
        let limbs = bits.div_ceil(64);
        let [a, b] = lengths.map(|len| {
            let word = |k| {
                let word = if saturated { u64::MAX } else { rng.next_u64() };
                if k % limbs == limbs - 1 { word >> (64 * limbs - bits) } else { word }
            };
            (0..len * limbs).map(word).collect::<Vec<_>>()
        });
        for b in [&b, &a] {
            let mut expected = vec![UBig::ZERO; (a.len() + b.len()) / limbs - 1];
            for (i, x) in a.chunks(limbs).enumerate() {
                for (j, y) in b.chunks(limbs).enumerate() {
                    expected[i + j] += number(x) * number(y);
                }
            }
            for set in available_sets() {
                let (words, stride) = convolve::convolve_on(set, &a, b, limbs, bits);
                assert_eq!(
                    words.chunks(stride).map(number).collect::<Vec<_>>(),
                    expected,
                    "{bits} bits"
                );
            }
        }
    }
}
