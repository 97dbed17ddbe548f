//! The first of a row of candidates that passes a test, on all threads.

use std::{
    collections::BTreeSet,
    sync::{Mutex, MutexGuard, PoisonError},
};

use dashu_int::UBig;

use crate::Error;

/// Tests the candidate with this index. It may give up once the second argument returns true.
type Test<'a> = dyn Fn(u64, &Overtaken<'_>) -> Result<Option<UBig>, Error> + Sync + 'a;

/// Whether an earlier candidate has ended the scan.
pub(super) type Overtaken<'a> = dyn Fn() -> bool + Sync + 'a;

#[derive(Default)]
struct State {
    next: u64,
    under_test: BTreeSet<u64>,
    /// All candidates before this one have failed the test.
    reached: u64,
    /// The earliest candidate so far that has passed, or whose test has broken off.
    end: Option<(u64, Result<UBig, Error>)>,
}

impl State {
    fn ends_before(&self, index: u64) -> bool {
        self.end.as_ref().is_some_and(|end| end.0 < index)
    }
}

/// The least index below `length` for which `test` has a value, and that value.
///
/// Each thread takes the next candidate when it is free. `on_reached` hears, in ascending order, of
/// indices before which all have failed.
pub(super) fn first(
    length: u64,
    test: &Test<'_>,
    on_reached: &(dyn Fn(u64) + Sync),
) -> Result<Option<(u64, UBig)>, Error> {
    let shared = Mutex::new(State::default());
    let lock =
        || -> MutexGuard<'_, State> { shared.lock().unwrap_or_else(PoisonError::into_inner) };
    let work = || {
        let mut state = lock();
        while state.next < length && state.end.is_none() {
            let index = state.next;
            state.next += 1;
            state.under_test.insert(index);
            drop(state);
            let outcome = test(index, &|| lock().ends_before(index));
            state = lock();
            match outcome.transpose() {
                Some(end) if !state.ends_before(index) => state.end = Some((index, end)),
                Some(_) => {}
                // It may have given up.
                None if state.ends_before(index) => {}
                None => drop(state.under_test.remove(&index)),
            }
            let reached = state.under_test.first().copied().unwrap_or(state.next);
            if reached > state.reached {
                state.reached = reached;
                on_reached(reached);
            }
        }
    };
    // Unlike spawned tasks, these cannot be stolen by a thread that is in the middle of a test.
    rayon::broadcast(|_| work());
    let end = lock().end.take();
    end.map(|(index, outcome)| Ok((index, outcome?))).transpose()
}
