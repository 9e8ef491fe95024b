//! The form of a description file.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::kinds::{Family, Life, Meaning, Portable, Role, Scalar, Shape};

pub type Text = &'static str;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'static"))]
pub struct Api {
    pub family: Family,
    /// The id in traces of the first function. The others follow in order, so functions are only ever appended.
    pub first_id: u16,
    /// C types, for every description.
    #[serde(default)]
    pub types: BTreeMap<Text, (Scalar, Meaning)>,
    #[serde(default)]
    pub groups: Vec<Group>,
    /// C declarations, under the document or header that they come from.
    #[serde(default)]
    pub functions: Vec<(Text, Vec<Text>)>,
    /// Of those functions, each that is another under a second name, with that other.
    #[serde(default)]
    pub aliases: BTreeMap<Text, Text>,
    /// GL only: the extensions to take from the registry, after the versions up to 4.1.
    #[serde(default)]
    pub extensions: Vec<Text>,
    /// What a C declaration cannot say. A later rule overrides an earlier one.
    #[serde(default)]
    pub rules: Vec<Rule>,
    #[serde(default)]
    pub roles: Vec<(Role, Text)>,
    /// For `Len::ByName`: a count, and the constants that have it.
    #[serde(default)]
    pub counts: Vec<(usize, Text)>,
    /// For `Portable::ByName`.
    #[serde(default)]
    pub portable: Text,
    #[serde(skip)]
    pub commands: Vec<Command>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'static"))]
pub struct Group {
    pub name: Text,
    pub header: Text,
    #[serde(default)]
    pub is_type: bool,
    pub members: Vec<(Text, i64)>,
    #[serde(default)]
    pub take_value: Text,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'static"))]
pub struct Rule {
    /// Selectors `function.parameter`, apart by white space. `*` matches any text; `return` is the result.
    pub on: Text,
    #[serde(default)]
    pub scalar: Option<Scalar>,
    #[serde(default)]
    pub shape: Option<Shape>,
    #[serde(default)]
    pub meaning: Option<Meaning>,
    #[serde(default)]
    pub life: Option<Life>,
    #[serde(default)]
    pub portable: Option<Portable>,
}

/// A function as its source declares it.
#[derive(Clone)]
pub struct Command {
    pub origins: Vec<Text>,
    pub alias: Option<Text>,
    pub core: bool,
    /// Named after the function.
    pub result: Declarator,
    pub params: Vec<Declarator>,
}

#[derive(Clone)]
pub struct Declarator {
    pub name: Text,
    pub c_type: Text,
    /// The registry's `len` and `group` attributes.
    pub len: Option<Text>,
    pub group: Option<Text>,
}

impl Declarator {
    pub fn parse(text: Text) -> Self {
        let text: Text = text.split_whitespace().collect::<Vec<&str>>().join(" ").leak();
        let split = text.rfind([' ', '*']).unwrap_or_else(|| panic!("`{text}` lacks a type or a name")) + 1;
        Self { name: &text[split..], c_type: text[..split].trim(), len: None, group: None }
    }
}

impl Command {
    pub fn parse(origin: Text, declaration: Text) -> Self {
        let (head, params) = declaration.split_once('(').unwrap_or_else(|| panic!("`{declaration}` lacks `(`"));
        let params = params.trim_end_matches(')').split(',').filter(|param| !matches!(param.trim(), "" | "void"));
        Self {
            origins: vec![origin],
            alias: None,
            core: false,
            result: Declarator::parse(head),
            params: params.map(Declarator::parse).collect(),
        }
    }
}
