//! Lists the files of `traces/`, so that the suite is part of the binary.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

#[path = "src/walk.rs"]
mod walk;

fn main() -> io::Result<()> {
    let traces = Path::new("../../traces").canonicalize()?;
    println!("cargo::rerun-if-changed=../../traces");
    let mut list = String::from("&[\n");
    for path in walk::scenario_files(&traces)? {
        let (name, path) = (path.to_string_lossy(), traces.join(&path));
        _ = writeln!(list, "    ({name:?}, include_bytes!({path:?})),");
    }
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("files.rs"), list + "]")
}
