use dashu_int::ops::UnsignedAbs;
use ff_ext::{IBig, Zmod64};
use sha2::{Digest, Sha256};

use super::*;
use crate::Invariant::{self, Gamma2, J, Weber};

/// SHA-256 of the `sutherland` text over Z, from PARI and from Kohel's tables.
const OVER_THE_INTEGERS: &[(u64, Invariant, &str)] = &[
    (5, Weber, "e2d8a24b6ad535d3d15cdffd7a8ed370c6530177bdcff60bdebf71cb43fd75ac"),
    (7, Weber, "f3273160f4308f099dcd3a6ada4f14630e72d55286cbdf5d4bfa6a799eed24a1"),
    (11, Weber, "9be055993c59d535757dbb2486a20466014c48b0da1ea58bf6cdb5cccffc7b04"),
    (13, Weber, "33450af5e65ac2ca8d3a6497db0c1a19e50b366baae67a174ef1d1aa06f78ee9"),
    (17, Weber, "f97d9ae8ad5ad6a274bd9fe29bb3b1e323dbf873e175b2c6f491e8f5f3124ffd"),
    (19, Weber, "62f6a3b20c1774bf922bd32d92ebed12c340fec43e6b1f7fedcaa01783af8581"),
    (23, Weber, "1b209fd663e61ccd1f5a77a5bda347e633b5a37317821508ed3001bc1253ec30"),
    (29, Weber, "41097eaa8c8cc44b59b21b432fe628000d0ea3a07bad4c005f088c935e309ecd"),
    (101, Weber, "eabce1bda7f3c6b7d71f7c4c3fe453ef25194cf5b2c9e372ca8be48ca1c1f910"),
    (2, Gamma2, "6c38579a0d7110ef91a1443483e88b366d93b912604e4a09664fc7945cf41cd8"),
    (5, Gamma2, "7bdd686dc9bf3cafdbba9d79fc3a01bae1d8cb88028e53f28a8d65bf889955f8"),
    (7, Gamma2, "06db18bd4239eed1f9d0fcac7699e93c8de326f9b9bdba6dbe9e6b1a1bbe6a23"),
    (11, Gamma2, "0b23807a2810d27b0eaaff4d66dcce9b26192e28a07f7604fb3c5c8d45ab2434"),
    (13, Gamma2, "05772ef35c043a4b6dcf8be3edde8ca643c354354c89fbba3be2ae861170bded"),
    (4, J, "2ba6544fd44c086aa26c5ad29ce3c9d8179e4b6832651c05fe7e38b6f8733f10"),
    (6, J, "44b33ef23dc5962c5df7915ada76d77672cb47608b09f64b8eedbd66df54f2fd"),
    (8, J, "a50bf993e6d8f62cee957c04bdc97cadb9bd4aee8ae597d7efe4e50171e4ed7f"),
    (9, J, "6bc742d70addd8f57ab933dcb7f6d60590ef54f757bdede08ab559bcad18fb90"),
    (10, J, "53deea368d5a3d2b9942e4b866741ee4efbd72b012a1900f9ad1724ba54a3100"),
    (12, J, "ec4bbdff2be42db360aa6e3ed9922419f135254d6325157b87484f399fd36dae"),
    (15, J, "0b20b218c35108812c944ce37c868f1c8ebc774035282f9b0d8813efbf210c28"),
    (16, J, "502235e3089d7c120af4e9fb8205b83fe2609887f2624cc1f97fcb6b03b7fa86"),
    (18, J, "d2429a16a15c4f5d54dd596e9ed4cdfb8e32548680dca886ea4c76853adba1c6"),
    (25, J, "7d140e8fd19ffeff592b3928924063ee509dc73dbf4628e6ada847058a5ccff7"),
    (32, J, "903d096bdd36187db9b7ce3b76a5d7db38f345d05b7f73d6f0aab92a1cfd3fa6"),
    (49, J, "f1cba1b659d4fa8a68b7295efd89926a6f4c64205656b3c7a10586e3a993615d"),
    (2, J, "5cc1f074cbd56c2d232bd317f72c724b5161bce9c9ffda3bc167c9c0e0ec3dc0"),
    (3, J, "0d4d0120333a4e6a423ff15d3dce55f6a810dcace64f36ae68138eb5717ce717"),
    (13, J, "067aa332539c725f9d7268455dae159a57536e183cd0ec4e11a2378ee9aecdbc"),
    (31, J, "08c4be123dbe681c329dab3e6855a11b4cd4c02d346e76a0c080567ec0ed8f04"),
];

