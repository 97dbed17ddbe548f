//! Shamir's secret sharing: any three of five shares give the secret, and two say nothing of it.

use ff_ext::{
    BinaryField, Error, Field, Fp, PolyRing, Prime, SeededRng, rand_core::CryptoRng, text,
};

/// The values at 1, 2, …, `count` of a random polynomial whose constant term is the secret.
fn split<F: Field>(
    field: &F,
    secret: F::Elem,
    threshold: usize,
    count: usize,
    rng: &mut impl CryptoRng,
) -> Vec<(F::Elem, F::Elem)> {
    let polys = PolyRing::new(field.clone());
    let noise = (1..threshold).map(|_| field.random(rng));
    let f = polys.poly([secret].into_iter().chain(noise).collect());
    field.elements().skip(1).take(count).map(|x| (x.clone(), polys.evaluate(&f, &x))).collect()
}

fn recover<F: Field>(field: &F, shares: &[(F::Elem, F::Elem)]) -> Result<F::Elem, Error> {
    let polys = PolyRing::new(field.clone());
    let (points, values): (Vec<_>, Vec<_>) = shares.iter().cloned().unzip();
    Ok(polys.coefficient(&polys.interpolate(&points, &values)?, 0))
}

fn demonstrate<F: Field>(field: &F, secret: &[u8], rng: &mut impl CryptoRng) -> Result<(), Error> {
    println!("{field:?}");
    let shares = split(field, field.from_bytes(secret)?, 3, 5, rng);
    for (x, y) in &shares {
        println!("  share {}: {:032x}", field.index(x), field.index(y));
    }
    let recovered = field.to_bytes(&recover(field, &shares[2..])?);
    println!("  shares 3 to 5 give {:?}", String::from_utf8_lossy(&recovered));
    assert_eq!(recovered, secret);
    assert_ne!(field.to_bytes(&recover(field, &shares[..2])?), secret);
    Ok(())
}

fn main() -> Result<(), Error> {
    // A real dealer seeds this from the operating system.
    let mut rng = SeededRng::new(1);
    let p = Prime::new(text::parse_unsigned("2^127 - 1")?)?;
    demonstrate(&Fp::<2>::new(&p)?, b"under the bridge", &mut rng)?;
    demonstrate(&BinaryField::new(128)?, b"under the bridge", &mut rng)
}
