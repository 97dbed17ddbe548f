//! Input as people have it, and the ways to name the output.

use std::fs;

use tempfile::tempdir;

use crate::{answer, modpoly, printed, text};

#[test]
fn rational_values_and_roots() {
    for (arguments, expected) in [
        ("eval 5 --at -122023936/161051 --roots", "-52893159101157376/11\n-4096/11\n"),
        ("eval 2 --at -3375 --roots", "-3375\n-3375\n16581375\n"),
        ("eval 3 --at 0 --roots", "-12288000\n-12288000\n-12288000\n0\n"),
        ("eval 2 --at 1/2 --roots", ""),
        ("eval 1 --at 2^-1 --format coeffs", "1/2\n-1\n"),
        ("eval 1 --at 1/3 --mod 100", "99*Y + 67\n"),
        ("eval 1 --at 6/3 --mod 9", "8*Y + 2\n"),
        ("eval 1 --at Mod(3,101)", "100*Y + 3\n"),
        ("eval 1 --at Mod(2,7)*t --field Mod(1,7)*t^2+Mod(1,7)", "6*Y + 2*t\n"),
        (
            "eval 2 --at -1/2 --derivatives",
            "Y^3 - 650977/4*Y^2 + 17455227369/2*Y - 1259746992324001/8\n\
             1489*Y^2 + 40771887*Y + 34992648003/4\n\
             -2*Y^2 + 2976*Y - 324003\n",
        ),
    ] {
        assert_eq!(answer(arguments), expected, "{arguments}");
    }
    let record = answer("eval 5 --at -8192/22 --roots --format json");
    assert!(record.contains(r#""at":"-4096/11""#) && record.contains(r#"["-122023936/161051"]"#));
}

#[test]
fn names_take_any_case_and_aliases_and_the_last_flag_wins() {
    for (typed, plain) in [
        ("compute 5 --invariant Weber", "compute 5 --invariant weber"),
        ("compute 5 --invariant f --format PARI", "compute 5 --invariant weber --format gp"),
        ("compute 2 --invariant G2 --method Q-expansion", "compute 2 --invariant gamma2"),
        ("compute 2 --format poly", "compute 2 --format gp"),
        ("hilbert -15 --format JSON", "hilbert -15 --format json"),
        ("hilbert -15 --format pari -o -", "hilbert -15"),
        ("completions Bash", "completions bash"),
        ("compute 2 --mod 5 -q --mod 7 -q --threads 2 --threads 1", "compute 2 --mod 7"),
    ] {
        assert_eq!(answer(typed), answer(plain), "{typed}");
    }
    assert!(answer("completions bash").contains("j gamma2 weber canonical f2"));
    assert!(answer("completions bash").contains("auto direct crt descent qexp"));
}

#[test]
fn every_command_writes_to_a_file_in_the_format_of_its_extension() {
    let directory = tempdir().unwrap();
    for (arguments, name, implied) in [
        ("eval 2 --at 0", "a.JSON", " --format json"),
        ("eval 2 --at 0 --format poly", "b.json", ""),
        ("hilbert -15", "c.txt", ""),
        ("graph 2 --mod 37", "d.svg", " --format svg"),
        ("isogeny 2 --mod 7 --curve 0,1 --seed 1", "e.json", " --format json"),
        ("count --mod 7 --curve 0,1", "f.json", ""),
        ("completions fish", "g", ""),
    ] {
        let path = directory.path().join(name);
        assert_eq!(printed(modpoly(arguments).arg("-o").arg(&path)), "");
        assert_eq!(fs::read_to_string(path).unwrap(), answer(&format!("{arguments}{implied}")));
    }
    let kept = directory.path().join("c.txt");
    assert!(!modpoly("hilbert -5 -o").arg(&kept).output().unwrap().status.success());
    assert_eq!(fs::read_to_string(kept).unwrap(), answer("hilbert -15"));
    let early = modpoly("hilbert -5 -o no/such/directory").output().unwrap();
    assert!(text(early.stderr).contains("no/such/directory"));
}

#[test]
fn verify_reports_each_file_and_ends_with_the_worst_status() {
    let (directory, table) = (tempdir().unwrap(), answer("compute 2"));
    fs::write(directory.path().join("good"), &table).unwrap();
    fs::write(directory.path().join("bad"), table.replace("40773375", "40773377")).unwrap();
    let run = |files: &str| {
        let output = modpoly(&format!("verify {files}")).current_dir(&directory).output().unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    };
    assert!(run("good").1.starts_with("correct: "));
    assert_eq!((run("good good").0, run("bad good").0), (0, 1));
    let (status, report, errors) = run("missing bad good");
    assert!(report.starts_with("bad: ") && report.contains("\ngood: correct: "), "{report}");
    assert!(status == 2 && errors.starts_with("error: missing: "), "{errors}");
}

#[test]
fn the_field_that_a_refusal_shows_is_accepted() {
    for (request, modulus, prime, start) in [
        ("eval 2 --at 1 --roots", "101^2", "101", "t^2"),
        ("isogeny 3 --rational --curve 1,0,0,0,1", "2^8", "2", "t^8"),
        ("eval 2 --at 67*i+304", "431", "431", "i^2 + 1"),
        ("eval 2 --at 67*i+304 --roots", "13", "13", "i^2"),
        ("eval 2 --at a", "7^3", "7", "a^3"),
        ("eval 2 --at z3", "7", "7", "z3^3"),
        ("count --curve 1,w", "13", "13", "w^2"),
    ] {
        let message = text(modpoly(&format!("{request} --mod {modulus}")).output().unwrap().stderr);
        let field =
            message.split("--field '").nth(1).expect(&message).trim_end_matches(['\'', '\n']);
        assert!(field.starts_with(start), "{message}");
        assert!(
            modulus == prime || message.contains(&format!("--mod {prime} --field")),
            "{message}"
        );
        printed(modpoly(request).args(["--mod", prime, "--field", field]));
    }
}

#[test]
fn the_variable_is_never_the_letter_of_the_field() {
    for (letter, value, kernel) in
        [("x", "Y", "Z"), ("X", "Y", "Z"), ("y", "x", "x"), ("Y", "X", "x")]
    {
        let field = format!("--mod 7 --field {letter}^2+1");
        let output = modpoly(&format!("eval 1 {field} --at {letter}")).output().unwrap();
        assert_eq!(text(output.stdout), format!("6*{value} + {letter}\n"));
        assert_eq!(text(output.stderr).contains("ffgen"), letter == "x");
        let isogeny = answer(&format!("isogeny 2 {field} --curve 1,0"));
        assert!(isogeny.contains(&format!("kernel polynomial: {kernel}")), "{isogeny}");
    }
}
