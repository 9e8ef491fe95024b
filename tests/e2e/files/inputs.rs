//! Traces and scenarios as people have them.

use std::path::Path;

use cgltrace_tests::{Scratch, root};

use super::{STAGE, shell, write_frames};

#[test]
fn a_trace_of_every_form_may_come_down_a_pipe() {
    let scratch = Scratch::new();
    write_frames(&scratch, "t.RON", &[0.0, 1.0]);
    write_frames(&scratch, "other.ron", &[0.0, 0.5]);
    ["t.cgltrace", "t.trace"]
        .into_iter()
        .for_each(|name| drop(scratch.cgltrace(&["convert", "t.RON", name]).success()));
    for name in ["t.RON", "t.cgltrace", "t.trace"] {
        let expected = scratch.cgltrace(&["dump", name]).success().stdout;
        for line in [format!("cat {name} | cgltrace dump -"), format!("cgltrace dump <(cat {name})")] {
            assert_eq!(shell(&scratch, &line).success().stdout, expected);
        }
    }
    shell(&scratch, "cat t.cgltrace | cgltrace info /dev/stdin").success().says("frames:      2");
    shell(&scratch, "cat t.RON | cgltrace trim - --frames 1 cut.ron").success();
    shell(&scratch, "mkfifo f; cat t.cgltrace > f & cgltrace replay f --snapshots out").success().says("2 of 2 frames");
    shell(&scratch, "cgltrace diff <(cat t.cgltrace) <(cat other.ron) --frames d")
        .exits(1)
        .says("1 of 2 frames differ");
    shell(&scratch, "cgltrace dump <(head -c 200 t.cgltrace)").exits(2).says("cut short");
    shell(&scratch, "cgltrace dump <(yes)").exits(2).says("some other text");
}

#[test]
fn a_scenario_with_a_slip_does_not_run() {
    let scratch = Scratch::new();
    let cases = [
        ("CGLSetCurrentContext(CTX)", "no call makes `CTX`; did you mean `ctx`?"),
        ("CGLSetParameter(ctx, kCGLCPSwapRectangle, [0, 0])", "takes 4 values here, and this has 2"),
        ("glLightfv(GL_LIGHT0, GL_POSITION, [1])", "reads 16 bytes of `params`, and the trace has 4"),
    ];
    for (calls, words) in cases {
        scratch.write("slip.ron", format!("Trace(calls: [{STAGE} {calls}])"));
        ["conformance", "replay"]
            .into_iter()
            .for_each(|verb| drop(scratch.cgltrace(&[verb, "slip.ron"]).exits(2).says(words)));
    }
}

/// The suite is built in, and is read there as it stands.
#[test]
fn no_scenario_of_the_suite_has_a_slip() {
    fn slips(folder: &Path) -> Vec<String> {
        let of = |path: &Path| match path.file_name().unwrap().to_str().unwrap() {
            name if name.starts_with("known-failures") => Vec::new(),
            _ if path.is_dir() => slips(path),
            name if name.ends_with(".ron") => {
                cgltrace_format::open(path).err().iter().map(|it| it.to_string()).collect()
            }
            _ => Vec::new(),
        };
        std::fs::read_dir(folder).unwrap().flat_map(|entry| of(&entry.unwrap().path())).collect()
    }
    assert_eq!(slips(&root().join("traces")), [""; 0]);
}
