//! Writes the GL entry points, and the guards of a described machine.

#[allow(dead_code, reason = "only the library needs the limits")]
#[path = "src/described/arguments.rs"]
mod arguments;

use std::fmt::Write;
use std::path::PathBuf;

use arguments::{BOUNDS, Test, bounds_of, enum_use};
use cgltrace_api::{Family, Function, functions};

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut thunks: String = functions(Family::Gl).map(thunk).collect();
    thunks.push_str("pub(super) fn fill(table: &mut Table) {\n");
    for Function { name, .. } in functions(Family::Gl) {
        writeln!(thunks, "    table.set(id::{name}, {name} as *const () as usize);").expect("a string takes any text");
    }
    std::fs::write(out.join("thunks.rs"), thunks + "}\n")?;
    std::fs::write(out.join("guards.rs"), guards())
}

/// With the context bound to this thread, an entry point is one load, one test and a jump.
fn thunk(function: &Function) -> String {
    let (name, arguments) = (function.name, function.rust_arguments());
    let words: Vec<String> = (0..function.params.len()).map(|at| format!("a{at}.to_word()")).collect();
    format!(
        "unsafe extern \"C\" fn {name}{} {{
    let table = fast_path::table();
    if table.is_null() {{ return Word::from_word(unsafe {{ detour(id::{name}, &[{}]) }}); }}
    unsafe {{ transmute::<usize, signature::{name}>(*table.add({}))({arguments}) }}
}}\n",
        function.rust_signature(),
        words.join(", "),
        function.id.index(),
    )
}

fn guards() -> String {
    let (mut code, mut rows) = (String::new(), String::new());
    for function in functions(Family::Gl) {
        let has_enums = function.params.iter().any(|param| enum_use(function, param).is_some());
        let bounds = bounds_of(function).fold(0_u32, |mask, (bound, _)| mask | 1 << bound);
        if has_enums || bounds != 0 {
            code += &guard(function);
            rows += &format!("(id::{0}, {0} as *const () as usize, {has_enums}, {bounds}),\n", function.name);
        }
    }
    code + &format!("pub(super) fn all() -> Vec<(FunctionId, usize, bool, u32)> {{ vec![{rows}] }}\n")
}

/// Arguments that are plainly sound cost a load and a test each. All others take the slow way.
fn guard(function: &Function) -> String {
    let params = function.params.iter().enumerate();
    let enums =
        params.filter_map(|(at, param)| Some(format!("gate.takes(a{at} as u32, {})", enum_use(function, param)?)));
    let bounds = bounds_of(function).map(|(bound, at)| match BOUNDS[bound].test {
        Test::MultipleOf => format!("a{at} as u64 & gate.thresholds[{bound}] == 0"),
        _ => format!("a{at} as u64 <= gate.thresholds[{bound}]"),
    });
    let (name, arguments) = (function.name, function.rust_arguments());
    let words: Vec<String> = (0..function.params.len()).map(|at| format!("a{at}.to_word()")).collect();
    format!(
        "unsafe extern \"C\" fn {name}{} {{
    if let Some(gate) = Gate::at_hand() && {} {{
        return unsafe {{ transmute::<usize, signature::{name}>(gate.next[{}])({arguments}) }};
    }}
    Word::from_word(unsafe {{ vet(id::{name}, &mut [{}]) }})
}}\n",
        function.rust_signature(),
        enums.chain(bounds).collect::<Vec<String>>().join(" && "),
        function.id.index(),
        words.join(", "),
    )
}
