//! `standalone`: each crate as a stranger gets it, from a git URL and from its package.

use std::{fs, path::Path, process::Command};

use crate::{
    Result,
    shell::{Run, cargo, command, root, target_directory},
};

/// The published crates, each of which depends only on earlier ones. The last is the command.
pub(crate) const CRATES: [&str; 8] = [
    "ff-ext",
    "quadratic-order",
    "ec-weierstrass",
    "isogeny-torsion",
    "modpoly",
    "ec-count",
    "isogeny-graph",
    "modpoly-cli",
];

pub(crate) const LIBRARIES: &[&str] = CRATES.split_at(CRATES.len() - 1).0;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn run() -> Result {
    let scratch = tempfile::tempdir()?;
    let (scratch, target) = (scratch.path(), target_directory()?);
    let outside = |arguments: &str, directory: &Path| {
        let mut cargo = cargo(arguments);
        cargo.current_dir(directory).env("CARGO_TARGET_DIR", scratch.join("target"));
        cargo.env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo
    };

    let url = snapshot(&scratch.join("repository"))?;
    for name in LIBRARIES {
        let program = program(scratch, name, &format!("{{ git = {url:?} }}"))?;
        outside("run --quiet", &program).run()?;
    }
    install(outside("install --debug --locked modpoly-cli --git", scratch).arg(&url), scratch)?;

    // Each package is built below.
    cargo("package --workspace --exclude modpoly-py --allow-dirty --no-verify").run()?;
    let mut patches = "[patch.crates-io]\n".to_owned();
    for name in CRATES {
        let package = target.join(format!("package/{name}-{VERSION}.crate"));
        command("tar", "-xzf").arg(package).current_dir(scratch).run()?;
        patches += &format!("{name} = {{ path = \"{name}-{VERSION}\" }}\n");
    }
    fs::create_dir(scratch.join(".cargo"))?;
    fs::write(scratch.join(".cargo/config.toml"), patches)?;
    for name in LIBRARIES {
        outside("run --quiet", &program(scratch, name, &format!("{VERSION:?}"))?).run()?;
    }
    install(
        &mut outside(&format!("install --debug --path modpoly-cli-{VERSION}"), scratch),
        scratch,
    )
}

/// Commits the files of the checkout, as they are now, to a new repository, and returns its URL.
fn snapshot(repository: &Path) -> Result<String> {
    command("git", "init --quiet").arg(repository).run()?;
    let identity = "-c user.name=xtask -c user.email=xtask@localhost -c commit.gpgsign=false";
    for step in ["add --all", &format!("{identity} commit --quiet --message snapshot")] {
        command("git", step)
            .env("GIT_DIR", repository.join(".git"))
            .env("GIT_WORK_TREE", root())
            .run()?;
    }
    Ok(format!("file://{}", repository.display()))
}

/// Makes a project whose one dependency is this crate.
fn program(scratch: &Path, name: &str, source: &str) -> Result<std::path::PathBuf> {
    let project = tempfile::tempdir_in(scratch)?.keep();
    fs::create_dir(project.join("src"))?;
    fs::copy(root().join(format!("xtask/programs/{name}.rs")), project.join("src/main.rs"))?;
    let random = if name == "isogeny-torsion" { "rand_chacha = \"0.10\"\n" } else { "" };
    let package = "[package]\nname = \"user\"\nedition = \"2024\"\n";
    fs::write(
        project.join("Cargo.toml"),
        format!("{package}[dependencies]\n{name} = {source}\n{random}"),
    )?;
    Ok(project)
}

fn install(cargo: &mut Command, scratch: &Path) -> Result {
    let prefix = tempfile::tempdir_in(scratch)?;
    cargo.arg("--root").arg(prefix.path()).run()?;
    let table = command(prefix.path().join("bin/modpoly"), "compute 5 --invariant weber").text()?;
    if table != "[6,0] 1\n[5,5] -1\n[1,1] 4\n" {
        return Err(format!("the installed command printed {table:?}").into());
    }
    println!("the installed command works");
    Ok(())
}
