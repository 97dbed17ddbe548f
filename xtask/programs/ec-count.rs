use ec_count::{ec_weierstrass::Curve, ff_ext::Fp64};

fn main() -> Result<(), ec_count::Error> {
    let curve = Curve::parse(Fp64::new((1 << 61) - 1)?, "12,34")?;
    assert_eq!(ec_count::count(&curve)?, curve.order()?);
    println!("ec-count works alone");
    Ok(())
}
