//! Many counts, each on one thread, with the modular polynomials of a field shared between them.

use std::{
    collections::BTreeMap,
    ops::ControlFlow,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::Gf;

use crate::{Counter, Error, threads};

type Outcome = Result<UBig, Error>;

fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Counter {
    /// Counts many curves on all threads, and hands each to `report` with its outcome, in their order.
    ///
    /// Curves over the same field share their modular polynomials. The list is read as it is needed, so
    /// it may be endless; `report` can end the work. A curve that is refused stops no other. Progress is
    /// reported if the iterator knows its length. A [`workdir`](Self::workdir) is not used.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use ec_count::{Counter, Curve, Gf, Prime};
    ///
    /// let field = Gf::prime(&Prime::new(1009)?);
    /// let (curves, mut orders) = ((3..6).flat_map(|b| Curve::from_integers(field.clone(), [-3, b])), vec![]);
    /// Counter::new().count_each(curves, |_, order| {
    ///     orders.extend(order);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!((orders.len(), &orders[1]), (3, &967u16.into()));
    /// # Ok::<(), ec_count::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the threads cannot be started, or [`Error::Cancelled`].
    pub fn count_each(
        &self,
        curves: impl IntoIterator<Item = Curve<Gf>, IntoIter: Send>,
        mut report: impl FnMut(Curve<Gf>, Result<UBig, Error>) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        self.batch(&mut curves.into_iter(), &mut report)
    }

    fn batch(
        &self,
        curves: &mut (dyn Iterator<Item = Curve<Gf>> + Send),
        report: &mut (dyn FnMut(Curve<Gf>, Outcome) -> ControlFlow<()> + Send),
    ) -> Result<(), Error> {
        threads::run(&self.settings, |control| {
            let stage = curves.size_hint().1.map(|total| control.stage("curves", total));
            let counter = self.one_of_many(control);
            let (input, is_stopped) =
                (Mutex::new(curves.fuse().enumerate()), AtomicBool::new(false));
            // The results that wait for an earlier one, and the number of those that were reported.
            let output = Mutex::new((report, BTreeMap::new(), 0));
            // Unlike spawned tasks, these cannot be stolen by a thread that is in the middle of a count.
            rayon::broadcast(|_| {
                while !is_stopped.load(Ordering::Relaxed)
                    && let Some((index, curve)) = { lock(&input).next() }
                {
                    let outcome = counter.count(&curve);
                    let (report, waiting, reported) = &mut *lock(&output);
                    waiting.insert(index, (curve, outcome));
                    while !is_stopped.fetch_or(control.check().is_err(), Ordering::Relaxed)
                        && let Some((curve, outcome)) = waiting.remove(reported)
                    {
                        *reported += 1;
                        let is_last = matches!(outcome, Err(Error::Cancelled))
                            || report(curve, outcome).is_break()
                            || stage.as_ref().is_some_and(|stage| stage.advance(1).is_err());
                        is_stopped.fetch_or(is_last, Ordering::Relaxed);
                    }
                }
            });
            Ok(control.check()?)
        })
    }
}
