//! Writes the GL entry points.

use std::fmt::Write;
use std::path::PathBuf;

use cgltrace_api::{Family, Function, functions};

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut thunks: String = functions(Family::Gl).map(thunk).collect();
    thunks.push_str("pub(super) fn fill(table: &mut Table) {\n");
    for Function { name, .. } in functions(Family::Gl) {
        writeln!(thunks, "    table.set(id::{name}, {name} as *const () as usize);").expect("a string takes any text");
    }
    std::fs::write(out.join("thunks.rs"), thunks + "}\n")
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
