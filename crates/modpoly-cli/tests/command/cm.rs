//! `cm`.

use crate::{answer, modpoly, text};

#[test]
fn count_confirms_what_cm_prints() {
    for (options, order) in [
        ("-23 --mod 59", "48"),
        ("-23 --mod 59 --order 72", "72"),
        ("-7 --mod 2 --order 4", "4"),
        ("-11 --mod 3", "3"),
        ("--order 10^20+39", "100000000000000000039"),
    ] {
        let printed = answer(&format!("cm {options}"));
        let words: Vec<_> = printed.split_whitespace().collect();
        let (p, curve) = (words[1], words[3]);
        assert_eq!(printed, format!("modulus {p}\ncurve {curve}\norder {order}\n"));
        assert_eq!(answer(&format!("count --mod {p} --curve {curve}")).trim(), order);
        assert_eq!(answer(&format!("cm {options} --seed 5 --threads 3")), printed);
    }
}

#[test]
fn a_json_file_names_the_discriminant() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("curve.json");
    crate::printed(modpoly("cm --order 13 -o").arg(&path));
    let json: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let expected = serde_json::json!({
        "version": 1, "discriminant": "-3", "modulus": "7", "curve": ["0", "3"], "order": "13",
    });
    assert_eq!(json, expected);
}

#[test]
fn cm_says_what_does_not_fit() {
    for (arguments, cause) in [
        ("cm", "--order N alone"),
        ("cm -23", "--mod P"),
        ("cm --mod 59", "give D"),
        ("cm --mod 59 --order 90", "2√P"),
        ("cm --mod 59 --order 60", "supersingular"),
        ("cm --mod 2^61-1 --order 2^61-1", "D = -9223372036854775803"),
        ("cm -23 --mod 60", "use a prime"),
        ("cm -22 --mod 59", "discriminant"),
        ("cm -23 --mod 5", "supersingular"),
        ("cm -23 --mod 59 --order 50", "48 or 72"),
        ("cm --order (2^1279-1)*(2^2203-1)", "factor"),
    ] {
        let output = modpoly(arguments).output().unwrap();
        let message = text(output.stderr);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments}");
        assert!(message.contains(cause) && message.lines().count() <= 2, "{arguments}: {message}");
    }
}

#[test]
fn any_curve_has_the_order_and_a_root_of_the_class_polynomial() {
    // The first prime is nearly the least, and Weber's polynomial has no root modulo the last.
    for (size, p) in
        [(100_191, "100207"), (120_120, "(2^40+181)^2+120120"), (101_651, "288230414269573169")]
    {
        let [plain, any] =
            ["", " --any"].map(|flag| answer(&format!("cm -{size} --mod {p}{flag}")));
        assert_eq!(plain.lines().last(), any.lines().last());
        let words: Vec<_> = any.split_whitespace().collect();
        let fact = |key| answer(&format!("describe --mod {p} --curve {} --only {key}", words[3]));
        assert_eq!(fact("order").trim(), words[5]);
        assert_eq!(fact("discriminant").trim(), format!("-{size}"));
    }
}

#[test]
fn a_long_job_mentions_the_flag() {
    let output = modpoly("cm -10000019 --mod (2^40+116)^2+10000019").output().unwrap();
    assert!(output.status.success() && text(output.stderr).contains("--any"));
}
