//! Paths that name an open descriptor, such as `/dev/fd/3`.
//!
//! On Linux, opening one makes a new descriptor with a position of its own, and whatever is then
//! written through the old one lands on top of the output. A duplicate shares the position.

use std::{
    fs::{self, File},
    io,
    os::fd::{AsRawFd, RawFd},
    path::Path,
};

use nix::fcntl::{FcntlArg, FdFlag, OFlag, fcntl};

use crate::ground::durable::directory_of;

const OWN_DIRECTORIES: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

/// The descriptor that `path` itself names, if any. `/dev/stdout` is a link to such a path.
pub(super) fn open(path: &Path) -> io::Result<Option<File>> {
    let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
    let Some(number) = number else { return Ok(None) };
    let resolved = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let directory = resolved(directory_of(path));
    if OWN_DIRECTORIES.iter().any(|own| resolved(own.as_ref()) == directory) {
        duplicate(number).map(Some)
    } else if directory.starts_with("/proc") && directory.ends_with("fd") {
        // Another process's position is out of reach, but appending keeps what it wrote.
        File::options().append(true).open(path).map(Some)
    } else {
        Ok(None)
    }
}

fn duplicate(number: RawFd) -> io::Result<File> {
    let mode = fcntl(number, FcntlArg::F_GETFL).map(|flags| flags & OFlag::O_ACCMODE.bits());
    if mode.is_err() || mode == Ok(OFlag::O_RDONLY.bits()) {
        return Err(io::Error::other(format!("descriptor {number} is not open for writing")));
    }
    // Safe code cannot make a `File` of a number, but can redirect one that it owns.
    let file = File::open("/dev/null")?;
    nix::unistd::dup2(number, file.as_raw_fd())?;
    fcntl(file.as_raw_fd(), FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
    Ok(file)
}
