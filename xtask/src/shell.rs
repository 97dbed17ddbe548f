//! Running other programs.

use std::{
    env,
    ffi::OsStr,
    io::Read,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::Result;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

/// A program, run at the root, with arguments that are separated by spaces.
pub(crate) fn command(program: impl AsRef<OsStr>, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(root());
    command
}

pub(crate) fn cargo(arguments: &str) -> Command {
    outside_cargo(command(env::var_os("CARGO").unwrap_or("cargo".into()), arguments))
}

/// Drops the variables that describe xtask. Build scripts would see them change, and rebuild.
pub(crate) fn outside_cargo(mut command: Command) -> Command {
    for (name, _) in env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            command.env_remove(name);
        }
    }
    command
}

fn describe(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
}

pub(crate) trait Run {
    /// Runs to a successful end.
    fn run(&mut self) -> Result;

    /// Runs to a successful end, and returns what was printed.
    fn text(&mut self) -> Result<String>;
}

impl Run for Command {
    fn run(&mut self) -> Result {
        self.stdout(Stdio::inherit()).text().map(drop)
    }

    fn text(&mut self) -> Result<String> {
        let output = self
            .stderr(Stdio::inherit())
            .output()
            .map_err(|error| format!("{}: {error}", describe(self)))?;
        if !output.status.success() {
            return Err(format!("{}: {}", describe(self), output.status).into());
        }
        Ok(String::from_utf8(output.stdout)?)
    }
}

pub(crate) fn metadata() -> Result<Value> {
    Ok(serde_json::from_str(&cargo("metadata --format-version 1 --no-deps").text()?)?)
}

pub(crate) fn target_directory() -> Result<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().ok_or("cargo names no target directory")?.into())
}

/// Builds the command as users do, and returns its path.
pub(crate) fn release_binary() -> Result<PathBuf> {
    cargo("build --release").run()?;
    Ok(target_directory()?.join("release/modpoly").with_extension(env::consts::EXE_EXTENSION))
}

/// The SHA-256 of a stream, and its length.
pub(crate) fn digest(mut input: impl Read) -> Result<(String, u64)> {
    let (mut hasher, mut buffer, mut total) = (Sha256::new(), vec![0; 1 << 16], 0);
    while let len @ 1.. = input.read(&mut buffer)? {
        hasher.update(&buffer[..len]);
        total += len as u64;
    }
    Ok((hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect(), total))
}
