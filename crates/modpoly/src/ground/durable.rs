//! Files that get their name only when they are whole and on the disk.
//!
//! A draft has no name where the system allows that. Elsewhere it has a hidden one, and its writer
//! holds a lock on it, by which a later run tells a live draft from the litter of a dead process.
//! On Windows it is enough that the writer has it open.

use std::{
    fs::{self, File, TryLockError},
    hash::{BuildHasher, RandomState},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

const PREFIX: &str = ".modpoly-";
const SUFFIX: &str = ".partial";

/// Locks need not reach across machines, or work at all. Where they prove nothing, a draft is
/// litter once nothing has been written to it for this long.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

/// A sweep can take a new draft only in the instant before it is locked, so few attempts suffice.
const ATTEMPTS: usize = 16;

/// The pauses between attempts to rename a file that another program has open: two seconds in all.
const PAUSES_MS: [u64; 7] = [1, 4, 15, 60, 240, 680, 1000];

/// A file in the making, which vanishes unless it is published. It has the usual permissions.
#[derive(Debug)]
pub(crate) struct Draft {
    file: File,
    name: Option<PathBuf>,
}

impl Draft {
    pub(crate) fn create(directory: &Path) -> io::Result<Self> {
        match unnamed::create(directory) {
            Some(file) => Ok(Self { file, name: None }),
            None => Self::named(directory),
        }
    }

    pub(crate) fn named(directory: &Path) -> io::Result<Self> {
        for _ in 0..ATTEMPTS {
            let name = fresh_name(directory);
            let draft = Self { file: File::create_new(&name)?, name: Some(name.clone()) };
            // A lock of Windows would keep readers out, even once the file is published.
            let is_ours =
                cfg!(windows) || !matches!(draft.file.try_lock(), Err(TryLockError::WouldBlock));
            if is_ours && name.exists() {
                return Ok(draft);
            }
        }
        Err(io::Error::other("another process keeps removing new files; use another directory"))
    }

    pub(crate) fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// For a draft that is never published. An open file outlives its name on every system, so it
    /// then vanishes with its process.
    pub(crate) fn drop_name(&mut self) {
        self.name.take_if(|name| fs::remove_file(name).is_ok());
    }

    /// Puts the file at `path`, which lies in the draft's directory, in one step.
    pub(crate) fn publish(&mut self, path: &Path) -> io::Result<()> {
        // The lock outlives the duplicate, whose closing reports what that of the original would.
        settle(self.file.try_clone()?)?;
        let directory = directory_of(path);
        let name = match &self.name {
            Some(name) => name,
            None => {
                // A link cannot replace a file, so the draft needs a name for an instant.
                let (name, _) = (fresh_name(directory), self.file.try_lock());
                unnamed::link(&self.file, &name)?;
                self.name.insert(name)
            }
        };
        patiently(|| fs::rename(name, path), is_in_use)?;
        self.name = None;
        // Windows has no sync for a directory; that of the file also writes its metadata.
        if cfg!(windows) { sync(&self.file) } else { sync_directory(directory) }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // What cannot be removed now is left to a sweep.
        self.drop_name();
    }
}

/// Windows renames no file, and replaces none, that a program such as a virus scanner has open
/// without leave to delete it.
pub(crate) fn is_in_use(error: &io::Error) -> bool {
    // ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION.
    cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32))
}

/// Repeats a step for a while, as long as its failure may pass.
fn patiently(
    mut step: impl FnMut() -> io::Result<()>,
    may_pass: impl Fn(&io::Error) -> bool,
) -> io::Result<()> {
    for pause in PAUSES_MS {
        match step() {
            Err(error) if may_pass(&error) => thread::sleep(Duration::from_millis(pause)),
            outcome => return outcome,
        }
    }
    step()
}

