//! Writes the exports: each jumps to the function that `dispatch` has chosen for it.

use std::env;
use std::path::PathBuf;

use cgltrace_api::{FUNCTIONS, Family, Function};

fn export(function: &Function, is_exported: bool) -> String {
    let (name, signature) = (function.name, function.rust_signature());
    let arguments = function.rust_arguments();
    let jump = |address: &str| format!("unsafe {{ transmute::<usize, signature::{name}>({address})({arguments}) }}");
    let mut body = jump(&format!("target(id::{name})"));
    if function.family == Family::Gl {
        // The first call's detour saves registers. In a function apart, it costs the other calls nothing.
        body = format!(
            "#[cold] #[inline(never)] unsafe extern \"C\" fn first{signature} {{ {body} }} \
             match gl_target(id::{name}) {{ 0 => unsafe {{ first({arguments}) }}, address => {} }}",
            jump("address")
        );
    }
    let attribute = if is_exported { "#[unsafe(no_mangle)] " } else { "" };
    format!("{attribute}pub unsafe extern \"C\" fn {name}{signature} {{ {body} }}\n")
}

/// dyld replaces the second address of each pair in this section with the first, in every image but this one. The
/// reference is weak, so that a function which the framework lacks is null.
fn interposition(name: &str) -> String {
    format!(
        "core::arch::global_asm!(\".section __DATA,__interpose\", \".weak_reference _{name}\", \".quad {{}}\", \
         \".private_extern _native_{name}\", \"_native_{name}: .quad _{name}\", sym {name}); \
         unsafe extern \"C\" {{ safe static native_{name}: usize; }}\n"
    )
}

fn main() {
    let is_macos = env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "macos");
    // On macOS the library stands in front of the framework, and exports none of the framework's names.
    let is_interposed = |function: &&Function| is_macos && matches!(function.family, Family::Cgl | Family::Gl);
    let functions = || FUNCTIONS.iter().filter(|function| function.family != Family::Record);
    let mut source: String = functions().map(|function| export(function, !is_interposed(&function))).collect();
    source.extend(functions().filter(is_interposed).map(|function| interposition(function.name)));
    let arms: String =
        functions().filter(is_interposed).map(|it| format!("id::{0} => native_{0}, ", it.name)).collect();
    source += &format!(
        "pub fn native(function: cgltrace_api::FunctionId) -> usize {{ match function {{ {arms}_ => 0 }} }}\n"
    );
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    std::fs::write(out.join("exports.rs"), source).expect("OUT_DIR is writable");

    // Threads, thread destructors and fork handlers outlive a dlclose, so the library must never be unloaded.
    let linux = ["-Wl,-z,nodelete", "-Wl,-soname,libcgl.so", "-Wl,-Bsymbolic"];
    let macos = ["-Wl,-framework,OpenGL", "-Wl,-undefined,dynamic_lookup", "-Wl,-install_name,@rpath/libcgl.dylib"];
    (if is_macos { macos } else { linux }).iter().for_each(|flag| println!("cargo::rustc-link-arg-cdylib={flag}"));
    println!("cargo::rerun-if-changed=build.rs");
}
