//! `count` and `search`.

use std::fs;

use serde_json::{Value, json};

use crate::{answer, modpoly, text};

#[test]
fn count_prints_the_number_of_points() {
    for (curve, order) in [
        ("--mod 1009 --curve 1,2,3,4,5", "1032"),
        ("--mod 2 --field t^7+t+1 --curve 1,0,0,0,t", "128"),
        ("--mod 2^61-1 --curve 12,34 --threads 2", "2305843008626730174"),
        ("--mod 11^12 --curve 0,1", "3138424833600"),
        ("--mod 2^7 --field t^7+t+1 --curve 1,0,0,0,0x2", "128"),
        ("--mod 1000003 --curve [5]", "999762"),
        (
            "--mod 2 --field 0x800000000000000000000000000000000000000c9 \
             --curve 1,1,0,0,0x20A601907B8C953CA1481EB10512F78744A3205FD",
            "11692013098647223345629484885752781378513686403174",
        ),
    ] {
        assert_eq!(answer(&format!("count {curve}")), format!("{order}\n"));
    }
}

#[test]
fn what_could_be_misread_is_refused_or_warned_of() {
    for (command, status, message) in [
        ("count --mod 2^7 --curve 1,0,0,0,0x3", 2, "--field"),
        ("count --mod 2^8 --field t^7+t+1 --curve 1,0,0,0,t", 2, "degree 7"),
        ("count --mod 11^2 --curve 1,t", 2, "--mod 11 --field"),
        ("count --mod 12^2 --curve 1,1", 2, "a prime or its power"),
        ("count --mod 2 --field 0x83 --curve 1,0,0,0,12345678901", 0, "reduced mod 2"),
        ("eval 3 --mod 2 --field 0x83 --at 12345678901", 0, "reduced mod 2"),
        ("isogeny 1 --mod 101 --curve 1,2 --rational", 2, "isomorphisms"),
    ] {
        let output = modpoly(command).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{command}");
        assert!(text(output.stderr).contains(message), "{command}");
    }
    let at = |j| answer(&format!("eval 3 --mod 2 --field 0x83 --at {j}"));
    assert_eq!(at("0x15"), at("t^4+t^2+1"));
    let to =
        |j| answer(&format!("isogeny 2 --mod 2 --field 0x83 --curve [t^4] --rational --to {j}"));
    assert!(to("0x4") == to("t^2") && !to("0x4").is_empty());
}

#[test]
fn a_verbose_count_names_its_shortcut() {
    let output = modpoly("count --mod 2^255+141 --curve -35,98 --verbose").output().unwrap();
    assert_eq!(
        text(output.stdout),
        "57896044618658097711785492504343953926988601245999410324393289900009609504416\n"
    );
    assert!(text(output.stderr).contains("method: complex multiplication"));
}

#[test]
fn search_prints_the_first_curve_as_residues() {
    for (options, modulus, curve, order) in [
        ("--a4 -3", 1009, "1006,4", 967u32),
        ("--a4 -3 --from 4", 1009, "1006,4", 967),
        ("--a4 -3 --from 5 --threads 3", 1009, "1006,8", 1069),
        ("--a4 -3 --from -1004", 1009, "1006,8", 1069),
        ("--a4 1 --cofactor 4 --twist", 2_147_483_647, "1,253", 2_147_498_348),
    ] {
        assert_eq!(
            answer(&format!("search --mod {modulus} {options}")),
            format!("modulus {modulus}\ncurve {curve}\norder {order}\n")
        );
    }
}

#[test]
fn search_writes_json_if_the_format_or_the_extension_says_so() {
    let expected = json!({"version": 1, "modulus": "1009", "curve": ["1006", "4"], "order": "967"});
    let path = format!("{}/search.json", env!("CARGO_TARGET_TMPDIR"));
    crate::printed(modpoly("search --mod 1009 --a4 -3 -o").arg(&path));
    let printed = answer("search --mod 1009 --a4 -3 --format json");
    for json in [printed, fs::read_to_string(path).unwrap()] {
        assert_eq!(serde_json::from_str::<Value>(&json).unwrap(), expected);
    }
}

#[test]
fn a_search_that_cannot_succeed_says_why() {
    for (options, cause) in [
        ("--mod 1001 --a4 1", "use a prime"),
        ("--mod 2 --a4 1", "singular"),
        ("--mod 1009 --a4 t", "--a4"),
        ("--mod 1009 --a4 1 --cofactor 0", "cofactor is 0"),
        ("--mod 1009 --a4 1 --cofactor 600", "smaller cofactor"),
        ("--mod 2^61-1 --a4 1 --cofactor 3 --twist", "does not divide"),
        ("--mod 2^255-19 --a4 0 --cofactor 1000", "six orders"),
    ] {
        let output = modpoly(&format!("search {options}")).output().unwrap();
        let message = text(output.stderr);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{options}");
        assert!(message.contains(cause) && message.lines().count() <= 2, "{options}: {message}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_stopped_search_says_where_to_go_on() {
    use std::process::{Command, Stdio};

    const SIGTERM: u64 = 1 << 14;
    let mut search = modpoly("search --mod 2^127-1 --a4 1 --cofactor 1000000007 --from 77");
    let mut child = search.stderr(Stdio::piped()).spawn().unwrap();
    let id = child.id();
    let catches_it = || {
        let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & SIGTERM != 0
    };
    while !catches_it() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    assert!(Command::new("sh").args(["-c", &format!("kill {id}")]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    let message = text(output.stderr);
    let reached = message.split_once("go on with --from ").expect(&message).1;
    assert!(reached.trim().parse::<u64>().unwrap() >= 77);
    assert_eq!(output.status.code(), Some(1));
}
