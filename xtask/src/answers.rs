//! The known answers of the command's tests, for a command that was built in another way.

use std::{fs, process::Command};

use crate::{
    Result,
    shell::{Run, digest, root},
};

/// Lines of arguments, a tab, and the start of the SHA-256 of what must be printed.
const DIGESTS: &str = "crates/modpoly-cli/tests/command/digests.tsv";

/// `modpoly` gives the command with some arguments.
pub(crate) fn check(modpoly: impl Fn(&str) -> Command) -> Result {
    let lines = fs::read_to_string(root().join(DIGESTS))?;
    for line in lines.lines() {
        let (arguments, expected) = line.split_once('\t').ok_or("a known answer has no digest")?;
        if !digest(modpoly(arguments).text()?.as_bytes())?.0.starts_with(expected) {
            return Err(format!("`modpoly {arguments}` gives a wrong answer").into());
        }
    }
    println!("{} known answers are right", lines.lines().count());
    Ok(())
}
