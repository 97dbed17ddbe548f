//! The pool on which a request runs.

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
