//! `cross`: ARM Linux under emulation, clippy for macOS and Windows, and the oldest Rust.

use std::{
    collections::BTreeMap,
    env,
    ffi::OsString,
    fs,
    path::Path,
    process::{Command, Stdio},
};

use crate::{
    Result, answers,
    shell::{Run, cargo, command, release_binary},
    toolchain::{ARM_LINUX, MACOS, Toolchain, WINDOWS, compile_with},
};

const QEMU: &str = "qemu-aarch64";
const QEMU_OPTIONS: &str = "-L /usr/aarch64-linux-gnu";
pub(crate) const GCC: &str = "aarch64-linux-gnu-gcc";

/// One for each method that has checkpoints.
const RESUMED: [&str; 3] = ["compute 37", "compute 13 --method crt", "compute 6"];

/// Gives a command with some arguments.
type Modpoly<'a> = &'a dyn Fn(&str) -> Command;

type Files = BTreeMap<OsString, Vec<u8>>;

pub(crate) fn run() -> Result {
    for program in [QEMU, GCC] {
        command(program, "--version").text().map_err(|error| {
            format!("{error}\nInstall qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.")
        })?;
    }
    let toolchain = Toolchain::with_targets(&[ARM_LINUX, MACOS, WINDOWS])?;
    toolchain.cargo("check --locked --workspace --all-features").run()?;
    needs_no_c_compiler()?;
    // Clippy covers the libraries below these. mimalloc would need each system's own C compiler.
    let crates = "-p modpoly-cli -p modpoly-py --no-default-features";
    let clippy = format!("clippy --locked {crates} --target {MACOS} --target {WINDOWS}");
    toolchain.cargo(&clippy).args(["--", "-D", "warnings"]).env("PYO3_NO_PYTHON", "1").run()?;
    on_arm(&toolchain)
}

fn needs_no_c_compiler() -> Result {
    let tree = "tree --locked -p modpoly-cli --no-default-features --target all --edges no-dev";
    if cargo(tree).arg("--prefix=none").text()?.lines().any(|line| line.starts_with("cc v")) {
        return Err("without its default features the command still depends on the crate cc".into());
    }
    Ok(())
}

fn on_arm(toolchain: &Toolchain) -> Result {
    // A test of the command makes Cargo build that too, on the same dependencies as the kernels' tests.
    let targets = format!("-p ff-ext -p modpoly-cli --lib --test curves --target {ARM_LINUX}");
    let mut tests = toolchain.cargo(&format!("test --locked --quiet {targets} -- simd:: compact"));
    compile_with(&mut tests, ARM_LINUX, GCC);
    tests.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", format!("{QEMU} {QEMU_OPTIONS}"));
    tests.run()?;

    let emulated = |arguments: &str| {
        let mut qemu = command(QEMU, QEMU_OPTIONS);
        qemu.arg(toolchain.builds.join(ARM_LINUX).join("debug/modpoly"));
        qemu.args(arguments.split_whitespace()).env_remove("MODPOLY_SIMD");
        qemu
    };
    let report = emulated("compute 5 --verbose").stdout(Stdio::null()).output()?.stderr;
    let report = String::from_utf8_lossy(&report);
    if !report.contains("instruction set: neon") {
        return Err(format!("the command does not run on NEON:\n{report}").into());
    }
    answers::check(emulated)?;

    let binary =
        env::var_os("MODPOLY").map_or_else(release_binary, |path| Ok(fs::canonicalize(path)?))?;
    let native = |arguments: &str| command(&binary, arguments);
    for job in RESUMED {
        let expected = resume(job, &native, &native)?;
        if resume(job, &native, &emulated)? != expected
            || resume(job, &emulated, &native)? != expected
        {
            return Err(format!("`{job}` has another result or other checkpoints on ARM").into());
        }
    }
    println!("work directories move to ARM and back");
    Ok(())
}

/// The result and the files of a job that one command begins and another finishes.
fn resume(job: &str, first: Modpoly, second: Modpoly) -> Result<(Vec<u8>, Files)> {
    let directory = tempfile::tempdir()?;
    first(&format!("{job} --shard 0/2 --workdir")).arg(directory.path()).run()?;
    if files(directory.path())?.is_empty() {
        return Err(format!("a shard of `{job}` left no checkpoint").into());
    }
    let output = second(&format!("{job} --workdir")).arg(directory.path()).output()?;
    // A checkpoint that is not accepted draws a warning.
    if !output.status.success() || !output.stderr.is_empty() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(format!("`{job}` does not resume ({}): {message}", output.status).into());
    }
    Ok((output.stdout, files(directory.path())?))
}

fn files(directory: &Path) -> Result<Files> {
    let read = |entry: fs::DirEntry| Ok((entry.file_name(), fs::read(entry.path())?));
    fs::read_dir(directory)?.map(|entry| read(entry?)).collect()
}
