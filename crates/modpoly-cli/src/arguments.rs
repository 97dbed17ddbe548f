//! The command line. The comments on the fields are the text of `--help`.

mod curves;
mod names;
pub(crate) mod walks;

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    str::FromStr,
};

use clap::{
    Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint, parser::ValueSource,
};
use clap_complete::Shell;
use ff_ext::{IBig, UBig};
use modpoly::{ClassMethod, Invariant, Method, graph, io::Format, limits};

use self::names::{invariants, one_of, polynomial_formats, shells, table_formats};
pub(crate) use self::{
    curves::{Checkpoints, Cm, Count, Curve, Field, Isogeny, Search},
    names::{CurveFormat, IsogenyFormat, PolynomialFormat},
};
use crate::numbers;

/// Modular polynomials, class polynomials, point counts, isogenies and their graphs
#[derive(Parser)]
#[command(
    name = "modpoly",
    version,
    args_override_self = true,
    after_help = "\
Examples:
  modpoly compute 101
  modpoly compute 211 --mod '2^255-19' -o phi211.json.gz
  modpoly eval 7 --mod 431 --field 'i^2+1' --at 1728 --roots
  modpoly verify phi_j_101.txt

Integers are decimal, 0x hex, or expressions such as 2^216*3^137-1.
MODPOLY_SIMD=scalar|neon|avx2|avx512 caps the instruction set.
Exit status: 0 success; 1 failure, no path, or a file that verify finds wrong; 2 input refused."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) common: Common,
}

impl Arguments {
    /// Without `--format`, the extension of `-o` may choose one.
    pub(crate) fn read(given: Vec<OsString>) -> Result<Self, clap::Error> {
        let matches = Self::command().try_get_matches_from(given)?;
        let mut arguments = Self::from_arg_matches(&matches)?;
        let format_is_default = matches.subcommand().is_some_and(|(_, options)| {
            options.ids().any(|id| id == "format")
                && options.value_source("format") == Some(ValueSource::DefaultValue)
        });
        if let Some(path) = arguments.common.output.as_deref().filter(|_| format_is_default) {
            match &mut arguments.command {
                Command::Eval(Eval { format, .. }) | Command::Hilbert(Hilbert { format, .. }) => {
                    follow_extension(format, path);
                }
                Command::Graph(Graph { format, .. }) => follow_extension(format, path),
                Command::Isogeny(Isogeny { format, .. }) => follow_extension(format, path),
                Command::Search(Search { format, .. }) | Command::Cm(Cm { format, .. }) => {
                    follow_extension(format, path);
                }
                Command::Volcano(walks::Volcano { format, .. }) => follow_extension(format, path),
                Command::Walk(walks::Walk { plain, .. })
                | Command::Supersingular(walks::Supersingular { plain, .. })
                | Command::Path(walks::Path { plain, .. })
                | Command::Isogenous(walks::Isogenous { plain, .. })
                | Command::Describe(walks::Describe { plain, .. }) => {
                    follow_extension(&mut plain.format, path);
                }
                _ => {}
            }
        }
        Ok(arguments)
    }
}

/// Takes the format that the extension names, if any, looking past a suffix of compression.
fn follow_extension<T: FromStr>(format: &mut T, path: &Path) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut extensions = name.split('.').skip(1).collect::<Vec<_>>();
    extensions.pop_if(|last| ["gz", "bz2", "xz", "zst"].contains(last));
    if let Some(named) = extensions.last().and_then(|extension| extension.parse().ok()) {
        *format = named;
    }
}

#[derive(Args)]
#[command(next_help_heading = "Options of all commands")]
pub(crate) struct Common {
    /// Write to FILE, whole or not at all; its extension may choose the format and compression
    #[arg(long, short, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) output: Option<PathBuf>,
    /// Number of threads [default: all cores]
    #[arg(long, global = true, value_name = "N",
        value_parser = clap::value_parser!(u16).range(1..=limits::THREADS as i64))]
    pub(crate) threads: Option<u16>,
    /// Seed of the random choices; only isogeny, supersingular and walk --steps depend on it
    #[arg(long, global = true, value_name = "S", value_parser = numbers::seed)]
    pub(crate) seed: Option<u64>,
    /// Show no progress and no warnings
    #[arg(long, short, global = true)]
    pub(crate) quiet: bool,
    /// Name the method and the instruction set, and time each stage
    #[arg(long, short, global = true)]
    pub(crate) verbose: bool,
}

