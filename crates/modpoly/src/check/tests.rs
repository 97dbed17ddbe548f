use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use super::Witness;
use crate::{Invariant, UBig, ground::control::Control, method::qexp, polynomial::Layout};

/// (i, j, c) with i ≥ j.
type Term = (usize, usize, i64);

/// PARI's Weber polynomials.
const WEBER: [(u64, &[Term]); 4] = [
    (5, &[(6, 0, 1), (5, 5, -1), (1, 1, 4)]),
    (7, &[(8, 0, 1), (7, 7, -1), (4, 4, 7), (1, 1, -8)]),
    (11, &[(12, 0, 1), (11, 11, -1), (9, 9, 11), (7, 7, -44), (5, 5, 88), (3, 3, -88), (1, 1, 32)]),
    (13, &[(14, 0, 1), (13, 13, -1), (12, 2, 13), (10, 4, 52), (8, 6, 78), (1, 1, 64)]),
];

fn witness(layout: &Layout, seed: u64) -> Witness {
    Witness::new(layout, &mut ChaCha8Rng::seed_from_u64(seed)).unwrap()
}

fn sparse_table(layout: &Layout, terms: &[Term], q: u64) -> Vec<u64> {
    let mut table = vec![0; layout.len()];
    for &(i, j, c) in terms {
        table[layout.index(i, j).unwrap()] = c.rem_euclid(q as i64) as u64;
    }
    table
}

/// The table passes, and fails with an entry changed, or doubled as a whole.
fn assert_singled_out(layout: &Layout, witness: &Witness, table: &[u64]) {
    let q = witness.prime();
    assert!(q > 1 << 60 && witness.accepts(layout, table), "{layout:?} mod {q}");
    for index in (0..table.len()).step_by(table.len().div_ceil(40)) {
        let mut wrong = table.to_vec();
        wrong[index] = (wrong[index] + 1) % q;
        assert!(!witness.accepts(layout, &wrong), "{layout:?} at {index}");
    }
    let doubled: Vec<_> = table.iter().map(|c| 2 * c % q).collect();
    assert!(!witness.accepts(layout, &doubled));
    assert!(!witness.accepts(layout, &vec![0; table.len()]));
}

#[test]
fn witnesses_single_out_the_fourier_tables() {
    let classical = (2..=18).chain([25, 27]).map(|level| (level, Invariant::J));
    let gamma2 = [2, 5, 7, 11, 13, 19].map(|level| (level, Invariant::Gamma2));
    for (level, invariant) in classical.chain(gamma2) {
        let layout = Layout::new(level, invariant).unwrap();
        let witness = witness(&layout, level);
        let table = qexp::table(&layout, &UBig::from(witness.prime()), &Control::default());
        let table: Vec<u64> = table.unwrap().iter().map(|c| c.try_into().unwrap()).collect();
        assert_singled_out(&layout, &witness, &table);
    }
}

#[test]
fn level_one_is_antisymmetric() {
    let layout = Layout::new(1, Invariant::J).unwrap();
    assert_singled_out(&layout, &witness(&layout, 0), &[1, 0, 0]);
}

#[test]
fn witnesses_single_out_weber_tables_among_their_conjugates() {
    for (level, terms) in WEBER {
        let layout = Layout::new(level, Invariant::Weber).unwrap();
        // Φ(X, −Y) is monic, symmetric and as sparse as Φ.
        let conjugate: Vec<_> =
            terms.iter().map(|&(i, j, c)| (i, j, if j % 2 == 1 { -c } else { c })).collect();
        for seed in 0..40 {
            let witness = witness(&layout, seed);
            assert_singled_out(&layout, &witness, &sparse_table(&layout, terms, witness.prime()));
            assert!(!witness.accepts(&layout, &sparse_table(&layout, &conjugate, witness.prime())));
        }
    }
}

#[test]
fn witnesses_exist_at_large_levels_and_differ_by_seed() {
    let levels = [(1 << 16, Invariant::J), (30030, Invariant::J), (100_003, Invariant::Weber)];
    for (level, invariant) in levels {
        let layout = Layout::new(level, invariant).unwrap();
        assert_ne!(witness(&layout, 1).prime(), witness(&layout, 2).prime());
    }
}
