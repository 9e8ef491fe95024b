//! Joins declarations, types and rules into whole functions, and refuses a description with a gap in it.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::description::{Api, Command, Declarator, Rule, Text};
use crate::kinds::{Family, Len, Life, Meaning, Portable, Role, Scalar, Shape};

type Types = BTreeMap<Text, (Scalar, Meaning)>;

pub struct Function {
    pub name: Text,
    pub wire: u16,
    pub family: Family,
    pub canonical: Text,
    pub origins: Vec<Text>,
    pub core: bool,
    pub role: Role,
    pub params: Vec<Param>,
    pub result: Param,
}

pub struct Param {
    pub name: Text,
    pub c_type: Text,
    pub rust_type: String,
    pub scalar: Scalar,
    pub shape: Shape,
    pub meaning: Meaning,
    pub life: Life,
    pub portable: Portable,
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == text };
    text.strip_prefix(head).is_some_and(|tail| (0..=tail.len()).any(|skip| matches(rest, &tail[skip..])))
}

fn rust_type(c_type: &str, scalar: Scalar) -> String {
    let stars = c_type.matches('*').count();
    let base = match scalar {
        Scalar::Void if stars == 0 => "()".to_owned(),
        Scalar::Void => "core::ffi::c_void".to_owned(),
        Scalar::Char => "core::ffi::c_char".to_owned(),
        Scalar::Pointer => "*mut core::ffi::c_void".to_owned(),
        number => format!("{number:?}").to_lowercase(),
    };
    (if c_type.starts_with("const") { "*const " } else { "*mut " }).repeat(stars) + &base
}

/// The registry's `len`, where it is a number or a parameter times a number.
fn registry_len(len: Text) -> Option<Len> {
    let (count, factor) = len.split_once('*').unwrap_or((len, "1"));
    match count.parse() {
        Ok(fixed) => Some(Len::Fixed(fixed)),
        Err(_) if len == "COMPSIZE(pname)" => Some(Len::ByName("pname")),
        Err(_) if len.starts_with("COMPSIZE") => None,
        Err(_) => Some(Len::Count(count, factor.parse().ok()?)),
    }
}

struct Resolver<'a> {
    api: &'a Api,
    types: &'a Types,
    /// Each selector as its function and parameter patterns.
    rules: Vec<(Text, Text, &'a Rule)>,
    used: HashSet<(Text, Text)>,
}

impl Resolver<'_> {
    /// `model` is the same parameter of the canonical function, whose name and rules an alias takes over.
    fn param(&mut self, function: Text, own: &Declarator, model: &Declarator, name: Text) -> Param {
        let is_gl = self.api.family == Family::Gl;
        let stars = own.c_type.matches('*').count();
        let base = own.c_type.split([' ', '*']).find(|word| !matches!(*word, "const" | "")).unwrap_or_default();
        let &(declared, mut meaning) = self.types.get(base).unwrap_or_else(|| panic!("{function}: no type `{base}`"));
        let mut scalar = if stars > 1 { Scalar::Pointer } else { declared };
        if let Some(group) = model.group.and_then(|name| self.api.groups.iter().find(|group| group.name == name)) {
            meaning = match meaning {
                Meaning::Enum(_) => Meaning::Enum(group.name),
                Meaning::Bits(_) => Meaning::Bits(group.name),
                other => other,
            };
        }
        let len = model.len.and_then(registry_len);
        let mut shape = match (stars, own.c_type.starts_with("const")) {
            (0, _) => Some(Shape::Value),
            (1, true) if scalar == Scalar::Char => Some(Shape::In(Len::Text)),
            (_, true) => len.map(Shape::In),
            _ if is_gl => len.map(Shape::Out),
            _ => (name != "return").then_some(Shape::Out(Len::Fixed(1))),
        };
        let (mut life, mut portable) = (Life::Uses, if is_gl { Portable::Never } else { Portable::Always });
        for &(functions, params, rule) in &self.rules {
            if matches(params, name) && matches(functions, function) {
                self.used.insert((functions, params));
                scalar = rule.scalar.unwrap_or(scalar);
                shape = rule.shape.or(shape);
                meaning = rule.meaning.unwrap_or(meaning);
                life = rule.life.unwrap_or(life);
                portable = rule.portable.unwrap_or(portable);
            }
        }
        let shape = shape.unwrap_or_else(|| panic!("{function}.{name}: a pointer without a length rule"));
        let rust_type = rust_type(own.c_type, declared);
        Param { name, c_type: own.c_type, rust_type, scalar, shape, meaning, life, portable }
    }

    fn function(&mut self, command: &Command, model: &Command, wire: u16) -> Function {
        let canonical = model.result.name;
        let pairs = command.params.iter().zip(&model.params);
        let roles = self.api.roles.iter().rev();
        let role = roles.clone().find(|(_, names)| names.split_whitespace().any(|name| matches(name, canonical)));
        Function {
            name: command.result.name,
            wire,
            family: self.api.family,
            canonical,
            origins: command.origins.clone(),
            core: command.core,
            role: role.map_or(Role::State, |role| role.0),
            params: pairs.map(|(own, model)| self.param(canonical, own, model, model.name)).collect(),
            result: self.param(canonical, &command.result, &model.result, "return"),
        }
    }
}

pub fn functions(apis: &[Api]) -> Vec<Function> {
    let types: Types = apis.iter().flat_map(|api| api.types.clone()).collect();
    let mut functions = Vec::new();
    for api in apis {
        let rules = api.rules.iter().flat_map(|rule| {
            rule.on.split_whitespace().map(move |selector| match selector.split_once('.') {
                Some((functions, params)) => (functions, params, rule),
                None => panic!("`{selector}` is not function.parameter"),
            })
        });
        let mut resolver = Resolver { api, types: &types, rules: rules.collect(), used: HashSet::new() };
        let written = api.functions.iter().flat_map(|(origin, all)| all.iter().map(|one| Command::parse(origin, one)));
        let written =
            written.map(|command| Command { alias: api.aliases.get(command.result.name).copied(), ..command });
        let commands: Vec<Command> = api.commands.iter().cloned().chain(written).collect();
        let by_name: HashMap<Text, &Command> = commands.iter().map(|command| (command.result.name, command)).collect();
        // Functions that the registry lacks count from the end of GL's range, so that both lists can grow.
        let wires = (api.first_id..).take(api.commands.len());
        let written_from = if api.family == Family::Gl { api.first_id + 3000 } else { api.first_id };
        for (command, wire) in commands.iter().zip(wires.chain(written_from..)) {
            let model = command.alias.and_then(|alias| by_name.get(alias)).copied().unwrap_or(command);
            functions.push(resolver.function(command, model, wire));
        }
        for &(functions, params, _) in &resolver.rules {
            assert!(resolver.used.contains(&(functions, params)), "`{functions}.{params}` selects nothing");
        }
    }
    functions
}
