//! Reads the RON descriptions and `gl.xml`, checks them, and writes them out as Rust.

mod description;
mod emit;
mod khronos;
#[path = "../src/kinds.rs"]
mod kinds;
mod resolve;

use std::path::PathBuf;
use std::{env, fs};

use description::Api;
use kinds::Family;

/// In the order of [`Family`].
const FILES: [&str; 6] = ["cgl.ron", "agl.ron", "nsopengl.ron", "system.ron", "records.ron", "gl.ron"];

fn read(file: &str) -> Api {
    println!("cargo::rerun-if-changed={file}");
    let text: &'static str = fs::read_to_string(file).unwrap_or_else(|error| panic!("{file}: {error}")).leak();
    let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    let mut api: Api = options.from_str(text).unwrap_or_else(|error| panic!("{file}:{error}"));
    if api.family == Family::Gl {
        khronos::add_registry(&mut api);
    }
    api
}

fn main() {
    let apis: Vec<Api> = FILES.map(read).into();
    let functions = resolve::functions(&apis);
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("api.rs"), emit::source(&apis, &functions)).expect("OUT_DIR is writable");
}