// Only the options of the command that runs are built.
#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// The modular polynomial Φ(X, Y) of a level, over Z or modulo M
    #[command(after_help = "\
Examples:
  modpoly compute 101
  modpoly compute 1009 --invariant weber -o weber1009.gp
  modpoly compute 13 --mod 1009 --method direct
  modpoly compute 1009 --workdir phi1009 --shard 3/16")]
    Compute(Compute),
    /// Müller's canonical polynomial of a prime level: X is an eta quotient, and Y is j
    #[command(
        after_help = "Examples:\n  modpoly canonical 101\n  modpoly canonical 131 --mod '2^255-19' -o c.gp"
    )]
    Canonical(Canonical),
    /// List the modular functions that --invariant takes, or print the relation of one to j
    #[command(after_help = "Examples:\n  modpoly invariants\n  modpoly invariants w3w7e1")]
    Invariants {
        /// Print the polynomial in X, a power of this function, and Y, which is j
        #[arg(value_name = "NAME", value_parser = invariants(), hide_possible_values = true)]
        name: Option<Invariant>,
    },
    /// Φ(J, Y) over Q, Z/M or a finite field, or its roots
    #[command(after_help = "\
Examples:
  modpoly eval 11 --at -3375
  modpoly eval 5 --at -122023936/161051 --roots
  modpoly eval 211 --mod '2^255-19' --at 1728 --derivatives
  modpoly eval 7 --mod 431 --field 'i^2+1' --at '67*i+304' --roots")]
    Eval(Eval),
    /// The Hilbert class polynomial of a negative discriminant
    #[command(
        after_help = "Examples:\n  modpoly hilbert -23\n  modpoly hilbert -1000031 --invariant weber\n  modpoly hilbert -4027 --mod 1000003 --format coeffs"
    )]
    Hilbert(Hilbert),
    /// The supersingular isogeny graph of a prime level in characteristic P
    #[command(
        after_help = "Examples:\n  modpoly graph 5 --mod 1009\n  modpoly graph 2 --mod 431 --format svg > graph.svg"
    )]
    Graph(Graph),
    /// Isogenies from a curve: a uniformly random one, or all rational ones
    #[command(after_help = "Examples:\n  modpoly isogeny 7 --mod 1009 --curve 12,34 --seed 1\n  \
        modpoly isogeny 7 --mod 67 --curve 0,11 --rational\n  \
        modpoly isogeny 15 --mod 419 --montgomery 0 --rational --eigenvalue 1")]
    Isogeny(Isogeny),
    /// A walk along isogenies of a prime degree that never turns back
    #[command(after_help = "\
Examples:
  modpoly walk 2 --mod 431 --field 'i^2+1' --at 1728 --digits 1,1,0,1
  modpoly walk 3 --mod '2^216*3^137-1' --field 'i^2+1' --at 287496 --steps 137")]
    Walk(walks::Walk),
    /// A random supersingular j-invariant of a field
    #[command(
        after_help = "Example:\n  modpoly supersingular --mod '2^127-1' --field 'i^2+1' --seed 1"
    )]
    Supersingular(walks::Supersingular),
    /// A path of isogenies from one j-invariant to another
    #[command(after_help = "\
Examples:
  modpoly path --mod 431 --field 'i^2+1' --at 1728 --to 0
  modpoly path --mod 431 --field 'i^2+1' --at 1728 --to 0 --degree '2^10'")]
    Path(walks::Path),
    /// The volcano of a prime degree in which an ordinary curve lies
    #[command(after_help = "\
Examples:
  modpoly volcano 2 --mod 1009 --curve -1,0
  modpoly volcano 3 --mod 6007 --at 607 -o volcano.svg")]
    Volcano(walks::Volcano),
    /// The j-invariants of all curves that are isogenous to one over its field
    #[command(after_help = "Example:\n  modpoly isogenous --mod 1009 --curve 12,34")]
    Isogenous(walks::Isogenous),
    /// The order, structure, factors, embedding degree and endomorphism ring of a curve
    #[command(after_help = "\
