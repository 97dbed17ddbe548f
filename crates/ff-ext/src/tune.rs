//! The measurement of this crate's thresholds, and the tools with which the crates above measure theirs.

use alloc::{format, string::String, vec::Vec};
use core::{cell::Cell, hint::black_box, time::Duration};
use std::time::Instant;

use dashu_int::{IBig, UBig};

use crate::{
    Arithmetic, Gf, Poly, Prime, QuotientRing, Ring, SeededRng,
    integer::random_below,
    simd::{Basis, InstructionSet, multiply},
    tuning::{NEVER, Tuning},
};

std::thread_local! {
    /// The record on trial, in place of the back end's.
    pub(crate) static TRIAL: Cell<Option<Tuning>> = const { Cell::new(None) };
}

/// The least time of a call, of at least two, and as many as fit into 20 ms.
pub fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (began, mut least, mut calls) = (Instant::now(), Duration::MAX, 0);
    while calls < 2 || began.elapsed() < Duration::from_millis(20) {
        let start = Instant::now();
        black_box(work());
        (least, calls) = (least.min(start.elapsed()), calls + 1);
    }
    least.as_secs_f64()
}

/// The coefficient, to two digits, with which a `model` that is affine in it gives the time measured.
/// Where the other terms account for all of that, it is left a tenth.
pub fn fit(measured: f64, model: impl Fn(f64) -> f64) -> f64 {
    let share = (measured - model(0.0)).max(measured / 10.0);
    format!("{:.1e}", share / (model(1.0) - model(0.0))).parse().expect("it is a number")
}

/// The field modulo the first prime with so many bits, from three quarters of their range on.
pub fn prime_field(bits: usize) -> Gf {
    let start = UBig::from(3u8) << (bits - 2);
    Gf::prime(&(0u32..).find_map(|k| Prime::new(&start + k).ok()).expect("primes have no end"))
}

/// The least size from which the work is quicker with a threshold of 0 than with none, twice running.
fn crossover<W: FnMut()>(record: impl Fn(usize) -> Tuning, work: impl Fn(usize) -> W) -> usize {
    let sizes = (1..12).flat_map(|octave| [4, 5, 6, 7].map(|quarter| (quarter << octave) / 2));
    let mut first_win = None;
    for size in sizes {
        let [with, without] = [0, NEVER].map(|threshold| {
            TRIAL.set(Some(record(threshold)));
            seconds(work(size))
        });
        TRIAL.set(None);
        match first_win {
            _ if with >= without => first_win = None,
            None => first_win = Some(size),
            Some(size) => return size,
        }
    }
    NEVER
}

fn terms(field: &Gf, count: usize, seed: u64) -> Vec<<Gf as Arithmetic>::Elem> {
    let mut rng = SeededRng::new(seed);
    (0..count).map(|_| field.random(&mut rng)).collect()
}

fn power_of_x(field: &Gf, degree: usize) -> impl FnMut() {
    let modulus = Poly::new(field, terms(field, degree + 1, 1));
    let ring = move || QuotientRing::new(field.clone(), &modulus);
    move || drop(ring().map(|ring| ring.x_pow(field.characteristic())))
}

/// The record of the active back end, as source text.
pub fn measure() -> String {
    let mut record = Tuning::active();
    record.integer_words = crossover(
        |integer_words| Tuning { integer_words, ..record },
        |words| {
            let draw = |seed| random_below(&(UBig::ONE << (64 * words)), &mut SeededRng::new(seed));
            let [a, b] = [1, 2].map(draw).map(IBig::from);
            move || drop(multiply(&a, &b))
        },
    );
    record.product_terms = [61, 127, 255].map(prime_field).map(|field| {
        let field = &field;
        crossover(
            |threshold| Tuning { product_terms: [threshold; 3], ..record },
            |size| {
                let [a, b] = [1, 2].map(|seed| terms(field, size, seed));
                move || drop(field.convolve(&a, &b))
            },
        )
    });
    if InstructionSet::active() != InstructionSet::Scalar {
        let limit = <dyn Basis>::schoolbook_limit(InstructionSet::active());
        let wins = |&degree: &usize| {
            let [with, without] = [limit, 0].map(|schoolbook_terms| {
                TRIAL.set(Some(Tuning { schoolbook_terms, ..record }));
                seconds(power_of_x(&prime_field(383), degree))
            });
            TRIAL.set(None);
            with < without
        };
        record.schoolbook_terms = 8 * (8..=limit).step_by(8).filter(wins).count();
        record.quotient_terms = [61, 127, 255, 521].map(prime_field).map(|field| {
            let field = &field;
            crossover(
                |threshold| Tuning { quotient_terms: [threshold; 4], ..record },
                |degree| power_of_x(field, degree),
            )
        });
    }
    format!("{record:?}").replace(&format!("{NEVER}"), "NEVER")
}
