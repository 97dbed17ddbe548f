//! Loops on the current rayon pool.
//!
//! They share one call into rayon, behind `dyn`: its iterators are otherwise compiled anew for
//! every closure, field and back end, which takes as long as the rest of the crate.

use std::{
    convert::Infallible,
    sync::{Mutex, MutexGuard, PoisonError},
};

use rayon::prelude::*;

/// [`map_range`] makes this many runs for each thread, so that uneven ones balance.
const RUNS_PER_THREAD: usize = 32;

/// `task` of each item, in order. Any thread may take any item, so each should be worth a switch
/// of threads. After a failure, items that have not begun are dropped.
pub fn try_map<T: Send, U: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> Result<U, E> + Sync,
) -> Result<Vec<U>, E> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    until_failure(slots.len(), &|index| {
        let (item, outcome) = &mut *lock(&slots[index]);
        *outcome = item.take().map(&task);
        matches!(outcome, Some(Ok(_)))
    });
    slots.iter().filter_map(|slot| lock(slot).1.take()).collect()
}

/// [`try_map`] for a task that cannot fail.
pub(crate) fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let Ok(outcomes) = try_map(items, |item| Ok::<_, Infallible>(task(item)));
    outcomes
}

/// `task` of 0, 1, …, `count` − 1, for many short tasks: a thread takes at least `least_run`.
pub(crate) fn map_range<U: Send>(
    count: usize,
    least_run: usize,
    task: impl Fn(usize) -> U + Sync,
) -> Vec<U> {
    let threads = rayon::current_num_threads();
    if threads == 1 || count <= least_run {
        return (0..count).map(task).collect();
    }
    let run_len = count.div_ceil(RUNS_PER_THREAD * threads).max(least_run);
    let run = |first: usize| (first..count.min(first + run_len)).map(&task).collect::<Vec<_>>();
    let mut runs = map((0..count).step_by(run_len), run).into_iter();
    let mut outcomes = runs.next().unwrap_or_default();
    outcomes.reserve_exact(count - outcomes.len());
    runs.for_each(|run| outcomes.extend(run));
    outcomes
}

fn until_failure(count: usize, succeeds: &(dyn Fn(usize) -> bool + Sync)) {
    (0..count).into_par_iter().with_max_len(1).all(succeeds);
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
#[test]
fn results_keep_their_order_and_a_failure_is_returned() {
    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            for count in [0, 1, 5, 96, 97, 1000] {
                let expected: Vec<_> = (0..count).collect();
                assert_eq!(map(0..count, |index| index), expected);
                assert_eq!(map_range(count, 4, |index| index), expected);
                for failing in [0, count / 2, count.saturating_sub(1), count] {
                    let task = |index| if index == failing { Err(index) } else { Ok(index) };
                    let outcome = if failing < count { Err(failing) } else { Ok(expected.clone()) };
                    assert_eq!(try_map(0..count, task), outcome);
                }
            }
        });
    }
}
