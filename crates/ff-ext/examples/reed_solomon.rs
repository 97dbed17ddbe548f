//! A Reed–Solomon erasure code: any six of ten shards give the message back.
//!
//! At each position, shard x holds the value at x of one polynomial of degree below six. The first
//! six shards are the message itself, so encoding and repair are both interpolation.

use ff_ext::{Error, Gf256, PolyRing};

const DATA: usize = 6;

/// The shards numbered `wanted`, from those numbered `known`.
fn derive(
    field: &Gf256,
    known: &[u8],
    shards: &[Vec<u8>],
    wanted: &[u8],
) -> Result<Vec<Vec<u8>>, Error> {
    let polys = PolyRing::new(field.clone());
    let unit = |one: &u8| known.iter().map(|x| u8::from(x == one)).collect::<Vec<_>>();
    let lagrange = known.iter().map(|x| polys.interpolate(known, &unit(x)));
    let lagrange = lagrange.collect::<Result<Vec<_>, _>>()?;
    let row = |x| lagrange.iter().map(|f| polys.evaluate(f, x)).collect::<Vec<_>>();
    let matrix: Vec<u8> = wanted.iter().flat_map(row).collect();
    let mut derived = vec![vec![0; shards[0].len()]; wanted.len()];
    field.mul_shards(&mut derived, &matrix, shards)?;
    Ok(derived)
}

fn main() -> Result<(), Error> {
    let field = Gf256::with_modulus(0x11d)?;
    let message = b"Four of these ten shards may go missing, and no word will be lost.";
    let size = message.len().div_ceil(DATA);
    let mut padded = message.to_vec();
    padded.resize(size * DATA, 0);

    let (data, parity) = ([0, 1, 2, 3, 4, 5], [6, 7, 8, 9]);
    let mut shards: Vec<_> = padded.chunks(size).map(<[u8]>::to_vec).collect();
    shards.extend(derive(&field, &data, &shards, &parity)?);
    for (x, shard) in shards.iter().enumerate() {
        println!("shard {x}: {}", shard.escape_ascii());
    }

    let left = [1, 4, 5, 6, 8, 9];
    let survivors = left.map(|x| shards[usize::from(x)].clone());
    let repaired = derive(&field, &left, &survivors, &data)?.concat();
    println!("shards {left:?} give: {}", repaired[..message.len()].escape_ascii());
    assert_eq!(repaired, padded);
    Ok(())
}
