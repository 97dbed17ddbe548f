//! Class polynomials beside PARI and FLINT, and one large run of the CM method.

mod peers;

use std::{
    env,
    f64::consts::LOG2_10,
    io::{self, Write},
    path::Path,
};

use tempfile::NamedTempFile;

use self::peers::{Answer, Peer, Peers};
use super::{Bench, duration, megabytes, rounded, table, verdict};
use crate::{
    Result,
    shell::{Run, cargo, command, target_directory},
};

/// Each size has the four classes modulo 8, and 10⁶ all twelve modulo 24. From there on the class
/// numbers are small for their size, or the peers would take an hour. −400012 is not fundamental.
const HILBERT: [&[i64]; 4] = [
    &[-10_055, -10_155, -10_360, -10_004],
    &[-100_191, -100_139, -100_040, -100_276, -400_012],
    &[
        -1_000_167, -1_000_007, -1_000_183, -1_000_227, -1_000_043, -1_000_147, -1_000_488,
        -1_000_088, -1_000_168, -1_000_308, -1_000_052, -1_000_372,
    ],
    &[-10_000_087, -10_000_027, -10_000_488, -10_000_372],
];

/// From this |D| on, a row over Z is followed by one modulo [`MODULUS`].
const MODULAR_FROM: i64 = 10_000_000;
const MODULUS: &str = "2^255-19";

/// PARI has Weber's polynomial only for D ≡ 1 mod 8 that is prime to 3.
const WEBER: [i64; 4] = [-10_055, -100_063, -1_000_031, -10_000_159];

/// Below so many seconds the library call is timed, and not the process.
const QUICK: f64 = 0.05;

/// One of our polynomials, and what it cost.
struct Ours {
    d: i64,
    modulus: Option<&'static str>,
    coefficients: NamedTempFile,
    degree: usize,
    /// The size of the coefficients in binary.
    bytes: f64,
    seconds: f64,
    peak_memory: Option<u64>,
}

pub(super) fn section(bench: &Bench) -> Result<String> {
    // Beside the command, the libraries keep the features with which they are already built.
    cargo("build --release -p modpoly-cli -p ec-count --example timed_class").run()?;
    let timer = target_directory()?.join("release/examples/timed_class");
    let timer = timer.with_extension(env::consts::EXE_EXTENSION);
    let peers = Peers::find(bench);
    eprintln!("{}", peers.note);

    let mut rows = Vec::new();
    for d in HILBERT.concat() {
        let whole = Ours::new(bench, &timer, d, "j", None)?;
        let reduced = (-d >= MODULAR_FROM).then(|| Ours::new(bench, &timer, d, "j", Some(MODULUS)));
        let reduced = reduced.transpose()?;
        let answers: Vec<_> = [&whole].into_iter().chain(&reduced).map(Ours::answer).collect();
        let peer = peers.hilbert(d, &answers)?;
        let is_long = d % 3 != 0 && peer.is_some_and(|(_, seconds)| seconds > 1.0);
        rows.push(whole.row("over Z", peer, if is_long { [3.0, 20.0] } else { [1.0, 5.0] }));
        rows.extend(reduced.map(|ours| ours.row("mod 2^255−19", peer, [10.0, 100.0])));
    }
    for d in WEBER {
        let ours = Ours::new(bench, &timer, d, "weber", None)?;
        rows.push(ours.row("Weber", peers.weber(d, ours.answer())?, [1.0, 5.0]));
    }
    let header =
        ["job", "D", "mod 8, 3", "degree", "ours", "peer", "ratio", "must", "aim", "peak memory"];
    Ok(format!("{}\n{}\n", table(&header, rows), peers.note))
}

/// One run of `cm`, whose curve `count` confirms.
pub(super) fn cm(bench: &Bench) -> Result<String> {
    const D: &str = "-2557415807";
    // No odd prime below 1,000 divides p − 1, so roots of unity hardly speed up the root.
    const P: &str = "(3*2^126+15)^2+4*2557415807";
    let read = |output: &mut dyn io::Read| Ok(io::read_to_string(output)?);
    let (text, seconds, memory) = bench.watched(&format!("cm {D} --mod {P}"), read)?;
    let ["modulus", p, "curve", curve, "order", order] =
        text.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(format!("cm prints {text}").into());
    };
    if bench.modpoly(&format!("count --mod {p} --curve {curve}"), 1).text()?.trim() != order {
        return Err(format!("count does not confirm\n{text}").into());
    }
    let row = vec![format!("`cm {D} --mod '{P}'`"), duration(seconds), megabytes(memory)];
    Ok(table(&["job", "one thread", "peak memory"], [row]))
}

impl Ours {
    fn new(
        bench: &Bench,
        timer: &Path,
        d: i64,
        invariant: &str,
        modulus: Option<&'static str>,
    ) -> Result<Self> {
        let option = modulus.map_or(String::new(), |modulus| format!("--mod {modulus}"));
        let arguments = format!("hilbert {d} --invariant {invariant} {option}");
        let (text, _, peak_memory) = bench
            .watched(&format!("{arguments} --format coeffs"), |out| Ok(io::read_to_string(out)?))?;
        let mut coefficients = NamedTempFile::new()?;
        coefficients.write_all(text.as_bytes())?;
        let mut seconds = bench.time(&arguments, 1, 0.2)?;
        if seconds < QUICK {
            let printed = command(timer, &format!("{d} {invariant}")).args(modulus).text()?;
            seconds = printed.trim().parse()?;
        }
        let bytes = text.bytes().filter(u8::is_ascii_digit).count() as f64 * LOG2_10 / 8.0;
        let degree = text.lines().skip(1).count();
        Ok(Self { d, modulus, coefficients, degree, bytes, seconds, peak_memory })
    }

    fn answer(&self) -> Answer<'_> {
        (self.coefficients.path(), self.modulus.unwrap_or("0"))
    }

    /// The row is also shown at once, since the table takes minutes.
    fn row(&self, job: &str, peer: Option<(Peer, f64)>, targets: [f64; 2]) -> Vec<String> {
        let ratio = peer.map(|(_, seconds)| seconds / self.seconds);
        let [must, aim] = targets.map(|target| match ratio {
            Some(ratio) => format!("{target}× {}", verdict(ratio >= target)),
            None => format!("{target}×"),
        });
        let bound = 2.5 * self.bytes + 64e6;
        let fits = self.peak_memory.filter(|_| self.modulus.is_none()).map(|peak| {
            format!(" ({} {})", megabytes(Some(bound as u64)), verdict(peak as f64 <= bound))
        });
        let row = vec![
            job.to_owned(),
            format!("−{}", -self.d),
            format!("{}, {}", self.d.rem_euclid(8), self.d.rem_euclid(3)),
            self.degree.to_string(),
            duration(self.seconds),
            match peer {
                Some((Peer::Pari, seconds)) => format!("PARI {}", duration(seconds)),
                Some((Peer::Flint, seconds)) => format!("FLINT {}", duration(seconds)),
                None => "none".to_owned(),
            },
            ratio.map_or(String::new(), |ratio| format!("{}×", rounded(ratio))),
            must,
            aim,
            megabytes(self.peak_memory) + &fits.unwrap_or_default(),
        ];
        eprintln!("{}", row.join(" | "));
        row
    }
}
