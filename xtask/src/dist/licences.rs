//! The licence texts of all that is linked into a wheel.

use std::{fs, path::Path};

use serde_json::Value;

use super::CRATES;
use crate::{
    Result,
    shell::{Run, root},
    toolchain::Toolchain,
};

/// How the names of such files begin, in capitals.
const NAMES: [&str; 6] = ["LICENSE", "LICENCE", "UNLICENSE", "COPYING", "COPYRIGHT", "NOTICE"];

/// Gives each crate a folder in `out`, and fails on one whose text cannot be had.
pub(super) fn copy(toolchain: &Toolchain, target: &str, out: &Path) -> Result {
    let tree = format!("tree --locked {CRATES} --target {target} --edges normal,no-proc-macro");
    let linked = toolchain.cargo(&tree).arg("--prefix=none").text()?;
    let metadata = format!("metadata --locked --format-version 1 --filter-platform {target}");
    let metadata: Value = serde_json::from_str(&toolchain.cargo(&metadata).text()?)?;
    for package in metadata["packages"].as_array().ok_or("cargo names no packages")? {
        let [name, version, manifest] = ["name", "version", "manifest_path"]
            .map(|key| package[key].as_str().unwrap_or_default());
        let is_it = |line: &str| line.split(' ').take(2).eq([name, &format!("v{version}")]);
        // Our own crates have no source, and maturin adds their licence.
        if package["source"].is_null() || !linked.lines().any(is_it) {
            continue;
        }
        let source = Path::new(manifest).parent().ok_or("cargo names no manifest")?;
        let folder = out.join(format!("{name}-{version}"));
        if copy_texts(source, &folder)? == 0 {
            // That text, unlike the MIT licence's, names no holder, so ours is the same.
            let choices = package["license"].as_str().unwrap_or_default();
            if !choices.split(" OR ").any(|choice| choice == "Apache-2.0") {
                return Err(format!("{name} {version} ships no text of `{choices}`").into());
            }
            fs::create_dir_all(&folder)?;
            fs::copy(root().join("LICENSE-APACHE"), folder.join("LICENSE-APACHE"))?;
        }
    }
    let standard = toolchain.directory.join("share/doc/rust/COPYRIGHT-library.html");
    fs::copy(&standard, out.join("rust-std.html"))
        .map_err(|error| format!("{}: {error}", standard.display()))?;
    Ok(())
}

/// Returns their number. Those in subfolders belong to bundled sources, such as mimalloc's.
fn copy_texts(source: &Path, out: &Path) -> Result<usize> {
    let mut count = 0;
    for entry in fs::read_dir(source)? {
        let (entry, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        let capitals = name.to_string_lossy().to_uppercase();
        if entry.is_dir() {
            count += copy_texts(&entry, &out.join(name))?;
        } else if NAMES.iter().any(|start| capitals.starts_with(start)) {
            fs::create_dir_all(out)?;
            fs::write(out.join(name), fs::read(entry)?)?;
            count += 1;
        }
    }
    Ok(count)
}
