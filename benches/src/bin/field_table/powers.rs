//! Powers in extension fields, beside PARI if `gp` is on the PATH.

use std::{
    hint::black_box,
    io::{ErrorKind, Write},
    process::{Command, Stdio},
};

use ff_ext::{Arithmetic, Field, Gf, Prime, Ring, UBig, text::parse_unsigned};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use crate::{
    Result,
    timing::{ROUND, ROUNDS, duration, time, verdict},
};

/// The characteristic, the degree, and how many times faster than PARI a power should be.
const POWERS: [(&str, usize, f64); 6] = [
    ("2^50-27", 2, 2.0),
    ("2^50-27", 16, 6.0),
    ("2^50-27", 128, 6.0),
    ("2^255-19", 2, 2.0),
    ("2^255-19", 12, 2.0),
    ("2", 571, 2.0),
];

/// PARI's value of the power in the same field, and its time; nothing if there is no `gp`.
fn pari_power(field: &Gf, base: &str, exponent: &UBig) -> Result<Option<(String, f64)>> {
    let mut command = Command::new("gp");
    command.args(["-q", "-f", "-s", "256M", "-D", "nbthreads=1"]);
    let mut gp = match command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        gp => gp?,
    };
    let (p, modulus) = (field.characteristic(), field.polynomial().ok_or("not an extension")?);
    let script = format!(
        "t = ffgen(Mod(1, {p}) * ({modulus}), 't); a = {base}; e = {exponent}; print(a^e);
         lap() = my(s = getwalltime(), k = 0); until(getwalltime() - s >= {}, a^e; k++); (getwalltime() - s) / k;
         printf(\"%.9f\\n\", vecmin(vector({ROUNDS}, k, lap())) / 1000);\n",
        ROUND.as_millis()
    );
    gp.stdin.take().ok_or("gp has no input")?.write_all(script.as_bytes())?;
    let output = String::from_utf8(gp.wait_with_output()?.stdout)?;
    let (value, seconds) = output.trim().split_once('\n').ok_or("gp gave no answer")?;
    Ok(Some((value.trim().into(), seconds.parse()?)))
}

pub(crate) fn table() -> Result<()> {
    println!("| power with a full-size exponent in | ff-ext | PARI | speed-up | target | |");
    println!("| --- | ---: | ---: | ---: | ---: | --- |");
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for (p, degree, target) in POWERS {
        let field = Gf::new(&Prime::new(parse_unsigned(p)?)?, degree)?.named("t")?;
        let base = field.random(&mut rng);
        let exponent = field.order() - UBig::ONE - (field.index(&field.random(&mut rng)) >> 2);
        let ours = time(|| field.pow(black_box(&base), &exponent));
        let row = format!("| F_q, p = {p}, n = {degree} | {}", duration(ours));
        let Some((value, theirs)) = pari_power(&field, &field.format(&base), &exponent)? else {
            println!("{row} | no `gp` | | {target}× | |");
            continue;
        };
        if value != field.format(&field.pow(&base, &exponent)) {
            return Err(format!("PARI has another answer in {field}").into());
        }
        let ratio = theirs / ours;
        println!(
            "{row} | {} | {ratio:.1}× | {target}× | {} |",
            duration(theirs),
            verdict(ratio >= target)
        );
    }
    Ok(())
}
