//! Residues on a disk of our own choice, for a job that outgrows the memory.
//!
//! They share one [`Draft`], which is never published. So nothing is left, however the process ends.

use std::{
    collections::HashMap,
    env,
    io::{self, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use crate::ground::durable::{self, Draft};

pub(super) struct Scratch(Mutex<Contents>);

struct Contents {
    draft: Draft,
    /// Where the bytes of each name begin.
    starts: HashMap<PathBuf, u64>,
}

impl Scratch {
    /// In the first usual directory that is on a disk, has room for so many bytes, and can be written.
    pub(super) fn anywhere(bytes: u64) -> Option<(PathBuf, Self)> {
        let places = [Some(env::temp_dir()), Some("/var/tmp".into()), env::current_dir().ok()];
        places.into_iter().flatten().filter(|path| free_on_disk(path) >= Some(bytes)).find_map(
            |path| {
                durable::sweep(&path);
                let contents =
                    Contents { draft: Draft::create(&path).ok()?, starts: HashMap::new() };
                Some((path, Self(Mutex::new(contents))))
            },
        )
    }

    pub(super) fn holds(&self, name: &Path) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).starts.contains_key(name)
    }

    pub(super) fn write(&self, name: PathBuf, bytes: &[u8]) -> io::Result<()> {
        let Contents { draft, starts } =
            &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let start = draft.file().seek(SeekFrom::End(0))?;
        draft.file().write_all(bytes)?;
        starts.insert(name, start);
        Ok(())
    }

    pub(super) fn read(&self, name: &Path, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let Contents { draft, starts } =
            &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let start = starts.get(name).ok_or(io::ErrorKind::NotFound)?;
        draft.file().seek(SeekFrom::Start(start + offset))?;
        draft.file().read_exact(bytes)
    }
}

/// The free bytes of a directory's file system, unless that is itself in memory.
#[cfg(target_os = "linux")]
fn free_on_disk(path: &Path) -> Option<u64> {
    use nix::sys::statfs::{HUGETLBFS_MAGIC, TMPFS_MAGIC, statfs};
    const RAMFS_MAGIC: u32 = 0x8584_58f6;

    let system = statfs(path).ok()?;
    let kind = system.filesystem_type();
    let is_memory = [TMPFS_MAGIC, HUGETLBFS_MAGIC].contains(&kind) || kind.0 as u32 == RAMFS_MAGIC;
    let free = u128::from(system.blocks_available()) * u128::try_from(system.block_size()).ok()?;
    (!is_memory).then(|| free.try_into().unwrap_or(u64::MAX))
}

/// Other systems do not tell their memory either, so no job asks.
#[cfg(not(target_os = "linux"))]
fn free_on_disk(_: &Path) -> Option<u64> {
    None
}

#[cfg(all(test, target_os = "linux"))]
#[test]
fn neither_memory_nor_a_full_disk_is_chosen() {
    assert_eq!(free_on_disk(Path::new("/dev/shm")), None);
    assert!(Scratch::anywhere(u64::MAX).is_none());
}
