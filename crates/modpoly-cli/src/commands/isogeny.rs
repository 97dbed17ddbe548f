//! `isogeny`: a random one, or all that are rational.

use ec_count::{RandomIsogeny, RationalIsogenies};
use ec_weierstrass::Curve;
use ff_ext::{ExtensionField, Field, Gf, Poly, PolyRing, Ring};
use serde_json::{Value, json};

use super::{Context, JSON_VERSION, curves};
use crate::{
    arguments::{Isogeny, IsogenyFormat},
    failure::{Failure, Outcome, about},
};

type Map = ec_weierstrass::Isogeny<Gf>;

pub(super) fn isogeny(arguments: &Isogeny, context: &Context) -> Outcome {
    let field = curves::field(&arguments.field)?;
    let curve = curves::parse(field, &arguments.field.modulus, &arguments.curve, context)?;
    match arguments.rational {
        true => rational(&curves::with_order(curve, arguments.order.as_ref())?, arguments, context),
        false => random(&curve, arguments, context),
    }
}

fn texts<F: Field>(field: &F, elements: &[F::Elem]) -> Vec<String> {
    elements.iter().map(|element| field.format(element)).collect()
}

fn random(curve: &Curve<Gf>, arguments: &Isogeny, context: &Context) -> Outcome {
    if let IsogenyFormat::Kernels = arguments.format {
        return Err(Failure::refused("the format kernels needs --rational; or use text or json"));
    }
    let request = RandomIsogeny::new(arguments.level).seed(context.random_seed());
    let request = arguments.order.iter().cloned().fold(request, RandomIsogeny::order);
    let isogeny = request.control(context.reporter.control()).run(curve);
    let isogeny = isogeny.map_err(|error| match error {
        ec_count::Error::Curve(ec_weierstrass::Error::WrongOrder) => about("--order")(error),
        ec_count::Error::FieldTooLarge { limit, .. } => Failure::refused(format_args!(
            "the torsion depends on the number of points, and the field is above the limit of \
             {limit} bits for counting them; supply the order of the curve with --order"
        )),
        other => other.into(),
    })?;
    if let IsogenyFormat::Text = arguments.format {
        return context.print([isogeny]);
    }
    let field = isogeny.field();
    let point =
        isogeny.kernel_point().coordinates().map(|(x, y)| [field.format(x), field.format(y)]);
    context.print([json!({
        "version": JSON_VERSION,
        "level": arguments.level,
        "modulus": arguments.field.modulus.to_string(),
        "field": curve.field().polynomial(),
        "extension_degree": field.relative_degree(),
        "extension": isogeny.field_polynomial(),
        "kernel_point": point,
        "kernel_polynomial": texts(field, isogeny.kernel_polynomial().coefficients()),
        "codomain": texts(field, isogeny.codomain().coefficients()),
        "j": field.format(&isogeny.j_invariant()),
    })])
}

fn rational(curve: &Curve<Gf>, arguments: &Isogeny, context: &Context) -> Outcome {
    let (field, modulus) = (curve.field(), &arguments.field.modulus);
    let target =
        arguments.to.as_ref().map(|to| curves::element(field, "--to", to, context)).transpose()?;
    let request = RationalIsogenies::new(arguments.level).control(context.reporter.control());
    let request = arguments.eigenvalue.iter().cloned().fold(request, RationalIsogenies::eigenvalue);
    let maps = match &target {
        Some(j) => request.find_to(curve, j)?,
        None => request.find(curve)?,
    };
    match arguments.format {
        IsogenyFormat::Kernels => {
            let line =
                |map: &Map| Ok(texts(field, map.kernel_polynomial()?.coefficients()).join(", "));
            let mut lines = describe(&maps, line)?;
            lines.sort();
            context.print(lines)
        }
        IsogenyFormat::Text => {
            let blocks = describe(&maps, block)?.into_iter().enumerate();
            context
                .print(blocks.map(|(k, block)| if k == 0 { block } else { format!("\n{block}") }))
        }
        IsogenyFormat::Json => context.print([json!({
            "version": JSON_VERSION,
            "level": arguments.level,
            "modulus": modulus.to_string(),
            "field": field.polynomial(),
            "to": target.map(|j| field.format(&j)),
            "isogenies": describe(&maps, record)?,
        })]),
    }
}

type Description<T> = Result<T, ec_weierstrass::Error>;

fn describe<T>(maps: &[Map], one: impl Fn(&Map) -> Description<T>) -> Outcome<Vec<T>> {
    maps.iter().map(|map| one(map).map_err(Failure::refused)).collect()
}

/// The steps of a chain, if it has several.
fn steps(map: &Map) -> Option<Vec<Map>> {
    (map.steps().len() > 1).then(|| map.steps().map(|(_, step)| step).collect())
}

fn block(map: &Map) -> Description<String> {
    if let Some(steps) = steps(map) {
        let indented = |(k, step): (usize, &Map)| {
            Ok(format!(
                "step {}, of degree {}:\n  {}",
                k + 1,
                step.degree(),
                block(step)?.replace('\n', "\n  ")
            ))
        };
        return Ok(steps
            .iter()
            .enumerate()
            .map(indented)
            .collect::<Description<Vec<_>>>()?
            .join("\n"));
    }
    let (field, codomain) = (map.domain().field(), map.codomain());
    let letter = |usual, spare| match field.name() {
        Some(name) if name.eq_ignore_ascii_case(usual) => spare,
        _ => usual,
    };
    let (polys, x, y) = (PolyRing::new(field.clone()), letter("x", "Z"), letter("y", "W"));
    let ((top, bottom), (factor, offset, below)) = (map.x_map()?, map.y_map()?);
    let tail =
        if offset.is_zero() { String::new() } else { format!(" + {}", polys.format(&offset, x)) };
    let [kernel, top, bottom, factor, below] =
        [map.kernel_polynomial()?, top, bottom, factor, below].map(|g| polys.format(&g, x));
    Ok(format!(
        "kernel polynomial: {kernel}\ncodomain: {codomain}\nj: {}\nx map: ({top})/({bottom})\n\
         y map: (({factor})*{y}{tail})/({below})",
        field.format(&codomain.j_invariant())
    ))
}

fn record(map: &Map) -> Description<Value> {
    let (field, codomain) = (map.domain().field(), map.codomain());
    if let Some(steps) = steps(map) {
        let step = |step: &Map| {
            let mut record = record(step)?;
            record["degree"] = u64::try_from(step.degree()).ok().into();
            Ok(record)
        };
        return Ok(json!({
            "codomain": texts(field, codomain.coefficients()),
            "j": field.format(&codomain.j_invariant()),
            "steps": steps.iter().map(step).collect::<Description<Vec<_>>>()?,
        }));
    }
    let list = |g: Poly<Gf>| texts(field, g.coefficients());
    Ok(json!({
        "kernel_polynomial": list(map.kernel_polynomial()?),
        "codomain": texts(field, codomain.coefficients()),
        "j": field.format(&codomain.j_invariant()),
        "x_map": <[_; 2]>::from(map.x_map()?).map(list),
        "y_map": <[_; 3]>::from(map.y_map()?).map(list),
    }))
}
