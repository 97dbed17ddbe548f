//! Which job a work directory belongs to: the first to publish a file there.
//!
//! Every file names its job, so once there is one the matter is settled. Until then a job needs
//! the claim, which only one can hold and all its processes share. The claim is removed only after
//! a file has appeared, so whoever gets it later finds that file. Nobody waits, and a job that
//! saved nothing leaves the directory free.

use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Read},
    path::Path,
    sync::{Mutex, PoisonError},
};

use crate::{Error, ground::durable};

const MAGIC: &str = "modpoly checkpoint ";
const VERSION: u32 = 1;
pub(super) const FINISHED: &str = ".residues";
pub(super) const LIFTED: &str = ".lifted";
pub(super) const NOTE: &str = ".note";

/// A directory, whose one file holds the first line of the job's files.
const CLAIM: &str = "modpoly.claim";
const CLAIMANT: &str = "job";

/// A network file system may not show another machine's claim at the first look.
const ATTEMPTS: usize = 3;

/// A job, as the owner of a directory.
pub(super) struct Owner {
    /// The first line of each file, before its checksum.
    job: String,
    /// Whether this process has published a file.
    has_won: Mutex<bool>,
}

impl Owner {
    pub(super) fn new(description: &str) -> Self {
        Self { job: format!("{MAGIC}{VERSION}: {description}"), has_won: Mutex::new(false) }
    }

    /// Creates the directory if need be, and checks that it is writable and holds no other job.
    pub(super) fn open(&self, directory: &Path) -> Result<(), Error> {
        durable::create_directory(directory).map_err(Error::at(directory))?;
        durable::sweep(directory);
        durable::Draft::create(directory).map_err(Error::at(directory))?;
        self.has_files(directory).map(drop)
    }

    /// The first line of each of the job's files.
    pub(super) fn line(&self) -> String {
        sealed(&self.job)
    }

    /// Whether a file names this job. One that names another is an error.
    pub(super) fn wrote(&self, directory: &Path, file: &Path) -> Result<bool, Error> {
        match job_of(file) {
            Some(job) if job != self.job => {
                let job = job.strip_prefix(&format!("{MAGIC}{VERSION}: ")).unwrap_or(&job);
                let found = job.chars().take(120).collect();
                Err(Error::ForeignWorkdir { path: directory.to_owned(), found })
            }
            job => Ok(job.is_some()),
        }
    }

    /// Whether the directory has files of this job. Any of another is an error.
    pub(super) fn has_files(&self, directory: &Path) -> Result<bool, Error> {
        let mut found = false;
        for entry in fs::read_dir(directory).map_err(Error::at(directory))?.flatten() {
            let name = entry.file_name();
            if [FINISHED, LIFTED, NOTE]
                .iter()
                .any(|suffix| name.to_string_lossy().ends_with(suffix))
            {
                found |= self.wrote(directory, &entry.path())?;
            }
        }
        Ok(found)
    }

    /// Lets `name_file` put a file into the directory, unless another job has won that.
    pub(super) fn publish(
        &self,
        directory: &Path,
        name_file: &mut dyn FnMut() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut has_won = self.has_won.lock().unwrap_or_else(PoisonError::into_inner);
        if *has_won {
            drop(has_won);
            return name_file();
        }
        self.claim(directory)?;
        name_file()?;
        *has_won = true;
        release(directory);
        Ok(())
    }

    /// Where no claim can be made or read, the job goes on without: that is no reason to lose work.
    fn claim(&self, directory: &Path) -> Result<(), Error> {
        let claim = directory.join(CLAIM);
        for _ in 0..ATTEMPTS {
            // Failing is no sign of a rival, since another shard may have been first.
            let _ = durable::publish_once(&claim, CLAIMANT, self.line().as_bytes());
            // The claim is read before the files are, and they overrule it.
            let is_ours = self.wrote(directory, &claim.join(CLAIMANT));
            let has_files = self.has_files(directory).inspect_err(|error| {
                if matches!(error, Error::ForeignWorkdir { .. }) {
                    release(directory);
                }
            });
            if has_files? || is_ours? {
                break;
            }
        }
        Ok(())
    }
}

/// Another process may have been first, and a claim that stays is overruled by the files.
fn release(directory: &Path) {
    let _ = fs::remove_dir_all(directory.join(CLAIM));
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

#[cfg(test)]
mod tests {
    use std::{sync::Barrier, thread};

    use super::*;
    use crate::{Invariant, ground::control::Control, lift::Workdir, polynomial::Layout};

    fn open(directory: &Path, level: u64) -> Result<Workdir, Error> {
        Workdir::open(directory, &Layout::new(level, Invariant::J).unwrap(), None)
    }

    fn save(workdir: &Workdir, prime: u64) -> Result<(), Error> {
        workdir.shelf("j", 0).write(prime, &[])
    }

    fn is_foreign<T>(outcome: &Result<T, Error>) -> bool {
        matches!(outcome, Err(Error::ForeignWorkdir { .. }))
    }

    #[test]
    fn of_jobs_that_start_together_one_wins_with_all_its_shards() {
        for _ in 0..30 {
            let (directory, levels) = (tempfile::tempdir().unwrap(), [5, 7, 5, 7, 5, 7]);
            let (path, start) = (directory.path(), &Barrier::new(levels.len()));
            let outcomes = thread::scope(|scope| {
                let shards = levels.map(|level| open(path, level).unwrap()).map(|workdir| {
                    scope.spawn(move || {
                        start.wait();
                        save(&workdir, 11).and_then(|()| save(&workdir, 13))
                    })
                });
                shards.map(|shard| shard.join().unwrap())
            });
            let winner = if outcomes[0].is_ok() { 5 } else { 7 };
            for (level, outcome) in levels.into_iter().zip(outcomes) {
                for outcome in [outcome, open(path, level).map(drop)] {
                    assert!(if level == winner { outcome.is_ok() } else { is_foreign(&outcome) });
                }
            }
            assert_eq!(fs::read_dir(path).unwrap().count(), 2);
        }
    }

    #[test]
    fn the_loser_does_not_take_the_winners_checkpoint_for_damage() {
        let directory = tempfile::tempdir().unwrap();
        let [loser, winner] = [5, 7].map(|level| open(directory.path(), level).unwrap());
        save(&winner, 11).unwrap();
        assert!(is_foreign(&loser.shelf("j", 0).holds(11, &Control::default())));
    }

    #[test]
    fn what_a_dead_process_left_of_a_claim_does_not_stop_its_job() {
        for is_damaged in [false, true] {
            let directory = tempfile::tempdir().unwrap();
            let path = directory.path();
            Owner::new("level 5, invariant j, over Z").claim(path).unwrap();
            assert!(is_foreign(&save(&open(path, 7).unwrap(), 11)));
            if is_damaged {
                fs::write(path.join(CLAIM).join(CLAIMANT), "").unwrap();
            }
            save(&open(path, 5).unwrap(), 11).unwrap();
            assert_eq!(fs::read_dir(path).unwrap().count(), 1);
        }
    }
}
