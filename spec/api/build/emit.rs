//! Writes the resolved description as Rust.

use std::collections::{BTreeMap, HashMap};

use crate::description::{Api, Text};
use crate::kinds::{Family, Meaning, Scalar, Shape};
use crate::resolve::{Function, Param};

fn joined<T>(items: impl IntoIterator<Item = T>, each: impl FnMut(T) -> String) -> String {
    items.into_iter().map(each).collect()
}

fn param(param: &Param) -> String {
    let Param { name, c_type, rust_type, scalar, shape, meaning, life, portable } = param;
    // The variants that nest inside a shape or a meaning are named by their type, since several types share names.
    let nested = |text: String, inner: &str| text.replacen('(', &format!("({inner}::"), 1);
    let shape = match shape {
        Shape::In(_) | Shape::Out(_) => nested(format!("{shape:?}"), "Len"),
        Shape::Array(_) => nested(format!("{shape:?}"), "ArrayKind"),
        _ => format!("{shape:?}"),
    };
    let meaning = match meaning {
        Meaning::Handle(_) => nested(format!("{meaning:?}"), "HandleKind"),
        Meaning::Name(_) => nested(format!("{meaning:?}"), "NameKind"),
        _ => format!("{meaning:?}"),
    };
    format!(
        "Param {{ name: {name:?}, c_type: {c_type:?}, rust_type: {rust_type:?}, scalar: Scalar::{scalar:?}, \
         shape: Shape::{shape}, meaning: Meaning::{meaning}, life: Life::{life:?}, portable: Portable::{portable:?} }}"
    )
}

fn plain_words(function: &Function) -> Option<u8> {
    let is_number = |param: &Param| param.shape == Shape::Value && param.scalar != Scalar::Pointer;
    let words = |param: &Param| if matches!(param.scalar, Scalar::I64 | Scalar::U64 | Scalar::F64) { 2 } else { 1 };
    let is_plain = function.family == Family::Gl && function.result.c_type == "void";
    (is_plain && function.params.iter().all(is_number)).then(|| function.params.iter().map(words).sum())
}

/// The function's type. With `erased`, all pointers are one type, so that many functions share it.
fn pointer_type(function: &Function, erased: bool) -> String {
    let of = |param: &Param| {
        if erased && param.rust_type.starts_with('*') { "*mut u8".to_owned() } else { param.rust_type.clone() }
    };
    let params = joined(&function.params, |param| of(param) + ", ");
    format!("unsafe extern \"C\" fn({params}) -> {}", of(&function.result))
}

fn method(function: &Function, index: usize) -> String {
    let params = joined(function.params.iter().enumerate(), |(at, param)| format!(", a{at}: {}", param.rust_type));
    let arguments = joined(0..function.params.len(), |at| format!("a{at}, "));
    let (name, result) = (function.name, &function.result.rust_type);
    format!(
        "#[inline] pub unsafe fn {name}(&self{params}) -> {result} {{ match self.address(FunctionId({index})) {{ \
         0 => Word::from_word(0), at => unsafe {{ transmute::<usize, signature::{name}>(at)({arguments}) }} }} }}\n"
    )
}

fn functions(functions: &[Function]) -> String {
    let indices: BTreeMap<Text, usize> = functions.iter().enumerate().map(|(at, it)| (it.name, at)).collect();
    assert_eq!(indices.len(), functions.len(), "a function is described twice");
    let mut by_wire = vec![u16::MAX; functions.iter().map(|it| usize::from(it.wire) + 1).max().unwrap_or(0)];
    let mut invokers: HashMap<String, usize> = HashMap::new();
    let (mut out, mut rows) = (String::new(), String::new());
    for (index, function) in functions.iter().enumerate() {
        let Function { name, wire, family, origins, core, role, .. } = function;
        assert_eq!(std::mem::replace(&mut by_wire[usize::from(*wire)], index as u16), u16::MAX, "{name}: id taken");
        let next = invokers.len();
        let invoker = *invokers.entry(pointer_type(function, true)).or_insert_with_key(|pointer| {
            let arguments = joined(0..function.params.len(), |at| format!("Word::from_word(_words[{at}]), "));
            out += &format!(
                "unsafe fn invoke{next}(at: usize, _words: &[u64]) -> u64 {{ \
                 unsafe {{ transmute::<usize, {pointer}>(at)({arguments}).to_word() }} }}\n"
            );
            next
        });
        rows += &format!(
            "Function {{ id: FunctionId({index}), wire: {wire}, name: {name:?}, family: Family::{family:?}, \
             canonical: FunctionId({}), origins: &{origins:?}, core: {core}, role: Role::{role:?}, params: &[{}], \
             result: {}, plain_words: {:?}, invoke: invoke{invoker} }},\n",
            indices[function.canonical],
            joined(&function.params, |it| param(it) + ", "),
            param(&function.result),
            plain_words(function),
        );
    }
    let max_params = functions.iter().map(|function| function.params.len()).max().unwrap_or(0);
    let exported = || functions.iter().enumerate().filter(|(_, function)| function.family != Family::Record);
    out + &format!(
        "pub const FUNCTION_COUNT: usize = {};\npub const MAX_PARAMS: usize = {max_params};\n\
         pub static FUNCTIONS: [Function; FUNCTION_COUNT] = [{rows}];\n\
         pub static BY_NAME: &[FunctionId] = &[{}];\npub static BY_WIRE: &[u16] = &{by_wire:?};\n\
         pub mod id {{ use crate::FunctionId; {} }}\npub mod signature {{ {} }}\nimpl Table {{ {} }}\n",
        functions.len(),
        joined(indices.values(), |index| format!("FunctionId({index}), ")),
        joined(&indices, |(name, index)| format!("pub const {name}: FunctionId = FunctionId({index});\n")),
        joined(exported(), |(_, it)| format!("pub type {} = {};\n", it.name, pointer_type(it, false))),
        joined(exported(), |(index, function)| method(function, index)),
    )
}

