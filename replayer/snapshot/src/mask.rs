//! Masks work on the text of a call, so that one applies to a transcript that was accepted without it.

use std::borrow::Cow;

use anyhow::{Result, bail};
use cgltrace_api::{FUNCTIONS, Function};
use cgltrace_format::text;
use cgltrace_tools::readable::BELOW;
use cgltrace_tools::readable::colour::string_len;
use rustc_hash::FxHashMap;

const MASKED: &str = "*";
/// The name by which a mask knows a function's result.
const RESULT: &str = "return";

#[derive(Default)]
struct Masked {
    is_whole: bool,
    values: Vec<&'static str>,
}

#[derive(Default)]
pub struct Masks(FxHashMap<&'static str, Masked>);

/// `*` stands for any run of characters.
fn matches(pattern: &str, name: &str) -> bool {
    let Some((before, pattern)) = pattern.split_once('*') else { return pattern == name };
    let (middle, after) = pattern.rsplit_once('*').unwrap_or(("", pattern));
    let name = name.strip_prefix(before).and_then(|name| name.strip_suffix(after));
    middle.split('*').fold(name, |name, part| Some(name?.split_once(part)?.1)).is_some()
}

fn value_names(function: &'static Function) -> impl Iterator<Item = &'static str> {
    function.params.iter().map(|param| param.name).chain(function.returns().then_some(RESULT))
}

/// The name of the function on the line of a call, and what follows its parenthesis.
pub(crate) fn split_call(entry: &str) -> Option<(&str, &str)> {
    let (start, rest) = entry.split_once('(')?;
    Some((start.rsplit(' ').next()?, rest))
}

/// The length of the value at the start of `text`.
fn value_len(text: &str) -> usize {
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(byte) = text.as_bytes().get(at) {
        match byte {
            b',' | b')' if depth == 0 => break,
            b'"' => at += string_len(&text[at..]) - 1,
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += 1;
    }
    at
}

impl Masks {
    /// A mask that names nothing is a mistake.
    pub fn new(masks: &[String]) -> Result<Self> {
        let mut all = Self::default();
        for mask in masks {
            let (pattern, value) =
                mask.split_once('.').map_or((mask.as_str(), None), |(one, other)| (one, Some(other)));
            let is_named = |it: &&Function| matches(pattern, it.name) || matches(pattern, it.canonical.name());
            let functions: Vec<&Function> = FUNCTIONS.iter().filter(is_named).collect();
            let names = || functions.iter().copied().flat_map(value_names);
            match value {
                _ if functions.is_empty() => {
                    bail!(
                        "the mask `{mask}`: {}",
                        text::unknown("function", pattern, FUNCTIONS.iter().map(|it| it.name))
                    )
                }
                Some(value) if !names().any(|name| matches(value, name)) => {
                    bail!("the mask `{mask}`: {}", text::unknown("argument", value, names()))
                }
                _ => {}
            }
            for function in functions {
                let masked = all.0.entry(function.name).or_default();
                masked.is_whole |= value.is_none();
                masked.values.extend(value_names(function).filter(|name| value.is_some_and(|it| matches(it, name))));
            }
        }
        Ok(all)
    }

    /// The line of a call with any rows under it, as far as they show. `None` if the whole call is masked.
    pub(crate) fn apply<'a>(&self, entry: &'a str) -> Option<Cow<'a, str>> {
        if self.0.is_empty() {
            return Some(entry.into());
        }
        let (line, mut rows) = entry.split_at(entry.find('\n').unwrap_or(entry.len()));
        let Some((masked, mut rest)) = split_call(line).and_then(|(name, rest)| Some((self.0.get(name)?, rest))) else {
            return Some(entry.into());
        };
        if masked.is_whole {
            return None;
        }
        let mut out = line[..line.len() - rest.len()].to_owned();
        while let Some((before, after)) = rest.split_once(" = ") {
            let name = if before.ends_with(')') { RESULT } else { before.trim_start_matches(", ") };
            let value;
            (value, rest) = after.split_at(value_len(after));
            let is_masked = masked.values.contains(&name);
            rows = if is_masked && value == BELOW { "" } else { rows };
            out.extend([before, " = ", if is_masked { MASKED } else { value }]);
        }
        Some((out + rest + rows).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn masked(masks: &[&str], entry: &str) -> Option<String> {
        Masks::new(&masks.iter().map(|it| it.to_string()).collect::<Vec<_>>())
            .unwrap()
            .apply(entry)
            .map(Cow::into_owned)
    }

    #[test]
    fn a_mask_takes_its_value_and_no_other() {
        let call = r#"@1 glGetUniformLocation(program = 1, name = "a\", program = (") = 3"#;
        assert_eq!(
            masked(&["glGet*Location.name"], call).unwrap(),
            "@1 glGetUniformLocation(program = 1, name = *) = 3"
        );
        assert_eq!(masked(&["*.return", "*.program"], call).unwrap(), call.replace("= 1", "= *").replace("= 3", "= *"));
        assert_eq!(masked(&["glUniform1f"], "glUniform1fARB(location = 0, v0 = 1.0)"), None);

        let rows = "glBufferData(size = 8, data = ..., usage = 1)\n    | 1.0, 2.0";
        assert_eq!(masked(&["glBufferData.data"], rows).unwrap(), "glBufferData(size = 8, data = *, usage = 1)");
        assert_eq!(masked(&["glBufferData.size"], rows).unwrap(), rows.replace('8', "*"));
    }
}
