//! The rival and oracle.

use std::{
    fs::{self, File},
    path::Path,
    process::Command,
};

use crate::{
    Result,
    shell::{Run, command},
};

pub(crate) const INSTALL: &str =
    "`apt install pari-gp pari-seadata`, or see https://pari.math.u-bordeaux.fr";

pub(crate) struct Pari {
    pub(crate) version: String,
    /// Whether it has the modular equations, without which its counts are far slower.
    pub(crate) has_seadata: bool,
}

impl Pari {
    pub(crate) fn find() -> Option<Self> {
        let version = command("gp", "--version-short").text().ok()?;
        let has_seadata = run("print(iferr(ellmodulareqn(211); 1, e, 0))\n").ok()?.trim() == "1";
        Some(Self { version: version.trim().to_owned(), has_seadata })
    }

    /// The best time of `expression` on one thread, as for our own runs, without start-up or printing.
    /// Fails unless its value is that of the script `ours`, if that is given.
    pub(super) fn time(&self, expression: &str, budget: f64, ours: Option<&Path>) -> Result<f64> {
        let agrees =
            ours.map_or("1".to_owned(), |path| format!("value == subst(read({path:?}), 'Y, 'y)"));
        let printed = run(&format!(
            "best = oo; begun = getwalltime();
            for(k = 1, 30, t = getwalltime(); value = {expression}; \
                best = min(best, getwalltime() - t); if(getwalltime() - begun > {budget} * 1000, break));
            print(best, \" \", {agrees});\n"
        ))?;
        seconds(&printed, expression)
    }

    /// The mean time of `call` after `setup`, over at least a tenth of a second, or `None` if it
    /// raises an error. Fails unless `agrees` holds of its `value`.
    pub(super) fn mean_time(&self, setup: &str, call: &str, agrees: &str) -> Result<Option<f64>> {
        let printed = run(&format!(
            "job() = {call};
            {setup};
            calls = 0; begun = getwalltime(); \
            iferr(until((spent = getwalltime() - begun) >= 100, value = job(); calls++), \
                failure, print(\"error\"); quit); \
            printf(\"%.6f %d\", spent / calls, {agrees});\n"
        ))?;
        (printed.trim() != "error").then(|| seconds(&printed, call)).transpose()
    }
}

/// What a script prints.
pub(super) fn run(text: &str) -> Result<String> {
    let script = tempfile::NamedTempFile::new()?;
    fs::write(&script, text)?;
    gp().stdin(File::open(&script)?).text()
}

/// On one thread. A stack that is large from the start spares PARI the garbage collections.
pub(crate) fn gp() -> Command {
    command("gp", "-q -f -D nbthreads=1 -D parisize=2G -D parisizemax=16G -D debugmem=0")
}

/// Reads milliseconds that are followed by a 1 for agreement.
pub(super) fn seconds(printed: &str, expression: &str) -> Result<f64> {
    match printed.trim().split_once(' ') {
        Some((milliseconds, "1")) => Ok(milliseconds.parse::<f64>()? / 1000.0),
        _ => Err(format!("PARI's {expression} fails, or is not our answer").into()),
    }
}
