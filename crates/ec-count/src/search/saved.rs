//! The checkpoints of a search: how far each share has come, and the answers so far.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use dashu_int::UBig;
use modpoly::__shared::Notes;

use crate::Error;

const REACHED: &str = "reached-";
const FOUND: &str = "found-";

/// So often a process writes how far it has come, and reads what the others have found.
const INTERVAL: Duration = Duration::from_secs(2);

/// Candidates are numbered from the start. Share I of N has those that are I modulo N.
pub(super) struct Saved<'a> {
    notes: Notes<'a>,
    share: [u64; 2],
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// For each share, the candidate before which all of its own are ruled out.
    reached: Vec<([u64; 2], u64)>,
    /// The least candidate that is known to pass, and its order.
    best: Option<(u64, UBig)>,
    /// How far this process has come, and when it last said so.
    own: u64,
    synchronised: Option<Instant>,
}

impl<'a> Saved<'a> {
    pub(super) fn new(notes: Notes<'a>, share: [u64; 2]) -> Result<Self, Error> {
        let saved = Self { notes, share, state: Mutex::default() };
        saved.synchronise(true)?;
        Ok(saved)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn best(&self) -> Option<(u64, UBig)> {
        self.state().best.clone()
    }

    pub(super) fn is_ruled_out(&self, candidate: u64) -> bool {
        let covers = |&([index, count], end): &([u64; 2], u64)| {
            candidate % count == index && candidate < end
        };
        self.state().reached.iter().any(covers)
    }

    /// All of this share before the candidate are ruled out.
    pub(super) fn reach(&self, candidate: u64) {
        self.state().own = candidate;
    }

    pub(super) fn record(&self, candidate: u64, order: &UBig) -> Result<(), Error> {
        Ok(self.notes.write(&format!("{FOUND}{candidate}"), &order.to_string())?)
    }

    /// Reads and writes the notes, if that is due or `is_forced`.
    pub(super) fn synchronise(&self, is_forced: bool) -> Result<(), Error> {
        let state = &mut *self.state();
        if !is_forced && state.synchronised.is_some_and(|last| last.elapsed() < INTERVAL) {
            return Ok(());
        }
        // Only a process that begins needs all shares. Later the answers alone can change its work.
        let [index, count] = self.share;
        if state.synchronised.is_none() {
            for name in self.notes.names(REACHED)? {
                let share = name
                    .split_once("-of-")
                    .and_then(|(i, n)| Some([i.parse().ok()?, n.parse().ok()?]));
                let end = self
                    .notes
                    .read(&format!("{REACHED}{name}"))?
                    .and_then(|text| text.parse().ok());
                state.reached.extend(share.filter(|[i, n]| i < n).zip(end));
            }
        }
        if state.reached.iter().all(|&(share, end)| share != self.share || end < state.own)
            && state.own > 0
        {
            self.notes.write(&format!("{REACHED}{index}-of-{count}"), &state.own.to_string())?;
            state.reached.retain(|entry| entry.0 != self.share);
            state.reached.push((self.share, state.own));
        }
        for name in self.notes.names(FOUND)? {
            if let Ok(candidate) = name.parse()
                && state.best.as_ref().is_none_or(|best| candidate < best.0)
                && let Some(text) = self.notes.read(&format!("{FOUND}{name}"))?
                && let Ok(order) = text.parse()
            {
                state.best = Some((candidate, order));
            }
        }
        state.synchronised = Some(Instant::now());
        Ok(())
    }
}
