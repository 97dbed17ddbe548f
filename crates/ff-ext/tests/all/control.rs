//! Progress and cancellation.

use std::sync::{Arc, Mutex};

use ff_ext::{
    Error, Extension, Fp64, PolyRing, QuotientRing,
    control::{CancelToken, Cancelled, Control},
};

/// A control that is cancelled by the first step of any stage.
fn impatient() -> Control {
    let token = CancelToken::new();
    Control::new().cancel_token(token.clone()).on_progress(move |report| {
        if report.done > 0 {
            token.cancel();
        }
    })
}

#[test]
fn reports_from_many_threads_arrive_in_order_and_end_at_the_total() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let sink = reports.clone();
    let control = Control::new().on_progress(move |report| sink.lock().unwrap().push(report.done));
    let stage = control.stage("work", 401);
    stage.advance(0).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..100).for_each(|_| stage.advance(1).unwrap()));
        }
    });
    stage.advance(usize::MAX).unwrap();
    stage.finish().unwrap();
    control.silent().stage("unheard", 1).finish().unwrap();
    assert_eq!(*reports.lock().unwrap(), (0..=401).collect::<Vec<_>>());
}

#[test]
fn a_search_for_a_field_and_a_composition_stop() {
    let (field, control) = (Fp64::new(1009).unwrap(), impatient());
    assert_eq!(Extension::of_degree_with(field.clone(), 101, &control), Err(Error::Cancelled));
    let modulus = PolyRing::new(field.clone()).from_ints(&[1, 2, 3, 1]);
    let ring = QuotientRing::new(field, &modulus).unwrap();
    assert_eq!(ring.compose_with(&ring.x(), &ring.x(), &control.silent()), Err(Cancelled));
}