Examples:
  modpoly describe --mod '2^127-1' --curve 12,34
  modpoly describe --mod '2^255-19' --montgomery 486662 --only twist-factors")]
    Describe(walks::Describe),
    /// The number of points on a curve, or on each of a list
    #[command(after_help = "\
Examples:
  modpoly count --mod '2^127-1' --curve -3,5
  modpoly count --mod 2 --field 't^7+t+1' --curve 1,0,0,0,t
  modpoly count --mod '2^255-19' --edwards -1,-121665/121666
  modpoly count --input curves.csv")]
    Count(Count),
    /// The first curve of a family that has a prime or nearly prime number of points
    #[command(after_help = "\
Examples:
  modpoly search --mod '2^127-1' --a4 1 --cofactor 4
  modpoly search --mod '2^256-189' --a4 -3 --twist --from 152900
  modpoly search --mod '2^255-19' --montgomery --from 486402 --step 4 --cofactor 8 --twist-cofactor 4

Ctrl-C stops the search and shows the --from with which to go on.")]
    Search(Search),
    /// A curve with a given CM discriminant or number of points
    #[command(after_help = "\
Examples:
  modpoly cm -23 --mod 59
  modpoly cm -3 --mod 1009 --order 967
  modpoly cm --mod 1009 --order 967
  modpoly cm -10000019 --mod 10002323 --any
  modpoly cm --order '2^255-19' --format json")]
    Cm(Cm),
    /// Decide whether each table is the modular polynomial that it appears to be
    #[command(
        after_help = "Examples:\n  modpoly verify pol.013.dbz\n  modpoly compute 53 | modpoly verify -"
    )]
    Verify(Verify),
    /// Write a table in another format, or modulo M
    #[command(after_help = "\
Examples:
  modpoly convert phi_j_101.txt --format gp -o phi101.gp
  modpoly convert phi101.bin --mod '2^61-1' --format sutherland")]
    Convert(Convert),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(modpoly completions bash)")]
    Completions {
        /// The shell
        #[arg(value_parser = shells())]
        shell: Shell,
    },
}

#[derive(Args)]
pub(crate) struct Request {
    /// The level, from 1
    #[arg(value_parser = numbers::level, allow_negative_numbers = true)]
    pub(crate) level: u64,
    /// Work modulo M, any number from 2 [default: over Z]
    #[arg(long = "mod", value_name = "M", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: Option<UBig>,
    /// The modular function; `modpoly invariants` lists them
    #[arg(long, default_value = "j", value_parser = invariants(), hide_possible_values = true)]
    pub(crate) invariant: Invariant,
    /// The algorithm; all give the same answer
    #[arg(long, default_value = "auto", value_parser = one_of::<Method>(&["auto", "direct", "crt", "descent", "qexp"]))]
    pub(crate) method: Method,
}

#[derive(Args)]
pub(crate) struct Destination {
    /// The format [default: by the extension of -o, or else sutherland]
    #[arg(long, value_parser = table_formats())]
    pub(crate) format: Option<Format>,
}

#[derive(Args)]
pub(crate) struct Compute {
    #[command(flatten)]
    pub(crate) request: Request,
    #[command(flatten)]
    pub(crate) destination: Destination,
    /// Keep finished primes in DIR and not in memory, and resume from them
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) workdir: Option<PathBuf>,
    /// Do share I, from 0, of N shares of the primes, and write no table
    #[arg(long, value_name = "I/N", value_parser = numbers::shard, requires = "workdir")]
    pub(crate) shard: Option<(usize, usize)>,
    /// After the shards, lift share I of N shares of the coefficients for this format, and write no table
    #[arg(long, value_name = "I/N", value_parser = numbers::shard, requires = "workdir", conflicts_with = "shard")]
    pub(crate) lift: Option<(usize, usize)>,
}

#[derive(Args)]
pub(crate) struct Canonical {
    /// The level, a prime
    #[arg(value_parser = numbers::level, allow_negative_numbers = true)]
    pub(crate) level: u64,
    /// Work modulo M, any number from 2 [default: over Z]
    #[arg(long = "mod", value_name = "M", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: Option<UBig>,
    #[command(flatten)]
    pub(crate) destination: Destination,
}

