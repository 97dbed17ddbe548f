//! `count`, and what other commands on one curve share with it.

use ec_count::Counter;
use ec_weierstrass::Curve;
use ff_ext::{Field, Gf, UBig};

use super::Context;
use crate::{
    arguments,
    failure::{Failure, Outcome, about},
    numbers,
};

pub(super) fn parse(arguments: &arguments::Curve, context: &Context) -> Outcome<Curve<Gf>> {
    parse_over(numbers::field(&arguments.modulus, arguments.field.as_deref())?, arguments, context)
}

fn parse_over(field: Gf, arguments: &arguments::Curve, context: &Context) -> Outcome<Curve<Gf>> {
    context.warn_of_long_decimal("--curve", &arguments.curve, &field);
    Curve::parse(field, &arguments.curve).map_err(|error| match error {
        ec_weierstrass::Error::Field(error) => {
            numbers::bad_element("--curve", Some(&arguments.modulus), &error)
        }
        other => about("--curve")(other),
    })
}

fn counter(context: &Context) -> Counter {
    let reporter = context.reporter.clone();
    Counter::new()
        .control(reporter.control())
        .seed(context.seed.unwrap_or(0))
        .on_method(move |name| reporter.detail(format_args!("method: {name}")))
}

pub(super) fn count(arguments: &arguments::Curve, context: &Context) -> Outcome {
    let (field, degree) = numbers::field_of_size(&arguments.modulus, arguments.field.as_deref())?;
    let has_hex = arguments.curve.to_ascii_lowercase().contains("0x");
    if degree > 1 && has_hex && *field.order() == UBig::from(2u8) {
        return Err(Failure::refused(
            "--curve: hex in a binary field stands for a polynomial; give the field's own with \
             --field",
        ));
    }
    let curve = parse_over(field, arguments, context)?;
    context.print([counter(context).count_over_extension(&curve, degree)?])
}
