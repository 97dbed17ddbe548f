//! Walks in the isogeny graph and the jobs of a curve's designer, beside short scripts for PARI.

use std::io::{self, Write};

use super::{
    Bench, Report, pari,
    table::{Table, beside, duration, megabytes, target},
};
use crate::{Result, shell::Run};

/// A job, our arguments, PARI's preparation, its call, a test of its `value` against our `lines`,
/// and the ratios that must be reached and are aimed at.
type Row<'a> = (&'a str, &'a str, &'a str, &'a str, &'a str, &'a [f64]);

const SQUARE: &str = "--mod 2^256-189 --field i^2+1";
const IN_SQUARE: &str =
    "p = 2^256 - 189; i = ffgen(Mod(1, p) * ('i^2 + 1), 'i); start = 287496 * i^0";

/// The other two roots of Φ₂(b, Y) have the sum s and the product r.
const BY_SQUARE_ROOTS: &str = "my(a = 1728 * i^0, b = start, s, r, c); for(k = 1, 1000, \
    c = b^2; s = c - 1488 * b + 162000 - a; r = 1488 * c + 40773375 * b + 8748000000 - a * s; \
    a = b; b = (s + (-1)^random(2) * sqrt(s^2 - 4 * r)) / 2); b";

const BY_ROOTS: &str = "my(Phi = polmodular(3) * i^0, b = start, a = polrootsmod(subst(Phi, y, b))[1], r); \
    for(k = 1, 1000, r = polrootsmod(subst(Phi, y, b) / (x - a)); a = b; b = r[1 + random(#r)]); b";

const IS_WALK: &str =
    "#lines == 1000 && ellissupersingular(value) && ellissupersingular(eval(lines[1000]) * i^0)";

const CSIDH: &str = "4 * 587 * vecprod(primes(74)[2..74]) - 1";