impl From<Canonical> for Compute {
    fn from(Canonical { level, modulus, destination }: Canonical) -> Self {
        let request =
            Request { level, modulus, invariant: Invariant::Canonical, method: Method::Auto };
        Self { request, destination, workdir: None, shard: None, lift: None }
    }
}

#[derive(Args)]
pub(crate) struct Eval {
    #[command(flatten)]
    pub(crate) request: Request,
    /// The value of X: a rational number, Mod(a,M), or an expression in the letter of --field
    #[arg(long, value_name = "J", allow_hyphen_values = true)]
    pub(crate) at: String,
    /// A monic irreducible polynomial modulo the prime M, such as i^2+1
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub(crate) field: Option<String>,
    /// Print the roots in Q or in the finite field, repeated by multiplicity
    #[arg(long, conflicts_with = "derivatives")]
    pub(crate) roots: bool,
    /// Also print ∂Φ/∂X and ∂²Φ/∂X² at X = J
    #[arg(long)]
    pub(crate) derivatives: bool,
    /// Keep finished primes in DIR, and resume from them
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) workdir: Option<PathBuf>,
    /// Do share I, from 0, of N shares of the primes, and print nothing
    #[arg(long, value_name = "I/N", value_parser = numbers::shard, requires = "workdir", conflicts_with = "derivatives")]
    pub(crate) shard: Option<(usize, usize)>,
    /// An expression, a coefficient a line with the constant first, or JSON
    #[arg(long, default_value = "poly", value_parser = polynomial_formats())]
    pub(crate) format: PolynomialFormat,
}

#[rustfmt::skip]
const CLASS_INVARIANTS: &[&str] = &[
    "j", "gamma2", "weber", "w2w3", "w2w5", "w2w7", "w2w13", "w3w3", "w3w5", "w3w7", "w3w13", "w5w7", "w2w3e1", "w2w5e1",
    "w2w7e1", "w2w13e1", "w3w3e1", "w3w5e1", "w3w7e1", "w2w3e2", "w2w5e2", "w2w7e2", "w3w3e2",
];

#[derive(Args)]
pub(crate) struct Hilbert {
    /// The discriminant: negative, and 0 or 1 mod 4
    #[arg(value_name = "D", value_parser = numbers::integer, allow_hyphen_values = true)]
    pub(crate) discriminant: IBig,
    /// The function whose values are the roots: j, gamma2, weber, or a double eta quotient such as w5w7
    #[arg(long, value_name = "NAME", default_value = "j", value_parser = one_of::<Invariant>(CLASS_INVARIANTS), hide_possible_values = true)]
    pub(crate) invariant: Invariant,
    /// From complex roots, or from roots modulo primes, which takes far less memory with --mod
    #[arg(long, default_value = "auto", value_parser = one_of::<ClassMethod>(&["auto", "complex", "crt"]))]
    pub(crate) method: ClassMethod,
    #[command(flatten)]
    pub(crate) checkpoints: Checkpoints,
    /// Reduce modulo M
    #[arg(long = "mod", value_name = "M", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: Option<UBig>,
    /// An expression, a coefficient a line with the constant first, or JSON
    #[arg(long, default_value = "poly", value_parser = polynomial_formats())]
    pub(crate) format: PolynomialFormat,
}

#[derive(Args)]
pub(crate) struct Graph {
    /// The degree of the isogenies, a prime
    #[arg(value_parser = numbers::level, allow_negative_numbers = true)]
    pub(crate) level: u64,
    /// The characteristic, another prime
    #[arg(long = "mod", value_name = "P", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: UBig,
    /// The Brandt matrix, the same as a sparse Matrix Market file, Graphviz input, a picture, or JSON
    #[arg(long, default_value = "brandt", value_parser = one_of::<graph::Format>(&["brandt", "mtx", "dot", "svg", "json"]))]
    pub(crate) format: graph::Format,
}

#[derive(Args)]
pub(crate) struct Reading {
    /// Take the table modulo M [default: what the table shows]
    #[arg(long = "mod", value_name = "M", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: Option<UBig>,
    /// The modular function [default: what the table shows]
    #[arg(long, value_parser = invariants())]
    pub(crate) invariant: Option<Invariant>,
}

#[derive(Args)]
pub(crate) struct Verify {
    /// Tables in any format; - is standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Convert {
    /// A table in any format; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) destination: Destination,
}
