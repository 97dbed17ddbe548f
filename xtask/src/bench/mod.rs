//! `bench`: measurements of the optimised build, printed and on request published.

mod auto;
mod classes;
mod counting;
mod curves;
mod fields;
mod functions;
mod long_runs;
pub(crate) mod measure;
mod page;
pub(crate) mod pari;
mod plot;
mod record;
mod release;
mod sage;
mod scaling;
mod sections;
pub(crate) mod table;
mod targets;

use std::{env, fs, path::PathBuf, time::Instant};

use self::{
    pari::Pari,
    sections::{Page, Plan, Section},
    table::{Table, duration},
};
use crate::{
    Result,
    shell::{Run, cargo, release_binary, root, target_directory},
};

#[derive(Default)]
struct Bench {
    binary: PathBuf,
    /// The folder of the programs that time a library call. Without it the process is timed.
    timers: Option<PathBuf>,
    pari: Option<Pari>,
    /// The version of python-flint.
    flint: Option<String>,
    /// The best instruction set of this CPU.
    instruction_set: String,
    /// Only the quick rows are measured.
    is_quick: bool,
}

/// What a section found.
#[derive(Default)]
struct Report {
    printed: String,
    figures: Option<Figures>,
}

/// What of it can be published.
enum Figures {
    Table(Table),
    Plot(String),
}

impl From<Table> for Report {
    fn from(table: Table) -> Self {
        Self { printed: table.to_string(), figures: Some(Figures::Table(table)) }
    }
}

impl Report {
    /// Adds a paragraph that is only printed.
    fn and(mut self, text: impl ToString) -> Self {
        self.printed += &format!("\n{}\n", text.to_string().trim_end());
        self
    }
}

/// The command that `MODPOLY` names, or else an optimised build of the checkout.
pub(crate) fn binary() -> Result<PathBuf> {
    env::var_os("MODPOLY").map_or_else(release_binary, |path| {
        Ok(fs::canonicalize(path).map_err(|error| format!("MODPOLY: {error}"))?)
    })
}

pub(crate) fn run(options: &[&str]) -> Result {
    let plan = Plan::new(options)?;
    let (bench, start) = (Bench::new(&plan)?, Instant::now());
    println!("{}. One thread, and a ratio is the rival's time over ours.", bench.machine());
    bench.name_absent_rivals(&plan);
    // One failure should not cost the other sections their hours.
    let mut failed = Vec::new();
    for section in &plan.sections {
        println!("\n## {}\n", section.name);
        if let Err(error) = bench.run(section, plan.publishes) {
            eprintln!("{error}");
            failed.push(section.name);
        }
    }
    println!("\nMeasured in {}.", duration(start.elapsed().as_secs_f64()));
    if plan.is_quick {
        println!("Name a section for all its rows; docs/performance.md lists the sections.");
    }
    if failed.is_empty() { Ok(()) } else { Err(format!("failed: {}", failed.join(", ")).into()) }
}

impl Bench {
    fn new(plan: &Plan) -> Result<Self> {
        let mut bench = Self {
            binary: binary()?,
            pari: Pari::find(),
            flint: classes::flint_version(),
            is_quick: plan.is_quick,
            ..Self::default()
        };
        bench.instruction_set = bench.detail("compute 2", "instruction set")?;
        let times_calls =
            plan.sections.iter().any(|s| ["counting", "classes", "release"].contains(&s.name));
        // The checkout's libraries say nothing about a binary from elsewhere.
        if times_calls && env::var_os("MODPOLY").is_none() {
            // Beside the command, the libraries keep the features with which they are already built.
            let examples = "--example timed_count --example timed_class";
            cargo(&format!("build --release -p modpoly-cli -p ec-count {examples}")).run()?;
            bench.timers = Some(target_directory()?.join("release/examples"));
        }
        Ok(bench)
    }

    fn timer(&self, name: &str) -> Option<PathBuf> {
        Some(self.timers.as_ref()?.join(name).with_extension(env::consts::EXE_EXTENSION))
    }

    fn name_absent_rivals(&self, plan: &Plan) {
        match &self.pari {
            None => println!("PARI is absent, since gp is not on the PATH: {}.", pari::INSTALL),
            Some(pari) if !pari.has_seadata => {
                println!("PARI's seadata is absent, so counts have no rival: {}.", pari::INSTALL);
            }
            Some(_) => {}
        }
        if self.flint.is_none() && plan.sections.iter().any(|s| s.page == Page::WithPariAndFlint) {
            println!(
                "FLINT is absent: `pip install python-flint`; PYTHON may name the interpreter."
            );
        }
    }

    fn run(&self, section: &Section, publishes: bool) -> Result {
        let report = (section.measure)(self)?;
        print!("{}", report.printed);
        if !publishes || section.page == Page::Never {
            return Ok(());
        }
        let (Some(figures), Some(rivals)) = (report.figures, self.rivals(section.page)) else {
            println!("\nNot published, since a rival is absent.");
            return Ok(());
        };
        let machine = self.machine() + &rivals;
        let text = match figures {
            Figures::Table(table) => table.excerpt(&machine),
            Figures::Plot(svg) => {
                fs::write(root().join("docs/scaling.svg"), svg)?;
                format!("![Time against level, on logarithmic axes](scaling.svg) *{machine}*\n")
            }
        };
        page::publish(section.name, &text)
    }

    /// The versions of the rivals that a block needs, if they are all there.
    fn rivals(&self, page: Page) -> Option<String> {
        let pari = self.pari.as_ref().filter(|pari| pari.has_seadata || page != Page::WithSeadata);
        Some(match page {
            Page::Never | Page::Always => String::new(),
            Page::WithPari | Page::WithSeadata => format!("; PARI/GP {}", pari?.version),
            Page::WithPariAndFlint => {
                format!("; PARI/GP {}, python-flint {}", pari?.version, self.flint.as_ref()?)
            }
        })
    }

    fn machine(&self) -> String {
        let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let field = |name| {
            cpu.lines().find(|line| line.starts_with(name))?.split_once(": ").map(|pair| pair.1)
        };
        let family =
            field("cpu family").map_or(String::new(), |family| format!(", family {family}"));
        let model = field("model name").unwrap_or(env::consts::ARCH);
        format!("{model}{family}, {}", self.instruction_set)
    }
}

#[test]
fn a_block_is_not_published_without_its_rivals() {
    let pari = Some(Pari { version: "2.15.2".to_owned(), has_seadata: false });
    let bench = Bench { pari, ..Bench::default() };
    assert_eq!(bench.rivals(Page::WithPari).as_deref(), Some("; PARI/GP 2.15.2"));
    assert_eq!(bench.rivals(Page::WithSeadata), None);
    assert_eq!(bench.rivals(Page::WithPariAndFlint), None);
    assert_eq!(Bench::default().rivals(Page::WithPari), None);
}
