//! What `verify` says of a table, and what `convert` writes about it.

use std::fs;

use crate::{answer, modpoly, text};

/// Level 2 of a function that has no name: 3 more than Atkin's for 11.
const FOREIGN: &str = "[3,0] 1\n[2,0] 16\n[2,1] 6\n[2,2] -1\n[1,0] 74\n[1,1] 55\n[0,0] 76\n";

/// The status, the output and the messages of a command on a table.
fn run(arguments: &str, table: &str) -> (i32, String, String) {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join("t"), table).unwrap();
    let output = modpoly(arguments).current_dir(&directory).output().unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn false_tables() -> [String; 4] {
    [
        answer("compute 2").replace("1488", "1489"),
        answer("compute 3 --mod 1000003").replace("2232", "2233"),
        FOREIGN.to_owned(),
        FOREIGN.replace("[1,0] 74\n", ""),
    ]
}

#[test]
fn no_label_is_written_untested() {
    let mislabelled = answer("compute 2 --format json").replace("1488", "1489");
    for table in false_tables().iter().chain([&mislabelled]) {
        for format in ["json", "bin"] {
            let (status, out, message) = run(&format!("convert t --format {format}"), table);
            assert_eq!((status, out.as_str()), (2, ""), "{table}");
            assert!(message.contains("use a format without one"), "{message}");
        }
    }
    let (status, out, message) = run("convert t --format json", &answer("compute 2"));
    assert_eq!((status, out, message), (0, answer("compute 2 --format json"), String::new()));
}

#[test]
fn formats_without_a_label_convert_any_table_with_a_warning() {
    for table in false_tables() {
        let (status, out, message) = run("convert t", &table);
        assert_eq!((status, &out), (0, &table));
        assert!(message.starts_with("warning: converted as it is"), "{message}");
        for format in ["gp", "sage", "magma"] {
            let (status, script, _) = run(&format!("convert t --format {format}"), &table);
            assert!(status == 0 && !script.contains("invariant"), "{script}");
            assert_eq!(run("convert t", &script).1, table);
        }
    }
    let lacks_a_line = answer("compute 2").replace("[2,1] 1488\n", "");
    assert_eq!(run("convert t", &lacks_a_line).0, 2);
}

#[test]
fn verify_tells_a_damaged_table_from_one_of_another_function() {
    let verdicts = ["wrong: ", "wrong: ", "not recognised: ", "not recognised: "];
    for (table, verdict) in false_tables().iter().zip(verdicts) {
        let (status, out, _) = run("verify t", table);
        assert!(status == 1 && out.starts_with(verdict), "{out}");
        assert_eq!(out.contains("damaged"), verdict == "wrong: ");
    }
}

#[test]
fn the_stated_chance_of_error_is_within_the_randomness_used() {
    let bits = |arguments| {
        let out = run(arguments, &answer("compute 5")).1;
        out.split_once("below 2^-").unwrap().1.split(',').next().unwrap().parse::<u32>().unwrap()
    };
    assert!(bits("verify t") >= 100);
    assert!((32..64).contains(&bits("verify t --seed 1")));
    let out = run("verify t --mod 101", &answer("compute 5")).1;
    assert!(out.contains("probabilistic") && !out.contains("probability: 0"), "{out}");
}
