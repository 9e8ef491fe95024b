//! Writes one forwarding function for each declaration in `glu.h`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

const HEADER: &str = "../headers/include/OpenGL/glu.h";

fn rust_type(c_type: &str) -> &'static str {
    match c_type.trim() {
        pointer if pointer.ends_with('*') || pointer == "GLUfuncptr" => "usize",
        "void" => "()",
        "GLboolean" => "u8",
        "GLint" | "GLsizei" | "GLenum" => "i32",
        "GLfloat" => "f32",
        "GLdouble" => "f64",
        other => panic!("{HEADER}: unknown type `{other}`"),
    }
}

fn forwarder(declaration: &str) -> Option<String> {
    let (head, params) = declaration.split_once(");")?.0.split_once('(')?;
    let (result, name) = head.split_at(head.find("glu")?);
    let types = params.split(',').map(rust_type).filter(|&param| param != "()");
    let params: String = types.enumerate().map(|(at, param)| format!("a{at}: {param}, ")).collect();
    Some(format!("forward!({name}({params}) -> {});\n", rust_type(result)))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={HEADER}");
    let header = fs::read_to_string(HEADER)?;
    let code: Option<String> = header.split("\nextern ").skip(1).map(forwarder).collect();
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("glu.rs"), code.ok_or("glu.h has an odd declaration")?)?)
}
