//! `MemoryError` in place of an abort.
//!
//! A failed allocation ends the process in Rust, and panics in most of PyO3. So large buffers grow
//! fallibly, and room for the small allocations is tried before they are made.

use std::{
    hint,
    io::{self, Write},
    sync::atomic::{AtomicUsize, Ordering},
};

use crate::errors::{Failure, Outcome};

/// Room for the allocations that nobody counts.
const MARGIN: usize = 8 << 20;

/// Fails unless so many bytes and the margin can be allocated now. No page is touched.
pub(crate) fn require(bytes: usize) -> Outcome<()> {
    if !has_room(bytes) {
        return Err(Failure::memory());
    }
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes.saturating_add(MARGIN));
    // The compiler would remove an allocation that is never used.
    drop(hint::black_box(trial));
    outcome.map_err(|_| Failure::memory())
}

/// macOS grants any allocation, as Linux does in a control group, and ends the process later. So the
/// system is asked about a large one.
fn has_room(bytes: usize) -> bool {
    bytes <= MARGIN || bytes as u64 <= modpoly::__shared::memory_room()
}

/// [`require`] for one of many small objects: it asks only before they could fill the margin.
pub(crate) fn charge(bytes: usize) -> Outcome<()> {
    static UNASKED: AtomicUsize = AtomicUsize::new(0);
    if UNASKED.fetch_add(bytes, Ordering::Relaxed) + bytes > MARGIN / 16 {
        require(bytes)?;
        UNASKED.store(0, Ordering::Relaxed);
    }
    Ok(())
}

/// All that `write` writes. It may itself allocate `scratch` bytes at any time.
pub(crate) fn collect(
    scratch: usize,
    write: impl FnOnce(&mut Buffer) -> Outcome<()>,
) -> Outcome<Vec<u8>> {
    require(scratch)?;
    let mut buffer = Buffer { bytes: Vec::new(), scratch };
    write(&mut buffer).map(|()| buffer.bytes)
}

/// Its only error is [`io::ErrorKind::OutOfMemory`].
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    scratch: usize,
}

impl Write for Buffer {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        if more.len() > self.bytes.capacity() - self.bytes.len() {
            // Doubling would refuse much that fits.
            let growth = more.len() + self.bytes.len() / 4;
            if !has_room(growth) {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            self.bytes.try_reserve_exact(growth)?;
            require(self.scratch).or(Err(io::ErrorKind::OutOfMemory))?;
        }
        self.bytes.extend_from_slice(more);
        Ok(more.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
