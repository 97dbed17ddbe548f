//! Checkpoints: one file for each finished prime. `docs/long-runs.md` gives the format.
//!
//! Every file names its own job, gets its name only when it is whole and on the disk, and ends in
//! a checksum. So processes share a directory without waiting, and may die at any moment.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom, Write},
    ops::Range,
    path::{Path, PathBuf},
};

use ff_ext::UBig;

use super::octet::{LANES, Octet};
use crate::{
    Error, Invariant,
    ground::{
        control::Control,
        durable::{self, Draft},
    },
    polynomial::Layout,
};

const MAGIC: &str = "modpoly checkpoint ";
const VERSION: u32 = 1;
const FINISHED: &str = ".residues";
const UNFINISHED: &str = ".partial";

/// A directory whose checkpoints all belong to one job.
pub(crate) struct Workdir {
    path: PathBuf,
    /// The first line of each file, before its checksum.
    job: String,
}

impl Workdir {
    /// Creates the directory if need be, and checks that it is writable and holds no other job.
    pub(crate) fn open(
        path: &Path,
        layout: &Layout,
        modulus: Option<&UBig>,
    ) -> Result<Self, Error> {
        let ring = modulus.map_or("over Z".to_owned(), |modulus| format!("mod {modulus:#x}"));
        let (level, invariant) = (layout.level(), layout.invariant());
        let job = format!("{MAGIC}{VERSION}: level {level}, invariant {invariant}, {ring}");
        let workdir = Self { path: path.to_owned(), job };
        durable::create_directory(path).map_err(Error::at(path))?;
        durable::sweep(path);
        Draft::create(path).map_err(Error::at(path))?;
        for file in workdir.files(FINISHED)? {
            if let Some(job) = job_of(&file).filter(|job| *job != workdir.job) {
                let job = job.strip_prefix(&format!("{MAGIC}{VERSION}: ")).unwrap_or(&job);
                let found = job.chars().take(120).collect();
                return Err(Error::ForeignWorkdir { path: path.to_owned(), found });
            }
        }
        Ok(workdir)
    }

    /// The checkpoints of the polynomial of `invariant`, which has `len` entries.
    pub(super) fn shelf(&self, invariant: Invariant, len: usize) -> Shelf<'_> {
        Shelf { workdir: self, invariant, len }
    }

    fn files(&self, suffix: &str) -> Result<Vec<PathBuf>, Error> {
        let entries = fs::read_dir(&self.path).map_err(Error::at(&self.path))?.flatten();
        let ours = entries.filter(|entry| entry.file_name().to_string_lossy().ends_with(suffix));
        Ok(ours.map(|entry| entry.path()).collect())
    }
}

/// The job that a file names, if its first line is intact.
fn job_of(path: &Path) -> Option<String> {
    let mut line = String::new();
    BufReader::new(File::open(path).ok()?.take(1 << 21)).read_line(&mut line).ok()?;
    let (job, _) = line.rsplit_once(' ')?;
    (job.starts_with(MAGIC) && line == sealed(job)).then(|| job.to_owned())
}

fn sealed(job: &str) -> String {
    format!("{job} {:08x}\n", crc32fast::hash(job.as_bytes()))
}

/// The checkpoints of one table.
#[derive(Clone, Copy)]
pub(super) struct Shelf<'a> {
    workdir: &'a Workdir,
    invariant: Invariant,
    len: usize,
}

impl Shelf<'_> {
    fn name(&self, prime: u64) -> String {
        format!("{}-{prime}{FINISHED}", self.invariant)
    }

    fn path(&self, prime: u64) -> PathBuf {
        self.workdir.path.join(self.name(prime))
    }

    fn header(&self, prime: u64) -> String {
        let job = sealed(&self.workdir.job);
        format!("{job}table {}, prime {prime}, {} entries\n", self.invariant, self.len)
    }

    /// Whether the prime has an intact checkpoint. A damaged one draws a warning.
    pub(super) fn holds(&self, prime: u64, control: &Control) -> Result<bool, Error> {
        let path = self.path(prime);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
            other => other.map_err(Error::at(&path))?,
        };
        let header = self.header(prime);
        let intact = bytes.split_last_chunk().is_some_and(|(body, checksum)| {
            body.len() == header.len() + self.len.div_ceil(LANES) * Octet::BYTES
                && body.starts_with(header.as_bytes())
                && crc32fast::hash(body) == u32::from_le_bytes(*checksum)
        });
        if !intact {
            control.warn(&format!("checkpoint {} is damaged; computing it again", path.display()));
        }
        Ok(intact)
    }

    pub(super) fn write(&self, prime: u64, table: &[Octet]) -> Result<(), Error> {
        let mut bytes = self.header(prime).into_bytes();
        bytes.reserve(table.len() * Octet::BYTES + 4);
        table.iter().for_each(|octet| bytes.extend_from_slice(&octet.to_bytes()));
        bytes.extend_from_slice(&crc32fast::hash(&bytes).to_le_bytes());
        let path = self.path(prime);
        let save = || {
            let mut draft = Draft::create(&self.workdir.path)?;
            draft.file().write_all(&bytes)?;
            draft.publish(&path)
        };
        save().map_err(Error::at(&path))
    }

    pub(super) fn read(&self, prime: u64, octets: Range<usize>) -> Result<Vec<Octet>, Error> {
        let path = self.path(prime);
        let mut bytes = vec![[0; Octet::BYTES]; octets.len()];
        let offset = self.header(prime).len() as u64 + octets.start as u64 * Octet::BYTES as u64;
        let mut file = File::open(&path).map_err(Error::at(&path))?;
        file.seek(SeekFrom::Start(offset)).map_err(Error::at(&path))?;
        file.read_exact(bytes.as_flattened_mut()).map_err(Error::at(&path))?;
        Ok(bytes.iter().map(Octet::from_bytes).collect())
    }

    /// Removes what dead processes left. Drafts that are named after their checkpoints carry
    /// no lock, so those go only once the checkpoint is finished.
    pub(super) fn sweep(&self) -> Result<(), Error> {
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
