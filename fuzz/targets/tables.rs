//! Tables of every format: no panic, and what is read survives being written.

#![no_main]

use modpoly::io::{Format, Reader};

/// Beginnings that lead the input into each parser of text.
const OPENINGS: [&str; 8] = [
    "",
    "x^3 + ",
    "Mod(1, 7)*x^3 + ",
    "{(3, 0): 1, ",
    "{\"version\":1,\"level\":2,\"invariant\":\"j\",\"terms\":[",
    "modpoly_rows = vector(4, i, vector(4));\nmodpoly_term(",
    "_terms = {}\n_term(",
    "modpoly_ring<X, Y> := PolynomialRing(Integers(), 2);\nAppend(~modpoly_terms, [",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for opening in OPENINGS {
        let text = [opening.as_bytes(), input].concat();
        for reader in [Reader::new(), Reader::new().modulus(101u8)] {
            let read = reader.read(&text[..]).ok();
            let Some(phi) = read.filter(|phi| phi.degree() < 100) else { continue };
            let is_correct = modpoly::verify(&phi, 0).is_ok_and(|verdict| verdict.is_correct());
            if !is_correct {
                assert!(phi.write(Vec::new(), Format::Bin).is_err());
                continue;
            }
            for format in [Format::Gp, Format::Sage, Format::Magma, Format::Bin] {
                let mut bytes = Vec::new();
                phi.write(&mut bytes, format).unwrap();
                assert_eq!(Reader::new().read(&bytes[..]).unwrap(), phi);
            }
        }
    }
});
