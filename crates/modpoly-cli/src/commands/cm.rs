//! `cm`.

use ec_count::Cm;
use ff_ext::Ring;
use serde_json::json;

use super::{Context, JSON_VERSION};
use crate::{
    arguments::{self, CurveFormat},
    failure::{Failure, Outcome},
    numbers,
};

pub(super) fn cm(arguments: arguments::Cm, context: &Context) -> Outcome {
    let request = match (arguments.discriminant, arguments.modulus, arguments.order) {
        (Some(discriminant), Some(modulus), order) => {
            let request = Cm::new(discriminant, numbers::prime(&modulus)?);
            order.into_iter().fold(request, Cm::order)
        }
        (None, Some(modulus), Some(order)) => {
            Cm::of_prime_and_order(numbers::prime(&modulus)?, order)
        }
        (None, None, Some(order)) => Cm::of_order(order),
        _ => {
            return Err(Failure::refused(
                "give D or --order N together with --mod P, or --order N alone",
            ));
        }
    };
    let listener = context.reporter.clone();
    let request = (arguments.checkpoints.workdir.iter().fold(request, Cm::workdir))
        .any(arguments.any)
        .on_warning(move |text| listener.warn(text))
        .seed(context.seed.unwrap_or(0))
        .control(context.reporter.control());
    if let Some((index, count)) = arguments.checkpoints.shard {
        return Ok(request.shard(index, count)?);
    }
    let found = request.run()?;
    context.reporter.end_stage();
    context.reporter.detail(format_args!("D: {}", found.discriminant()));

    let (field, all) = (found.curve().field(), found.curve().coefficients());
    let is_short = all[..3].iter().all(|a| field.is_zero(a));
    let shown = if is_short { &all[3..] } else { all };
    let curve: Vec<_> = shown.iter().map(|a| field.format(a)).collect();
    let (modulus, order) = (field.characteristic(), found.order());
    match arguments.format {
        CurveFormat::Text => {
            context.print([format!("modulus {modulus}\ncurve {}\norder {order}", curve.join(","))])
        }
        CurveFormat::Json => context.print([json!({
            "version": JSON_VERSION,
            "discriminant": found.discriminant().to_string(),
            "modulus": modulus.to_string(),
            "curve": curve,
            "order": order.to_string(),
        })]),
    }
}
