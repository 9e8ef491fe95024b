//! The two promises, held against what the first release made. The files in `tests/golden` are never rewritten.

mod files;
mod programs;
mod traces;

fn golden(name: &str) -> String {
    cgltrace_tests::root().join("tests/golden/v1").join(name).to_str().unwrap().to_owned()
}
