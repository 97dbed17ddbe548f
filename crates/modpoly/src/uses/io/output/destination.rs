//! What a path stands for, and how to write to it without losing what it holds.

use std::{
    fs::{self, File, Metadata},
    io::{self, ErrorKind, Read, Seek, SeekFrom, Write},
    path::{self, Path, PathBuf},
};

use crate::ground::durable::{self, Draft, directory_of};

/// Linux follows no more symbolic links than this.
const MAX_LINKS: usize = 40;

#[derive(Debug)]
pub(super) enum Destination {
    /// A descriptor, pipe or device.
    Direct(File),
    Replacement(Replacement),
}

impl Destination {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        // A symbolic link stays, and what it points to is written.
        let mut target = path::absolute(path)?;
        #[cfg(windows)]
        if let Some(device) = windows_device(&target)? {
            return Ok(Self::Direct(device));
        }
        for _ in 0..MAX_LINKS {
            #[cfg(unix)]
            if let Some(file) = super::descriptor::open(&target)? {
                return Ok(Self::Direct(file));
            }
            let Ok(next) = fs::read_link(&target) else { break };
            target = directory_of(&target).join(next);
        }
        // Renaming would succeed on a read-only file, and fail only at the end on a directory or
        // on a name that is too long.
        let exists = match File::options().write(true).open(path) {
            Ok(file) if durable::is_regular(&file)? => true,
            Ok(device) => return Ok(Self::Direct(device)),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Err(error) if names_directory(path) || names_directory(&target) => return Err(error),
            Err(_) => false,
        };
        let mut directory = directory_of(&target).to_owned();
        let closed = [ErrorKind::PermissionDenied, ErrorKind::ReadOnlyFilesystem];
        match Draft::create(&directory) {
            Err(error) if exists && closed.contains(&error.kind()) => {
                directory = std::env::temp_dir();
                Draft::create(&directory).map_err(|_| error)?
            }
            probe => probe?,
        };
        durable::sweep(&directory);
        Ok(Self::Replacement(Replacement { target, directory, draft: None }))
    }

    pub(super) fn finish(self) -> io::Result<()> {
        match self {
            Self::Direct(file) => durable::settle(file),
            Self::Replacement(replacement) => replacement.finish(),
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Direct(file) => file.write(bytes),
            Self::Replacement(replacement) => replacement.draft()?.file().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Opens what an absolute path names under `\\.\`, as a pipe or a reserved name such as `NUL` does.
/// A pipe must be opened only once.
#[cfg(windows)]
fn windows_device(path: &Path) -> io::Result<Option<File>> {
    if let Some(path::Component::Prefix(prefix)) = path.components().next()
        && let path::Prefix::DeviceNS(name) = prefix.kind()
        && !name.as_encoded_bytes().ends_with(b":")
    {
        return File::options().write(true).open(path).map(Some);
    }
    // That names a stream within a file, which only the renaming at the end would refuse.
    if path.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b':')) {
        let cause = "Windows allows no colon in the name of a file; choose another name";
        return Err(io::Error::new(ErrorKind::InvalidFilename, cause));
    }
    Ok(None)
}

fn names_directory(path: &Path) -> bool {
    matches!(path.to_string_lossy().rsplit(path::is_separator).next(), Some("" | "." | ".."))
}

/// The future content of a regular file.
#[derive(Debug)]
pub(super) struct Replacement {
    target: PathBuf,
    /// Where the draft goes: beside the target, if files can be made there.
    directory: PathBuf,
    /// Made at the first write, so that it does not lie idle, like litter, during a computation.
    draft: Option<Draft>,
}

impl Replacement {
    fn draft(&mut self) -> io::Result<&mut Draft> {
        let draft = match self.draft.take() {
            Some(draft) => draft,
            None => {
                let mut draft = Draft::create(&self.directory)?;
                if let Ok(earlier) = fs::metadata(&self.target) {
                    inherit(draft.file(), &earlier)?;
                }
                draft
            }
        };
        Ok(self.draft.insert(draft))
    }

    fn finish(mut self) -> io::Result<()> {
        let (target, exists) = (self.target.clone(), self.target.exists());
        let beside = self.directory == directory_of(&target);
        let draft = self.draft()?;
        if !beside || count_names(&target).is_ok_and(|count| count > 1) {
            return overwrite(&target, draft.file());
        }
        // A mount point, another user's file in a sticky directory, or one that is open on Windows
        // can only be overwritten.
        let is_pinned = |error: &io::Error| {
            matches!(error.kind(), ErrorKind::ResourceBusy | ErrorKind::PermissionDenied)
                || durable::is_in_use(error)
        };
        match draft.publish(&target) {
            Err(error) if exists && is_pinned(&error) => overwrite(&target, draft.file()),
            outcome => outcome,
        }
    }
}

/// Copies `content` into the file itself. The part that needs new space goes first, so that a full
/// disk leaves the earlier content.
fn overwrite(path: &Path, content: &mut File) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let (earlier_len, len) = (file.metadata()?.len(), content.metadata()?.len());
    let mut copy = |file: &mut File, start, end: u64| {
        content.seek(SeekFrom::Start(start))?;
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut Read::take(&*content, end - start), file)?;
        durable::settle(file.try_clone()?)
    };
    let shared = earlier_len.min(len);
    if let Err(error) = copy(&mut file, shared, len) {
        return file.set_len(earlier_len).and(Err(error));
    }
    copy(&mut file, 0, shared)?;
    file.set_len(len)?;
    durable::settle(file)
}

/// Gives a file the permissions of the one it replaces, and its group and owner where allowed.
fn inherit(file: &File, earlier: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, None, Some(earlier.gid()));
        let _ = fchown(file, Some(earlier.uid()), None);
    }
    // File systems with fixed permissions refuse even a change to the same ones.
    if file.metadata()?.permissions() == earlier.permissions() {
        return Ok(());
    }
    durable::if_supported(file.set_permissions(earlier.permissions()))
}

/// The number of a file's hard links.
#[cfg(unix)]
fn count_names(path: &Path) -> io::Result<u64> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&fs::metadata(path)?))
}

#[cfg(windows)]
fn count_names(path: &Path) -> io::Result<u64> {
    Ok(winapi_util::file::information(File::open(path)?)?.number_of_links())
}

#[cfg(not(any(unix, windows)))]
fn count_names(_: &Path) -> io::Result<u64> {
    Ok(1)
}
