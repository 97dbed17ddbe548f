use ff_ext::{Gf, PolyRing, Ring};
use sha2::{Digest, Sha256};

use super::*;
use crate::method::qexp;

fn layout(level: u64) -> Layout {
    Layout::new(level, Invariant::J).unwrap()
}

fn number(text: &str) -> UBig {
    ff_ext::text::parse_unsigned(text).unwrap()
}

fn direct(level: u64, modulus: &str) -> Result<Vec<UBig>, Error> {
    table(&layout(level), &number(modulus), &Control::default())
}

fn digest(lines: impl Iterator<Item = String>) -> String {
    let hash = Sha256::digest(lines.map(|line| line + "\n").collect::<String>());
    hash[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The digests are those of PARI's polynomials in Sutherland's format.
#[test]
fn tables_match_pari() {
    for (level, modulus, expected) in [
        (2, "37", "d478e91a58384edc"),
        (3, "47", "f4254fe577b3a89f"),
        (5, "59", "e1e33e281dbc1b18"),
        (5, "73", "ce8a79d6c38fb828"),
        (7, "101", "96c6c5b6d292e045"),
        (11, "131", "71ebd11942dd2179"),
        (13, "1009", "8a5ea71244f88688"),
        (13, "15073", "2b8499369b2bcc4f"),
        (31, "10007", "12452568b1424c19"),
        (53, "1000003", "8ee4380c797ff0b7"),
        (101, "1000003", "38623d07ba18a07d"),
        (7, "2^61-1", "3019c4e983902cea"),
        (11, "2^64-59", "4e59336b71c3c443"),
        (13, "2^127-1", "79b2b23a2bdd20ae"),
        (19, "2^255-19", "1599d0d5f6d43db7"),
        (5, "2^216*3^137-1", "191d303ed5408d39"),
    ] {
        let (layout, table) = (layout(level), direct(level, modulus).unwrap());
        let terms = layout.positions().zip(table).filter(|(_, c)| !c.is_zero());
        let lines = terms.map(|((i, j), c)| format!("[{i},{j}] {c}"));
        assert_eq!(digest(lines), expected, "level {level} mod {modulus}");
    }
}

#[test]
fn values_match_pari() {
    for (level, p, polynomial, j, roots, expected) in [
        (3, "419", "t", "1728", false, "4894abc8096adc43"),
        (5, "419", "t", "0", false, "0d3aca777ba5ccf9"),
        (13, "431", "i^2+1", "67*i+304", false, "acebbeb240b81168"),
        (7, "431", "i^2+1", "1728", true, "ab4982df5b08f3ca"),
        (11, "2^216*3^137-1", "i^2+1", "287496", true, "c43140b792d1ede6"),
    ] {
        let field = Gf::from_polynomial(&Prime::new(number(p)).unwrap(), polynomial).unwrap();
        let phi = evaluate(level, &field, &field.parse(j).unwrap(), &Control::default()).unwrap();
        let mut values = phi.coefficients().to_vec();
        if roots {
            let roots = PolyRing::new(field.clone()).roots(&phi).unwrap();
            values = roots.into_iter().flat_map(|(root, count)| vec![root; count]).collect();
        }
        assert_eq!(digest(values.iter().map(|c| field.format(c))), expected, "level {level}");
    }
}

#[test]
fn every_small_prime_is_refused_or_agrees_with_the_fourier_method() {
    let mut equalities = 0;
    for level in [2, 3, 5, 7, 11, 13] {
        for p in (2..260).filter(|&p| is_prime_u64(p) && p != level) {
            let count = supersingular::count(&Prime::new(p).unwrap());
            let control = Control { seed: p, ..Control::default() };
            let result = table(&layout(level), &p.into(), &control);
            if count <= level.into() {
                assert!(matches!(result, Err(Error::TooFewSupersingular { .. })));
            } else {
                equalities += usize::from(count == (level + 1).into());
                let expected = qexp::table(&layout(level), &p.into(), &control).unwrap();
                assert_eq!(result.unwrap(), expected, "level {level} mod {p}");
            }
        }
    }
    assert!(equalities >= 6);
}

#[test]
fn the_count_and_the_first_curve_are_supersingular() {
    for p in (2..60).filter(|&p| is_prime_u64(p)) {
        let p = Prime::new(p).unwrap();
        let field = Gf::new(&p, 2).unwrap();
        let all = (0..u64::try_from(field.order()).unwrap()).map(|k| field.from_index(&k.into()));
        let is_supersingular =
            |j: &_| ec_weierstrass::Curve::from_j(field.clone(), j).is_supersingular();
        let found: Vec<_> = all.filter(is_supersingular).collect();
        assert_eq!(supersingular::count(&p), found.len().into());
        assert!(found.contains(&supersingular::j_invariant(&field).unwrap()));
    }
}

#[test]
fn inert_discriminants_match_pari() {
    for (p, expected) in [
        (2, -3),
        (3, -4),
        (5, -3),
        (7, -4),
        (13, -7),
        (73, -7),
        (1009, -11),
        (15073, -15),
        (18313, -15),
        (38833, -15),
    ] {
        assert_eq!(supersingular::inert_discriminant(&Prime::new(p as u32).unwrap()), expected);
    }
}

#[test]
fn refusals_name_their_cause() {
    let message = |level, modulus| direct(level, modulus).unwrap_err().to_string();
    assert!(message(9, "1009").contains("level 9 is not prime"));
    assert!(message(1, "1009").contains("level 1 is not prime"));
    assert!(message(5, "1001").contains("modulus 1001 is not prime"));
    assert!(message(101, "101").contains("equals the level"));
    assert!(message(5, "61").contains("S(61) = 5"));
    assert!(message(100_003, "2^255-19").contains("extension of degree"));
    assert_eq!(admit(101, &number("1000003")).unwrap().1, 50);

    let (field, control) = (Gf::prime(&Prime::new(419u16).unwrap()), Control::default());
    let ordinary = evaluate(3, &field, &field.parse("5").unwrap(), &control);
    assert!(ordinary.unwrap_err().to_string().contains("ordinary"));
    let control = Control::cancelled();
    assert!(matches!(table(&layout(5), &number("73"), &control), Err(Error::Cancelled)));
}
