//! Calls as JSON, for `dump --json`.

use cgltrace_api::{Len, Meaning, Param, Scalar, Shape};
use serde_json::{Map, Value as Json, json};

use crate::text::is_unprintable;
use crate::{Call, Printer, Value, elements};

impl Printer {
    /// One JSON object on one line. Numbers are numbers and lists are arrays; the rest is its text in a dump.
    pub fn json(&self, number: u64, call: &Call) -> String {
        self.json_with(number, call, |_, _| None)
    }

    /// As [`Self::json`], with the arrays that `numbers` gives under a key of their own, where `args` has another form.
    pub fn json_with(
        &self,
        number: u64,
        call: &Call,
        numbers: impl Fn(&Param, &Value) -> Option<Vec<Value>>,
    ) -> String {
        let info = call.info();
        let (mut args, mut typed) = (Map::new(), Map::new());
        for (param, value) in info.params.iter().zip(&call.args) {
            let plain = self.json_value(param, value);
            let array = numbers(param, value).map(|all| all.iter().map(|it| self.json_value(param, it)).collect());
            typed.extend(array.filter(|array: &Json| *array != plain).map(|array| (param.name.to_owned(), array)));
            args.insert(param.name.to_owned(), plain);
        }
        let mut object = json!({ "number": number, "thread": call.thread, "name": info.name, "args": args });
        let optional = [
            ("result", (call.result != Value::Unknown).then(|| self.json_value(&info.result, &call.result))),
            ("numbers", (!typed.is_empty()).then(|| typed.into())),
            ("depth", (call.depth > 0).then(|| call.depth.into())),
            ("unfinished", call.unfinished.then_some(Json::Bool(true))),
            ("reason", call.reason.as_deref().map(Json::from)),
        ];
        for (key, value) in optional.into_iter().filter_map(|(key, value)| Some((key, value?))) {
            object[key] = value;
        }
        // JSON lets the C1 controls through, and a terminal may act on them.
        let escape = |it: char| if is_unprintable(it) { format!("\\u{:04x}", u32::from(it)) } else { it.into() };
        let line = object.to_string();
        if line.contains(is_unprintable) { line.chars().map(escape).collect() } else { line }
    }

    fn json_value(&self, param: &Param, value: &Value) -> Json {
        let text = self.value(param, value);
        match value {
            Value::Null => Json::Null,
            Value::List(items) => items.iter().map(|item| self.json_value(param, item)).collect(),
            Value::Bytes(bytes) if text.starts_with('"') => String::from_utf8_lossy(bytes).into(),
            Value::Bytes(_) if matches!(param.shape, Shape::In(Len::Attributes(_))) && text.starts_with('[') => {
                text.trim_matches(['[', ']']).split(", ").filter(|item| !item.is_empty()).map(word).collect()
            }
            Value::Bytes(bytes) if text.starts_with('[') => {
                let scalar = if param.scalar == Scalar::Pointer { Scalar::Void } else { param.scalar };
                elements(scalar, bytes).map(|element| self.json_value(param, &element)).collect()
            }
            _ if matches!(param.meaning, Meaning::Handle(_)) => text.into(),
            _ => word(&text),
        }
    }
}

fn word(text: &str) -> Json {
    text.parse().map_or_else(|_| text.into(), Json::Number)
}
