//! GL's values as JSON, and JSON as text for people.

use std::fmt::Write;

use cgltrace_api::constant_name;
use cgltrace_format::text::is_unprintable;
use serde_json::Value as Json;

pub type Object = serde_json::Map<String, Json>;

/// Whole numbers have no point, and floats their shortest form. What JSON has no number for is text.
pub fn number(value: f64) -> Json {
    if !value.is_finite() {
        value.to_string().into()
    } else if value.fract() == 0.0 && value.abs() < 1e15 {
        (value as i64).into()
    } else if f64::from(value as f32) == value {
        (value as f32).to_string().parse().unwrap_or(value).into()
    } else {
        value.into()
    }
}

/// One value as itself, and any other count as an array.
pub fn one_or_many(values: impl IntoIterator<Item = Json>) -> Json {
    match <[Json; 1]>::try_from(Vec::from_iter(values)) {
        Ok([only]) => only,
        Err(many) => many.into(),
    }
}

pub fn gl_name(value: u32) -> String {
    match value {
        0 => "GL_NONE".to_owned(),
        _ => constant_name("GLenum", value.into()).map_or_else(|| format!("{value:#06x}"), str::to_owned),
    }
}

/// Indented, with each array of numbers on one line, and nothing in it that a terminal would act on.
pub fn to_text(json: &Json) -> String {
    let mut text = String::new();
    write(&mut text, json, 0);
    text.push('\n');
    text
}

fn write_flat(out: &mut String, json: &Json) {
    for character in json.to_string().chars() {
        if is_unprintable(character) {
            _ = write!(out, "\\u{:04x}", u32::from(character));
        } else {
            out.push(character);
        }
    }
}

fn write(out: &mut String, json: &Json, depth: usize) {
    let (brackets, members): (_, Vec<(Option<&str>, &Json)>) = match json {
        Json::Object(object) if !object.is_empty() => {
            (['{', '}'], object.iter().map(|(key, value)| (Some(key.as_str()), value)).collect())
        }
        Json::Array(items) if items.iter().any(Json::is_object) => {
            (['[', ']'], items.iter().map(|item| (None, item)).collect())
        }
        _ => return write_flat(out, json),
    };
    out.push(brackets[0]);
    for (at, (key, value)) in members.into_iter().enumerate() {
        _ = write!(out, "{}\n{:indent$}", if at > 0 { "," } else { "" }, "", indent = 2 * depth + 2);
        if let Some(key) = key {
            write_flat(out, &key.into());
            out.push_str(": ");
        }
        write(out, value, depth + 1);
    }
    _ = write!(out, "\n{:indent$}{}", "", brackets[1], indent = 2 * depth);
}