fn compare(bench: &Bench, rows: &[Row<'_>], scale: f64) -> Result<Table> {
    let mut table = Table::new(&["job", "ours", "rival", "ratio", "must", "aim"]);
    for &(name, arguments, setup, call, agrees, goals) in rows {
        let (ours, mut answer) = (bench.time(arguments, 1, 1.5)?, tempfile::NamedTempFile::new()?);
        answer.write_all(bench.modpoly(arguments, 1).text()?.as_bytes())?;
        let setup = format!("{setup}; lines = readstr({:?})", answer.path());
        let theirs = bench.pari.as_ref().map(|pari| pari.mean_time(&setup, call, agrees));
        let theirs = theirs.transpose()?.flatten();
        let mut row = vec![name.to_owned()];
        row.extend(beside(ours, theirs.map(|theirs| ("PARI", theirs))));
        row.extend(goals.iter().map(|goal| target(goal * scale, ours, theirs)));
        table.announce(row, true);
    }
    Ok(table)
}

pub(super) fn walks(bench: &Bench) -> Result<Report> {
    let walk = |level| format!("walk {level} {SQUARE} --at 287496 --steps 1000");
    let primes = (3..374u32).filter(|&n| (2..n).all(|d| !n.is_multiple_of(d)));
    let product: String = primes.map(|prime| format!("*{prime}")).collect();
    let rows: [Row<'_>; 4] = [
        (
            "1,000 steps of degree 2, F_p², 256 bits",
            &walk(2),
            IN_SQUARE,
            BY_SQUARE_ROOTS,
            IS_WALK,
            &[3.0, 8.0],
        ),
        (
            "1,000 steps of degree 3, likewise",
            &walk(3),
            IN_SQUARE,
            BY_ROOTS,
            IS_WALK,
            &[30.0, 100.0],
        ),
        (
            "the roots at level 101, likewise",
            &format!("eval 101 {SQUARE} --at 287496 --roots"),
            &format!("{IN_SQUARE}; f = polmodular(101, 0, Mod(287496, p)) * i^0"),
            "polrootsmod(f)",
            "#value == #Set(lines)",
            &[],
        ),
        (
            "a step of degree 587 on CSIDH-512",
            &format!(
                "isogeny 587 --mod 4*587{product}-1 --curve 1,0 --rational --eigenvalue 1 --format kernels"
            ),
            &format!("p = {CSIDH}; E = ellinit([1, 0], p)"),
            "my(P = [0]); while(#P == 1, P = ellmul(E, random(E), (p + 1) / 587)); ellisogeny(E, P, 1)",
            "value == ellisogeny(E, Polrev(eval(Str(\"[\", lines[1], \"]\"))) * Mod(1, p), 1)",
            &[1.0, 3.0],
        ),
    ];
    Ok(compare(bench, &rows, 1.0)?.into())
}

/// A path whose two searches each have a million ends.
pub(super) fn long_path(bench: &Bench) -> Result<Report> {
    let field = "--mod 2^128-173 --field i^2+1";
    let walk = |at: &str, seed| -> Result<String> {
        let steps = bench
            .modpoly(&format!("walk 2 {field} --at {at} --steps 40 --seed {seed}"), 1)
            .text()?;
        Ok(steps.lines().last().ok_or("the walk has no end")?.replace(' ', ""))
    };
    let from = walk("287496", 1)?;
    let arguments = format!("path {field} --at {from} --to {} --degree 2^40", walk(&from, 2)?);
    let (path, seconds, memory) = bench.watched(&arguments, |out| Ok(io::read_to_string(out)?))?;
    if path.lines().count() != 40 {
        return Err(format!("{arguments} gives no 40 steps").into());
    }
    let row = vec![
        "a path of degree 2^40, F_p², 128 bits".to_owned(),
        duration(seconds),
        megabytes(memory),
    ];
    Ok(Table::of(&["job", "ours", "peak memory"], [row]).into())
}

pub(super) fn design(bench: &Bench) -> Result<Report> {
    let mut list = tempfile::NamedTempFile::new()?;
    (3..1003).try_for_each(|b| writeln!(list, "-3,{b}"))?;
    if bench.pari.as_ref().is_some_and(|pari| !pari.has_seadata) {
        return Err(format!("these rows need PARI's seadata: {}", pari::INSTALL).into());
    }
    let rows: [Row<'_>; 2] = [
        (
            "the search for Curve25519 from A = 486402",
            "search --mod 2^255-19 --montgomery --from 486402 --step 4 --cofactor 8 --twist-cofactor 4",
            "p = 2^255 - 19",
            "forstep(A = 486402, oo, 4, my(n = ellsea(ellinit([0, A, 0, 1, 0], p), -8)); \
             if(n % 16 == 8 && ispseudoprime(n / 8) && ispseudoprime((2 * p + 2 - n) / 4), return(A)))",
            "lines[2] == Str(\"montgomery \", value)",
            &[8.0, 25.0],
        ),
        (
            "1,000 counts over one field of 128 bits",
            &format!("count --mod 2^128-159 --input {}", list.path().display()),
            "p = 2^128 - 159",
            "[ellcard(ellinit([-3, b], p)) | b <- [3..1002]]",
            "apply(eval, lines) == value",
            &[10.0, 25.0],
        ),
    ];
    let mut table =
        compare(bench, &rows, if bench.instruction_set == "avx512" { 1.0 } else { 0.5 })?;
    let small: Row<'_> = (
        "a search with the cofactor 2^10, 31 bits",
        "search --mod 2^31-1 --a4 1 --cofactor 2^10",
        "p = 2^31 - 1",
        "for(b = 1, oo, my(n = ellcard(ellinit([1, b], p))); if(n % 2^10 == 0 && isprime(n >> 10), return(b)))",
        "lines[2] == Str(\"curve 1,\", value)",
        &[1.0],
    );
    table.append(compare(bench, &[small], 1.0)?);
    Ok(table.into())
}
