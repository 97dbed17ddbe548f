//! Residues on a disk of our own choice, for a job that outgrows the memory.
//!
//! They share one [`Draft`], which has no name. So nothing is left, however the process ends.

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
        let shared = cfg!(unix).then(|| "/var/tmp".into());
        let places = [Some(env::temp_dir()), shared, env::current_dir().ok()];
        Self::among(places.into_iter().flatten(), bytes, free_on_disk)
    }

    fn among(
        places: impl Iterator<Item = PathBuf>,
        bytes: u64,
        free: impl Fn(&Path) -> Option<u64>,
    ) -> Option<(PathBuf, Self)> {
        places.filter(|path| free(path) >= Some(bytes)).find_map(|path| {
            durable::sweep(&path);
            let mut draft = Draft::create(&path).ok()?;
            draft.drop_name();
            Some((path, Self(Mutex::new(Contents { draft, starts: HashMap::new() }))))
        })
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

#[cfg(target_os = "macos")]
fn free_on_disk(path: &Path) -> Option<u64> {
    let system = nix::sys::statfs::statfs(path).ok()?;
    let free = system.blocks_available().saturating_mul(system.block_size().into());
    (system.filesystem_type_name() != "tmpfs").then_some(free)
}

#[cfg(windows)]
fn free_on_disk(path: &Path) -> Option<u64> {
    fs4::available_space(path).ok()
}

/// Other systems do not tell their memory either, so no job asks.
#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
fn free_on_disk(_: &Path) -> Option<u64> {
    None
}

#[cfg(test)]
#[test]
fn the_first_disk_with_room_that_can_be_written_is_chosen() {
    let root = tempfile::tempdir().unwrap();
    let disks = [("memory", None), ("full", Some(99)), ("gone", Some(500)), ("fit", Some(100))];
    for name in ["memory", "full", "fit"] {
        std::fs::create_dir(root.path().join(name)).unwrap();
    }
    let free = |path: &Path| disks.iter().find(|(name, _)| path.ends_with(name))?.1;
    let chosen = |bytes| {
        let places = disks.iter().map(|(name, _)| root.path().join(name));
        Scratch::among(places, bytes, free).map(|(path, _)| path)
    };
    let [full, fit] = ["full", "fit"].map(|name| Some(root.path().join(name)));
    assert_eq!([99, 100, 101].map(chosen), [full, fit, None]);
}

#[cfg(all(test, target_os = "linux"))]
#[test]
fn neither_memory_nor_a_full_disk_is_chosen() {
    assert_eq!(free_on_disk(Path::new("/dev/shm")), None);
    assert!(Scratch::anywhere(u64::MAX).is_none());
}
