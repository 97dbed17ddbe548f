//! The commands that walk the isogeny graph.

use serde_json::Value;

use super::{answer, modpoly};

const FIELD: &str = "--mod 431 --field i^2+1";

fn words(text: &str) -> Vec<String> {
    text.lines().map(|line| line.replace(' ', "")).collect()
}

#[test]
fn a_path_retraces_a_walk() {
    let start = words(&answer("supersingular --mod 2^61-1 --field i^2+1 --seed 1")).remove(0);
    let field = format!("--mod 2^61-1 --field i^2+1 --at {start}");
    assert_eq!(answer(&format!("describe {field} --only supersingular")), "true\n");
    for (level, steps) in [(2, 14), (3, 7), (7, 3)] {
        let walk = answer(&format!("walk {level} {field} --steps {steps} --seed 2"));
        let end = words(&walk).pop().unwrap();
        let path = answer(&format!("path {field} --to {end} --degree {level}^{steps}"));
        assert!(path.lines().eq(walk.lines().map(|j| format!("{level} {j}"))), "{path}");
        let none = modpoly(&format!("path {field} --to {end} --degree 5")).output().unwrap();
        assert_eq!((none.status.code(), none.stdout.len()), (Some(1), 0));
    }
}

#[test]
fn a_digit_chooses_among_the_roots() {
    let roots = answer(&format!("eval 3 {FIELD} --at 19 --roots"));
    let steps: String =
        (0..4).map(|d| answer(&format!("walk 3 {FIELD} --at 19 --digits {d}"))).collect();
    assert_eq!(steps, roots);
    let output = modpoly(&format!("walk 3 {FIELD} --at 19 --digits 0,3")).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn a_volcano_and_a_class_of_discriminant_minus_23() {
    // 4·59 = 12² + 23·2², and both orders have class number 3.
    let curve = "--mod 59 --curve 56,6";
    assert_eq!(answer(&format!("volcano 2 {curve}")), "height 1\ndepth 0\ncrater 3\nvertices 6\n");
    assert_eq!(answer(&format!("isogenous {curve}")).lines().count(), 6);
    assert!(answer(&format!("volcano 2 {curve} --format svg")).contains("<svg"));
    let facts: Value =
        serde_json::from_str(&answer(&format!("describe {curve} --format json"))).unwrap();
    assert_eq!((&facts["discriminant"], &facts["order"]), (&"-23".into(), &"48".into()));
}

#[test]
fn a_composite_degree_gives_the_cyclic_kernels() {
    // All of E[12] is rational, and it has 24 cyclic subgroups of order 12.
    let kernels = answer(&format!("isogeny 12 {FIELD} --curve 1,0 --rational --format kernels"));
    assert_eq!(kernels.lines().count(), 24);
    let line = |flag: &str| {
        answer(&format!("isogeny 7 --mod 419 --curve 1,0 --rational --format kernels{flag}"))
    };
    let mut both = [line(" --eigenvalue 1"), line(" --eigenvalue -1")];
    both.sort();
    assert_eq!(both.concat(), line(""));
}
