//! `describe`.

use ff_ext::UBig;
use isogeny_graph::{Description, Key, Value};
use serde_json::json;

use super::{Context, curves};
use crate::{
    arguments::{CurveFormat, walks::Describe},
    failure::{Failure, Outcome},
};

pub(super) fn describe(arguments: &Describe, context: &Context) -> Outcome {
    let (factoring, subject) = (curves::factoring(&arguments.effort)?, &arguments.subject);
    let curve = curves::subject(subject, context)?;
    let mut record = curves::record(curve.field());
    let description = Description::new(curve).factoring(factoring);
    let description =
        description.seed(context.seed.unwrap_or(0)).control(context.reporter.control());
    let has =
        |key: &Key| subject.at.is_none() || subject.order.is_some() || !key.depends_on_twist();
    let keys = match arguments.only {
        Some(key) if !has(&key) => {
            return Err(Failure::refused(format!(
                "{key} depends on the twist; give a curve in place of --at"
            )));
        }
        Some(key) => vec![key],
        None => description.keys()?.into_iter().filter(has).collect(),
    };
    context.stream(|out| {
        let mut is_partial = false;
        for key in keys {
            let value = description.get(key)?;
            context.reporter.end_stage();
            is_partial |= match &value {
                Value::Factors(factors) => !factors.composites().is_empty(),
                other => matches!(other, Value::Unknown | Value::MultipleOf(_) | Value::Above(_)),
            };
            match arguments.plain.format {
                CurveFormat::Json => record[key.name()] = to_json(&value),
                CurveFormat::Text if arguments.only.is_some() => context.emit(out, value)?,
                CurveFormat::Text => context.emit(out, format_args!("{key} {value}"))?,
            }
        }
        if let CurveFormat::Json = arguments.plain.format {
            context.emit(out, record)?;
        }
        if is_partial {
            context
                .reporter
                .warn("not all is known; --factors or a greater --effort may tell more");
        }
        Ok(())
    })
}

fn to_json(value: &Value) -> serde_json::Value {
    let powers = |all: &[(UBig, usize)]| {
        all.iter().map(|(n, e)| json!([n.to_string(), e])).collect::<Vec<_>>()
    };
    match value {
        Value::Boolean(value) => json!(value),
        Value::Structure(orders) => json!(orders.each_ref().map(UBig::to_string)),
        Value::Factors(factors) => {
            json!({ "primes": powers(factors.primes()), "composites": powers(factors.composites()) })
        }
        Value::MultipleOf(divisor) => {
            json!({ "unknown": true, "multiple_of": divisor.to_string() })
        }
        Value::Above(bound) => json!({ "unknown": true, "above": bound.to_string() }),
        Value::Unknown => json!({ "unknown": true }),
        Value::Undefined => json!(null),
        other => json!(other.to_string()),
    }
}
