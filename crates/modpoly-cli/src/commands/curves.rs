//! `count` and `isogeny`.

use ec_weierstrass::Curve;
use ff_ext::{Gf, Ring};
use isogeny_torsion::{Error, Options, Torsion};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;
use serde_json::json;

use super::{Context, JSON_VERSION};
use crate::{
    arguments::{self, Isogeny, IsogenyFormat},
    failure::{Failure, Outcome, about},
    numbers,
};

fn parse(arguments: &arguments::Curve) -> Outcome<Curve<Gf>> {
    let field = numbers::field(&arguments.modulus, arguments.field.as_deref())?;
    Curve::parse(field, &arguments.curve).map_err(|error| match error {
        ec_weierstrass::Error::Field(error) => {
            numbers::bad_element("--curve", Some(&arguments.modulus), &error)
        }
        other => about("--curve")(other),
    })
}

pub(super) fn count(arguments: &arguments::Curve, context: &Context) -> Outcome {
    let reporter = context.reporter.clone();
    let counter = ec_count::Counter::new()
        .control(reporter.control())
        .on_method(move |name| reporter.detail(format_args!("method: {name}")));
    context.print([counter.count(&parse(arguments)?)?])
}

pub(super) fn isogeny(arguments: &Isogeny, context: &Context) -> Outcome {
    let mut curve = parse(&arguments.curve)?;
    if let Some(order) = &arguments.order {
        curve = curve.with_order(order.clone()).map_err(about("--order"))?;
    }
    let mut rng = ChaCha8Rng::seed_from_u64(context.random_seed());
    let control = context.reporter.control();
    let torsion = Torsion::new_with(&curve, arguments.level, &Options::new(), &mut rng, &control);
    let torsion = torsion.map_err(|error| match error {
        Error::OrderNeeded { .. } => Failure::refused(format_args!("{error} with --order")),
        other => Failure::refused(other),
    })?;
    let isogeny = torsion.random_isogeny(&mut rng).map_err(Failure::refused)?;
    if let IsogenyFormat::Text = arguments.format {
        return context.print([isogeny]);
    }
    let field = isogeny.field();
    let texts =
        |elements: &[_]| elements.iter().map(|element| field.format(element)).collect::<Vec<_>>();
    let point =
        isogeny.kernel_point().coordinates().map(|(x, y)| [field.format(x), field.format(y)]);
    context.print([json!({
        "version": JSON_VERSION,
        "level": arguments.level,
        "modulus": arguments.curve.modulus.to_string(),
        "field": curve.field().polynomial(),
        "extension_degree": torsion.degree(),
        "extension": isogeny.field_polynomial(),
        "kernel_point": point,
        "kernel_polynomial": texts(isogeny.kernel_polynomial().coefficients()),
        "codomain": texts(isogeny.codomain().coefficients()),
        "j": field.format(&isogeny.j_invariant()),
    })])
}
