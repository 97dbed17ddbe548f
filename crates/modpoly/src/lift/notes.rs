//! Small checkpoints of the crates above: a line of text under a name, with the guarantees of the
//! others. `docs/long-runs.md` gives the format.

use std::{
    fs,
    io::{ErrorKind, Write},
    path::{Path, PathBuf},
};

use super::owner::{NOTE, Owner};
use crate::{Error, ground::durable::Draft};

/// Hears of a damaged note.
type Warn<'a> = dyn Fn(&str) + Send + Sync + 'a;

/// A work directory whose notes all belong to one job.
pub struct Notes<'a> {
    path: PathBuf,
    owner: Owner,
    warn: &'a Warn<'a>,
}

/// Accepts the share `index` of `count`, for a job that has a work directory.
///
/// # Errors
/// Otherwise.
pub fn check_share(index: usize, count: usize, has_workdir: bool) -> Result<(), Error> {
    let problem = match has_workdir {
        _ if index >= count => format!("there is no shard {index}/{count}: I/N needs 0 ≤ I < N"),
        false => "a shard needs a work directory".to_owned(),
        true => return Ok(()),
    };
    Err(Error::InvalidArgument(problem))
}

impl<'a> Notes<'a> {
    /// Creates the directory if need be. `job` is one line that tells the job from all others.
    ///
    /// # Errors
    /// If it is not writable, or holds another job.
    pub fn open(path: &Path, job: &str, warn: &'a Warn<'a>) -> Result<Self, Error> {
        let owner = Owner::new(job);
        owner.open(path)?;
        Ok(Self { path: path.to_owned(), owner, warn })
    }

    fn file(&self, name: &str) -> PathBuf {
        self.path.join(format!("{name}{NOTE}"))
    }

    fn content(&self, name: &str, text: &str) -> String {
        let body = format!("{}note {name}\n{text}\n", self.owner.line());
        format!("{body}{:08x}\n", crc32fast::hash(body.as_bytes()))
    }

    /// Writes or replaces a note in one step.
    ///
    /// # Errors
    /// If writing fails, or another job has won the directory.
    pub fn write(&self, name: &str, text: &str) -> Result<(), Error> {
        let path = &self.file(name);
        let mut draft = Draft::create(&self.path).map_err(Error::at(path))?;
        draft.file().write_all(self.content(name, text).as_bytes()).map_err(Error::at(path))?;
        self.owner.publish(&self.path, &mut || draft.publish(path).map_err(Error::at(path)))
    }

    /// The text of a note, if it is there and intact. A damaged one draws a warning, and is removed.
    ///
    /// # Errors
    /// If reading fails, or the note is another job's.
    pub fn read(&self, name: &str) -> Result<Option<String>, Error> {
        let path = &self.file(name);
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other.map_err(Error::at(path))?,
        };
        let found = String::from_utf8_lossy(&bytes);
        let text = found.lines().nth(2).filter(|text| found == self.content(name, text));
        if text.is_none() {
            self.owner.wrote(&self.path, path)?;
            (self.warn)(&format!("checkpoint {} is damaged; computing it again", path.display()));
            // If it stays, the warning comes again.
            let _ = fs::remove_file(path);
        }
        Ok(text.map(str::to_owned))
    }

    /// What follows `prefix` in the names of the notes that begin with it.
    ///
    /// # Errors
    /// If the directory cannot be read.
    pub fn names(&self, prefix: &str) -> Result<Vec<String>, Error> {
        let entries = fs::read_dir(&self.path).map_err(Error::at(&self.path))?.flatten();
        let rest = |name: &str| Some(name.strip_prefix(prefix)?.strip_suffix(NOTE)?.to_owned());
        Ok(entries.filter_map(|entry| rest(entry.file_name().to_str()?)).collect())
    }
}
