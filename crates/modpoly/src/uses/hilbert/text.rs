//! A class polynomial as text.

use std::{cell::RefCell, fmt, io::Write, sync::mpsc, thread};

use ff_ext::{IBig, text};

use super::{ClassPolynomial, run::Start};
use crate::{
    Control, Error,
    class::{Hilbert, Order},
    ground::parallel,
};

enum Text {
    Whole(Vec<String>),
    /// A polynomial that is written as it is lifted, and Weber's.
    Streamed(Hilbert, Vec<IBig>),
}

impl ClassPolynomial {
    /// Writes the coefficients in decimal, constant first and with `separator` between them.
    ///
    /// A large H_D over Z is written as it is lifted, once it has passed its check. That is several
    /// times faster than printing the result of [`compute`](Self::compute), and the text is never held.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// modpoly::ClassPolynomial::new(-15).write_coefficients(&mut text, " ")?;
    /// assert_eq!(text, b"-121287375 191025 1");
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute), and those of `out`.
    pub fn write_coefficients(
        &self,
        out: &mut (dyn Write + Send),
        separator: &str,
    ) -> Result<(), Error> {
        let mut before = "";
        let mut write = |numeral: &str| {
            Ok(write!(out, "{}{numeral}", std::mem::replace(&mut before, separator))?)
        };
        self.on_threads(|control| match self.text(control)? {
            Text::Streamed(hilbert, small) => {
                hilbert.numerals(&small, Order::Ascending, control, &mut write)
            }
            Text::Whole(numerals) => numerals.iter().try_for_each(|numeral| write(numeral)),
        })
    }

    /// The same as an expression in X, which Sage, PARI and Magma read.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// modpoly::ClassPolynomial::new(-15).write_expression(&mut text)?;
    /// assert_eq!(text, b"X^2 + 191025*X - 121287375");
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute), and those of `out`.
    pub fn write_expression(&self, out: &mut (dyn Write + Send)) -> Result<(), Error> {
        self.on_threads(|control| self.expression(out, control))
    }

    fn expression(&self, out: &mut (dyn Write + Send), control: &Control) -> Result<(), Error> {
        let (len, hilbert, small) = match self.text(control)? {
            Text::Streamed(hilbert, small) => (hilbert.len(), hilbert, small),
            Text::Whole(numerals) => {
                let mut terms: Vec<_> = numerals.into_iter().enumerate().rev().collect();
                terms.retain(|(_, numeral)| numeral != "0");
                return write_in_x(out, terms.len(), &mut terms.into_iter());
            }
        };
        // The lift pushes its numerals and the sum pulls them, so a second thread writes.
        let (sender, receiver) = mpsc::sync_channel::<String>(16);
        thread::scope(|scope| {
            let writer = scope.spawn(move || {
                let mut terms = (0..len).rev().zip(receiver).peekable();
                if terms.peek().is_some() { write_in_x(out, len, &mut terms) } else { Ok(()) }
            });
            let mut send = move |text: &str| sender.send(text.into()).or(Err(Error::Cancelled));
            let lifted = hilbert.numerals(&small, Order::Descending, control, &mut send);
            drop(send);
            writer.join().expect("the writer does not panic").and(lifted)
        })
    }

    fn text(&self, control: &Control) -> Result<Text, Error> {
        let streams = self.modulus.is_none();
        // A streamed sum has every term, and the least polynomials may lack one.
        Ok(match self.start(if streams { 0.0 } else { 0.125 }, None, control)? {
            Start::Weber(hilbert, small) if streams && hilbert.len() > 4 => {
                Text::Streamed(hilbert, small)
            }
            start => {
                Text::Whole(parallel::map(self.finish(start, control)?, |term| term.to_string()))
            }
        })
    }
}

/// Writes `count` terms, each an exponent and a numeral, one at a time.
fn write_in_x(
    out: &mut dyn Write,
    count: usize,
    terms: &mut dyn Iterator<Item = (usize, String)>,
) -> Result<(), Error> {
    let terms = RefCell::new(terms.map(|(exponent, numeral)| match exponent {
        0 => numeral,
        1 => text::format_coefficients(&["0", &numeral], "X"),
        _ => text::format_coefficients(&["0", &numeral], &format!("X^{exponent}")),
    }));
    let sum = fmt::from_fn(|out| text::write_sum(out, count, &mut *terms.borrow_mut()));
    Ok(write!(out, "{sum}")?)
}