/// The same for j modulo a number.
const MODULAR: &[(u64, u128, &str)] = &[
    (2, 37, "d478e91a58384edca566d32099c00a0318456312ea21361fa93ee899e27a7730"),
    (3, 47, "f4254fe577b3a89f084025eb23da65128e2e189db40779ccfaa45dbe5f27321d"),
    (13, 1009, "8a5ea71244f886884bbc76882dbbe8f22c92c43c0c560cf088e6f6a0fab3dbd3"),
    (13, 15073, "2b8499369b2bcc4fbc8a6204038524bbf06cd78985aeb6b8eeaeabe20df320b6"),
    (31, 10007, "12452568b1424c196ccc1823da2703a117b052c3707bbb632c1491d6975bf962"),
    (13, (1 << 127) - 1, "79b2b23a2bdd20ae6eecf739536262906877f1dea747f525f4e40df88f057f34"),
    (13, 17, "66b2ffcb8652dbc9878522a2f93b0cf80421a421197306c340680a8a978d2cbe"),
    (12, 101, "cbbec52097ee6b3f6505cab1fb580d94b1704715696173d610779ba8170a2ad7"),
];

fn digest(layout: &Layout, table: &[IBig]) -> String {
    let terms = layout.positions().zip(table).filter(|(_, entry)| !entry.is_zero());
    let text: String = terms.map(|((i, j), entry)| format!("[{i},{j}] {entry}\n")).collect();
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn residues(source: &Fourier, prime: u64) -> Vec<u64> {
    source.residues(prime, &mut Control::default().rng(0)).unwrap()
}

/// Garner's algorithm with signed digits, over as many primes as the bound asks for.
fn lift(source: &Fourier) -> Vec<IBig> {
    let (mut table, mut product) = (vec![IBig::ZERO; source.len()], IBig::ONE);
    for prime in source.primes() {
        if product.bit_len() as u64 > source.height_bits() + 1 {
            break;
        }
        let ring = Zmod64::new(prime).unwrap();
        let inverse = ring.inverse(&ring.reduce(&product)).unwrap();
        for (entry, residue) in table.iter_mut().zip(residues(source, prime)) {
            let gap = ring.sub(&ring.element(residue), &ring.reduce(entry));
            let digit = ring.value(&ring.mul(&gap, &inverse));
            *entry += &product * (digit as i64 - if digit > prime / 2 { prime as i64 } else { 0 });
        }
        product *= prime;
    }
    table
}

#[test]
fn known_polynomials_come_out_and_lie_closely_under_the_bound() {
    for &(level, invariant, expected) in OVER_THE_INTEGERS {
        let layout = Layout::new(level, invariant).unwrap();
        let source = Fourier::new(&layout).unwrap();
        let table = lift(&source);
        assert_eq!(digest(&layout, &table), expected, "{invariant} at level {level}");
        let height = table.iter().map(|entry| entry.unsigned_abs().bit_len()).max().unwrap() as u64;
        let slack = 4 * layout.degree() as u64 + 8;
        let bound = source.height_bits();
        assert!((height..height + slack).contains(&bound), "{level}: {height} against {bound}");
    }
}

#[test]
fn known_polynomials_come_out_modulo_a_prime() {
    for &(level, modulus, expected) in MODULAR {
        let layout = Layout::new(level, J).unwrap();
        let table = table(&layout, &modulus.into(), &Control::default()).unwrap();
        let table: Vec<_> = table.into_iter().map(IBig::from).collect();
        assert_eq!(digest(&layout, &table), expected, "level {level} mod {modulus}");
    }
}

#[test]
fn a_composite_modulus_agrees_with_its_factors_on_any_number_of_threads() {
    for (level, invariant, threads) in [(14, J, 1), (20, J, 3), (17, Gamma2, 4), (37, Weber, 5)] {
        let layout = Layout::new(level, invariant).unwrap();
        let source = Fourier::new(&layout).unwrap();
        let prime = source.primes().next().unwrap();
        let modulus = UBig::from(prime) * 41u8 * 41u8;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let table = pool.install(|| table(&layout, &modulus, &Control::default())).unwrap();
        let reduced: Vec<u64> = table.iter().map(|entry| entry % prime).collect();
        assert_eq!(reduced, residues(&source, prime));
    }
}

/// The entries next to the diagonal are computed twice, and compared, inside the method.
#[test]
fn every_level_to_64_is_symmetric_and_monic() {
    for level in 2..=64 {
        let source = Fourier::new(&Layout::new(level, J).unwrap()).unwrap();
        let table = residues(&source, source.primes().next().unwrap());
        assert_eq!(table[..2], [1, 0], "level {level}");
    }
}

#[test]
fn the_direct_route_is_offered_exactly_where_it_works() {
    let layout = Layout::new(6, J).unwrap();
    for modulus in (0..60u32).map(UBig::from) {
        let works = table(&layout, &modulus, &Control::default()).is_ok();
        assert_eq!(applies_directly(&layout, &modulus), works, "{modulus}");
    }
    assert!(applies_directly(&layout, &UBig::from(17u8)));
}

#[test]
fn levels_out_of_reach_are_refused() {
    let refusal = |level| Fourier::new(&Layout::new(level, J).unwrap()).err().unwrap().to_string();
    assert!(refusal(1).contains("at least 2"));
    assert!(refusal(30030).contains("limit of 4096"));
}

#[test]
fn cancelling_stops_the_work() {
    let control = Control::cancelled();
    let result = table(&Layout::new(10, J).unwrap(), &UBig::from(101u8), &control);
    assert!(matches!(result, Err(Error::Cancelled)));
}
