//! `semver`: the libraries against their released API, by cargo-semver-checks.

use std::process::Stdio;

use crate::{
    Result,
    shell::{Run, cargo},
    standalone::LIBRARIES,
};

pub(crate) const RELEASE: &str = "fd894d2881b01940ae469db6df3bbc9a3b3b3ff4";

/// These are younger than the release, and so have no baseline.
const UNRELEASED: [&str; 1] = ["ec-count"];

/// These are re-exported from `ff-ext`, and the tool cannot follow an item into another crate.
/// `crates/modpoly/tests/released_api.rs` uses their whole released API instead.
const MOVED: [&str; 2] = ["struct modpoly::CancelToken", "struct modpoly::Progress"];

/// The exit status of a check that ran to its end and found breaks.
const LINTS_FAILED: i32 = 100;

pub(crate) fn run() -> Result {
    cargo("semver-checks --version").run().map_err(
        |_| "cargo-semver-checks is missing: cargo install --locked --debug cargo-semver-checks",
    )?;
    for name in LIBRARIES.iter().filter(|name| !UNRELEASED.contains(name)) {
        // Named a minor release, so that a break fails whatever the version numbers say.
        let options = "--release-type minor --all-features --color never";
        let output = cargo(&format!("semver-checks -p {name} --baseline-rev {RELEASE} {options}"))
            .stderr(Stdio::inherit())
            .output()?;
        let report = String::from_utf8_lossy(&output.stdout);
        if output.status.success() {
            print!("{report}");
        } else if output.status.code() == Some(LINTS_FAILED) && finds_only_the_moved(&report) {
            println!("{name} passes: the two structs that the tool misses are re-exports");
        } else {
            print!("{report}");
            return Err(format!("{name} does not pass against the release {RELEASE}").into());
        }
    }
    Ok(())
}

/// Whether the one failure in a report is that exactly the [`MOVED`] are missing.
fn finds_only_the_moved(report: &str) -> bool {
    let failures: Vec<_> = report.split("--- failure ").skip(1).collect();
    let [failure] = failures[..] else { return false };
    let places = failure.lines().skip_while(|line| *line != "Failed in:").skip(1);
    let mut items: Vec<_> = places
        .take_while(|line| !line.is_empty())
        .map(|line| line.split_once(", previously in ").map_or(line, |(item, _)| item).trim())
        .collect();
    items.sort_unstable();
    failure.starts_with("struct_missing:") && items == MOVED
}

#[test]
fn the_exception_covers_two_items_under_one_lint() {
    let failure = |lint: &str, names: &[&str]| {
        let line = |name| format!("  struct modpoly::{name}, previously in file src/lib.rs:1\n");
        let places: String = names.iter().map(line).collect();
        format!("\n--- failure {lint}: title ---\n\nDescription:\nText.\n\nFailed in:\n{places}")
    };
    let moved = failure("struct_missing", &["Progress", "CancelToken"]);
    assert!(finds_only_the_moved(&moved));
    for report in [
        String::new(),
        failure("struct_missing", &["Progress", "CancelToken", "Job"]),
        failure("struct_missing", &["ProgressBar", "CancelToken"]),
        failure("struct_now_doc_hidden", &["Progress", "CancelToken"]),
        moved + &failure("auto_trait_impl_removed", &["Job"]),
    ] {
        assert!(!finds_only_the_moved(&report), "{report}");
    }
}
