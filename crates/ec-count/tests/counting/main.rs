//! Counts and searches through the public interface. Stored orders are PARI's.

mod large_fields;
mod requests;
mod search;
mod shortcuts;
mod small_fields;

use ec_count::{
    UBig,
    ff_ext::{Gf, Prime, text::parse_unsigned},
};

fn number(text: &str) -> UBig {
    parse_unsigned(text).unwrap()
}

fn prime(text: &str) -> Prime {
    Prime::new(number(text)).unwrap()
}

/// The field that is written `p` or `p, polynomial`.
fn field(text: &str) -> Gf {
    match text.split_once(',') {
        Some((p, polynomial)) => Gf::from_polynomial(&prime(p), polynomial).unwrap(),
        None => Gf::prime(&prime(text)),
    }
}
