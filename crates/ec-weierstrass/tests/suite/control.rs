//! Progress and cancellation.

use std::sync::{Arc, Mutex};

use ec_weierstrass::{CountMethod, Error, Isogeny, UBig};
use ff_ext::control::{CancelToken, Control, Progress};

use crate::curve;

/// Runs `work` to its end, where it must have passed `stage`, and then cancels it at various reports.
fn assert_controlled(stage: &str, expected: UBig, work: impl Fn(&Control) -> Result<UBig, Error>) {
    let run = |last: usize| {
        let (token, reports) = (CancelToken::new(), Arc::new(Mutex::new(Vec::<Progress>::new())));
        let sink = reports.clone();
        let outcome =
            work(&Control::new().cancel_token(token.clone()).on_progress(move |report| {
                let mut reports = sink.lock().unwrap();
                reports.push(report);
                if reports.len() == last {
                    token.cancel();
                }
            }));
        (outcome, reports.lock().unwrap().clone())
    };
    let (outcome, reports) = run(0);
    assert_eq!(outcome, Ok(expected), "{stage}");
    assert!(reports.iter().any(|r| r.stage == stage && 0 < r.done && r.done < r.total), "{stage}");
    for pair in reports.windows(2) {
        let begins = pair[1].done == 0 && pair[0].done == pair[0].total;
        assert!(begins || pair[1].done > pair[0].done, "{pair:?}");
    }
    for last in [1, 2, reports.len() / 2, reports.len() - 1] {
        let (outcome, reports) = run(last);
        assert_eq!(outcome, Err(Error::Cancelled), "{stage} at {last}");
        assert!(reports.len() <= last + 2, "{stage} goes on after {last}");
    }
}

/// The orders are PARI's.
#[test]
fn every_way_to_count_reports_and_stops() {
    let large = (1 << 61) - 1;
    for (stage, p, text, method, order) in [
        ("enumerating points", 10007, "12,34", CountMethod::Enumeration, 10144u64),
        ("Schoof's algorithm", 10007, "12,34", CountMethod::Schoof, 10144),
        ("baby and giant steps", (1 << 44) + 7, "12,34", CountMethod::BabyGiant, 17592185654229),
        ("supersingularity test", large, "0,6,0,1,0", CountMethod::Auto, large + 1),
        ("multiplying a point", large, "0,6,0,1,0", CountMethod::Auto, large + 1),
    ] {
        let e = curve(p, text);
        assert_controlled(stage, order.into(), |control| e.count_points_with(method, control));
    }
    assert_eq!(curve(large, "0,7").order(), Ok(2305843011064986121u64.into()));
}

#[test]
fn an_isogeny_reports_and_stops() {
    let e = curve(101, "1,2,3,4,5");
    let (point, order) = (e.points().nth(1).unwrap(), UBig::from(111u8));
    assert_controlled("isogeny", 37u8.into(), |control| {
        Ok(Isogeny::from_torsion_point_with(&e, &point, &order, control)?.degree())
    });
}
