//! `dist`: the sdist, and wheels for Linux whose command is the executable itself.
//!
//! Maturin puts a module or an executable into a wheel, but not both. Its own `modpoly` is a script that
//! starts Python, and runs on Python's allocator. So each wheel is opened again and completed.

mod licences;

use std::{
    env, fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use crate::{
    Result, answers,
    python::{Environment, PACKAGE},
    shell::{Run, command, root},
    toolchain::{ARM_LINUX, Toolchain, X86_LINUX, compile_with},
};

const TOOLS: &str = "maturin~=1.16 wheel ziglang~=0.17.1";
const GLIBC: &str = "2.28";
const NAME: &str = concat!("modpoly-", env!("CARGO_PKG_VERSION"));

/// Both together, so that the executable and the module share one build of the libraries.
const CRATES: &str = "-p modpoly-cli -p modpoly-py";

pub(crate) fn run() -> Result {
    let toolchain = Toolchain::with_targets(&[X86_LINUX, ARM_LINUX])?;
    let (tools, out) = (Environment::new()?, root().join("dist"));
    tools.python(&format!("-m pip install --quiet {TOOLS}")).run()?;
    let mut sdist = toolchain.within(tools.python("-m maturin sdist --out"));
    sdist.arg(&out).current_dir(root()).run()?;
    for target in [X86_LINUX, ARM_LINUX] {
        let wheel = wheel(&toolchain, &tools, target, &out)?;
        if target.starts_with(env::consts::ARCH) && cfg!(target_os = "linux") {
            test(&wheel)?;
        }
    }
    Ok(())
}

fn wheel(toolchain: &Toolchain, tools: &Environment, target: &str, out: &Path) -> Result<PathBuf> {
    let scratch = tempfile::tempdir()?;
    let (plain, opened) = (scratch.path().join("plain"), scratch.path().join(NAME));
    let options = format!("--locked --profile python --target {target}");
    let mut executable = toolchain.cargo(&format!("build {options} {CRATES} --bin modpoly"));
    let tag = format!("manylinux_{}", GLIBC.replace('.', "_"));
    let mut module = toolchain
        .within(tools.python(&format!("-m maturin build {options} --compatibility {tag} --out")));
    module.arg(&plain).current_dir(root());
    let compiler = zig(toolchain, tools, target)?;
    for build in [&mut executable, &mut module] {
        compile_with(build, target, &compiler);
        build.run()?;
    }

    let plain = fs::read_dir(plain)?.next().ok_or("maturin made no wheel")??;
    tools.python("-m wheel unpack --dest").arg(scratch.path()).arg(plain.path()).text()?;
    let (about, scripts) =
        (opened.join(format!("{NAME}.dist-info")), opened.join(format!("{NAME}.data/scripts")));
    fs::remove_file(about.join("entry_points.txt"))?;
    fs::create_dir_all(&scripts)?;
    fs::copy(toolchain.builds.join(target).join("python/modpoly"), scripts.join("modpoly"))?;
    licences::copy(toolchain, target, &about.join("licenses"))?;
    tools.python("-m wheel pack --dest-dir").arg(out).arg(opened).run()?;
    Ok(out.join(plain.file_name()))
}

/// A C compiler and linker for the old glibc: what `maturin --zig` uses, but for Cargo too.
fn zig(toolchain: &Toolchain, tools: &Environment, target: &str) -> Result<PathBuf> {
    let (python, maturin) = (tools.program("python"), tools.program("maturin"));
    let system = target.replace("-unknown", "");
    let script = format!(
        "#!/bin/sh\nCARGO_ZIGBUILD_PYTHON_PATH='{}' exec '{}' zig cc -- -target {system}.{GLIBC} \
         -fno-sanitize=all \"$@\"\n",
        python.display(),
        maturin.display()
    );
    // Cargo builds everything anew if the linker's path changes.
    let path = toolchain.builds.join(format!("zigcc-{target}"));
    fs::create_dir_all(&toolchain.builds)?;
    fs::write(&path, script)?;
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755))?;
    Ok(path)
}

fn test(wheel: &Path) -> Result {
    let environment = Environment::new()?;
    environment.python("-m pip install --quiet --no-index").arg(wheel).run()?;
    let modpoly = environment.program("modpoly");
    if !fs::read(&modpoly)?.starts_with(b"\x7fELF") {
        return Err("the wheel's command is not the executable".into());
    }
    answers::check(|arguments| command(&modpoly, arguments))?;
    answers::check(|arguments| environment.python(&format!("-m modpoly {arguments}")))?;
    environment.python("-m pip install --quiet pytest").run()?;
    let tests = root().join(PACKAGE).join("tests/test_package.py");
    environment.python("-m pytest -q -p no:cacheprovider").arg(tests).run()
}
