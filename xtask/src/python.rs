//! `python`: the package as a stranger gets it, beside real Sage.

use std::{env, fs, path::PathBuf, process::Command};

use tempfile::TempDir;

use crate::{
    Result,
    shell::{Run, command, root},
};

pub(crate) const PACKAGE: &str = "crates/modpoly-py";

/// A fresh virtual environment outside the checkout.
pub(crate) struct Environment(TempDir);

impl Environment {
    /// An empty one. `PYTHON` may name the interpreter.
    pub(crate) fn new() -> Result<Self> {
        let directory = tempfile::tempdir()?;
        let interpreter = env::var_os("PYTHON").unwrap_or("python3".into());
        command(interpreter, "-m venv").arg(directory.path()).run()?;
        Ok(Self(directory))
    }

    /// With the tools, the oracles, and a wheel of the package.
    pub(crate) fn with_package() -> Result<Self> {
        let environment = Self::new()?;
        let path = environment.0.path();
        let requirements = root().join(PACKAGE).join("tests/requirements.txt");
        environment.python("-m pip install --quiet -r").arg(requirements).run()?;
        let wheels = path.join("wheels");
        environment
            .python("-m maturin build --locked --out")
            .arg(&wheels)
            .current_dir(root())
            .run()?;
        let wheel = fs::read_dir(wheels)?.next().ok_or("maturin made no wheel")??;
        environment.python("-m pip install --quiet --no-index").arg(wheel.path()).run()?;
        Ok(environment)
    }

    pub(crate) fn program(&self, name: &str) -> PathBuf {
        self.0.path().join(if cfg!(windows) { "Scripts" } else { "bin" }).join(name)
    }

    /// Its interpreter, run in its own directory.
    pub(crate) fn python(&self, arguments: &str) -> Command {
        let path = self.0.path();
        let mut python = crate::shell::outside_cargo(command(self.program("python"), arguments));
        python.current_dir(path).env("PYTHONDONTWRITEBYTECODE", "1").env("VIRTUAL_ENV", path);
        python
    }
}

pub(crate) fn run() -> Result {
    let environment = Environment::with_package()?;
    environment
        .python("-m pytest -q -p no:cacheprovider")
        .arg(root().join(PACKAGE).join("tests"))
        .run()?;
    let cache = environment.0.path().join("mypy");
    environment.python("-m mypy --cache-dir").arg(cache).current_dir(root()).run()?;
    for check in ["check", "format --check"] {
        environment.python(&format!("-m ruff {check} --no-cache")).current_dir(root()).run()?;
    }
    Ok(())
}
