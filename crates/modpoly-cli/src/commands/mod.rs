//! A function for each command.

mod cm;
mod count;
mod curves;
mod describe;
mod invariants;
mod isogeny;
mod list;
mod search;
mod tables;
mod values;
mod walks;

use std::{
    hash::{BuildHasher, RandomState},
    io::{self, BufWriter, IsTerminal, Write},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use clap::CommandFactory;
use ff_ext::{Gf, Ring, UBig};
use modpoly::{Error, Job, io::OutputFile};

use crate::{
    arguments::{Arguments, Cm, Command, Common, Count, Graph, Hilbert, Request, Search},
    failure::Outcome,
    numbers,
    report::Reporter,
};

/// The version of the JSON that these commands put together.
const JSON_VERSION: u32 = 1;

pub(crate) struct Context {
    pub(crate) seed: Option<u64>,
    pub(crate) reporter: Reporter,
    /// `-o`, unless that is standard output.
    path: Option<PathBuf>,
    /// The file at that path, from before the work until the result is written.
    file: Mutex<Option<OutputFile>>,
}

fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Context {
    pub(crate) fn new(common: &Common, reporter: Reporter) -> Self {
        let path = common.output.clone().filter(|path| !is_standard_stream(path));
        Self { seed: common.seed, reporter, path, file: Mutex::default() }
    }

    fn job(&self, request: &Request, streams_to_terminal: bool) -> Job {
        let mut job = Job::new(request.level).invariant(request.invariant).method(request.method);
        if let Some(modulus) = &request.modulus {
            job = job.modulus(modulus.clone());
        }
        self.reporter.watch(job.seed(self.seed.unwrap_or(0)), streams_to_terminal)
    }

    fn writes_to_terminal(&self) -> bool {
        self.path.is_none() && io::stdout().is_terminal()
    }

    /// `--seed`, or else one from the system.
    fn random_seed(&self) -> u64 {
        let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        self.reporter.detail(format_args!("seed: {seed}"));
        seed
    }

    /// A long decimal number in a binary field was most likely meant as the bits of an element.
    fn warn_of_long_decimal(&self, argument: &str, text: &str, field: &Gf) {
        let is_long = |word: &str| word.len() > 9 && word.bytes().all(|c| c.is_ascii_digit());
        if field.degree() > 1
            && *field.characteristic() == UBig::from(2u8)
            && !text.to_ascii_lowercase().contains("0x")
            && text.split(|c: char| !c.is_alphanumeric()).any(is_long)
        {
            self.reporter.warn(&format!(
                "{argument}: a decimal number is reduced mod 2; for the bits of an element, write \
                 it in hex with 0x"
            ));
        }
    }

    fn open_output(&self) -> Outcome {
        let file = self.path.as_ref().map(OutputFile::create).transpose()?;
        *self.file.lock().unwrap_or_else(PoisonError::into_inner) = file;
        Ok(())
    }

    /// Writes the whole result of the command, which calls this once.
    fn write(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>) -> Outcome {
        self.reporter.end_stage();
        if let Some(file) = self.file.lock().unwrap_or_else(PoisonError::into_inner).take() {
            return Ok(file.write_with(fill)?);
        }
        let mut out = BufWriter::new(io::stdout());
        fill(&mut out)?;
        Ok(out.flush()?)
    }

    /// [Writes](Self::write) a result that may fail on the way. Standard output gets each piece at once,
    /// if `fill` flushes it, and a file appears only after success.
    fn stream(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> Outcome) -> Outcome {
        let mut failure = None;
        let written = self.write(|out| {
            failure = fill(out).err();
            if failure.is_some() { Err(Error::Cancelled) } else { Ok(()) }
        });
        failure.map_or(written, Err)
    }

    /// Writes a line of such a result.
    fn emit(&self, out: &mut dyn Write, line: impl std::fmt::Display) -> io::Result<()> {
        writeln!(out, "{line}")?;
        if self.path.is_none() { out.flush() } else { Ok(()) }
    }

    /// [Writes](Self::write) a result that consists of lines.
    fn print(&self, lines: impl IntoIterator<Item = impl std::fmt::Display>) -> Outcome {
        self.write(|out| Ok(lines.into_iter().try_for_each(|line| writeln!(out, "{line}"))?))
    }
}

pub(crate) fn run(command: Command, context: &Context) -> Outcome {
    // The file of a table is opened together with its format.
    let is_shard = match &command {
        Command::Eval(arguments) => arguments.shard.is_some(),
        Command::Count(Count { checkpoints, .. })
        | Command::Search(Search { checkpoints, .. })
        | Command::Hilbert(Hilbert { checkpoints, .. })
        | Command::Cm(Cm { checkpoints, .. }) => checkpoints.shard.is_some(),
        _ => false,
    };
    if !is_shard
        && !matches!(command, Command::Compute(_) | Command::Canonical(_) | Command::Convert(_))
    {
        context.open_output()?;
    }
    #[cfg(target_os = "linux")]
    if matches!(command, Command::Cm(_) | Command::Hilbert(Hilbert { modulus: Some(_), .. })) {
        crate::huge_pages::forgo();
    }
    match command {
        Command::Compute(arguments) => tables::compute(&arguments, context),
        Command::Canonical(arguments) => tables::compute(&arguments.into(), context),
        Command::Invariants { name } => invariants::invariants(name, context),
        Command::Verify(arguments) => tables::verify(&arguments, context),
        Command::Convert(arguments) => tables::convert(&arguments, context),
        Command::Eval(arguments) => values::eval(&arguments, context),
        Command::Hilbert(arguments) => values::hilbert(&arguments, context),
        Command::Isogeny(arguments) => isogeny::isogeny(&arguments, context),
        Command::Walk(arguments) => walks::walk(&arguments, context),
        Command::Supersingular(arguments) => walks::supersingular(&arguments, context),
        Command::Path(arguments) => walks::path(&arguments, context),
        Command::Volcano(arguments) => walks::volcano(&arguments, context),
        Command::Isogenous(arguments) => walks::isogenous(&arguments, context),
        Command::Describe(arguments) => describe::describe(&arguments, context),
        Command::Count(arguments) => count::count(&arguments, context),
        Command::Search(arguments) => search::search(&arguments, context),
        Command::Cm(arguments) => cm::cm(arguments, context),
        Command::Graph(Graph { level, modulus, format }) => {
            format.check(level, numbers::saturating(&modulus))?;
            let graph = context.reporter.watch(Job::new(level).modulus(modulus), false).graph()?;
            context.write(|out| graph.write(out, format))
        }
        Command::Completions { shell } => {
            // The generator panics if a write fails, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "modpoly", &mut script);
            context.print(String::from_utf8_lossy(&script).lines())
        }
    }
}
