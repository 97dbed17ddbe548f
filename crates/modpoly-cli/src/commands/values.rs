//! `eval` and `hilbert`: polynomials in one variable.

use std::io::{self, Write};

use ff_ext::{Gf, GfElem, Poly, PolyRing, Ring, UBig, Zmod, text};
use modpoly::{ClassPolynomial, Job, RBig};
use serde_json::{Value, json};

use super::{Context, JSON_VERSION};
use crate::{
    arguments::{Eval, Hilbert, PolynomialFormat},
    failure::{Failure, Outcome},
    numbers,
};

/// A polynomial over any of the rings.
enum Polynomial<'a> {
    Numbers(Vec<RBig>),
    /// With the number of coefficients to list.
    Elements(Poly<Gf>, &'a Gf, usize),
}

impl Polynomial<'_> {
    fn expression(&self) -> String {
        match self {
            Self::Numbers(coefficients) => text::format_coefficients(coefficients, "Y"),
            Self::Elements(poly, field, _) => {
                PolyRing::new((*field).clone()).format(poly, variable_over(field))
            }
        }
    }

    fn coefficients(&self) -> Vec<String> {
        match self {
            Self::Numbers(coefficients) => coefficients.iter().map(RBig::to_string).collect(),
            Self::Elements(poly, field, len) => {
                let texts = poly.coefficients().iter().map(|element| field.format(element));
                texts.chain(std::iter::repeat("0".to_owned())).take(*len).collect()
            }
        }
    }
}

/// Y, unless the field's letter is a y. PARI ranks `y` above every variable but `x`.
fn variable_over(field: &Gf) -> &'static str {
    match field.name() {
        Some("y") => "x",
        Some("Y") => "X",
        _ => "Y",
    }
}

