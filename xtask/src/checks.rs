//! `test`, `unit`, `lint` and `tune`, which are a few calls of cargo each.

use crate::{
    Result,
    shell::{Run, cargo},
};

/// xtask goes alone: its use of proc-macro2 would make the doctests compile every library again.
fn test_workspace(targets: &str) -> Result {
    let crates = "--workspace --exclude benches --exclude modpoly-py --exclude xtask";
    cargo(&format!("test {crates} --all-features {targets}")).run()
}

/// Every crate through its public interface, and the examples in the docs.
pub(crate) fn test() -> Result {
    test_workspace("--test *")?;
    test_workspace("--doc")
}

/// The tests inside the crates, for which each is compiled a second time.
pub(crate) fn unit() -> Result {
    test_workspace("--lib --example foreign_field")?;
    cargo("test -p xtask").run()
}

pub(crate) fn lint() -> Result {
    cargo("fmt --all --check").run()?;
    cargo("check --workspace").run()?;
    cargo("clippy --workspace --all-targets --all-features -- -D warnings").run()?;
    cargo("clippy -p ff-ext --no-default-features -- -D warnings").run()?;
    // That test uses the file formats, which no choice of features may remove.
    cargo("clippy -p modpoly --no-default-features --test stored_files -- -D warnings").run()?;
    cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings").run()?;
    cargo("fmt --manifest-path fuzz/Cargo.toml --check").run()?;
    cargo("clippy --manifest-path fuzz/Cargo.toml -- -D warnings").run()
}

pub(crate) fn tune() -> Result {
    cargo("run --release -p ec-count --features _tune --example tune").run()
}
