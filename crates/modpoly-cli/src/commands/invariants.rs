//! `invariants`: the list of modular functions.

use modpoly::{Invariant, JRelation};

use super::Context;
use crate::failure::Outcome;

pub(super) fn invariants(name: Option<Invariant>, context: &Context) -> Outcome {
    if let Some(invariant) = name {
        return context.print([JRelation::new(invariant)?]);
    }
    let header = ["name", "levels", "shorter", "fewer terms", "definition"].map(str::to_owned);
    let rows = [header].into_iter().chain(Invariant::ALL.iter().map(|&invariant| row(invariant)));
    context.print(rows.map(|[name, levels, shorter, fewer, definition]| {
        format!("{name:10} {levels:18} {shorter:>7}  {fewer:>11}  {definition}")
    }))
}

/// The sizes are those of a large level, against Φ for j.
fn row(invariant: Invariant) -> [String; 5] {
    let excluded: Vec<_> = invariant.excluded_primes().iter().map(u64::to_string).collect();
    let levels = match &excluded[..] {
        _ if invariant == Invariant::J => "all".to_owned(),
        [] => "primes".to_owned(),
        _ => format!("primes but {}", excluded.join(", ")),
    };
    let [shorter, fewer] = JRelation::new(invariant).map_or_else(
        |_| Default::default(),
        |relation| [format!("{}×", relation.height_factor()), format!("{}×", invariant.sparsity())],
    );
    let twin =
        invariant.twin().map_or(String::new(), |twin| format!("; same polynomials as {twin}"));
    [invariant.to_string(), levels, shorter, fewer, format!("{}{twin}", invariant.definition())]
}
