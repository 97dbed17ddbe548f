use super::*;
use crate::{
    ground::control::Control,
    method::{direct, qexp},
};

fn source(level: u64) -> Result<ChosenPrimes, Error> {
    ChosenPrimes::new(&Layout::new(level, Invariant::J).unwrap(), direct::residues)
}

#[test]
fn residues_agree_with_the_fourier_method() {
    let control = Control::default();
    for level in (2..=113).filter(|&level| is_prime_u64(level)) {
        let source = source(level).unwrap();
        for prime in source.primes().take(if level < 20 { 8 } else { 1 }) {
            assert!(prime >> PRIME_BITS == 0 && (prime + 1).is_multiple_of(4 * level));
            let expected = qexp::table(&source.layout, &prime.into(), &control).unwrap();
            let found = source.residues(prime, &mut control.rng(prime)).unwrap();
            assert!(found.into_iter().map(ff_ext::UBig::from).eq(expected), "{level} mod {prime}");
        }
    }
}

#[test]
fn residues_agree_with_the_direct_method() {
    let (source, control) = (source(23).unwrap(), Control::default());
    let prime = source.primes().next().unwrap();
    let expected = direct::table(&source.layout, &prime.into(), &control).unwrap();
    let found = source.residues(prime, &mut control.rng(1)).unwrap();
    assert!(found.into_iter().map(ff_ext::UBig::from).eq(expected));
}

/// The true heights are PARI's.
#[test]
fn the_bound_is_above_the_true_height() {
    for (level, bits) in [(2, 48), (3, 71), (5, 157), (101, 5751)] {
        assert!((bits..2 * bits).contains(&height_bits(level)), "level {level}");
    }
}

#[test]
fn other_levels_and_invariants_are_refused() {
    assert!(matches!(source(1), Err(Error::NotPrime { .. })));
    assert!(matches!(source(15), Err(Error::NotPrime { .. })));
    let weber = ChosenPrimes::new(&Layout::new(5, Invariant::Weber).unwrap(), direct::residues);
    assert!(matches!(weber, Err(Error::MethodDoesNotApply { .. })));
}
