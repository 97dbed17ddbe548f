//! The other modular functions. Digests and values are those of Sutherland's and Kohel's tables.

use std::fs;

use ff_ext::{Arithmetic, Fp64, Ring};
use modpoly::JRelation;
use sha2::{Digest, Sha256};

use super::{answer, modpoly, printed, text};

/// A name, a level, the start of the table's digest, and the relation to j at (12345, 67891) mod 2⁶¹ − 1.
const TABLES: &[(&str, u64, &str, i64)] = &[
    ("a11", 17, "294a1256173d9916", 941124571092443127),
    ("a13", 17, "994f787e0d2703b9", 1456127103044313370),
    ("a19", 17, "90db7d9b8249f979", 1452551094319408274),
    ("a23", 17, "99907f15c346828d", 1171453990594522851),
    ("a29", 17, "68ed3e515a4e91f1", 1302510183089557034),
    ("a3", 17, "61033915c8781900", 2202772137342783458),
    ("a31", 17, "cfe9769296ffb1a3", 2301709254945747987),
    ("a41", 17, "a685bc20edc11f8d", 775254119683322193),
    ("a47", 17, "59aa0b636584f966", 315593991130309847),
    ("a5", 17, "bf2d059a617304be", 628426163405058764),
    ("a59", 17, "9ba49dbba92153c9", 2056247139281530115),
    ("a7", 17, "4755fa48bd25e0d8", 1751206035086002123),
    ("a71", 17, "524c1b0a1aa02cff", 31375346750493170),
    ("f2", 17, "25cde04c1703471b", 1873222172894),
    ("t", 17, "ba513082740de1c7", 2047839395156714636),
    ("t2", 17, "41c2734824782edb", 2047839395156714636),
    ("w13", 17, "b5b621a9c51ad361", 1747455526896778892),
    ("w2w13", 17, "cf93e13b1ec2e685", 687212148695003104),
    ("w2w13e1", 17, "1d1d7326c7d21a54", 687212148695003104),
    ("w2w3", 17, "ff0344455450b047", 1045290888220914311),
    ("w2w3e1", 17, "ee4c03e6630063f1", 1045290888220914311),
    ("w2w3e2", 17, "c081669432887199", 1045290888220914311),
    ("w2w5", 17, "e43059b475aaab69", 965573094937142505),
    ("w2w5e1", 17, "6caf1a8dc8d1012f", 965573094937142505),
    ("w2w5e2", 17, "c16ab5c4fa2a538f", 965573094937142505),
    ("w2w7", 17, "42cef7d7f276acd5", 1369391612108267552),
    ("w2w7e1", 17, "9eebd2f465087e5a", 1369391612108267552),
    ("w2w7e2", 17, "6cc1fd232ca099b6", 1369391612108267552),
    ("w3", 17, "4e68e447a78af3d1", 23293232314597029),
    ("w3w13", 17, "8ae096b7ac3a456b", 1093605821257973851),
    ("w3w3", 17, "40815ff618985410", 1296328817087867143),
    ("w3w3e1", 17, "ba513082740de1c7", 1296328817087867143),
    ("w3w3e2", 17, "41c2734824782edb", 1296328817087867143),
    ("w3w5", 17, "1ff810b0afb096a6", 1725448133598538644),
    ("w3w5e1", 17, "41658aa65d89abd1", 1725448133598538644),
    ("w3w7", 17, "0a701c4d476314d9", 1884880442689936372),
    ("w3w7e1", 17, "73c1cddfbbe25e09", 1884880442689936372),
    ("w5", 17, "c7438f1c5682269f", 851322476093754992),
    ("w5e2", 17, "f933f0fb8112eda0", 851322476093754992),
    ("w5w7", 17, "9e9459014988f803", 1975992092627836961),
    ("w7", 17, "8d552a4b8ea6ae3b", 1079227164027460697),
    ("a17", 19, "3b3ef532612141b8", 1644456441661867742),
];

fn digest(table: &str) -> String {
    Sha256::digest(table)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The status of `verify` on a table, and all that it says.
fn verdict(table: &str) -> (i32, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, table).unwrap();
    let output = modpoly("verify").arg(file.path()).output().unwrap();
    (output.status.code().unwrap(), text([output.stdout, output.stderr].concat()))
}

