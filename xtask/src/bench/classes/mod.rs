//! Class polynomials beside PARI and FLINT.

pub(super) mod large;
mod peers;

use std::{
    f64::consts::LOG2_10,
    io::{self, Write},
};

use tempfile::NamedTempFile;

pub(super) use self::peers::flint_version;
use self::peers::{Answer, Peer, Peers};
use super::{
    Bench, Report,
    table::{Table, beside, megabytes, target, verdict},
};
use crate::{
    Result,
    shell::{Run, command},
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

/// The quick run ends at this |D|, but for Weber's polynomials.
const QUICK_UP_TO: i64 = 1_000_000;

const OVER_Z: &str = "H_D over Z";
const REDUCED: &str = "H_D mod 2^255−19";
const SMALL: &str = "Weber's polynomial";

/// The wins that the page has room for. At 10⁶ they are our least and our greatest lead.
const PUBLISHED: [(&str, i64); 6] = [
    (OVER_Z, -100_191),
    (OVER_Z, -1_000_007),
    (OVER_Z, -1_000_147),
    (OVER_Z, -10_000_087),
    (REDUCED, -10_000_087),
    (SMALL, -10_000_159),
];

/// Below so many seconds the library call is timed, and not the process.
const SHORT: f64 = 0.05;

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

fn job(kind: &str, d: i64) -> String {
    format!("{kind}, D = −{}", -d)
}

pub(super) fn section(bench: &Bench) -> Result<Report> {
    let header = [
        "job",
        "mod 8, 3",
        "degree",
        "ours",
        "rival",
        "ratio",
        "peak memory",
        "at most",
        "must",
        "aim",
    ];
    let (peers, mut table) = (Peers::of(bench), Table::new(&header));
    let mut add = |ours: &Ours, kind, peer, targets| {
        table.announce(ours.row(kind, peer, targets), PUBLISHED.contains(&(kind, ours.d)));
    };
    for d in HILBERT.concat().into_iter().filter(|d| !bench.is_quick || -d <= QUICK_UP_TO) {
        let whole = Ours::new(bench, d, "j", None)?;
        let reduced = (-d >= MODULAR_FROM).then(|| Ours::new(bench, d, "j", Some(MODULUS)));
        let reduced = reduced.transpose()?;
        let answers: Vec<_> = [&whole].into_iter().chain(&reduced).map(Ours::answer).collect();
        let peer = peers.hilbert(d, &answers)?;
        let is_long = d % 3 != 0 && peer.is_some_and(|(_, seconds)| seconds > 1.0);
        add(&whole, OVER_Z, peer, if is_long { [3.0, 20.0] } else { [1.0, 5.0] });
        if let Some(ours) = &reduced {
            add(ours, REDUCED, peer, [10.0, 100.0]);
        }
    }
    for d in WEBER {
        let ours = Ours::new(bench, d, "weber", None)?;
        add(&ours, SMALL, peers.weber(d, ours.answer())?, [1.0, 5.0]);
    }
    Ok(table.into())
}

impl Ours {
    fn new(bench: &Bench, d: i64, invariant: &str, modulus: Option<&'static str>) -> Result<Self> {
        let option = modulus.map_or(String::new(), |modulus| format!("--mod {modulus}"));
        let arguments = format!("hilbert {d} --invariant {invariant} {option}");
        let (text, _, peak_memory) = bench
            .watched(&format!("{arguments} --format coeffs"), |out| Ok(io::read_to_string(out)?))?;
        let mut coefficients = NamedTempFile::new()?;
        coefficients.write_all(text.as_bytes())?;
        let mut seconds = bench.time(&arguments, 1, 0.2)?;
        if let Some(timer) = bench.timer("timed_class").filter(|_| seconds < SHORT) {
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

    fn row(&self, kind: &str, peer: Option<(Peer, f64)>, targets: [f64; 2]) -> Vec<String> {
        let bound = 2.5 * self.bytes + 64e6;
        let fits = self.peak_memory.filter(|_| self.modulus.is_none()).map(|peak| {
            format!("{} {}", megabytes(Some(bound as u64)), verdict(peak as f64 <= bound))
        });
        let residues = format!("{}, {}", self.d.rem_euclid(8), self.d.rem_euclid(3));
        let mut row = vec![job(kind, self.d), residues, self.degree.to_string()];
        row.extend(beside(self.seconds, peer.map(|(peer, seconds)| (peer.name(), seconds))));
        row.extend([megabytes(self.peak_memory), fits.unwrap_or_default()]);
        row.extend(targets.map(|goal| target(goal, self.seconds, peer.map(|peer| peer.1))));
        row
    }
}

#[test]
fn the_page_has_these_jobs() {
    assert!(PUBLISHED.iter().all(|(_, d)| HILBERT.concat().contains(d) || WEBER.contains(d)));
    super::page::tests::assert_published(
        "classes",
        PUBLISHED.iter().map(|&(kind, d)| job(kind, d)),
    );
}
