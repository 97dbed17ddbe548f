//! `compute`, `convert` and `verify`.

use std::{
    io::{self, IsTerminal},
    path::Path,
};

use modpoly::{
    Error, ModularPolynomial, Verdict, Verifier,
    io::{Format, Output, Reader},
};

use super::{Context, is_standard_stream};
use crate::{
    arguments::{Compute, Convert, Destination, Reading, Verify},
    failure::{Failure, Outcome},
};

enum Place {
    File(Output),
    Stdout(Format),
}

impl Destination {
    fn format(&self, context: &Context) -> Format {
        self.format.or_else(|| Format::from_path(context.path.as_deref()?)).unwrap_or_default()
    }

    fn open(&self, context: &Context) -> Outcome<Place> {
        let format = self.format(context);
        match context.path.as_deref() {
            Some(path) => Ok(Place::File(Output::create(path, format)?)),
            None if matches!(format, Format::Bin | Format::Kohel) && io::stdout().is_terminal() => {
                Err(Failure::refused(format!("format {format} is not text; use -o FILE or a pipe")))
            }
            None => Ok(Place::Stdout(format)),
        }
    }
}

struct Table<'a> {
    file: &'a Path,
    reading: &'a Reading,
}

impl Table<'_> {
    fn read(&self) -> Result<ModularPolynomial, Error> {
        let mut reader = Reader::new().lenient();
        if let Some(modulus) = &self.reading.modulus {
            reader = reader.modulus(modulus.clone());
        }
        if let Some(invariant) = self.reading.invariant {
            reader = reader.invariant(invariant);
        }
        if is_standard_stream(self.file) {
            reader.read(io::stdin())
        } else {
            reader.read_file(self.file)
        }
    }

    /// A file that cannot be read is refused, which keeps status 1 of `verify` for wrong tables.
    fn refusal(&self, error: Error) -> Failure {
        match error {
            Error::File { .. } => Failure::refused(error),
            Error::Table(_) if !is_standard_stream(self.file) => {
                Failure::refused(format!("{}: {error}", self.file.display()))
            }
            other => other.into(),
        }
    }
}

pub(super) fn compute(arguments: &Compute, context: &Context) -> Outcome {
    let job = |streams_to_terminal| {
        let job = context.job(&arguments.request, streams_to_terminal);
        arguments.workdir.iter().fold(job, modpoly::Job::workdir)
    };
    if let Some((index, count)) = arguments.shard {
        return Ok(job(false).shard(index, count)?);
    }
    if let Some((index, count)) = arguments.lift {
        return Ok(job(false).shard_lift(index, count, arguments.destination.format(context))?);
    }
    Ok(match arguments.destination.open(context)? {
        Place::File(output) => job(false).save(output),
        Place::Stdout(format) => job(io::stdout().is_terminal()).write(io::stdout(), format),
    }?)
}

pub(super) fn convert(
    Convert { file, reading, destination }: &Convert,
    context: &Context,
) -> Outcome {
    let table = Table { file, reading };
    let place = destination.open(context)?;
    let polynomial = table.read().map_err(|error| table.refusal(error))?;
    let verdict = verifier(context).verify(&polynomial)?;
    let others = if verdict.is_correct() { namesakes(&polynomial, context)? } else { None };
    context.reporter.end_stage();
    context.reporter.detail(format_args!("read: {}", name(&polynomial)));
    if let Some(others) =
        others.filter(|_| reading.invariant.is_none() && polynomial.modulus().is_none())
    {
        let invariant = polynomial.invariant();
        context.reporter.warn(&format!("taken as {invariant}, but {others}; --invariant chooses"));
    }
    match place {
        Place::File(output) => polynomial.save(output),
        Place::Stdout(format) => polynomial.write(io::stdout(), format),
    }?;
    if !verdict.is_correct() {
        context.reporter.warn(&format!("converted as it is, but {}", doubt(&polynomial, &verdict)));
    }
    Ok(())
}

fn verifier(context: &Context) -> Verifier {
    let verifier = Verifier::new().control(context.reporter.control());
    context.seed.into_iter().fold(verifier, Verifier::seed)
}

/// The line that names the other functions with this polynomial, if there are any.
fn namesakes(polynomial: &ModularPolynomial, context: &Context) -> Outcome<Option<String>> {
    let names: Vec<_> = verifier(context).namesakes(polynomial)?.iter().map(|g| g.name()).collect();
    Ok((!names.is_empty()).then(|| format!("also the polynomial of: {}", names.join(", "))))
}

fn name(polynomial: &ModularPolynomial) -> String {
    let ring =
        polynomial.modulus().map_or("over Z".to_owned(), |modulus| format!("modulo {modulus}"));
    let (level, invariant) = (polynomial.level(), polynomial.invariant());
    format!("the modular polynomial of level {level}, invariant {invariant}, {ring}")
}

/// What can be said of a table that has failed its test.
fn doubt(polynomial: &ModularPolynomial, verdict: &Verdict) -> String {
    let guess = match verdict.is_damaged() {
        true => "it is a damaged copy",
        false => "it may be intact, and belong to a function that modpoly does not know",
    };
    format!("this is not {}; {guess}", name(polynomial))
}

/// Goes on after a bad file, and ends with the highest status.
pub(super) fn verify(Verify { files, reading }: &Verify, context: &Context) -> Outcome {
    let (mut lines, mut status, several) = (Vec::new(), 0, files.len() > 1);
    for file in files {
        let verdict = judge(&Table { file, reading }, context);
        context.reporter.end_stage();
        status = status.max(match verdict {
            Ok((is_correct, report)) => {
                let name = if several { format!("{}: ", file.display()) } else { String::new() };
                lines.extend(report.iter().map(|line| format!("{name}{line}")));
                u8::from(!is_correct)
            }
            Err(failure) if several => failure.in_file(file).say(),
            Err(failure) => return Err(failure),
        });
    }
    if !lines.is_empty() {
        // The status has to tell of a bad table even if nobody reads the lines.
        status = status.max(context.print(lines).map_or_else(Failure::say, |()| 0));
    }
    if status == 0 { Ok(()) } else { Err(Failure::Silent(status)) }
}

/// Whether one table is correct, and the lines that say so.
fn judge(table: &Table<'_>, context: &Context) -> Outcome<(bool, Vec<String>)> {
    let polynomial = table.read().map_err(|error| {
        let is_wrong = match &error {
            Error::Table(problem) => problem.is_wrong_table(),
            other => matches!(other, Error::IncompatibleModulus { .. } | Error::NoSuchLevel { .. }),
        };
        match table.refusal(error) {
            Failure::Refused(message) if is_wrong => Failure::Failed(message),
            other => other,
        }
    })?;
    let verdict = verifier(context).verify(&polynomial)?;
    if !verdict.is_correct() {
        let word = if verdict.is_damaged() { "wrong" } else { "not recognised" };
        return Ok((false, vec![format!("{word}: {}", doubt(&polynomial, &verdict))]));
    }
    let evidence = match (verdict.error_probability_log2(), context.seed) {
        (Some(log2), None) => format!("below 2^{}, by tests at random primes", log2.ceil()),
        (Some(log2), Some(_)) => {
            format!("below 2^{}, by tests at random primes, if --seed was random", log2.ceil())
        }
        (None, _) => {
            "that of a fresh computation, which agrees; its stopping rule may be probabilistic"
                .into()
        }
    };
    let name = name(&polynomial);
    let lines = [format!("correct: {name}"), format!("error probability: {evidence}")];
    Ok((true, lines.into_iter().chain(namesakes(&polynomial, context)?).collect()))
}
