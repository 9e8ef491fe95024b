//! Writes one C function for each described function, which records the call and passes it on.

use std::path::PathBuf;

use cgltrace_api::{FUNCTIONS, Family, Function, Role};

/// A call of numbers alone that needs no other record goes into the trace as its bare words.
fn plain(function: &Function, reads_arrays: bool) -> String {
    let words = function.params.iter().enumerate().map(|(at, param)| match param.scalar.size() {
        8 => format!(", a{at}.to_word() as u32, (a{at}.to_word() >> 32) as u32"),
        _ => format!(", a{at}.to_word() as u32"),
    });
    format!(
        "let record = [{}{}]; \
         if let Some(call) = Plain::begin(&record, {reads_arrays}) {{ unsafe {{ call.below().{}({}) }}; return call.end(&record); }} ",
        function.wire,
        words.collect::<String>(),
        function.name,
        function.rust_arguments(),
    )
}

fn wrapper(function: &Function) -> String {
    let is_bare = matches!(function.role, Role::State | Role::Render | Role::Flush | Role::Swap);
    let reads_arrays = matches!(function.role, Role::Draw | Role::Begin | Role::End);
    let words: String = (0..function.params.len()).map(|at| format!("a{at}.to_word(), ")).collect();
    format!(
        "unsafe extern \"C\" fn {name}{} {{ {}Word::from_word(unsafe {{ record_call(id::{name}, &[{words}]) }}) }}\n",
        function.rust_signature(),
        if (is_bare || reads_arrays) && function.plain_words.is_some() {
            plain(function, reads_arrays)
        } else {
            String::new()
        },
        name = function.name,
    )
}

fn main() {
    let exported = || FUNCTIONS.iter().filter(|function| function.family != Family::Record);
    let wrappers: String = exported().map(wrapper).collect();
    let rows: String = exported().map(|it| format!("(id::{0}, Address({0} as *const ())),\n", it.name)).collect();
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let source = format!("{wrappers}pub static WRAPPERS: &[(FunctionId, Address)] = &[{rows}];\n");
    std::fs::write(out.join("wrappers.rs"), source).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
}
