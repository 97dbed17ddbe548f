//! `semver`: the libraries against their released API, by cargo-semver-checks.

use std::{path::Path, process::Stdio};

use crate::{
    Result,
    shell::{Run, cargo, target_directory},
    standalone::LIBRARIES,
};

pub(crate) const NEWEST_RELEASE: &str = "8646d4770523668a47bc881034d02a28a92ce4ba";

/// Each released commit, with the libraries that it lacks.
const RELEASES: [(&str, &[&str]); 2] = [
    ("fd894d2881b01940ae469db6df3bbc9a3b3b3ff4", &["quadratic-order", "ec-count", "isogeny-graph"]),
    (NEWEST_RELEASE, &["quadratic-order", "isogeny-graph"]),
];

/// With all features alone, an item that has moved behind one would pass.
const FEATURES: [&str; 2] = ["--all-features", "--only-explicit-features"];

/// These are re-exported from `ff-ext`, and the tool cannot follow an item into another crate.
/// `crates/modpoly/tests/released_api.rs` uses their whole released API instead.
const MOVED: [&str; 2] = ["struct modpoly::CancelToken", "struct modpoly::Progress"];

/// The exit status of a check that ran to its end and found breaks.
const LINTS_FAILED: i32 = 100;

pub(crate) fn run() -> Result {
    cargo("semver-checks --version")
        .run()
        .map_err(|_| "cargo-semver-checks is missing; .ci/run shows how to install it")?;
    let builds = target_directory()?.join("semver-builds");
    for (release, lacking) in RELEASES {
        for name in LIBRARIES.iter().filter(|name| !lacking.contains(name)) {
            FEATURES.iter().try_for_each(|features| compare(name, release, features, &builds))?;
        }
    }
    Ok(())
}

fn compare(name: &str, release: &str, features: &str, builds: &Path) -> Result {
    // Named a minor release, so that a break fails whatever the version numbers say.
    let options = format!("--release-type minor {features} --color never");
    let output = cargo(&format!("semver-checks -p {name} --baseline-rev {release} {options}"))
        // The tool gives each side of each comparison a target directory, and would build the
        // dependencies anew in every one.
        .env("CARGO_BUILD_BUILD_DIR", builds)
        .stderr(Stdio::inherit())
        .output()?;
    let report = String::from_utf8_lossy(&output.stdout);
    if output.status.code() == Some(LINTS_FAILED) && finds_only_the_moved(&report) {
        println!("{name} passes: the two structs that the tool misses are re-exports");
        return Ok(());
    }
    print!("{report}");
    if !output.status.success() {
        return Err(format!("{name} with {features} does not pass against {release}").into());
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
