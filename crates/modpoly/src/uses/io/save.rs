//! Writing what a job computes, and a polynomial that is at hand.

use std::io::Write;

use super::{Format, Output, Target, TermWriter};
use crate::{
    Error, Job, ModularPolynomial,
    job::Table,
    lift::{Binary, Decimal},
};

impl Job {
    /// Writes the polynomial as it is lifted, without ever holding it over Z. Nothing is written
    /// before the result has passed its check.
    ///
    /// # Errors
    /// As for [every job](Job#errors), or if writing fails.
    pub fn write(&self, mut out: impl Write + Send, format: Format) -> Result<(), Error> {
        self.write_to(Target::stream(&mut out, format))
    }

    /// [Writes](Self::write) the polynomial to a file, which is replaced only if all goes well.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn save(&self, output: Output) -> Result<(), Error> {
        output.fill(|target| self.write_to(target))
    }

    /// Once the [shards](Self::shard) have done the primes, lifts share number `index`, from 0, of `count`
    /// shares of the coefficients into the work directory. Writing the polynomial afterwards, in this
    /// `format` and with the same seed, only checks and joins them, and does what is missing.
    ///
    /// All formats of text share their pieces, and [`compute`](Self::compute) takes those of
    /// [`Format::Bin`]. Modulo m there is nothing to do.
    ///
    /// # Errors
    /// As for [`shard`](Self::shard).
    pub fn shard_lift(&self, index: usize, count: usize, format: Format) -> Result<(), Error> {
        match format {
            Format::Bin => self.lift_share::<Binary>(index, count),
            _ => self.lift_share::<Decimal>(index, count),
        }
    }

    fn write_to(&self, target: Target<'_>) -> Result<(), Error> {
        self.stream(|layout, modulus, table| {
            let mut writer = TermWriter::new(target, layout, modulus, true);
            match table {
                Table::Entries(entries) => writer.push_all(&entries)?,
                Table::Residues(lift) if writer.wants_decimal() => {
                    lift.stream(&mut |run: Decimal| {
                        Ok(run.numerals().try_for_each(|text| writer.push_decimal(text))?)
                    })?;
                }
                Table::Residues(lift) => {
                    lift.stream(&mut |Binary(run)| Ok(writer.push_all(&run)?))?;
                }
            }
            Ok(writer.finish()?)
        })
    }
}

impl ModularPolynomial {
    /// Writes the polynomial to a stream.
    ///
    /// A polynomial that was read is [verified](crate::Verifier) before its invariant is written anywhere.
    /// If it fails, a script leaves the invariant out.
    ///
    /// # Errors
    /// If writing fails, or [`Error::FalseLabel`] for a wrong table in format `json` or `bin`.
    pub fn write(&self, mut out: impl Write + Send, format: Format) -> Result<(), Error> {
        self.write_to(Target::stream(&mut out, format))
    }

    /// Writes the polynomial to a file, which is replaced only if all goes well.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn save(&self, output: Output) -> Result<(), Error> {
        output.fill(|target| self.write_to(target))
    }

    fn write_to(&self, target: Target<'_>) -> Result<(), Error> {
        let labelled = match target.format() {
            Format::Sutherland | Format::Kohel => false,
            Format::Gp | Format::Sage | Format::Magma => self.is_true()?,
            Format::Json | Format::Bin => self.require_true().map(|()| true)?,
        };
        let mut writer = TermWriter::new(target, self.layout(), self.modulus(), labelled);
        writer.push_all(self.table())?;
        Ok(writer.finish()?)
    }
}
