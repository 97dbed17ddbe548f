//! Checkpoints: one file for each finished prime. `docs/long-runs.md` gives the format.
//!
//! Every file names its own job, gets its name only when it is whole and on the disk, and ends in
//! a checksum. So processes share a directory without waiting, and may die at any moment.

use std::{
    fs::{self, File},
    io::{ErrorKind, Read, Seek, SeekFrom, Write},
    ops::Range,
    path::{Path, PathBuf},
};

use ff_ext::UBig;

use super::{
    octet::{DIGIT_BITS, LANES, Octet},
    owner::{FINISHED, Owner},
    scratch::Scratch,
};
use crate::{
    Error, Invariant,
    ground::{
        control::Control,
        durable::{self, Draft},
    },
    polynomial::Layout,
};

const UNFINISHED: &str = ".partial";

fn job(layout: &Layout) -> String {
    format!("level {}, invariant {}", layout.level(), layout.invariant())
}

/// A directory whose checkpoints all belong to one job.
pub(crate) struct Workdir {
    path: PathBuf,
    owner: Owner,
    /// About how many primes the job's polynomial takes.
    pub(super) primes: usize,
    /// What takes the place of the files, if the directory is not the user's.
    scratch: Option<Scratch>,
}

impl Workdir {
    /// Creates the directory if need be, and checks that it is writable and holds no other job.
    pub(crate) fn open(
        path: &Path,
        layout: &Layout,
        modulus: Option<&UBig>,
    ) -> Result<Self, Error> {
        Self::open_for(path, &job(layout), modulus, layout.expected_height_bits())
    }

    /// The same for any job, whose table has about this height.
    pub(crate) fn open_for(
        path: &Path,
        job: &str,
        modulus: Option<&UBig>,
        height_bits: u64,
    ) -> Result<Self, Error> {
        let workdir = Self::new(path.to_owned(), job, modulus, height_bits, None);
        workdir.owner.open(path)?;
        Ok(workdir)
    }

    /// One that vanishes, on some disk with room for so many bytes.
    pub(crate) fn temporary(layout: &Layout, bytes: u64) -> Option<Self> {
        let (path, scratch) = Scratch::anywhere(bytes)?;
        Some(Self::new(path, &job(layout), None, layout.expected_height_bits(), Some(scratch)))
    }

    fn new(
        path: PathBuf,
        job: &str,
        modulus: Option<&UBig>,
        height_bits: u64,
        scratch: Option<Scratch>,
    ) -> Self {
        let ring = modulus.map_or("over Z".to_owned(), |modulus| format!("mod {modulus:#x}"));
        let owner = Owner::new(&format!("{job}, {ring}"));
        Self { path, owner, primes: height_bits as usize / DIGIT_BITS, scratch }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The checkpoints of a table of `len` entries, whose files are named after `label`.
    pub(crate) fn shelf<'a>(&'a self, label: &'a str, len: usize) -> Shelf<'a> {
        Shelf { workdir: self, label, len }
    }

    /// Whether any prime of the polynomial of `invariant` has a checkpoint.
    pub(crate) fn has_table(&self, invariant: Invariant) -> bool {
        let prefix = format!("{invariant}-");
        let is_its = |path: &PathBuf| {
            path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(&prefix))
        };
        self.files(FINISHED).is_ok_and(|files| files.iter().any(is_its))
    }

    fn files(&self, suffix: &str) -> Result<Vec<PathBuf>, Error> {
        let entries = fs::read_dir(&self.path).map_err(Error::at(&self.path))?.flatten();
        let ours = entries.filter(|entry| entry.file_name().to_string_lossy().ends_with(suffix));
        Ok(ours.map(|entry| entry.path()).collect())
    }
}

/// The checkpoints of one table.
#[derive(Clone, Copy)]
pub(crate) struct Shelf<'a> {
    pub(super) workdir: &'a Workdir,
    pub(super) label: &'a str,
    pub(super) len: usize,
}

