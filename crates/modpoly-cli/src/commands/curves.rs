//! `count`, and what other commands on one curve share with it.

use ec_count::Counter;
use ec_weierstrass::Curve;
use ff_ext::Gf;

use super::Context;
use crate::{
    arguments,
    failure::{Outcome, about},
    numbers,
};

pub(super) fn parse(arguments: &arguments::Curve) -> Outcome<Curve<Gf>> {
    let field = numbers::field(&arguments.modulus, arguments.field.as_deref())?;
    Curve::parse(field, &arguments.curve).map_err(|error| match error {
        ec_weierstrass::Error::Field(error) => {
            numbers::bad_element("--curve", Some(&arguments.modulus), &error)
        }
        other => about("--curve")(other),
    })
}

pub(super) fn counter(context: &Context) -> Counter {
    let reporter = context.reporter.clone();
    Counter::new()
        .control(reporter.control())
        .on_method(move |name| reporter.detail(format_args!("method: {name}")))
}

pub(super) fn count(arguments: &arguments::Curve, context: &Context) -> Outcome {
    context.print([counter(context).count(&parse(arguments)?)?])
}
