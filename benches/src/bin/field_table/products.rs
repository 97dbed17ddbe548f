//! Products in prime fields of four words, beside ark-ff.

#![allow(unexpected_cfgs, reason = "ark-ff's derive macro asks for a feature of its own")]

use std::hint::black_box;

use ark_ff::{BigInteger, Fp256, MontBackend, MontConfig, PrimeField};
use ff_ext::{Arithmetic, Fp, Prime, UBig};

use crate::{
    Result,
    timing::{duration, time, verdict},
};

/// How many times ark-ff's time a product may take.
const PRODUCT_TARGET: f64 = 1.3;

#[derive(MontConfig)]
#[modulus = "115792089210356248762697446949407573530086143415290314195533631308867097853951"]
#[generator = "6"]
struct P256;

#[derive(MontConfig)]
#[modulus = "52435875175126190479447740508185965837690552500527637822603658699938581184513"]
#[generator = "7"]
struct Bls12Scalar;

#[derive(MontConfig)]
#[modulus = "115792089210356248762697446949407573529996955224135760342422259061068512044369"]
#[generator = "7"]
struct P256Scalar;

/// The rows for a chain of products, each of which needs the last.
fn products<C: MontConfig<4>>(name: &str) -> Result<()> {
    const LENGTH: u32 = 1000;
    fn chain<T: Copy>(start: [T; 2], multiply: impl Fn(&T, &T) -> T) -> T {
        (0..LENGTH).fold(black_box(start), |[a, b], _| [b, multiply(&a, &b)])[1]
    }
    let integer = |n: ark_ff::BigInt<4>| UBig::from_le_bytes(&n.to_bytes_le());
    let field = black_box(Fp::<4>::new(&Prime::new(integer(C::MODULUS))?)?);
    let ours = || chain([2, 3].map(|n| field.int(n)), |a, b| field.mul(a, b));
    let theirs = || chain([2u64, 3].map(Fp256::<MontBackend<C, 4>>::from), |a, b| *a * b);
    if field.value(&ours()) != integer(theirs().into_bigint()) {
        return Err(format!("ark-ff has another answer for {name}").into());
    }
    let rounds = [(); 3].map(|()| [time(ours), time(theirs)]);
    let best = |side: usize| rounds.iter().map(|round| round[side]).fold(f64::INFINITY, f64::min);
    let [ours, theirs] = [best(0), best(1)].map(|seconds| seconds / f64::from(LENGTH));
    let ratio = ours / theirs;
    let met = verdict(ratio <= PRODUCT_TARGET);
    println!(
        "| {name} | {} | {} | {ratio:.2}× | {PRODUCT_TARGET}× | {met} |",
        duration(ours),
        duration(theirs)
    );
    Ok(())
}

pub(crate) fn table() -> Result<()> {
    println!("\n| product modulo | `Fp<4>` | ark-ff | time ratio | at most | |");
    println!("| --- | ---: | ---: | ---: | ---: | --- |");
    products::<P256>("the prime of P-256 (256 bits)")?;
    products::<P256Scalar>("the group order of P-256 (256 bits)")?;
    products::<Bls12Scalar>("the group order of BLS12-381 (255 bits)")
}
