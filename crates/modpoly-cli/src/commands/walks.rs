//! `walk`, `supersingular`, `path`, `volcano` and `isogenous`.

use ff_ext::{Gf, GfElem, Ring};
use isogeny_graph::{IsogenyClass, PathSearch, RandomSupersingular, Survey, Walk};
use serde_json::{Value, json};

use super::{Context, curves};
use crate::{
    arguments::{CurveFormat, walks as arguments},
    failure::{Failure, Outcome},
    numbers,
};

/// Prints a j on each line, or their list as the key `key` of `record`.
fn print(
    field: &Gf,
    js: &[GfElem],
    format: CurveFormat,
    (mut record, key): (Value, &str),
    context: &Context,
) -> Outcome {
    let texts = js.iter().map(|j| field.format(j));
    if let CurveFormat::Text = format {
        return context.print(texts);
    }
    record[key] = texts.collect();
    context.print([record])
}

pub(super) fn walk(arguments: &arguments::Walk, context: &Context) -> Outcome {
    let (field, level) = (curves::field(&arguments.field)?, arguments.level);
    let at = curves::element(&field, "--at", &arguments.at, context)?;
    let walk = match (&arguments.digits, arguments.steps) {
        (Some(digits), _) => Walk::by_digits(level, numbers::digits(digits, level)?),
        (_, steps) => {
            let steps = steps.and_then(|steps| steps.try_into().ok()).unwrap_or(usize::MAX);
            Walk::random(level, steps).seed(context.random_seed())
        }
    };
    let previous =
        arguments.previous.as_ref().map(|j| curves::element(&field, "--previous", j, context));
    let walk = previous.transpose()?.into_iter().fold(walk, Walk::previous);
    let js = walk.control(context.reporter.control()).run(&field, &at)?;
    let mut record = curves::record(&field);
    (record["level"], record["at"]) = (level.into(), field.format(&at).into());
    print(&field, &js, arguments.plain.format, (record, "walk"), context)
}

pub(super) fn supersingular(arguments: &arguments::Supersingular, context: &Context) -> Outcome {
    let field = curves::field(&arguments.field)?;
    let request = RandomSupersingular::new().seed(context.random_seed());
    let j = field.format(&request.control(context.reporter.control()).run(&field)?);
    if let CurveFormat::Text = arguments.plain.format {
        return context.print([j]);
    }
    let mut record = curves::record(&field);
    record["j"] = j.into();
    context.print([record])
}

pub(super) fn path(arguments: &arguments::Path, context: &Context) -> Outcome {
    let field = curves::field(&arguments.field)?;
    let at = curves::element(&field, "--at", &arguments.at, context)?;
    let to = curves::element(&field, "--to", &arguments.to, context)?;
    let search = PathSearch::new().factoring(curves::factoring(&arguments.effort)?);
    let search = arguments.degree.iter().cloned().fold(search, PathSearch::degree);
    let path = search.control(context.reporter.control()).run(&field, &at, &to)?;
    let path = path.ok_or_else(|| {
        Failure::Failed(match arguments.degree {
            Some(_) => "there is no path of this degree in this field".to_owned(),
            None => "there is no path: the curves are not isogenous over this field".to_owned(),
        })
    })?;
    let steps = path.steps().iter().map(|(level, j)| (level, field.format(j)));
    if let CurveFormat::Text = arguments.plain.format {
        return context.print(steps.map(|(level, j)| format!("{level} {j}")));
    }
    let mut record = curves::record(&field);
    (record["at"], record["degree"]) = (field.format(&at).into(), path.degree().to_string().into());
    record["steps"] = steps.map(|(level, j)| json!({ "level": level, "j": j })).collect();
    context.print([record])
}

pub(super) fn volcano(arguments: &arguments::Volcano, context: &Context) -> Outcome {
    let survey = Survey::new(arguments.level).factoring(curves::factoring(&arguments.effort)?);
    let survey = survey.control(context.reporter.control());
    let volcano = survey.run(&curves::subject(&arguments.subject, context)?)?;
    let Some(format) = arguments.format.0 else { return context.print([volcano]) };
    format.check(&volcano)?;
    let graph = survey.graph(&volcano)?;
    context.stream(|out| Ok(graph.write(out, format)?))
}

pub(super) fn isogenous(arguments: &arguments::Isogenous, context: &Context) -> Outcome {
    let curve = curves::subject(&arguments.subject, context)?;
    let js = IsogenyClass::new().control(context.reporter.control()).run(&curve)?;
    print(
        curve.field(),
        &js,
        arguments.plain.format,
        (curves::record(curve.field()), "isogenous"),
        context,
    )
}
