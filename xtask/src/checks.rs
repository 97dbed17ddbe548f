//! `test`, `lint` and `tune`, which are a few calls of cargo each.

use crate::{
    Result,
    shell::{Run, cargo},
};

pub(crate) fn test() -> Result {
    // The examples are left to `lint`: building them would only repeat the doctests' work.
    // xtask goes alone: its use of proc-macro2 would make the doctests compile every library again.
    let crates = "--workspace --exclude benches --exclude modpoly-py --exclude xtask";
    let test = |targets| cargo(&format!("test {crates} --all-features {targets}")).run();
    test("--tests")?;
    test("--doc")?;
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