#[test]
fn each_table_is_the_published_one_and_is_named() {
    for &(name, level, expected, _) in TABLES {
        let table = answer(&format!("compute {level} --invariant {}", name.to_uppercase()));
        assert_eq!(digest(&table), expected, "{name}");
        let (status, report) = verdict(&table);
        let says = |words: String| report.contains(&words);
        let is_named =
            says(format!("invariant {name},")) || says(format!("polynomial of: {name}\n"));
        assert!(status == 0 && is_named, "{name}: {report}");
    }
}

#[test]
fn a_changed_digit_is_found() {
    for arguments in ["compute 2 --invariant a47", "compute 17 --invariant w2w5e1", "canonical 11"]
    {
        let table = answer(arguments);
        let (status, report) = verdict(&format!("{}1\n", table.trim_end()));
        assert_eq!(status, 1, "{arguments}: {report}");
    }
}

#[test]
fn relations_to_j_are_the_published_ones() {
    let field = Fp64::new((1 << 61) - 1).unwrap();
    let power = |base: i64, exponent: usize| field.pow_u64(&field.int(base), exponent as u64);
    for &(name, _, _, expected) in TABLES {
        let terms = JRelation::new(name.parse().unwrap()).unwrap().terms();
        let values = terms.map(|(i, j, c)| {
            field.mul(&field.reduce(&c), &field.mul(&power(12345, i), &power(67891, j)))
        });
        assert_eq!(
            values.fold(field.zero(), |a, b| field.add(&a, &b)),
            field.int(expected),
            "{name}"
        );
    }
}

#[test]
fn other_levels_rings_and_canonical_polynomials_are_the_known_ones() {
    for (arguments, expected) in [
        ("compute 5 --invariant f3", "d6f0e2347f542d77"),
        ("compute 37 --invariant f4", "cb6e383fe2051b19"),
        ("compute 37 --invariant f8", "b37cfc5f4466511b"),
        ("compute 2 --invariant w3w3e2", "34d2252a57b78c77"),
        ("compute 3 --invariant w2w13e1", "224c4044793e7bd8"),
        ("compute 43 --mod 2 --invariant a71", "39aa6de9cd0b876d"),
        ("eval 47 --mod 2^255-19 --at 12345 --invariant w5w7 --format coeffs", "dcaf852c06fe2c10"),
        ("canonical 2", "a352bc0f1b5950aa"),
        ("canonical 11", "f42a0e597d2170c0"),
        ("canonical 37", "0a89e679e767a399"),
    ] {
        assert_eq!(digest(&answer(arguments)), expected, "{arguments}");
    }
    // Schläfli's equation.
    assert_eq!(answer("compute 3 --invariant f3"), "[4,0] 1\n[3,3] -1\n[1,1] 8\n");
}

#[test]
fn tables_come_back_from_every_format() {
    let directory = tempfile::tempdir().unwrap();
    for job in [
        "canonical 11",
        "canonical 3",
        "canonical 23 --mod 1000",
        "compute 13 --invariant a11 --mod 101",
    ] {
        let table = answer(job);
        for extension in ["txt", "dbz", "json", "bin", "gp", "sage", "m"] {
            let path = directory.path().join(format!("table.{extension}"));
            printed(modpoly(job).arg("-o").arg(&path));
            assert_eq!(printed(modpoly("convert").arg(&path)), table, "{job}, {extension}");
        }
    }
}

#[test]
fn shards_merge_to_the_same_table() {
    for job in ["compute 43 --invariant w5w7", "compute 23 --invariant canonical --mod 97"] {
        let directory = tempfile::tempdir().unwrap();
        printed(modpoly(job).args(["--shard", "1/2", "--workdir"]).arg(directory.path()));
        assert_ne!(fs::read_dir(&directory).unwrap().count(), 0);
        assert_eq!(printed(modpoly(job).arg("--workdir").arg(directory.path())), answer(job));
    }
}

#[test]
fn what_is_not_computed_is_named_or_refused() {
    for (name, what) in
        [("a11", "Atkin modular polynomial of level 11"), ("w2w5", "between j and w2w5")]
    {
        let (status, report) = verdict(&answer(&format!("invariants {name}")));
        assert!(status == 2 && report.contains(what), "{report}");
    }
    for arguments in ["compute 3 --invariant w2w5e1", "compute 4 --invariant w3", "canonical 9"] {
        let output = modpoly(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(text(output.stderr).contains("must be"));
    }
    assert!(
        answer("invariants")
            .lines()
            .any(|line| line.starts_with("w2w5e1 ") && line.contains("2, 3, 5"))
    );
}
