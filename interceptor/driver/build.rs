//! Writes safe methods for the GL commands that take no pointers.

use std::path::PathBuf;

use cgltrace_api::{Family, Function, Role, Scalar, Shape, functions};

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let methods: String = functions(Family::Gl).filter(|function| is_safe(function)).map(method).collect();
    std::fs::write(out.join("methods.rs"), format!("impl Gl {{\n{methods}}}\n"))
}

/// Whether no arguments can make the command touch the caller's memory.
fn is_safe(function: &Function) -> bool {
    function.canonical == function.id
        && !matches!(function.role, Role::Draw | Role::Element)
        && function.params.iter().all(|param| param.shape == Shape::Value && param.scalar != Scalar::Pointer)
}

fn method(function: &Function) -> String {
    let signature = function.rust_signature().replacen('(', "(self, ", 1);
    let (name, arguments) = (function.name, function.rust_arguments());
    format!("#[inline] pub fn {name}{signature} {{ unsafe {{ self.raw().{name}({arguments}) }} }}\n")
}
