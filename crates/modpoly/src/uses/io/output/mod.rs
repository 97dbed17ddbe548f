//! Where a table goes: a stream, or a file that appears whole or not at all.

#[cfg(unix)]
mod descriptor;
mod destination;
#[cfg(test)]
mod tests;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use self::destination::Destination;
use super::{
    Format,
    compress::{Codec, Sink},
};
use crate::Error;

/// A stream, and the way to write to it.
pub(crate) struct Target<'a> {
    pub(super) out: &'a mut (dyn Write + Send),
    pub(super) format: Format,
    pub(super) codec: Option<Codec>,
}

impl<'a> Target<'a> {
    pub(crate) fn stream(out: &'a mut (dyn Write + Send), format: Format) -> Self {
        Self { out, format, codec: None }
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }
}

/// A file that is known to be writable, and is replaced in one step once all of it is written.
///
/// Until then, whatever happens, an earlier file of that name stays intact. A name that ends in
/// `.gz`, `.bz2`, `.xz` or `.zst` asks for compression. Descriptors such as `/dev/stdout`, devices
/// and pipes are written directly, and a file with several hard links is overwritten in place at
/// the end. `docs/files.md` has the details.
///
/// ```
/// use modpoly::io::OutputFile;
///
/// # let directory = tempfile::tempdir()?;
/// let path = directory.path().join("answer.txt");
/// OutputFile::create(&path)?.write_with(|out| Ok(writeln!(out, "1728")?))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "1728\n");
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "nothing is written until `write_with` is called"]
pub struct OutputFile {
    path: PathBuf,
    codec: Option<Codec>,
    destination: Destination,
}

impl OutputFile {
    /// Prepares to write the file at `path`.
    ///
    /// # Errors
    /// [`Error::File`] if it cannot be written, and [`Error::InvalidArgument`] if its name promises
    /// an archive or another compression, as `.zip` does.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let codec = Codec::for_output(path)?;
        let destination = Destination::open(path).map_err(Error::at(path))?;
        Ok(Self { path: path.to_owned(), codec, destination })
    }

    /// Lets `fill` write the content to a buffered stream, and then puts the file in place.
    ///
    /// # Errors
    /// That of `fill`, or [`Error::File`] if the file cannot be written.
    pub fn write_with(
        self,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let codec = self.codec;
        self.write_raw(|out| {
            let mut sink = Sink::new(out, codec);
            fill(&mut sink)?;
            Ok(sink.finish()?)
        })
    }

    /// As [`write_with`](Self::write_with), but leaves buffering and compression to `fill`.
    fn write_raw(
        mut self,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>,
    ) -> Result<(), Error> {
        fill(&mut self.destination).map_err(|error| error.in_file(&self.path))?;
        self.destination.finish().map_err(Error::at(&self.path))
    }
}

/// An [`OutputFile`] for a table, and the table's format.
///
/// ```
/// use modpoly::{Job, io::{Format, Output, Reader}};
///
/// # let directory = tempfile::tempdir()?;
/// let path = directory.path().join("phi11.json.gz");
/// Job::new(11).save(Output::create(&path, Format::Json)?)?;
/// assert_eq!(Reader::new().read_file(&path)?, modpoly::compute(11)?);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "nothing is written until a job or a polynomial is saved to it"]
pub struct Output {
    file: OutputFile,
    format: Format,
}

impl Output {
    /// Prepares to write the file at `path`.
    ///
    /// # Errors
    /// As for [`OutputFile::create`], or if the format is Kohel's and the name asks for another
    /// compression than bzip2.
    pub fn create(path: impl AsRef<Path>, format: Format) -> Result<Self, Error> {
        let path = path.as_ref();
        if format == Format::Kohel
            && Codec::from_path(path).is_some_and(|codec| codec != Codec::Bzip2)
        {
            let problem = "format kohel is bzip2 by definition; name the file .dbz or .bz2";
            return Err(Error::InvalidArgument(problem.to_owned()));
        }
        Ok(Self { file: OutputFile::create(path)?, format })
    }

    /// Lets `write` fill the file, and then puts it in place.
    pub(crate) fn fill(
        self,
        write: impl FnOnce(Target<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (format, codec) = (self.format, self.file.codec);
        self.file.write_raw(|out| write(Target { out, format, codec }))
    }
}
