//! The pool on which a request runs.

use std::sync::{
    OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use crate::Error;

/// Does `work` on a new pool of so many threads, or for 0 on the current one.
pub(crate) fn install<T: Send>(
    threads: usize,
    work: &(dyn Fn() -> Result<T, Error> + Sync),
) -> Result<T, Error> {
    const LIMIT: usize = modpoly::limits::THREADS;
    match threads {
        0 => work(),
        1..=LIMIT => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.map_err(|error| Error::Threads(error.to_string()))?.install(work)
        }
        _ => Err(Error::Limit { what: "number of threads", limit: LIMIT as u64 }),
    }
}

/// Does `work` for each index below `count`, on up to so many threads of the current pool. It stops
/// at the first error.
pub(crate) fn for_each(
    workers: usize,
    count: usize,
    work: &(dyn Fn(usize) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    if workers <= 1 {
        return (0..count).try_for_each(work);
    }
    let (next, failure) = (AtomicUsize::new(0), OnceLock::new());
    let run = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let mut indices = indices.take_while(|&index| index < count && failure.get().is_none());
        if let Err(error) = indices.try_for_each(work) {
            failure.get_or_init(|| error);
        }
    };
    rayon::scope(|scope| (0..workers.min(count)).for_each(|_| scope.spawn(|_| run())));
    failure.into_inner().map_or(Ok(()), Err)
}
