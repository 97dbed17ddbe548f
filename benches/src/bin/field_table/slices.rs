//! Slices over GF(2⁸) and GF(2¹⁶), beside fgf (GFNI and AVX-512) and reed-solomon-simd.
//!
//! Each peer works in the representation that suits it best. Over GF(2¹⁶) these are other bases
//! than ours, so there our answers are compared with products taken one at a time.

use std::{hint::black_box, time::Instant};

use ff_ext::{Arithmetic, Gf256, Gf65536};
use fgf::{AES, Elem, Extension, FiniteField, Polynomial, Rijndael16, ops};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};
use reed_solomon_simd::engine::{DefaultEngine, Engine};

use crate::{
    Result,
    timing::{duration, verdict},
};

type Peer8 = FiniteField<2, 8, Polynomial<AES>>;
type Peer16 = FiniteField<2, 16, Extension<Rijndael16, 2>>;

/// How many times the peer's time a job may take.
const TARGET: f64 = 1.5;

const SIZES: [(&str, usize); 2] = [("16 KiB", 1 << 14), ("10 MB", 10_000_000)];

/// The code has this many shards of data and of parity.
const DATA: usize = 10;
const PARITY: usize = 4;

/// Prints the best of many short rounds, taken in turns, of a job that reads `bytes` bytes.
fn row(job: &str, bytes: usize, ours: &mut dyn FnMut(), peer: &str, theirs: &mut dyn FnMut()) {
    let calls = (1usize << 22).div_ceil(bytes);
    let round = |work: &mut dyn FnMut()| {
        work();
        let start = Instant::now();
        (0..calls).for_each(|_| work());
        start.elapsed().as_secs_f64() / calls as f64
    };
    let best = |[a, b]: [f64; 2], _| [a.min(round(ours)), b.min(round(theirs))];
    let times = (0..100).fold([f64::INFINITY; 2], best);
    let ([ours, theirs], ratio) = (times.map(duration), times[0] / times[1]);
    let met = verdict(ratio <= TARGET);
    println!("| {job} | {ours} | {peer} | {theirs} | {ratio:.2}× | {TARGET}× | {met} |");
}

fn noise(length: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; length];
    ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

fn words(bytes: &[u8]) -> Vec<u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect()
}

/// `length` entries from the start of a page on, so that both sides meet the same alignment.
fn aligned<T>(buffer: &mut [T], length: usize) -> &mut [T] {
    let start = buffer.as_ptr().align_offset(PAGE);
    &mut buffer[start..][..length]
}

const PAGE: usize = 4096;

fn agree(equal: bool, job: &str) -> Result<()> {
    if equal { Ok(()) } else { Err(format!("the answers differ for {job}").into()) }
}

fn bytes_rows(name: &str, size: usize) -> Result<()> {
    let field = Gf256::with_modulus(0x11b)?;
    let mut buffers = [0, 1, 1].map(|seed| noise(size + PAGE, seed));
    let [x, y, z] = buffers.each_mut().map(|buffer| aligned(buffer, size));
    z.copy_from_slice(y);
    let job = format!("GF(2⁸), multiply-add, {name}");
    row(
        &job,
        size,
        &mut || field.mul_add_slice(y, black_box(0x57), x).unwrap(),
        "fgf",
        &mut || ops::mul_add::<Peer8>(z, Elem::<Peer8>::from_raw(black_box(0x57)), x),
    );
    // An even number of equal terms cancels, so each side adds one more.
    field.mul_add_slice(y, 0x83, x)?;
    ops::mul_add::<Peer8>(z, Elem::<Peer8>::from_raw(0x83), x);
    agree(y == z, &job)
}

fn words_rows(name: &str, size: usize) -> Result<()> {
    let field = Gf65536::with_modulus(0x1100b)?;
    let mut theirs = [0, 1].map(|seed| noise(size + PAGE, seed));
    let mut ours = theirs.each_ref().map(|bytes| words(bytes));
    let [x, y] = ours.each_mut().map(|buffer| aligned(buffer, size / 2));
    let [u, v] = theirs.each_mut().map(|buffer| aligned(buffer, size));
    let job = format!("GF(2¹⁶), multiply-add, {name}");
    let expected: Vec<_> = x.iter().zip(&*y).map(|(x, y)| field.mul(x, &0x5783) ^ y).collect();
    field.mul_add_slice(y, 0x5783, x)?;
    agree(*y == expected, &job)?;
    row(
        &job,
        size,
        &mut || field.mul_add_slice(y, black_box(0x5783), x).unwrap(),
        "fgf",
        &mut || ops::mul_add::<Peer16>(v, Elem::<Peer16>::from_raw(black_box(0x5783)), u),
    );
    let engine = DefaultEngine::new();
    row(
        &format!("GF(2¹⁶), multiply in place, {name}"),
        size,
        &mut || field.scale_slice(y, black_box(0x5783)),
        "reed-solomon-simd",
        &mut || engine.mul(v.as_chunks_mut().0, black_box(0x5783)),
    );
    Ok(())
}

fn code_row(name: &str, size: usize) -> Result<()> {
    let field = Gf256::with_modulus(0x11b)?;
    let (matrix, mut data) = (noise(PARITY * DATA, 0), noise(DATA * size + PAGE, 1));
    let inputs: Vec<_> = aligned(&mut data, DATA * size).chunks(size).collect();
    let column = |j| matrix[j..].iter().step_by(DATA).map(|&m| Elem::<Peer8>::from_raw(m));
    let columns: Vec<Vec<_>> = (0..DATA).map(|j| column(j).collect()).collect();
    let terms: Vec<_> = columns.iter().map(Vec::as_slice).zip(inputs.iter().copied()).collect();
    let mut buffers = [(); 2].map(|()| vec![0; PARITY * size + PAGE]);
    let [ours, theirs] = buffers.each_mut().map(|buffer| aligned(buffer, PARITY * size));
    let mut outputs: Vec<_> = ours.chunks_mut(size).collect();
    let job = format!("GF(2⁸), {PARITY} parity shards from {DATA} of {name}");
    row(
        &job,
        DATA * size,
        &mut || field.mul_shards(&mut outputs, &matrix, &inputs).unwrap(),
        "fgf",
        &mut || ops::mul_into_matrix::<Peer8>(theirs, size, PARITY, &terms),
    );
    agree(ours == theirs, &job)
}

pub(crate) fn table() -> Result<()> {
    println!("\n| slices | ff-ext | peer | its time | time ratio | at most | |");
    println!("| --- | ---: | --- | ---: | ---: | ---: | --- |");
    SIZES.iter().try_for_each(|&(name, size)| bytes_rows(name, size))?;
    SIZES.iter().try_for_each(|&(name, size)| words_rows(name, size))?;
    code_row("16 KiB", 1 << 14)?;
    code_row("1 MB", 1_000_000)
}
