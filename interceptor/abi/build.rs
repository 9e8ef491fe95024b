//! Writes the exports, each of which jumps to the function that `dispatch` has chosen for it, and the functions that
//! count frames.

use std::env;
use std::path::PathBuf;

use cgltrace_api::{FUNCTIONS, Family, Function, FunctionId, Role, id};

/// On Linux, `front` exports these itself.
const WRAPPED: [FunctionId; 1] = [id::glViewport];

fn jump(function: &Function, address: &str) -> String {
    let (name, arguments) = (function.name, function.rust_arguments());
    format!("unsafe {{ transmute::<usize, signature::{name}>({address})({arguments}) }}")
}

fn export(function: &Function, attribute: &str) -> String {
    let (name, signature, arguments) = (function.name, function.rust_signature(), function.rust_arguments());
    let mut body = jump(function, &format!("target(id::{name})"));
    if function.family == Family::Gl {
        // The first call's detour saves registers. In a function apart, it costs the other calls nothing.
        body = format!(
            "#[cold] #[inline(never)] unsafe extern \"C\" fn first{signature} {{ {body} }} \
             match gl_target(id::{name}) {{ 0 => unsafe {{ first({arguments}) }}, address => {} }}",
            jump(function, "address")
        );
    }
    format!("{attribute} pub unsafe extern \"C\" fn {name}{signature} {{ {body} }}\n")
}

fn linux_exports() -> String {
    let functions = FUNCTIONS.iter().filter(|function| function.family != Family::Record);
    let attribute = |function: &Function| if WRAPPED.contains(&function.id) { "" } else { "#[unsafe(no_mangle)]" };
    let exports: String = functions.map(|function| export(function, attribute(function))).collect();
    exports + "pub fn native(_: cgltrace_api::FunctionId) -> usize { 0 }\n"
}

/// On a Mac the library exports none of the system's names. dyld replaces the second address of each pair in this
/// section with the first, in every image but this one. The references are weak, so that a function which the
/// framework lacks is null. The table has one label, at its start: a linker cuts a section at its labels, and drops
/// the pieces that nothing names.
fn mac_exports() -> String {
    let functions: Vec<&Function> =
        FUNCTIONS.iter().filter(|function| matches!(function.family, Family::Cgl | Family::Gl)).collect();
    let all = |line: &dyn Fn(usize, &str) -> String| -> String {
        functions.iter().enumerate().map(|(at, function)| line(at, function.name)).collect()
    };
    let exports: String = functions.iter().map(|function| export(function, "")).collect();
    let pairs = all(&|_, name| format!("\".weak_reference _{name}\", \".quad {{}}\", \".quad _{name}\",\n"));
    let (wrappers, arms) = (all(&|_, name| format!("sym {name}, ")), all(&|at, name| format!("id::{name} => {at}, ")));
    format!(
        "{exports}core::arch::global_asm!(\".pushsection __DATA,__interpose,interposing,no_dead_strip\", \".p2align 3\", \
         \".private_extern _cgltrace_interposed\", \"_cgltrace_interposed:\", {pairs} \".popsection\", {wrappers});\n\
         unsafe extern \"C\" {{ safe static cgltrace_interposed: [[usize; 2]; {}]; }}\n\
         pub fn native(function: cgltrace_api::FunctionId) -> usize {{ \
         cgltrace_interposed[match function {{ {arms}_ => return 0 }}][1] }}\n",
        functions.len()
    )
}

fn counting() -> String {
    let (mut functions, mut rows) = (String::new(), String::new());
    for function in FUNCTIONS.iter() {
        let kind = match function.role {
            Role::Render | Role::Draw | Role::End => "draw",
            Role::Swap => "swap",
            role if role == Role::Flush || function.id == id::glReadPixels => "flush",
            _ => continue,
        };
        let (name, signature, call) = (function.name, function.rust_signature(), jump(function, "address"));
        functions += &format!("unsafe extern \"C\" fn {name}{signature} {{ {kind}(id::{name}, |address| {call}) }}\n");
        rows += &format!("{name} => {name}, ");
    }
    format!("{functions}pub fn install(table: &mut Table) {{ cgltrace_api::fill!(table, {rows}); }}\n")
}

fn main() {
    let is_macos = env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "macos");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let exports = if is_macos { mac_exports() } else { linux_exports() };
    for (name, source) in [("exports.rs", exports), ("counting.rs", counting())] {
        std::fs::write(out.join(name), source).expect("OUT_DIR is writable");
    }

    // Threads, thread destructors and fork handlers outlive a dlclose, so the library must never be unloaded.
    let linux = ["-Wl,-z,nodelete", "-Wl,-soname,libcgl.so", "-Wl,-Bsymbolic"];
    // Both a compiler and a bare linker take these.
    let macos = ["-framework", "OpenGL", "-undefined", "dynamic_lookup", "-install_name", "@rpath/libcgl.dylib"];
    (if is_macos { &macos[..] } else { &linux })
        .iter()
        .for_each(|flag| println!("cargo::rustc-link-arg-cdylib={flag}"));
    println!("cargo::rerun-if-changed=build.rs");
}