fn constant((name, value): (Text, i64)) -> String {
    format!("Constant {{ name: {name:?}, value: {value} }},\n")
}

fn members(api: &Api) -> impl Iterator<Item = (Text, i64)> {
    api.groups.iter().flat_map(|group| group.members.iter().copied())
}

fn module(api: &Api) -> String {
    let is_gl = api.family == Family::Gl;
    let body = joined(members(api).collect::<BTreeMap<Text, i64>>(), |(name, value)| match value {
        -1 if is_gl => format!("pub const {name}: u64 = u64::MAX;\n"),
        _ if is_gl || i32::try_from(value).is_err() => format!("pub const {name}: u32 = {value};\n"),
        _ => format!("pub const {name}: i32 = {value};\n"),
    });
    format!("pub mod {} {{ {body} }}\n", format!("{:?}", api.family).to_lowercase())
}

fn constants(apis: &[Api]) -> String {
    let all: BTreeMap<Text, i64> = apis.iter().flat_map(members).collect();
    let values = |names: Text| -> Vec<i64> {
        names.split_whitespace().map(|name| *all.get(name).unwrap_or_else(|| panic!("no constant {name}"))).collect()
    };
    let mut groups = BTreeMap::new();
    for api in apis {
        for group in &api.groups {
            let row = format!(
                "Group {{ name: {:?}, family: Family::{:?}, header: {:?}, is_type: {}, take_value: &{:?}, \
                 members: &[{}] }},\n",
                group.name,
                api.family,
                group.header,
                group.is_type,
                values(group.take_value),
                joined(group.members.iter().copied(), constant),
            );
            assert!(groups.insert(group.name, row).is_none(), "the group {} is described twice", group.name);
        }
    }
    let gl = &apis[Family::Gl as usize];
    let mut gl_names: BTreeMap<i64, Text> = BTreeMap::new();
    for (name, value) in members(gl).filter(|&(name, value)| value >= 0x100 && !name.contains("_BIT")) {
        gl_names.entry(value).or_insert(name);
    }
    gl_names
        .extend(members(gl).filter(|(name, _)| name.ends_with("_BITS") && !name.contains("ALL")).map(|(n, v)| (v, n)));
    let counts = |api: &Api| {
        let pairs = api.counts.iter().flat_map(|&(count, names)| values(names).into_iter().map(move |it| (it, count)));
        format!("&{:?}, ", Vec::from_iter(BTreeMap::from_iter(pairs)))
    };
    format!(
        "pub static CONSTANTS: &[Constant] = &[{}];\npub static GROUPS: &[Group] = &[{}];\n\
         pub static GL_NAMES: &[Constant] = &[{}];\npub static COUNTS: &[&[(i64, usize)]] = &[{}];\n\
         pub static PORTABLE: &[&[i64]] = &[{}];\n\
         /// The registry's extensions whose commands and constants are described.\n\
         pub static GL_EXTENSIONS: &[&str] = &{:?};\n{}",
        joined(all.clone(), constant),
        joined(groups.into_values(), |row| row),
        joined(gl_names, |(value, name)| constant((name, value))),
        joined(apis, counts),
        joined(apis, |api| format!("&{:?}, ", values(api.portable))),
        gl.extensions,
        joined(apis.iter().filter(|api| api.family != Family::Record), module),
    )
}

pub fn source(apis: &[Api], all: &[Function]) -> String {
    format!("use core::mem::transmute;\nuse crate::*;\n{}{}", functions(all), constants(apis))
}
