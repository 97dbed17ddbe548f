//! One value of Weber's polynomial at very large levels, and what follows for the published record.

use std::io::{self, Write};

use super::{
    Bench, Report, pari,
    scaling::exponent,
    table::{Table, duration, megabytes},
};
use crate::Result;

/// The coefficient of Yˡ at level 11681, from the logs published with Leroux's evaluation code.
const PUBLISHED: &str = "1692728516";

/// A prime p ≡ −1 mod 8·5·20011, and a supersingular curve E some 5-isogenies from y² = x³ + x.
const CURVE: &str = "l = 20011; forstep(n = 2^31 \\ (40 * l) * 40 * l - 1, 0, -40 * l, if(isprime(n), p = n; break));
    point(E, r) = my(P = [0]); while(#P == 1, P = ellmul(E, random(E), (p + 1) / r)); P;
    quotient(E, r) = ellinit(ellisogeny(E, point(E, r), 1), p);
    values(E) = (y^24 - 16)^3 - E.j * y^24;
    E = ellinit([1, 0], p); for(k = 1, 9, E = quotient(E, 5));\n";

/// The seconds, the memory and the coefficients of one value.
fn value(bench: &Bench, arguments: &str) -> Result<(String, f64, Option<u64>)> {
    bench.watched(&format!("{arguments} --format coeffs"), |out| Ok(io::read_to_string(out)?))
}

pub(super) fn section(bench: &Bench) -> Result<Report> {
    let row = |arguments: &str, seconds, memory| {
        vec![format!("`{arguments}`"), duration(seconds), memory]
    };
    let first = "eval 11681 --invariant weber --mod 2^31-1 --at 2";
    let (text, seconds, memory) = value(bench, first)?;
    if text.lines().nth(11681) != Some(PUBLISHED) {
        return Err(format!("{first} does not give {PUBLISHED}").into());
    }
    let mut table = Table::new(&["job", "ours", "peak memory"]);
    table.announce(row(first, seconds, megabytes(memory)), true);
    let mut points = vec![(11681.0, seconds)];
    if bench.pari.is_some() {
        let start =
            format!("{CURVE}print(\"--mod \", p, \" --at \", lift(polrootsmod(values(E))[1]));\n");
        let second = format!("eval 20011 --invariant weber {}", pari::run(&start)?.trim());
        let (text, seconds, memory) = value(bench, &second)?;
        let mut file = tempfile::NamedTempFile::new()?;
        file.write_all(text.as_bytes())?;
        // The two rational kernels are on the curve and on its twist. Any other neighbour over F_p is
        // a double root.
        let check = format!(
            "{CURVE}F = Polrev(readvec({:?}), y) * Mod(1, p);
            meets(E) = poldegree(gcd(F, values(quotient(E, l)))) > 0;
            G = F / gcd(F, F');
            print(meets(E) && meets(ellinit(elltwist(E))) && Mod(y, G)^(p^2) == Mod(y, G));\n",
            file.path()
        );
        if pari::run(&check)?.trim() != "1" {
            let kept = file.keep()?.1;
            return Err(format!("PARI rejects {second}; the value is in {}", kept.display()).into());
        }
        table.push(row(&second, seconds, megabytes(memory)));
        points.push((20011.0, seconds));
        let far = seconds * (100_019f64 / 20011.0).powf(exponent(&points));
        let job = format!("level 100019: estimate, as ℓ^{:.2}", exponent(&points));
        table.add(vec![job, duration(far)], false);
    }
    Ok(table.into())
}
