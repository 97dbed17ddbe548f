//! `isogeny --rational`. The values are PARI's.

use serde_json::{Value, json};

use crate::{answer, modpoly, text};

#[test]
fn rational_isogenies_come_in_three_formats() {
    let line = "isogeny 2 --mod 101 --curve -1,0 --rational";
    assert_eq!(answer(&format!("{line} --format kernels")), "0, 1\n1, 1\n100, 1\n");
    assert_eq!(answer(line).split("\n\n").count(), 3);
    assert_eq!(answer(&format!("{line} --to 5")), "");
    let block = answer(&format!("{line} --to 1728"));
    let maps = "x map: (x^2 + 100)/(x)\ny map: ((x^2 + 1)*y)/(x^2)\n";
    assert!(block.starts_with("kernel polynomial: x\n") && block.ends_with(maps), "{block}");

    let record: Value =
        serde_json::from_str(&answer(&format!("{line} --to 1728 --format json"))).unwrap();
    let expected = json!([{
        "kernel_polynomial": ["0", "1"],
        "codomain": ["0", "0", "0", "4", "0"],
        "j": "11",
        "x_map": [["100", "0", "1"], ["0", "1"]],
        "y_map": [["1", "0", "1"], [], ["0", "0", "1"]],
    }]);
    assert_eq!((&record["to"], &record["isogenies"]), (&json!("11"), &expected));
}

#[test]
fn bad_requests_name_their_cause() {
    for (arguments, said) in [
        ("7 --to 0", "--rational"),
        ("7 --format kernels", "--rational"),
        ("7 --rational --to t", "--to"),
        ("6", "not prime"),
    ] {
        let output =
            modpoly(&format!("isogeny {arguments} --mod 67 --curve 0,11")).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(text(output.stderr).contains(said), "{arguments}");
    }
}
