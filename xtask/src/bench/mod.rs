//! `bench`: measurements of the release build, printed and written into `docs/performance.md`.

mod auto;
mod classes;
mod counting;
mod functions;
mod long_runs;
mod measure;
mod pari;
mod plot;
mod record;
mod release;
mod sage;
mod scaling;
mod targets;

use std::{fs, path::PathBuf};

use self::pari::Pari;
use crate::{
    Result,
    shell::{Run, cargo, release_binary, root},
};

struct Bench {
    binary: PathBuf,
    pari: Option<Pari>,
    /// The best instruction set of this CPU.
    instruction_set: String,
}

/// A section's name, whether it needs `--full`, and what makes its Markdown.
type Section = (&'static str, bool, fn(&Bench) -> Result<String>);

const SECTIONS: [Section; 17] = [
    ("pari", false, targets::beside_pari),
    ("sets", false, targets::instruction_sets),
    ("stages", false, targets::stages),
    ("others", false, targets::others),
    ("fields", false, |_| cargo("run --release --quiet -p benches --bin field_table").text()),
    ("auto", false, auto::grid),
    ("scaling", false, scaling::section),
    ("counting", false, counting::section),
    ("counting-large", true, counting::large),
    ("classes", false, classes::section),
    ("classes-cm", true, classes::cm),
    ("functions", false, functions::section),
    ("sage", true, sage::section),
    ("release", true, release::section),
    ("record", true, record::section),
    ("long", true, targets::long_rows),
    ("shards", true, long_runs::shards),
];

pub(crate) fn run(options: &[&str]) -> Result {
    let (flags, chosen): (Vec<&str>, Vec<&str>) =
        options.iter().partition(|&&option| option == "--full");
    let names: Vec<_> = SECTIONS.iter().map(|section| section.0).chain(["criterion"]).collect();
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        return Err(format!("unknown section `{unknown}`: use {}", names.join(", ")).into());
    }
    // With `--full`, a section brings along the long ones that are named after it.
    let wanted = |name: &str, long: bool| {
        let is_meant = chosen.is_empty() || chosen.iter().any(|stem| name.starts_with(stem));
        chosen.contains(&name) || is_meant && (!long || !flags.is_empty())
    };

    let mut bench =
        Bench { binary: release_binary()?, pari: Pari::find(), instruction_set: String::new() };
    bench.instruction_set = bench.detail("compute 2", "instruction set")?;
    if bench.pari.is_none() {
        println!("gp is not on the PATH: only our times are shown, and the docs stay as they are.");
    }
    for (name, _, make) in SECTIONS.into_iter().filter(|&(name, long, _)| wanted(name, long)) {
        let text = format!("{}\n*{}*\n", make(&bench)?, bench.machine());
        println!("## {name}\n\n{text}");
        if bench.pari.is_some() {
            replace_section(name, &text)?;
        }
    }
    if wanted("criterion", false) {
        cargo("bench -p benches --bench * -- --warm-up-time 0.3 --measurement-time 1 --sample-size 10").run()?;
    }
    Ok(())
}

impl Bench {
    fn machine(&self) -> String {
        let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let field = |name| {
            cpu.lines().find(|line| line.starts_with(name))?.split_once(": ").map(|pair| pair.1)
        };
        let family =
            field("cpu family").map_or(String::new(), |family| format!(", family {family}"));
        let pari =
            self.pari.as_ref().map_or(String::new(), |pari| format!("; PARI/GP {}", pari.version));
        let model = field("model name").unwrap_or(std::env::consts::ARCH);
        format!("{model}{family}, {}{pari}.", self.instruction_set)
    }
}

/// Replaces what stands between `<!-- NAME -->` and the next `<!-- end -->`.
fn replace_section(name: &str, text: &str) -> Result {
    let (path, marker) = (root().join("docs/performance.md"), format!("<!-- {name} -->\n"));
    let page = fs::read_to_string(&path)?;
    let (before, rest) = page.split_once(&marker).ok_or(format!("the docs lack {marker}"))?;
    let after = &rest[rest.find("<!-- end -->").ok_or("a section of the docs has no end")?..];
    Ok(fs::write(path, [before, &marker, text, after].concat())?)
}

/// A Markdown table whose columns after the first are set to the right.
fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut text =
        format!("| {} |\n| --- |{}\n", header.join(" | "), " ---: |".repeat(header.len() - 1));
    for row in rows {
        text += &format!("| {} |\n", row.join(" | "));
    }
    text
}

/// A number to three significant digits, or to all of its whole ones.
fn rounded(number: f64) -> String {
    format!("{number:.*}", (2.0 - number.log10().floor()).clamp(0.0, 3.0) as usize)
}

fn duration(seconds: f64) -> String {
    let (unit, name) = match seconds {
        ..1.0 => (1e-3, "ms"),
        ..7200.0 => (1.0, "s"),
        _ => (3600.0, "h"),
    };
    format!("{} {name}", rounded(seconds / unit))
}

fn megabytes(bytes: Option<u64>) -> String {
    bytes.map_or("needs GNU time".to_owned(), |bytes| format!("{:.0} MB", bytes as f64 / 1e6))
}

fn verdict(met: bool) -> String {
    if met { "met" } else { "**missed**" }.to_owned()
}
