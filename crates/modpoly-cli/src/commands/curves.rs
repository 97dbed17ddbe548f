//! Fields, elements and curves from the arguments.

use ec_weierstrass::{Curve, EdwardsModel, Error, Factoring, MontgomeryModel};
use ff_ext::{Gf, GfElem, Ring, UBig, text};
use serde_json::{Value, json};

use super::{Context, JSON_VERSION};
use crate::{
    arguments::{
        self,
        walks::{Effort, Subject},
    },
    failure::{Failure, Outcome, about},
    numbers,
};

pub(super) fn field(arguments: &arguments::Field) -> Outcome<Gf> {
    numbers::field(&arguments.modulus, arguments.field.as_deref())
}

pub(super) fn element(
    field: &Gf,
    argument: &str,
    text: &str,
    context: &Context,
) -> Outcome<GfElem> {
    context.warn_of_long_decimal(argument, text, field);
    text::parse_element(field, text)
        .map_err(|error| numbers::bad_element(argument, Some(field.characteristic()), &error))
}

/// The curve in whichever model it is given. `modulus` is `--mod`.
pub(super) fn parse(
    field: Gf,
    modulus: &UBig,
    arguments: &arguments::Curve,
    context: &Context,
) -> Outcome<Curve<Gf>> {
    type Reader = fn(Gf, &str) -> Result<Curve<Gf>, Error>;
    let readers: [(_, _, Reader); 3] = [
        ("--curve", &arguments.curve, Curve::parse),
        ("--montgomery", &arguments.montgomery, |f, text| {
            Ok(MontgomeryModel::parse(f, text)?.curve().clone())
        }),
        ("--edwards", &arguments.edwards, |f, text| {
            Ok(EdwardsModel::parse(f, text)?.curve().clone())
        }),
    ];
    let given =
        readers.into_iter().find_map(|(name, text, read)| Some((name, text.as_ref()?, read)));
    let (name, text, read) = given.ok_or_else(|| {
        Failure::refused("give the curve with --curve, --montgomery or --edwards")
    })?;
    context.warn_of_long_decimal(name, text, &field);
    read(field, text).map_err(|error| match error {
        Error::Field(error) => numbers::bad_element(name, Some(modulus), &error),
        other => about(name)(other),
    })
}

pub(super) fn with_order(curve: Curve<Gf>, order: Option<&UBig>) -> Outcome<Curve<Gf>> {
    order.into_iter().cloned().try_fold(curve, Curve::with_order).map_err(about("--order"))
}

/// The curve, or one with the j of `--at`: that twist which has `--order` points, if it is given.
pub(super) fn subject(arguments: &Subject, context: &Context) -> Outcome<Curve<Gf>> {
    let (field, order) = (field(&arguments.field)?, arguments.order.as_ref());
    let Some(at) = &arguments.at else {
        return with_order(
            parse(field, &arguments.field.modulus, &arguments.curve, context)?,
            order,
        );
    };
    let curve = Curve::from_j(field.clone(), &element(&field, "--at", at, context)?);
    if order.is_none() {
        return Ok(curve);
    }
    let mut twists = curve.twists().into_iter().flat_map(|twist| with_order(twist, order));
    twists
        .next()
        .ok_or_else(|| Failure::refused("--order: no curve with this j has so many points"))
}

pub(super) fn factoring(Effort { factors, effort }: &Effort) -> Outcome<Factoring> {
    let factoring =
        Factoring::new().effort(*effort).hints(factors.iter().flat_map(|list| list.0.clone()));
    factoring.run(&UBig::ONE).map_err(about("--effort"))?;
    Ok(factoring)
}

/// The keys with which the JSON of a command over a field begins.
pub(super) fn record(field: &Gf) -> Value {
    json!({
        "version": JSON_VERSION,
        "modulus": field.characteristic().to_string(),
        "field": field.polynomial(),
    })
}
