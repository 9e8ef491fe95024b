//! What an import keeps of the contexts that apitrace saw.

use cgltrace_tests::{Run, Scratch, Xvfb, clean, root};

/// A folder with a trace for each way, under the way's name.
fn traced(ways: &[&str]) -> Scratch {
    let (scratch, server) = (Scratch::new(), Xvfb::start(64, 64));
    let source = root().join("tests/clients/launch/for_apitrace.c");
    clean("cc")
        .current_dir(scratch.path())
        .arg(source)
        .args(["-o", "client", "-lEGL", "-lGL", "-lX11"])
        .run()
        .success();
    for way in ways {
        let mut apitrace = clean("apitrace");
        apitrace.current_dir(scratch.path()).env("DISPLAY", &server.display);
        let api = if way.starts_with("egl") { "egl" } else { "gl" };
        apitrace.args(["trace", "--api", api, "-o", way, "./client", way]).run().success();
    }
    scratch
}

#[test]
fn sample_counts_are_kept() {
    let ways = ["glx-plain", "egl-samples", "glx-samples", "glx-visual"];
    let scratch = traced(&ways);
    for way in ways {
        let is_smooth = scratch.replay_frames(way)[0].rgba.iter().any(|value| !matches!(value, 0 | 255));
        let has_count = scratch.cgltrace(&["dump", way]).success().stdout.contains("kCGLPFASamples, 4");
        assert_eq!([is_smooth, has_count], [way != "glx-plain"; 2], "{way}");
    }
}

#[test]
fn a_forward_compatible_context_is_a_core_one() {
    let ways = ["egl-forward", "glx-forward"];
    let scratch = traced(&ways);
    for way in ways {
        scratch.cgltrace(&["dump", way]).success().says("kCGLPFAOpenGLProfile");
        scratch.cgltrace(&["replay", way]).success();
    }
}

#[test]
fn a_query_that_failed_has_no_output_in_any_of_apitrace_s_packings() {
    let scratch = traced(&["egl-fails"]);
    clean("apitrace").current_dir(scratch.path()).args(["repack", "--brotli", "egl-fails", "small"]).run().success();
    for trace in ["egl-fails", "small"] {
        let dump = scratch.cgltrace(&["dump", trace]).success();
        dump.says("GL_DELETE_STATUS, params = _)").says("GL_MODELVIEW_STACK_DEPTH, data = 1)");
        scratch.cgltrace(&["replay", trace]).success();
    }
}
