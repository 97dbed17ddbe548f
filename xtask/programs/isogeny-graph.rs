use isogeny_graph::{Curve, Gf, IsogenyClass, Prime};

fn main() -> Result<(), isogeny_graph::Error> {
    let curve = Curve::from_integers(Gf::prime(&Prime::new(11)?), [1, 0])?;
    assert_eq!(IsogenyClass::new().run(&curve)?.len(), 2);
    println!("isogeny-graph works alone");
    Ok(())
}