/// Prints a polynomial and its derivatives. `record` describes them for JSON.
fn print(
    polys: &[Polynomial<'_>],
    format: PolynomialFormat,
    mut record: Value,
    context: &Context,
) -> Outcome {
    let lists = || polys.iter().map(Polynomial::coefficients).collect::<Vec<_>>();
    match format {
        PolynomialFormat::Poly => context.print(polys.iter().map(Polynomial::expression)),
        PolynomialFormat::Coeffs => context.print(lists().join(&String::new())),
        PolynomialFormat::Json => {
            let mut lists = lists();
            record["coefficients"] = lists.remove(0).into();
            if !lists.is_empty() {
                record["derivatives"] = lists.into();
            }
            context.print([record])
        }
    }
}

fn print_roots(
    roots: impl Iterator<Item = (String, usize)>,
    format: PolynomialFormat,
    mut record: Value,
    context: &Context,
) -> Outcome {
    let roots = roots.flat_map(|(root, count)| std::iter::repeat_n(root, count));
    if format != PolynomialFormat::Json {
        return context.print(roots);
    }
    record["roots"] = roots.collect();
    context.print([record])
}

pub(super) fn eval(arguments: &Eval, context: &Context) -> Outcome {
    let Eval { request, at, field, roots, .. } = arguments;
    let field = field.as_deref();
    let modulus =
        numbers::modulus(request.modulus.as_ref(), &[("--field", field), ("--at", Some(at))])?;
    let job = modulus.iter().cloned().fold(context.job(request, false), Job::modulus);
    let job = arguments.workdir.iter().fold(job, Job::workdir);
    let record = json!({
        "version": JSON_VERSION,
        "level": request.level,
        "invariant": request.invariant.to_string(),
        "modulus": modulus.as_ref().map(UBig::to_string),
        "field": null,
    });
    let refusal = |error| numbers::bad_element("--at", modulus.as_ref(), &error);
    match &modulus {
        Some(modulus) if *roots || field.is_some() => {
            let field = numbers::field(modulus, field)?;
            let x = text::parse_element(&field, at).map_err(refusal)?;
            context.warn_of_long_decimal("--at", at, &field);
            if let Some((index, count)) = arguments.shard {
                return Ok(job.shard_evaluate(&field, &x, index, count)?);
            }
            eval_in_field(&job, &field, &x, arguments, record, context)
        }
        None if field.is_some() => Err(Failure::refused("--field needs its prime: add --mod P")),
        _ => {
            let x = number(at, modulus.as_ref()).map_err(refusal)?;
            if let Some((index, count)) = arguments.shard {
                return Ok(job.shard_evaluate_rational(&x, index, count)?);
            }
            eval_at_number(&job, &x, arguments, record, context)
        }
    }
}

/// A fraction, or the least residue of an expression that holds `Mod(a, m)`.
fn number(at: &str, modulus: Option<&UBig>) -> Result<RBig, ff_ext::Error> {
    match (text::parse_fraction(at), modulus) {
        (Err(ff_ext::Error::ForeignResidue), Some(modulus)) => {
            let ring = Zmod::new(modulus.clone())?;
            Ok(ring.index(&ring.parse(at)?).into())
        }
        (fraction, _) => fraction.map(|(a, b)| RBig::from_parts(a, b)),
    }
}

fn eval_at_number(
    job: &Job,
    x: &RBig,
    arguments: &Eval,
    mut record: Value,
    context: &Context,
) -> Outcome {
    record["at"] = x.to_string().into();
    if arguments.roots {
        let roots = job.rational_roots(x)?;
        let roots = roots.iter().map(|(root, count)| (root.to_string(), *count));
        return print_roots(roots, arguments.format, record, context);
    }
    let values = match arguments.derivatives {
        true => job.evaluate_rational_with_derivatives(x)?.into(),
        false => vec![job.evaluate_rational(x)?],
    };
    let polys: Vec<_> = values.into_iter().map(Polynomial::Numbers).collect();
    print(&polys, arguments.format, record, context)
}

fn eval_in_field(
    job: &Job,
    field: &Gf,
    x: &GfElem,
    arguments: &Eval,
    mut record: Value,
    context: &Context,
) -> Outcome {
    (record["field"], record["at"]) = (field.polynomial().into(), field.format(x).into());
    if arguments.roots {
        let roots = job.roots(field, x)?;
        let roots = roots.iter().map(|(root, count)| (field.format(root), *count));
        return print_roots(roots, arguments.format, record, context);
    }
    let values = match arguments.derivatives {
        true => job.evaluate_with_derivatives(field, x)?.into(),
        false => vec![job.evaluate(field, x)?],
    };
    if arguments.format == PolynomialFormat::Poly && field.name() == Some("x") {
        context.reporter.warn(
            "the variable is Y, and x is the field's generator; PARI takes x for the main variable \
             unless you first set x = ffgen(…), or use another letter in --field",
        );
    }
    let len = values[0].coefficients().len();
    let polys: Vec<_> =
        values.into_iter().map(|poly| Polynomial::Elements(poly, field, len)).collect();
    print(&polys, arguments.format, record, context)
}

pub(super) fn hilbert(
    Hilbert { discriminant, invariant, method, checkpoints, modulus, format }: &Hilbert,
    context: &Context,
) -> Outcome {
    let listener = context.reporter.clone();
    let request = ClassPolynomial::new(discriminant.clone())
        .invariant(*invariant)
        .method(*method)
        .on_warning(move |text| listener.warn(text))
        .control(context.reporter.streaming_control(context.writes_to_terminal()));
    let request = modulus.iter().cloned().fold(request, ClassPolynomial::modulus);
    let request = checkpoints.workdir.iter().fold(request, ClassPolynomial::workdir);
    if let Some((index, count)) = checkpoints.shard {
        return Ok(request.shard(index, count)?);
    }
    let record = json!({
        "version": JSON_VERSION,
        "discriminant": i64::try_from(discriminant).ok(),
        "invariant": invariant.name(),
        "modulus": modulus.as_ref().map(UBig::to_string),
    });
    context.write(|out| {
        match format {
            PolynomialFormat::Poly => request.write_expression(out)?,
            PolynomialFormat::Coeffs => request.write_coefficients(out, "\n")?,
            PolynomialFormat::Json => {
                let mut list = Prefixed { prefix: br#"{"coefficients":[""#, out };
                request.write_coefficients(&mut list, r#"",""#)?;
                write!(out, r#""],{}"#, &record.to_string()[1..])?;
            }
        }
        Ok(writeln!(out)?)
    })
}

/// Writes a prefix with the first bytes, so that a refusal writes nothing.
struct Prefixed<'a> {
    prefix: &'static [u8],
    out: &'a mut (dyn Write + Send),
}

impl Write for Prefixed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(std::mem::take(&mut self.prefix))?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
