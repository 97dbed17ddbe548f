//! Reading a table of any known format.

mod detect;
mod expression;
mod list;
mod script;
mod tokens;

use std::{
    cell::Cell,
    fs::File,
    io::{BufReader, Read},
    path::Path,
};

use ff_ext::UBig;

use self::detect::Form;
use super::{
    TableError, binary, input, json,
    lines::{self, Scanner},
};
use crate::{Error, Invariant, ModularPolynomial, ground::limits};

const BUFFER_BYTES: usize = 1 << 16;

/// Reads tables in every [`Format`](super::Format) and in Rubinstein's, as lists of terms, and as
/// the polynomials that gp, Sage and Magma print.
///
/// The format, the compression and the encoding are detected from the content. Where the file does
/// not state level, invariant and modulus, they are inferred from the terms. Reading checks the
/// table's shape and that it is complete; [`verify`](crate::verify) checks its coefficients.
///
/// ```
/// use modpoly::{Invariant, io::Reader};
///
/// let phi = Reader::new().read("Weber, level 5\r\n1 1 4\r\n5 5 -1\r\n6 0 1".as_bytes())?;
/// assert_eq!((phi.level(), phi.invariant()), (5, Invariant::Weber));
/// assert_eq!(Reader::new().read("x^6 - y^5*x^5 + 4*y*x + y^6".as_bytes())?, phi);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    modulus: Option<UBig>,
    invariant: Option<Invariant>,
    lenient: bool,
}

impl Reader {
    /// A reader that infers everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the table modulo this number, which must divide the table's modulus if it has one.
    pub fn modulus(self, modulus: impl Into<UBig>) -> Self {
        Self { modulus: Some(modulus.into()), ..self }
    }

    /// Insists on an invariant.
    pub fn invariant(self, invariant: Invariant) -> Self {
        Self { invariant: Some(invariant), ..self }
    }

    /// Also returns a table that reading has found not to be the polynomial that it appears to be,
    /// unless it is a known one with terms lost. It may then be that of another function, and its
    /// [`invariant`](ModularPolynomial::invariant) tells only which terms it can have.
    pub fn lenient(self) -> Self {
        Self { lenient: true, ..self }
    }

    /// Reads a stream to its end.
    ///
    /// # Errors
    /// [`Error::Table`] if it is not a whole table, [`Error::Memory`] if the polynomial does not fit,
    /// [`Error::IncompatibleModulus`], or the stream's own error.
    pub fn read(&self, mut input: impl Read) -> Result<ModularPolynomial, Error> {
        self.modulus.iter().try_for_each(limits::check_modulus)?;
        let polynomial = self.read_any(&mut input).map_err(|error| match error {
            Error::Io(error) => error.downcast::<TableError>().map_or_else(Error::Io, Error::Table),
            other => other,
        })?;
        if let Some(wanted) = self.invariant.filter(|&wanted| wanted != polynomial.invariant()) {
            return Err(TableError::WrongInvariant { found: polynomial.invariant(), wanted }.into());
        }
        match &self.modulus {
            Some(modulus) if polynomial.modulus() != Some(modulus) => polynomial.reduce(modulus),
            _ => Ok(polynomial),
        }
    }

    /// Reads a file.
    ///
    /// # Errors
    /// As for [`read`](Self::read), with [`Error::File`] if the file cannot be read.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<ModularPolynomial, Error> {
        let path = path.as_ref();
        self.read(File::open(path).map_err(Error::at(path))?).map_err(|error| error.in_file(path))
    }

    fn read_any(&self, input: &mut dyn Read) -> Result<ModularPolynomial, Error> {
        let consumed = Cell::new(0);
        let (start, content) = input::peek(input::decompress(input, &consumed)?)?;
        if start.starts_with(binary::MAGIC) {
            return binary::read(BufReader::with_capacity(BUFFER_BYTES, content));
        }
        let mut text = input::decode_text(&start, content);
        let mut scanner = Scanner::new(&mut text);
        let sheet = match detect::form(scanner.ahead(detect::HEAD_BYTES)?) {
            Form::Json(start) => {
                start.pass(&mut scanner)?;
                let line = scanner.line();
                let text = BufReader::with_capacity(BUFFER_BYTES, scanner.into_rest());
                return json::read(text, line)?.assemble();
            }
            Form::Script(dialect) => return dialect.read(scanner, self.invariant, self.lenient),
            Form::Lines => lines::read(scanner)?,
            Form::List(start) => list::read(start.tokens(scanner)?)?,
            Form::Expression(start) => expression::read(start.tokens(scanner)?)?,
        };
        sheet.assemble(self.modulus.as_ref(), self.invariant, self.lenient)
    }
}
