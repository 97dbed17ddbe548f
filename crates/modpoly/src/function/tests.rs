use std::{fs, path::Path};

use super::*;

/// Where one function is the very subject, and which.
const SUBJECTS: [(&str, &[&str]); 12] = [
    // The classical polynomial, which has every level.
    ("polynomial/layout.rs", &["J"]),
    // Whether a job is one that the isogeny graph can serve.
    ("job/mod.rs", &["J"]),
    // A script's frame, before its invariant is known.
    ("uses/io/reader/script.rs", &["J"]),
    // Class polynomials descend from Weber's, whose roots are powers of f. Volcanoes are those of j.
    ("uses/hilbert/", &["J", "Gamma2", "Weber"]),
    ("cm/", &["J", "Weber", "F3"]),
    // The one table without symmetry.
    ("uses/io/assemble.rs", &["Canonical"]),
    // Both relate another function to j.
    ("polynomial/relation.rs", &["J"]),
    ("method/qexp/canonical.rs", &["J"]),
    // Charles and Lauter's algorithms work on j-invariants.
    ("method/direct/", &["J"]),
    ("method/crt/", &["J"]),
    // The jobs whose times are measured.
    ("uses/tune.rs", &["J", "Weber"]),
    // The tables that descent passes through, whatever its goal.
    ("method/descent/", &["Weber", "Gamma2"]),
];

/// Each line of code outside this folder and outside tests, with its file.
fn code_lines(root: &Path, path: &Path, lines: &mut Vec<(String, String)>) {
    let name = path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
    if name == "function" || path.file_stem().is_some_and(|stem| stem == "tests") {
        return;
    }
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            code_lines(root, &entry.unwrap().path(), lines);
        }
    } else if name.ends_with(".rs") {
        let text = fs::read_to_string(path).unwrap();
        let code = text.lines().take_while(|line| !["mod tests {", "#[test]"].contains(line));
        let code = code.filter(|line| !line.trim_start().starts_with("//"));
        lines.extend(code.map(|line| (name.clone(), line.to_owned())));
    }
}

#[test]
fn no_other_folder_asks_which_function_it_has() {
    let (root, mut lines) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new());
    code_lines(&root, &root, &mut lines);
    assert!(lines.len() > 5000);
    let variants: Vec<_> = Invariant::ALL.iter().map(|variant| format!("{variant:?}")).collect();
    for (file, line) in lines {
        for rest in line.split("Invariant::").skip(1) {
            let word = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            let is_subject = SUBJECTS
                .iter()
                .any(|(path, names)| file.starts_with(path) && names.contains(&word));
            // The empty word is an import of `*` or of a list.
            let is_variant = word.is_empty() || variants.iter().any(|variant| variant == word);
            assert!(is_subject || !is_variant, "{file} should read the descriptor: {line}");
        }
    }
}

#[test]
fn names_and_codes_lead_back_and_the_released_ones_stay() {
    for &invariant in Invariant::ALL {
        for name in invariant.descriptor().aliases.iter().chain([&invariant.name()]) {
            assert_eq!(Invariant::from_name(&name.to_uppercase()), Some(invariant));
        }
        assert_eq!(Invariant::from_code(invariant.code()), Some(invariant));
    }
    let stored = Invariant::ALL.iter().map(|invariant| (invariant.code(), invariant.name()));
    assert!(stored.take(3).eq([(0, "j"), (1, "gamma2"), (2, "weber")]));
    let message = "h".parse::<Invariant>().unwrap_err().to_string();
    assert!(message.contains("unknown invariant `h`: use j, gamma2, weber, canonical, f2,"));
}

/// At τ = i, where j is 1728. Every factor is summed as a real series.
#[test]
fn series_relation_and_weber_form_agree() {
    for &invariant in Invariant::ALL {
        let Descriptor { series, sparsity, height, weber, .. } = invariant.descriptor();
        let Some(HeightProof { j, .. }) = height.proof else { continue };
        let nome = (-std::f64::consts::TAU / f64::from(j.pole_order())).exp();
        let sum = |factor: Factor| {
            factor.coefficients(30).iter().rev().fold(0.0, |sum, &c| sum * nome + c as f64)
        };
        let unit: f64 = series.factors().map(|(factor, power)| sum(factor).powi(power)).product();
        assert!((j.at(unit.powi(*sparsity as i32) / nome) - 1728.0).abs() < 1e-8, "{invariant}");
        if let Some(WeberForm { norm, power }) = *weber {
            assert_eq!(power as usize * sparsity, if norm { 3 } else { 24 });
        }
    }
}
