//! The project's own commands: `cargo xtask COMMAND`.

mod answers;
mod bench;
mod checks;
mod cross;
#[cfg(unix)]
mod dist;
#[cfg(test)]
mod layers;
#[cfg(test)]
mod links;
mod model;
mod python;
mod semver;
mod shell;
mod slurm;
mod standalone;
mod sweep;
mod toolchain;

use std::process::ExitCode;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: cargo xtask COMMAND
  test                       the tests of the public interfaces and the command, and the doctests
  unit                       the tests inside the crates, and those of the layers and the links
  lint                       rustfmt, cargo check, clippy and rustdoc, with warnings denied
  python                     build the wheel, and run pytest, mypy and ruff in a fresh environment
  semver                     compare the libraries' API with the release; needs cargo-semver-checks
  standalone                 use each crate and install the command, from git and from packages
  slurm                      run cluster/ on a local Slurm, and kill one task
  cross                      test ARM Linux under qemu; check macOS, Windows and the oldest Rust
  model                      model the inner loops for ARM with llvm-mca
  dist                       build the sdist and the wheels for Linux into dist/, and test one
  bench [--full] [SECTION…]  measure beside PARI; --publish also rewrites the figures in the docs
  sweep [SEED] [FAMILY…]     compare answers and times with PARI's on random inputs
  tune                       measure the thresholds of each back end, and print their records
For slurm, cross, bench and sweep, MODPOLY may name the binary.
For cross, model and dist, MODPOLY_TOOLCHAIN may name the directory of a toolchain.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["test"] => checks::test(),
        ["unit"] => checks::unit(),
        ["lint"] => checks::lint(),
        ["python"] => python::run(),
        ["semver"] => semver::run(),
        ["standalone"] => standalone::run(),
        ["slurm"] => slurm::run(),
        ["cross"] => cross::run(),
        ["model"] => model::run(),
        #[cfg(unix)]
        ["dist"] => dist::run(),
        ["bench", ref options @ ..] => bench::run(options),
        ["sweep", ref options @ ..] => sweep::run(options),
        ["tune"] => checks::tune(),
        _ => Err(USAGE.into()),
    };
    result.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
