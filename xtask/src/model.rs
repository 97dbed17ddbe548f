//! `model`: the cycles of three inner loops on NEON and in portable code, as llvm-mca models them.

use std::fs;

use crate::{
    Result,
    bench::table::Table,
    cross::GCC,
    shell::{Run, command},
    toolchain::{ARM_LINUX, Toolchain, compile_with},
};

const CORES: [&str; 4] = ["apple-m1", "neoverse-n1", "neoverse-v1", "neoverse-v2"];
const ITERATIONS: f64 = 100.0;
const TARGET: f64 = 0.4;

/// Where a loop is, and how much work one turn of it does.
struct Site {
    /// A part of the name of its function.
    function: &'static str,
    /// It is the first innermost loop there with so many of this instruction.
    marker: (&'static str, usize),
    work: f64,
}

const fn site(function: &'static str, marker: &'static str, count: usize, work: f64) -> Site {
    Site { function, marker: (marker, count), work }
}

/// Each loop on NEON and in portable code.
const LOOPS: [(&str, [Site; 2]); 3] = [
    (
        "transform, a butterfly of four",
        [
            site("Ntt<ff_ext::simd::doubles::Exact<true>>>::forward_full", "fmul", 8, 4.0),
            site("Ntt<ff_ext::simd::portable::Portable>>::forward_full", "umulh", 8, 1.0),
        ],
    ),
    (
        "tile, a product",
        [
            site("doubles::tile::tile", "fmla", 16, 16.0),
            site("Strip<6>>::multiply", "umulh", 4, 4.0),
        ],
    ),
    (
        "lift, a complex product",
        [
            site("Products>::apply<ff_ext::simd::doubles", "fmls", 8, 16.0),
            site("Products>::apply::<ff_ext::simd::reals::Two>", "fmul", 16, 8.0),
        ],
    ),
];

pub(crate) fn run() -> Result {
    let version = command("llvm-mca", "--version").text().map_err(|error| {
        format!("{error}\nInstall llvm-mca and llvm-objdump, of LLVM 17 or later.")
    })?;
    let toolchain = Toolchain::with_targets(&[ARM_LINUX])?;
    let mut build =
        toolchain.cargo(&format!("build --release -p modpoly-cli --target {ARM_LINUX}"));
    compile_with(&mut build, ARM_LINUX, GCC);
    build.run()?;
    let binary = toolchain.builds.join(ARM_LINUX).join("release/modpoly");
    let listing = command("llvm-objdump", "-d -C --no-show-raw-insn").arg(binary).text()?;

    let mut table = Table::new(&["loop", "core", "NEON", "portable", "ratio", "at most", "spills"]);
    for (name, sites) in &LOOPS {
        let bodies = [sites[0].find(&listing)?, sites[1].find(&listing)?];
        let spills = bodies[0].iter().filter(|line| line.contains("[sp") || line.contains("[x29"));
        for core in CORES {
            let neon = cycles(&bodies[0], core)? / sites[0].work;
            let portable = cycles(&bodies[1], core)? / sites[1].work;
            let verdict = if neon <= TARGET * portable { "met" } else { "missed" };
            let figures = [neon, portable, neon / portable].map(|figure| format!("{figure:.2}"));
            let ends = [format!("{TARGET} {verdict}"), spills.clone().count().to_string()];
            table.push([&[(*name).to_owned(), core.to_owned()][..], &figures, &ends].concat());
        }
    }
    let version = version.lines().find(|line| line.contains("version")).unwrap_or_default();
    println!("Cycles in a model, by {}.\n\n{table}", version.trim());
    Ok(())
}

impl Site {
    fn find(&self, listing: &str) -> Result<Vec<String>> {
        let (marker, count) = self.marker;
        let is_named = |text: &&str| text.lines().next().is_some_and(|l| l.contains(self.function));
        let is_marked = |body: &Vec<String>| {
            body.iter().filter(|line| line.split_whitespace().next() == Some(marker)).count()
                == count
        };
        let mut loops = listing.split("\n\n").filter(is_named).flat_map(innermost_loops);
        Ok(loops
            .find(is_marked)
            .ok_or(format!("{} has no loop with {count} {marker}", self.function))?)
    }
}

/// The instructions between each backward branch and its target, if they hold no other such pair.
fn innermost_loops(function: &str) -> Vec<Vec<String>> {
    let hex = |text: &str| u64::from_str_radix(text.trim(), 16).ok();
    let (mut lines, mut spans) = (Vec::new(), Vec::new());
    for (address, text) in function.lines().skip(1).filter_map(|line| line.split_once(':')) {
        let Some(address) = hex(address) else { continue };
        let text = text.split("//").next().unwrap_or_default().trim();
        let branch = text.split_once(" <").and_then(|(code, _)| code.rsplit_once("0x"));
        if let Some(target) =
            branch.filter(|_| !text.starts_with("bl")).and_then(|pair| hex(pair.1))
        {
            spans.extend((target <= address).then_some((target, address)));
        }
        lines.push((address, branch.map_or(text.to_owned(), |(code, _)| format!("{code}.L"))));
    }
    let holds = |a: &(u64, u64), b: &(u64, u64)| a != b && a.0 <= b.0 && b.1 <= a.1;
    let innermost = spans.iter().filter(|span| !spans.iter().any(|other| holds(span, other)));
    let body = |&(first, last): &(u64, u64)| {
        lines.iter().filter(|line| (first..=last).contains(&line.0)).map(|l| l.1.clone()).collect()
    };
    innermost.map(body).collect()
}

fn cycles(body: &[String], core: &str) -> Result<f64> {
    let source = tempfile::NamedTempFile::new()?;
    fs::write(&source, format!(".L:\n{}\n", body.join("\n")))?;
    let options = format!("-mtriple=aarch64 -mcpu={core} -iterations={ITERATIONS}");
    let report = command("llvm-mca", &options).arg(source.path()).text()?;
    let total = report.lines().find_map(|line| line.strip_prefix("Total Cycles:"));
    Ok(total.ok_or("llvm-mca gives no cycles")?.trim().parse::<f64>()? / ITERATIONS)
}

#[test]
fn only_the_inner_of_two_loops_is_found() {
    let listing = "0010 <f>:\n 10: \tmov\tx0, #0 // =0\n 14: \tadd\tx0, x0, #1\n 18: \tb.ne\t0x14 <f+0x4>\n \
                   1c: \tcbz\tx1, 0x10 <f>";
    assert_eq!(innermost_loops(listing), [["add\tx0, x0, #1", "b.ne\t.L"]]);
}
