//! Refusing, before any work, a job that cannot fit in memory.

#[cfg(any(target_os = "macos", windows))]
mod desktop;
// A system without its files tells nothing.
#[cfg(not(any(target_os = "macos", windows)))]
mod linux;

#[cfg(any(target_os = "macos", windows))]
use self::desktop as system;
#[cfg(not(any(target_os = "macos", windows)))]
use self::linux as system;
use crate::Error;

const MB: f64 = (1 << 20) as f64;

/// Without a `ulimit`, a need below this is granted unasked: asking would slow the smallest jobs.
const NEGLIGIBLE: f64 = 4.0 * MB;

/// A bound on the memory of the process, and how much of it is taken, in bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Limit {
    size: u64,
    taken: u64,
}

const ADDRESSES: Limit =
    Limit { size: if usize::BITS < 64 { isize::MAX as u64 } else { 1 << 47 }, taken: 0 };

impl Limit {
    /// A machine that reports no memory has failed to tell.
    fn of_machine(memory: u64, swap: u64, taken: u64) -> Option<Self> {
        (memory > 0).then_some(Self { size: memory.saturating_add(swap), taken })
    }

    /// The one that leaves the least room, or else the size of the address space.
    fn tightest(limits: impl IntoIterator<Item = Self>) -> Self {
        let real = limits.into_iter().filter(|limit| limit.size < ADDRESSES.size);
        real.min_by_key(|limit| limit.room()).unwrap_or(ADDRESSES)
    }

    fn room(self) -> u64 {
        self.size.saturating_sub(self.taken)
    }

    fn grant(self, more: u64, advice: &'static str) -> Result<(), Error> {
        let Self { size: available, taken } = self;
        // In whole megabytes, as it is printed.
        let needed = taken.saturating_add(more).saturating_add((1 << 20) - 1) >> 20 << 20;
        if needed <= available { Ok(()) } else { Err(Error::Memory { needed, available, advice }) }
    }
}

/// The bytes that the process may still take.
pub fn room() -> u64 {
    Limit::tightest(system::limits()).room()
}

/// Fails if about `bytes` more cannot be had. `advice` is empty or begins with a semicolon.
///
/// The error gives the need of the whole process, so that a limit of that size will do.
pub fn require(bytes: f64, advice: &'static str) -> Result<(), Error> {
    if bytes <= NEGLIGIBLE && !system::has_ulimit() {
        return Ok(());
    }
    let more = with_overhead(bytes, rayon::current_num_threads()) as u64;
    Limit::tightest(system::limits()).grant(more, advice)
}

/// What an allocator takes from the system to serve `bytes`. It rounds all but the largest blocks
/// up, and each thread keeps a partly filled page for every size of block that it has used. One
/// thread's share more is the margin.
fn with_overhead(bytes: f64, threads: usize) -> f64 {
    let rounding = (bytes / 4.0).min(256.0 * MB);
    let pages = (2.0 * MB + 8.0 * bytes).min(24.0 * MB);
    bytes + rounding + (threads + 1) as f64 * pages
}

#[cfg(test)]
mod tests {
    use super::*;

    const GB: u64 = 1 << 30;

    #[test]
    fn a_machine_grants_its_memory_and_swap_less_what_the_process_has() {
        let limit = Limit::tightest(Limit::of_machine(8 * GB, 2 * GB, 3 * GB));
        assert_eq!(limit.room(), 7 * GB);
        assert!(limit.grant(7 * GB, "").is_ok());
        let Err(Error::Memory { needed, available, .. }) = limit.grant(7 * GB + 1, "") else {
            panic!("more than the room was granted");
        };
        assert_eq!((needed, available), (10 * GB + (1 << 20), 10 * GB));
    }

    #[test]
    fn a_machine_that_tells_nothing_is_limited_by_its_addresses() {
        let limit = Limit::tightest(Limit::of_machine(0, 2 * GB, GB));
        assert_eq!(limit, ADDRESSES);
        assert!(limit.grant(GB, "").is_ok() && limit.grant(u64::MAX, "").is_err());
    }
}
