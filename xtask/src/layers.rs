//! The order of the crates, and of the floors within them, held as tests.

mod floors;
mod paths;

use crate::{shell, standalone::CRATES};

#[test]
fn each_crate_depends_only_on_earlier_ones_and_no_library_on_a_terminal() {
    let metadata = shell::metadata().unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    for (layer, name) in CRATES.iter().enumerate() {
        let package = packages.iter().find(|package| package["name"] == *name).unwrap();
        for dependency in package["dependencies"].as_array().unwrap() {
            let needed = dependency["name"].as_str().unwrap();
            let is_ours = dependency.get("path").is_some();
            assert!(!is_ours || CRATES[..layer].contains(&needed), "{name} depends on {needed}");
            let is_for_terminals = needed.starts_with("clap") || needed == "indicatif";
            assert!(!is_for_terminals || *name == "modpoly-cli", "{name} depends on {needed}");
        }
    }
    // The others are the Python package, `benches` and `xtask`.
    assert_eq!(packages.len(), CRATES.len() + 3, "a new crate needs its place in the order");
}

#[test]
fn the_project_stands_on_its_six_packages() {
    let metadata = shell::metadata().unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let dependencies = || packages.iter().flat_map(|p| p["dependencies"].as_array().unwrap());
    for (user, name, kind) in [
        ("ff-ext", "crypto-bigint", None),
        ("ff-ext", "rand_chacha", None),
        ("ff-ext", "rand_core", None),
        ("ff-ext", "subtle", None),
        ("ff-ext", "proptest", Some("dev")),
        ("benches", "criterion", Some("dev")),
    ] {
        let package = packages.iter().find(|package| package["name"] == user).unwrap();
        let entries = package["dependencies"].as_array().unwrap();
        let entry = entries.iter().find(|entry| entry["name"] == name).expect(name);
        assert!(entry["optional"] == false && entry["rename"].is_null(), "{name}");
        assert_eq!(entry["kind"].as_str(), kind, "{name}");
        assert!(dependencies().all(|entry| entry["rename"] != name), "{name} is an alias");
    }
}
