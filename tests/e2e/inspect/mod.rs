//! Looking inside a trace. The viewer's tests are in `replayer/viewer/tests`, with the crates that drive a browser.

mod against_glretrace;
mod pixels;
mod profile;
mod skipping;
mod state;

use cgltrace_tests::{Scratch, compile};
use serde_json::Value as Json;

/// A folder with the capture of a client of `clients/inspect` as `t.cgltrace`.
fn captured(client: &str, args: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile(format!("clients/inspect/{client}.c")), args).success();
    scratch
}

/// The numbers of the calls whose line in a dump has this text.
fn calls_with(scratch: &Scratch, trace: &str, text: &str) -> Vec<u64> {
    let dump = scratch.cgltrace(&["dump", trace]).success().stdout;
    dump.lines().filter(|line| line.contains(text)).filter_map(|line| line.split(' ').next()?.parse().ok()).collect()
}

#[track_caller]
fn json(scratch: &Scratch, args: &[&str]) -> Json {
    serde_json::from_str(&scratch.cgltrace(args).success().stdout).unwrap()
}

/// The state after the last call with this text.
#[track_caller]
fn state_at(scratch: &Scratch, text: &str, more: &[&str]) -> Json {
    let call = calls_with(scratch, "t.cgltrace", text).pop().unwrap().to_string();
    json(scratch, &[&["state", "t.cgltrace", "--call", &call], more].concat())
}

/// Each pair is a JSON pointer and the value there.
#[track_caller]
fn assert_has(actual: &Json, expected: Json) {
    for (pointer, value) in expected.as_object().unwrap() {
        assert_eq!(actual.pointer(pointer), Some(value), "{pointer}");
    }
}
