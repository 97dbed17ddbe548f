//! `search`.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use ec_count::{Error, Search};
use ff_ext::Ring;
use serde_json::json;

use super::{Context, JSON_VERSION};
use crate::{
    arguments::{self, CurveFormat},
    failure::{Failure, Outcome},
    interrupt, numbers,
};

/// `--verbose` logs the b reached so often, for a search that is killed without notice.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub(super) fn search(arguments: &arguments::Search, context: &Context) -> Outcome {
    let modulus = &arguments.modulus;
    let p = numbers::prime(modulus)?;
    let field = ff_ext::Gf::prime(&p);
    let a4 = field.parse(&arguments.a4).map_err(|error| numbers::bad_element("--a4", None, &error));
    let a4 = field.index(&a4?);

    let reached = Arc::new(Mutex::new((arguments.from.clone(), Instant::now())));
    let (record, reporter) = (reached.clone(), context.reporter.clone());
    let search = Search::new(p, a4.clone())
        .start(arguments.from.clone())
        .cofactor(arguments.cofactor.clone())
        .twist(arguments.twist)
        .seed(context.seed.unwrap_or(0))
        .control(context.reporter.control().cancel_token(interrupt::token()))
        .on_reached(move |b| {
            let (last, logged) = &mut *record.lock().unwrap_or_else(PoisonError::into_inner);
            last.clone_from(b);
            reporter.label(format_args!("search at b = {b}"));
            if logged.elapsed() > LOG_INTERVAL {
                *logged = Instant::now();
                reporter.detail(format_args!("b reached: {b}"));
            }
        });
    let found = search.run().map_err(|error| {
        let b = &reached.lock().unwrap_or_else(PoisonError::into_inner).0;
        match error {
            Error::Cancelled => Failure::Failed(format!("stopped; go on with --from {b}")),
            other => other.into(),
        }
    })?;

    let (b, order) = (field.index(&field.reduce(found.b())), found.order());
    match arguments.format {
        CurveFormat::Text => {
            context.print([format!("modulus {modulus}\ncurve {a4},{b}\norder {order}")])
        }
        CurveFormat::Json => context.print([json!({
            "version": JSON_VERSION,
            "modulus": modulus.to_string(),
            "curve": [a4.to_string(), b.to_string()],
            "order": order.to_string(),
        })]),
    }
}