impl Shelf<'_> {
    /// The table's file whose name ends so.
    pub(super) fn file(&self, ending: &str) -> PathBuf {
        self.workdir.path.join(format!("{}-{ending}", self.label))
    }

    fn path(&self, prime: u64) -> PathBuf {
        self.file(&format!("{prime}{FINISHED}"))
    }

    /// The two lines that begin a file of the table.
    pub(super) fn header_with(&self, rest: &str) -> String {
        format!("{}table {}, {rest}\n", self.workdir.owner.line(), self.label)
    }

    fn header(&self, prime: u64) -> String {
        self.header_with(&format!("prime {prime}, {} entries", self.len))
    }

    /// The length of a checkpoint.
    fn bytes(&self, prime: u64) -> usize {
        self.header(prime).len() + self.len.div_ceil(LANES) * Octet::BYTES + 4
    }

    /// Whether the prime has a checkpoint of the right length.
    pub(super) fn has(&self, prime: u64) -> bool {
        fs::metadata(self.path(prime)).is_ok_and(|file| file.len() == self.bytes(prime) as u64)
    }

    /// Gives a file its name once it is whole and on the disk.
    pub(super) fn publish(&self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        let Workdir { path: directory, owner, .. } = self.workdir;
        let mut draft = Draft::create(directory).map_err(Error::at(path))?;
        draft.file().write_all(bytes).map_err(Error::at(path))?;
        owner.publish(directory, &mut || draft.publish(path).map_err(Error::at(path)))
    }

    /// Whether the prime has an intact checkpoint. A damaged one draws a warning.
    pub(super) fn holds(&self, prime: u64, control: &Control) -> Result<bool, Error> {
        let path = self.path(prime);
        if let Some(scratch) = &self.workdir.scratch {
            return Ok(scratch.holds(&path));
        }
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
            other => other.map_err(Error::at(&path))?,
        };
        let header = self.header(prime);
        let intact = bytes.split_last_chunk().is_some_and(|(body, checksum)| {
            bytes.len() == self.bytes(prime)
                && body.starts_with(header.as_bytes())
                && crc32fast::hash(body) == u32::from_le_bytes(*checksum)
        });
        if !intact {
            // A job that started together with this one may have won the directory.
            self.workdir.owner.wrote(&self.workdir.path, &path)?;
            control.warn(&format!("checkpoint {} is damaged; computing it again", path.display()));
        }
        Ok(intact)
    }

    pub(super) fn write(&self, prime: u64, table: &[Octet]) -> Result<(), Error> {
        let mut bytes = self.header(prime).into_bytes();
        bytes.reserve(table.len() * Octet::BYTES + 4);
        table.iter().for_each(|octet| bytes.extend_from_slice(&octet.to_bytes()));
        bytes.extend_from_slice(&crc32fast::hash(&bytes).to_le_bytes());
        match &self.workdir.scratch {
            None => self.publish(&self.path(prime), &bytes),
            Some(scratch) => {
                scratch.write(self.path(prime), &bytes).map_err(Error::at(&self.workdir.path))
            }
        }
    }

    pub(super) fn read(&self, prime: u64, octets: Range<usize>) -> Result<Vec<Octet>, Error> {
        let path = self.path(prime);
        let mut bytes = vec![[0; Octet::BYTES]; octets.len()];
        let offset = self.header(prime).len() as u64 + octets.start as u64 * Octet::BYTES as u64;
        let target = bytes.as_flattened_mut();
        match &self.workdir.scratch {
            Some(scratch) => scratch.read(&path, offset, target),
            None => File::open(&path).and_then(|mut file| {
                file.seek(SeekFrom::Start(offset))?;
                file.read_exact(target)
            }),
        }
        .map_err(Error::at(&path))?;
        Ok(bytes.iter().map(Octet::from_bytes).collect())
    }

    /// Removes what dead processes left. Drafts that are named after their checkpoints carry
    /// no lock, so those go only once the checkpoint is finished.
    pub(super) fn sweep(&self) -> Result<(), Error> {
        if self.workdir.scratch.is_some() {
            return Ok(());
        }
        durable::sweep(&self.workdir.path);
        for path in self.workdir.files(UNFINISHED)? {
            let finished = path.with_extension("").with_extension("");
            if finished.to_string_lossy().ends_with(FINISHED) && finished.exists() {
                // Another process may have been first, and litter does no harm.
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}
