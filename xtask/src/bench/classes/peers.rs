//! PARI's and FLINT's class polynomials: their times, and whether they are ours.

use std::{env, path::Path, process::Command};

use crate::{
    Result,
    bench::{Bench, pari},
    shell::command,
};

/// A file of our coefficients, constant first, and their modulus, which is 0 over Z.
pub(super) type Answer<'a> = (&'a Path, &'a str);

/// Takes D, a limit in seconds or 0, and pairs of a file and a modulus. It answers as the script
/// for PARI does. The alarm ends the process, since Python cannot interrupt a call.
const FLINT_SCRIPT: &str = r#"
import signal, sys, time
from flint import fmpz, fmpz_poly
D, limit, *answers = sys.argv[1:]
signal.setitimer(signal.ITIMER_REAL, float(limit))
calls, begun = 0, time.perf_counter()
while (spent := time.perf_counter() - begun) < 0.1:
    value = fmpz_poly.hilbert_class_poly(int(D))
    signal.setitimer(signal.ITIMER_REAL, 0)
    calls += 1
def agrees(path, modulus):
    m = eval(modulus.replace("^", "**"))
    return [c % m if m else c for c in value.coeffs()] == [fmpz(c.strip()) for c in open(path)]
print(1000 * spent / calls, int(all(map(agrees, answers[::2], answers[1::2]))))
"#;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Peer {
    Pari,
    Flint,
}

impl Peer {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Pari => "PARI",
            Self::Flint => "FLINT",
        }
    }
}

/// The interpreter that `PYTHON` names, about to run a script.
fn python(script: &str) -> Command {
    let mut python = command(env::var_os("PYTHON").unwrap_or("python3".into()), "-c");
    python.arg(script);
    python
}

pub(in crate::bench) fn flint_version() -> Option<String> {
    let output = python("import flint; print(flint.__version__)").output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The peers that are installed.
pub(super) struct Peers {
    present: Vec<Peer>,
}

impl Peers {
    pub(super) fn of(bench: &Bench) -> Self {
        let present =
            [bench.pari.as_ref().map(|_| Peer::Pari), bench.flint.as_ref().map(|_| Peer::Flint)];
        Self { present: present.into_iter().flatten().collect() }
    }

    /// The faster peer at H_D and its seconds. The second is stopped once it has lost.
    pub(super) fn hilbert(&self, d: i64, ours: &[Answer<'_>]) -> Result<Option<(Peer, f64)>> {
        // The likely winner goes first, which only shortens the run.
        let favourite = if d.rem_euclid(8) == 1 { Peer::Pari } else { Peer::Flint };
        let mut peers = self.present.clone();
        peers.sort_by_key(|&peer| peer != favourite);
        let mut best: Option<(Peer, f64)> = None;
        for peer in peers {
            // The margin spares a quick peer whose first call is slower than its mean.
            let limit = best.map(|(_, seconds)| seconds + 0.1);
            let seconds = match peer {
                Peer::Pari => by_pari(&format!("polclass({d})"), "[value]", limit, ours)?,
                Peer::Flint => by_flint(d, limit, ours)?,
            };
            let wins = |seconds: &f64| best.is_none_or(|(_, least)| *seconds < least);
            best = seconds.filter(wins).map(|seconds| (peer, seconds)).or(best);
        }
        Ok(best)
    }

    /// PARI's seconds for Weber's polynomial, whose roots may be the negatives or inverses of ours.
    pub(super) fn weber(&self, d: i64, ours: Answer<'_>) -> Result<Option<(Peer, f64)>> {
        if !self.present.contains(&Peer::Pari) {
            return Ok(None);
        }
        let variants = "[subst(f, x, s * x) | f <- [value, polrecip(value)]; s <- [1, -1]]";
        let seconds = by_pari(&format!("polclass({d}, 1)"), variants, None, &[ours])?;
        Ok(seconds.map(|seconds| (Peer::Pari, seconds)))
    }
}

/// The mean seconds of a call, unless it passes the limit. Each answer must be among `variants`.
fn by_pari(
    call: &str,
    variants: &str,
    limit: Option<f64>,
    ours: &[Answer<'_>],
) -> Result<Option<f64>> {
    let agrees =
        ours.iter().map(|(path, modulus)| format!("agrees(Polrev(readvec({path:?})), {modulus})"));
    let printed = pari::run(&format!(
        "agrees(ours, m) = #[g | g <- {variants}, (g / pollead(g) - ours) * if(m, Mod(1, m), 1) == 0];
        calls = 0; begun = getwalltime(); \
        until((spent = getwalltime() - begun) >= 100, value = alarm({}, {call}); calls++); \
        if(type(value) == \"t_ERROR\", print(\"stopped\"), printf(\"%.6f %d\", spent / calls, {} && 1));\n",
        limit.map_or(0.0, f64::ceil),
        agrees.collect::<Vec<_>>().join(" && ")
    ))?;
    (printed.trim() != "stopped").then(|| pari::seconds(&printed, call)).transpose()
}

fn by_flint(d: i64, limit: Option<f64>, ours: &[Answer<'_>]) -> Result<Option<f64>> {
    let mut python = python(FLINT_SCRIPT);
    python.args([d.to_string(), limit.unwrap_or(0.0).to_string()]);
    for (path, modulus) in ours {
        python.arg(path).arg(modulus);
    }
    let output = python.output()?;
    if limit.is_some() && output.status.code().is_none() {
        return Ok(None);
    }
    match String::from_utf8(output.stdout)?.trim().split_once(' ') {
        Some((milliseconds, "1")) => Ok(Some(milliseconds.parse::<f64>()? / 1000.0)),
        _ => {
            let complaint = String::from_utf8_lossy(&output.stderr);
            Err(format!("FLINT fails at D = {d}, or its answer is not ours\n{complaint}").into())
        }
    }
}
