//! The crate against PARI's values, against searches, and against its own laws.

mod known_answers;
mod laws;
mod refusals;
mod searches;

use quadratic_order::{ClassGroup, Discriminant, Form, ff_ext::factor_u64};

fn discriminants(up_to: i64) -> impl Iterator<Item = (i64, Discriminant)> {
    (1..=up_to).filter_map(|abs| Some((abs, Discriminant::new(-abs).ok()?)))
}

/// The class group, once its generators are seen to have their orders.
fn checked_group(discriminant: &Discriminant) -> ClassGroup {
    let group = discriminant.class_group().unwrap();
    assert_eq!(group.generators().len(), group.invariants().len());
    for (form, &order) in group.generators().iter().zip(group.invariants()) {
        assert_eq!(form.pow(order), Form::identity(discriminant));
        assert!(factor_u64(order).iter().all(|(p, _)| !form.pow(order / p).is_principal()));
    }
    group
}