/// Makes a directory at `path` that holds one file, in one step, unless such a one is there.
///
/// Renaming never replaces a directory that has content, so of several callers just one succeeds.
/// A hard link would do the same for a plain file, but not every file system has those.
pub(crate) fn publish_once(path: &Path, name: &str, bytes: &[u8]) -> io::Result<()> {
    let draft = fresh_name(directory_of(path));
    fs::create_dir(&draft)?;
    let publish = || {
        let mut file = File::create_new(draft.join(name))?;
        file.write_all(bytes)?;
        // Windows renames no directory in which a file is open.
        settle(file)?;
        fs::rename(&draft, path)
    };
    publish().inspect_err(|_| drop(fs::remove_dir_all(&draft)))
}

/// Removes the drafts of dead processes, as far as it can: litter is no reason to fail.
pub(crate) fn sweep(directory: &Path) {
    let local = local_prefix();
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let name = entry.file_name().into_string().unwrap_or_default();
        if !name.starts_with(PREFIX) || !name.ends_with(SUFFIX) {
            continue;
        }
        let Ok(metadata) = entry.metadata() else { continue };
        let idle = metadata.modified().ok().and_then(|time| time.elapsed().ok());
        let is_abandoned = idle.is_some_and(|idle| idle > ABANDONED_AFTER);
        if metadata.is_dir() && is_abandoned {
            let _ = fs::remove_dir_all(entry.path());
        }
        if !metadata.is_file() {
            continue;
        }
        let mut options = File::options();
        // FILE_SHARE_READ and FILE_SHARE_DELETE alone: opening then fails while there is a writer.
        #[cfg(windows)]
        std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, 1 | 4);
        let Ok(file) = options.read(true).open(entry.path()) else { continue };
        let dead = match file.try_lock_shared() {
            Err(TryLockError::WouldBlock) => false,
            Ok(()) if name.starts_with(&local) => true,
            _ => is_abandoned,
        };
        if dead {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Creates a directory and its missing parents, so that they survive a crash.
pub(crate) fn create_directory(path: &Path) -> io::Result<()> {
    let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
    let missing: Vec<_> = path.ancestors().take_while(is_missing).collect();
    fs::create_dir_all(path)?;
    missing.into_iter().try_for_each(|created| sync_directory(directory_of(created)))
}

/// Syncs and closes a file. Network file systems report a full disk or quota only then.
pub(crate) fn settle(file: File) -> io::Result<()> {
    if is_regular(&file)? {
        sync(&file)?;
    }
    #[cfg(unix)]
    nix::unistd::close(std::os::fd::IntoRawFd::into_raw_fd(file))?;
    Ok(())
}

/// Whether a file is no device and no pipe.
pub(crate) fn is_regular(file: &File) -> io::Result<bool> {
    // On Windows a device has no metadata, and that of a pipe calls it a file.
    #[cfg(windows)]
    if !winapi_util::file::typ(file)?.is_disk() {
        return Ok(false);
    }
    Ok(file.metadata()?.is_file())
}

pub(crate) fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Passes over a step that the file system does not offer, which is not a failure to write.
pub(crate) fn if_supported(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    // These have no `ErrorKind` on some systems. On macOS the first two differ.
    #[cfg(unix)]
    let codes = [nix::libc::ENOTSUP, nix::libc::EOPNOTSUPP, nix::libc::ENOTTY];
    // Windows' ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Every sync goes through here.
fn sync(file: &File) -> io::Result<()> {
    if_supported(match file.sync_all() {
        // macOS asks for more than `fsync`, and a share that lacks that may still have this.
        #[cfg(unix)]
        Err(error) if is_unsupported(&error) => {
            nix::unistd::fsync(std::os::fd::AsRawFd::as_raw_fd(file)).map_err(io::Error::from)
        }
        outcome => outcome,
    })
}

fn sync_directory(path: &Path) -> io::Result<()> {
    match File::open(path) {
        // Windows opens no directory this way, and Unix none that may only be written.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        directory => sync(&directory?),
    }
}

/// The name does not contain that of the finished file, which may be as long as any can be.
fn fresh_name(directory: &Path) -> PathBuf {
    let random = RandomState::new().hash_one(std::process::id());
    directory.join(format!("{}{random:016x}{SUFFIX}", local_prefix()))
}

/// How the names of this machine's drafts begin.
pub(crate) fn local_prefix() -> String {
    #[cfg(unix)]
    let host = nix::unistd::gethostname().unwrap_or_default();
    #[cfg(not(unix))]
    let host = std::env::var_os("COMPUTERNAME").unwrap_or_default();
    format!("{PREFIX}{:08x}-", crc32fast::hash(host.as_encoded_bytes()))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::{fd::AsRawFd, unix::fs::OpenOptionsExt};

    use nix::fcntl::{AtFlags, OFlag};

    use super::{File, Path, PathBuf, io};

    pub(super) fn create(directory: &Path) -> Option<File> {
        let mut options = File::options();
        options.read(true).write(true).custom_flags(OFlag::O_TMPFILE.bits());
        options.open(directory).ok().filter(|file| handle(file).exists())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(nix::unistd::linkat(None, &*handle(file), None, name, AtFlags::AT_SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{ErrorKind, File, Path, io};

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

/// Linux lets a descriptor of this kind be neither written nor synced.
#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
#[test]
fn a_draft_that_cannot_be_synced_is_not_published() {
    use std::os::unix::fs::OpenOptionsExt;

    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("file");
    fs::write(&path, "earlier").unwrap();
    let mut draft = Draft::named(directory.path()).unwrap();
    let mut options = File::options();
    options.read(true).custom_flags(nix::fcntl::OFlag::O_PATH.bits());
    draft.file = options.open(draft.name.as_ref().unwrap()).unwrap();
    assert!(draft.publish(&path).is_err());
    assert_eq!(fs::read(&path).unwrap(), b"earlier");
}

#[cfg(all(test, unix))]
#[test]
fn a_missing_sync_is_no_failure_but_a_failed_one_is() {
    use nix::libc::{EDQUOT, EINVAL, EIO, ENOSPC, ENOSYS, ENOTSUP, ENOTTY, EOPNOTSUPP};

    let passes = |code| if_supported(Err(io::Error::from_raw_os_error(code))).is_ok();
    assert_eq!([ENOTSUP, EOPNOTSUPP, EINVAL, ENOTTY, ENOSYS].map(passes), [true; 5]);
    assert_eq!([EIO, ENOSPC, EDQUOT].map(passes), [false; 3]);
    let pipe = File::from(std::os::fd::OwnedFd::from(io::pipe().unwrap().1));
    assert!(pipe.sync_all().is_err() && sync(&pipe).is_ok());
}

#[cfg(test)]
#[test]
fn a_draft_without_its_name_keeps_its_content() {
    use std::io::Seek;

    let directory = tempfile::tempdir().unwrap();
    let mut draft = Draft::named(directory.path()).unwrap();
    draft.drop_name();
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0);
    draft.file().write_all(b"residues").and_then(|()| draft.file().rewind()).unwrap();
    assert_eq!(io::read_to_string(draft.file()).unwrap(), "residues");
}

#[cfg(test)]
#[test]
fn only_a_failure_that_may_pass_is_waited_for() {
    let attempts = |failures: usize, kind: ErrorKind| {
        let mut count = 0;
        let step = || {
            count += 1;
            if count > failures { Ok(()) } else { Err(kind.into()) }
        };
        (patiently(step, |error| error.kind() == ErrorKind::ResourceBusy).is_ok(), count)
    };
    assert_eq!(attempts(2, ErrorKind::ResourceBusy), (true, 3));
    assert_eq!(attempts(2, ErrorKind::StorageFull), (false, 1));
    assert_eq!(attempts(99, ErrorKind::ResourceBusy), (false, PAUSES_MS.len() + 1));
}
