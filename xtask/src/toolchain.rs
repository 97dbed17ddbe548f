//! The oldest Rust that the workspace supports, with the standard libraries of other systems.

use std::{
    env,
    ffi::OsStr,
    path::{self, PathBuf},
    process::Command,
};

use crate::{
    Result,
    shell::{Run, command, outside_cargo, target_directory},
};

pub(crate) const ARM_LINUX: &str = "aarch64-unknown-linux-gnu";
pub(crate) const X86_LINUX: &str = "x86_64-unknown-linux-gnu";
pub(crate) const MACOS: &str = "aarch64-apple-darwin";
pub(crate) const WINDOWS: &str = "x86_64-pc-windows-msvc";

const VERSION: &str = concat!(env!("CARGO_PKG_RUST_VERSION"), ".0");
const VARIABLE: &str = "MODPOLY_TOOLCHAIN";

pub(crate) struct Toolchain {
    pub(crate) directory: PathBuf,
    /// Where its builds go, so that they replace none of the usual toolchain's.
    pub(crate) builds: PathBuf,
}

impl Toolchain {
    /// The one that the environment names, or else rustup's, which is fetched if need be.
    pub(crate) fn with_targets(targets: &[&str]) -> Result<Self> {
        Self::find(targets).map_err(|cause| {
            let libraries = [X86_LINUX, ARM_LINUX, MACOS, WINDOWS].join(",");
            format!(
                "{cause}\nThis needs Rust {VERSION} with clippy and the targets {}. Without rustup:\n  \
                 micromamba create -y -p DIR -c conda-forge --no-deps rust={VERSION} \
                 rust-std-{{{libraries}}}={VERSION}\n  export {VARIABLE}=DIR",
                targets.join(", ")
            )
            .into()
        })
    }

    fn find(targets: &[&str]) -> Result<Self> {
        let directory = match env::var_os(VARIABLE) {
            Some(directory) => path::absolute(directory)?,
            None => {
                let options = "--no-self-update --profile minimal --component clippy --target";
                let install = format!("toolchain install {VERSION} {options}");
                command("rustup", &install).arg(targets.join(",")).run()?;
                let root =
                    command("rustup", &format!("run {VERSION} rustc --print sysroot")).text()?;
                root.trim_end().into()
            }
        };
        let version = command(directory.join("bin/rustc"), "--version").text()?;
        if !version.starts_with(concat!("rustc ", env!("CARGO_PKG_RUST_VERSION"), ".")) {
            return Err(format!("{} holds {}", directory.display(), version.trim_end()).into());
        }
        match targets.iter().find(|target| !directory.join("lib/rustlib").join(target).is_dir()) {
            Some(target) => Err(format!("{} lacks {target}", directory.display()).into()),
            None => Ok(Self { directory, builds: target_directory()?.join("cross") }),
        }
    }

    pub(crate) fn cargo(&self, arguments: &str) -> Command {
        self.within(command(self.directory.join("bin/cargo"), arguments))
    }

    /// Makes a program use this toolchain.
    pub(crate) fn within(&self, command: Command) -> Command {
        let (mut command, programs) = (outside_cargo(command), self.directory.join("bin"));
        let mut path = programs.clone().into_os_string();
        path.push(":");
        path.push(env::var_os("PATH").unwrap_or_default());
        command.env("PATH", path).env("CARGO_TARGET_DIR", &self.builds);
        command.env("CARGO", programs.join("cargo")).env("RUSTC", programs.join("rustc"));
        command
    }
}

/// Names the C compiler for a target, which also links.
pub(crate) fn compile_with(command: &mut Command, target: &str, compiler: impl AsRef<OsStr>) {
    let target = target.replace('-', "_");
    command.env(format!("CARGO_TARGET_{}_LINKER", target.to_uppercase()), &compiler);
    command.env(format!("CC_{target}"), &compiler);
}
