use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{answer, modpoly, printed, text};

fn record(arguments: &str) -> Value {
    serde_json::from_str(&answer(&format!("{arguments} --format json"))).unwrap()
}

#[test]
fn outputs_have_the_known_digests_on_every_instruction_set() {
    for (set, threads) in [("scalar", "3"), ("avx2", "1"), ("avx512", "2")] {
        for line in include_str!("digests.tsv").lines() {
            let (arguments, expected) = line.split_once('\t').unwrap();
            let output =
                printed(modpoly(arguments).args(["--threads", threads]).env("MODPOLY_SIMD", set));
            let digest: String =
                Sha256::digest(output)[..8].iter().map(|byte| format!("{byte:02x}")).collect();
            assert_eq!(digest, expected, "{arguments} on {set}");
        }
    }
}

#[test]
fn polynomials_print_as_expressions() {
    for (arguments, expected) in [
        ("compute 1", "[1,0] 1\n"),
        ("hilbert -15", "X^2 + 191025*X - 121287375\n"),
        ("hilbert −2**2", "X - 1728\n"),
        ("eval 1 --at -2^15", "-Y - 32768\n"),
        ("eval 2 --at 0 --mod 0x3_F1", "Y^3 + 449*Y^2 + 270*Y + 353\n"),
        (
            "eval 2 --at 0 --derivatives",
            "Y^3 - 162000*Y^2 + 8748000000*Y - 157464000000000\n\
             1488*Y^2 + 40773375*Y + 8748000000\n-2*Y^2 + 2976*Y - 324000\n",
        ),
        ("eval 2 --at t --mod 2 --field t^2+t+1", "Y^3 + (t + 1)*Y^2 + t*Y + 1\n"),
        ("graph 2 --mod 11", "0 3\n2 1\n"),
    ] {
        assert_eq!(answer(arguments), expected, "{arguments}");
    }
}

#[test]
fn json_holds_the_same_answers() {
    assert_eq!(record("hilbert -15")["coefficients"], json!(["-121287375", "191025", "1"]));
    assert_eq!(record("eval 2 --mod 1009 --at 0 --roots")["roots"], json!(["523", "523", "523"]));
    let derivatives = &record("eval 2 --at 0 --mod 2 --field t^2+t+1 --derivatives")["derivatives"];
    assert_eq!(*derivatives, json!([["0", "1", "0", "0"], ["0", "0", "0", "0"]]));
}

#[test]
fn an_isogeny_repeats_under_a_seed_and_lands_on_a_root() {
    // y² = x³ + 1 over F_7 has all its 2-torsion, j = 0 and 12 points.
    let isogeny =
        |seed| record(&format!("isogeny 2 --mod 7 --curve [0,1] --order 12 --seed {seed}"));
    assert_eq!(isogeny(1), isogeny(1));
    assert!((2..20).any(|seed| isogeny(seed)["kernel_point"] != isogeny(1)["kernel_point"]));
    let roots = record("eval 2 --mod 7 --at 0 --roots");
    assert!(roots["roots"].as_array().unwrap().contains(&isogeny(1)["j"]));
}

#[test]
fn verbose_names_the_method_and_the_instruction_set() {
    let mut command = modpoly("compute 13 --method crt --verbose");
    let report = text(command.env("MODPOLY_SIMD", "scalar").output().unwrap().stderr);
    assert!(
        report.contains("method: crt") && report.contains("instruction set: scalar"),
        "{report}"
    );
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    for command in
        ["compute", "eval", "hilbert", "graph", "isogeny", "count", "search", "verify", "convert"]
    {
        assert!(answer(&format!("{command} --help")).contains(&format!("\n  modpoly {command} ")));
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(answer(&format!("completions {shell}")).contains("workdir"));
    }
}
