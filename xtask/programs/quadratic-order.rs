use quadratic_order::{Discriminant, Error};

fn main() -> Result<(), Error> {
    assert_eq!(Discriminant::new(-3299)?.class_group()?.invariants(), [9, 3]);
    println!("quadratic-order works alone");
    Ok(())
}
