//! Where a table goes: a stream, or a file that appears whole or not at all.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Write},
    path::{Path, PathBuf},
};

use atomic_write_file::AtomicWriteFile;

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
}

/// A file that is known to be writable, and is replaced in one step once all of it is written.
///
/// Until then, whatever happens, an earlier file of that name stays intact. A name that ends in
/// `.gz` or `.bz2` asks for compression. Devices and pipes are written directly.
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
    handle: Handle,
}

impl OutputFile {
    /// Prepares to write the file at `path`.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let handle = Handle::open(path).map_err(Error::at(path))?;
        Ok(Self { path: path.to_owned(), codec: Codec::from_path(path), handle })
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
        let out: &mut (dyn Write + Send) = match &mut self.handle {
            Handle::Replacement(file) => file,
            Handle::Device(file) => file,
        };
        fill(out).map_err(|error| error.in_file(&self.path))?;
        match self.handle {
            Handle::Replacement(file) => file.commit().map_err(Error::at(&self.path)),
            Handle::Device(_) => Ok(()),
        }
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

#[derive(Debug)]
enum Handle {
    Replacement(AtomicWriteFile),
    Device(File),
}

impl Output {
    /// Prepares to write the file at `path`.
    ///
    /// # Errors
    /// If it cannot be written, or its name asks for gzip and the format is Kohel's.
    pub fn create(path: impl AsRef<Path>, format: Format) -> Result<Self, Error> {
        let path = path.as_ref();
        if format == Format::Kohel && Codec::from_path(path) == Some(Codec::Gzip) {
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

impl Handle {
    fn open(path: &Path) -> io::Result<Self> {
        // Renaming would succeed on a read-only file, and fail only at the end on a directory.
        match OpenOptions::new().append(true).open(path) {
            Ok(file) if file.metadata()?.is_file() => {}
            Ok(device) => return Ok(Self::Device(device)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
                    return Err(error);
                }
            }
            Err(error) => return Err(error),
        }
        // A symbolic link stays, and what it points to is replaced.
        let mut target = path.to_owned();
        while let Ok(next) = fs::read_link(&target) {
            target = target.with_file_name("").join(next);
        }
        AtomicWriteFile::open(target).map(Self::Replacement)
    }
}
