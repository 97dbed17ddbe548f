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
    arguments::{self, Checkpoints, CurveFormat},
    failure::{Failure, Outcome},
    interrupt, numbers,
};

/// `--verbose` logs the b reached so often, for a search that is killed without notice.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub(super) fn search(arguments: &arguments::Search, context: &Context) -> Outcome {
    let modulus = &arguments.modulus;
    let p = numbers::prime(modulus)?;
    let field = ff_ext::Gf::prime(&p);
    let residue = |argument, text: &Option<String>| {
        let element = text.as_ref().map(|text| field.parse(text)).transpose();
        Ok::<_, Failure>(
            element
                .map_err(|error| numbers::bad_element(argument, None, &error))?
                .map(|a| field.index(&a)),
        )
    };
    let (family, fixed, search) =
        match (residue("--a4", &arguments.a4)?, residue("--edwards", &arguments.edwards)?) {
            (Some(a4), _) => ("curve", Some(a4.clone()), Search::new(p, a4)),
            (_, Some(a)) => ("edwards", Some(a.clone()), Search::edwards(p, a)),
            _ => ("montgomery", None, Search::montgomery(p)),
        };
    let Checkpoints { workdir, shard } = &arguments.checkpoints;
    let search = workdir.iter().fold(search, Search::workdir);
    let search = arguments.twist_cofactor.iter().cloned().fold(search, Search::twist_cofactor);

    let reached = Arc::new(Mutex::new((arguments.from.clone(), Instant::now())));
    let (record, reporter, listener) =
        (reached.clone(), context.reporter.clone(), context.reporter.clone());
    let search = search
        .on_warning(move |text| listener.warn(text))
        .start(arguments.from.clone())
        .step(arguments.step.clone())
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
    let explain = |error| {
        let b = &reached.lock().unwrap_or_else(PoisonError::into_inner).0;
        match error {
            Error::Cancelled if workdir.is_some() => {
                Failure::Failed(format!("stopped at b = {b}; the same command goes on from there"))
            }
            Error::Cancelled => Failure::Failed(format!("stopped; go on with --from {b}")),
            other => other.into(),
        }
    };
    if let Some((index, count)) = shard {
        return search.shard(*index, *count).map_err(explain);
    }
    let found = search.run().map_err(explain)?;

    let (b, order) = (field.index(&field.reduce(found.b())), found.order());
    let coefficients: Vec<_> = fixed.iter().chain([&b]).map(ToString::to_string).collect();
    match arguments.format {
        CurveFormat::Text => context.print([format!(
            "modulus {modulus}\n{family} {}\norder {order}",
            coefficients.join(",")
        )]),
        CurveFormat::Json => context.print([json!({
            "version": JSON_VERSION,
            "modulus": modulus.to_string(),
            family: coefficients,
            "order": order.to_string(),
        })]),
    }
}
