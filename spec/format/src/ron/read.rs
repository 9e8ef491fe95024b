//! Reads the RON form.

use std::collections::BTreeMap;

use cgltrace_api::{FUNCTIONS, Function, FunctionId, Scalar};
use ron::value::RawValue;
use serde::Deserialize;

use super::names::Names;
use super::syntax::{Item, Mistake, Parsed, arguments, mistake, only_argument, plain, split_name, trimmed};
use super::values::{integer, value};
use crate::{Call, Header, Problem, Trace, VERSION, Value, text};

/// The fields that a call has besides its parameters.
const MARKS: [&str; 4] = ["returns", "nested", "unfinished", "reason"];

#[derive(Deserialize)]
#[serde(rename = "Trace", deny_unknown_fields)]
struct File<'a> {
    #[serde(default)]
    version: u32,
    #[serde(default)]
    about: String,
    #[serde(default)]
    needs: Vec<String>,
    #[serde(borrow, default = "empty_string")]
    machine: &'a RawValue,
    #[serde(default)]
    dialect: String,
    #[serde(default)]
    properties: BTreeMap<String, String>,
    #[serde(borrow)]
    calls: Vec<&'a RawValue>,
}

fn empty_string<'a>() -> &'a RawValue {
    RawValue::from_ron("\"\"").expect("an empty string is RON")
}

/// Reads the version alone, from a file that may have fields that this release does not know.
#[derive(Deserialize)]
#[serde(rename = "Trace")]
struct Versioned {
    version: u32,
}

pub fn parse(source: &str) -> Result<Trace, Problem> {
    let newer = |found| Problem::Newer { found, newest: VERSION };
    let file: File = ron::from_str(source).map_err(|error| match ron::from_str(source) {
        Ok(Versioned { version }) if version > VERSION => newer(version),
        _ => text::ron_problem(error),
    })?;
    if file.version > VERSION {
        return Err(newer(file.version));
    }
    trace(file).map_err(|Mistake { at, cause }| {
        text::problem_at(source, (at.as_ptr() as usize).saturating_sub(source.as_ptr() as usize), cause)
    })
}

fn trace(file: File<'_>) -> Parsed<'_, Trace> {
    let items: Vec<&str> = file.calls.into_iter().map(trimmed).collect();
    let mut names = Names::new(&items);
    let (mut calls, mut thread) = (Vec::with_capacity(items.len()), 0);
    for item in items {
        match split_name(item) {
            ("Thread", rest) => thread = integer(only_argument(rest)?, Scalar::U32)? as u32,
            _ => calls.push(call(item, thread, &mut names)?),
        }
    }
    let machine = trimmed(file.machine);
    let machine = ron::from_str(machine).unwrap_or_else(|_| machine.to_owned());
    let File { about, needs, dialect, properties, .. } = file;
    Ok(Trace { header: Header { machine, dialect, about, needs, properties, names: names.given }, calls })
}

fn call<'a>(item: &'a str, thread: u32, names: &mut Names<'a>) -> Parsed<'a, Call> {
    let (name, rest) = split_name(item);
    if name.is_empty() {
        return mistake(item, "expected a call, such as `glFlush()`");
    }
    let Some(function) = FunctionId::from_name(name) else {
        return mistake(item, text::unknown("function", name, FUNCTIONS.iter().map(|it| it.name).chain(["Thread"])));
    };
    let info = function.info();
    let mut call = Call::new(function, vec![Value::Unknown; info.params.len()]).on_thread(thread);
    let fields = if rest.is_empty() { Vec::new() } else { named(info, item, arguments(rest)?)? };
    if let Some(missing) = info.params.iter().find(|it| !it.is_output() && fields.iter().all(|(at, _)| *at != it.name))
    {
        return mistake(item, format!("`{}` is missing from {}", missing.name, info.c_declaration()));
    }
    for (field, text) in fields {
        let (param, slot) = match (info.position(field), field) {
            (Some(at), _) => (&info.params[at], &mut call.args[at]),
            (None, "returns") if info.returns() => (&info.result, &mut call.result),
            (None, _) => {
                mark(&mut call, field, text)?;
                continue;
            }
        };
        *slot = value(text, param, names)?;
        if !slot.fits(param) {
            return mistake(text, format!("this cannot be `{}` of {name}, which is a `{}`", param.name, param.c_type));
        }
    }
    call.validate().or_else(|cause| mistake(item, cause))?;
    Ok(call)
}

/// Gives positional arguments their names; one more than there are parameters is the result.
fn named<'a>(info: &Function, item: &'a str, items: Vec<Item<'a>>) -> Parsed<'a, Vec<(&'a str, &'a str)>> {
    let mut by_position = info.params.iter().map(|param| param.name).chain(info.returns().then_some("returns"));
    let mut fields: Vec<(&str, &str)> = Vec::with_capacity(items.len());
    for (field, text) in items {
        let Some(field) = field.or_else(|| by_position.next()) else {
            return mistake(text, format!("one value too many for {}", info.c_declaration()));
        };
        if info.position(field).is_none() && !MARKS.contains(&field) {
            return mistake(
                field,
                text::unknown("parameter", field, info.params.iter().map(|it| it.name).chain(MARKS)),
            );
        }
        if fields.iter().any(|(earlier, _)| *earlier == field) {
            return mistake(item, format!("`{field}` is given twice"));
        }
        fields.push((field, text));
    }
    Ok(fields)
}

fn mark<'a>(call: &mut Call, field: &str, text: &'a str) -> Parsed<'a, ()> {
    match field {
        "nested" => call.depth = plain(text, "a depth")?,
        "unfinished" => call.unfinished = plain(text, "true or false")?,
        "reason" => call.reason = Some(plain(text, "a string")?),
        _ => return mistake(text, format!("{} returns nothing", call.function.name())),
    }
    Ok(())
}
